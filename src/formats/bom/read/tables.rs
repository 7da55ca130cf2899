//! Finds the tables in a file's sheets, and chooses the one that is the BOM.

use foldhash::HashSet;

use super::columns::{Columns, Stated};
use super::{designators, quantity};
use crate::formats::bom::role::Role;
use crate::formats::bom::sheet::{Sheet, SheetRow};
use crate::model::Text;

/// How many rows of titles may stand above the first headings.
pub const TITLES: usize = 200;

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub header: &'a SheetRow,
    pub rows: Vec<&'a SheetRow>,
    pub columns: Columns,
    /// The rows above its headings, and its headings where they are repeated.
    pub titles: Vec<&'a SheetRow>,
}

impl Table<'_> {
    /// Its designators.
    pub fn places(&self) -> HashSet<Text> {
        places(&self.rows, &self.columns)
    }

    /// How much it looks like the BOM.
    fn merit(&self) -> impl Ord + use<> {
        let Self { columns, .. } = self;
        let is_nested = columns.has(Role::Level) || columns.has(Role::Parent);
        let known = columns.all.iter().filter(|it| it.role.is_some() && !it.is_empty).count();
        (columns.are_ours, columns.has(Role::Quantity), is_nested, known)
    }
}

fn places(rows: &[&SheetRow], columns: &Columns) -> HashSet<Text> {
    let cells = rows.iter().map(|row| columns.get(row, Role::Designators));
    cells.flat_map(|cell| designators::split(cell, None)).collect()
}

/// The tables of a sheet. One whose headings are repeated, as on each page, counts as one.
pub fn find<'a>(sheet: &'a Sheet, stated: &Stated) -> Vec<Table<'a>> {
    let mut tables: Vec<Table> = Vec::new();
    let (mut titles, mut seen) = (Vec::new(), HashSet::default());
    let starts = starts(&sheet.rows, stated);
    titles.extend(&sheet.rows[..starts.first().copied().unwrap_or(0)]);
    let ends = starts.iter().copied().skip(1).chain([sheet.rows.len()]);
    for (&start, end) in starts.iter().zip(ends) {
        let (header, rows) = (&sheet.rows[start], Vec::from_iter(&sheet.rows[start + 1..end]));
        let columns = Columns::new(header, &rows, stated);
        let own = if starts.len() > 1 { places(&rows, &columns) } else { HashSet::default() };
        match tables.last_mut() {
            Some(last)
                if last.header.filled().eq(header.filled())
                    && (own.is_empty() || !own.is_subset(&seen) || columns.has(Role::Level)) =>
            {
                last.titles.push(header);
                last.rows.extend(rows);
                seen.extend(own);
            }
            _ if columns.suffice() => {
                let titles = std::mem::take(&mut titles);
                tables.push(Table { sheet, header, rows, columns, titles });
                seen = own;
            }
            // These were no headings after all.
            Some(last) => last.rows.extend([header].into_iter().chain(rows)),
            None => titles.extend([header].into_iter().chain(rows)),
        }
    }
    for table in tables.iter_mut().filter(|_| starts.len() > 1) {
        table.columns = Columns::new(table.header, &table.rows, stated);
    }
    tables
}

/// The positions of the rows that look like headings.
fn starts(rows: &[SheetRow], stated: &Stated) -> Vec<usize> {
    let mut starts = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        let is_header = match starts.last().map(|last| &rows[*last]) {
            None if at == TITLES => break,
            None => stated.score(row) > 0,
            Some(last) if SheetRow::filled(last).eq(row.filled()) => true,
            // Within a table, a part that is called `Value` or `Part` must not start another.
            Some(_) if row.filled().any(|(_, cell)| quantity::is_number(cell)) => false,
            // Labels in a title block can look like headings, until better ones come.
            Some(last) => match stated.score(row) {
                0 => false,
                score => score * 2 > row.filled().count() || score > stated.score(last),
            },
        };
        if is_header {
            starts.push(at);
        }
    }
    starts
}

/// Takes the BOM out of `tables`: the best on the `preferred` sheet, or else the best of all.
pub fn choose<'a>(tables: &mut Vec<Table<'a>>, preferred: Option<&str>) -> Option<Table<'a>> {
    let merit = |at: &usize| (Some(&*tables[*at].sheet.name) == preferred, tables[*at].merit());
    let best = (0..tables.len()).rev().max_by_key(merit)?;
    Some(tables.remove(best))
}

//! Puts back the leading zeros that a spreadsheet program has taken from a dump that we wrote.
//!
//! Only values of a fixed width can be mended: CAGE codes and times of day.

use foldhash::HashSet;

use crate::findings::Findings;
use crate::formats::mil2549::catalog::{self, Table};
use crate::formats::mil2549::dump::Grid;
use crate::formats::mil2549::rules::RESTORED_ZEROS;
use crate::model::Text;
use crate::model::reflect::Origin;
use crate::words::{counted, quoted};

/// The table that lists the CAGE codes, in its first column.
const CAGE_CODES: u16 = 3;
const CAGE_WIDTH: usize = 5;
/// `HHMMSS`.
const TIME_WIDTH: usize = 6;

fn is_short(value: &str, width: usize) -> bool {
    (1..width).contains(&value.len()) && value.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn restore(tables: &mut [(&'static Table, Vec<Text>, Grid)], findings: &mut Findings) {
    let listed = tables.iter().filter(|(table, ..)| table.number == CAGE_CODES);
    let codes = listed.flat_map(|(.., grid)| grid.values(0));
    let short_codes: HashSet<_> = codes.filter(|it| is_short(it, CAGE_WIDTH)).cloned().collect();
    let sources = if short_codes.is_empty() { HashSet::default() } else { source_columns() };

    let (mut count, mut first) = (0, None);
    for (table, _, grid) in tables {
        for (at, column) in table.columns.iter().enumerate() {
            let width = match sources.contains(&(table.number, at)) {
                true => CAGE_WIDTH,
                false if column.title.ends_with("-time") => TIME_WIDTH,
                false => continue,
            };
            for row in 0..grid.len() {
                let cell = grid.cell(row, at).clone();
                if is_short(&cell, width) && (width == TIME_WIDTH || short_codes.contains(&cell)) {
                    let whole = format!("{:0>width$}", cell.as_str());
                    let origin = Origin::new(table.number, grid.line(row), row as u32);
                    first.get_or_insert_with(|| (cell, whole.clone(), origin));
                    grid.set(row, at, whole.into());
                    count += 1;
                }
            }
        }
    }
    if let Some((short, whole, origin)) = first {
        let (values, short, whole) = (counted(count, "value"), quoted(&short), quoted(&whole));
        let message =
            format!("leading zeros were put back in {values}: {short} is read as {whole}");
        findings.push(RESTORED_ZEROS.finding(message).at(origin));
    }
}

/// Every column that may hold a CAGE code, by its table: all that links connect to their list.
fn source_columns() -> HashSet<(u16, usize)> {
    let mut columns = HashSet::from_iter([(CAGE_CODES, 0)]);
    let mut count = 0;
    while std::mem::replace(&mut count, columns.len()) < columns.len() {
        for table in catalog::tables() {
            for (parent, (own, theirs)) in
                table.links.iter().flat_map(|it| it.pairs.iter().map(|pair| (it.parent, pair)))
            {
                let ends = own.column().map(|own| [(table.number, own), (parent, *theirs)]);
                if let Some(ends) = ends.filter(|ends| ends.iter().any(|it| columns.contains(it))) {
                    columns.extend(ends);
                }
            }
        }
    }
    // A column that strings keys together may hold nothing but a source.
    for table in catalog::tables() {
        columns.extend(table.joins.iter().map(|join| (table.number, join.column)));
    }
    columns
}

//! The rows of a dump, in memory.
//!
//! A dump holds whatever was read, faults included, in the order of its files. The
//! [`Origin::part`] of a row is its table's number, and [`Origin::index`] its place in the table.

mod grid;
mod index;
mod row;

use std::sync::OnceLock;

use foldhash::HashSet;
pub use grid::Grid;
pub use index::Index;
pub use row::Row;

use super::catalog::{self, Table};
use crate::model::Text;
use crate::model::reflect::{Origin, RecordId};

/// The tables of the standard, and any others that came with them.
#[derive(Clone, Debug)]
pub struct Dump {
    /// In catalog order.
    tables: Vec<Records>,
    /// Supplemental and unknown tables.
    pub others: Vec<Sheet>,
}

/// A table that the catalog does not describe.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// The name of its file without the extension.
    pub name: String,
    pub header: Vec<Text>,
    pub grid: Grid,
    /// The [`Origin::part`] of its rows, where it was read from a file.
    pub part: u16,
}

impl Sheet {
    pub fn new(name: &str, header: Vec<Text>) -> Self {
        Self { name: name.to_owned(), grid: Grid::new(header.len()), header, part: u16::MAX }
    }
}

/// The rows of one table of the standard.
#[derive(Clone, Debug)]
struct Records {
    table: &'static Table,
    /// The standard's columns, then the unknown ones.
    grid: Grid,
    unknown: Vec<Text>,
    /// One for each of the table's keys, built when it is first needed.
    indexes: Vec<OnceLock<Index>>,
    /// For each of the first rows, one bit for each column whose value is assumed.
    assumed: Vec<u64>,
    /// For each of the first rows, the record that it was made for.
    makers: Vec<RecordId>,
}

impl Records {
    fn new(table: &'static Table, unknown: Vec<Text>, grid: Grid) -> Self {
        let indexes = vec![OnceLock::new(); table.keys.len()];
        Self { table, grid, unknown, indexes, assumed: Vec::new(), makers: Vec::new() }
    }

    #[inline]
    fn index(&self, key: usize) -> &Index {
        self.indexes[key].get_or_init(|| Index::new(&self.grid, &self.table.keys[key]))
    }

    fn origin(&self, row: usize) -> Origin {
        Origin::new(self.table.number, self.grid.line(row), row as u32)
    }

    fn push(&mut self, cells: impl IntoIterator<Item = Text>) -> Origin {
        let row = self.grid.len();
        self.grid.push(0, cells);
        for index in self.indexes.iter_mut().filter_map(OnceLock::get_mut) {
            index.add(&self.grid, row);
        }
        self.origin(row)
    }
}

impl Default for Dump {
    fn default() -> Self {
        let empty = |table| Records::new(table, Vec::new(), Grid::new(table.columns.len()));
        Self { tables: catalog::tables().iter().map(empty).collect(), others: Vec::new() }
    }
}

impl Dump {
    #[inline]
    fn records(&self, table: u16) -> &Records {
        &self.tables[catalog::position(table).expect("the table is in the catalog")]
    }

    fn records_mut(&mut self, table: u16) -> &mut Records {
        &mut self.tables[catalog::position(table).expect("the table is in the catalog")]
    }

    /// The tables of the standard that have rows, by rising number.
    pub fn tables(&self) -> impl Iterator<Item = &'static Table> {
        self.tables.iter().filter(|records| !records.grid.is_empty()).map(|records| records.table)
    }

    pub fn rows(&self, table: u16) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        let records = self.records(table);
        (0..records.grid.len()).map(move |index| Row { dump: self, records, index })
    }

    /// The row at a place that the table has.
    #[inline]
    pub fn row(&self, table: u16, index: usize) -> Row<'_> {
        Row { dump: self, records: self.records(table), index }
    }

    /// A table's cells: the standard's columns, then the unknown ones.
    pub fn grid(&self, table: u16) -> &Grid {
        &self.records(table).grid
    }

    /// The names of the columns of [`Self::grid`].
    pub fn header(&self, table: u16) -> Vec<&str> {
        let Records { table, unknown, .. } = self.records(table);
        table.columns.iter().map(|it| it.code).chain(unknown.iter().map(Text::as_str)).collect()
    }

    /// The index of one of a table's [keys](Table::keys).
    pub fn index(&self, table: u16, key: usize) -> &Index {
        self.records(table).index(key)
    }

    /// The first row with this primary key, given in catalog order.
    #[inline]
    pub fn find(&self, table: u16, key: &[impl AsRef<str>]) -> Option<Row<'_>> {
        debug_assert_eq!(key.len(), catalog::table(table).key().len(), "the key of {table}");
        self.find_by(table, 0, key.iter().map(AsRef::as_ref))
    }

    /// The first row with these values for one of the table's [keys](Table::keys).
    #[inline]
    pub fn find_by<'v>(
        &self,
        table: u16,
        key: usize,
        values: impl Iterator<Item = &'v str> + Clone,
    ) -> Option<Row<'_>> {
        let records = self.records(table);
        let index = records.index(key).find(&records.grid, values)?;
        Some(Row { dump: self, records, index })
    }

    /// Adds a row, in the order of [`Self::header`], even if one has its key.
    pub fn push_row(&mut self, table: u16, cells: impl IntoIterator<Item = Text>) -> Origin {
        self.records_mut(table).push(cells)
    }

    /// Notes of the row that was added last which of its values are assumed, and what it is for.
    pub fn note_last(&mut self, table: u16, assumed: u64, maker: Option<RecordId>) {
        let records = self.records_mut(table);
        let earlier = records.grid.len() - 1;
        if assumed != 0 {
            records.assumed.resize(earlier, 0);
            records.assumed.push(assumed);
        }
        if let Some(maker) = maker {
            records.makers.resize(earlier, RecordId::NONE);
            records.makers.push(maker);
        }
    }

    /// Sets the cell of a row in the column with this name, which is then not assumed. A column that
    /// the table lacks is added as an unknown one.
    pub fn set(&mut self, table: u16, row: usize, name: &str, value: Text) {
        let Records { table, grid, unknown, indexes, assumed, .. } = self.records_mut(table);
        let column = table.position(name).unwrap_or_else(|| {
            let known = unknown.iter().position(|it| it == name);
            let position = known.unwrap_or(unknown.len());
            if known.is_none() {
                unknown.push(name.into());
                grid.widen();
            }
            table.columns.len() + position
        });
        if let Some(bits) = assumed.get_mut(row).filter(|_| column < table.columns.len()) {
            *bits &= !(1 << column);
        }
        if *grid.cell(row, column) != value {
            grid.set(row, column, value);
            let stale = table.keys.iter().zip(indexes).filter(|(key, _)| key.contains(&column));
            stale.for_each(|(_, index)| drop(index.take()));
        }
    }

    /// Sets a cell of one of the standard's columns to a value that is assumed.
    pub fn assume(&mut self, table: u16, row: usize, column: usize, value: Text) {
        self.set(table, row, catalog::table(table).columns[column].code, value);
        let assumed = &mut self.records_mut(table).assumed;
        assumed.resize(assumed.len().max(row + 1), 0);
        assumed[row] |= 1 << column;
    }

    /// Keeps the rows that pass `keep`. The rows after one that goes move up.
    pub fn retain(&mut self, table: u16, keep: impl Fn(Row<'_>) -> bool) {
        let kept: Vec<_> = self.rows(table).filter(|row| keep(*row)).map(Row::index).collect();
        self.arrange(table, kept);
    }

    /// Keeps these rows of a table, in this order.
    pub fn arrange(&mut self, table: u16, rows: Vec<usize>) {
        let records = self.records_mut(table);
        fn arranged<T: Copy + Default>(notes: &[T], rows: &[usize]) -> Vec<T> {
            let rows = rows.iter().take_while(|_| !notes.is_empty());
            rows.map(|row| notes.get(*row).copied().unwrap_or_default()).collect()
        }
        records.assumed = arranged(&records.assumed, &rows);
        records.makers = arranged(&records.makers, &rows);
        records.grid = records.grid.arranged(rows);
        records.indexes.fill_with(OnceLock::new);
    }

    /// Adds blank columns beyond the standard's.
    pub fn add_columns(&mut self, table: u16, names: Vec<Text>) {
        let Records { grid, unknown, .. } = self.records_mut(table);
        names.iter().for_each(|_| grid.widen());
        unknown.extend(names);
    }

    /// Gives back the memory of its notes, its spare room and its indexes. The indexes are built
    /// again as needed.
    pub fn shrink(&mut self) {
        for Records { grid, indexes, assumed, makers, .. } in &mut self.tables {
            (*assumed, *makers) = Default::default();
            grid.shrink();
            indexes.fill_with(OnceLock::new);
        }
    }

    /// Replaces a table's rows. The grid has the standard's columns, then the `unknown` ones.
    pub fn replace(&mut self, table: u16, unknown: Vec<Text>, grid: Grid) {
        *self.records_mut(table) = Records::new(catalog::table(table), unknown, grid);
    }
}

/// Hands out names that differ in more than case, as files and SQL need them to.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// `wanted`, or if that is taken, `wanted` with a number.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = self.0.len();
        while !self.0.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}

//! What a dump has beyond the model, [kept](crate::keep) so that the same rows can be written again.
//!
//! | place                         | what is kept there                                        |
//! |-------------------------------|-----------------------------------------------------------|
//! | `294 ECPSTAT row`             | a row that the model does not give: its key               |
//! | `252.COSTCD252[key]`          | a cell, of such a row or of one that the model gives      |
//! | `table NAME.COLUMN[0\|3\|1]`  | a cell of an unknown table, by its table, row and column  |
//!
//! A row or a cell is kept with the record that it is about, or else with the package.

mod find;
mod order;
mod put_back;
mod rows;

pub use find::{Author, keep};
pub use put_back::put_back;

use super::catalog::{self, Table};
use crate::io::escape::{pack, unpack};
use crate::keep::place;
use crate::model::reflect::{Record, RecordType};
use crate::model::{Extra, Text};

/// How the places in unknown tables start.
const OTHER: &str = "table ";

/// A record's [guard](crate::guard). No row restates the package, so its edits outdate nothing.
pub fn guard(record: &dyn Record) -> Text {
    if record.record_type() == RecordType::Package {
        Text::EMPTY
    } else {
        crate::guard::of_records([record])
    }
}

/// The place of a table.
pub fn table_place(table: u16) -> String {
    format!("{table:03}")
}

/// The place of the row with this key.
pub fn row_place<T: AsRef<str>>(table: u16, key: impl IntoIterator<Item = T>) -> String {
    place::join(&table_place(table), &pack(key))
}

/// The place of one cell of the row with this key.
pub fn cell_place<T: AsRef<str>>(
    table: u16,
    column: &str,
    key: impl IntoIterator<Item = T>,
) -> String {
    place::join(&format!("{table:03}.{column}"), &pack(key))
}

/// The kept values for a whole row, which has a cell for each of the `header`'s names.
pub fn row_values(table: &Table, header: &[&str], cells: &[&Text]) -> Vec<Extra> {
    let key = || table.key().iter().map(|at| cells.get(*at).map_or("", |cell| cell.as_str()));
    let others = header.iter().zip(cells).enumerate();
    let others = others.filter(|(at, (_, cell))| !cell.is_empty() && !table.key().contains(at));
    let others =
        others.map(|(_, (name, cell))| Extra::new(cell_place(table.number, name, key()), *cell));
    [Extra::new(format!("{table} row"), pack(key()))].into_iter().chain(others).collect()
}

/// The place of the unknown table at `position`, or of a cell of it by column name, row and column.
pub fn other_place(name: &str, position: usize, cell: Option<(&str, usize, usize)>) -> String {
    match cell {
        Some((heading, row, column)) => {
            place::join(&format!("{OTHER}{name}.{heading}"), &format!("{position}|{row}|{column}"))
        }
        None => place::join(&format!("{OTHER}{name}"), &position.to_string()),
    }
}

/// A place in a table of the standard, taken apart.
struct Address {
    table: &'static Table,
    column: Option<String>,
    /// Nothing for a whole table.
    key: Vec<Text>,
}

impl Address {
    fn of(place: &str) -> Option<Self> {
        let (name, selector) = place::split(place);
        let (number, column) =
            name.split_once('.').map_or((&*name, None), |(a, b)| (a, Some(b.into())));
        let table = &catalog::tables()[catalog::position(number.split(' ').next()?.parse().ok()?)?];
        let key = if place.ends_with(']') { unpack(&selector) } else { Vec::new() };
        (key.is_empty() || key.len() == table.key().len()).then_some(Self { table, column, key })
    }
}

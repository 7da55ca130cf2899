//! A dump as an SQLite database.

mod open;
mod read;
mod write;

pub use read::{headers, read};
pub use write::{supplement, write};

/// Ends the name of the table that holds the rows which a table's keys do not admit.
const REPEATED: &str = " (repeated keys)";
/// The first column of that table: which row of the whole table each is, from 1.
const PLACE: &str = "(row)";

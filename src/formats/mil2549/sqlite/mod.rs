//! A dump as an SQLite database.

mod read;
mod write;

pub use read::{headers, read};
pub use write::write;

/// Ends the name of the table that holds the rows which a table's keys do not admit.
const REPEATED: &str = " (repeated keys)";

//! MIL-STD-2549 table dumps.

mod catalog;
mod check;
mod dump;
mod load;
mod rules;
mod schema;
#[cfg_attr(not(feature = "sqlite"), path = "sqlite/absent.rs")]
mod sqlite;
mod store;

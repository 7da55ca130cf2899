//! The supplemental tables (clause B.4.2) that hold carried values.
//!
//! The standard's tables have no room for a link to these. So one table has a
//! [`Label`](crate::carry::Label) for every record, by which it is found again after an edit, and
//! one has the values under that label's number.

mod read;
mod write;

pub use read::{Columns, Supplements, Values};
pub use write::Carrier;

use super::dump::Dump;
use super::place::row_at;
use crate::io::escape::{escape, needs_apostrophe, pack, unescape, without_apostrophe};
use crate::model::Text;
use crate::model::reflect::Record;

/// A table's name and headings.
pub type Headings<const N: usize> = (&'static str, [&'static str; N]);

const SCHEME: Headings<2> = ("X01_CMCONV-SCHEME", ["VERSION", "ANCHORS"]);
const ANCHORS: Headings<8> = (
    "X02_CMCONV-ANCHOR",
    ["ANCHOR", "TABLE_NUMBER", "ROW_KEY", "OWNER", "LIST", "IDENTITY", "STATED", "CARRIED"],
);
const VALUES: Headings<6> =
    ("X03_CMCONV-CARRIED", ["ANCHOR", "SEQUENCE", "PATH", "NAME", "VALUE", "NATIVE"]);

/// Says that the cells of a record's rows are all its source's word, even those that are what an
/// encoder would assume.
const STATED: &str = "Y";

/// The names of the tables.
pub const NAMES: [&str; 3] = [SCHEME.0, ANCHORS.0, VALUES.0];

fn row_key(dump: &Dump, record: &dyn Record) -> String {
    row_at(dump, record.origin().spot()).map(|row| pack(row.key())).unwrap_or_default()
}

/// A value in a spelling that a spreadsheet program leaves as it is.
#[inline(always)]
fn cell(value: &str) -> std::borrow::Cow<'_, str> {
    match escape(value) {
        value if needs_apostrophe(&value) => ["'", &value].concat().into(),
        value => value,
    }
}

/// Undoes [`cell`].
fn value(cell: &Text) -> Text {
    unescape(without_apostrophe(cell))
}

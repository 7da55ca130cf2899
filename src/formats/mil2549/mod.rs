//! MIL-STD-2549 table dumps.
//!
//! ```text
//! files -> load -> Dump -> check
//!                    |---> decode -> Package -> encode -> Dump -> store -> files
//!                    '-------------- kept --------------^
//! ```

mod binding;
pub(super) mod carried;
pub(super) mod catalog;
mod check;
pub(super) mod codes;
mod decode;
pub(super) mod dump;
mod encode;
pub(super) mod kept;
mod load;
pub(super) mod place;
mod read;
mod rules;
mod schema;
#[cfg_attr(not(feature = "sqlite"), path = "sqlite/absent.rs")]
mod sqlite;
mod store;
mod write;

use super::{Form, Format};
use crate::io::Packing;

pub static FORMAT: Format = Format {
    name: NAME,
    title: "MIL-STD-2549",
    forms: &[
        Form::new("2549", Packing::Folder).with_files(),
        Form::new("2549.zip", Packing::Zip).with_files(),
        Form::new("2549.sqlite", Packing::File),
    ],
    extension: Some("supplemental tables"),
    recognize: read::recognize,
    read: Some(read::read),
    write: write::write,
    schema: Some(schema::schema),
    rules: &[rules::RULES],
    places: &binding::PLACES,
    is_data_file: store::is_table_file,
    ..Format::BASIC
};

pub(super) const NAME: &str = "mil2549";
/// The folder of a dump that holds its attached files.
const FILES: &str = "files/";
/// The places of the notes that give a line's keys, where the encoder would choose others.
pub(super) const SEQUENCE: &str = "sequence number";
const FIND: &str = "find number";
const DESIGNATION: &str = "designation";
/// The place of the note that a completed change has the rows of an approval, though it has none.
pub(super) const APPROVAL: &str = "approval";
/// The kept value that is the configuration item of a line's designators, where we did not name it.
pub(super) const ITEM: &str = "configuration item CINOMN690";

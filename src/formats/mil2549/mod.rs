//! MIL-STD-2549 table dumps.
//!
//! ```text
//! files -> load -> Dump -> check
//!                    |---> decode -> Package -> encode -> Dump -> store -> files
//!                    '------------ residue -------------^
//! ```

mod carried;
mod catalog;
mod check;
mod codes;
mod decode;
mod dump;
mod encode;
mod load;
mod mapping;
mod place;
mod read;
mod residue;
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
    mapping: Some(mapping::mapping),
    rules: &[rules::RULES],
};

const NAME: &str = "mil2549";
/// The folder of a dump that holds its attached files.
const FILES: &str = "files/";
/// The extra that holds a line's sequence number, where counting would not give it.
const SEQUENCE: &str = "~sequence";
/// The extra that holds the configuration item of a line's designators, where we did not name it.
const ITEM: &str = "CINOMN690";

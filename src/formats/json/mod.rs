//! The model itself, as JSON. Records are objects, and absent values are left out.

mod read;
mod write;

use super::{Form, Format, Recognition};
use crate::Result;
use crate::io::{Packing, Source};

pub static FORMAT: Format = Format {
    name: "json",
    title: "JSON",
    forms: &[Form::text("json")],
    recognize,
    read: Some(read::read),
    write: write::write,
    ..Format::BASIC
};

/// The value of the `format` member.
const MARK: &str = "cmconv";
/// The highest value of the `version` member. It differs from 1 only in the form of extras.
const VERSION: u64 = 2;

fn recognize(source: &Source) -> Result<Recognition> {
    let head = if source.packing == Packing::File { source.head(0)? } else { String::new() };
    let has_mark = |(_, rest): (_, &str)| {
        rest.trim_start_matches([':', ' ', '\t', '\r', '\n']).starts_with(&format!("\"{MARK}\""))
    };
    let is_marked = head.split_once("\"format\"").is_some_and(has_mark);
    Ok(match head.trim_start().bytes().next() {
        Some(b'{') if is_marked => Recognition::Sure(0),
        Some(b'{') => Recognition::Likely(0),
        // The reader says what is wrong with a comment before the object.
        Some(b'/') if is_marked => Recognition::Likely(0),
        _ => Recognition::No,
    })
}

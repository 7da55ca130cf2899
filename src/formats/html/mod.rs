//! A report to look at: one HTML file that needs nothing else.
//!
//! The markings and the summary are plain HTML. The rest is data, which the script shows as it is
//! asked for, so that the size of a package does not slow the page.

mod banner;
mod data;
mod page;

use super::{Form, Format, Recognition};
use crate::io::Packing;

pub static FORMAT: Format = Format {
    name: "html",
    title: "HTML report",
    forms: &[Form::new("html", Packing::File), Form::new("htm", Packing::File)],
    extension: None,
    recognize: |_| Ok(Recognition::No),
    read: None,
    write: page::write,
    schema: None,
    mapping: None,
    rules: &[],
};

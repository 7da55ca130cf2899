//! A report to look at: one HTML file that needs nothing else.
//!
//! The markings and the summary are plain HTML. The rest is data, which the script shows as it is
//! asked for, so that the size of a package does not slow the page.

mod banner;
mod data;
mod page;

use super::{Form, Format};

pub static FORMAT: Format = Format {
    name: "html",
    title: "HTML report",
    forms: &[Form::text("html"), Form::text("htm")],
    write: page::write,
    may_be_ours: |start| start.contains("cmconv"),
    ..Format::BASIC
};

//! IPC-2578 Product Data eXchange packages.
//!
//! Reader and writer are both driven by one table, `binding.txt`.

mod attribute_fields;
mod binding;
mod carried;
mod defaults;
mod encode;
mod links;
mod read;
mod write;

use super::{Form, Format, Recognition};
use crate::io::{EntryId, Packing, Source, xml};
use crate::{Error, Result};

pub static FORMAT: Format = Format {
    name: NAME,
    title: "PDX",
    forms: &[
        Form::new("pdx", Packing::Zip).with_files(),
        Form::text("pdx.xml"),
        Form::new("pdx.zip", Packing::Zip).with_files(),
    ],
    extension: Some("additional attributes"),
    recognize,
    read: Some(read::read),
    write: write::write,
    schema: Some(|| binding::DECLARATIONS.to_owned()),
    rules: &[RULES],
    places: &binding::PLACES,
    may_be_ours: |start| start.contains("cmconv"),
    ..Format::BASIC
};

const NAME: &str = "pdx";
const DOCUMENT: &str = "pdx.xml";

crate::findings::rules! {
    /// A code and its `...Other` attribute do not agree.
    ///
    /// PDX gives a value that is not in a list as `Other`, with the value itself in a second
    /// attribute. Here the code is `Other` and the second attribute is empty, or the code is a
    /// listed one and the second attribute says something else. The code is taken.
    ///
    /// Help: give the value in the `...Other` attribute, and only when the code is `Other`
    OTHER_MISMATCH: Warning = "pdx" / "other-value-mismatch";
}

fn recognize(source: &Source) -> Result<Recognition> {
    if let Some(entry) = document(source)? {
        return Ok(Recognition::Sure(entry));
    }
    if source.packing == Packing::File && xml::has_long_prolog(&source.head(0)?) {
        return Ok(Recognition::Likely(0));
    }
    let has = |test: fn(&str) -> bool| !source.named(test).is_empty();
    if source.packing == Packing::Zip
        && has(|it| it == "index.xml")
        && has(|it| it.contains(".odx"))
    {
        return Err(other_pdx("a package of automotive diagnostic data (ODX)"));
    }
    if source.name.to_lowercase().ends_with(".pdx") {
        return Ok(match source.packing {
            Packing::File if source.head(0)?.starts_with("%PD") => {
                Recognition::Hint(other_pdx("an Adobe Acrobat index"))
            }
            Packing::Zip if has(|it| it == "index.xml") => {
                Recognition::Hint(other_pdx("a package of automotive diagnostic data (ODX)"))
            }
            Packing::Zip => Recognition::Hint(Error::unrecognized("this zip has no pdx.xml")),
            _ => Recognition::No,
        });
    }
    Ok(Recognition::No)
}

fn other_pdx(what: &str) -> Error {
    Error::unrecognized(format_args!("this is {what}, which shares only its suffix with IPC's PDX"))
}

/// The entry that holds the PDX document.
fn document(source: &Source) -> Result<Option<EntryId>> {
    let is_pdx = |entry| Ok(xml::root_name(&source.head(entry)?).as_deref() == Some(binding::ROOT));
    if source.packing == Packing::File {
        return is_pdx(0).map(|is_pdx| is_pdx.then_some(0));
    }
    // The container of another format may have a PDX document among its attached files.
    let is_attached = |entry: &EntryId| source.entries[*entry].name.starts_with("files/");
    let named = source.named(|name| name == DOCUMENT).into_iter().find(|it| !is_attached(it));
    match (named, &source.named(|name| name.ends_with(".xml"))[..]) {
        (None, &[only]) if !is_attached(&only) => is_pdx(only).map(|is_pdx| is_pdx.then_some(only)),
        _ => Ok(named),
    }
}

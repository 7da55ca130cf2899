//! Tells a BOM from other spreadsheets and other text.

use std::io::Read;

use super::read::is_bom;
use super::role::Role;
use super::sheet::Sheet;
use super::{FORMAT, read, workbook};
use crate::formats::Recognition;
use crate::io::decode::decode_all;
use crate::io::{Packing, Source};
use crate::{Options, Result};

/// Fails on a name that is no role of a column.
pub fn check_roles(options: &Options) -> Result<()> {
    let mut roles = options.columns.iter().chain(&options.headings);
    roles.try_for_each(|(role, _)| Role::named(role).map(drop))
}

/// Whether a delimited file has our own headings. A workbook's start does not show them.
pub fn may_be_ours(start: &str) -> bool {
    start.starts_with("<?xml") || read::glance(start).rows.iter().any(read::has_our_headings)
}

/// A spreadsheet is surely a BOM if its headings and values say so. One that only has the name or
/// the container of a spreadsheet is likely one: the user may yet say what its columns are.
pub fn recognize(source: &Source) -> Result<Recognition> {
    let judge = |sheets: Result<Vec<Sheet>>, is_spreadsheet| match sheets {
        Ok(sheets) if is_bom(&sheets) => Recognition::Sure(0),
        _ if is_spreadsheet => Recognition::Likely(0),
        _ => Recognition::No,
    };
    let name = source.name.to_lowercase();
    let mut suffixes = FORMAT.suffixes_read();
    let is_named = name.rsplit_once('.').is_some_and(|(_, end)| suffixes.any(|it| it == end));
    if is_workbook(source)? {
        return Ok(judge(open_workbook(source), is_named || source.packing == Packing::Zip));
    }
    if source.packing != Packing::File || source.entries.is_empty() {
        return Ok(Recognition::No);
    }
    let head = source.head(0)?;
    if head.trim_start().starts_with(['<', '{']) || head.trim().is_empty() {
        return Ok(Recognition::No);
    }
    let text = decode_all(&start(source, 32 << 10)?).map_or(head, |(text, _)| text);
    Ok(judge(Ok(vec![read::glance(&text)]), is_named))
}

pub fn is_workbook(source: &Source) -> Result<bool> {
    const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
    let entry =
        |name: &str| source.entries.iter().position(|it| it.name.eq_ignore_ascii_case(name));
    Ok(match (source.packing, entry("mimetype")) {
        (Packing::Zip, Some(id)) => source.head(id)?.contains("opendocument.spreadsheet"),
        (Packing::Zip, None) => entry("xl/workbook.xml").or(entry("xl/workbook.bin")).is_some(),
        (Packing::File, _) => !source.entries.is_empty() && start(source, 8)? == COMPOUND_FILE,
        (Packing::Folder, _) => false,
    })
}

pub fn open_workbook(source: &Source) -> Result<Vec<Sheet>> {
    // The library inflates the parts itself, so they are held to our limits first.
    for id in 0..source.entries.len() {
        source.parse(id, |_| Ok(())).and_then(|()| source.check(id))?;
    }
    workbook::read(&std::fs::read(&source.path)?)
}

fn start(source: &Source, most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.stream(0, |input| Ok(input.take(most).read_to_end(&mut bytes)?))?;
    Ok(bytes)
}

//! Finds a STEP file in an input, and reads it into the model.

use std::io::{BufRead, BufReader};

use encoding_rs::{Encoding, WINDOWS_1252};

use super::decode::{decode, unread};
use super::part21::{Exchange, MAGIC, scan};
use super::{ENTITY_SKIPPED, GEOMETRY_SKIPPED, UNESCAPED_TEXT};
use crate::findings::Skipped;
use crate::formats::{Reading, Recognition};
use crate::io::decode::{Decoded, guess_code_page, not_utf8};
use crate::io::{EntryId, Packing, Source, release};
use crate::model::Package;
use crate::words::{counted, listed};
use crate::{Error, Result};

fn has_suffix(name: &str) -> bool {
    [".stp", ".step", ".p21"].iter().any(|suffix| name.ends_with(suffix))
}

pub fn recognize(source: &Source) -> Result<Recognition> {
    let named = source.named(has_suffix);
    // The container of another format may have STEP files among its attachments.
    Ok(match (source.packing, &named[..]) {
        (Packing::File, _) => match source.head(0)?.trim_start() {
            "" => Recognition::No,
            head if head.starts_with(MAGIC) => Recognition::Sure(0),
            head if MAGIC.starts_with(head) => Recognition::Likely(0),
            head if head.starts_with("/*") && head.contains(MAGIC) => Recognition::Likely(0),
            _ if named.is_empty() || source.other_archive()?.is_some() => Recognition::No,
            _ => Recognition::Hint(
                Error::malformed(format_args!(
                    "a STEP file starts with {MAGIC}; and this does not"
                ))
                .at_line(1),
            ),
        },
        (Packing::Zip, &[only]) => Recognition::Likely(only),
        (Packing::Zip, [_, ..]) => Recognition::Hint(Error::unrecognized(format_args!(
            "this zip holds {}: unpack it, and name one",
            counted(named.len(), "STEP file")
        ))),
        _ => Recognition::No,
    })
}

pub fn read(reading: &mut Reading) -> Result<Package> {
    let Reading { source, entry, findings, files, .. } = reading;
    findings.add_part(0, &source.label(*entry));
    files.take_all_but(&[*entry], &[source.folder_of(*entry).to_owned()]);
    let mut exchange = load(source, *entry, WINDOWS_1252)?;
    if let Some((line, sample)) = exchange.not_utf8.take() {
        let encoding = guess_code_page(&sample);
        findings.push(not_utf8(&UNESCAPED_TEXT, encoding).at_line(line));
        if encoding != WINDOWS_1252 {
            exchange = load(source, *entry, encoding)?;
        }
    }
    let schema = exchange.header("schema_identifiers");
    if schema.to_uppercase().starts_with("IFC") {
        let cause = format!("this is a building model ({schema}), which has no product structure");
        return Err(Error::unrecognized(cause));
    }

    if exchange.geometry > 0 {
        let message =
            format!("geometry is not converted: {}", counted(exchange.geometry, "instance"));
        findings.push(GEOMETRY_SKIPPED.finding(message).skipping(Skipped::Geometry));
    }
    let (package, faults) = decode(&exchange);
    findings.extend(faults);
    let mut skipped = std::mem::take(&mut exchange.unread);
    skipped.extend(unread(&exchange, &package));
    if let Some(line) = skipped.values().map(|(line, _)| *line).min() {
        let each = skipped.iter().map(|(name, (_, count))| format!("{name} ({count})"));
        let finding = ENTITY_SKIPPED.finding(format!("not converted: {}", listed(each, 8)));
        let finding =
            skipped.iter().fold(finding, |it, (name, (_, count))| it.losing(name, *count));
        findings.push(finding.at_line(line));
    }
    release(exchange, package.is_large());
    Ok(package)
}

fn load(source: &Source, entry: EntryId, legacy: &'static Encoding) -> Result<Exchange> {
    source.parse(entry, |input| {
        let mut input = BufReader::with_capacity(1 << 16, input);
        match input.fill_buf()? {
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, _, ..] | [_, 0, ..] => {
                return scan(BufReader::new(Unbounded(Decoded::new(input)?)), legacy);
            }
            [0xEF, 0xBB, 0xBF, ..] => input.consume(3),
            _ => {}
        }
        scan(input, legacy)
    })
}

/// Transcoded text without the limit on a token's length, which the scanner applies itself.
struct Unbounded<R>(Decoded<R>);

impl<R: std::io::Read> std::io::Read for Unbounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.start_token();
        self.0.read(buffer)
    }
}

//! The program as users run it, and the small packages and zips that these tests give it.

mod account;
mod attachments;
mod batch;
mod config;
mod containers;
mod convert;
mod diff;
mod findings;
mod html;
mod manual;
mod output;
mod tree;

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read, Write};

use serde_json::Value;
use zip::write::{FileOptions, SimpleFileOptions};
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::support::{Run, Scratch, project};

fn demo() -> String {
    project("fixtures/demo")
}

/// A valid document around these items, the first of which is on line 3.
fn package(items: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<ProductDataeXchangePackage thisDocumentIdentifier="P1" {TIMES}><Items>
{items}
</Items></ProductDataeXchangePackage>
"#
    )
}

const TIMES: &str = concat!(
    r#"thisDocumentGenerationDateTime="2024-01-02T03:04:05Z" "#,
    r#"thisDocumentModificationDateTime="2024-01-02T03:04:05Z""#,
);

/// An item on one line.
fn item(number: &str, content: &str) -> String {
    let names = format!(r#"itemIdentifier="{number}" itemUniqueIdentifier="I{number}""#);
    format!(r#"<Item {names} revisionIdentifier="A" isTopLevel="Yes">{content}</Item>"#)
}

/// A document with nothing to find in it.
fn clean() -> String {
    package(&item("100", ""))
}

/// A document with one error, `duplicate-identity`, on line 4.
fn faulty() -> String {
    let twin = item("100", "").replace("I100", "J100");
    package(&format!("{}\n{twin}", item("100", "")))
}

/// A document with one departure, `unknown-attribute`, in each of the items from 100 up.
fn departing(count: usize) -> String {
    let items = (100..100 + count).map(|number| item(&number.to_string(), ""));
    package(&items.collect::<Vec<_>>().join("\n").replace("<Item ", r#"<Item colour="red" "#))
}

/// A document whose one item lists these files.
fn listing(files: &[&str]) -> String {
    let record =
        |name| format!(r#"<Attachment universalResourceIdentifier="{name}" isFileIn="Yes"/>"#);
    let records: String = files.iter().map(record).collect();
    package(&item("100", &format!("<Attachments>{records}</Attachments>")))
}

/// A zip whose entries are stored, so that their bytes can be found in it.
fn zip(entries: &[(&str, &str)]) -> Vec<u8> {
    zip_with(entries, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
}

fn zip_with(entries: &[(&str, &str)], options: FileOptions<'_, '_, ()>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, options).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// `bytes` with each `old` replaced by a `new` of the same length.
fn patched(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let places: Vec<_> = memchr::memmem::find_iter(&bytes, old).collect();
    assert!(!places.is_empty());
    places.into_iter().for_each(|at| bytes[at..at + old.len()].copy_from_slice(new));
    bytes
}

impl Scratch {
    fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write(name, content);
        scratch
    }

    /// Runs the program with the words of `line`, where `DEMO` is the demo package.
    fn run(&self, line: &str) -> Run {
        let words = line.split(' ').map(|word| if word == "DEMO" { demo() } else { word.into() });
        Run::of(self.command().args(words))
    }

    /// Runs a line of the shell, where `$0` is the program.
    #[cfg(unix)]
    fn shell(&self, line: &str) -> Run {
        self.tool("sh", &["-c", line, env!("CARGO_BIN_EXE_cmconv")])
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The paths of the files below a folder, hidden ones too, in order.
    fn tree(&self, folder: &str) -> Vec<String> {
        let root = self.path(folder);
        let found = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().flatten();
        let files = found.filter(|entry| !entry.file_type().is_dir());
        let relative = files.map(|it| it.path().strip_prefix(&root).unwrap().to_owned());
        relative.map(|path| path.to_string_lossy().replace('\\', "/")).collect()
    }

    fn unzip(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let mut zip = ZipArchive::new(Cursor::new(self.bytes(name))).unwrap();
        let entries = (0..zip.len()).map(|index| {
            let (mut entry, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
            entry.read_to_end(&mut bytes).unwrap();
            (entry.name().unwrap().into_owned(), bytes)
        });
        entries.collect()
    }
}

//! PDX, JSON and the XML under them, as they are really written, saved and damaged.

mod damage;
mod dtd;
mod json;
mod limits;
mod producers;
mod saved;

use cmconv::{Document, Error, Options};

use crate::support::Scratch;

/// A PDX root element around `content`, which starts on the same line.
fn package(content: &str) -> String {
    format!(
        "<ProductDataeXchangePackage thisDocumentIdentifier='1' \
         thisDocumentGenerationDateTime='2024-04-08' thisDocumentModificationDateTime='2024-04-08'>\
         {content}</ProductDataeXchangePackage>"
    )
}

/// A package of the one item `100`.
fn item(attributes: &str, content: &str) -> String {
    package(&format!(
        "<Items><Item itemIdentifier='100' itemUniqueIdentifier='I100' {attributes}>{content}\
         </Item></Items>"
    ))
}

/// Reads a file that has no attached files, and whose name tells nothing.
fn try_read(content: impl AsRef<[u8]>) -> Result<Document, Error> {
    let scratch = Scratch::new();
    scratch.write("input", content);
    Document::read(scratch.path("input"), &Options::default())
}

#[track_caller]
fn read(content: impl AsRef<[u8]>) -> Document {
    try_read(content).unwrap_or_else(|error| panic!("{error}"))
}

/// Why a file cannot be read.
#[track_caller]
fn refusal(content: impl AsRef<[u8]>) -> String {
    try_read(content).map(|it| it.package).expect_err("it was read").to_string()
}

/// The rule of each finding.
#[track_caller]
fn rules(document: &Document) -> Vec<&'static str> {
    document.validate().unwrap().iter().map(|it| it.rule.name()).collect()
}

/// A document as bare PDX, which has been read back and compared.
#[track_caller]
fn written(document: &mut Document, mut options: Options) -> String {
    let scratch = Scratch::new();
    (options.verify, options.ignore_errors) = (true, true);
    let conversion = document.write(scratch.path("pdx.xml"), &options);
    assert!(conversion.unwrap_or_else(|error| panic!("{error}")).written);
    scratch.read("pdx.xml")
}

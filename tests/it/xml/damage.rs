//! A file that is cut off or damaged never makes a panic, and never passes for a whole one.

use std::fs;
use std::path::{Path, PathBuf};

use cmconv::{Document, Options};

use super::{item, rules, written};
use crate::random_pdx::Random;
use crate::same_xml::parse;
use crate::support::Scratch;

/// The forms that are one file, and those that are a folder.
const FILES: &[&str] = &[
    "pdx.xml",
    "xml",
    "pdx",
    "json",
    "836.xml",
    "836.zip",
    "2549.zip",
    #[cfg(feature = "sqlite")]
    "2549.sqlite",
    "stp",
    #[cfg(feature = "workbook")]
    "xlsx",
];
const FOLDERS: &[&str] = &["2549"];
/// A table has no mark at its end, so one that is cut between rows is a shorter table.
const TABLES: &[&str] = &["csv"];

/// Writes a small package with one file in the form with this suffix. `xml` is PDX in UTF-16, with
/// every kind of markup.
fn small(scratch: &Scratch, suffix: &str) -> PathBuf {
    let root = item(
        "description='10 µF &amp; &more;' revisionIdentifier='A'",
        "<!-- Two lines -->\n<BillOfMaterial>\
         <BillOfMaterialItem billOfMaterialItemIdentifier='401' itemQuantity='12'/>\n\
         <BillOfMaterialItem billOfMaterialItemIdentifier='402'/>\
         </BillOfMaterial>\n<Attachments><Attachment universalResourceIdentifier='a.txt' \
         isFileIn='Yes'/></Attachments><Note><![CDATA[text]]></Note>",
    );
    let text = format!(
        "<?xml version='1.0'?>\n<!DOCTYPE ProductDataeXchangePackage [<!ENTITY more 'more'>\n\
         <!ELEMENT Note (#PCDATA)><!ATTLIST Item makeBuy (Make|Buy) 'Buy'>]>\n\
         <?pdx_version 1.0?>{root}"
    );
    let path = scratch.path(&format!("small.{suffix}"));
    if suffix == "xml" {
        fs::write(&path, Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
    } else if suffix == "pdx.xml" {
        fs::write(&path, text).unwrap();
    } else {
        scratch.write("in/pdx.xml", text);
        scratch.write("in/a.txt", "Tighten to 0.6 N m.");
        let mut document = Document::read(scratch.path("in"), &Options::default()).unwrap();
        assert!(document.write(&path, &Options::default()).unwrap().written);
    }
    path
}

/// The document, if it can be read and its files are sound. A refusal must name the input.
fn accepted(path: &Path) -> Option<Document> {
    let checked =
        Document::read(path, &Options::default()).and_then(|it| it.validate().map(|_| it));
    checked.inspect_err(|error| assert!(error.to_string().contains("small."), "{error}")).ok()
}

/// Tries every length, or in a long file about `most` of them.
fn assert_no_cut_passes(most: usize) {
    for &suffix in FILES {
        let scratch = Scratch::new();
        let path = small(&scratch, suffix);
        let whole = fs::read(&path).unwrap();
        assert!(accepted(&path).is_some(), "{suffix}");
        let file = fs::OpenOptions::new().write(true).open(&path).unwrap();
        for length in (0..whole.trim_ascii_end().len()).rev().step_by((whole.len() / most) | 1) {
            file.set_len(length as u64).unwrap();
            assert!(accepted(&path).is_none(), "{suffix} passes at {length} of {}", whole.len());
        }
    }
}

#[test]
fn no_truncation_passes() {
    assert_no_cut_passes(300);
}

/// Only a database, which is megabytes of empty tables, is too long for every length.
#[test]
#[ignore = "is slow in a debug build"]
fn no_truncation_at_any_length_passes() {
    assert_no_cut_passes(20_000);
}

pub fn damage(bytes: &mut Vec<u8>, random: &mut Random) {
    let at = random.below(bytes.len());
    let end = bytes.len().min(at + 1 + random.below(24));
    match random.below(6) {
        0 => bytes[at] ^= 1 << random.below(8),
        1 => bytes[at] = random.pick(b"\0\xFF\n\"'<>&;,/[]{}%#\\ "),
        2 => bytes.insert(at, random.pick(b"\0\xC3\n\"'<>&;,-")),
        3 => _ = bytes.remove(at),
        4 => _ = bytes.drain(at..end),
        _ => _ = bytes.splice(at..at, bytes[at..end].to_vec()),
    }
}

#[test]
fn damaged_input_is_refused_or_gives_sound_output() {
    let tries = std::env::var("CMCONV_SEEDS").map_or(25, |count| count.parse().unwrap());
    for &suffix in FILES.iter().chain(FOLDERS).chain(TABLES) {
        let scratch = Scratch::new();
        let path = small(&scratch, suffix);
        let outcome = |it: &Document| (rules(it), it.package.clone());
        let (usual, whole) = outcome(&accepted(&path).unwrap());
        let entries = walkdir::WalkDir::new(&path).sort_by_file_name().into_iter().flatten();
        let files = Vec::from_iter(entries.map(|it| it.into_path()).filter(|it| it.is_file()));
        let mut noticed = 0;
        for seed in 0..tries {
            println!("{suffix}, seed {seed}");
            let mut random = Random(seed);
            let file = random.pick(&files);
            let sound = fs::read(&file).unwrap();
            let mut bytes = sound.clone();
            damage(&mut bytes, &mut random);
            fs::write(&file, bytes).unwrap();
            if let Some(mut document) = accepted(&path) {
                noticed += usize::from(document.validate().unwrap().has_errors());
                // A zip has checksums for all but its names, and a damaged name is reported.
                let (found, package) = outcome(&document);
                assert!(!sound.starts_with(b"PK") || found != usual || package == whole);
                parse(&written(&mut document, Options::default()));
            } else {
                noticed += 1;
            }
            fs::write(&file, sound).unwrap();
        }
        assert!(noticed > 0, "no damage to {suffix} was noticed");
    }
}

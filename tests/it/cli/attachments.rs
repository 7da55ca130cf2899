//! Attached files on their way between containers, and out of them.

use zip::unstable::write::FileOptionsExt;
use zip::write::SimpleFileOptions;

use super::{listing, patched, zip, zip_with};
use crate::support::{Run, Scratch};

/// The suffix of each form that holds files.
const CONTAINERS: [&str; 4] = ["836.zip", "2549", "2549.zip", "pdx"];

#[test]
fn files_come_through_every_container_byte_for_byte_listed_or_not() {
    let listed = ["Drawing [rev A].pdf", "docs/図面.txt", "what?.txt", "empty", "files/pdx.xml"];
    let document = listing(&listed);
    let mut entries = vec![("pdx.xml", &*document), ("unlisted/note.txt", "\0\r\n\u{1a}")];
    entries.extend(listed.map(|name| (name, if name == "empty" { "" } else { name })));
    let scratch = Scratch::with("0.pdx", zip(&entries));
    let mut input = "0.pdx".to_owned();
    for (step, suffix) in (1..).zip(CONTAINERS) {
        let output = format!("{step}.{suffix}");
        scratch.run(&format!("convert {input} -o {output} --verify --deny lost")).exits(0);
        input = output;
    }
    let [mut start, mut end] = ["0.pdx", &input].map(|name| scratch.unzip(name));
    assert!(start.remove("pdx.xml").and(end.remove("pdx.xml")).is_some());
    assert_eq!(start, end);
}

#[test]
fn text_files_are_compressed_on_their_way_into_a_zip() {
    let scratch = Scratch::with("in/pdx.xml", listing(&["top.gbr"]));
    scratch.write("in/top.gbr", "X100Y200D01*\n".repeat(20_000));
    scratch.run("convert in -o out.pdx --verify").exits(0);
    assert!(scratch.bytes("out.pdx").len() < 20_000);
}

#[test]
fn a_form_that_cannot_hold_files_names_one_that_can() {
    let run = Scratch::new().run("convert DEMO -o out.pdx.xml").exits(0);
    run.says("warning[lost]").says("4 attached files; .pdx.xml cannot hold files, but .pdx can");
}

#[test]
fn a_damaged_file_stops_whatever_would_pass_it_on() {
    let whole = zip(&[("pdx.xml", &listing(&["a.txt"])), ("a.txt", "torque 0.6")]);
    let scratch = Scratch::with("in.pdx", patched(whole, b"torque 0.6", b"torque 6.0"));
    let converts = CONTAINERS.map(|suffix| format!("convert in.pdx -o out.{suffix}"));
    let others = ["validate in.pdx", "extract in.pdx --out-dir out"].map(String::from);
    for line in converts.iter().chain(&others) {
        scratch.run(line).exits(2).says("in.pdx/a.txt: damaged: its bytes do not match");
    }
    assert_eq!(scratch.tree(""), ["in.pdx"]);
}

#[test]
fn extract_gives_each_item_a_folder_and_replaces_nothing_unasked() {
    let scratch = Scratch::new();
    scratch.run("extract DEMO --out-dir out").exits(0).says("Extracted 4 files");
    let expected = [
        "200-1100/power-board-placement.csv",
        "500-1010/enclosure-outline.svg",
        "900-1000/assembly-instructions.txt",
        "ECO-0042/thermal-test.txt",
    ];
    assert_eq!(scratch.tree("out"), expected);
    let name = "out/ECO-0042/thermal-test.txt";
    scratch.write(name, "edited");
    scratch.run("extract DEMO --out-dir out").exits(2).says("it exists already");
    assert_eq!(scratch.read(name), "edited");
    scratch.run("extract DEMO --out-dir out --force").exits(0);
    assert_eq!(scratch.bytes(name), std::fs::read(super::demo() + "/thermal-test.txt").unwrap());
}

#[test]
fn extract_takes_names_from_the_records_and_tells_what_is_missing() {
    let named = r#"referenceName="Board.pdf" isFileIn"#;
    let document = listing(&["k1", "k2", "k3"]).replace("isFileIn", named);
    let scratch = Scratch::with("in.pdx", zip(&[("pdx.xml", &document), ("k1", "1"), ("k2", "2")]));
    scratch.run("extract in.pdx --out-dir out").exits(0).says("1 file that it does not hold");
    assert_eq!(scratch.tree("out"), ["100/Board (2).pdf", "100/Board.pdf"]);
    assert_eq!(scratch.read("out/100/Board (2).pdf"), "2");
}

#[test]
fn a_password_opens_both_kinds_of_encrypted_zip() {
    let plain = SimpleFileOptions::default();
    let aes = plain.with_aes_encryption(zip::AesMode::Aes256, "open sesame");
    for options in [aes, plain.with_deprecated_encryption(b"open sesame").unwrap()] {
        let entries = [("pdx.xml", &*listing(&["a.txt"])), ("a.txt", "secret")];
        let scratch = Scratch::with("in.pdx", zip_with(&entries, options));
        let info = |password: &str| {
            Run::of(scratch.command().args(["info", "in.pdx"]).env("CMCONV_PASSWORD", password))
        };
        info("").exits(2).says("it needs a password: set CMCONV_PASSWORD or use --password-file");
        info("wrong").exits(2).says("the password is wrong");
        info("open sesame").exits(0);

        scratch.write("key", "\u{feff}open sesame\r\n");
        let run = scratch.run("convert in.pdx -o out.pdx --password-file key --verify");
        run.exits(0).says("warning[decrypted]");
        assert_eq!(scratch.unzip("out.pdx")["a.txt"], b"secret");
    }
}

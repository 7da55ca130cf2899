//! Zips and folders as programs really save them, their limits, and names that lead out of them.

use cmconv::{Document, Options};
use zip::write::SimpleFileOptions;

use super::{clean, listing, patched, zip, zip_with};
use crate::support::Scratch;

#[test]
fn zips_as_really_saved_read_the_same_as_a_clean_one() {
    let document = listing(&["docs/a b.txt"]);
    let saved = |xml: &str, file: &str| zip(&[(file, "A"), (xml, &document)]);
    let entries = [("pdx.xml", &*document), ("docs/a b.txt", "A")];
    let litter = [("__MACOSX/._pdx.xml", "x"), (".DS_Store", "x"), ("docs/", "")];
    let variants = [
        saved("Export 7/PDX.XML", "Export 7/docs/a b.txt"),
        saved("export\\pdx.xml", "export\\docs\\a b.txt"),
        saved("./pdx.xml", "./docs/a b.txt"),
        saved("/pdx.xml", "/docs/a b.txt"),
        saved("board.xml", "DOCS/A B.TXT"),
        zip(&[&litter[..], &entries].concat()),
        zip_with(&entries, SimpleFileOptions::default().large_file(true)),
        [zip(&entries), vec![0; 512]].concat(),
    ];
    let scratch = Scratch::new();
    let converted = |bytes: Vec<u8>| {
        scratch.write("in.zip", bytes);
        scratch.run("convert in.zip -o out.pdx --force --deny warnings").exits(0);
        scratch.unzip("out.pdx")
    };
    let expected = converted(zip(&entries));
    for (number, variant) in variants.into_iter().enumerate() {
        assert!(converted(variant) == expected, "variant {number}");
    }
}

#[test]
fn a_file_is_found_in_the_spelling_of_macos_and_the_code_pages_of_windows() {
    let spellings: [(&str, &[u8]); 5] = [
        ("prüfung.txt", "pru\u{308}fung.txt".as_bytes()),
        ("prüfung.txt", b"pr\x81fung.txt"),
        ("prüfung.txt", b"pr\xfcfung.txt"),
        ("图纸.txt", b"\xcd\xbc\xd6\xbd.txt"),
        ("表.txt", b"\x95\x5c.txt"),
    ];
    for (name, spelling) in spellings {
        let stand_in = "#".repeat(spelling.len());
        let plain = zip(&[("a/pdx.xml", &listing(&[name])), (&format!("a/{stand_in}"), "A")]);
        let scratch = Scratch::with("in.pdx", patched(plain, stand_in.as_bytes(), spelling));
        scratch.run("convert in.pdx -o out.pdx --deny warnings").exits(0);
        assert_eq!(scratch.unzip("out.pdx")[name], b"A");
    }
}

#[test]
fn an_unknown_compression_method_comes_with_a_way_round() {
    // In both of an entry's headers, the method comes before the time and the date.
    let stored = zip(&[("pdx.xml", &clean())]);
    let bzip2 = patched(stored.clone(), &stored[8..16], &[&[12], &stored[9..16]].concat());
    Scratch::with("in.pdx", bzip2).run("info in.pdx").exits(2).says("unpack the zip");
}

#[test]
fn two_entries_with_one_name_are_an_error() {
    let distinct = zip(&[("pdx.xml", &listing(&["a.txt"])), ("a.txt", "1"), ("b.txt", "2")]);
    let scratch = Scratch::with("in.pdx", patched(distinct, b"b.txt", b"a.txt"));
    scratch.run("validate in.pdx").exits(1).says("error[duplicate-entry]");
}

#[test]
fn no_cut_or_damaged_zip_passes_for_other_data() {
    let entries = [("pdx.xml", &*listing(&["a.txt"])), ("a.txt", "torque 0.6")];
    let (scratch, whole) = (Scratch::new(), zip_with(&entries, SimpleFileOptions::default()));
    let read = |bytes: &[u8]| {
        scratch.write("in.pdx", bytes);
        let document = Document::read(scratch.path("in.pdx"), &Options::default()).ok()?;
        let has_findings = document.validate().ok()?.iter().next().is_some();
        let sizes: Vec<_> = document.files().map(|(_, size)| size).collect();
        (!has_findings).then_some((document.package, sizes))
    };
    let expected = read(&whole).unwrap();
    for at in 0..whole.len() {
        assert!(read(&whole[..at]).is_none(), "cut at {at}");
        let mut damaged = whole.clone();
        damaged[at] ^= 0x55;
        // A time or a comment can change without harm.
        assert!(read(&damaged).is_none_or(|it| it == expected), "damaged at {at}");
    }
}

#[test]
fn a_zip_past_the_size_limit_is_refused_until_the_limit_is_raised() {
    let entries = [("pdx.xml", &*clean()), ("a.bin", &"0".repeat(1 << 20))];
    let scratch = Scratch::with("in.pdx", zip_with(&entries, SimpleFileOptions::default()));
    let run = scratch.run("validate in.pdx --max-size 500k").exits(2);
    run.says("past a limit: the zip inflates to 1 MiB, over 500 KiB; --max-size raises that");
    scratch.run("validate in.pdx --max-size 2M").exits(0);
}

#[test]
fn an_entry_is_held_to_the_size_that_its_zip_states() {
    let document = clean() + &" ".repeat(140_000);
    let whole = zip_with(&[("pdx.xml", &document)], SimpleFileOptions::default());
    let stating = |size: u32| {
        let (old, new) = ((document.len() as u32).to_le_bytes(), size.to_le_bytes());
        Scratch::with("in.pdx", patched(whole.clone(), &old, &new)).run("validate in.pdx").exits(2)
    };
    stating(1_000).says("in.pdx/pdx.xml").says("damaged");
    stating(1 << 30)
        .says("in.pdx/pdx.xml: past a limit: this entry inflates to 1 GiB, over 64 MiB");
}

#[test]
fn no_name_writes_outside_the_output() {
    let scratch = Scratch::new();
    let absolute = scratch.path("absolute.txt").display().to_string();
    let names = [
        "../up.txt",
        "a/../../../up.txt",
        "a/../../../up.txt/x",
        "..\\..\\back.txt",
        "C:\\drive.txt",
        &absolute,
    ];
    let numbered = listing(&names[..2]).replace("itemIdentifier=\"100\"", "itemIdentifier=\"..\"");
    let mut entries = vec![("pdx.xml", &*numbered)];
    entries.extend(names.map(|name| (name, "x")));
    scratch.write("in.pdx", zip(&entries));
    scratch.run("extract in.pdx --out-dir a/b/c/files").exits(0);
    scratch.run("convert in.pdx -o a/b/c/out.2549").exits(0);
    scratch.run("convert in.pdx -o a/b/c/out.pdx").exits(0);

    let inside = ["in.pdx", "a/b/c/files/", "a/b/c/out.2549/", "a/b/c/out.pdx"];
    let files = scratch.tree("");
    assert!(files.iter().all(|file| inside.iter().any(|it| file.starts_with(it))), "{files:?}");
    assert_eq!(scratch.tree("a/b/c/files").len(), names.len());
    assert_eq!(scratch.tree("a/b/c/out.2549/files").len(), names.len());
    let zipped = scratch.unzip("a/b/c/out.pdx");
    assert_eq!(zipped.len(), names.len() + 1);
    assert!(zipped.keys().all(|name| !name.contains(['/', '\\', ':'])), "{:?}", zipped.keys());
}

#[test]
fn a_file_may_have_the_name_of_a_folder() {
    let entries = [("pdx.xml", &*listing(&["a", "a/b"])), ("a", "1"), ("a/b", "2")];
    let scratch = Scratch::with("in.pdx", zip(&entries));
    scratch.run("convert in.pdx -o out.2549 --verify").exits(0);
    scratch.run("extract out.2549 --out-dir out").exits(0);
    assert_eq!([scratch.read("out/100/a"), scratch.read("out/100/b")], ["1", "2"]);
}

#[test]
fn neither_a_repository_nor_a_report_under_way_is_taken_for_attached_files() {
    let scratch = Scratch::with("in/pdx.xml", clean());
    scratch.write("in/.git/HEAD", "history");
    scratch.run("convert in -o out.pdx --report in/report.json").exits(0);
    assert_eq!(Vec::from_iter(scratch.unzip("out.pdx").into_keys()), ["pdx.xml"]);
}

#[test]
fn no_name_reads_outside_the_input() {
    let scratch = Scratch::with("private.txt", "private");
    let absolute = scratch.path("private.txt").display().to_string();
    let document =
        listing(&["../private.txt", "private.txt", &absolute, &format!("file://{absolute}")]);
    scratch.write("folder/pdx.xml", &document);
    scratch.write("bare.xml", &document);
    for input in ["folder", "bare.xml"] {
        scratch.run(&format!("convert {input} -o out.pdx --force")).exits(0);
        assert_eq!(Vec::from_iter(scratch.unzip("out.pdx").into_keys()), ["pdx.xml"]);
    }
}

#[test]
#[cfg(unix)]
fn no_link_leads_out_of_an_input_or_an_output_folder() {
    use std::os::unix::fs::symlink;
    let scratch = Scratch::with("private/a.txt", "private");
    scratch.write("in/pdx.xml", listing(&["a.txt", "docs/a.txt"]));
    symlink("../private/a.txt", scratch.path("in/a.txt")).unwrap();
    symlink("../private", scratch.path("in/docs")).unwrap();
    scratch.run("convert in -o out.pdx").exits(0).says("warning[link-not-followed]");
    assert_eq!(Vec::from_iter(scratch.unzip("out.pdx").into_keys()), ["pdx.xml"]);

    scratch.write("out/keep", "");
    symlink("../private", scratch.path("out/ECO-0042")).unwrap();
    scratch.run("extract DEMO --out-dir out --force").exits(2).says("this is a link");
    scratch.write("archive/ECO-0042/a.pdx.xml", clean());
    scratch.run("convert archive --to json --out-dir out").exits(2).says("this is a link");
    assert_eq!(scratch.tree("private"), ["a.txt"]);
}

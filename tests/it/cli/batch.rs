//! Runs over many inputs.

use std::process::Stdio;

use super::{clean, departing, faulty, zip};
use crate::support::Scratch;

/// Packages in several forms and folders, among files that are none.
fn archive() -> Scratch {
    let scratch = Scratch::with("in/a.pdx", zip(&[("pdx.xml", &clean())]));
    scratch.write("in/2023/board-1.2.xml", departing(2));
    scratch.write("in/2023/unpacked/pdx.xml", clean());
    scratch.write("in/2023/unpacked/notes.txt", "attached");
    scratch.run("convert in/a.pdx -o in/2023/dump.2549").exits(0);
    scratch.write("in/readme.txt", "not a package");
    scratch.write("in/site.xml", "<html/>");
    scratch.write("in/.trash/old.pdx", "");
    scratch
}

const CONVERTED: [&str; 4] =
    ["2023/board-1.2.json", "2023/dump.json", "2023/unpacked.json", "a.json"];

#[test]
fn a_folder_is_searched_and_mirrored_and_a_dump_is_one_input() {
    let scratch = archive();
    let run = scratch.run("convert in --to json --out-dir out").exits(0);
    run.says("warning[unknown-attribute]: in 1 input")
        .says("4 inputs: 4 converted; passed over 2 other files (in")
        .says("site.xml)");
    assert_eq!(scratch.tree("out"), CONVERTED);
}

#[test]
fn a_package_beside_a_pdx_xml_is_not_taken_for_its_attachment() {
    let scratch = Scratch::with("in/pdx.xml", clean());
    scratch.write("in/second.xml", faulty());
    scratch.run("validate in").exits(1).says("2 inputs: 1 valid, 1 with errors");
}

#[test]
fn an_output_folder_among_the_inputs_is_not_searched() {
    let scratch = archive();
    for _ in 0..2 {
        scratch.run("convert in --to json --out-dir in/out --force").exits(0).says("4 converted");
    }
    assert_eq!(scratch.tree("in/out"), CONVERTED);
}

#[test]
fn a_list_of_inputs_may_end_its_lines_in_any_way() {
    for (start, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\0")] {
        let scratch = archive();
        scratch.write("list", format!("{start}./in/a.pdx{end}{end}in/2023/dump.2549{end}"));
        scratch.run("convert --files-from list --to json --out-dir out").exits(0);
        assert_eq!(scratch.tree("out"), ["in/2023/dump.json", "in/a.json"]);
    }
}

#[test]
fn a_folder_without_packages_is_an_error() {
    Scratch::with("in/readme.txt", "")
        .run("validate in")
        .exits(2)
        .says("in: there is nothing in it");
}

#[test]
fn the_exit_code_is_the_worst_of_the_inputs() {
    let scratch = Scratch::with("in/good.xml", clean());
    scratch.write("in/faulty.xml", faulty());
    scratch.run("validate in").exits(1).says("2 inputs: 1 valid, 1 with errors");
    scratch.write("in/cut.xml", &clean()[..200]);
    scratch.run("validate in").exits(2).says("  failed  in").says("  errors  in");
}

#[test]
fn two_inputs_never_share_an_output_and_no_input_is_replaced() {
    let scratch = Scratch::with("in/a.pdx", zip(&[("pdx.xml", &departing(2))]));
    scratch.write("in/a.xml", clean());
    scratch.run("convert in --to json --out-dir out --force").exits(2).says("is also that of");
    scratch.run("info out/a.json").says("2 items");
    let before = scratch.bytes("in/a.pdx");
    scratch.run("convert in --to pdx --out-dir in --force").exits(2).says("would replace an input");
    assert!(scratch.bytes("in/a.pdx") == before);
}

#[test]
fn findings_come_in_one_order_on_any_number_of_threads() {
    let scratch = Scratch::new();
    for number in 0..30 {
        scratch.write(&format!("in/{number:02}.xml"), departing(1 + number % 3 * 40));
    }
    for format in ["text", "json"] {
        let run = |jobs| scratch.run(&format!("validate in --format {format} --jobs {jobs}"));
        assert_eq!(run(1).exits(0).says("29.xml").stdout, run(8).stdout);
    }
}

#[test]
fn a_thousand_packages_are_killed_midway_and_resumed_and_the_ten_broken_ones_are_named() {
    let (scratch, whole) = (Scratch::new(), zip(&[("pdx.xml", &clean())]));
    let is_broken = |number: &usize| number % 100 == 7;
    for number in 0..1_000 {
        let length = if is_broken(&number) { number / 4 } else { whole.len() };
        scratch.write(&format!("in/{number:03}.pdx"), &whole[..length]);
    }
    let line = "convert in --to json --out-dir out --skip-existing --report r.json";
    let mut child = scratch.command().args(line.split(' ')).stderr(Stdio::null()).spawn().unwrap();
    while !scratch.path("out/020.json").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let finished = || scratch.tree("out").into_iter().filter(|name| !name.starts_with('.'));
    let before = finished().count();

    let mut run = scratch.run(line).exits(2);
    let converted = 990 - before;
    run = run.says(&format!("{converted} converted, {before} skipped as already done, 10 failed"));
    for number in (0..1_000).filter(is_broken) {
        run = run.says(&format!("{number:03}.pdx\n"));
    }
    let expected = scratch.bytes("out/999.json");
    assert_eq!(
        finished().filter(|it| scratch.bytes(&format!("out/{it}")) == expected).count(),
        990
    );
    assert!(scratch.tree("out").iter().all(|name| !name.ends_with("/new")));
    assert_eq!(scratch.json("r.json")["skipped"].as_array().unwrap().len(), before);
}

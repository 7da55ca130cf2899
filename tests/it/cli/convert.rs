//! One conversion: what it says, how it ends, and its report.

use std::fs::File;

use sha2::{Digest, Sha256};

use super::{clean, demo, departing, faulty};
use crate::support::{Run, Scratch, sample};

#[test]
fn a_good_run_says_what_was_read_and_written_in_two_lines() {
    let run = Scratch::new().run("convert DEMO -o out.pdx --verify").exits(0);
    let expected = "\
Read DEMO (PDX): 16 items, 16 BOM lines, 11 approved manufacturers, 1 change, \
1 as-built product and 4 attached files
Wrote out.pdx (PDX): nothing was lost; read back and verified
";
    assert_eq!((&*run.stdout, &*run.stderr.replace(&demo(), "DEMO")), ("", expected));
}

#[test]
fn a_quiet_run_says_nothing_of_warnings() {
    let scratch = Scratch::with("in.xml", departing(1));
    assert_eq!(scratch.run("convert in.xml -o out.json --quiet").exits(0).text(), "");
}

#[test]
fn every_form_is_told_by_its_content_and_has_the_same_bytes_each_time() {
    let scratch = Scratch::new();
    for format in cmconv::formats().filter(|it| it.schema().is_some() || it.name() == "json") {
        for suffix in
            format.suffixes().filter(|it| cfg!(feature = "sqlite") || !it.ends_with("sqlite"))
        {
            let [first, second] = ["a", "b"].map(|name| {
                let name = format!("{name}-{}", suffix.replace('.', "-"));
                scratch.run(&format!("convert DEMO -o {name} --to {suffix}")).exits(0);
                name
            });
            scratch.run(&format!("info {first}")).exits(0).says(format.title()).says("16 items");
            let contents = |name: &str| -> Vec<_> {
                let paths = scratch.tree(name).into_iter().map(|file| format!("{name}/{file}"));
                paths.map(|path| scratch.bytes(path.trim_end_matches('/'))).collect()
            };
            assert!(contents(&first) == contents(&second), "{suffix}");
        }
    }
}

#[test]
fn standard_input_and_output_take_zips_and_text() {
    let scratch = Scratch::new();
    scratch.run("convert DEMO -o in.pdx").exits(0);
    let pipe = |to: &str| {
        let mut command = scratch.command();
        command.args(["convert", "-", "-o", "-", "--to", to]);
        command.stdin(File::open(scratch.path("in.pdx")).unwrap()).output().unwrap()
    };
    assert!(pipe("pdx.zip").stdout == scratch.bytes("in.pdx"));
    assert!(pipe("pdx").stdout == scratch.unzip("in.pdx")["pdx.xml"]);
    assert!(pipe("mil2549").stdout.starts_with(b"PK"), "a pipe cannot take a folder");
    assert_eq!(scratch.tree(""), ["in.pdx"]);
}

#[test]
fn errors_in_the_data_stop_a_conversion_unless_they_are_ignored() {
    let scratch = Scratch::with("in.xml", faulty());
    let run = scratch.run("convert in.xml -o out.pdx").exits(1).says("error[duplicate-identity]");
    run.says("Wrote nothing for in.xml: 1 error; --ignore-errors overrides");
    assert_eq!(scratch.tree(""), ["in.xml"]);
    scratch.run("convert in.xml -o out.pdx --ignore-errors").exits(0).says("in spite of 1 error");
    scratch.run("info out.pdx").says("2 items");
}

#[test]
fn bad_input_gets_one_message_and_leaves_the_output_alone() {
    let scratch = Scratch::with("out.pdx", "old");
    let (whole, zipped) = (clean(), super::zip(&[("pdx.xml", &clean())]));
    let cases: [(&[u8], &str); 9] = [
        (b"", "in: the input is empty"),
        (b" \r\n", "in: the input is empty"),
        (whole.split("</Items>").next().unwrap().as_bytes(), "in:4: "),
        (&zipped[..zipped.len() - 30], "in: the zip is cut off or damaged"),
        (b"<html><body/></html>", "whose root is <html>, is in none of the formats"),
        (b"%PDF-1.7\n\0\x01\x02", "in: this file is in none of the formats"),
        (b"\x1f\x8b\x08\0\0\0\0\0", "in: this is a gzip file: unpack it first"),
        (&super::zip(&[("a.pdx", "x")]), "holds a.pdx: unpack the zip first"),
        (&super::zip(&[("index.xml", "<a/>"), ("a.odx-d", "")]), "automotive diagnostic"),
    ];
    for (content, message) in cases {
        scratch.write("in", content);
        let run = scratch.run("convert in -o out.pdx --force").exits(2).says(message);
        assert_eq!(run.text().lines().count(), 1, "{}", run.text());
    }
    scratch.run("convert absent -o out.pdx --force").exits(2).says("error: absent: ");
    assert_eq!(scratch.read("out.pdx"), "old");
    assert_eq!(scratch.tree(""), ["in", "out.pdx"]);
}

#[test]
fn wrong_usage_says_what_would_be_right() {
    let scratch = Scratch::with("in.xml", clean());
    for (arguments, message) in [
        ("-o out.xml", "use --to, or end it in .pdx, "),
        ("-o -", "use --to"),
        ("-o out --to mil2594", "did you mean \"mil2549\"?"),
        ("-o out.pdx --from jsno", "did you mean \"json\"?"),
        ("-o out.pdx --cage 12", "\"12\" is not a CAGE code"),
        ("-o out.pdx --deny lots", "did you mean \"lost\"?"),
        ("-o out.pdx --max-size big", "such as 500M"),
        ("-o out.pdx --report out.pdx", "the report cannot also be an input or an output"),
        ("-o absent/out.pdx", "the folder absent does not exist"),
        ("in.xml -o out.pdx", "-o takes one input"),
        ("out.pdx", "the output comes after -o: cmconv convert in.xml -o out.pdx"),
        ("--to json", "say where to write"),
        ("-o out.pdx --from json", "in.xml: this is PDX, not JSON"),
        ("--out-dir out", "--to <FORMAT>"),
    ] {
        scratch.run(&format!("convert in.xml {arguments}")).exits(2).says(message);
    }
    assert_eq!(scratch.tree(""), ["in.xml"]);
}

#[test]
fn a_denied_loss_or_assumption_fails_the_run_even_when_errors_are_ignored() {
    let scratch = Scratch::new();
    for (rule, options) in [("lost", "--no-carry"), ("assumed", "--verify")] {
        let line = format!("convert DEMO -o out.2549 {options} --deny {rule} --ignore-errors");
        scratch.run(&line).exits(1).says(&format!("error[{rule}]")).never_says("overrides");
        assert!(scratch.tree("").is_empty());
    }
    scratch.run("convert DEMO -o out.2549 --deny lost").exits(0).says("nothing was lost");
}

#[test]
fn the_report_counts_each_fate_by_field_and_identifies_the_input() {
    let scratch = Scratch::new();
    scratch.run("convert DEMO -o in.pdx").exits(0);
    let report = |options: &str| {
        scratch
            .run(&format!("convert in.pdx -o out.2549 --force --report r.json {options}"))
            .exits(0);
        scratch.json("r.json")["conversions"][0].take()
    };
    let (carrying, plain) = (report("--verify"), report("--no-carry"));
    let digest = Sha256::digest(scratch.bytes("in.pdx"));
    let digest: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(carrying["input"]["sha256"], digest);
    assert_eq!(
        (&carrying["status"], &carrying["output"]["format"]),
        (&"written".into(), &"mil2549".into())
    );

    let count = |list: &serde_json::Value, what: &str| {
        let fitting = list.as_array().unwrap().iter().filter(|it| it["what"] == what);
        fitting.map(|it| it["count"].as_u64().unwrap()).sum::<u64>()
    };
    assert_eq!(count(&carrying["carried"], "package identifier"), 1);
    assert_eq!(count(&plain["lost"], "package identifier"), 1);
    assert!(carrying["assumed"][0]["field"].is_string());
    assert!(carrying["lost"][0].is_null() && plain["carried"][0].is_null());
}

#[test]
fn the_report_tells_of_a_refusal_and_of_a_failure() {
    for (content, code, status, rule) in
        [(faulty(), 1, "refused", "duplicate-identity"), (String::new(), 2, "failed", "unreadable")]
    {
        let scratch = Scratch::with("in.xml", content);
        scratch.run("convert in.xml -o out.pdx --report r.json").exits(code);
        let conversion = &scratch.json("r.json")["conversions"][0];
        assert_eq!(conversion["status"], status);
        assert_eq!(conversion["findings"][0]["rule"], rule);
    }
}

#[test]
fn express_output_has_its_optional_attributes_empty() {
    let scratch = Scratch::with("in.xml", clean());
    scratch.run("convert in.xml -o - --to pdx").exits(0).never_says("description=\"\"");
    scratch.run("convert in.xml -o out.pdx.xml --express --verify").exits(0);
    assert!(scratch.read("out.pdx.xml").contains(" description=\"\""));
    scratch.run("validate out.pdx.xml --strict").exits(0);
}

#[test]
fn a_source_date_that_is_no_time_is_refused() {
    let mut command = Scratch::new().command();
    command.current_dir(demo()).args(["convert", ".", "-o", "-", "--to", "json"]);
    Run::of(command.env("SOURCE_DATE_EPOCH", "today")).exits(2).says("SOURCE_DATE_EPOCH is");
}

#[test]
#[ignore = "needs CMCONV_SAMPLES"]
fn the_agile_export_is_valid_but_for_one_warning_both_bare_and_zipped() {
    let document = std::fs::read_to_string(sample("pdx/agile-9.3.3.xml")).unwrap();
    let scratch = Scratch::with("a.xml", &document);
    scratch.write("a.pdx", super::zip(&[("pdx.xml", &document)]));
    for (input, place) in [("a.xml", "a.xml:5793"), ("a.pdx", "a.pdx/pdx.xml:5793")] {
        scratch.cmconv(&["validate", input]).exits(0).says("modificationDate").says(place);
        scratch.cmconv(&["info", input]).exits(0).says("100 items").says("108 BOM lines");
    }
}

#[test]
fn one_loss_does_not_hide_another() {
    let run = Scratch::new().run("convert DEMO -o a.836.xml --no-carry").exits(0);
    run.says("11 approved manufacturers").says("cannot hold files").never_says("more like it");
}

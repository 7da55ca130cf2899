//! `diff`: conversions are equal, and an edit shows alone.

use serde_json::{Value, json};

use super::{demo, item, package};
use crate::support::{Run, Scratch, project, sample};

const FORMS: [&str; 5] = ["x.pdx", "x.836.zip", "x.2549", "x.2549.zip", "x.json"];

/// What it printed between the names of the inputs and the count.
fn body(run: Run) -> Vec<String> {
    let run = run.exits(1);
    run.stdout.lines().skip(2).take_while(|it| !it.is_empty()).map(|it| it.trim().into()).collect()
}

fn compared(old: &str, new: &str) -> Run {
    let scratch = Scratch::with("old.xml", package(old));
    scratch.write("new.xml", package(new));
    scratch.run("diff old.xml new.xml")
}

/// An assembly whose lines are each `PART QUANTITY FIND DESIGNATOR...`.
fn board(lines: &[&str]) -> String {
    let line = |line: &&str| {
        let words: Vec<_> = line.split(' ').collect();
        let [part, quantity, find, places @ ..] = &words[..] else { panic!("{line}") };
        let place = |it| format!(r#"<ReferenceDesignator referenceDesignatorName="{it}"/>"#);
        let places: String = places.iter().map(place).collect();
        format!(
            r#"<BillOfMaterialItem billOfMaterialItemIdentifier="{part}" itemQuantity="{quantity}"
                proprietarySequenceIdentifier="{find}">
                <ReferenceDesignators>{places}</ReferenceDesignators></BillOfMaterialItem>"#
        )
    };
    let lines: String = lines.iter().map(line).collect();
    item("100", &format!("<BillOfMaterial>{lines}</BillOfMaterial>"))
}

fn assert_equals_its_conversions(input: &str) {
    for options in [&[][..], &["--cage", "1ABC5", "--markings", "none"]] {
        let scratch = Scratch::new();
        for form in FORMS {
            scratch.cmconv(&[&["convert", input, "-o", form], options].concat()).exits(0);
            assert_eq!(scratch.cmconv(&["diff", input, form]).exits(0).stdout, "", "{form}");
        }
    }
}

#[test]
fn a_package_equals_its_conversions() {
    assert_equals_its_conversions(&demo());
    assert_equals_its_conversions(&project("fixtures/legacy.2549"));
}

#[test]
#[ignore = "needs the sample files"]
fn the_agile_export_equals_its_conversions() {
    assert_equals_its_conversions(&sample("pdx/agile-9.3.3.xml"));
}

#[test]
fn a_top_level_flag_counts_between_formats_only_on_an_item_that_is_used() {
    let json = |flag: &str| {
        let products = json!([
            {"number": "A", "bom": [{"child": {"number": "B"}, "quantity": "2"}]},
            {"number": "B", "top_level": flag},
        ]);
        json!({"format": "cmconv", "version": 1, "package": {"products": products}}).to_string()
    };
    let scratch = Scratch::with("plain.json", json(""));
    scratch.write("flagged.json", json("Yes"));
    scratch.write("a.csv", "Level,Part Number,Quantity\n0,A,\n1,B,2\n");
    scratch.run("diff plain.json a.csv").exits(0);
    scratch.run("convert plain.json -o plain.pdx").exits(0);
    scratch.run("diff plain.pdx flagged.json").exits(1).says("top level: (none) -> Yes");
}

#[test]
fn an_edit_to_a_conversion_shows_alone() {
    let expected = ["~ item 100-1000 rev B  Field data logger", "~ BOM line 500-1030"];
    for (output, file) in
        [("x.pdx.xml", ""), ("x.836.xml", ""), ("x.json", ""), ("x.2549", "/225_DASH-PLITEM.csv")]
    {
        let (scratch, file) = (Scratch::new(), format!("{output}{file}"));
        scratch.run(&format!("convert DEMO -o {output}")).exits(0);
        scratch.write(&file, scratch.read(&file).replace("0.35", "0.5"));
        let lines = body(scratch.run(&format!("diff DEMO {output}")));
        assert_eq!(lines, [expected[0], expected[1], "quantity: 0.35 -> 0.5"], "{output}");
    }
}

#[test]
fn order_keys_and_spelling_do_not_count() {
    let old = board(&["7 2 1 R1 R2", "8 .50 2"]) + &item("7", "");
    let new = item("7", "") + &board(&["8 0.5 2", "7 2.0 1 R2 R1"]);
    compared(&old, &new.replace("\"I", "\"KEY")).exits(0);
}

#[test]
fn a_line_per_designator_equals_a_line_per_part() {
    let per_part = board(&["7 3 1 R1 R2 R3", "8 1 2 C1"]);
    compared(&per_part, &board(&["7 1 1 R1", "8 1 2 C1", "7 1 1 R2", "7  1 R3"])).exits(0);
    let lines = body(compared(&per_part, &board(&["7 1 1 R1", "7 1 1 R4", "8 1 2 C1"])));
    assert_eq!(lines[1..], ["~ BOM line 7", "quantity: 3 -> 2", "designators: -R2, -R3, +R4"]);
}

#[test]
fn lines_of_one_part_are_told_apart_by_their_find_numbers() {
    let lines = body(compared(&board(&["7 1 1", "7 2 2"]), &board(&["7 1 2", "7 2 1"])));
    assert_eq!(
        lines[1..],
        ["~ BOM line 7", "quantity: 2 -> 1", "~ BOM line 7", "quantity: 1 -> 2"]
    );
}

#[test]
fn lines_are_replaced_added_and_removed() {
    let lines = body(compared(&board(&["7 1 1 R1", "8 4 2"]), &board(&["6 1 1 R1", "9 2 3 C1"])));
    let expected = [
        "~ BOM line 6",
        "number: 7 -> 6",
        "+ BOM line 9  quantity 2, find number 3, designators C1",
        "- BOM line 8  quantity 4, find number 2",
    ];
    assert_eq!(lines[1..], expected);
}

#[test]
fn a_new_revision_is_one_change_with_its_lines() {
    let top = board(&["200 1 1"]);
    let child = |quantity| board(&[quantity]).replace("100", "200");
    let (old, new) = (child("7 1 1"), child("7 2 1").replace("\"A\"", "\"B\""));
    let edits = ["revision: A -> B", "~ BOM line 7", "quantity: 1 -> 2"];

    let lines = body(compared(&format!("{top}{old}"), &format!("{top}{new}")));
    assert_eq!(lines, [&["~ item 200 rev B"][..], &edits].concat());
    let lines = body(compared(&old, &format!("{old}{}", new.replace("I200", "J200"))));
    assert_eq!(lines, [&["+ item 200 rev B"][..], &edits].concat());
}

#[test]
fn a_renumbered_item_is_one_change_if_its_name_shows_that_it_is_the_same() {
    let nameless = |number| board(&[&format!("{number} 1 1")]) + &item(number, "");
    let named = |number| nameless(number).replace("isTopLevel", r#"description="Nut" isTopLevel"#);
    assert_eq!(body(compared(&named("7"), &named("8"))), ["~ item 8 rev A  Nut", "number: 7 -> 8"]);
    compared(&nameless("7"), &nameless("8")).says("+ item 8 rev A").says("- item 7 rev A");
}

#[test]
fn the_content_of_files_counts_where_both_sides_hold_them() {
    let scratch = Scratch::new();
    scratch.run("convert DEMO -o x.2549").exits(0);
    let file = "x.2549/files/thermal-test.txt";
    scratch.write(file, scratch.read(file).to_uppercase());
    let lines = body(scratch.run("diff DEMO x.2549"));
    assert_eq!(lines[..2], ["~ change ECO-0042", "~ attachment thermal-test.txt"]);
    assert!(lines[2].starts_with("content: 143 bytes, SHA-256 ") && lines.len() == 3, "{lines:?}");

    scratch.run("convert x.2549 -o x.json").exits(0);
    scratch.run("diff DEMO x.json").exits(0).says("4 attached files was not compared");
}

#[test]
fn what_a_format_cannot_hold_is_counted_listed_or_skipped() {
    let scratch = Scratch::with("a.xml", package(&board(&["7 1 1", "8 1 2", "9 1 3"])));
    scratch.run("convert a.xml -o a.836.xml --no-carry").exits(0);
    let diff = |options: &str| scratch.run(&format!("diff a.xml a.836.xml{options}"));
    diff("").exits(1).says("3  BOM line find number").never_says("~ BOM line");
    diff(" --all").exits(1).says("find number: 2 -> (none)");
    diff(" --common").never_says("find number");
}

#[test]
fn json_gives_each_difference_with_its_path() {
    let scratch = Scratch::with("old.xml", package(&board(&["7 1 1 R1", "8 1 2"])));
    scratch.write("new.xml", package(&board(&["7 2 1 R1 R2"])));
    let run = scratch.run("diff old.xml new.xml --format json").exits(1);
    let all: Value = serde_json::from_str(&run.stdout).unwrap();
    let brief = |it: &Value| {
        json!([it["change"], it["path"][1]["name"], it["field"], it["old"], it["new"]])
    };
    let expected = json!([
        ["changed", "7", "quantity", "1", "2"],
        ["changed", "7", "designators", [], ["R2"]],
        ["removed", "8", null, null, null],
    ]);
    assert_eq!(
        all["differences"].as_array().unwrap().iter().map(brief).collect::<Value>(),
        expected
    );
}

#[test]
fn trouble_is_not_taken_for_a_difference() {
    let scratch = Scratch::new();
    scratch.run("diff DEMO absent.pdx").exits(2).says("absent.pdx");
    scratch.run("diff - -").exits(2).says("only one of the inputs can be standard input");
}

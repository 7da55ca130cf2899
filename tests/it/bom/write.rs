//! Delimited output, judged by a plain CSV reader.

use serde_json::json;

use super::{chain, lines, open, with_package};
use crate::support::{Scratch, project};

fn rows(scratch: &Scratch, name: &str) -> Vec<Vec<String>> {
    let (text, separator) = (scratch.read(name), if name.ends_with("tsv") { b'\t' } else { b',' });
    let mut reader = csv::ReaderBuilder::new();
    let reader =
        reader.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    reader.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

#[test]
fn the_bom_is_indented_and_the_rest_is_reported_as_lost() {
    for name in ["x.csv", "x.tsv"] {
        let (scratch, demo) = (Scratch::new(), project("fixtures/demo"));
        scratch
            .cmconv(&["convert", &demo, "-o", name, "--verify"])
            .exits(0)
            .says("warning[lost]")
            .says("1 change");
        let rows = rows(&scratch, name);
        assert_eq!(rows[0][..3], ["Level", "Find No.", "Part Number"]);
        assert_eq!(
            rows[4][..8],
            ["2", "2", "400-1001", "A", "Resistor, 10 kOhm, 1%, 0603", "2", "EA", "R1, R2"]
        );
        assert_eq!(rows[4].last().unwrap(), "PC-R0603-10K");
        scratch.cmconv(&["convert", &demo, "-o", name, "--force", "--deny", "lost"]).exits(1);
    }
}

#[test]
fn another_programs_sheet_is_rewritten_without_loss() {
    insta::glob!("../../../fixtures/bom", "*.*", |fixture| {
        let (scratch, mut document) = (Scratch::new(), open(fixture));
        let conversion = document.write(scratch.path("x.csv"), &Default::default()).unwrap();
        let is_unread = |tally: &cmconv::Tally| tally.field == "input.unread";
        assert!(conversion.tallies.iter().all(is_unread), "{:?}", conversion.tallies);
        let mut back = open(scratch.path("x.csv")).package;
        for package in [&mut back, &mut document.package] {
            package.products.sort_by(|a, b| a.number.cmp(&b.number));
        }
        assert_eq!(back, document.package);
    });
}

#[test]
fn text_is_guarded_from_becoming_a_formula_and_reads_back() {
    let names = ["=1+1", "+5V rail", "-12V rail", "@home", "'=kept"];
    let products = names.map(|name| json!({"number": name, "name": name, "revision": "-"}));
    let scratch = with_package(json!({"products": products}));
    scratch.cmconv(&["convert", "in.json", "-o", "x.csv", "--verify", "--deny", "lost"]).exits(0);
    let back = open(scratch.path("x.csv")).package.products;
    for ((row, product), name) in rows(&scratch, "x.csv")[1..].iter().zip(back).zip(names) {
        assert_eq!(row[2..5], [format!("'{name}"), "-".into(), format!("'{name}")]);
        assert_eq!([&product.number, &product.name], [&name; 2]);
    }
}

#[test]
fn markings_stand_above_the_headings_and_read_back() {
    let file = json!({"name": "a.pdf", "markings": {"export_control": "ITAR"}});
    let item = json!({"number": "P-1", "markings": {"security": "S"}, "attachments": [file]});
    let scratch = with_package(
        json!({"markings": {"distribution": "D", "controlled_by": "1ABC5"}, "products": [item]}),
    );
    scratch.cmconv(&["convert", "in.json", "-o", "x.csv", "--verify"]).exits(0);
    let rows = rows(&scratch, "x.csv");
    assert_eq!(rows[0], ["MARKINGS: distribution D; controlled by 1ABC5"]);
    assert_eq!(rows[1], ["MARKED IN PART: export control ITAR; security S"]);
    let [before, after] = ["in.json", "x.csv"].map(|name| open(scratch.path(name)).package);
    assert_eq!(
        (&after.markings, &after.products[0].markings),
        (&before.markings, &before.products[0].markings)
    );
}

#[test]
fn a_marking_that_cannot_be_shown_stops_the_output() {
    let extras =
        json!([{"format": "mil2549", "marked": "Yes", "values": [{"name": "a", "value": "S"}]}]);
    let scratch = with_package(json!({"products": [{"number": "P-1", "extras": extras}]}));
    scratch
        .cmconv(&["convert", "in.json", "-o", "x.csv", "--ignore-errors"])
        .exits(1)
        .says("marking-lost");
    assert!(!scratch.path("x.csv").exists());
}

#[test]
fn effectivity_substitutes_and_a_document_with_a_parts_number_read_back() {
    let bom = json!([
        {"child": {"number": "P-1"}, "quantity": "1", "substitutes": [{"product": {"number": "P-2", "revision": "A"}}],
         "effectivity": [{"basis": "Serial", "first": "10", "last": "19"}, {"basis": "Lot", "first": "4"}]},
        {"child": {"number": "P-1", "kind": "DOCUMENT"}, "quantity": "0"},
    ]);
    let products = json!([{"number": "A-1", "top_level": "Yes", "bom": bom}, {"number": "P-1"}, {"number": "P-1", "kind": "DOCUMENT"}]);
    let scratch = with_package(json!({"products": products}));
    scratch.cmconv(&["convert", "in.json", "-o", "x.csv"]).exits(0);
    assert!(scratch.read("x.csv").contains("Serial from 10 to 19; Lot from 4,P-2 rev A"));
    assert_eq!(open(scratch.path("x.csv")).package, open(scratch.path("in.json")).package);
}

#[test]
fn heavy_sharing_and_great_depth_give_one_row_per_line() {
    for (levels, uses) in [(60, 2), (3_000, 1)] {
        let scratch = with_package(chain(levels, uses));
        scratch.cmconv(&["convert", "in.json", "-o", "x.csv", "--deny", "lost"]).exits(0);
        assert_eq!(rows(&scratch, "x.csv").len(), 2 + levels * uses);
        let [before, after] =
            ["in.json", "x.csv"].map(|name| lines(&open(scratch.path(name)).package));
        assert_eq!(after, before);
    }
}

//! What a writer fills in is reported by its place, or is not written.

use serde_json::json;

use super::{with_lamp, with_package};
use crate::support::{Run, Scratch};

#[test]
fn a_change_that_is_only_completed_gets_no_approval() {
    let change = json!({"number": "C-1", "kind": "Change Order", "status": "Completed"});
    let scratch = with_package(json!({"products": [{"number": "1"}], "changes": [change]}));
    scratch.run("convert in.json -o x.2549 --verify").exits(0);
    let tables = scratch.tree("x.2549");
    assert!(tables.iter().any(|name| scratch.read(&format!("x.2549/{name}")).contains("COMPL")));
    assert!(tables.iter().all(|name| !scratch.read(&format!("x.2549/{name}")).contains("APV")));
    assert!(!tables.iter().any(|name| name.starts_with("295") || name.starts_with("854")));
}

#[test]
fn each_constant_in_a_dump_is_assumed_by_its_column() {
    let spare = json!([{"product": {"number": "2"}}]);
    let scratch =
        with_package(json!({"products": [{"number": "1", "substitutes": spare}, {"number": "2"}]}));
    let of_parts = "216.ONEWAY216 051.CONTYP051 010.CCCENT010 010.ORIGIN010 011.CUSORG011";
    for (input, columns) in
        [("in.json", of_parts), ("DEMO", "251.ECP08E251 251.PECPFG251 690. 693.")]
    {
        let line =
            format!("convert {input} -o x.2549 --cage 1ABC5 --report report.json --force --all");
        let (run, places) = (scratch.run(&line).exits(0), scratch.places("assumed"));
        for column in columns.split(' ') {
            assert!(places.iter().any(|it| it.starts_with(column)), "{column} in {places:?}");
            assert!(run.stderr.contains(column), "--all does not list {column}");
        }
    }
}

const SHEET: &str = "Part Number,Quantity,Unit\nWIRE,2.5,m\nGLUE,AR,\n";

fn dated(scratch: &Scratch, output: &str) -> String {
    let arguments = ["convert", "in.csv", "-o", output, "--report", "report.json"];
    Run::of(scratch.command().args(arguments).env("SOURCE_DATE_EPOCH", "1700000000")).exits(0);
    scratch.read(output)
}

#[test]
fn a_sheet_gives_a_pdx_with_all_that_is_required_and_says_what_was_assumed() {
    let scratch = Scratch::with("in.csv", SHEET);
    let (text, options) = (
        dated(&scratch, "x.pdx.xml"),
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    );
    let document = roxmltree::Document::parse_with_options(&text, options).unwrap();
    let required = [
        "thisDocumentIdentifier",
        "thisDocumentGenerationDateTime",
        "thisDocumentModificationDateTime",
    ];
    let values = required.map(|name| document.root_element().attribute(name).unwrap());
    assert_eq!(values, ["in", "2023-11-14T22:13:20Z", "2023-11-14T22:13:20Z"]);
    assert_eq!(
        scratch.places("assumed"),
        required.map(|name| format!("ProductDataeXchangePackage/@{name}"))
    );

    let of = |key, number, name| {
        let mut nodes = document.descendants();
        nodes.find(|it| it.attribute(key) == Some(number)).unwrap().attribute(name)
    };
    assert_eq!(of("itemIdentifier", "WIRE", "globalProductUnitOfMeasureCode"), Some("m"));
    assert_eq!(
        of("billOfMaterialItemIdentifier", "GLUE", "globalProductQuantityTypeCode"),
        Some("AsNeeded")
    );
}

#[test]
fn step_takes_its_time_from_source_date_epoch() {
    let scratch = Scratch::with("in.csv", SHEET);
    assert!(dated(&scratch, "x.stp").contains("'2023-11-14T22:13:20Z'"));
    assert!(scratch.places("assumed").contains(&"FILE_NAME.time_stamp".into()));
}

#[test]
fn the_item_that_nothing_uses_is_top_level_in_pdx() {
    let scratch = with_lamp();
    scratch.run("convert in.json -o x.pdx.xml").exits(0);
    let text = scratch.read("x.pdx.xml");
    let tops: Vec<_> = text.lines().filter(|line| line.contains("isTopLevel=\"Yes\"")).collect();
    assert!(matches!(tops[..], [top] if top.contains("itemIdentifier=\"LAMP\"")), "{tops:?}");
}

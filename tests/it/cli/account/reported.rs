//! Losses and differences reach the closing line, `--deny` and `--report`.

use serde_json::json;

use super::{with_lamp, with_package};
use crate::cli::{item, package};
use crate::support::{Scratch, project};

#[test]
fn what_a_reader_drops_is_in_the_closing_line_the_report_and_deny() {
    let scratch =
        Scratch::with("in.csv", "Part Number,Quantity\nP-1,2\nAsk before you solder\nP-2,1\n");
    let run = scratch.run("convert in.csv -o x.json --report report.json").exits(0);
    run.says("some of the data is not in it").never_says("nothing was lost");
    assert_eq!(scratch.places("lost"), ["row 3"]);
    scratch.run("convert in.csv -o y.json --deny lost").exits(1).says("error[lost]");
    assert!(!scratch.path("y.json").exists());
}

#[test]
fn layout_is_no_loss_but_the_closing_line_does_not_claim_it() {
    let scratch = Scratch::with("in.csv", "Part Number,Quantity\nP-1,2\nP-2,1\nTotal,3\n");
    let run = scratch.run("convert in.csv -o x.json --deny lost").exits(0);
    run.says("no data was lost, but it has no titles and totals");
}

#[test]
fn a_kept_value_that_is_left_out_is_named_by_its_table_and_column() {
    let (scratch, input) = (Scratch::new(), project("fixtures/legacy.2549"));
    let line = ["convert", &input, "-o", "x.pdx", "--no-carry", "--allow", "marking-lost"];
    scratch.cmconv(&[&line[..], &["--report", "report.json"]].concat()).exits(0);
    assert!(scratch.places("lost").contains(&"010.CCCADT010".into()));
}

#[test]
fn the_kind_that_a_line_gives_its_part_is_lost_in_step() {
    let line = json!({"child": {"number": "2", "kind": "Material"}, "quantity": "1"});
    let scratch = with_package(json!({"products": [{"number": "1", "bom": [line]}]}));
    scratch.run("convert in.json -o x.stp --deny lost --verify").exits(1).says("child kind (1)");
}

#[test]
fn only_its_own_name_allows_a_marking_to_be_lost() {
    let scratch = with_lamp();
    let run =
        |allowed| scratch.run(&format!("convert in.json -o x.pdx --no-carry --allow {allowed}"));
    run("conversion").exits(1).says("error[marking-lost]");
    run("marking-lost").exits(0);
}

#[test]
fn an_option_for_sheets_is_not_ignored_in_silence() {
    let scratch = with_lamp();
    for (option, value) in [("--assembly", "HEAD"), ("--column", "number=Item")] {
        let run = scratch.run(&format!("convert in.json -o x.pdx --force {option} {value}"));
        run.exits(0).says(&format!("warning[unused-option]: {option} has no effect"));
    }
}

#[test]
fn diff_sees_the_case_of_a_unit_and_a_link_to_another_item() {
    let document = |unit: &str, link: &str| {
        let line = format!(
            r#"<BillOfMaterial><BillOfMaterialItem billOfMaterialItemIdentifier="2"
                billOfMaterialItemUniqueIdentifier="{link}" itemQuantity="1"/></BillOfMaterial>"#
        );
        let weighed = item("2", "")
            .replace("<Item ", &format!("<Item globalProductUnitOfMeasureCode='{unit}' "));
        package(&[item("1", &line), weighed, item("3", "")].concat())
    };
    let scratch = Scratch::with("old.xml", document("mg", "I2"));
    scratch.write("unit.xml", document("Mg", "I2"));
    scratch.write("link.xml", document("mg", "I3"));
    scratch.run("diff old.xml unit.xml").exits(1).says("mg -> Mg");
    scratch.run("diff old.xml link.xml").exits(1).says("linked item");
}

//! An edit wins over what was carried or kept beside the value, whichever side it is made on.

use super::{bom, convert, demo, edit, fixture, package, rows};
use crate::same_xml::{differences, values};
use crate::support::Scratch;

/// How the PDX differs from the demo after an edit to the demo's EIA-836.
fn after_editing(old: &str, new: &str) -> Vec<String> {
    let edited = edit(&convert(&demo(), "836.xml", &[]), old, new);
    let back = convert(&edited, "pdx.xml", &[]);
    differences(&demo(), &back)
}

#[test]
fn an_edited_name_or_quantity_is_the_only_difference() {
    for (old, new, shown) in [
        (
            ">Power board<",
            ">Supply board<",
            "@description: Some(\"Power board\") became Some(\"Supply board\")",
        ),
        (
            "PerProduct>0.35<",
            "PerProduct>0.5<",
            "@itemQuantity: Some(\"0.35\") became Some(\"0.5\")",
        ),
    ] {
        let found = after_editing(old, new);
        assert!(found.len() == 1 && found[0].ends_with(shown), "{found:?}");
    }
}

#[test]
fn an_edited_approximation_sets_the_exact_value_aside() {
    let scratch = Scratch::new();
    let timed = edit(
        &demo(),
        "revisionReleasedDate=\"2024-03-12\"",
        "revisionReleasedDate=\"2024-03-12T08:30:00Z\"",
    );
    let written = convert(&timed, "836.xml", &[]);
    scratch.write(
        "a.836.xml",
        written.replace("<ReleaseDate>2024-03-12<", "<ReleaseDate>2024-04-01<"),
    );
    scratch.cmconv(&["convert", "a.836.xml", "-o", "b.pdx.xml"]).exits(0).says("note[edited]");
    let dates = values(&scratch.read("b.pdx.xml"), "Item", "revisionReleasedDate");
    assert!(
        dates.contains(&"2024-04-01".into())
            && !dates.iter().any(|it| it.starts_with("2024-03-12"))
    );
}

#[test]
fn a_deleted_and_an_added_component_show_in_the_bill() {
    let written = convert(&demo(), "836.xml", &[]);
    let (before, rest) = written.split_once("<ProductComponent>").unwrap();
    let (_, after) = rest.split_once("</ProductComponent>").unwrap();
    let added =
        "<ProductComponent Part-MaterialIdentifier='NEW-1' ComponentQuantityPerProduct='3'/>";
    let back = package(&convert(&format!("{before}{added}{after}"), "pdx.xml", &[]));
    let mut expected = bom(&package(&demo()));
    expected[0] = "100-1000 > NEW-1 x 3".into();
    assert_eq!(bom(&back), expected);
    assert_eq!(
        [&back.products[0].bom[0].find_number, &back.products[0].bom[1].find_number],
        ["", "2"]
    );
}

#[test]
fn an_edit_in_pdx_wins_and_leaves_what_was_kept() {
    let pdx = convert(&fixture("eia-836/change-proposal.836.xml"), "pdx.xml", &[]);
    let status = "globalEngineeringChangeStatusCode=";
    let back = convert(
        &edit(&pdx, &format!("{status}\"Approved\""), &format!("{status}\"Implemented\"")),
        "836.xml",
        &[],
    );
    assert_eq!(package(&back).changes[1].status.as_str(), "Implemented");
    assert_eq!(
        rows(&back, "ApprovalProcessStatus", &["StatusCode"])[1..4],
        ["SUBMIT", "REVW", "ADOPT"]
    );
    assert_eq!(rows(&back, "ChangeCostEstimate", &["TotalCost"]), ["39900.00"]);
    assert_eq!(rows(&back, "Extension", &[]), [""; 0]);
}

#[test]
fn a_name_that_is_edited_in_pdx_does_not_linger_in_a_component() {
    let pdx = convert(&fixture("eia-836/partner/prefixed.xml"), "pdx.xml", &[]);
    let back =
        convert(&edit(&pdx, "description=\"Motor\"", "description=\"Drive\""), "836.xml", &[]);
    assert_eq!(rows(&back, "Part-MaterialName", &["Part-MaterialName"]), ["Drive", "Pump"]);
}

#[test]
fn a_product_that_only_an_edited_line_named_gets_a_record() {
    let pdx = convert(&fixture("eia-836/partner/prefixed.xml"), "pdx.xml", &[]);
    let back = convert(&edit(&pdx, "itemQuantity=\"1\"", "itemQuantity=\"1.0\""), "836.xml", &[]);
    assert_eq!(rows(&back, "HardwareProductDetailRecord", &["Part-MaterialName"]), ["Motor"]);
}

#[test]
fn a_lone_object_that_gains_another_keeps_its_markings_for_both() {
    let pdx = convert(&fixture("eia-836/variance.836.xml"), "pdx.xml", &[]);
    let item = "<Items><Item itemIdentifier='A' itemUniqueIdentifier='A'/></Items><Changes>";
    let back = convert(&edit(&pdx, "<Changes>", item), "836.xml", &["--no-carry"]);
    assert_eq!(rows(&back, "BusinessObjectHeader", &["USGovDistRestictCode"]), ["A00"; 3]);
}

#[test]
fn an_item_that_is_deleted_in_pdx_takes_what_was_kept_with_it() {
    let pdx = convert(&fixture("eia-836/product-definition.836.xml"), "pdx.xml", &[]);
    let (before, rest) = pdx.split_once("<Item itemIdentifier=\"520-0315\"").unwrap();
    let edited = format!("{before}{}", rest.split_once("</Item>").unwrap().1);
    let back = convert(&edited, "836.xml", &["--ignore-errors"]);
    assert_eq!(rows(&back, "HardwareProductDetailRecord", &[]).len(), 6);
    assert!(!back.contains("ShelfLife") && back.contains("ProductWeight"));
}

#[test]
fn values_carried_by_a_later_version_are_an_error() {
    let scratch = Scratch::new();
    scratch.write(
        "a.836.xml",
        edit(
            &convert(&demo(), "836.xml", &[]),
            "<Extension version=\"2\"",
            "<Extension version=\"3\"",
        ),
    );
    scratch.cmconv(&["validate", "a.836.xml"]).exits(1).says("carried in version 3");
}

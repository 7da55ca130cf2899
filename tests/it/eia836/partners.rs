//! A partner's own nesting of the terms is read, with warnings.

use super::{bom, convert, fixture, package, rows};
use crate::support::Scratch;

fn partner(name: &str) -> String {
    fixture(&format!("eia-836/partner/{name}.xml"))
}

#[test]
fn a_prefix_a_wrapper_and_attributes_give_the_right_bill_with_warnings() {
    let (scratch, document) = (Scratch::new(), partner("prefixed"));
    scratch.write("in.xml", &document);
    let run = scratch.cmconv(&["validate", "in.xml"]).exits(0).says("warning[missing-header]");
    run.says("<cm:Components> is not in the DTD").says("no attribute ComponentQuantityPerProduct");
    scratch.cmconv(&["validate", "--strict", "in.xml"]).exits(1);

    let read = package(&convert(&document, "pdx.xml", &[]));
    assert_eq!(bom(&read), ["410-2000 > 430-0500 x 1 M1", "410-2000 > 590-0020 x 0.3"]);
    let (pump, motor) = (&read.products[0], &read.products[1]);
    assert_eq!(
        [&*pump.revision, &pump.name, &pump.bom[1].unit, &motor.name],
        ["C", "Pump", "M", "Motor"]
    );
}

#[test]
fn what_is_no_term_is_carried_or_reported_as_lost() {
    let scratch = Scratch::new();
    scratch.write("in.xml", partner("prefixed"));
    scratch.cmconv(&["convert", "in.xml", "-o", "a.836.xml"]).exits(0);
    assert!(
        rows(&scratch.read("a.836.xml"), "Carried", &["name", "value"])
            .contains(&"BinLocation|Rack 7".into())
    );
    let run = scratch.cmconv(&["convert", "in.xml", "-o", "b.836.xml", "--no-carry"]);
    run.exits(0).says("not in the output: BinLocation (1)");
}

#[test]
fn a_nested_structure_gives_each_assembly_once() {
    let read = package(&partner("nested"));
    assert_eq!(
        bom(&read),
        [
            "SKID > PUMP x 2",
            "SKID > SPARES x 1",
            "PUMP > MOTOR x 1",
            "PUMP > DWG-1 B x",
            "SPARES > PUMP x 1"
        ]
    );
    assert_eq!(
        [&read.products[0].source, &read.products[1].bom[1].child.source],
        ["1ABC5", "2XYZ7"]
    );
}

#[test]
fn a_wrapper_that_repeats_stands_for_records() {
    let read = package(&partner("rows"));
    assert_eq!(bom(&read), ["410-2000 > 430-0500 x 1", "410-2000 > 500-0100 x 2 H1,H2"]);
    let pump = &read.products[0];
    assert_eq!([&pump.source, &pump.bom[0].child.source, &pump.bom[1].unit], ["", "2XYZ7", "EA"]);
}

#[test]
fn a_second_number_on_a_component_is_kept_and_not_taken_for_something_else() {
    let document = "<AsDesignedProductStructure><AsDesignedProduct Part-MaterialIdentifier='A'>\
        <ProductComponent Part-MaterialIdentifier='B' DocumentIdentifier='D'>\
        <Part-MaterialIdentifier>C</Part-MaterialIdentifier>\
        </ProductComponent></AsDesignedProduct></AsDesignedProductStructure>";
    let read = package(document);
    assert_eq!(bom(&read), ["A > B x"]);
    let line = &read.products[0].bom[0];
    assert!(line.substitutes.is_empty() && line.effectivity.is_empty());
    assert_eq!(
        Vec::from_iter(line.extras[0].values.iter().map(|it| it.value.as_str())),
        ["D", "C"]
    );
}

#[test]
fn a_flat_change_finds_its_terms() {
    let document = "<ChangeProposal><DocumentIdentifier>ECP-7</DocumentIdentifier>\
        <ChangeDescriptionText>New seal</ChangeDescriptionText><StatusCode>APV</StatusCode>\
        <AffectedProduct><Part-MaterialIdentifier>A</Part-MaterialIdentifier>\
        <RevisionIdentifier>B</RevisionIdentifier><NewRevisionIdentifier>C</NewRevisionIdentifier>\
        </AffectedProduct></ChangeProposal>";
    let change = &package(document).changes[0];
    assert_eq!(
        [&change.number, &change.description, &change.status],
        ["ECP-7", "New seal", "Approved"]
    );
    let item = &change.affected[0];
    assert_eq!([&item.product.number, &item.product.revision, &item.new_revision], ["A", "B", "C"]);
}

#[test]
fn the_dtd_of_the_partner_can_be_the_judge() {
    let scratch = Scratch::new();
    scratch.write(
        "main.dtd",
        "<!ENTITY % lines SYSTEM 'lines.dtd'> %lines;\
        <!ELEMENT AsDesignedProductStructure (Line+)>",
    );
    scratch.write(
        "lines.dtd",
        "<!ELEMENT Line EMPTY> <!ATTLIST Line Part-MaterialIdentifier CDATA #REQUIRED>",
    );
    let validate = |line: &str| {
        scratch.write(
            "in.xml",
            format!("<AsDesignedProductStructure>{line}</AsDesignedProductStructure>"),
        );
        scratch.cmconv(&["validate", "--dtd", "main.dtd", "--select", "dtd", "--strict", "in.xml"])
    };
    validate("<Line Part-MaterialIdentifier='A'/>").exits(0);
    validate("<Line/>").exits(1).says("<Line> lacks its required Part-MaterialIdentifier");
}

#[test]
fn other_xml_is_not_taken_for_business_objects() {
    let scratch = Scratch::new();
    scratch.write("in.xml", "<Document><Date>2024-03-12</Date><File/></Document>");
    scratch.cmconv(&["validate", "in.xml"]).exits(2).says("is in none of the formats");
    scratch.write("in.xml", "<html><body/></html>");
    scratch
        .cmconv(&["validate", "--from", "eia836", "in.xml"])
        .exits(2)
        .says("it has no business object");
}

//! `--object` gives one business object or report as the root.

use super::{bom, convert, demo, edit, fixture, package, rows};
use crate::same_xml::parse;
use crate::support::Scratch;

const PART: &str = "Part-MaterialIdentifier";

pub const OF_THE_DEMO: [&str; 8] = [
    "AsDesignedProductStructure",
    "AsBuiltConfiguration",
    "ChangeProposal",
    "DocumentTransfer",
    "ProductDefinitionInformationSet",
    "AsDesignedStatusReport",
    "Product-MaterialUsageReport",
    "AsDesigned-AsBuiltReconciliationReport",
];

fn object(document: &str, name: &str) -> String {
    convert(document, "836.xml", &["--object", name])
}

#[test]
fn the_object_is_the_root_and_has_a_header() {
    for name in OF_THE_DEMO {
        let written = object(&demo(), name);
        let written = parse(&written);
        let (root, first) = (written.root_element(), written.root_element().first_element_child());
        assert_eq!(
            [root, first.unwrap()].map(|it| it.tag_name().name()),
            [name, "BusinessObjectHeader"]
        );
    }
}

#[test]
fn several_objects_of_the_kind_keep_the_usual_root() {
    let written = object(&demo(), "HardwareProductDetailRecord");
    assert_eq!(
        rows(&written, "BusinessObjects", &[PART, "ComponentQuantityPerProduct"]),
        ["100-1000|"]
    );
}

#[test]
fn a_structure_alone_names_its_products_and_says_what_is_left_out() {
    let (scratch, original) = (Scratch::new(), package(&demo()));
    scratch.write("pdx.xml", demo());
    let run =
        scratch.cmconv(&["convert", "pdx.xml", "-o", "a.836.xml", "--object", OF_THE_DEMO[0]]);
    run.exits(0).says("warning[lost]").says("1 change");
    let read = package(&scratch.read("a.836.xml"));
    assert_eq!(bom(&read), bom(&original));
    let resistor = read.products.iter().find(|it| it.number == "400-1001").unwrap();
    assert_eq!(
        (resistor.name.as_str(), resistor.manufacturers.len()),
        ("Resistor, 10 kOhm, 1%, 0603", 2)
    );
}

#[test]
fn a_report_does_not_pass_for_the_data() {
    let scratch = Scratch::new();
    scratch.write("pdx.xml", demo());
    let name = "Product-MaterialUsageReport";
    let run = scratch.cmconv(&["convert", "pdx.xml", "-o", "a.836.xml", "--object", name]);
    run.exits(0).says("16 full item records").never_says("nothing was lost");
}

#[test]
fn an_object_that_is_unknown_or_absent_is_wrong_usage() {
    let scratch = Scratch::new();
    scratch.write("pdx.xml", demo());
    let run = |name| {
        scratch.cmconv(&["convert", "pdx.xml", "-o", "a.836.xml", "--object", name]).exits(2)
    };
    run("ChangeProposals").says("did you mean \"ChangeProposal\"");
    run("RequestForVariance")
        .says("the data makes no RequestForVariance; it makes AsBuiltConfiguration");
    assert!(!scratch.path("a.836.xml").exists());
}

#[test]
fn the_status_report_lists_each_product_with_its_approved_changes() {
    let written = object(&demo(), "AsDesignedStatusReport");
    let records = rows(&written, "AsDesignedConfigurationRecord", &["Part-MaterialName"]);
    assert_eq!((records.len(), &*records[1]), (package(&demo()).products.len(), "Power board"));
    assert_eq!(
        rows(&written, "ApplicableEngineeringChange", &["DocumentIdentifier"]),
        ["ECO-0042"]
    );
}

#[test]
fn the_usage_report_lists_every_use() {
    let written = object(&demo(), "Product-MaterialUsageReport");
    assert_eq!(rows(&written, "NextHigherProduct", &[]).len(), bom(&package(&demo())).len());
    let resistor =
        written.split("<WhereUsedInformation>").find(|it| it.contains("400-2001")).unwrap();
    let resistor = format!("<WhereUsedInformation>{}", resistor.trim_end());
    let uses = rows(&resistor, "NextHigherProduct", &[PART, "ReferenceDesignatorCode"]);
    assert_eq!(uses, ["200-1100|C1", "200-1200|C1"]);
}

#[test]
fn the_reconciliation_shows_what_is_missing_extra_or_of_another_revision() {
    let built = "<AsBuiltConfiguration><AsBuiltConfigurationRecord \
        Part-MaterialIdentifier='410-2000' RevisionIdentifier='C' TrackingIdentifier='0170'>\
        <AsBuiltConfigurationRecord Part-MaterialIdentifier='410-2100' TrackingIdentifier='H1'/>\
        <AsBuiltConfigurationRecord Part-MaterialIdentifier='430-0500' RevisionIdentifier='C' \
        TrackingIdentifier='M7'/>\
        <AsBuiltConfigurationRecord Part-MaterialIdentifier='999-0001' TrackingIdentifier='X9'/>\
        </AsBuiltConfigurationRecord></AsBuiltConfiguration></BusinessObjects>";
    let document =
        edit(&fixture("eia-836/product-definition.836.xml"), "</BusinessObjects>", built);
    let written = object(&document, "AsDesigned-AsBuiltReconciliationReport");
    assert_eq!(
        rows(&written, "AsDesignedConfigurationInformation", &[PART, "AsBuiltRecordIndicator"])
            [..3],
        ["410-2100|true", "430-0500|true", "520-0315|false"]
    );
    assert_eq!(
        rows(
            &written,
            "AsBuiltConfigurationInformation",
            &["TrackingIdentifier", "DifferenceDescriptionText"]
        ),
        [
            "H1|",
            "M7|Built at revision C; designed at revision D",
            "X9|Installed in 410-2000 rev C unit 0170, whose design has no line for it"
        ]
    );
}

#[test]
fn a_report_has_the_strictest_marking_of_what_it_draws_on() {
    let marked = "<ProductProtection><SecurityClassification>\
        <SecurityLevelCode>SECRET</SecurityLevelCode>\
        </SecurityClassification></ProductProtection></HardwareProductDetailRecord>";
    let document = edit(
        &fixture("eia-836/product-definition.836.xml"),
        "</HardwareProductDetailRecord>",
        marked,
    );
    let written = object(&document, "Product-MaterialUsageReport");
    assert_eq!(rows(&written, "BusinessObjectHeader", &["SecurityLevelCode"]), ["SECRET"]);
}

//! The terms alone say what the data says, in both directions.

use super::{bom, convert, demo, edit, fixture, package, rows};
use crate::same_xml::values;
use crate::support::{Scratch, project, sample};

const PART: &str = "Part-MaterialIdentifier";

fn native(document: &str) -> String {
    convert(document, "836.xml", &["--no-carry"])
}

#[test]
fn a_bill_of_material_is_flat_with_one_component_for_each_line() {
    let written = native(&demo());
    assert_eq!(rows(&written, "AsDesignedProduct", &[PART]), ["100-1000", "200-1100", "200-1200"]);
    let terms = [
        PART,
        "DocumentIdentifier",
        "ComponentQuantityPerProduct",
        "UnitOfMeasureCode",
        "ReferenceDesignatorCode",
    ];
    assert_eq!(
        rows(&written, "ProductComponent", &terms)[..6],
        [
            "200-1100||1||A1",
            "200-1200||1||A2",
            "500-1010||1||",
            "500-1020||8||",
            "500-1030||0.35|M|",
            "|900-1000|0||"
        ]
    );
    assert_eq!(bom(&package(&written)), bom(&package(&demo())));
}

#[test]
#[ignore = "needs CMCONV_SAMPLES"]
fn the_agile_export_keeps_its_structure_without_carrying() {
    let agile = std::fs::read_to_string(sample("pdx/agile-9.3.3.xml")).unwrap();
    let written = native(&agile);
    let count = |element| rows(&written, element, &[]).len();
    assert_eq!(
        ["ProductComponent", "ReferenceDesignatorCode", "Document", "Extension"].map(count),
        [108, 94, 9, 0]
    );
    let (before, after) = (package(&agile), package(&convert(&written, "pdx.xml", &[])));
    assert_eq!(bom(&after), bom(&before));
    for (old, new) in before.products.iter().zip(&after.products) {
        assert_eq!(
            [&old.number, old.revision.label(), &old.name],
            [&*new.number, &new.revision, &new.name]
        );
    }
}

#[test]
fn a_change_is_a_proposal_with_a_notice_for_its_redlines() {
    let written = native(&demo());
    let terms =
        ["DocumentIdentifier", "DocumentTypeCode", "StatusCode", "NeedForProposedChangeText"];
    assert_eq!(
        rows(&written, "ChangeProposal", &terms),
        ["ECO-0042|ECO|RLSE|The regulator runs too hot at full load"]
    );
    let terms = [PART, "Part-MaterialRevisionIdentifier", "NewRevisionIdentifier"];
    assert_eq!(rows(&written, "AffectedProduct", &terms), ["200-1100|B|C"]);
    assert_eq!(rows(&written, "DocumentRevisionNotice", &terms), ["200-1100|B|C"]);
    assert_eq!(
        rows(&written, "RevDetailDescription", &["Sheet-PageChangeTypeCode"]),
        ["Change", "Delete"]
    );
    assert_eq!(
        rows(&written, "NewProduct", &[PART, "ComponentQuantityPerProduct"]),
        ["400-1001|2"]
    );
}

#[test]
fn a_redline_that_has_no_terms_is_put_in_words() {
    let markup = "<ApprovedManufacturerListMarkups>\
        <ApprovedManufacturerListMarkup globalMarkupTypeCode='Add'>\
        <ApprovedManufacturerListMarkupRowNew>\
        <ApprovedManufacturerListItem manufacturerPartIdentifier='PCA-7' \
        manufacturedBy='Example Boards'/>\
        </ApprovedManufacturerListMarkupRowNew></ApprovedManufacturerListMarkup>\
        </ApprovedManufacturerListMarkups></AffectedItem>";
    let written = native(&edit(&demo(), "</AffectedItem>", markup));
    assert_eq!(
        rows(&written, "RevDetailDescription", &["ChangeWas-IsDescriptionText"])[2],
        "Approved manufacturer was: none; is: Example Boards, PCA-7"
    );
}

#[test]
fn a_lot_of_material_is_nested_in_its_unit_with_its_quantity() {
    let written = native(&demo());
    let terms = [PART, "TrackingIdentifierPrefix", "TrackingIdentifier", "ProductQuantity"];
    assert_eq!(rows(&written, "AsBuiltConfigurationRecord", &terms)[1], "200-1100|Lot|L2411|1");
    assert_eq!(values(&convert(&written, "pdx.xml", &[]), "Lot", "referenceDesignator"), ["A1"]);
}

#[test]
fn a_change_survives_both_other_formats_without_carrying() {
    let scratch = Scratch::new();
    scratch.write("a.836.xml", native(&demo()));
    scratch.cmconv(&["convert", "a.836.xml", "-o", "b.2549", "--no-carry"]).exits(0);
    scratch.cmconv(&["convert", "b.2549", "-o", "c.pdx.xml", "--no-carry"]).exits(0);
    for (element, attribute) in [
        ("Change", "changeNumber"),
        ("Change", "description"),
        ("Change", "globalEngineeringChangeStatusCode"),
        ("AffectedItem", "itemIdentifier"),
        ("AffectedItem", "oldRevision"),
        ("AffectedItem", "newRevision"),
        ("BillOfMaterialMarkup", "globalMarkupTypeCode"),
    ] {
        let before = values(&demo(), element, attribute);
        assert!(!before.is_empty());
        assert_eq!(values(&scratch.read("c.pdx.xml"), element, attribute), before, "{attribute}");
    }
}

#[test]
fn changes_are_read_with_their_latest_status_redlines_and_effectivity() {
    let changes = package(&fixture("eia-836/change-proposal.836.xml")).changes;
    let outline = changes.iter().map(|it| format!("{} {} {}", it.kind, it.number, it.status));
    assert_eq!(
        Vec::from_iter(outline),
        [
            "Change Request ECR-0212 Completed",
            "Change Proposal ECP-0087 Approved",
            "Change Directive CCBD-0054 Released"
        ]
    );
    let (proposal, pump) = (&changes[1], &changes[1].affected[0]);
    assert_eq!(
        [&proposal.class, &proposal.justification, &proposal.answers[0].number],
        ["I", "D", "ECR-0212"]
    );
    assert_eq!(
        [&*pump.new_revision, &pump.effectivity[0].basis, &pump.effectivity[0].first],
        ["C", "Serial", "0151"]
    );
    let redlines = pump
        .bom_redlines
        .iter()
        .map(|it| format!("{} {}", it.edit, it.new.as_ref().unwrap().child.number));
    assert_eq!(Vec::from_iter(redlines), ["Modify 520-0315", "Add 520-0322"]);

    let variance = &package(&fixture("eia-836/variance.836.xml")).changes[0];
    assert_eq!(
        [&*variance.kind, &variance.class, &variance.affected[0].effectivity[0].last],
        ["Waiver", "minor", "0168"]
    );
}

#[test]
fn built_units_are_read_whether_nested_or_flat() {
    let builds = package(&fixture("eia-836/as-built.836.xml")).builds;
    let outline = builds.iter().flat_map(|build| &build.units).map(|unit| {
        let parts =
            unit.installed.iter().map(|it| format!("{}{} {}", it.serial, it.lot, it.removed));
        format!(
            "{}: {}",
            unit.serial,
            parts.map(|it| it.trim().to_owned()).collect::<Vec<_>>().join(", ")
        )
    });
    assert_eq!(
        Vec::from_iter(outline),
        [
            "0163: H-0907, M-22814, 2419",
            "M-22814: ",
            "0164: M-22815",
            "M-22815: ",
            "0042: M-19020 2024-08-20, M-22790"
        ]
    );
}

#[test]
fn a_definition_set_gives_products_a_baseline_and_serial_numbers() {
    let package = package(&fixture("eia-836/product-definition.836.xml"));
    let (pump, baseline) = (&package.products[0], &package.baselines[0]);
    assert_eq!(
        [&pump.source, &pump.name, &pump.defined_by.number],
        ["1ABC5", "Pump, coolant", "DWG-410-2000"]
    );
    assert_eq!(pump.serial_numbers.as_ref().unwrap().ranges[0].last, "0250");
    assert_eq!(bom(&package)[4..], ["410-2000 > 590-0020 A x 0.3", "410-2000 > SW-410 2.1 x 1"]);
    assert_eq!(
        [&*baseline.kind, &baseline.item, &baseline.contents[1].number],
        ["Product", "CP-40", "410-2000"]
    );
    assert_eq!(package.products.last().unwrap().kind.as_str(), "DRAWING");
}

#[test]
fn a_unit_code_that_means_something_else_here_is_never_written() {
    for (unit, code) in
        [("GR", ""), ("grain", "GR"), ("CM", ""), ("cm", "CM"), ("Each", "EA"), ("reel", "")]
    {
        let document =
            edit(&demo(), "name=\"UOM\" value=\"m\"", &format!("name=\"UOM\" value=\"{unit}\""));
        assert_eq!(
            rows(&native(&document), "ProductComponent", &["UnitOfMeasureCode"])[4],
            code,
            "{unit}"
        );
    }
}

#[test]
fn an_identifier_that_is_too_long_is_written_whole_and_reported() {
    let (scratch, long) = (Scratch::new(), "900-1000-ASSEMBLY-INSTRUCTIONS-FOR-THE-LOGGER");
    scratch.write("pdx.xml", demo().replace("\"900-1000\"", &format!("\"{long}\"")));
    let run = scratch.cmconv(&["convert", "pdx.xml", "-o", "a.836.xml"]).exits(0);
    run.says("term-too-long").says("has 45 characters, and may have 32");
    assert_eq!(rows(&scratch.read("a.836.xml"), "Document", &["DocumentIdentifier"]), [long]);
}

#[test]
fn markings_are_in_every_header_once_they_are_supplied_and_never_before() {
    let scratch = Scratch::new();
    scratch.write("pdx.xml", demo());
    let run = |output, flags: &[&str]| {
        scratch.cmconv(&[&["convert", "pdx.xml", "-o", output], flags].concat()).exits(0)
    };
    let headers = |output| {
        let terms = ["SecurityLevelCode", "DistributionRestrictStatementText"];
        let mut all = rows(&scratch.read(output), "BusinessObjectHeader", &terms);
        all.dedup();
        all
    };
    run("a.836.xml", &[]).says("warning[unmarked]");
    assert_eq!(headers("a.836.xml"), ["|"]);
    run("b.836.xml", &["--markings", "none"]).never_says("unmarked");
    assert_eq!(headers("b.836.xml"), ["UNCLASSIFIED|"]);
    scratch.write("cmconv.toml", "[markings]\nsecurity = \"S\"\ndistribution = \"D\"\n");
    run("c.836.xml", &["--no-carry"]).never_says("unmarked");
    assert_eq!(headers("c.836.xml"), ["SECRET|Distribution Statement D"]);
}

#[test]
fn a_marking_around_a_record_or_on_what_is_only_kept_is_not_lost_quietly() {
    let secret = "<BusinessObjectHeader><ProductProtection><SecurityClassification>\
        <SecurityLevelCode>SECRET</SecurityLevelCode>\
        </SecurityClassification></ProductProtection></BusinessObjectHeader>";
    let scratch = Scratch::new();
    for (object, content) in [("DocumentTransfer", "<Document/>"), ("ActionItemStatusReport", "")] {
        let document = format!(
            "<BusinessObjects><BusinessObjectHeader/>\
            <{object}>{secret}{content}</{object}></BusinessObjects>"
        );
        assert!(package(&document).products.iter().all(|it| it.markings.security == "S"));
        scratch.write("in.xml", document);
        scratch
            .cmconv(&["convert", "in.xml", "-o", "a.pdx", "--no-carry"])
            .exits(1)
            .says("error[marking-lost]");
    }
}

#[test]
fn attached_files_go_through_a_zip_unchanged() {
    let scratch = Scratch::new();
    let demo = project("fixtures/demo");
    scratch.cmconv(&["convert", &demo, "-o", "a.836.xml"]).exits(0).says(".836.zip can");
    for [from, to] in
        [[&*demo, "a.pdx"], ["a.pdx", "b.836.zip"], ["b.836.zip", "c.2549"], ["c.2549", "d.pdx"]]
    {
        scratch.cmconv(&["convert", from, "-o", to]).exits(0).never_says("[lost]");
    }
    let contents = |name| {
        let mut zip =
            zip::ZipArchive::new(std::fs::File::open(scratch.path(name)).unwrap()).unwrap();
        let entry = |at| {
            let entry = zip.by_index(at).unwrap();
            (entry.name().unwrap().to_string(), std::io::read_to_string(entry).unwrap())
        };
        (0..5).map(entry).collect::<std::collections::BTreeMap<_, _>>()
    };
    assert_eq!(contents("a.pdx"), contents("d.pdx"));
    assert_eq!(contents("b.836.zip")["files/thermal-test.txt"], fixture("demo/thermal-test.txt"));
}

//! AP203 output: what comes back, what is reported, and what an independent reader says of it.

use cmconv::{Conversion, Document, Fate};
use serde_json::{Value, json};

use super::{fixture, lines, open, product, read_bytes, write};
use crate::random_pdx;
use crate::support::{Run, Scratch, project, sample, standard};

fn document(package: Value) -> Document {
    read_bytes(json!({"format": "cmconv", "version": 1, "package": package}).to_string()).unwrap()
}

fn fields(conversion: &Conversion, fate: Fate) -> Vec<&str> {
    conversion.tallies.iter().filter(|it| it.fate == fate).map(|it| it.field.as_str()).collect()
}

/// Lines of every awkward sort, and products that share a number.
fn awkward() -> Document {
    document(json!({"products": [
        {"number": "1", "revision": "A        43", "top_level": "Yes", "bom": [
            {"child": {"number": "2"}, "quantity": ".001", "unit": "KG", "find_number": "7"},
            {"child": {"number": "2"}, "quantity": "0", "designators": [{"name": "R1"}, {"name": "R2"}]},
            {"child": {"number": "2"}, "quantity": "2", "unit": "EA", "designators": [{"name": "2"}, {"name": "a,b"}]},
            {"child": {"number": "2", "kind": "DRAWING"}, "quantity": "REF"},
            {"child": {"number": "NONE ~2", "revision": "ANY"}},
        ]},
        {"number": "2", "name": "Ω 'part' \\"},
        {"number": "2", "name": "Its drawing", "kind": "DRAWING"},
    ]}))
}

#[test]
fn quantities_units_designators_and_documents_come_back() {
    let (scratch, mut original) = (Scratch::new(), awkward());
    let conversion = write(&mut original, &scratch);
    assert_eq!(fields(&conversion, Fate::Lost), [""; 0]);
    let back = open(scratch.path("out.stp")).package;
    assert_eq!(lines(&back), lines(&original.package));
    let drawing = cmconv::model::Index::new(&back).target(&back.products[0].bom[3].child);
    assert_eq!((back.products.len(), &*drawing.unwrap().name), (3, "Its drawing"));
    let text = scratch.read("out.stp");
    for native in ["CONTEXT_DEPENDENT_MEASURE(0.001)", "COUNT_MEASURE(0.)", "PRODUCT('2 ~2',"] {
        assert!(text.contains(native), "{native}");
    }
}

#[test]
fn an_edited_quantity_wins_over_its_noted_spelling() {
    let scratch = Scratch::new();
    write(&mut awkward(), &scratch);
    let edited = scratch.read("out.stp").replace("MEASURE(0.001)", "MEASURE(0.5)");
    assert_eq!(*read_bytes(edited).unwrap().package.products[0].bom[0].quantity, "0.5");
}

#[test]
fn placeholders_are_reported_and_do_not_come_back() {
    let scratch = Scratch::new();
    let mut original = document(json!({"products": [{"number": "1", "top_level": "Yes"}]}));
    let conversion = write(&mut original, &scratch);
    let mut assumed = fields(&conversion, Fate::Assumed);
    assumed.dedup();
    let named = ["package.created", "item.source", "item.created", "item.owner.name"];
    assert_eq!(assumed, [&named[..], &["output.required", "item.approval"]].concat());
    assert_eq!(conversion.findings.count_of("unmarked"), 1);
    assert_eq!(open(scratch.path("out.stp")).package, original.package);
}

#[test]
fn controlled_data_comes_back_and_is_written_the_same_again() {
    let (scratch, mut original) = (Scratch::new(), open(fixture("controlled.stp")));
    let conversion = write(&mut original, &scratch);
    let lost = conversion.tallies.iter().filter(|tally| tally.fate == Fate::Lost);
    let unread = ["FILE_DESCRIPTION.description", "PERSON.id", "SECURITY_CLASSIFICATION.name"];
    assert_eq!(fields(&conversion, Fate::Lost)[0], "change.attributes");
    assert_eq!(Vec::from_iter(lost.skip(1).map(|tally| &tally.place)), unread);
    let (first, mut back) = (scratch.read("out.stp"), open(scratch.path("out.stp")));
    assert_eq!(back.package.products, original.package.products);
    write(&mut back, &scratch);
    assert_eq!(scratch.read("out.stp"), first);
}

#[test]
fn what_ap203_has_no_place_for_is_lost() {
    let conversion = write(&mut open(project("fixtures/demo")), &Scratch::new());
    let lost = fields(&conversion, Fate::Lost);
    assert!(
        ["item.manufacturers", "package.builds"].iter().all(|it| lost.contains(it)),
        "{lost:?}"
    );
}

#[test]
fn a_security_level_is_written_and_any_other_restriction_stops_the_run() {
    let marked = |markings| document(json!({"markings": markings, "products": [{"number": "1"}]}));
    let scratch = Scratch::new();
    assert!(write(&mut marked(json!({"security": "S"})), &scratch).written);
    assert!(scratch.read("out.stp").contains("SECURITY_CLASSIFICATION_LEVEL('secret')"));
    assert_eq!(product(&open(scratch.path("out.stp")).package, "1").markings.security, "S");
    for markings in [
        json!({"distribution": "D"}),
        json!({"security": "FOUO"}),
        json!({"security": "S", "proprietary": "P"}),
    ] {
        let conversion = write(&mut marked(markings), &scratch);
        assert!(!conversion.written && conversion.findings.count_of("marking-lost") == 1);
    }
}

#[test]
fn random_packages_and_every_table_read_back_as_reported() {
    let scratch = Scratch::new();
    for seed in 0..random_pdx::SEEDS {
        let mut original = read_bytes(random_pdx::package(seed)).unwrap();
        assert!(write(&mut original, &scratch).written, "{seed}");
    }
    let dump = project("fixtures/every-table.2549");
    scratch
        .cmconv(&["convert", &dump, "-o", "x.stp", "--verify", "--allow", "marking-lost"])
        .exits(0);
}

#[test]
#[ignore = "needs CMCONV_SAMPLES"]
fn the_agile_export_keeps_its_structure() {
    let (scratch, agile) = (Scratch::new(), sample("pdx/agile-9.3.3.xml"));
    scratch.cmconv(&["convert", &agile, "-o", "out.stp", "--verify"]).exits(0);
    scratch.cmconv(&["convert", "out.stp", "-o", "back.pdx"]).exits(0);
    let [original, back] = [open(agile), open(scratch.path("back.pdx"))].map(|it| it.package);
    assert_eq!((back.products.len(), lines(&back).len()), (100, 108));
    assert_eq!(lines(&back), lines(&original));
    assert_eq!(back.products.iter().filter(|it| it.sort().is_document()).count(), 9);
}

fn judge(scratch: &Scratch) -> Run {
    let arguments = [&*project("tests/it/step/ap203.py"), &standard("ap203.exp"), "out.stp"];
    scratch.tool(&project("target/venv/bin/python"), &arguments)
}

#[test]
#[ignore = "needs steputils in target/venv, CMCONV_SAMPLES and CMCONV_STANDARDS"]
fn steputils_reads_the_output_and_it_keeps_the_rules_of_the_schema() {
    let scratch = Scratch::new();
    let files =
        [sample("pdx/agile-9.3.3.xml"), project("fixtures/demo"), fixture("change-loop.json")];
    let random = (0..random_pdx::SEEDS).filter(|seed| !random_pdx::has_errors(*seed));
    let random = random.map(|seed| read_bytes(random_pdx::package(seed)).unwrap());
    let others = [document(json!({})), awkward(), open(fixture("controlled.stp"))];
    for mut document in files.into_iter().map(open).chain(random).chain(others) {
        write(&mut document, &scratch);
        judge(&scratch).exits(0).says("80 global rules");
    }

    let text = scratch.read("out.stp");
    for (right, wrong, breach) in [
        ("ROLE('creator')", "ROLE('design_supplier')", "product_version_requires_person"),
        ("'unclassified'", "'none'", "restrict_security_classification_level"),
        ("'P-310'", "'P-300'", "product: id is not unique"),
        (",.MADE.)", ")", "has 4 attributes"),
    ] {
        scratch.write("out.stp", text.replace(right, wrong));
        judge(&scratch).exits(1).says(breach);
    }
}

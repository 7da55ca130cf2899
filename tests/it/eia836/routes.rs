//! A document comes back with the same elements, order and text from the other formats.

use std::collections::BTreeSet;

use super::random::{self, ELEMENTS};
use super::{DTD, convert, demo};
use crate::random_pdx;
use crate::routes::round_trip;
use crate::same_xml::{assert_same, parse};
use crate::support::{Scratch, project, sample};

/// The name and text of each fixture.
fn fixtures() -> Vec<(String, String)> {
    let entries = std::fs::read_dir(project("fixtures/eia-836")).unwrap();
    let names = entries.map(|entry| entry.unwrap().path().display().to_string());
    let names: BTreeSet<_> = names.filter(|name| name.ends_with(".836.xml")).collect();
    names.into_iter().map(|name| (name.clone(), std::fs::read_to_string(name).unwrap())).collect()
}

fn terms(document: &str) -> BTreeSet<String> {
    let document = parse(document);
    let elements = document.descendants().filter(roxmltree::Node::is_element);
    let names =
        elements.flat_map(|it| it.attributes().map(|it| it.name()).chain([it.tag_name().name()]));
    names.map(String::from).collect()
}

fn declared() -> BTreeSet<String> {
    ELEMENTS.iter().flat_map(|(name, it)| it.attributes.iter().chain([name])).cloned().collect()
}

#[test]
fn the_fixtures_use_every_term_and_nothing_else() {
    let used: BTreeSet<_> = fixtures().iter().flat_map(|(_, text)| terms(text)).collect();
    assert_eq!(Vec::from_iter(used.symmetric_difference(&declared())), [""; 0]);
}

#[test]
#[ignore = "needs the list of terms beside CMCONV_STANDARDS"]
fn the_dtd_declares_the_terms_of_the_dictionary_and_the_root() {
    let list = std::fs::read_to_string(crate::support::standard("../catalog/eia-836-terms.tsv"));
    let list = list.unwrap();
    let names = list.lines().skip(1).filter_map(|line| line.split('\t').next());
    let names: BTreeSet<_> =
        names.chain(["BusinessObjects"]).map(|it| it.replace(' ', "")).collect();
    assert_eq!(Vec::from_iter(names.symmetric_difference(&declared())), [""; 0]);
}

#[test]
fn the_fixtures_are_valid_even_when_strict() {
    for (name, _) in fixtures() {
        Scratch::new().cmconv(&["validate", "--strict", &name]).exits(0).says("no errors");
    }
}

#[test]
fn the_fixtures_come_back_from_pdx_and_from_a_dump() {
    for (name, original) in fixtures() {
        for suffix in ["pdx", "2549"] {
            assert_same(
                &original,
                &round_trip(&original, "836.xml", &[suffix], false),
                &format!("{name} {suffix}"),
            );
        }
    }
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("CMCONV_SEEDS").map_or(24, |count| count.parse().unwrap())
}

#[test]
fn random_documents_come_back() {
    for seed in seeds() {
        println!("seed {seed}");
        let (original, suffix) =
            (random::document(seed), if seed % 8 == 7 { "2549" } else { "pdx" });
        assert_same(
            &original,
            &round_trip(&original, "836.xml", &[suffix], true),
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn without_carrying_only_terms_are_written_and_they_keep_to_their_types() {
    let scratch = Scratch::new();
    for document in (0..4).map(random_pdx::package).chain([demo()]) {
        let flags = ["--no-carry", "--ignore-errors"];
        let written = convert(&document, "836.xml", &flags);
        assert_eq!(Vec::from_iter(terms(&written).difference(&declared())), [""; 0]);
        scratch.write("out.836.xml", written);
        let select = "--select=dtd,missing-header,term-type,term-code";
        scratch.cmconv(&["validate", "--strict", select, "out.836.xml"]).exits(0);
    }
}

#[test]
#[ignore = "needs xmllint and CMCONV_SAMPLES"]
fn xmllint_accepts_the_fixtures_and_every_output() {
    let (scratch, dtd) = (Scratch::new(), project(DTD));
    let agile = std::fs::read_to_string(sample("pdx/agile-9.3.3.xml")).unwrap();
    let partners = ["nested", "prefixed", "rows"]
        .map(|it| super::fixture(&format!("eia-836/partner/{it}.xml")));
    let inputs = seeds().map(random_pdx::package).chain([agile, demo()]).chain(partners);
    let outputs = inputs.map(|it| convert(&it, "836.xml", &["--ignore-errors"]));
    let objects =
        super::objects::OF_THE_DEMO.map(|it| convert(&demo(), "836.xml", &["--object", it]));
    for document in outputs.chain(objects).chain(fixtures().into_iter().map(|(_, text)| text)) {
        scratch.write("out.xml", document);
        scratch.tool("xmllint", &["--noout", "--nonet", "--dtdvalid", &dtd, "out.xml"]).exits(0);
    }
    // The schema in one file is the same DTD.
    scratch.write("one.dtd", scratch.cmconv(&["schema", "eia836"]).exits(0).stdout);
    scratch
        .tool("xmllint", &["--noout", "--dtdvalid", "one.dtd", "out.xml"])
        .exits(0)
        .never_says("error");
}

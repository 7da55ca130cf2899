//! Seeded edits to cmconv's outputs, made as a partner would make them, with none of its code.
//!
//! The same edit is made to the JSON of the unedited output. Reading the edited output must give
//! exactly that, with nothing lost, and what is written from it must validate.

mod edit;
mod source;
mod tables;
#[cfg(feature = "workbook")]
mod workbook;
mod xml;

use std::collections::BTreeSet;
use std::ops::Range;

use cmconv::{Conversion, Document, Fate, Options};
use edit::Edit;
use serde_json::Value;

use crate::random_pdx::Random;
use crate::support::{Scratch, project};

type Editor = fn(&std::path::Path, &Edit, &mut Random);

const FORMS: &[(&str, Editor)] = &[
    ("2549", tables::edit_dump),
    ("836.xml", xml::edit_document),
    ("pdx.xml", xml::edit_document),
    #[cfg(feature = "workbook")]
    ("xlsx", workbook::edit_workbook),
];

fn convert(scratch: &Scratch, from: &str, to: &str, options: &Options) -> Conversion {
    let mut document = Document::read(scratch.path(from), options).unwrap();
    let conversion = document.write(scratch.path(to), options).unwrap();
    assert!(conversion.written, "{from} to {to}: {:#?}", conversion.findings);
    conversion
}

/// A line for each value, with the way to it. A list's members go by their names, in any order.
fn facts(value: &Value, path: &str, all: &mut BTreeSet<String>) {
    match value {
        Value::Object(fields) => {
            let is_fact = |name: &&String| !["id", "layout", "guard"].contains(&name.as_str());
            for name in fields.keys().filter(is_fact) {
                facts(&fields[name], &format!("{path}/{name}"), all);
            }
        }
        Value::Array(members) => {
            for member in members {
                let names = ["/number", "/child/number", "/product/number", "/name", "/label"];
                let name = names.iter().find_map(|name| member.pointer(name)?.as_str());
                let path = format!("{path}[{}]", name.unwrap_or_default());
                // Extras that hold only layout say nothing.
                if member.get("format").is_none() || member.get("values").is_some() {
                    let twins = all.iter().filter(|fact| fact.starts_with(&format!("{path} is")));
                    all.insert(format!("{path} is there {} times", twins.count() + 1));
                    facts(member, &path, all);
                }
            }
        }
        text => _ = all.insert(format!("{path} = {text}")),
    }
}

fn try_edit(seed: u64) {
    let (scratch, random) = (Scratch::new(), &mut Random(seed));
    let (form, editor) = FORMS[seed as usize % FORMS.len()];
    let json = |name: &str| serde_json::from_str::<Value>(&scratch.read(name)).unwrap();
    let (sent, source) = (format!("sent.{form}"), source::package(random));
    let edit = Edit::of_kind(seed as usize / FORMS.len(), &source["package"], random);
    let context = format!("seed {seed}: {edit:?} in {sent}");
    println!("{context}");

    let mut options = Options::default();
    options.cage = random.one_in(2).then(|| random.pick(&["1ABC5", "03516"]).into());
    scratch.write("source.json", source.to_string());
    convert(&scratch, "source.json", &sent, &options);
    options.cage = None;
    convert(&scratch, &sent, "before.json", &options);
    editor(&scratch.path(&sent), &edit, random);
    let conversion = convert(&scratch, &sent, "after.json", &options);

    let (mut expected, mut found) = (json("before.json"), json("after.json"));
    edit.apply(&mut expected["package"]);
    assert_eq!(expected != json("before.json"), edit.changes_data(), "{context}");
    let [expected, found] = [&mut expected, &mut found].map(|document| {
        let mut all = BTreeSet::new();
        facts(&document["package"], "", &mut all);
        all
    });
    let [missing, added] = [expected.difference(&found), found.difference(&expected)];
    assert!(
        expected == found,
        "{context}\nmissing: {missing:#?}\nadded: {added:#?}",
        missing = Vec::from_iter(missing),
        added = Vec::from_iter(added)
    );
    let lost = Vec::from_iter(conversion.tallies.iter().filter(|it| it.fate == Fate::Lost));
    assert!(lost.is_empty(), "{context}: {lost:#?}");

    let onward = format!("onward.{}", random.pick(FORMS).0);
    options.verify = true;
    convert(&scratch, &sent, &onward, &options);
    let findings = Document::read(scratch.path(&onward), &options).unwrap().validate().unwrap();
    assert!(!findings.has_errors(), "{context}, then {onward}: {findings:#?}");
}

fn try_edits(seeds: Range<u64>) {
    let fails = |seed: &u64| std::panic::catch_unwind(|| try_edit(*seed)).is_err();
    assert_eq!(Vec::from_iter(seeds.filter(fails)), [0; 0], "these seeds fail");
}

#[test]
fn an_edit_of_each_kind_shows_and_changes_nothing_else() {
    try_edits(0..48);
}

#[test]
#[ignore = "takes a minute"]
fn six_hundred_more_edits_show_and_change_nothing_else() {
    try_edits(48..648);
}

/// Gives each item of another program's dump a new number, and then a new revision. The rows that
/// were kept with it must go along or be lost, and never leave the dump invalid.
fn edit_each_item(dump: &str) {
    let (scratch, mut options) = (Scratch::new(), Options::default());
    (options.verify, options.force) = (true, true);
    convert(&scratch, &project(dump), "before.json", &options);
    let before: Value = serde_json::from_str(&scratch.read("before.json")).unwrap();
    let (products, mut faults, mut count) =
        (before["package"]["products"].as_array().unwrap(), Vec::new(), 0);
    for number in BTreeSet::from_iter(products.iter().filter_map(|it| it["number"].as_str())) {
        let revision = Edit::Revision { number: number.into(), old: String::new() };
        for edit in [Edit::Replace(vec![[number.into(), "NEW-1".into()]]), revision] {
            let mut edited = before.clone();
            edit.apply(&mut edited);
            scratch.write("after.json", edited.to_string());
            let mut document = Document::read(scratch.path("after.json"), &options).unwrap();
            // An edit that makes two revisions one is refused.
            match document.write(scratch.path("after.2549"), &options) {
                Ok(conversion) => count += usize::from(conversion.written),
                Err(error) => faults.push(format!("{edit:?}: {error}")),
            }
        }
    }
    assert!(faults.is_empty() && count > products.len(), "{count} written\n{}", faults.join("\n"));
}

#[test]
fn an_edit_to_any_item_of_a_legacy_dump_leaves_it_valid() {
    edit_each_item("fixtures/legacy.2549");
}

#[test]
#[ignore = "takes a minute"]
fn an_edit_to_any_item_of_a_dump_with_every_table_leaves_it_valid() {
    edit_each_item("fixtures/every-table.2549");
}

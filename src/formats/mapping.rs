//! Makes `docs/mapping.md` from what each format says of its fields, and tries what they say.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::{FORMATS, Format};
use crate::carry::Field;
use crate::model::Package;
use crate::model::reflect::{Kind, Record, Shape, Shaped, View, ViewMut};
use crate::{Document, Options};

const HEAD: &str = "\
# Mapping

Where each field of the model is in each format. A name is the format's own place for it. *carried*
means that the format has none, so the value is in its extension mechanism, and is reported as lost
under `--no-carry`. A value that the native place can only approximate is carried as well.

A test keeps this page true: it writes packages that use every field with `--no-carry`, and what
comes back must be exactly what is named here. Some places hold only for some records, such as a
priority for a class I change; each format's page gives the conditions.

";

/// Whether the table has a row for a field. The rest are keys and bookkeeping, or repeat a group.
fn is_listed(field: Field, owner: &Shape) -> bool {
    match (field.group, field.name) {
        ("", name) => {
            !["extras", "id", "part_id"].contains(&name)
                && (name != "attributes" || owner.noun == "item")
        }
        ("markings", name) => name == "security" || field.noun == "item",
        ("supplied" | "details", _) => false,
        (_, name) => ["name", "number", "revision"].contains(&name),
    }
}

/// The listed fields of `shape`, and then of the records in it.
fn fields(shape: &'static Shape, all: &mut Vec<Field>) {
    for &(name, kind) in shape.fields {
        let own = match kind {
            Kind::Group(group) => {
                let inner = |it: &(_, _)| Field { group: name, ..Field::new(shape.noun, it.0) };
                group.fields.iter().map(inner).collect()
            }
            _ => vec![Field::new(shape.noun, name)],
        };
        all.extend(own.into_iter().filter(|field| is_listed(*field, shape)));
    }
    for (name, kind) in shape.fields {
        if let Kind::List(inner) = kind
            && *name != "extras"
            && !all.iter().any(|field| field.noun == inner.noun)
        {
            fields(inner, all);
        }
    }
}

/// Values that formats understand, by the end of a field's name. Samples take them in turn.
const VALUES: &[(&[&str], &[&str])] = &[
    (&["item.kind"], &["PART", "PART", "PART", "DRAWING", "MATERIAL", "SOFTWARE", "DOCUMENT"]),
    (&["item.classification"], &["", "", "", "", "", "", "REPORT"]),
    (
        &["change.kind"],
        &["Change Proposal", "Deviation", "Change Request", "Problem Report", "Change Directive"],
    ),
    (&["baseline.kind"], &["Product", "Functional"]),
    (&["baseline.item", "configuration_item.identifier"], &["CI-1"]),
    (&["change.class"], &["I", "minor", "II", "II", "I"]),
    (&["change.priority"], &["urgent"]),
    (&["change.justification", ".security"], &["S"]),
    (&[".distribution"], &["D"]),
    (&[".export_control", ".data_rights", ".proprietary"], &["L", "R", "N", "U"]),
    (&[".access"], &["NOFORN"]),
    (&[".source", "unit.manufacturer"], &["1ABC5"]),
    (&[".cage"], &["1ABC5", ""]),
    (&["_2", "_3", ".post_box", ".city", ".region", ".postal_code", ".country"], &["US", ""]),
    (&[".lifecycle"], &["Production"]),
    (&[".status"], &["Approved"]),
    (&[".decision"], &["Approve"]),
    (&[".edit"], &["Modify"]),
    (&[".basis"], &["Serial", "Lot"]),
    (&[".unit"], &["EA"]),
    (&[".media_type"], &["pdf"]),
    (&["_unit.serial"], &["7", "", "7"]),
    (&[".quantity", ".size", ".first", ".preference", ".find_number"], &["1"]),
    (&[".new_revision"], &["B"]),
    (&[".revision"], &["A"]),
    (&[".top_level", ".serialized", ".certified", ".included", ".deputy"], &["Yes"]),
    (
        &[
            "date",
            ".created",
            ".modified",
            ".released",
            ".incorporated",
            ".effective",
            ".obsolete",
            ".built",
            ".installed",
            ".removed",
            ".established",
            "_on",
            "_since",
            "_expire",
        ],
        &["2024-03-12"],
    ),
    (
        &[".id", ".part_id", ".unlinked", ".field", "child.kind", "product.kind", "reference.kind"],
        &[""],
    ),
    (&["defined_by.kind"], &["DRAWING"]),
    (&["defined_by.number"], &["P-3"]),
    (
        &[
            "child.number",
            "substitute.product.number",
            "installed_unit.product.number",
            "reference.number",
        ],
        &["P-2"],
    ),
    (&["product.number", "item.number"], &["P-1"]),
];

/// Gives every field a value, and every list a member.
fn fill(record: &mut dyn Record, within: Field, turn: usize, serial: &mut usize) {
    for (at, &(name, _)) in record.shape().fields.iter().enumerate() {
        let field = Field { name, ..within };
        match record.field_mut(at) {
            ViewMut::Group(_) | ViewMut::List(_)
                if ["extras", "supplied", "details"].contains(&name) => {}
            ViewMut::Text(text) => {
                let id = field.id();
                let is_its = |end: &&str| id.ends_with(end) || id == end.trim_start_matches('.');
                *serial += 1;
                *text = match VALUES.iter().find(|(ends, _)| ends.iter().any(is_its)) {
                    Some((_, values)) => values[turn % values.len()].into(),
                    None => serial.to_string().into(),
                };
            }
            ViewMut::Group(group) => fill(group, Field { group: name, ..within }, turn, serial),
            ViewMut::List(list) => {
                let member = list.push().unwrap();
                let within = Field::new(member.shape().noun, "");
                fill(member, within, turn, serial);
            }
        }
    }
}

fn sample(turn: usize) -> Package {
    let mut package = Package::default();
    fill(&mut package, Field::new("package", ""), turn, &mut 100);
    let mut leaf = package.products[0].clone();
    (leaf.bom, leaf.manufacturers, leaf.substitutes, leaf.made_from) = Default::default();
    let mut drawing = leaf.clone();
    (leaf.number, drawing.number) = ("P-2".into(), "P-3".into());
    if turn % 7 == 4 {
        leaf.number = format!("P-2 {}", leaf.version).into();
    }
    (drawing.kind, drawing.defined_by, drawing.attachments) =
        ("DRAWING".into(), Default::default(), Default::default());
    package.products.extend([leaf, drawing]);
    package
}

/// Each field that has a value, with that value. A list with members has an empty one.
fn values(record: &dyn Record, within: Field, all: &mut BTreeSet<(Field, String)>) {
    for (name, view) in record.fields().filter(|(_, view)| !view.is_empty()) {
        let field = Field { name, ..within };
        match view {
            View::Text(text) => _ = all.insert((field, text.to_string())),
            View::Group(group) => values(group, Field { group: name, ..within }, all),
            View::List(list) => {
                all.insert((field, String::new()));
                list.members().for_each(|it| values(it, Field::new(it.shape().noun, ""), all));
            }
        }
    }
}

/// The fields that some sample keeps through a format's own fields alone.
fn surviving(format: &Format) -> BTreeSet<Field> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("sample.{}", format.forms[0].suffix));
    let options =
        &mut Options { no_carry: true, ignore_errors: true, force: true, ..Options::default() };
    options.policy.allow.push("marking-lost".into());
    let mut document = Document::read("fixtures/demo/pdx.xml", options).unwrap();
    let mut kept = BTreeSet::new();
    for turn in 0..15 {
        document.package = sample(turn);
        assert!(document.write(&path, options).unwrap().written);
        let [before, after] = [&document.package, &Document::read(&path, options).unwrap().package]
            .map(|package| {
                let mut all = BTreeSet::new();
                values(package, Field::new("package", ""), &mut all);
                all
            });
        kept.extend(before.intersection(&after).map(|(field, _)| *field));
    }
    kept
}

fn listed() -> Vec<Field> {
    let mut all = Vec::new();
    fields(Package::SHAPE, &mut all);
    all
}

/// The formats of the table, each with the first place that it names for each field.
fn places() -> impl Iterator<Item = (&'static Format, BTreeMap<Field, String>)> {
    FORMATS.iter().filter_map(|format| {
        let places = format.mapping?().into_iter().rev();
        Some((*format, places.map(|(field, place)| (field.counting(""), place)).collect()))
    })
}

#[test]
fn a_field_survives_without_carrying_if_and_only_if_it_has_a_place() {
    let mut faults = Vec::new();
    for (format, places) in places() {
        let kept = surviving(format);
        for field in listed().into_iter().filter(|it| kept.contains(it) != places.contains_key(it))
        {
            let fault = if kept.contains(&field) { "has no place" } else { "does not survive" };
            faults.push(format!("{}: {} {fault}", format.name, field.id()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_page_is_current() {
    let (places, mut page) = (places().collect::<Vec<_>>(), HEAD.to_owned());
    let titles: Vec<_> = places.iter().map(|(format, _)| format.title).collect();
    writeln!(page, "| field | {} |\n|{}", titles.join(" | "), " --- |".repeat(1 + titles.len()))
        .unwrap();
    for field in listed() {
        let cell = |(_, places): &(_, BTreeMap<_, _>)| match places.get(&field) {
            Some(place) => format!("`{place}`"),
            None => "*carried*".to_owned(),
        };
        let cells: Vec<_> = places.iter().map(cell).collect();
        writeln!(page, "| {} | {} |", field.id(), cells.join(" | ")).unwrap();
    }
    if std::env::var_os("CMCONV_BLESS").is_some() {
        std::fs::write("docs/mapping.md", &page).unwrap();
    }
    let is_current = std::fs::read_to_string("docs/mapping.md").is_ok_and(|it| it == page);
    assert!(is_current, "docs/mapping.md is out of date; run the tests with CMCONV_BLESS=1");
}

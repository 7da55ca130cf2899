//! Packages in which every field has a value.

use crate::model::Package;
use crate::model::reflect::{Field, Record, Role, ViewMut};
use crate::{Document, Options};

/// How many samples it takes to use each of the [`VALUES`].
pub const TURNS: usize = 15;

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
    (&["change.status"], &["Approved", "Approved", "Approved", "OnHold"]),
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

/// Whether a field is one that only cmconv's own readers fill.
pub fn is_internal(field: Field) -> bool {
    field.is(Role::Extras)
        || ["supplied", "details"].iter().any(|it| field.steps().next() == Some(it))
}

/// Gives every field a value, and every list a member. `other` makes the values that no format
/// needs to understand.
fn fill(record: &mut dyn Record, turn: usize, other: &mut dyn FnMut(Field) -> String) {
    for field in Field::leaves(record.record_type()).filter(|field| !is_internal(*field)) {
        match field.view_mut(record) {
            ViewMut::Text(text) => {
                let id = field.id();
                *text = match VALUES
                    .iter()
                    .find(|(ends, _)| ends.iter().any(|end| id.ends_with(end)))
                {
                    Some((_, values)) => values[turn % values.len()].into(),
                    None => other(field).into(),
                };
            }
            ViewMut::List(list) => fill(list.push().unwrap(), turn, other),
            ViewMut::Group(_) => unreachable!("a group is no leaf"),
        }
    }
}

/// Options that let any sample be written, and only in a format's own fields.
pub fn options() -> Options {
    let mut options =
        Options { no_carry: true, ignore_errors: true, force: true, ..Options::default() };
    options.policy.allow.push("marking-lost".into());
    options
}

/// A document that has this package.
pub fn document(mut package: Package) -> Document {
    let mut document = Document::read("fixtures/demo/pdx.xml", &options()).unwrap();
    package.number_records();
    document.package = package;
    document
}

pub fn sample(turn: usize, other: &mut dyn FnMut(Field) -> String) -> Package {
    let mut package = Package::default();
    fill(&mut package, turn, other);
    let mut leaf = package.products[0].clone();
    (leaf.bom, leaf.manufacturers, leaf.substitutes, leaf.made_from) = Default::default();
    let mut drawing = leaf.clone();
    (leaf.number, drawing.number) = ("P-2".into(), "P-3".into());
    // The first material has its version in its number, and the second is on a BOM.
    if turn == 4 {
        leaf.number = format!("P-2 {}", leaf.version).into();
    }
    (drawing.kind, drawing.defined_by, drawing.attachments) =
        ("DRAWING".into(), Default::default(), Default::default());
    package.products.extend([leaf, drawing]);
    package
}

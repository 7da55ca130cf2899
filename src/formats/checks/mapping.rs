//! Makes `docs/mapping.md` from what each format says of its fields, and tries what they say.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::sample::{self, TURNS, is_internal, sample};
use crate::Document;
use crate::formats::{FORMATS, Format};
use crate::model::reflect::{Field, Kind, Record, RecordType, Role, View, field};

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
fn is_listed(field: Field) -> bool {
    let (is_of_item, name) = (field.record == RecordType::Product, field.declared().name);
    match field.group() {
        _ if is_internal(field) || field.is(Role::Key) || field.is(Role::Link) => false,
        None => is_of_item || !field.is(Role::Attributes),
        Some(_) if field.is(Role::Markings) => {
            is_of_item || field.in_own_type() == field!(Markings.security)
        }
        Some(_) => ["name", "number", "revision"].contains(&name),
    }
}

/// The listed fields of a record type, and then of the records in it.
fn fields(record: RecordType, all: &mut Vec<Field>) {
    all.extend(Field::leaves(record).filter(|field| is_listed(*field)));
    for field in Field::leaves(record).filter(|field| !is_internal(*field)) {
        if let Kind::List(member) = field.declared().kind
            && !all.iter().any(|field| field.record == member.of)
        {
            fields(member.of, all);
        }
    }
}

/// Each field that has a value, with that value. A list with members has an empty one.
fn values(record: &dyn Record, all: &mut BTreeSet<(Field, String)>) {
    for field in Field::leaves(record.record_type()) {
        match field.view(record) {
            View::Text(text) if !text.is_empty() => _ = all.insert((field, text.to_string())),
            View::List(list) if list.len() > 0 => {
                all.insert((field, String::new()));
                list.members().for_each(|member| values(member, all));
            }
            _ => {}
        }
    }
}

/// The fields that some sample keeps through a format's own fields alone.
fn surviving(format: &Format) -> BTreeSet<Field> {
    let (folder, options) = (tempfile::tempdir().unwrap(), sample::options());
    let path = folder.path().join(format!("sample.{}", format.forms[0].suffix));
    let mut kept = BTreeSet::new();
    for turn in 0..TURNS {
        let mut serials = 100..;
        let mut document =
            sample::document(sample(turn, &mut |_| serials.next().unwrap().to_string()));
        assert!(document.write(&path, &options).unwrap().written);
        let back = Document::read(&path, &options).unwrap();
        let [before, after] = [&document.package, &back.package].map(|package| {
            let mut all = BTreeSet::new();
            values(package, &mut all);
            all
        });
        kept.extend(before.intersection(&after).map(|(field, _)| *field));
    }
    kept
}

fn listed() -> Vec<Field> {
    let mut all = Vec::new();
    fields(RecordType::Package, &mut all);
    all
}

/// The formats of the table: those that carry what they have no place for.
fn places() -> impl Iterator<Item = (&'static Format, &'static BTreeMap<Field, String>)> {
    FORMATS.iter().filter(|it| it.extension.is_some()).map(|format| (*format, &**format.places))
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
        let cell = |(_, places): &(_, &BTreeMap<_, _>)| match places.get(&field) {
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

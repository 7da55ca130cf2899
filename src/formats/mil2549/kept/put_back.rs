//! Applies what was kept of a dump to the rows that its package gives, on writing.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::rows::{Editor, Owner};
use super::{Address, OTHER, guard, order};
use crate::carry::Anchors;
use crate::formats::mil2549::NAME;
use crate::formats::mil2549::dump::{Dump, Sheet};
use crate::formats::mil2549::encode::Encoded;
use crate::formats::mil2549::place::Place;
use crate::io::escape::unpack;
use crate::keep::{self, Kept, Layout, Unapplied, place};
use crate::model::reflect::{Record, RecordType};
use crate::model::{Extra, Package, Text};

/// Makes the encoded rows what they were in the dump that the package came from, if it came from one.
///
/// It gives what edits have made impossible, and the numbers of the records whose placeholders that
/// dump had already. `encoded` must know the makers of its rows.
pub fn put_back(package: &Package, encoded: &mut Encoded) -> (Unapplied, HashSet<usize>) {
    if !package.has_extras_from(NAME) {
        return Default::default();
    }
    // Rows are about to move, so records are found again by their keys.
    let (mut owners, mut places) = (Vec::new(), Vec::new());
    (package as &dyn Record).walk_owners(&mut |record| {
        let now = encoded.anchors.get(record).and_then(|spot| Place::of(&encoded.dump, spot));
        let (owner, home) = Kept::of(record, NAME, guard).map(|it| owner(it, now.as_ref())).unzip();
        places.push((record, [home.flatten(), now]));
        owners.extend(owner);
    });
    let mut unapplied = Editor::apply(&mut encoded.dump, &owners);
    others(package, &mut encoded.dump, &mut unapplied);
    let mut orders = BTreeMap::<u16, Vec<Text>>::new();
    for note in keep::notes(package, NAME).filter(|note| note.says == Layout::Position) {
        if let Some(Address { table, .. }) = Address::of(note.place) {
            orders.entry(table.number).or_default().extend(unpack(&note.extra.value));
        }
    }
    orders.into_iter().for_each(|(table, runs)| order::put_back(table, &runs, &mut encoded.dump));

    encoded.anchors = Anchors::default();
    for (record, places) in places {
        if let Some(spot) = places.iter().flatten().find_map(|place| place.find(&encoded.dump)) {
            encoded.anchors.set(record, spot);
        }
    }
    let is_stated = |it: &&Owner| it.kept.is_intact && it.notes(Layout::Stated).next().is_some();
    (
        unapplied,
        owners.iter().filter(is_stated).map(|it| it.kept.record.record_id().index()).collect(),
    )
}

/// A record with what was kept of it, and the row that it was read from if that still holds.
/// `now` is where it is encoded.
fn owner<'a>(mut kept: Kept<'a>, now: Option<&Place>) -> (Owner<'a>, Option<Place>) {
    let home = keep::note(kept.record, NAME, Layout::Home, "");
    let then = home.and_then(|note| Place::unpacked(&note.replaces));
    let mut renamed = Vec::new();
    if let Some((then, now)) = then.as_ref().zip(now).filter(|(then, now)| then != now) {
        kept.is_intact = false;
        let pairs = then.key.iter().zip(&now.key).filter(|_| then.table() == now.table());
        renamed.extend(
            pairs.filter(|(old, new)| old != new).map(|(old, new)| [old.clone(), new.clone()]),
        );
    }
    let read = home.filter(|_| kept.is_intact).and_then(|note| Place::unpacked(&note.value));
    (Owner { kept, renamed }, read)
}

/// Adds the tables that the standard does not have.
fn others(package: &dyn Record, dump: &mut Dump, unapplied: &mut Unapplied) {
    let parse = |place: &str| {
        let (name, selector) = place::split(place);
        let numbers: Option<Vec<usize>> = selector.split('|').map(|it| it.parse().ok()).collect();
        Some((name.strip_prefix(OTHER)?.to_owned(), numbers.unwrap_or_default()))
    };
    let (mut tables, mut blanks) = (BTreeMap::new(), Vec::new());
    for note in keep::notes(package, NAME) {
        match (note.says, parse(note.place)) {
            (Layout::Headings, Some((name, numbers))) if numbers.len() == 1 => {
                let rows = BTreeMap::<usize, Vec<Text>>::new();
                tables.insert(numbers[0], (Sheet::new(&name, unpack(&note.extra.value)), rows));
            }
            (Layout::Spelling, Some(_)) => blanks.push(Extra::new(note.place, "")),
            _ => {}
        }
    }
    let values = package.extras_from(NAME).into_iter().flat_map(|extras| &extras.values);
    for value in values.chain(&blanks) {
        let Some((_, numbers)) = parse(&value.name) else { continue };
        let cell = <[usize; 3]>::try_from(numbers).ok().and_then(|[table, row, column]| {
            let (sheet, rows) = tables.get_mut(&table)?;
            rows.entry(row).or_insert_with(|| vec![Text::EMPTY; sheet.header.len()]).get_mut(column)
        });
        match cell {
            Some(cell) => *cell = value.value.clone(),
            None => unapplied.lose(RecordType::Package, value, false),
        }
    }
    for (mut sheet, rows) in tables.into_values() {
        rows.into_values().for_each(|cells| sheet.grid.push(0, cells));
        dump.others.push(sheet);
    }
}

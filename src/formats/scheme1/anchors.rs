//! The anchors of a dump, which in version 1 had nothing but the key of a row.
//!
//! That tells little once the key is edited. A record is followed to a new revision, a manufacturer's
//! part to a new number, and a line to a new find number if its guards name its part.

use foldhash::{HashMap, HashSet};

use super::{upgrade_carried, upgrade_kept};
use crate::carry::{self, Carried};
use crate::findings::Findings;
use crate::formats::mil2549::carried::{Columns, Values};
use crate::formats::mil2549::catalog;
use crate::formats::mil2549::dump::Dump;
use crate::formats::mil2549::place::Place;
use crate::io::escape::{unescape, unpack};
use crate::model::reflect::{Record, Spot};
use crate::model::{BomLine, Package, Text};

pub const ANCHOR_HEADINGS: [&str; 3] = ["ANCHOR", "TABLE_NUMBER", "ROW_KEY"];

/// The key columns that a record can be followed through an edit of, one group at a time.
const EDITABLE: [&[&str]; 3] = [
    &["DOCREV011", "DOCREV051", "DOCREV101", "PINREV925", "ECPREV251", "RFDREV351", "REPREV801"],
    &["VPARNO056"],
    &["FINDID219"],
];

/// A row, and for a line the number of its part, where that is known.
struct Anchor<'a> {
    place: Place,
    part: Option<&'a str>,
}

impl Anchor<'_> {
    /// What is left of it if these columns may have been edited.
    fn without(&self, columns: &[&str]) -> Option<(String, Vec<&Text>, Option<&str>)> {
        let table = catalog::table(self.place.table());
        let key = table.key().iter().zip(&self.place.key);
        let rest = key.filter(|(at, _)| !columns.contains(&table.columns[**at].code));
        let rest: Vec<_> = rest.map(|(_, value)| value).collect();
        let part = self.part.filter(|_| columns.contains(&"FINDID219"));
        let is_telling = part.is_some() || !columns.contains(&"FINDID219");
        (rest.len() < table.key().len() && is_telling)
            .then(|| (self.place.table_name(), rest, part))
    }
}

pub fn restore_dump(
    anchors: &Columns<3>,
    values: &Values,
    package: &mut Package,
    dump: &Dump,
    findings: &mut Findings,
) {
    values.check(anchors.rows().map(|[anchor, ..]| (anchor.as_str(), 1)), findings);
    let mut parts = HashMap::default();
    (package as &dyn Record).walk_owners(&mut |record| {
        let part = record.as_a::<BomLine>().map(|line| line.child.number.clone());
        parts.insert(record.origin().spot(), part);
    });

    let (mut found, mut edited) = (HashMap::<Spot, Vec<Carried>>::default(), Vec::new());
    for [anchor, table, key] in anchors.rows() {
        let (values, place) =
            (values.of(anchor), Place::named(table, unpack(&unescape(key.clone()))));
        let spot =
            place.as_ref().and_then(|it| it.find(dump)).or(table.is_empty().then(Spot::default));
        let is_same = |spot: &Spot| match (parts.get(spot), part_in_guards(&values)) {
            (Some(Some(now)), Some(then)) => now == then || now.contains('|'),
            (now, _) => now.is_some(),
        };
        match spot.filter(is_same) {
            Some(spot) => _ = found.insert(spot, values),
            None => edited.push((place, format!("the row {key} of table {table}"), values)),
        }
    }

    let free = parts.iter().filter(|(spot, _)| !edited.is_empty() && !found.contains_key(*spot));
    let free = free.filter_map(|(spot, part)| {
        Some((*spot, Anchor { place: Place::of(dump, *spot)?, part: part.as_deref() }))
    });
    let sought = edited.iter().enumerate().filter_map(|(at, (place, _, values))| {
        Some((at, Anchor { place: place.clone()?, part: part_in_guards(values) }))
    });
    let followed = follow(&Vec::from_iter(sought), &Vec::from_iter(free));
    for (at, (_, row, values)) in edited.into_iter().enumerate() {
        match followed.get(&at) {
            Some(spot) => _ = found.insert(*spot, values),
            None => findings.extend(carry::lose(
                None,
                &values,
                &format!("{row} is gone or has another key"),
            )),
        }
    }
    let mut take = |record: &mut dyn Record, _: &mut Findings| {
        upgrade_carried(record, found.remove(&record.origin().spot()).unwrap_or_default())
    };
    carry::restore(package, &mut take, findings);
    upgrade_kept(package);
}

/// The number of a line's part, which the guards of its other fields start with.
fn part_in_guards(values: &[Carried]) -> Option<&str> {
    let is_guarded = |it: &&Carried| {
        ["child/revision", "child/kind", "child/id", "child/unlinked"].contains(&&*it.path)
    };
    values.iter().filter(is_guarded).find_map(|it| Some(it.native.split_once('|')?.0))
}

/// For each sought anchor the free row that it has become, where exactly one fits.
fn follow(sought: &[(usize, Anchor)], free: &[(Spot, Anchor)]) -> HashMap<usize, Spot> {
    let (mut followed, mut taken) = (HashMap::default(), HashSet::default());
    for columns in EDITABLE {
        let mut groups = HashMap::<_, (Vec<_>, Vec<_>)>::default();
        for (at, anchor) in sought.iter().filter(|(at, _)| !followed.contains_key(at)) {
            anchor
                .without(columns)
                .into_iter()
                .for_each(|it| groups.entry(it).or_default().0.push((*at, anchor.part)));
        }
        for (spot, anchor) in free.iter().filter(|(spot, _)| !taken.contains(spot)) {
            anchor
                .without(columns)
                .into_iter()
                .for_each(|it| groups.entry(it).or_default().1.push((*spot, anchor.part)));
        }
        for (sought, free) in groups.into_values() {
            if let (&[(at, then)], &[(spot, now)]) = (&sought[..], &free[..])
                && (then.is_none() || then == now)
            {
                followed.insert(at, spot);
                taken.insert(spot);
            }
        }
    }
    followed
}

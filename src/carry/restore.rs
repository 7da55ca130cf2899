//! Applies carried entries to a package that was read from a format's own fields.

use super::{ASSUMED_RECORD, EDITED, Entry, POSITION, REPLACEMENT, UNKNOWN_CARRY};
use super::{fingerprint_records, guard, key_field};
use crate::findings::Findings;
use crate::model::reflect::{Kind, List, Record, View, ViewMut};
use crate::model::{Package, Text};
use crate::words::{listed, quoted};

/// Restores what was carried. `take` gives an owner's entries, in the order they were written.
pub fn restore(
    package: &mut Package,
    take: &mut dyn FnMut(&mut dyn Record) -> Vec<Entry>,
    findings: &mut Findings,
) {
    let entries = take(package);
    Restorer { take, findings }.owner(package, &entries);
}

struct Restorer<'a> {
    take: &'a mut dyn FnMut(&mut dyn Record) -> Vec<Entry>,
    findings: &'a mut Findings,
}

impl Restorer<'_> {
    fn owner(&mut self, record: &mut dyn Record, entries: &[Entry]) {
        self.members(record);
        let mut faults = Faults::default();
        faults.apply(record, entries, 0, false);

        let (noun, origin) = (record.shape().noun, record.origin());
        if !faults.stale.is_empty() {
            let fields = listed(faults.stale, 5).replace(['/', '_'], " ");
            let message =
                format!("this {noun} was edited, so the carried {fields} no longer applies");
            self.findings.push(EDITED.finding(message).at(origin));
        }
        if let Some(path) = faults.unknown {
            let message = format!("this {noun} carries {}, which it cannot have", quoted(&path));
            self.findings.push(UNKNOWN_CARRY.finding(message).at(origin));
        }
    }

    /// Restores the owners in `record`'s lists.
    fn members(&mut self, record: &mut dyn Record) {
        for index in record.shape().lists_with_owners() {
            let (_, Kind::List(shape)) = record.shape().fields[index] else { continue };
            match record.field_mut(index) {
                ViewMut::List(list) if shape.is_owner() => self.owners(list),
                ViewMut::List(list) => {
                    (0..list.len()).for_each(|at| self.members(list.member_mut(at)))
                }
                _ => {}
            }
        }
    }

    fn owners(&mut self, list: &mut dyn List) {
        let mut kept = Vec::with_capacity(list.len());
        for at in 0..list.len() {
            let member = list.member_mut(at);
            let entries = (self.take)(member);
            let position = match entries.first() {
                Some(Entry { path, native, .. }) if *path == ASSUMED_RECORD => {
                    // Once someone has edited a placeholder, it is their data.
                    if *native == *fingerprint_records([&*member].into_iter()) {
                        continue;
                    }
                    None
                }
                Some(Entry { path, value, .. }) if *path == POSITION => value.parse().ok(),
                _ => None,
            };
            self.owner(member, &entries);
            kept.push((position.unwrap_or(usize::MAX), at));
        }
        if kept.len() < list.len() || !kept.is_sorted() {
            kept.sort_unstable();
            list.arrange(&kept.into_iter().map(|(_, at)| at).collect::<Vec<_>>());
        }
    }
}

#[derive(Default)]
struct Faults {
    /// The paths of exact values whose native value has changed.
    stale: Vec<Text>,
    unknown: Option<Text>,
}

/// The step of an entry's path that starts at `offset`.
#[inline]
fn step(entry: &Entry, offset: usize) -> &str {
    let rest = entry.path.get(offset..).unwrap_or_default();
    &rest[..rest.bytes().position(|byte| byte == b'/').unwrap_or(rest.len())]
}

/// The runs of entries that share their step at `offset`: that step, the run, and the next offset.
fn runs(mut entries: &[Entry], offset: usize) -> impl Iterator<Item = (&str, &[Entry], usize)> {
    std::iter::from_fn(move || {
        let name = step(entries.first()?, offset);
        let length = entries.iter().take_while(|entry| step(entry, offset) == name).count();
        Some((name, entries.split_off(..length)?, offset + name.len() + 1))
    })
}

impl Faults {
    fn apply(&mut self, record: &mut dyn Record, entries: &[Entry], offset: usize, is_group: bool) {
        let shape = record.shape();
        let key = match key_field(shape).filter(|_| is_group).map(|at| record.field(at)) {
            Some(View::Text(key)) => key.clone(),
            _ => Text::EMPTY,
        };
        for (name, run, next) in runs(entries, offset) {
            let entry = &run[0];
            match shape.position(name).map(|index| record.field_mut(index)) {
                Some(ViewMut::Text(text)) => {
                    // What was carried with nothing native beside it has no guard at all.
                    let is_unguarded = entry.native.is_empty() && text.is_empty();
                    if is_unguarded || entry.native == *guard(name, text, &key) {
                        *text = entry.value.clone();
                    } else if !entry.value.is_empty() {
                        self.stale.push(entry.path.clone());
                    }
                }
                Some(ViewMut::Group(group)) => self.apply(group, run, next, true),
                Some(ViewMut::List(list)) => self.list(list, run, next),
                None if name.is_empty() && shape.is_pair() => {
                    for (index, value) in [&entry.name, &entry.value].into_iter().enumerate() {
                        if let ViewMut::Text(text) = record.field_mut(index) {
                            *text = value.clone();
                        }
                    }
                }
                None if ["", ASSUMED_RECORD, POSITION].contains(&name) => {}
                None => self.unknown = Some(entry.path.clone()),
            }
        }
    }

    fn list(&mut self, list: &mut dyn List, entries: &[Entry], offset: usize) {
        let mut additions = Vec::new();
        for (name, run, next) in runs(entries, offset) {
            let native = name.strip_prefix('#').and_then(|at| at.parse::<usize>().ok());
            match (name, native, name.parse::<usize>()) {
                (REPLACEMENT, ..) if run[0].native == *fingerprint_records(list.members()) => {
                    list.arrange(&[]);
                }
                (REPLACEMENT, ..) => return self.stale.push(run[0].path[..offset - 1].into()),
                (_, Some(at), _) if at < list.len() => {
                    self.apply(list.member_mut(at), run, next, false)
                }
                (_, Some(_), _) => self.stale.push(run[0].path.clone()),
                (_, _, Ok(position)) => additions.push((position, run, next)),
                _ => self.unknown = Some(run[0].path.clone()),
            }
        }

        // Appending and arranging once keeps this linear, where inserting each would not be.
        let natives = list.len();
        let mut order = Vec::new();
        let mut unplaced = 0..natives;
        for (position, run, next) in additions {
            let Some(member) = list.push() else { return self.stale.push(run[0].path.clone()) };
            self.apply(member, run, next, false);
            if natives > 0 {
                order.extend(unplaced.by_ref().take(position.saturating_sub(order.len())));
                order.push(list.len() - 1);
            }
        }
        if !order.is_empty() {
            order.extend(unplaced);
            list.arrange(&order);
        }
        list.shrink();
    }
}

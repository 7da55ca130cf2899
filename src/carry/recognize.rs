//! Finds the records that labels were written for, after someone may have edited or sorted them.
//!
//! Lists are matched from the top down, so a record is only sought in the list where it was. A
//! record that is unchanged is found first. Then each of its type's [`Clue`]s is tried, and pairs
//! two records only if no other fits as well. What is left over is never guessed at.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::identity::{Clue, Identity};
use super::{Label, visit_listed};
use crate::guard;
use crate::model::reflect::{Field, Record, RecordType, Role, ViewMut, field};
use crate::model::{Package, Text};

/// For each record of `package`, by its number, the position of its label among those `written`.
///
/// The records are numbered, and each list is put back in the order in which it was written. `row`
/// gives a record's [`Label::row`].
pub fn recognize(
    written: &[Label],
    package: &mut Package,
    row: impl Fn(&dyn Record) -> Text,
) -> Vec<Option<usize>> {
    let mut present = Vec::with_capacity(package.number_records());
    visit_listed(package, &mut |record, within| {
        present.push(Label::of(record, within, row(record)))
    });
    let mut matcher = Matcher {
        sides: [Side::new(written), Side::new(&present)],
        labels: vec![None; present.len()],
        records: vec![None; written.len()],
        new_numbers: HashMap::default(),
    };
    matcher.run();
    restore_order(package, &matcher.labels);
    matcher.labels
}

/// The labels as they were written, or as they are now.
struct Side<'a> {
    labels: &'a [Label],
    /// The members of each list of each owner.
    lists: BTreeMap<(usize, Field), Vec<usize>>,
    /// For each product number, a fingerprint of the lines that use it and the lines that it has.
    uses: HashMap<&'a str, Text>,
}

impl<'a> Side<'a> {
    fn new(labels: &'a [Label]) -> Self {
        let (mut lists, mut uses) = (BTreeMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::default());
        for (at, label) in labels.iter().enumerate() {
            let Some(within @ (owner, list)) = label.within else { continue };
            lists.entry(within).or_default().push(at);
            if let Some(assembly) = labels.get(owner).filter(|_| list == field!(Product.bom)) {
                let [child, find] = [field!(BomLine.child.number), field!(BomLine.find_number)]
                    .map(|it| label.get(it));
                uses.entry(child).or_default().push((assembly.get(field!(Product.name)), find));
                uses.entry(assembly.get(field!(Product.number))).or_default().push(("\0", find));
            }
        }
        let uses = uses.into_iter().map(|(number, lines)| (number, guard::fingerprint(lines)));
        Self { labels, lists, uses: uses.collect() }
    }
}

const WRITTEN: usize = 0;
const PRESENT: usize = 1;

struct Matcher<'a> {
    sides: [Side<'a>; 2],
    /// For each present record its written label, and for each written label its present record.
    labels: Vec<Option<usize>>,
    records: Vec<Option<usize>>,
    /// What each product is called now. Products come first, so the other lists can rely on it.
    new_numbers: HashMap<&'a str, &'a str>,
}

impl<'a> Matcher<'a> {
    fn run(&mut self) {
        if self.sides[WRITTEN].labels.first().is_some_and(|label| label.within.is_none()) {
            self.pair(0, 0);
        }
        // An owner's label comes before those of its members, so it has been paired by then.
        for ((owner, list), written) in std::mem::take(&mut self.sides[WRITTEN].lists) {
            let now = self.records.get(owner).copied().flatten();
            let Some(present) = now.and_then(|now| self.sides[PRESENT].lists.remove(&(now, list)))
            else {
                continue;
            };
            self.match_list([&written, &present]);
            if list == field!(Package.products) {
                self.note_new_numbers(&written);
            }
        }
    }

    fn pair(&mut self, written: usize, present: usize) {
        (self.records[written], self.labels[present]) = (Some(present), Some(written));
    }

    fn match_list(&mut self, members: [&[usize]; 2]) {
        let identity = Identity::of(self.sides[WRITTEN].labels[members[WRITTEN][0]].record_type());
        let same = Clue { fields: identity.fields, with_uses: false };
        for with_row in [true, false] {
            for [written, present] in self.candidates(members, &same, with_row) {
                written.into_iter().zip(present).for_each(|(a, b)| self.pair(a, b));
            }
        }
        for clue in identity.edits {
            for [written, present] in self.candidates(members, clue, false) {
                if let (&[written], &[present]) = (&written[..], &present[..])
                    && self.is_telling(written, clue)
                {
                    self.pair(written, present);
                }
            }
        }
    }

    /// The members that are still unpaired, in groups that agree in a clue.
    fn candidates(
        &self,
        members: [&[usize]; 2],
        clue: &Clue,
        with_row: bool,
    ) -> Vec<[Vec<usize>; 2]> {
        let mut groups = HashMap::<_, [Vec<usize>; 2]>::default();
        for (side, partners) in [(WRITTEN, &self.records), (PRESENT, &self.labels)] {
            for &at in members[side].iter().filter(|at| partners[**at].is_none()) {
                let label = &self.sides[side].labels[at];
                let mut key: Vec<_> =
                    clue.fields.iter().map(|it| self.value(side, label, *it)).collect();
                key.extend(with_row.then_some(label.row.as_str()));
                key.extend(clue.with_uses.then(|| self.uses(side, label)));
                groups.entry(key).or_default()[side].push(at);
            }
        }
        groups.into_values().collect()
    }

    /// A label's value for a field. One that names a product has that product's present number.
    fn value(&self, side: usize, label: &'a Label, field: Field) -> &'a str {
        let value = label.get(field);
        let names_product =
            (field.is(Role::Subject) && field.is(Role::Name)) || field == field!(Build.number);
        let renamed = self.new_numbers.get(value).filter(|_| side == WRITTEN && names_product);
        renamed.copied().unwrap_or(value)
    }

    fn uses(&self, side: usize, product: &Label) -> &str {
        self.sides[side].uses.get(product.get(field!(Product.number))).map_or("", Text::as_str)
    }

    /// Whether agreeing in a clue says anything: records are not one for lacking the same values.
    fn is_telling(&self, written: usize, clue: &Clue) -> bool {
        let label = &self.sides[WRITTEN].labels[written];
        let has = |field: Field| clue.fields.contains(&field) && !label.get(field).is_empty();
        match label.record_type() {
            RecordType::Product if clue.with_uses => {
                has(field!(Product.name)) || !self.uses(WRITTEN, label).is_empty()
            }
            RecordType::Change => has(field!(Change.number)) || has(field!(Change.title)),
            _ => clue.fields.iter().any(|field| has(*field)),
        }
    }

    fn note_new_numbers(&mut self, products: &[usize]) {
        let number =
            |side: usize, at: usize| self.sides[side].labels[at].get(field!(Product.number));
        for &written in products {
            let Some(present) = self.records[written] else { continue };
            let (old, new) = (number(WRITTEN, written), number(PRESENT, present));
            let known = self.new_numbers.entry(old).or_insert(new);
            // Where one revision has kept the number, lines still mean that.
            if old == new {
                *known = new;
            }
        }
    }
}

/// Sorts every list by its members' labels. Records that are new go last.
fn restore_order(record: &mut dyn Record, labels: &[Option<usize>]) {
    let rank = |member: &dyn Record| {
        let mut first = None;
        match member.shape().is_owner() {
            true => first = labels[member.record_id().index()],
            false => member.walk_owners(&mut |it| first = first.or(labels[it.record_id().index()])),
        }
        first.unwrap_or(usize::MAX)
    };
    for index in record.shape().lists_with_owners() {
        let ViewMut::List(list) = record.field_mut(index) else { continue };
        let mut order: Vec<_> = (0..list.len()).collect();
        order.sort_by_cached_key(|at| rank(list.member(*at)));
        if !order.is_sorted() {
            list.arrange(&order);
        }
        (0..list.len()).for_each(|at| restore_order(list.member_mut(at), labels));
    }
}

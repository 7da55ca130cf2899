//! Pairs each record of a package with what reads back of it from a format's own fields.

use foldhash::HashMap;

use crate::model::Package;
use crate::model::reflect::{Kind, List, Record, Shape, Spot, View, ViewMut};

/// The row or element that an encoder made of each owner.
#[derive(Debug, Default)]
pub struct Anchors(Vec<Option<Spot>>);

impl Anchors {
    pub fn set(&mut self, record: &dyn Record, spot: Spot) {
        let index = record.record_id().index();
        self.0.resize(self.0.len().max(index + 1), None);
        self.0[index] = Some(spot);
    }

    pub fn get(&self, record: &dyn Record) -> Option<Spot> {
        *self.0.get(record.record_id().index())?
    }
}

/// Gives each owner that was read back the number of its original, if it has one.
///
/// The original is the record that is anchored where the owner was read, in the same list.
pub fn match_up(original: &dyn Record, written: &mut dyn Record, anchors: &Anchors) {
    written.set_record_id(original.record_id());
    for index in original.shape().lists_with_owners() {
        let (Kind::List(shape), View::List(originals), ViewMut::List(list)) =
            (original.shape().fields[index].kind, original.field(index), written.field_mut(index))
        else {
            continue;
        };
        if shape.is_owner() {
            match_owners(originals, list, anchors);
        } else if is_paired_in_order(shape, originals, list) {
            for (at, original) in originals.members().enumerate() {
                match_up(original, list.member_mut(at), anchors);
            }
        }
    }
}

fn match_owners(originals: &dyn List, written: &mut dyn List, anchors: &Anchors) {
    // Most lists come back in their order, and need no table.
    let mut by_spot: Option<HashMap<Spot, usize>> = None;
    for (position, original) in originals.members().enumerate() {
        let Some(spot) = anchors.get(original) else { continue };
        let spot_at = |at: usize| written.member(at).origin().spot();
        let at = if position < written.len() && spot_at(position) == spot {
            Some(position)
        } else {
            let all = || (0..written.len()).map(|at| (spot_at(at), at)).collect();
            by_spot.get_or_insert_with(all).get(&spot).copied()
        };
        if let Some(at) = at.filter(|at| written.member(*at).record_id().get().is_none()) {
            match_up(original, written.member_mut(at), anchors);
        }
    }
}

/// Whether two lists of redlines match member for member. A redline is no owner, but has some.
pub(super) fn is_paired_in_order(shape: &Shape, ours: &dyn List, theirs: &dyn List) -> bool {
    ours.len() == theirs.len() && shape.holds_owners()
}

/// An owner as it reads back, and what it stands for.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub written: &'a dyn Record,
    /// None where the format needed a record that the package lacks.
    pub original: Option<&'a dyn Record>,
    /// The original's place in its list, where the format did not keep the order.
    pub position: Option<u32>,
}

/// For each owner that was read back, in the order of `walk_owners`, its pair. One has none if it
/// is inside a record that is assumed or replaced as a whole.
pub struct Pairs<'a>(pub Vec<Option<Pair<'a>>>);

impl<'a> Pairs<'a> {
    /// `written` has been through [`match_up`].
    pub fn new(package: &'a Package, written: &'a Package) -> Self {
        let mut pairs = Self(Vec::new());
        pairs.add(Pair { written, original: Some(package), position: None });
        pairs
    }

    pub fn iter(&self) -> impl Iterator<Item = Pair<'a>> {
        self.0.iter().flatten().copied()
    }

    fn add(&mut self, pair: Pair<'a>) {
        self.0.push(Some(pair));
        self.add_members(pair.original, pair.written);
    }

    fn add_members(&mut self, original: Option<&'a dyn Record>, written: &'a dyn Record) {
        for index in written.shape().lists_with_owners() {
            let (Kind::List(shape), View::List(list)) =
                (written.shape().fields[index].kind, written.field(index))
            else {
                continue;
            };
            match original.map(|original| original.field(index)) {
                Some(View::List(originals)) if shape.is_owner() => self.add_owners(originals, list),
                Some(View::List(originals)) if is_paired_in_order(shape, originals, list) => {
                    for (original, written) in originals.members().zip(list.members()) {
                        self.add_members(Some(original), written);
                    }
                }
                _ => list.members().for_each(|it| it.walk_owners(&mut |_| self.0.push(None))),
            }
        }
    }

    fn add_owners(&mut self, originals: &'a dyn List, list: &'a dyn List) {
        let is_in_order = list.members().filter_map(|it| it.record_id().get()).is_sorted();
        for (at, written) in list.members().enumerate() {
            let position = written.record_id().get().map(|id| position_of(id, originals, at));
            let original = position.map(|position| originals.member(position));
            let position = position.filter(|_| !is_in_order).map(|position| position as u32);
            self.add(Pair { written, original, position });
        }
    }
}

/// Where the record with the number `id` is in its list, in which numbers rise.
fn position_of(id: usize, list: &dyn List, likely: usize) -> usize {
    let id_at = |at: usize| list.member(at).record_id().index();
    if likely < list.len() && id_at(likely) == id {
        return likely;
    }
    let (mut low, mut high) = (0, list.len());
    while low < high {
        let middle = low.midpoint(high);
        if id_at(middle) < id { low = middle + 1 } else { high = middle }
    }
    low
}

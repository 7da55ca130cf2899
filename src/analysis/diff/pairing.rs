//! Finds which members of an old list are which members of a new one, in linear time.

use std::borrow::Cow;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::{lines, values};
use crate::analysis::description::{Description, Kind, Name};
use crate::model::reflect::RecordType;
use crate::model::{Text, natural_order};

/// An entry that is in a package, or one that stands for several.
pub type Member<'e, 'a> = Cow<'e, Description<'a>>;

/// An old member and the new one that it became. Either may be missing.
pub type Pair<'e, 'a> = [Option<Member<'e, 'a>>; 2];

/// The members that differ: first those of the new list, in its order, and then the removed ones.
pub fn pairs<'e, 'a>(
    record: Option<RecordType>,
    lists: [Vec<&'e Description<'a>>; 2],
) -> Vec<Pair<'e, 'a>> {
    let mut same = Pairing::new(lists.map(|list| list.into_iter().map(Cow::Borrowed).collect()));
    same.pair_by(|entry| Some(entry.digest));
    let mut rest = same.unpaired();
    if record == Some(RecordType::BomLine) {
        rest = lines::in_one_form(rest);
    }
    // Of several revisions, the latest is the one that a new revision follows.
    rest[0].sort_by(|a, b| natural_order(a.value("revision"), b.value("revision")));

    let mut pairing = Pairing::new(rest);
    for paths in Kind::of(record).identities {
        pairing.pair_by(|entry| identity(entry, paths));
    }
    pairing.pair_the_last_two();
    let [mut old, new] = pairing.lists.map(|list| list.into_iter().map(Some).collect::<Vec<_>>());
    let partners = pairing.partners.iter().map(|at| old[(*at)?].take());
    let mut pairs: Vec<_> = partners.zip(new).map(Into::into).collect();
    pairs.extend(old.into_iter().flatten().map(|old| [Some(old), None]));
    pairs
}

/// The keys of the fields at `paths`, unless the entry has none of them.
fn identity(entry: &Description, paths: &'static str) -> Option<Vec<Vec<Text>>> {
    if paths == Kind::TITLE {
        return Some(vec![vec![entry.title().into()]]);
    }
    let keys = |path| {
        let mut keys: Vec<_> = entry.all(Name::of(path)).map(|it| it.key.clone()).collect();
        keys.sort_unstable();
        keys
    };
    let all: Vec<_> = paths.split_whitespace().map(keys).collect();
    let is_stated = all.is_empty() || all.iter().any(|keys| !keys.is_empty());
    is_stated.then_some(all)
}

struct Pairing<'e, 'a> {
    lists: [Vec<Member<'e, 'a>>; 2],
    /// For each new member, the position of the old one that it is paired with.
    partners: Vec<Option<usize>>,
}

impl<'e, 'a> Pairing<'e, 'a> {
    fn new(lists: [Vec<Member<'e, 'a>>; 2]) -> Self {
        Self { partners: vec![None; lists[1].len()], lists }
    }

    /// The positions of the members that are not yet paired, in each list.
    fn free(&self) -> [Vec<usize>; 2] {
        let taken: HashSet<_> = self.partners.iter().flatten().collect();
        let old = (0..self.lists[0].len()).filter(|at| !taken.contains(at));
        let new = (0..self.partners.len()).filter(|&at| self.partners[at].is_none());
        [old.collect(), new.collect()]
    }

    /// Pairs the free members that have one key, from the ends of the lists.
    fn pair_by<K: Eq + Hash>(&mut self, key: impl Fn(&Description) -> Option<K>) {
        let [old, new] = self.free();
        let mut waiting = HashMap::<K, Vec<usize>>::default();
        for (key, at) in old.into_iter().filter_map(|at| Some((key(&self.lists[0][at])?, at))) {
            waiting.entry(key).or_default().push(at);
        }
        for at in new.into_iter().rev() {
            self.partners[at] = key(&self.lists[1][at]).and_then(|it| waiting.get_mut(&it)?.pop());
        }
    }

    /// If one member is left on each side and they differ in one value, that value was edited.
    fn pair_the_last_two(&mut self) {
        let [old, new] = self.free();
        if let (&[old], &[new]) = (&old[..], &new[..]) {
            let (before, after) = (&self.lists[0][old], &self.lists[1][new]);
            // Items that have no more in common than a revision are not taken for one.
            let is_telling = after.facts.len() > 1
                && (!after.is(RecordType::Product) || !after.key("name").is_empty());
            if is_telling && values::edits(before, after).len() == 1 {
                self.partners[new] = Some(old);
            }
        }
    }

    fn unpaired(self) -> [Vec<Member<'e, 'a>>; 2] {
        let free = self.free();
        [0, 1].map(|side| free[side].iter().map(|&at| self.lists[side][at].clone()).collect())
    }
}

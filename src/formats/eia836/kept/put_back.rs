//! Applies what was kept of a document to the encoding of its package.

use foldhash::{HashMap, HashSet};

use super::super::NAME;
use super::super::encode::Encoded;
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::find::restricts;
use super::{ASPECTS, OwnElement, Turn, guard, own_elements};
use crate::io::xml::displayable;
use crate::keep::{self, Kept, Layout, Note, Unapplied};
use crate::model::reflect::Record;
use crate::model::{Extra, Index, Package};

/// `is_declared` says whether the headers of `encoded` call the data unclassified.
pub fn put_back(package: &Package, encoded: &mut Encoded, is_declared: bool) -> Unapplied {
    if !package.has_extras_from(NAME) {
        return Unapplied::default();
    }
    let ((own_elements, is_own), index) = (own_elements(package, encoded), Index::new(package));
    let mut unapplied = Unapplied::default();
    let present: HashSet<_> =
        own_elements.iter().map(|it| (it.record.record_id().index(), it.prefix)).collect();
    (package as &dyn Record).walk_owners(&mut |record| {
        // Those of a record that has no element are carried with it.
        let extras = record.extras_from(NAME).filter(|_| encoded.anchors.get(record).is_some());
        for value in extras.into_iter().flat_map(|extras| &extras.values) {
            if !present.contains(&(record.record_id().index(), split(&value.name).0)) {
                unapplied.lose(record.record_type(), value, restricts(value));
            }
        }
    });
    let mut patcher = Patcher {
        tree: &mut encoded.tree,
        is_own,
        steps: HashMap::default(),
        listed: HashSet::default(),
        turns: HashMap::default(),
        positions: HashMap::default(),
        labels: HashMap::default(),
        dropped: Vec::new(),
        unapplied,
    };
    // A new declaration goes into every header, as an edit to the package would.
    let has_same_headers = is_declared == super::is_declared(package, false);
    for own in &own_elements {
        if let Some(kept) = Kept::of(own.record, NAME, |record| guard(record, &index)) {
            patcher.values(own, Kept { is_intact: kept.is_intact && has_same_headers, ..kept });
        }
    }
    patcher.move_elements(&own_elements);
    own_elements.iter().for_each(|own| patcher.positions(own));
    patcher.finish()
}

/// A place as the prefix that says which of its record's elements it is in, and the path from there.
fn split(place: &str) -> (&'static str, &str) {
    let prefixes = ASPECTS.iter().map(|(_, prefix)| *prefix);
    let mut splits = prefixes.filter_map(|prefix| Some((prefix, place.strip_prefix(prefix)?)));
    splits.next_back().unwrap_or(("", place))
}

/// The notes on one element, each with its path from there as its place.
fn notes<'a>(own: &OwnElement<'a>) -> impl Iterator<Item = Note<'a>> + use<'a> {
    let wanted = own.prefix;
    keep::notes(own.record, NAME).filter_map(move |note| {
        let (prefix, place) = split(note.place);
        (prefix == wanted).then_some(Note { place, ..note })
    })
}

/// What came of putting one value back.
enum Setting {
    Done,
    Superseded,
    NoPlace,
}

struct Patcher<'a> {
    tree: &'a mut Tree,
    /// For each node of the encoding as it was.
    is_own: Vec<bool>,
    /// The child for each step of a path, for the parents that are `listed`.
    steps: HashMap<(NodeId, Name, usize), NodeId>,
    listed: HashSet<NodeId>,
    turns: HashMap<NodeId, Turn>,
    positions: HashMap<NodeId, usize>,
    labels: HashMap<&'a str, NodeId>,
    dropped: Vec<NodeId>,
    unapplied: Unapplied,
}

impl<'a> Patcher<'a> {
    fn is_own(&self, id: NodeId) -> bool {
        self.is_own.get(id as usize) == Some(&true)
    }

    /// The node at a path. If it `may_add`, what is missing is added as far as the DTD allows.
    fn resolve(&mut self, from: NodeId, path: &str, may_add: bool) -> Option<NodeId> {
        path.split('/').filter(|step| !step.is_empty()).try_fold(from, |parent, step| {
            let (word, count) = step.split_once('[').unwrap_or((step, "1]"));
            let name = Name::find(word.trim_start_matches('@'))?;
            let count = count.strip_suffix(']')?.parse().ok()?;
            self.list(parent);
            self.steps.get(&(parent, name, count)).copied().or_else(|| {
                let child = may_add.then(|| self.tree.try_add(parent, name))??;
                self.steps.insert((parent, name, count), child);
                self.turns.insert(child, Turn::Added(count, name));
                Some(child)
            })
        })
    }

    fn list(&mut self, parent: NodeId) {
        if !self.listed.insert(parent) {
            return;
        }
        let mut counts = HashMap::<Name, usize>::default();
        for child in self.tree.children(parent) {
            if !self.is_own(child) {
                let name = self.tree[child].name;
                let count = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
                self.steps.insert((parent, name, count), child);
            }
        }
    }

    fn values(&mut self, own: &OwnElement<'a>, kept: Kept) {
        for value in &kept.extras.values {
            let (prefix, path) = split(&value.name);
            match (prefix == own.prefix).then(|| self.set(own.node, path, value, kept)) {
                Some(Setting::Superseded) if !restricts(value) => self.unapplied.supersede(value),
                Some(Setting::Superseded | Setting::NoPlace) => {
                    self.unapplied.lose(own.record.record_type(), value, restricts(value));
                }
                Some(Setting::Done) | None => {}
            }
        }
        for Note { says, place, extra } in notes(own) {
            match says {
                Layout::Label => _ = self.labels.entry(&extra.value).or_insert(own.node),
                Layout::Spelling if kept.is_intact => _ = self.set(own.node, place, extra, kept),
                Layout::Absent if kept.is_intact => {
                    let node = self.resolve(own.node, place, false);
                    self.dropped.extend(node);
                }
                _ => {}
            }
        }
    }

    /// Sets a value, unless the model's for that place has been edited.
    fn set(&mut self, own: NodeId, path: &str, value: &Extra, kept: Kept) -> Setting {
        let may_add = kept.applies(value, "");
        match self.resolve(own, path, may_add) {
            Some(node) if self.tree[node].name.term().is_none() => Setting::NoPlace,
            Some(node) if kept.applies(value, &self.tree[node].text) => {
                self.tree.set_text(node, displayable(&value.value).as_ref().into());
                Setting::Done
            }
            None if may_add => Setting::NoPlace,
            _ => Setting::Superseded,
        }
    }

    fn move_elements(&mut self, own_elements: &[OwnElement]) {
        let mut moves = Vec::new();
        for own in own_elements {
            let place = notes(own).find(|note| note.says == Layout::Parent);
            let Some((label, path)) = place.and_then(|it| it.extra.value.split_once(':')) else {
                continue;
            };
            let host = match label {
                "" => self.tree.ancestry(own.node).skip(1).find(|&id| self.is_own(id)),
                _ => self.labels.get(label).copied(),
            };
            let target = host.and_then(|host| self.resolve(host, path, true));
            moves.extend(
                target.zip(self.tree[own.node].parent()).map(|(to, from)| (own.node, from, to)),
            );
        }
        // All leave first, since one may be bound for the only place that another has now.
        moves.iter().for_each(|(node, ..)| self.tree.detach(*node));
        for (node, from, to) in moves {
            if self.tree.attach(node, to) || self.tree.attach(node, from) {
                self.turns.insert(node, Turn::Moved(node));
            }
        }
    }

    fn positions(&mut self, own: &OwnElement) {
        for Note { place, extra, .. } in notes(own).filter(|note| note.says == Layout::Position) {
            let node = self.resolve(own.node, place, false);
            self.positions.extend(node.zip(extra.value.parse().ok()));
        }
    }

    fn finish(mut self) -> Unapplied {
        // What holds a record's element stays. The inner ones go first, and they were made later.
        self.dropped.sort_unstable_by(|a, b| b.cmp(a));
        for &node in &self.dropped {
            if self.tree.walk(node, |_| true).skip(1).all(|id| !self.is_own(id)) {
                self.tree.detach(node);
            }
        }
        let touched = self.turns.keys().chain(self.positions.keys());
        let parents: HashSet<_> = touched.filter_map(|&id| self.tree[id].parent()).collect();
        for parent in parents {
            self.tree.sort(parent, |id| {
                let turn = self.turns.get(&id).copied().unwrap_or(Turn::Encoded(id));
                (self.positions.get(&id).copied().unwrap_or(usize::MAX), turn)
            });
        }
        self.unapplied
    }
}

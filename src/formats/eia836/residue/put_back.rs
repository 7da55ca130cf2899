//! Applies the extras of a package to its encoding.

use foldhash::{HashMap, HashSet};

use super::super::NAME;
use super::super::encode::Encoded;
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::{ROLES, Turn, Unit, units};
use crate::io::xml::displayable;
use crate::model::reflect::Record;
use crate::model::{Extra, Index, Package};

/// How many kept values were not put back.
#[derive(Default)]
pub struct Unapplied {
    /// The model's value for their place has been edited since.
    pub edited: usize,
    /// They have no place any more.
    pub lost: usize,
}

pub fn put_back(package: &Package, encoded: &mut Encoded) -> Unapplied {
    if !package.has_extras_from(NAME) {
        return Unapplied::default();
    }
    let mut total = 0;
    (package as &dyn Record).walk_owners(&mut |record| {
        let extras = record.extras_from(NAME);
        // Those of a record that has no element are carried with it.
        total += encoded
            .anchors
            .get(record)
            .map_or(0, |_| extras.iter().filter(|it| !it.is_layout()).count());
    });
    let (units, is_unit) = units(package, encoded);
    let (tree, index) = (&mut encoded.tree, Index::new(package));
    let is_intact = |unit: &Unit| {
        let guard = extras(unit).find(|(name, _)| *name == "~while");
        guard.is_some_and(|(_, guard)| guard.value == *unit.fingerprint(tree, &is_unit, &index))
    };
    let intact: Vec<_> = units.iter().map(is_intact).collect();
    let mut patcher = Patcher {
        tree,
        is_unit,
        steps: HashMap::default(),
        listed: HashSet::default(),
        turns: HashMap::default(),
        positions: HashMap::default(),
        labels: HashMap::default(),
        dropped: Vec::new(),
        unapplied: Unapplied { edited: 0, lost: total },
    };
    for (unit, is_intact) in units.iter().zip(intact) {
        patcher.values(unit, is_intact);
    }
    patcher.move_units(&units);
    units.iter().for_each(|unit| patcher.positions(unit));
    patcher.finish()
}

/// A unit's extras, each with its name from there.
fn extras<'a>(unit: &Unit<'a>) -> impl Iterator<Item = (&'a str, &'a Extra)> + use<'a> {
    let prefix = unit.prefix;
    unit.record.extras_from(NAME).iter().filter_map(move |extra| {
        let (_, own) = ROLES.iter().rfind(|(_, its)| extra.name.starts_with(its))?;
        (*own == prefix).then(|| (&extra.name[prefix.len()..], extra))
    })
}

struct Patcher<'a> {
    tree: &'a mut Tree,
    /// For each node of the encoding as it was.
    is_unit: Vec<bool>,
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
    fn is_unit(&self, id: NodeId) -> bool {
        self.is_unit.get(id as usize) == Some(&true)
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
            if !self.is_unit(child) {
                let name = self.tree[child].name;
                let count = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
                self.steps.insert((parent, name, count), child);
            }
        }
    }

    fn values(&mut self, unit: &Unit<'a>, is_intact: bool) {
        for (name, extra) in extras(unit) {
            match name.split_once('/').unwrap_or((name, "")) {
                ("~label", _) => _ = self.labels.entry(&extra.value).or_insert(unit.node),
                ("~set", path) if is_intact => _ = self.set(unit.node, path, extra),
                ("~drop", path) if is_intact => {
                    let node = self.resolve(unit.node, path, false);
                    self.dropped.extend(node);
                }
                _ if extra.is_layout() => {}
                _ => {
                    if let Some(is_set) = self.set(unit.node, name, extra) {
                        self.unapplied.lost -= 1;
                        self.unapplied.edited += usize::from(!is_set);
                    }
                }
            }
        }
    }

    /// Sets a value unless the model's has been edited, and says which. None if it has no place.
    fn set(
        &mut self,
        unit: NodeId,
        path: &str,
        Extra { value, replaces, .. }: &Extra,
    ) -> Option<bool> {
        let Some(node) = self.resolve(unit, path, replaces.is_empty()) else {
            return (!replaces.is_empty()).then_some(false);
        };
        self.tree[node].name.term()?;
        let is_current = self.tree[node].text == *replaces;
        if is_current {
            self.tree.set_text(node, displayable(value).as_ref().into());
        }
        Some(is_current)
    }

    fn move_units(&mut self, units: &[Unit]) {
        let mut moves = Vec::new();
        for unit in units {
            let place = extras(unit).find(|(name, _)| *name == "~place");
            let Some((label, path)) = place.and_then(|(_, it)| it.value.split_once(':')) else {
                continue;
            };
            let host = match label {
                "" => self.tree.ancestry(unit.node).skip(1).find(|&id| self.is_unit(id)),
                _ => self.labels.get(label).copied(),
            };
            let target = host.and_then(|host| self.resolve(host, path, true));
            moves.extend(
                target.zip(self.tree[unit.node].parent()).map(|(to, from)| (unit.node, from, to)),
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

    fn positions(&mut self, unit: &Unit) {
        for (name, extra) in extras(unit) {
            let node =
                name.strip_prefix("~at/").and_then(|path| self.resolve(unit.node, path, false));
            self.positions.extend(node.zip(extra.value.parse().ok()));
        }
    }

    fn finish(mut self) -> Unapplied {
        // What holds a unit stays. The inner ones go first, and they were made later.
        self.dropped.sort_unstable_by(|a, b| b.cmp(a));
        for &node in &self.dropped {
            if self.tree.walk(node, |_| true).skip(1).all(|id| !self.is_unit(id)) {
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

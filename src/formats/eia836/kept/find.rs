//! Works out how a document differs from the encoding of what was read from it.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::super::NAME;
use super::super::encode::{Encoded, Manner, encode};
use super::super::kinds::{Aspect, Aspects};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::{
    ASPECTS, DECLARATION, OwnElement, ROOT, Turn, element, guard, header_markings, is_declared,
    own_elements,
};
use crate::keep::{Keeper, Layout};
use crate::model::reflect::Record;
use crate::model::{BomLine, Extra, Flag, Index, Package, Text};

/// The terms that limit who may have the data, unless their value is one of [`HARMLESS`].
const RESTRICTING: &[&str] = &[
    "SecurityLevelCode",
    "ClassifiedIndicator",
    "AccessRestriction",
    "USGovDistRestictCode",
    "DistributionRestrictStatementText",
    "ExportControl",
    "DataRightsCode",
    "DataRightsStatementText",
];
const HARMLESS: &[&str] = &["", "UNCLASSIFIED", "false", "0", "A00", "U"];

/// A document that has been decoded.
struct Original<'a> {
    tree: &'a Tree,
    aspects: &'a Aspects,
    is_read: &'a [bool],
}

impl Original<'_> {
    /// The element that a record had in an aspect.
    fn element(&self, record: &dyn Record, aspect: Aspect) -> Option<NodeId> {
        let host = record.origin().index;
        let element = |aspect| self.aspects.get(&(host, aspect)).copied();
        match aspect {
            _ if record.origin().is_carried => None,
            Aspect::Own => {
                let borrowed = [Aspect::Structure, Aspect::Serials, Aspect::Mention];
                borrowed.into_iter().all(|aspect| element(aspect) != Some(host)).then_some(host)
            }
            _ => element(aspect),
        }
    }
}

/// Adds to the package's records whatever it takes to write `tree` again. It `is_bare` if its root
/// was not `BusinessObjects`.
pub fn keep(
    package: &mut Package,
    tree: &Tree,
    aspects: &Aspects,
    is_read: &[bool],
    is_bare: bool,
) {
    package.number_records();
    let (original, mut keeper) = (Original { tree, aspects, is_read }, Keeper::default());
    compare(package, &original, &mut keeper);
    if !keeper.is_empty() && !package.supplied.unrestricted.is_yes() {
        keeper.layout(package.record_id, Layout::Absent.at(DECLARATION, ""));
    }
    if is_bare {
        keeper.layout(package.record_id, Layout::Absent.at(ROOT, ""));
    }
    if !keeper.is_empty() {
        let index = Index::new(package);
        keeper.guard(package, |record| guard(record, &index));
        keeper.store(package, NAME);
    }
}

fn compare(package: &mut Package, original: &Original, keeper: &mut Keeper) {
    let (tree, markings) = (original.tree, header_markings(package, is_declared(package, false)));
    let manner = Manner { markings: &markings, names_products: false };
    let mut encoded = encode(package, manner);
    if tree.is_same(Tree::ROOT, &encoded.tree, Tree::ROOT) {
        return;
    }
    if note_elements(package, original, &encoded) {
        encoded = encode(package, manner);
    }

    let (own_elements, is_own) = own_elements(package, &encoded);
    let twin = |own: &OwnElement| {
        let node = original.element(own.record, own.aspect)?;
        (tree[node].name == encoded.tree[own.node].name).then_some(node)
    };
    let twins = own_elements.iter().filter_map(|own| Some((twin(own)?, own.node))).collect();
    let by_node = own_elements.iter().map(|own| (own.node, *own)).collect();
    let labelled = HashSet::default();
    let mut differ = Differ {
        original,
        ours: &encoded.tree,
        is_own,
        twins,
        own_elements: by_node,
        keeper,
        labelled,
    };
    for own in &own_elements {
        match twin(own) {
            Some(node) => differ.element(node, own.node),
            None => differ.note(own.node, Layout::Absent, "", ""),
        }
    }
}

/// Gives what is no term to the record that it was in.
pub fn keep_foreign(package: &mut Package, tree: &Tree, foreign: Vec<(NodeId, Extra)>) {
    if foreign.is_empty() {
        return;
    }
    let mut hosts = HashMap::<_, Vec<_>>::default();
    (package as &dyn Record).walk_owners(&mut |it| _ = hosts.insert(it.origin().index, Vec::new()));
    for (node, extra) in foreign {
        let host = tree.ancestry(node).find(|id| hosts.contains_key(id));
        hosts.entry(host.unwrap_or(Tree::ROOT)).or_default().push(extra);
    }
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        let values = hosts.remove(&record.origin().index).filter(|values| !values.is_empty());
        if let Some(values) = values
            && let Some(extras) = record.extras_mut(Extra::FOREIGN)
        {
            if values.iter().any(restricts) {
                extras.marked = Flag::of(true);
            }
            extras.values.extend(values);
        }
    });
}

/// Whether a kept value is a restrictive marking.
pub(super) fn restricts(Extra { name, value, .. }: &Extra) -> bool {
    !HARMLESS.contains(&value.trim()) && RESTRICTING.iter().any(|term| name.contains(term))
}

/// Notes each record that had another element than the encoder gives it, and says if there is one.
fn note_elements(package: &mut Package, original: &Original, encoded: &Encoded) -> bool {
    let mut is_any = false;
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        // The elements of these two follow from their parents'.
        if record.as_a::<BomLine>().is_some() || record.as_a::<crate::model::Unit>().is_some() {
            return;
        }
        for (aspect, prefix) in ASPECTS {
            let Some(read) = original.element(record, aspect).map(|id| original.tree[id].name)
            else {
                continue;
            };
            let usual =
                element(encoded, record, aspect).map_or("", |id| encoded.tree[id].name.as_str());
            if read != usual
                && let Some(extras) = record.extras_mut(NAME)
            {
                extras.layout.push(Layout::Home.at(prefix, read.as_str()).replacing(usual));
                is_any = true;
            }
        }
    });
    is_any
}

struct Differ<'a> {
    original: &'a Original<'a>,
    ours: &'a Tree,
    /// For each node of `ours`.
    is_own: Vec<bool>,
    /// For each record's element in the original, that in `ours`.
    twins: HashMap<NodeId, NodeId>,
    own_elements: HashMap<NodeId, OwnElement<'a>>,
    keeper: &'a mut Keeper,
    labelled: HashSet<NodeId>,
}

/// A node of the original that is still to be compared.
struct Visit {
    theirs: NodeId,
    ours: Option<NodeId>,
    path: String,
    /// Whether its value means something only together with a sibling that `ours` lacks.
    is_entangled: bool,
}

impl Differ<'_> {
    fn note(&mut self, own: NodeId, says: Layout, path: &str, value: impl Into<Text>) {
        let OwnElement { record, prefix, .. } = self.own_elements[&own];
        self.keeper.layout(record.record_id(), says.at(&format!("{prefix}{path}"), value));
    }

    fn element(&mut self, theirs: NodeId, own: NodeId) {
        let mut open =
            vec![Visit { theirs, ours: Some(own), path: String::new(), is_entangled: false }];
        while let Some(visit) = open.pop() {
            self.value(own, &visit);
            open.extend(self.children(own, &visit).into_iter().rev());
        }
    }

    fn value(&mut self, own: NodeId, Visit { theirs, ours, path, is_entangled }: &Visit) {
        let (node, is_read) =
            (&self.original.tree[*theirs], self.original.is_read[*theirs as usize]);
        let written = ours.map_or(&Text::EMPTY, |id| &self.ours[id].text).clone();
        if node.text == written && (ours.is_some() || node.has_children()) {
            return;
        }
        let is_layout = node.text.is_empty() || (is_read && (written.is_empty() || *is_entangled));
        let OwnElement { record, prefix, .. } = self.own_elements[&own];
        let (record, place) = (record.record_id(), format!("{prefix}{path}"));
        if is_layout {
            self.keeper.layout(record, Layout::Spelling.at(&place, &node.text).replacing(written));
        } else {
            let value = Extra::new(place, &node.text).replacing(written);
            let restricts = restricts(&value);
            self.keeper.value(record, value, restricts);
        }
    }

    /// Pairs the children of a node, and notes how their number, place and order differ.
    fn children(&mut self, own: NodeId, visit: &Visit) -> Vec<Visit> {
        let (tree, ours, is_read) = (self.original.tree, self.ours, self.original.is_read);
        let mut spare = HashMap::<Name, VecDeque<_>>::default();
        for id in visit
            .ours
            .iter()
            .flat_map(|&id| ours.children(id))
            .filter(|&id| !self.is_own[id as usize])
        {
            spare.entry(ours[id].name).or_default().push_back(id);
        }
        let path_to = |name: Name, is_attribute: bool, count: usize| {
            let (slash, sign) =
                (if visit.path.is_empty() { "" } else { "/" }, if is_attribute { "@" } else { "" });
            let count = if count > 1 { format!("[{count}]") } else { String::new() };
            format!("{}{slash}{sign}{name}{count}", visit.path)
        };

        // Those that the model took values from are the ones that it gives back.
        let mut children: Vec<_> = tree.children(visit.theirs).enumerate().collect();
        children.sort_by_key(|&(_, id)| !is_read[id as usize]);
        let (mut counts, mut visits, mut turns) =
            (HashMap::<Name, usize>::default(), Vec::new(), Vec::new());
        for (position, theirs) in children {
            let name = tree[theirs].name;
            let (turn, owner, path) = match self.twins.get(&theirs).copied() {
                Some(guest) if ours[guest].parent() == visit.ours => {
                    (Turn::Encoded(guest), guest, String::new())
                }
                Some(guest) => {
                    self.moved(guest, own, &visit.path);
                    (Turn::Moved(guest), guest, String::new())
                }
                None => {
                    let count = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
                    let ours = spare.get_mut(&name).and_then(VecDeque::pop_front);
                    let path = path_to(name, tree[theirs].is_attribute(), count);
                    visits.push((
                        position,
                        Visit { theirs, ours, path: path.clone(), is_entangled: false },
                    ));
                    (ours.map_or(Turn::Added(count, name), Turn::Encoded), own, path)
                }
            };
            turns.extend((!tree[theirs].is_attribute()).then_some((
                position,
                tree[theirs].rank,
                turn,
                owner,
                path,
            )));
        }

        turns.sort_unstable_by_key(|(position, ..)| *position);
        for run in turns.chunk_by(|a, b| a.1 == b.1).filter(|run| !run.is_sorted_by_key(|it| it.2))
        {
            for (position, _, _, owner, path) in run {
                self.note(*owner, Layout::Position, path, position.to_string());
            }
        }
        let mut unpaired: Vec<_> = spare.into_values().flatten().collect();
        unpaired.sort_unstable();
        for id in unpaired {
            let count = *counts.entry(ours[id].name).and_modify(|count| *count += 1).or_insert(1);
            let path = path_to(ours[id].name, ours[id].is_attribute(), count);
            self.note(own, Layout::Absent, &path, "");
        }

        let is_moved_here = |it: &Visit| {
            it.ours.is_none() && is_read[it.theirs as usize] && !tree[it.theirs].text.is_empty()
        };
        let is_entangled = visits.iter().any(|(_, it)| is_moved_here(it));
        visits.sort_unstable_by_key(|(position, _)| *position);
        visits.into_iter().map(|(_, visit)| Visit { is_entangled, ..visit }).collect()
    }

    fn moved(&mut self, guest: NodeId, host: NodeId, path: &str) {
        let usual_host = self.ours.ancestry(guest).skip(1).find(|&id| self.is_own[id as usize]);
        let label = if usual_host == Some(host) { String::new() } else { host.to_string() };
        if !label.is_empty() && self.labelled.insert(host) {
            self.note(host, Layout::Label, "", label.as_str());
        }
        self.note(guest, Layout::Parent, "", format!("{label}:{path}"));
    }
}

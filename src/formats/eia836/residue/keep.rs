//! Works out how a document differs from the encoding of what was read from it.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::super::NAME;
use super::super::encode::{Encoded, Manner, encode};
use super::super::kinds::{Aspects, Role};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::{ROLES, Turn, UNDECLARED, Unit, element, header_markings, is_declared, units};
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
    /// The element that a record had in a role.
    fn element(&self, record: &dyn Record, role: Role) -> Option<NodeId> {
        let host = record.origin().index;
        let aspect = |role| self.aspects.get(&(host, role)).copied();
        match role {
            // It was carried whole.
            _ if record.origin().line == 0 => None,
            Role::Own => {
                let borrowed = [Role::Structure, Role::Serials, Role::Mention];
                borrowed.into_iter().all(|role| aspect(role) != Some(host)).then_some(host)
            }
            _ => aspect(role),
        }
    }
}

/// Adds to the package's records whatever it takes to write `original` again.
pub fn keep(package: &mut Package, tree: &Tree, aspects: &Aspects, is_read: &[bool]) {
    let original = Original { tree, aspects, is_read };
    let markings = header_markings(package, is_declared(package, false));
    let manner = Manner { markings: &markings, names_products: false };
    let mut encoded = encode(package, manner);
    if tree.is_same(Tree::ROOT, &encoded.tree, Tree::ROOT) {
        return;
    }
    if note_elements(package, &original, &encoded) {
        encoded = encode(package, manner);
    }

    let (units, is_unit) = units(package, &encoded);
    let twin = |unit: &Unit| {
        let node = original.element(unit.record, unit.role)?;
        (tree[node].name == encoded.tree[unit.node].name).then_some(node)
    };
    let twins = units.iter().filter_map(|unit| Some((twin(unit)?, unit.node))).collect();
    let (found, labelled) = (HashMap::default(), HashSet::default());
    let mut differ =
        Differ { original: &original, ours: &encoded.tree, is_unit, twins, found, labelled };
    for unit in &units {
        match twin(unit) {
            Some(node) => differ.unit(node, unit.node),
            None => differ.note(unit.node, Extra::new("~drop/", "")),
        }
    }

    let (mut by_record, index) = (HashMap::<_, Vec<_>>::default(), Index::new(package));
    for unit in &units {
        let Some(mut extras) = differ.found.remove(&unit.node) else { continue };
        if extras.iter().any(|it| it.name.starts_with("~set/") || it.name.starts_with("~drop/")) {
            let guard = unit.fingerprint(&encoded.tree, &differ.is_unit, &index);
            extras.push(Extra::new("~while", guard));
        }
        let prefixed =
            |it: Extra| Extra { name: format!("{}{}", unit.prefix, it.name).into(), ..it };
        by_record
            .entry(unit.record.address())
            .or_default()
            .extend(extras.into_iter().map(prefixed));
    }
    if !by_record.is_empty() && !package.supplied.unrestricted.is_yes() {
        by_record
            .entry((package as &dyn Record).address())
            .or_default()
            .push(Extra::new(UNDECLARED, ""));
    }
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        let extras = by_record.remove(&record.address());
        add(record, NAME, extras.unwrap_or_default());
    });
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
        let extras = hosts.remove(&record.origin().index);
        add(record, Extra::FOREIGN, extras.unwrap_or_default());
    });
}

fn add(record: &mut dyn Record, format: &str, values: Vec<Extra>) {
    let restricts = |it: &Extra| {
        !it.is_layout()
            && !HARMLESS.contains(&it.value.trim())
            && RESTRICTING.iter().any(|term| it.name.contains(term))
    };
    if let Some(extras) = (!values.is_empty()).then(|| record.extras_mut(format)).flatten() {
        if values.iter().any(restricts) {
            extras.marked = Flag::of(true);
        }
        extras.values.extend(values);
    }
}

/// Notes each record that had another element than the encoder gives it, and says if there is one.
fn note_elements(package: &mut Package, original: &Original, encoded: &Encoded) -> bool {
    let mut is_any = false;
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        // The elements of these two follow from their parents'.
        if record.as_a::<BomLine>().is_some() || record.as_a::<crate::model::Unit>().is_some() {
            return;
        }
        for (role, prefix) in ROLES {
            let Some(read) = original.element(record, role).map(|id| original.tree[id].name) else {
                continue;
            };
            let usual =
                element(encoded, record, role).map_or("", |id| encoded.tree[id].name.as_str());
            if read != usual {
                record.add_extra(
                    NAME,
                    Extra::new(format!("{prefix}~as"), read.as_str()).replacing(usual),
                );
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
    is_unit: Vec<bool>,
    /// The unit of `ours` for each one of the original.
    twins: HashMap<NodeId, NodeId>,
    /// The extras of each unit of `ours`.
    found: HashMap<NodeId, Vec<Extra>>,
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
    fn note(&mut self, unit: NodeId, extra: Extra) {
        self.found.entry(unit).or_default().push(extra);
    }

    fn unit(&mut self, theirs: NodeId, unit: NodeId) {
        let mut open =
            vec![Visit { theirs, ours: Some(unit), path: String::new(), is_entangled: false }];
        while let Some(visit) = open.pop() {
            self.value(unit, &visit);
            open.extend(self.children(unit, &visit).into_iter().rev());
        }
    }

    fn value(&mut self, unit: NodeId, Visit { theirs, ours, path, is_entangled }: &Visit) {
        let (node, is_read) =
            (&self.original.tree[*theirs], self.original.is_read[*theirs as usize]);
        let written = ours.map_or(&Text::EMPTY, |id| &self.ours[id].text).clone();
        if node.text == written && (ours.is_some() || node.has_children()) {
            return;
        }
        let is_layout = node.text.is_empty() || (is_read && (written.is_empty() || *is_entangled));
        let name = if is_layout { format!("~set/{path}") } else { path.clone() };
        self.note(unit, Extra::new(name, &node.text).replacing(written));
    }

    /// Pairs the children of a node, and notes how their number, place and order differ.
    fn children(&mut self, unit: NodeId, visit: &Visit) -> Vec<Visit> {
        let (tree, ours, is_read) = (self.original.tree, self.ours, self.original.is_read);
        let mut spare = HashMap::<Name, VecDeque<_>>::default();
        for id in visit
            .ours
            .iter()
            .flat_map(|&id| ours.children(id))
            .filter(|&id| !self.is_unit[id as usize])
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
                    self.moved(guest, unit, &visit.path);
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
                    (ours.map_or(Turn::Added(count, name), Turn::Encoded), unit, path)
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
                self.note(*owner, Extra::new(format!("~at/{path}"), position.to_string()));
            }
        }
        let mut unpaired: Vec<_> = spare.into_values().flatten().collect();
        unpaired.sort_unstable();
        for id in unpaired {
            let count = *counts.entry(ours[id].name).and_modify(|count| *count += 1).or_insert(1);
            let path = path_to(ours[id].name, ours[id].is_attribute(), count);
            self.note(unit, Extra::new(format!("~drop/{path}"), ""));
        }

        let is_moved_here = |it: &Visit| {
            it.ours.is_none() && is_read[it.theirs as usize] && !tree[it.theirs].text.is_empty()
        };
        let is_entangled = visits.iter().any(|(_, it)| is_moved_here(it));
        visits.sort_unstable_by_key(|(position, _)| *position);
        visits.into_iter().map(|(_, visit)| Visit { is_entangled, ..visit }).collect()
    }

    fn moved(&mut self, guest: NodeId, host: NodeId, path: &str) {
        let usual_host = self.ours.ancestry(guest).skip(1).find(|&id| self.is_unit[id as usize]);
        let label = if usual_host == Some(host) { String::new() } else { host.to_string() };
        if !label.is_empty() && self.labelled.insert(host) {
            self.note(host, Extra::new("~label", label.as_str()));
        }
        self.note(guest, Extra::new("~place", format!("{label}:{path}")));
    }
}

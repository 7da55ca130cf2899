//! Matches a record that has no element of its own, such as a part named only in a BOM, to the
//! element that implies it.
//!
//! A product may be only an assembly or a component, and an installation only the nesting of two
//! records, where the document was read that way or one business object is selected.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::decode::decode;
use super::encode::Encoded;
use super::kinds::Class;
use super::tree::{NodeId, Tree};
use crate::carry::Anchors;
use crate::model::reflect::Record;
use crate::model::{Installation, Package, Product};

pub fn anchor_at_stand_ins(package: &Package, back: &Package, anchors: &mut Anchors) {
    pair(&package.products, &back.products, anchors, |it: &Product| {
        [Class::of(it.sort()).record, &it.source, &it.number, it.revision.label()]
    });
    let units = back.builds.iter().flat_map(|build| &build.units);
    let units: HashMap<_, _> = units.map(|unit| (unit.origin.spot(), unit)).collect();
    for unit in package.builds.iter().flat_map(|build| &build.units) {
        if let Some(back) = anchors.get(unit).and_then(|spot| units.get(&spot)) {
            pair(&unit.installed, &back.installed, anchors, |it: &Installation| {
                [&it.product.number, &it.serial, &it.lot, &it.place]
            });
        }
    }
}

/// Writes what the document lacked after all, where an edit has left nothing to stand for it: a
/// product's detail record, and the root's `header` once there are several objects.
pub fn add_what_edits_need(
    package: &Package,
    Encoded { tree, anchors, .. }: &mut Encoded,
    header: Option<NodeId>,
) {
    let dropped = |tree: &Tree, anchors: &Anchors| -> Vec<_> {
        let records = package.products.iter().filter_map(|product| anchors.get(product));
        records.map(|(_, node)| node).filter(|&node| tree[node].parent().is_none()).collect()
    };
    if !dropped(tree, anchors).is_empty() {
        anchor_at_stand_ins(package, &decode(tree).package, anchors);
        dropped(tree, anchors).into_iter().for_each(|node| _ = tree.attach(node, Tree::ROOT));
    }
    let is_needed = |&id: &NodeId| tree[id].parent().is_none() && tree[id].has_children();
    if let Some(header) = header.filter(is_needed).filter(|_| tree.lone_object().is_none()) {
        tree.attach(header, Tree::ROOT);
    }
}

/// Anchors each original that did not come back at the first spare back with the same `key`.
fn pair<T: Record>(
    originals: &[T],
    written: &[T],
    anchors: &mut Anchors,
    key: fn(&T) -> [&str; 4],
) {
    let mut spare: HashSet<_> = written.iter().map(|back| back.origin().spot()).collect();
    let is_unpaired = |it: &&T| !anchors.get(*it).is_some_and(|spot| spare.remove(&spot));
    let unpaired: Vec<_> = originals.iter().filter(is_unpaired).collect();

    let mut by_key = HashMap::<_, VecDeque<_>>::default();
    for back in written.iter().filter(|back| spare.contains(&back.origin().spot())) {
        by_key.entry(key(back)).or_default().push_back(back.origin().spot());
    }
    for original in unpaired {
        if let Some(spot) = by_key.get_mut(&key(original)).and_then(VecDeque::pop_front) {
            anchors.set(original, spot);
        }
    }
}

//! Pairs the records whose own elements are not written with whatever else stands for them.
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

pub fn follow(package: &Package, echo: &Package, anchors: &mut Anchors) {
    pair(&package.products, &echo.products, anchors, |it: &Product| {
        [Class::of(it.sort()).record, &it.source, &it.number, it.revision.label()]
    });
    let units = echo.builds.iter().flat_map(|build| &build.units);
    let units: HashMap<_, _> = units.map(|unit| (unit.origin.spot(), unit)).collect();
    for unit in package.builds.iter().flat_map(|build| &build.units) {
        if let Some(echo) = anchors.get(unit).and_then(|spot| units.get(&spot)) {
            pair(&unit.installed, &echo.installed, anchors, |it: &Installation| {
                [&it.product.number, &it.serial, &it.lot, &it.place]
            });
        }
    }
}

/// Writes what the document lacked after all, where an edit has left nothing to stand for it: a
/// product's detail record, and the root's `header` once there are several objects.
pub fn revive(
    package: &Package,
    Encoded { tree, anchors, .. }: &mut Encoded,
    header: Option<NodeId>,
) {
    let dropped = |tree: &Tree, anchors: &Anchors| -> Vec<_> {
        let records = package.products.iter().filter_map(|product| anchors.get(product));
        records.map(|(_, node)| node).filter(|&node| tree[node].parent().is_none()).collect()
    };
    if !dropped(tree, anchors).is_empty() {
        follow(package, &decode(tree).package, anchors);
        dropped(tree, anchors).into_iter().for_each(|node| _ = tree.attach(node, Tree::ROOT));
    }
    let is_needed = |&id: &NodeId| tree[id].parent().is_none() && tree[id].has_children();
    if let Some(header) = header.filter(is_needed).filter(|_| tree.lone_object().is_none()) {
        tree.attach(header, Tree::ROOT);
    }
}

/// Anchors each original that did not come back at the first spare echo with the same `key`.
fn pair<T: Record>(originals: &[T], echoes: &[T], anchors: &mut Anchors, key: fn(&T) -> [&str; 4]) {
    let mut spare: HashSet<_> = echoes.iter().map(|echo| echo.origin().spot()).collect();
    let is_unpaired = |it: &&T| !anchors.get(*it).is_some_and(|spot| spare.remove(&spot));
    let unpaired: Vec<_> = originals.iter().filter(is_unpaired).collect();

    let mut by_key = HashMap::<_, VecDeque<_>>::default();
    for echo in echoes.iter().filter(|echo| spare.contains(&echo.origin().spot())) {
        by_key.entry(key(echo)).or_default().push_back(echo.origin().spot());
    }
    for original in unpaired {
        if let Some(spot) = by_key.get_mut(&key(original)).and_then(VecDeque::pop_front) {
            anchors.set(original, spot);
        }
    }
}

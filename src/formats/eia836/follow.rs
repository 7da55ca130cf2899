//! Pairs the records whose own elements are not written with whatever else stands for them.
//!
//! A product may be only an assembly or a component, and an installation only the nesting of two
//! records, where the document was read that way or one business object is selected.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::kinds::Class;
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

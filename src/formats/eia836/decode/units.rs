//! Built units. A record is installed in the unit that it names, or else in the one around it.

use foldhash::HashMap;

use super::super::codes::Codes;
use super::super::kinds::BUILDS;
use super::super::tree::NodeId;
use super::super::vocabulary::Name;
use super::Decoder;
use crate::model::{Basis, Build, Installation, Reference, Text, ThinVec, Unit};

const HIGHER: &str = "InstalledInHigherProduct";

/// What a `ProductInstance` says: the product, the serial number and the lot number.
type Instance = (Reference, Text, Text);

fn key((product, serial, lot): &Instance) -> [Text; 2] {
    [product.number.clone(), serial.or(lot).clone()]
}

impl Decoder<'_> {
    pub(super) fn builds(&mut self, found: &[NodeId]) -> ThinVec<Build> {
        let tree = self.tree;
        let (mut builds, mut records) = (ThinVec::new(), Vec::new());
        let (mut by_key, mut by_node) = (HashMap::default(), HashMap::default());
        for &list in found {
            let Some((_, element)) = BUILDS.iter().find(|it| tree[list].name == it.0) else {
                continue;
            };
            let is_record = |id: NodeId| tree[id].name == *element;
            let mut build = Build { origin: tree.origin(list), ..Build::default() };
            for node in tree.walk(list, is_record).filter(|&id| is_record(id)) {
                records.push(node);
                if tree[node].parent() == Some(list) || self.says_more(node) {
                    let instance = self.instance(node);
                    let at = (builds.len(), build.units.len());
                    by_key.entry(key(&instance)).or_insert(at);
                    by_node.insert(node, at);
                    let (product, serial, lot) = instance;
                    build.units.push(Unit { product, serial, lot, ..self.record(node, "unit") });
                }
            }
            build.number =
                build.units.first().map(|it| it.product.number.clone()).unwrap_or_default();
            builds.push(build);
        }
        by_key.retain(|[_, tracking], _| !tracking.is_empty());

        for node in records {
            let around = tree[node].parent().and_then(|id| by_node.get(&id));
            let places: Vec<_> = tree.named(node, Name::of(HIGHER)).collect();
            if let Some(&(build, unit)) = around.filter(|_| !by_node.contains_key(&node))
                && self.is_lot(node)
            {
                builds[build].units[unit].lots.push(self.record(node, "lot"));
                continue;
            }
            let mut install = |decoder: &mut Self, &(build, unit): &(usize, usize), host, place| {
                builds[build].units[unit].installed.push(decoder.installation(node, host, place));
            };
            match (around, tree.at(node, "ProductInstance")) {
                (Some(at), _) if !by_node.contains_key(&node) => {
                    install(self, at, node, places.first().copied())
                }
                (Some(at), Some(instance)) if places.is_empty() => {
                    install(self, at, instance, None)
                }
                _ => {
                    for place in places {
                        let named = key(&self.peek(|it| it.instance(place)));
                        if let Some(at) =
                            by_key.get(&named).or(around.filter(|_| named[1].is_empty()))
                        {
                            self.instance(place);
                            install(self, at, place, Some(place));
                        }
                    }
                }
            }
        }
        builds
    }

    /// Whether a nested record says more of its unit than an installation can hold.
    fn says_more(&self, record: NodeId) -> bool {
        let tree = self.tree;
        let facts = [
            tree[record].name.as_str(),
            "ProductInstanceStatusCode",
            "ProductInstanceMfr/ManufactureDate",
        ];
        facts.iter().any(|path| tree.at(record, path).is_some())
            || tree.named(record, Name::of(HIGHER)).nth(1).is_some()
    }

    /// Whether a record gives a quantity of a lot.
    fn is_lot(&mut self, record: NodeId) -> bool {
        self.peek(|it| {
            !it.instance(record).2.is_empty()
                && !it.get(record, "InstalledInHigherProduct/ProductQuantity").is_empty()
        })
    }

    fn installation(
        &mut self,
        record: NodeId,
        host: NodeId,
        place: Option<NodeId>,
    ) -> Installation {
        let ((product, serial, lot), origin) = (self.instance(record), self.tree.origin(host));
        let mut part =
            Installation { product, serial, lot, origin, ..self.record(record, "installed") };
        place.inspect(|&place| self.fields(&mut part, place, HIGHER));
        part
    }

    fn instance(&mut self, holder: NodeId) -> Instance {
        let Some(node) = self.tree.at(holder, "ProductInstance") else {
            return Instance::default();
        };
        let (product, tracking) =
            (self.record(node, "product"), self.get(node, "TrackingIdentifier"));
        let prefix = self.peek(|it| it.get(node, "TrackingIdentifierPrefix"));
        match Codes::named("bases").and_then(|bases| bases.word(&prefix)) {
            Some(basis) if *basis == Basis::Lot.word() => (product, Text::EMPTY, tracking),
            _ => (product, tracking, Text::EMPTY),
        }
    }
}

//! Built units. One that has a record says there where it is installed; any other is nested in the
//! record of the unit that has it.

use foldhash::HashMap;

use super::super::kept;
use super::super::kinds::{Aspect, BUILDS};
use super::super::tree::{NodeId, Tree};
use super::{Encoder, choose};
use crate::model::{Installation, Lot, Reference, Text, Unit};

const HIGHER: &str = "InstalledInHigherProduct";

impl Encoder<'_> {
    pub(super) fn builds(&mut self) {
        let (mut units, mut records) = (Vec::new(), HashMap::default());
        for build in &self.package.builds {
            let chosen = choose(build, Aspect::Own, BUILDS[0].0, BUILDS.iter(), |it| it.0);
            let (object, element) = chosen.unwrap_or(&BUILDS[0]);
            let list = self.tree.add(Tree::ROOT, object);
            self.anchor(build, list);
            for unit in &build.units {
                let record = self.record(unit, list, element, "unit");
                self.instance(record, &unit.product, &unit.serial, &unit.lot);
                records.entry((&unit.product.number, unit.serial.or(&unit.lot))).or_insert(record);
                unit.lots.iter().for_each(|lot| self.lot(lot, record));
                units.push((unit, record));
            }
        }
        records.retain(|(_, tracking), _| !tracking.is_empty());
        for (unit, record) in units {
            let is_named =
                records.get(&(&unit.product.number, unit.serial.or(&unit.lot))) == Some(&record);
            for part in &unit.installed {
                let own = records.get(&(&part.product.number, part.serial.or(&part.lot)));
                self.installation(part, own.copied().filter(|_| is_named), unit, record);
            }
        }
    }

    /// The quantity is what tells a lot of material from an installed unit, so it needs one.
    fn lot(&mut self, lot: &Lot, record: NodeId) {
        if lot.quantity.value().is_some() && !lot.number.is_empty() {
            let nested = self.tree.add(record, self.tree[record].name.as_str());
            self.set(nested, "ProductInstance/TrackingIdentifierPrefix", &"Lot".into());
            self.fields(lot, nested, "lot");
        }
    }

    /// `own` is the installed unit's record, if it has one, and `record` that of its `host`.
    fn installation(
        &mut self,
        part: &Installation,
        own: Option<NodeId>,
        host: &Unit,
        record: NodeId,
    ) {
        let read = kept::element_read(part, Aspect::Own, HIGHER);
        let was_nested = BUILDS.iter().any(|(_, element)| read == Some(element));
        match own.filter(|_| !was_nested) {
            Some(own) => {
                let place = self.record(part, own, HIGHER, HIGHER);
                self.instance(place, &host.product, &host.serial, &host.lot);
            }
            None => {
                let nested =
                    self.record(part, record, self.tree[record].name.as_str(), "installed");
                self.instance(nested, &part.product, &part.serial, &part.lot);
                let place = self.tree.add(nested, HIGHER);
                self.fields(part, place, HIGHER);
                self.tree.prune(place, nested);
            }
        }
    }

    /// Adds a `ProductInstance`, which has room for a serial number or else a lot number.
    pub(super) fn instance(
        &mut self,
        parent: NodeId,
        product: &Reference,
        serial: &Text,
        lot: &Text,
    ) {
        let node = self.tree.add(parent, "ProductInstance");
        self.fields(product, node, "product");
        if !serial.or(lot).is_empty() {
            let prefix = if serial.is_empty() { "Lot" } else { "MfrSerialNo" };
            self.set(node, "TrackingIdentifierPrefix", &prefix.into());
            self.set(node, "TrackingIdentifier", serial.or(lot));
        }
    }
}

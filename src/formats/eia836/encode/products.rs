//! Products: their detail records, their structure and their serial numbers.

use super::super::kinds::{Aspect, CLASSES, Class, DOCUMENT, DOCUMENT_KINDS, HARDWARE};
use super::super::kinds::{SERIALS, STRUCTURES};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::{Encoder, choose};
use crate::model::{Product, ProductKind};

impl Encoder<'_> {
    pub(super) fn products(&mut self) {
        let products = &self.package.products;
        let records: Vec<_> = products.iter().map(|product| self.detail(product)).collect();
        let mut lists = [None; STRUCTURES.len()];
        for (product, &record) in products.iter().zip(&records) {
            let usual = if product.bom.is_empty() { "" } else { STRUCTURES[0].1 };
            let choices = STRUCTURES.iter().enumerate();
            let chosen = choose(product, Aspect::Structure, usual, choices, |(_, it)| it.1);
            let Some((at, (object, element))) = chosen else { continue };
            let list = *lists[at].get_or_insert_with(|| self.tree.add(Tree::ROOT, object));
            let assembly = self.tree.add(list, element);
            self.aspects.insert((record, Aspect::Structure), assembly);
            self.mention(product, assembly);
            self.fields(product, assembly, element);
        }
        products.iter().zip(records).for_each(|(product, record)| self.serials(product, record));
    }

    fn detail(&mut self, product: &Product) -> NodeId {
        let usual = Class::of(product.sort());
        let class = choose(product, Aspect::Own, usual.record, CLASSES.iter(), |it| it.record);
        let class = class.unwrap_or(usual);
        let record = self.record(product, Tree::ROOT, class.record, class.record);

        let path = ["ProductIdentification", class.identification].map(Name::of);
        let identification = self.tree.reach(record, &path[usize::from(class == DOCUMENT)..]);
        self.identify(product, identification, class);
        self.set(identification, class.title, &product.name);

        if class == HARDWARE && product.kind.meaning() == Some(ProductKind::Part) {
            self.set(record, "ProductType/@ProductClass", &"Hardware".into());
        }
        let finer = DOCUMENT_KINDS.iter().find(|(kind, _)| *kind == product.sort());
        if let Some((_, path)) = finer.filter(|_| class == DOCUMENT) {
            self.tree.reach(record, &Name::path(path));
        }
        record
    }

    fn serials(&mut self, product: &Product, record: NodeId) {
        let Some(numbers) = product.serial_numbers.as_deref() else { return };
        let node = self.tree.add(Tree::ROOT, SERIALS);
        self.aspects.insert((record, Aspect::Serials), node);
        let basis = self.tree.add(node, "TrackingIdentifierBasis");
        self.mention(product, basis);
        self.fields(numbers, node, SERIALS);
        for run in self.tree.all(node, &Name::path("AssigningTrackingIdentifiers")) {
            self.set(run, "TrackingIdentifierPrefix", &"MfrSerialNo".into());
        }
    }
}

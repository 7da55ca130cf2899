//! Reads the model out of a tree.

mod changes;
mod fields;
mod products;
mod units;

use std::iter::repeat_with;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use foldhash::HashMap;
use rayon::prelude::*;

use super::kinds::{Aspects, BASELINES, Class};
use super::tree::{NodeId, Tree};
use super::vocabulary::{HEADER, Name};
use crate::model::reflect::Shaped;
use crate::model::{Baseline, Markings, Package, Sparse, Text, ThinVec};

/// The elements that are searched for business objects. Those in any other, such as a status
/// report, only tell of the data, and are kept as they are.
const CONTAINERS: &[&str] = &[
    "AsDesignedProductStructure",
    "AsPlannedProductStructure",
    "BusinessRelationships",
    "ChangeControlAuthority",
    "DocumentTransfer",
    "ProductConfiguration",
    "ProductDefinitionInformationSet",
    "ProductInstanceConfiguration",
    "ProductStructurePerspective",
    "TradingPartnership",
];

pub struct Decoded {
    /// Each owner's origin is its element.
    pub package: Package,
    pub aspects: Aspects,
    /// For each node, whether the model has its value or one of those in it.
    pub is_read: Vec<bool>,
}

struct Decoder<'a> {
    tree: &'a Tree,
    aspects: Aspects,
    is_read: &'a [AtomicBool],
    /// Whether what is read now is to count as unread, because it says more than the model takes.
    is_peeking: bool,
    /// For each product number, its class unless it has several, and its name.
    known: Arc<HashMap<Text, (Option<&'static Class>, Text)>>,
    markings: Markings,
}

pub fn decode(tree: &Tree) -> Decoded {
    let is_read: Vec<_> = repeat_with(AtomicBool::default).take(tree.len()).collect();
    let mut decoder = Decoder {
        tree,
        aspects: Aspects::default(),
        is_read: &is_read,
        is_peeking: false,
        known: Arc::default(),
        markings: Markings::default(),
    };
    let is_container = |id: NodeId| CONTAINERS.contains(&tree[id].name.as_str());
    let found: Vec<_> = tree.walk(Tree::ROOT, is_container).collect();
    let named = |word| {
        let name = Name::of(word);
        found.iter().copied().filter(move |&id| tree[id].name == name)
    };

    let mut package = decoder.header();
    package.products = decoder.products(&found);
    package.changes = decoder.changes(&found);
    package.builds = decoder.builds(&found);
    package.contacts = named("Entity").map(|id| decoder.record(id, "Entity")).collect();
    package.boards = named("ChangeBoard").map(|id| decoder.record(id, "ChangeBoard")).collect();
    package.baselines = named("BaselinePerspective").flat_map(|id| decoder.baselines(id)).collect();
    decoder.fields(&mut package, Tree::ROOT, "BusinessObjects");
    let aspects = decoder.aspects;
    Decoded { package, aspects, is_read: is_read.into_iter().map(AtomicBool::into_inner).collect() }
}

impl Decoder<'_> {
    /// The package as its header describes it. That of a lone business object serves as well.
    fn header(&mut self) -> Package {
        let (tree, mut package) = (self.tree, Package::default());
        package.origin = tree.origin(Tree::ROOT);
        let lone = tree.lone_object();
        if let Some(header) = tree.at(Tree::ROOT, HEADER).or_else(|| tree.at(lone?, HEADER)) {
            self.fields(&mut package, header, HEADER);
        }
        self.markings = (*package.markings).clone();
        package
    }

    /// Calls `read` with each item, on every core. It has no [`Aspects`] to go by or add to.
    fn each<T: Send>(
        &self,
        items: impl IndexedParallelIterator<Item = T>,
        read: impl Fn(&mut Self, T) + Send + Sync,
    ) {
        let fork = || Self {
            aspects: Aspects::default(),
            known: self.known.clone(),
            markings: self.markings.clone(),
            ..*self
        };
        items.with_min_len(256).for_each_init(fork, read);
    }

    fn record<T: Shaped>(&mut self, node: NodeId, block: &str) -> T {
        let mut record = T::default();
        record.set_origin(self.tree.origin(node));
        self.fields(&mut record, node, block);
        record
    }

    fn peek<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let was_peeking = std::mem::replace(&mut self.is_peeking, true);
        let value = read(self);
        self.is_peeking = was_peeking;
        value
    }

    /// Adds the markings of the headers and the objects around a record to its own.
    fn inherit(&mut self, markings: &mut Sparse<Markings>, node: NodeId) {
        let (tree, header, protection) =
            (self.tree, Name::of(HEADER), Name::of("ProductProtection"));
        for outer in tree.ancestry(node).take_while(|&id| id != Tree::ROOT) {
            let holders = [Some(outer).filter(|&id| id != node), tree.last(outer, header)];
            for found in holders.into_iter().filter_map(|id| tree.last(id?, protection)) {
                let found: Markings = self.peek(|it| it.record(found, "ProductProtection"));
                if found.within(&self.markings) != self.markings {
                    *markings = markings.within(&found).into();
                }
            }
        }
    }

    fn baselines(&mut self, perspective: NodeId) -> ThinVec<Baseline> {
        let mut baselines = ThinVec::new();
        for (kind, path) in BASELINES {
            for node in self.tree.all(perspective, &Name::path(path)) {
                let mut baseline: Baseline = self.record(node, "baseline");
                let configuration = self.tree[perspective].parent().unwrap_or(perspective);
                (baseline.kind, baseline.item) =
                    (kind.into(), self.get(configuration, "CI-Identifier"));
                baselines.push(baseline);
            }
        }
        baselines.sort_by_key(|baseline| baseline.origin.index);
        baselines
    }
}

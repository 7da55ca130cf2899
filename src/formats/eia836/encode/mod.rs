//! Puts a package into the dictionary's own terms, as far as they reach.

mod changes;
mod fields;
mod products;
mod reports;
mod units;

use foldhash::HashMap;
pub use reports::REPORTS;

use super::kept;
use super::kinds::{Aspect, Aspects, BASELINES};
use super::tree::{NodeId, Tree};
use super::vocabulary::{HEADER, Name};
use crate::Finding;
use crate::carry::Anchors;
use crate::model::reflect::Record;
use crate::model::{Index, Markings, Package};

/// A tree, and which of its elements are which records.
pub struct Encoded {
    pub tree: Tree,
    pub anchors: Anchors,
    pub aspects: Aspects,
    /// The identifiers that are too long for their terms.
    pub findings: Vec<Finding>,
}

/// How a package is to be encoded.
#[derive(Clone, Copy)]
pub struct Manner<'a> {
    /// The markings of the headers.
    pub markings: &'a Markings,
    /// Whether each reference has its product's name, as there will be no detail record for it.
    pub names_products: bool,
}

pub struct Encoder<'a> {
    package: &'a Package,
    index: Index<'a>,
    manner: Manner<'a>,
    tree: Tree,
    anchors: Anchors,
    aspects: Aspects,
    findings: Vec<Finding>,
}

pub fn encode(package: &Package, manner: Manner) -> Encoded {
    Encoder::run(package, manner, |encoder| {
        encoder.contacts();
        encoder.products();
        package.changes.iter().for_each(|change| encoder.change(change));
        encoder.builds();
        encoder.baselines();
        encoder.fields(package, Tree::ROOT, "BusinessObjects");
    })
}

impl<'a> Encoder<'a> {
    /// Encodes the business objects that `fill` adds, with their headers.
    pub fn run(package: &'a Package, manner: Manner<'a>, fill: impl FnOnce(&mut Self)) -> Encoded {
        let mut encoder = Self {
            package,
            index: Index::new(package),
            manner,
            tree: Tree::new(0),
            anchors: Anchors::default(),
            aspects: Aspects::default(),
            findings: Vec::new(),
        };
        encoder.anchor(package, Tree::ROOT);
        fill(&mut encoder);
        encoder.headers();
        let Self { tree, anchors, aspects, findings, .. } = encoder;
        Encoded { tree, anchors, aspects, findings }
    }

    fn anchor(&mut self, record: &dyn Record, node: NodeId) {
        self.anchors.set(record, (0, node));
    }

    /// Adds a record's own element, and fills it by a block of the binding.
    fn record(
        &mut self,
        record: &dyn Record,
        parent: NodeId,
        element: &str,
        block: &str,
    ) -> NodeId {
        let node = self.tree.add(parent, element);
        self.anchor(record, node);
        self.fields(record, node, block);
        node
    }

    /// Gives the root and each business object a header. One that has markings of its own does not
    /// get the package's as well.
    fn headers(&mut self) {
        let (package, header) = (self.package, [Name::of(HEADER)]);
        let objects: Vec<_> = self.tree.children(Tree::ROOT).collect();
        let root_header = self.tree.reach(Tree::ROOT, &header);
        self.fields(package, root_header, HEADER);
        self.protection(root_header);
        for object in objects {
            let node = self.tree.reach(object, &header);
            self.fields(package, node, "header");
            if self.tree.at(object, "ProductProtection").is_none() {
                self.protection(node);
            }
        }
    }

    fn protection(&mut self, header: NodeId) {
        let markings = self.manner.markings;
        self.group(markings, header, &[Name::of("ProductProtection")], "ProductProtection");
    }

    fn contacts(&mut self) {
        let Package { contacts, boards, .. } = self.package;
        if !contacts.is_empty() {
            let list = self.tree.add(Tree::ROOT, "BusinessRelationships");
            for contact in contacts {
                let is_person = contact.name != contact.organization;
                self.record(
                    contact,
                    list,
                    "Entity",
                    if is_person { "Entity" } else { "organization" },
                );
            }
        }
        for board in boards {
            let authority = self.tree.add(Tree::ROOT, "ChangeControlAuthority");
            self.record(board, authority, "ChangeBoard", "ChangeBoard");
        }
    }

    /// Adds one `ProductConfiguration` for each configuration item that has baselines.
    fn baselines(&mut self) {
        let mut perspectives = HashMap::default();
        for baseline in &self.package.baselines {
            let perspective = *perspectives.entry(&baseline.item).or_insert_with(|| {
                let configuration = self.tree.add(Tree::ROOT, "ProductConfiguration");
                self.set(configuration, "CI-Identifier", &baseline.item);
                self.tree.add(configuration, "BaselinePerspective")
            });
            let of_kind = BASELINES.iter().find(|(kind, _)| baseline.kind.meaning() == Some(*kind));
            let path = of_kind.unwrap_or(&BASELINES[0]).1;
            let (group, element) = path.split_once('/').unwrap_or((".", path));
            let parent = self.tree.reach(perspective, &Name::path(group));
            self.record(baseline, parent, element, "baseline");
        }
    }
}

/// Which of several `choices` of element a record takes: the one that it was read from, if it has
/// not been edited into another kind since, or else the `usual` one.
fn choose<T>(
    record: &dyn Record,
    role: Aspect,
    usual: &str,
    choices: impl Iterator<Item = T> + Clone,
    element: impl Fn(&T) -> &'static str,
) -> Option<T> {
    let with = |wanted: &str| choices.clone().find(|choice| element(choice) == wanted);
    kept::element_read(record, role, usual).and_then(with).or_else(|| with(usual))
}

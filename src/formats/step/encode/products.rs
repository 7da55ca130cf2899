//! Products with their versions, definitions, categories and documents.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{ABSENT, Encoder, stated};
use crate::account::Subject;
use crate::formats::step::part21::{Id, Raw};
use crate::formats::step::terms::{
    ATTRIBUTES, CAD_FILE, DESCRIPTION, DESIGN, MENTIONED, NOT_STATED, PENDING, classes, noted,
};
use crate::model::reflect::field;
use crate::model::{
    Decision, DecisionCode, Party, Product, ProductKind, Reference, Revision, Text, Timestamp,
    same_word,
};

/// How the names of CAD files end. AP203 has a document type for no other file.
const CAD_SUFFIXES: &[&str] = &[
    "stp",
    "step",
    "igs",
    "iges",
    "jt",
    "x_t",
    "sat",
    "stl",
    "dxf",
    "dwg",
    "prt",
    "asm",
    "par",
    "ipt",
    "iam",
    "sldprt",
    "sldasm",
    "catpart",
    "catproduct",
    "fcstd",
];

/// The instances of one version of a product.
#[derive(Clone, Copy)]
pub struct Version {
    pub product: Id,
    pub formation: Id,
    pub definition: Id,
    pub classification: Id,
}

/// A `PRODUCT` and its versions so far.
struct Family {
    id: Id,
    name: Text,
    is_assembly: bool,
    classes: [(&'static str, Text); 4],
}

/// What has been written that other instances refer to.
#[derive(Default)]
pub struct Catalog<'a> {
    /// The version of each product of the package.
    pub versions: Vec<Version>,
    pub approvals: HashMap<(&'static str, Text, Timestamp), Id>,
    pub classifications: HashMap<(Option<&'static str>, [Text; 4]), Id>,
    families: Vec<Family>,
    /// The place in `families` of each source, number and sort.
    by_number: HashMap<(Text, Text, ProductKind), usize>,
    /// The versions of each `PRODUCT` by their revisions, and by the labels of those.
    by_revision: HashMap<(Id, Text), Version>,
    drawings: HashMap<[&'a str; 3], Id>,
}

impl<'a> Encoder<'a> {
    pub(super) fn product_context(&mut self) -> Id {
        self.out.share("MECHANICAL_CONTEXT", &[&"", &self.application, &"mechanical"])
    }

    pub(super) fn products(&mut self) {
        for product in &self.package.products {
            let version = self.version(product, false);
            self.anchors.set(product, version.formation.spot());
            self.catalog.versions.push(version);
            self.documents(product, version);
        }
    }

    /// The version that a line or a substitute means.
    pub(super) fn meant(&mut self, reference: &Reference) -> Version {
        match self.index.resolve(reference) {
            Some(id) => self.catalog.versions[id.index()],
            None => self.at_revision(reference, &reference.revision),
        }
    }

    /// The version of a product at exactly this revision, which the package may only name.
    pub(super) fn at_revision(&mut self, reference: &Reference, revision: &Revision) -> Version {
        let mut named = Product { revision: revision.clone(), ..Product::default() };
        let family = match self.index.resolve(reference) {
            Some(id) => {
                let product = self.index.product(id);
                (named.source, named.number) = (product.source.clone(), product.number.clone());
                (named.kind, named.name) = (product.sort().into(), product.name.clone());
                Some(self.catalog.versions[id.index()].product)
            }
            None => {
                (named.source, named.number) = (reference.source.clone(), reference.number.clone());
                named.kind = reference.kind.clone();
                self.catalog.by_number.get(&key(&named)).map(|&at| self.catalog.families[at].id)
            }
        };
        let written = |text: &str| self.catalog.by_revision.get(&(family?, text.into())).copied();
        let written = written(revision).or_else(|| written(revision.label()));
        written.unwrap_or_else(|| self.version(&named, true))
    }

    fn version(&mut self, product: &Product, is_mention: bool) -> Version {
        let label = if is_mention {
            (*product.revision).clone()
        } else {
            self.index.revision_label(product)
        };
        let family = self.family(product, &label);
        let Family { id: of, name, .. } = &self.catalog.families[family];
        let (of, own_name) =
            (*of, if *name == product.name { Text::EMPTY } else { stated(&product.name) });
        let description = match &*product.revision {
            _ if is_mention => MENTIONED,
            whole if *whole != label => whole,
            _ => "",
        };
        let source = match &*product.make_or_buy {
            word if same_word(word, "make") => ".MADE.",
            word if same_word(word, "buy") => ".BOUGHT.",
            _ => ".NOT_KNOWN.",
        };
        let formation = self.out.add(
            "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE",
            &[&label, &description, &of, &Raw(source)],
        );
        let context = self.out.share("DESIGN_CONTEXT", &[&"", &self.application, &DESIGN]);
        let id = if product.version.is_empty() { DESIGN } else { &product.version };
        let definition =
            self.out.add("PRODUCT_DEFINITION", &[&id, &own_name, &formation, &context]);

        let (classification, is_marked) = self.classification(&product.markings);
        let version = Version { product: of, formation, definition, classification };
        self.catalog.by_revision.insert((of, label), version);
        self.catalog.by_revision.entry((of, (*product.revision).clone())).or_insert(version);
        self.classify(classification, formation);
        self.unmarked += usize::from(!is_marked);
        self.control(product, version);
        version
    }

    /// The place of the `PRODUCT` for a version. Products that share a number stay apart.
    fn family(&mut self, product: &Product, label: &Text) -> usize {
        let Catalog { families, by_number, by_revision, .. } = &mut self.catalog;
        let is_free = |at: &usize| !by_revision.contains_key(&(families[*at].id, label.clone()));
        if let Some(at) = by_number.get(&key(product)).copied().filter(is_free) {
            families[at].is_assembly |= !product.bom.is_empty();
            return at;
        }
        let number = self.required(&product.number, field!(Product.number));
        let (id, context) = (self.unique("PRODUCT", &number), self.product_context());
        if id != number {
            self.assume(Subject::values("item.number_suffix", "item number suffix"), "PRODUCT.id");
        }
        let ours = product.attributes.iter().filter(|group| group.label == ATTRIBUTES);
        let description = ours.flat_map(|group| &group.values).find(|it| it.name == DESCRIPTION);
        let description = description.map_or("", |it| &it.value);
        let id = self.out.add("PRODUCT", &[&id, &product.name, &description, &vec![context]]);
        let owner = self.organization(product);
        self.appoint(owner, "design_owner", id);

        let at = self.catalog.families.len();
        self.catalog.by_number.insert(key(product), at);
        self.catalog.families.push(Family {
            id,
            name: product.name.clone(),
            is_assembly: !product.bom.is_empty(),
            classes: classes(product).map(|(name, class)| (name, class.clone())),
        });
        at
    }

    fn organization(&mut self, product: &Product) -> Id {
        self.agent(&Party::default(), product.source.or(&self.package.supplied.cage))
    }

    /// Assigns the people, the date and the approval that a version and its definition require.
    fn control(&mut self, product: &Product, Version { formation, definition, .. }: Version) {
        let Product { source, owner, created, released, lifecycle, history, .. } = product;
        let source = source.or(&self.package.supplied.cage);
        self.required(source, field!(Product.source));
        self.required(owner.name.or(&owner.id), field!(Product.owner.name));
        self.require_date(created, field!(Product.created));
        let (creator, supplier) = (self.agent(owner, source), self.organization(product));
        self.appoint(supplier, "design_supplier", formation);
        self.date(created, "creation_date", definition);

        let is_released = released.date().is_some();
        let approves =
            |action: &Text| DecisionCode::from(action).meaning() == Some(Decision::Approve);
        let events: Vec<_> =
            history.iter().filter(|it| is_released && approves(&it.action)).collect();
        let approval = match (is_released, &events[..]) {
            (false, _) => {
                self.assume(
                    Subject::values("item.approval", "item approval"),
                    "APPROVAL_STATUS.name",
                );
                self.anonymous(PENDING, lifecycle, released)
            }
            (true, []) => self.anonymous("approved", lifecycle, released),
            (true, _) => self.approval("approved", lifecycle, released),
        };
        for event in events {
            let approver = self.approver(approval, &event.user, NOT_STATED, &event.date);
            self.anchors.set(event, approver.spot());
        }
        for item in [formation, definition] {
            self.appoint(creator, "creator", item);
            self.approve(approval, item);
        }
    }

    fn documents(&mut self, product: &'a Product, Version { definition, .. }: Version) {
        let mut documents = Vec::new();
        let Reference { source, number, revision, .. } = &*product.defined_by;
        if !number.is_empty() {
            let key = [source.as_str(), number, revision];
            documents.push(self.catalog.drawings.get(&key).copied().unwrap_or_else(|| {
                let target =
                    self.index.target(&product.defined_by).filter(|it| it.sort().is_document());
                let kind = match target.map(Product::sort) {
                    Some(ProductKind::Specification) => "design_specification",
                    _ => "drawing",
                };
                let name = target.map_or("", |it| &it.name);
                let document = self.document(number, name, &noted(revision, source), kind);
                *self.catalog.drawings.entry(key).or_insert(document)
            }));
        }
        let is_cad = |name: &str| {
            let suffix = name.rsplit_once('.').unwrap_or_default().1;
            CAD_SUFFIXES.iter().any(|it| it.eq_ignore_ascii_case(suffix))
        };
        let files = product.attachments.iter().filter(|it| is_cad(&it.location));
        for (position, file) in files.enumerate() {
            documents.push(self.document(&file.location, &file.name, &file.description, CAD_FILE));
            self.anchors.set(file, definition.spot_of(position));
        }
        for document in documents {
            self.out.add("CC_DESIGN_SPECIFICATION_REFERENCE", &[&document, &"", &vec![definition]]);
        }
    }

    fn document(&mut self, id: &str, name: &str, description: &str, kind: &str) -> Id {
        let (id, kind) = (self.unique("DOCUMENT", id), self.out.share("DOCUMENT_TYPE", &[&kind]));
        self.out.add("DOCUMENT", &[&id, &name, &description, &kind])
    }

    /// AP203 calls every product an assembly or a detail. Its own classes stand above those.
    pub(super) fn categories(&mut self) {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for Family { id, is_assembly, classes, .. } in std::mem::take(&mut self.catalog.families) {
            groups
                .entry((if is_assembly { "assembly" } else { "detail" }, classes))
                .or_default()
                .push(id);
        }
        for ((name, classes), products) in groups {
            let group =
                self.out.add("PRODUCT_RELATED_PRODUCT_CATEGORY", &[&name, &ABSENT, &products]);
            for (field, class) in classes.iter().filter(|(_, class)| !class.is_empty()) {
                let class = self.out.share("PRODUCT_CATEGORY", &[class, &ABSENT]);
                self.out.add("PRODUCT_CATEGORY_RELATIONSHIP", &[field, &"", &class, &group]);
            }
        }
    }
}

fn key(product: &Product) -> (Text, Text, ProductKind) {
    (product.source.clone(), product.number.clone(), product.sort())
}

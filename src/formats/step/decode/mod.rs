//! Makes a package of the instances of an exchange file.

mod changes;
mod control;
mod dates;
mod dialect;
mod documents;
mod markings;
mod numbers;
mod products;
mod structure;
mod unread;

use foldhash::HashMap;

use self::dialect::Dialect;
pub use self::unread::unread;
use super::DANGLING_INSTANCE;
use super::part21::{Exchange, Node};
use super::terms::ATTRIBUTES;
use crate::Finding;
use crate::model::{
    Attribute, AttributeGroup, Flag, Package, Party, Product, ProductKind, Reference, Text,
    ThinVec, Timestamp,
};

/// A version of a product, and what was made of it.
struct Version<'a> {
    /// The formation, or the product itself if it has none.
    node: Node<'a>,
    of: Node<'a>,
    product: Product,
    /// Whether the file only names it, so that it is no product of the package.
    is_mention: bool,
    is_used: bool,
}

struct Decoder<'a> {
    exchange: &'a Exchange,
    dialect: Dialect,
    versions: Vec<Version<'a>>,
    /// The place in `versions` of each formation and document, and of each product's last version.
    places: HashMap<u64, usize>,
    findings: Vec<Finding>,
}

pub fn decode(exchange: &Exchange) -> (Package, Vec<Finding>) {
    let dialect = Dialect::of(exchange);
    let mut decoder = Decoder {
        exchange,
        dialect,
        versions: Vec::new(),
        places: HashMap::default(),
        findings: Vec::new(),
    };
    decoder.products();
    decoder.structure();
    decoder.documents();

    let header = |attribute| dialect.fact(exchange.header(attribute));
    let created = Timestamp::from(header("time_stamp"));
    let is_placeholder =
        dialect == Dialect::Ours && *created == jiff::Timestamp::UNIX_EPOCH.to_string().as_str();
    let mut package = Package {
        identifier: header("name"),
        // Other programs describe themselves here.
        description: if dialect == Dialect::Ours { header("description") } else { Text::EMPTY },
        created: if created.date().is_some() && !is_placeholder {
            created
        } else {
            Timestamp::default()
        },
        originator: Party::named(header("author")),
        system: header("originating_system"),
        markings: decoder.markings(),
        changes: decoder.changes(),
        contacts: decoder.contacts(),
        configuration_items: decoder.configuration_items(),
        ..Package::default()
    };
    for Version { mut product, is_used, .. } in
        decoder.versions.into_iter().filter(|it| !it.is_mention)
    {
        if !is_used {
            product.top_level = Flag::of(true);
        }
        package.products.push(product);
    }
    (package, decoder.findings)
}

impl<'a> Decoder<'a> {
    fn fact(&self, node: Node, attribute: &str) -> Text {
        self.dialect.fact(node.text(attribute))
    }

    /// Follows a link that the data cannot do without. `what` is what it should lead to.
    fn needed(&mut self, node: Node<'a>, attribute: &str, what: &str) -> Option<Node<'a>> {
        let target = node.link(attribute);
        if target.is_none() {
            self.dangles(node, what);
        }
        target
    }

    fn dangles(&mut self, node: Node, what: &str) {
        let message = format!("#{} refers to {what} that is not in the file", node.id());
        self.findings.push(DANGLING_INSTANCE.finding(message).at(node.origin()));
    }

    /// The place of the version that a definition, a formation or a product stands for.
    fn place(&self, node: Node) -> Option<usize> {
        self.places.get(&node.link("formation").unwrap_or(node).id()).copied()
    }

    fn reference(&self, place: usize) -> Reference {
        let product = &self.versions[place].product;
        let kind = Some(product.sort()).filter(|it| it.is_document());
        Reference {
            kind: kind.map(ProductKind::word).unwrap_or_default().into(),
            ..product.reference()
        }
    }

    /// A reference by which another product uses the version at `place`.
    fn used(&mut self, place: usize) -> Reference {
        self.versions[place].is_used = true;
        self.reference(place)
    }
}

/// Keeps a value that the model has no field for.
fn keep(attributes: &mut ThinVec<AttributeGroup>, name: &str, value: Text) {
    if value.is_empty() {
        return;
    }
    if attributes.is_empty() {
        attributes.push(AttributeGroup { label: ATTRIBUTES.into(), ..AttributeGroup::default() });
    }
    attributes[0].values.push(Attribute { name: name.into(), value, ..Attribute::default() });
}

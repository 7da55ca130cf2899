//! Products, their versions and definitions, their categories and their properties.

use super::dialect::Dialect;
use super::{Decoder, Version, keep};
use crate::formats::step::part21::Node;
use crate::formats::step::terms::{DESCRIPTION, DESIGN, MENTIONED};
use crate::model::{ConfigurationItem, Product, ProductKind, Revision, Text, ThinVec};

impl<'a> Decoder<'a> {
    pub(super) fn products(&mut self) {
        for formation in self.exchange.all("PRODUCT_DEFINITION_FORMATION") {
            match formation.link("of_product").filter(|it| it.is("PRODUCT")) {
                Some(of) => self.version(formation, of),
                None => self.dangles(formation, "a product"),
            }
        }
        for of in self.exchange.all("PRODUCT") {
            if !self.places.contains_key(&of.id()) {
                self.version(of, of);
            }
        }
        if self.dialect != Dialect::Ours {
            self.tell_apart();
        }
    }

    fn version(&mut self, node: Node<'a>, of: Node<'a>) {
        let mut product = Product { origin: node.origin(), ..Product::default() };
        self.identify(of, &mut product);
        self.classify(of, &mut product);
        if node.id() != of.id() {
            self.revise(node, &mut product);
        }
        for definition in node.users("formation") {
            self.define(definition, &mut product);
        }
        self.control(node, of, &mut product);
        self.places.extend([node.id(), of.id()].map(|id| (id, self.versions.len())));
        let is_mention = *node.text("description") == MENTIONED;
        self.versions.push(Version { node, of, product, is_mention, is_used: false });
    }

    fn identify(&self, of: Node, product: &mut Product) {
        (product.number, product.name) = (self.dialect.id(of), self.fact(of, "name"));
        let description = self.fact(of, "description");
        let lacks_name = product.name.is_empty() || product.name == product.number;
        if self.dialect == Dialect::Ours {
            keep(&mut product.attributes, DESCRIPTION, description);
        } else if lacks_name && !description.is_empty() {
            product.name = description;
        } else if description != product.name && description != product.number {
            keep(&mut product.attributes, DESCRIPTION, description);
        }
    }

    fn classify(&self, of: Node, product: &mut Product) {
        for category in of.users("products") {
            // Some exporters name a category for each product, after the product.
            if *category.text("name") == "document" && *of.text("name") != "document" {
                product.kind = ProductKind::Document.into();
            }
            let above = (self.dialect == Dialect::Ours).then(|| category.users("sub_category"));
            for relationship in above.into_iter().flatten() {
                let class = relationship.text_of("category", "name").clone();
                match relationship.text("name").as_str() {
                    "kind" => product.kind = class.into(),
                    "classification" => product.classification = class.into(),
                    "family" => product.family = class,
                    "category" => product.category = class,
                    _ => {}
                }
            }
        }
    }

    fn revise(&self, formation: Node, product: &mut Product) {
        if self.dialect.is_stock(formation) {
            return;
        }
        let (id, description) = (self.dialect.id(formation), self.fact(formation, "description"));
        let spelled_out = Revision::from(&description);
        if !id.is_empty() && id == spelled_out.label() {
            product.revision = spelled_out;
        } else {
            product.revision = id.into();
            if description != product.name && description != product.number {
                keep(&mut product.attributes, "version description", description);
            }
        }
        product.make_or_buy = match formation.text("make_or_buy").as_str() {
            "MADE" => "Make".into(),
            "BOUGHT" => "Buy".into(),
            _ => Text::EMPTY,
        };
    }

    fn define(&self, definition: Node, product: &mut Product) {
        if self.dialect == Dialect::Ours {
            if *definition.text("id") != DESIGN {
                product.version = definition.text("id").clone();
            }
            if !definition.text("description").is_empty() {
                product.name = self.fact(definition, "description");
            }
        }
        for property in definition.users("definition") {
            let shown =
                property.users("definition").filter_map(|it| it.link("used_representation"));
            for item in shown.flat_map(|representation| representation.links("items")) {
                let name = [item, property].map(|it| self.fact(it, "name"));
                keep(&mut product.attributes, name[0].or(&name[1]), self.fact(item, "description"));
            }
        }
    }

    pub(super) fn configuration_items(&self) -> ThinVec<ConfigurationItem> {
        let items = self.exchange.all("CONFIGURATION_ITEM").map(|node| {
            let designs = node.users("configuration").filter_map(|it| it.link("design"));
            let places = designs.filter_map(|design| self.place(design));
            let mut item = ConfigurationItem {
                identifier: self.dialect.id(node),
                name: self.fact(node, "name"),
                purpose: self.fact(node, "purpose"),
                products: places.map(|place| self.reference(place)).collect(),
                origin: node.origin(),
                ..ConfigurationItem::default()
            };
            keep(&mut item.attributes, DESCRIPTION, self.fact(node, "description"));
            item
        });
        items.filter(|item| !item.identifier.is_empty() || !item.name.is_empty()).collect()
    }
}

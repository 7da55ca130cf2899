//! The drawings, specifications and files that definitions refer to.

use foldhash::{HashMap, HashSet};

use super::dialect::Dialect;
use super::{Decoder, Version, keep};
use crate::formats::step::EXTERNAL_DEFINITION;
use crate::formats::step::part21::Node;
use crate::formats::step::terms::{CAD_FILE, DESCRIPTION, label_and_note};
use crate::model::reflect::Origin;
use crate::model::{Attachment, Flag, Product, ProductKind, same_word};
use crate::words::{counted, listed};

fn kind(document: Node<'_>) -> &str {
    document.text_of("kind", "product_data_type")
}

fn sort(document: Node) -> ProductKind {
    match kind(document).to_lowercase() {
        kind if kind.contains("drawing") => ProductKind::Drawing,
        kind if kind.contains("specification") => ProductKind::Specification,
        _ => ProductKind::Document,
    }
}

fn is_file(document: Node) -> bool {
    document.is("DOCUMENT_FILE") || same_word(kind(document), CAD_FILE)
}

impl<'a> Decoder<'a> {
    pub(super) fn documents(&mut self) {
        self.document_products();
        let mut external = Vec::new();
        for at in 0..self.versions.len() {
            let Version { node, of, .. } = self.versions[at];
            let owners = node.users("formation").chain([node, of]);
            let documents = owners.flat_map(|it| {
                it.links("documentation_ids").chain(it.assigned("assigned_document"))
            });
            let (mut seen, mut locations) = (HashSet::default(), HashSet::default());
            for document in documents.filter(|it| seen.insert(it.id())) {
                if !is_file(document) {
                    self.cite(at, document);
                    continue;
                }
                let position = self.versions[at].product.attachments.len();
                let file = self.file(document, position, node);
                // SolidWorks names a part's file once for each occurrence of the part.
                if self.dialect != Dialect::Ours && !locations.insert(file.location.clone()) {
                    continue;
                }
                if same_word(kind(document), "geometry") {
                    external.push(file.location.clone());
                }
                self.versions[at].product.attachments.push(file);
            }
        }
        if !external.is_empty() {
            let (count, files) = (counted(external.len(), "product"), listed(external, 3));
            let message = format!("not read: the files that define {count} ({files})");
            self.findings.push(EXTERNAL_DEFINITION.finding(message));
        }
    }

    /// Finds the product that each document is, or else makes one. Ours only name products.
    fn document_products(&mut self) {
        let documents = self.versions.iter().map(|it| &it.product).zip(0..);
        let documents = documents.filter(|(it, _)| it.sort().is_document());
        let mut by_number: HashMap<_, _> =
            documents.map(|(it, at)| (it.number.clone(), at)).collect();
        for node in self.exchange.all("DOCUMENT").filter(|it| !is_file(*it)) {
            let name = self.fact(node, "name");
            let number = self.dialect.id(node).or(&name).clone();
            if self.dialect != Dialect::Ours
                && !number.is_empty()
                && !by_number.contains_key(&number)
            {
                by_number.insert(number.clone(), self.versions.len());
                let (number, kind, origin) = (number.clone(), sort(node).into(), node.origin());
                let mut product = Product { number, name, kind, origin, ..Product::default() };
                keep(&mut product.attributes, DESCRIPTION, self.fact(node, "description"));
                self.versions.push(Version {
                    node,
                    of: node,
                    product,
                    is_mention: false,
                    is_used: false,
                });
            }
            self.places.extend(by_number.get(&number).map(|&place| (node.id(), place)));
        }
    }

    /// The first drawing or design specification defines a product. Others are only listed.
    fn cite(&mut self, at: usize, document: Node) {
        let is_defining =
            ["drawing", "design_specification"].iter().any(|it| same_word(it, kind(document)));
        if !is_defining || !self.versions[at].product.defined_by.number.is_empty() {
            let name = if kind(document).trim().is_empty() { "document" } else { kind(document) };
            let number = self.dialect.id(document);
            return keep(
                &mut self.versions[at].product.attributes,
                &name.replace('_', " "),
                number,
            );
        }
        let mut reference = self.place(document).map(|place| self.used(place)).unwrap_or_default();
        if self.dialect == Dialect::Ours {
            let (revision, source) = label_and_note(document.text("description"));
            (reference.source, reference.revision) = (source.into(), revision.into());
            (reference.number, reference.kind) = (self.dialect.id(document), sort(document).into());
        }
        self.versions[at].product.defined_by = reference.into();
    }

    fn file(&self, document: Node, position: usize, version: Node) -> Attachment {
        let located = document.users("items").map(|it| self.fact(it, "assigned_id"));
        let mut names = [self.dialect.id(document)].into_iter().chain(located);
        // The version's spots are those of its alternates, so its files take its definition's.
        let host = version.users("formation").next().unwrap_or(document);
        Attachment {
            location: names.find(|it| !it.is_empty()).unwrap_or_default(),
            included: Flag::of(false),
            name: self.fact(document, "name"),
            description: self.fact(document, "description"),
            origin: Origin { line: document.origin().line, ..host.origin_of(position) },
            ..Attachment::default()
        }
    }
}

//! The drawings, specifications and files that definitions refer to.

use foldhash::{HashMap, HashSet};

use super::dialect::Dialect;
use super::{Decoder, Version, keep};
use crate::formats::step::EXTERNAL_DEFINITION;
use crate::formats::step::part21::Node;
use crate::formats::step::terms::{CAD_FILE, DESCRIPTION, label_and_note};
use crate::model::reflect::Origin;
use crate::model::{Attachment, Flag, Product, ProductKind, Reference, same_word};
use crate::words::{counted, listed};

fn kind(document: Node<'_>) -> &str {
    document.text_of("kind", "product_data_type")
}

fn is_file(document: Node) -> bool {
    document.is("DOCUMENT_FILE") || same_word(kind(document), CAD_FILE)
}

impl<'a> Decoder<'a> {
    pub(super) fn documents(&mut self) {
        let (places, mut external) = (self.document_products(), Vec::new());
        for at in 0..self.versions.len() {
            let Version { node, of, .. } = self.versions[at];
            let owners = node.users("formation").chain([node, of]);
            let documents = owners.flat_map(|it| {
                it.links("documentation_ids").chain(it.assigned("assigned_document"))
            });
            let (mut seen, mut locations) = (HashSet::default(), HashSet::default());
            for document in documents.filter(|it| seen.insert(it.id())) {
                if !is_file(document) {
                    self.cite(at, document, places.get(&document.id()).copied());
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

    /// Makes a product of each document, and gives their places. Ours are products already.
    fn document_products(&mut self) -> HashMap<u64, usize> {
        let mut places = HashMap::default();
        let documents = (0..self.versions.len()).map(|at| (&self.versions[at].product, at));
        let documents = documents.filter(|(it, _)| it.sort().is_document());
        let mut by_number: HashMap<_, _> =
            documents.map(|(it, at)| (it.number.clone(), at)).collect();
        let is_foreign = self.dialect != Dialect::Ours;
        for node in self.exchange.all("DOCUMENT").filter(|_| is_foreign) {
            let name = self.fact(node, "name");
            let number = self.dialect.id(node).or(&name).clone();
            if is_file(node) || number.is_empty() {
                continue;
            }
            let sort = match kind(node).to_lowercase() {
                kind if kind.contains("drawing") => ProductKind::Drawing,
                kind if kind.contains("specification") => ProductKind::Specification,
                _ => ProductKind::Document,
            };
            let place = *by_number.entry(number.clone()).or_insert(self.versions.len());
            places.insert(node.id(), place);
            if place == self.versions.len() {
                let (kind, origin) = (sort.into(), node.origin());
                let mut product = Product { number, name, kind, origin, ..Product::default() };
                keep(&mut product.attributes, DESCRIPTION, self.fact(node, "description"));
                self.versions.push(Version {
                    node,
                    of: node,
                    product,
                    is_mention: false,
                    is_used: false,
                });
                self.mark_document(place);
            }
        }
        places
    }

    fn mark_document(&mut self, place: usize) {
        let mut product = std::mem::take(&mut self.versions[place].product);
        self.mark(self.versions[place].node, &mut product);
        self.versions[place].product = product;
    }

    /// The first drawing or design specification defines a product. Others are only listed.
    fn cite(&mut self, at: usize, document: Node, place: Option<usize>) {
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
        let reference = match place {
            Some(place) => self.used(place),
            None => {
                let (revision, source) = label_and_note(document.text("description"));
                Reference {
                    source: source.into(),
                    number: self.dialect.id(document),
                    revision: revision.into(),
                    kind: ProductKind::Document.into(),
                    ..Reference::default()
                }
            }
        };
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

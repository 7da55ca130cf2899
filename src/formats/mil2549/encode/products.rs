//! Products: documents, software, materials, and parts with the documents that define them.

use super::cell::{Cell, OwnedCell, assumed, assumed_as, derived, or_unknown, stated};
use super::documents::Document;
use super::rows::Added;
use super::{Encoder, Placed};
use crate::account::Subject;
use crate::formats::mil2549::codes::{
    DASH, DOCUMENT_TYPES, PART_STATUS, SUBSTITUTES, UNKNOWN_DATE,
};
use crate::model::reflect::{Origin, field};
use crate::model::{Product, ProductId, ProductKind, Reference, is_cage_code};

pub(super) const NUMBER: Subject = Subject::Values(field!(Product.number));
const DRAWING: Subject = Subject::things("item.defined_by", "drawing");

impl<'a> Encoder<'a> {
    pub(super) fn products(&mut self) {
        for (id, _) in self.index.products() {
            self.place(id);
        }
        for (id, product) in self.index.products() {
            if let Some(Placed { item, on_drawing: Some(on_drawing), .. }) = self.placed[id.index()]
            {
                self.manufacturers(product, item, on_drawing);
            }
            self.substitutes(id, product);
        }
    }

    fn place(&mut self, id: ProductId) -> Placed {
        if let Some(placed) = self.placed[id.index()] {
            return placed;
        }
        let product = self.index.product(id);
        self.begin(product);
        self.interner.share([&product.number, &product.name]);
        let placed = match document_type(product) {
            Some(kind) => self.published(product, kind),
            None if product.sort() == ProductKind::Material && !is_assembly(product) => {
                self.material(product)
            }
            None => self.part(product),
        };
        self.placed[id.index()] = Some(placed);
        placed
    }

    /// The revision that a product has in the dump.
    pub(super) fn revision(&self, product: &Product) -> OwnedCell {
        match self.index.revision_label(product) {
            label if label.trim().is_empty() => {
                OwnedCell(DASH.into(), Some(&Subject::Values(field!(Product.revision))))
            }
            label => OwnedCell(label, None),
        }
    }

    /// Adds the document that a product is, or the drawing that is assumed for it, with its files.
    fn own_document(
        &mut self,
        product: &'a Product,
        source: Cell,
        kind: Cell,
        number: Cell,
    ) -> Added {
        let Product { name, created, markings, attachments, .. } = product;
        let revision = self.revision(product);
        let document = Document {
            source,
            kind,
            number,
            revision: revision.cell(),
            title: stated(name),
            prepared: Some(created),
            markings,
        };
        let added = self.document(document);
        if let Added::New(row) = added {
            self.files(row, attachments, markings);
            self.begin(product);
        }
        added
    }

    /// A document, or software.
    fn published(&mut self, product: &'a Product, kind: &str) -> Placed {
        let (source, number) = (self.source(&product.source), or_unknown(&product.number, &NUMBER));
        let added = self.own_document(product, source, derived(kind), number);
        let row = self.anchor_if_new(product, added);
        let item = match kind {
            "SW" => self.add(170, &[], &[("SWIDEN170", number), ("SWSORC170", source)]),
            _ => self.parent(row, 10),
        };
        Placed { item, document: Some(row), on_drawing: None }
    }

    fn material(&mut self, product: &'a Product) -> Placed {
        let (source, number) = (self.source(&product.source), or_unknown(&product.number, &NUMBER));
        let generic = number.text.strip_suffix(&*product.version);
        let (generic, variant) = match generic.and_then(|it| it.strip_suffix(' ')) {
            Some(generic) if !generic.is_empty() && !product.version.is_empty() => {
                (derived(generic), stated(&product.version))
            }
            _ => (number, assumed(DASH)),
        };
        self.stock_number(product, "M");
        let values = [("MATGID200", generic), ("MATIDN200", variant), ("DESENT200", source)];
        let added = self.add_for(Some(product), 200, &[], &values);
        let item = self.anchor_if_new(product, added);
        if is_cage_code(source.text) {
            self.add(205, &[item], &[]);
        }
        Placed { item, document: None, on_drawing: None }
    }

    fn stock_number(&mut self, product: &'a Product, kind: &str) {
        let Product { stock_number, name, .. } = product;
        if !stock_number.trim().is_empty() {
            let values = [
                ("NSNNUM345", stated(stock_number)),
                ("NSNDES345", stated(name)),
                ("PRDTYP345", derived(kind)),
            ];
            self.add(345, &[], &values);
        }
    }

    fn part(&mut self, product: &'a Product) -> Placed {
        // Only a drawing with a CAGE code can have a parts list or approved sources.
        let source = match is_assembly(product) {
            true => self.cage(&product.source),
            false => self.source(&product.source),
        };
        let number = or_unknown(&product.number, &NUMBER);
        self.stock_number(product, "P");
        let values = [("PARNUM210", number), ("DESENT210", source)];
        let item = self.add_for(Some(product), 210, &[], &values).row();
        if !is_cage_code(source.text) {
            return self.company_part(product, item, source, number);
        }
        let document = self.defining_document(product, source, number);
        self.begin(product);
        let kind = self.copy(document, "DOCTYP010");
        let caged = self.add(212, &[item], &[("DOCTYP212", kind.cell())]);
        let status = derived(PART_STATUS.code(product.lifecycle.meaning()).unwrap_or_default());
        let row = if kind.0 == "P-SPEC" {
            let revision = self.subtype(document, 101);
            let specification = self.parent(revision, 100);
            self.set(specification, "PRDTYP100", derived("P"));
            let defining = self.add(102, &[specification], &[]);
            let defined = self.add(104, &[caged, defining], &[]);
            self.add_new(105, &[revision, defined], &[("PARSTA105", status)])
        } else {
            let revision = self.subtype(document, 51);
            let defined = self.add(53, &[caged, self.parent(revision, 50)], &[]);
            self.add_new(54, &[revision, defined], &[("PARSTA054", status)])
        };
        let row = row.inspect(|row| self.anchor(product, *row));
        Placed { item, document: Some(document), on_drawing: row.filter(|row| row.part == 54) }
    }

    /// The revision (011) of the drawing or specification that defines a part with a CAGE code.
    ///
    /// A part has no revision but that document's, so a document at another revision will not do.
    fn defining_document(&mut self, product: &'a Product, cage: Cell, number: Cell) -> Origin {
        let can_define = |it: &Product| match document_type(it) {
            Some("P-SPEC") => !is_assembly(product),
            kind => matches!(kind, Some("DWG" | "PL")),
        };
        let named = self
            .index
            .resolve(&product.defined_by)
            .filter(|&id| can_define(self.index.product(id)));
        let named = named.and_then(|id| self.place(id).document).filter(|&row| {
            let earlier = self.out.dump.find(53, &[cage.text, number.text]);
            self.cell(row, "SRCIDN010") == cage.text
                && self.cell(row, "DOCREV011") == self.revision(product).0
                && earlier
                    .is_none_or(|earlier| *earlier.get("DWGNUM050") == self.cell(row, "DOCIDN010"))
        });
        named.unwrap_or_else(|| self.assumed_drawing(product, cage, number))
    }

    fn assumed_drawing(&mut self, product: &'a Product, source: Cell, number: Cell) -> Origin {
        self.begin(product);
        let [kind, number] = ["DWG", number.text].map(|text| assumed_as(&DRAWING, text));
        self.own_document(product, source, kind, number).row()
    }

    fn company_part(
        &mut self,
        product: &'a Product,
        item: Origin,
        company: Cell,
        number: Cell,
    ) -> Placed {
        let document = self.assumed_drawing(product, company, number);
        let values = [
            ("BPINNO919", number),
            ("DESCOM919", company),
            ("DOCIDN919", assumed_as(&DRAWING, number.text)),
            ("DOCTYP010", assumed_as(&DRAWING, "DWG")),
        ];
        let basic = self.add(919, &[], &values);
        let revision = self.revision(product);
        if let Some(row) = self.add_new(925, &[basic], &[("PINREV925", revision.cell())]) {
            self.anchor(product, row);
        }
        Placed { item, document: Some(document), on_drawing: None }
    }

    /// What a parts list calls for when it names `reference`.
    pub(super) fn item(&mut self, reference: &'a Reference) -> Origin {
        if let Some(placed) = self.placement(reference) {
            return placed.item;
        }
        let (source, number) =
            (self.source(&reference.source), or_unknown(&reference.number, &NUMBER));
        if reference.kind.meaning().is_some_and(ProductKind::is_document) {
            return self.any_revision(source, derived("MISC"), number, UNKNOWN_DATE);
        }
        self.add(210, &[], &[("PARNUM210", number), ("DESENT210", source)])
    }

    pub(super) fn placement(&self, reference: &Reference) -> Option<Placed> {
        self.placed[self.index.resolve(reference)?.index()]
    }

    fn manufacturers(&mut self, product: &'a Product, part: Origin, on_drawing: Origin) {
        for source in &product.manufacturers {
            // 056 has no status, so a source that must not be used would read as approved.
            if source.is_ruled_out() {
                continue;
            }
            self.begin(source);
            let own = &source.manufacturer.name;
            self.interner.share([own, &source.number]);
            let contact = self.contact_of(&source.manufacturer);
            let name = contact.map_or(own, |it| own.or(&it.organization).or(&it.name));
            let name =
                or_unknown(name, &Subject::Values(field!(ApprovedManufacturer.manufacturer.name)));
            let number =
                or_unknown(&source.number, &Subject::Values(field!(ApprovedManufacturer.number)));
            self.enterprise(name);
            let vendor = self.add(210, &[], &[("PARNUM210", number), ("DESENT210", name)]);
            if vendor.spot() != part.spot()
                && let Some(row) = self.add_new(56, &[on_drawing, vendor], &[])
            {
                self.anchor(source, row);
            }
        }
    }

    fn substitutes(&mut self, id: ProductId, product: &'a Product) {
        let Some(Placed { item, .. }) = self.placed[id.index()] else { return };
        for substitute in product.substitutes.iter().filter(|_| matches!(item.part, 200 | 210)) {
            self.begin(substitute);
            let other = self.item(&substitute.product);
            if let Some(&(_, table)) = SUBSTITUTES.iter().find(|it| it.0 == [item.part, other.part])
                && let Some(row) = self.add_new(
                    table,
                    &[item, other],
                    &[(&format!("ONEWAY{table}"), assumed("Y"))],
                )
            {
                self.anchor(substitute, row);
            }
        }
    }
}

/// Whether it has what only a part on a drawing can have.
fn is_assembly(product: &Product) -> bool {
    !product.bom.is_empty() || !product.manufacturers.is_empty()
}

/// The type of document that a product is written as, if it is written as one.
fn document_type(product: &Product) -> Option<&'static str> {
    let class = || DOCUMENT_TYPES.iter().copied().find(|kind| *product.classification == *kind);
    match product.sort() {
        _ if is_assembly(product) => None,
        ProductKind::Drawing => Some("DWG"),
        ProductKind::Specification => Some("P-SPEC"),
        ProductKind::Software => Some("SW"),
        ProductKind::Document => Some(class().unwrap_or("MISC")),
        _ => None,
    }
}

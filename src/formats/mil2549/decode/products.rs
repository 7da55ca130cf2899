//! Products: documents, software, materials, and parts with the documents that define them.

use foldhash::{HashMap, HashSet};

use super::{Children, Decoder, Family, Holder, Name, cells, distinct};
use crate::formats::mil2549::binding;
use crate::formats::mil2549::codes::{
    self, DASH, NOT_PRODUCTS, PART_STATUS, SUBSTITUTES, UNKNOWN, UNKNOWN_DATE, known, read_date,
};
use crate::formats::mil2549::dump::Row;
use crate::model::reflect::Origin;
use crate::model::{ApprovedManufacturer, Party, Product, ProductKind, Substitute, Text};

/// A table of parts at a revision, and its columns.
struct Definition {
    table: u16,
    source: &'static str,
    number: &'static str,
    revision: &'static str,
    status: Option<&'static str>,
    /// The number of the defining document, in this table or else in 919.
    document: &'static str,
}

const DEFINITIONS: [Definition; 3] = [
    Definition {
        table: 54,
        source: "DESCAG054",
        number: "PARNUM210",
        revision: "DOCREV051",
        status: Some("PARSTA054"),
        document: "DWGNUM050",
    },
    Definition {
        table: 105,
        source: "DESCAG105",
        number: "PARNUM210",
        revision: "DOCREV101",
        status: Some("PARSTA105"),
        document: "DOCNUM020",
    },
    Definition {
        table: 925,
        source: "DESCOM919",
        number: "BPINNO919",
        revision: "PINREV925",
        status: None,
        document: "DOCIDN919",
    },
];

impl Definition {
    /// The revision (011) of the document that defines the part in `row`.
    fn document<'a>(&self, decoder: &Decoder<'a>, row: Row<'a>) -> Option<Row<'a>> {
        let naming = if self.table == 925 { row.parent(919)? } else { row };
        let [revision, source] = cells(row, [self.revision, self.source]);
        let [number, kind] = cells(naming, [self.document, "DOCTYP010"]);
        decoder.dump.find(11, &[revision, number, kind, source])
    }
}

impl<'a> Decoder<'a> {
    pub(super) fn products(&mut self) {
        self.package.products.reserve(self.dump.rows(11).len());
        let defined = DEFINITIONS.each_ref().map(|definition| {
            (
                definition,
                Children::by(self.dump, definition.table, |it| definition.document(self, it)),
            )
        });
        let listed: HashSet<_> = self.rows(223).map(|row| Name::of(row, 10)).collect();
        let mentions = [266, 271, 352].into_iter().flat_map(|table| self.rows(table));
        let mentioned: HashSet<_> =
            mentions.filter_map(|it| Some(it.parent(11)?.index())).collect();

        for document in self.rows(11) {
            let parts = defined.iter().flat_map(|(definition, parts)| {
                parts.of(document).iter().map(move |row| (*definition, *row))
            });
            let name = Name::of(document, 10);
            // A drawing with its part's own number adds nothing to the part, unless a list names it.
            let is_folded = name.family == Family::Document("DWG")
                && !listed.contains(&name)
                && parts.clone().any(|(definition, row)| row.get(definition.number) == name.number);
            let is_stub = mentioned.contains(&document.index())
                && cells(document, ["DOCTIT011", "PREPDT011"]).map(Text::as_str)
                    == [UNKNOWN, UNKNOWN_DATE];
            if !is_folded && !is_stub && !NOT_PRODUCTS.contains(&document.get("DOCTYP010").as_str())
            {
                self.document(document);
            }
            parts.for_each(|(definition, row)| self.defined_part(definition, row, Some(document)));
        }
        for definition in &DEFINITIONS {
            for row in self.rows(definition.table) {
                self.defined_part(definition, row, None);
            }
        }
        self.tell_documents_apart();
        self.name_revisions();
        self.rows(200).for_each(|row| self.material(row));
        self.bare_parts();
        self.manufacturers();
        self.substitutes();
    }

    fn add(&mut self, name: Name<'a>, product: Product) -> usize {
        let at = self.package.products.len();
        let (source, number) = (known(name.source), name.number());
        self.package.products.push(Product { source, number, ..product });
        self.named.entry(name).or_default().push(at);
        at
    }

    fn document(&mut self, row: Row<'a>) {
        let code = row.get("DOCTYP010");
        let kind = codes::document_kind(code);
        let is_classed = kind == ProductKind::Document && *code != "MISC";
        let product = Product {
            revision: row.get("DOCREV011").into(),
            name: known(row.get("DOCTIT011")),
            kind: kind.into(),
            classification: if is_classed { code.into() } else { Text::EMPTY.into() },
            created: read_date(row.get("PREPDT011")),
            markings: self.markings(row),
            origin: row.origin(),
            ..Product::default()
        };
        self.holders[row.index()] = Some(Holder::Product(self.add(Name::of(row, 10), product)));
    }

    /// Adds a part at one revision, unless it is there already, and gives its place.
    pub(super) fn part(&mut self, name: Name<'a>, revision: &'a Text, origin: Origin) -> usize {
        let key = [name.source, name.number, revision];
        if let Some(&at) = self.revisions.get(&key) {
            return at;
        }
        let (revision, kind) = (revision.into(), ProductKind::Part.into());
        let mut product = Product { revision, kind, origin, ..Product::default() };
        if let Some(part) = self.dump.find(210, &[name.number, name.source]) {
            product = binding::read(part, product);
        }
        let at = self.add(name, product);
        self.revisions.insert(key, at);
        at
    }

    fn defined_part(&mut self, definition: &Definition, row: Row<'a>, document: Option<Row<'a>>) {
        let name = Name::part(row, definition.source, definition.number);
        let next = self.package.products.len();
        if self.part(name, row.get(definition.revision), row.origin()) != next {
            return;
        }
        let status = definition.status.and_then(|code| PART_STATUS.meaning(row.get(code)));
        self.package.products[next].lifecycle = status.map_or(Text::EMPTY, Text::from).into();
        let Some(document) = document else { return };
        // The part's data is in that document, so it is marked as the document is.
        self.package.products[next].markings = self.markings(document);
        match self.holders[document.index()] {
            None if document.get("DOCIDN010") == name.number => {
                self.holders[document.index()] = Some(Holder::Product(next));
                self.package.products[next].created = read_date(document.get("PREPDT011"));
            }
            Some(Holder::Product(at)) if self.package.products[at].sort().is_document() => {
                let mut reference = self.package.products[at].reference();
                reference.kind = self.package.products[at].kind.clone();
                self.package.products[next].defined_by = reference.into();
            }
            _ => {}
        }
    }

    /// The documents that became products or were folded into them, each with that product.
    fn held(&self) -> impl Iterator<Item = (Row<'a>, usize)> {
        self.dump.rows(11).zip(&self.holders).filter_map(|(row, holder)| match holder {
            Some(Holder::Product(at)) => Some((row, *at)),
            _ => None,
        })
    }

    /// Gives keys to documents that differ only in type, as a drawing and its parts list do, and
    /// to software that has the number of a part.
    fn tell_documents_apart(&mut self) {
        let held = self.held().filter(|(_, at)| self.package.products[*at].origin.part == 11);
        let held: Vec<_> = held.collect();
        let mut kinds = HashMap::<_, HashSet<_>>::default();
        for (row, _) in &held {
            let kinds = kinds.entry(cells(*row, ["SRCIDN010", "DOCIDN010"])).or_default();
            kinds.insert(row.get("DOCTYP010"));
        }
        let mut keys = HashMap::default();
        for (row, at) in held {
            let [source, number, kind] = cells(row, ["SRCIDN010", "DOCIDN010", "DOCTYP010"]);
            let is_also_part = *kind == "SW" && self.dump.find(210, &[number, source]).is_some();
            if kinds[&[source, number]].len() > 1 || is_also_part {
                let key = cells(row, ["DOCTYP010", "SRCIDN010", "DOCIDN010", "DOCREV011"]);
                self.package.products[at].id = key.map(Text::as_str).join(".").into();
                keys.insert(row.index(), self.package.products[at].id.clone());
            }
        }
        for definition in DEFINITIONS.iter().filter(|_| !keys.is_empty()) {
            for row in self.rows(definition.table) {
                let key = definition.document(self, row).and_then(|it| keys.get(&it.index()));
                let part = cells(row, [definition.source, definition.number, definition.revision]);
                if let (Some(key), Some(&at)) = (key, self.revisions.get(&part)) {
                    self.package.products[at].defined_by.id = key.clone();
                }
            }
        }
    }

    /// A part has one name for all its revisions, but its own drawing has a title for each.
    fn name_revisions(&mut self) {
        for (document, at) in self.held().collect::<Vec<_>>() {
            let revisions = || self.named.get(&Name::part(document, "SRCIDN010", "DOCIDN010"));
            let (name, title) = (&mut self.package.products[at].name, document.get("DOCTIT011"));
            let title = known(title);
            if *name != title && (name.is_empty() || revisions().is_some_and(|it| it.len() > 1)) {
                *name = title;
            }
        }
    }

    fn material(&mut self, row: Row<'a>) {
        let variant = row.get("MATIDN200");
        let product = Product {
            version: if *variant == DASH { Text::EMPTY } else { variant.clone() },
            kind: ProductKind::Material.into(),
            origin: row.origin(),
            ..Product::default()
        };
        self.add(Name::of(row, 200), binding::read(row, product));
    }

    /// Adds the parts that no document defines. A row that only gives a number to what other rows
    /// name is no product, and nor is a vendor's part.
    fn bare_parts(&mut self) {
        static NO_REVISION: Text = Text::EMPTY;
        let named_by = |tables: &[u16]| -> HashSet<usize> {
            let rows = tables.iter().flat_map(|table| self.rows(*table));
            let parts = rows.flat_map(|row| {
                let links = row.table().links.iter().filter(|link| link.parent == 210);
                links.filter_map(move |link| row.follow(link))
            });
            parts.map(Row::index).collect()
        };
        let (used, sold) = (named_by(&[207, 216, 217, 220, 240, 319, 360]), named_by(&[56]));
        let replacements = [216, 217].into_iter().flat_map(|table| self.rows(table));
        let replaced: HashSet<_> =
            replacements.filter_map(|it| Some(it.parent(210)?.index())).collect();
        let is_bare = |row: &Row<'a>| {
            let says_more = !row.get("PARNAM209").is_empty() || replaced.contains(&row.index());
            let is_product =
                if used.contains(&row.index()) { says_more } else { !sold.contains(&row.index()) };
            is_product && !self.named.contains_key(&Name::of(*row, 210))
        };
        let bare: Vec<_> = self.rows(210).filter(is_bare).collect();
        // Where its row of 054 is missing, an assembly still has the revision of its parts list.
        for row in self.rows(225).take_while(|_| !bare.is_empty()) {
            self.assembly(row);
        }
        for row in bare {
            if !self.named.contains_key(&Name::of(row, 210)) {
                self.part(Name::of(row, 210), &NO_REVISION, row.origin());
            }
        }
    }

    fn manufacturers(&mut self) {
        for row in self.rows(56) {
            let key = cells(row, ["DESCAG054", "CONPIN056", "DOCREV051"]);
            let Some(&at) = self.revisions.get(&key) else { continue };
            let list = &mut self.package.products[at].manufacturers;
            list.reserve_exact(usize::from(list.is_empty()));
            list.push(ApprovedManufacturer {
                manufacturer: Party::named(known(row.get("DESENT210"))),
                number: known(row.get("VPARNO056")),
                origin: row.origin(),
                ..ApprovedManufacturer::default()
            });
        }
    }

    fn substitutes(&mut self) {
        for row in SUBSTITUTES.iter().flat_map(|(_, table)| distinct(self.dump, *table)) {
            let [replaced, other] = [0, 1].map(|at| Name::linked(row, &row.table().links[at]));
            let (product, origin) = (self.reference(other), row.origin());
            // The table names no revision, so it goes to the first, whatever the order of the rows.
            let revision = |at: usize| &self.package.products[at].revision;
            let revisions = self.named.get(&replaced).into_iter().flatten().copied();
            if let Some(at) = revisions.min_by(|a, b| revision(*a).issue_order(revision(*b))) {
                let substitute = Substitute { product, origin, ..Substitute::default() };
                self.package.products[at].substitutes.push(substitute);
            }
        }
    }
}

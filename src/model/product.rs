//! Products: parts, documents, software and whatever else has a number and a revision.

use super::reflect::{Record, Role, ViewMut, record};
use super::{
    ApprovedManufacturer, Attachment, BomLine, ChangeStatusCode, Characteristics, Event, Flag,
    LifecycleCode, Markings, Party, ProductKind, ProductKindCode, Revision, SerialNumbers, Sparse,
    Substitute, Text, ThinVec, Timestamp,
};

record! {
    /// One revision of a product. Its source, number and revision identify it.
    pub owner Product as "item" {
        /// Who designed it: a CAGE code, or the name of an organization.
        source: Text,
        /// The part or document number.
        number: Text as Name,
        /// The revision.
        revision: Revision,
        /// A version within the revision.
        version: Text,
        /// The name or title.
        name: Text,
        /// What sort of thing it is. See [`Product::sort`].
        kind: ProductKindCode,
        /// The source system's class for it.
        classification: ProductKindCode,
        /// How far it is through its life.
        lifecycle: LifecycleCode,
        /// The source system's key, by which a [`Reference`] may point here.
        id: Text as Key,
        /// The product line.
        family: Text,
        /// The commodity.
        category: Text,
        /// The unit that it is counted in.
        unit: Text as Unit,
        /// Its national stock number.
        stock_number: Text,
        /// Whether it is made or bought.
        make_or_buy: Text as Code,
        /// The oldest revision that may still be shipped.
        oldest_shippable: Revision,
        /// When this revision was prepared.
        created: Timestamp,
        /// When this revision was released.
        released: Timestamp,
        /// When this revision was incorporated.
        incorporated: Timestamp,
        /// Whether each unit needs a serial number.
        serialized: Flag,
        /// Whether it needs a certificate.
        certified: Flag,
        /// Whether the sender marked it as a subject of the package.
        top_level: Flag,
        /// Who is responsible for it.
        owner: Party,
        /// The drawing or specification that defines it.
        defined_by: Sparse<Reference>,
        /// Its security, distribution and rights markings.
        markings: Sparse<Markings> as Markings,
        /// What it is made of.
        bom: ThinVec<BomLine>,
        /// The stock or blanks that it is made from.
        made_from: ThinVec<Reference>,
        /// Who may make it.
        manufacturers: ThinVec<ApprovedManufacturer>,
        /// What may replace it anywhere.
        substitutes: ThinVec<Substitute>,
        /// Its files.
        attachments: ThinVec<Attachment>,
        /// The changes that led to this revision, or are pending against it.
        change_history: ThinVec<PastChange>,
        /// What happened to its record.
        history: ThinVec<Event>,
        /// Its measured and stated properties.
        characteristics: Option<Box<Characteristics>>,
        /// The serial numbers to assign to it.
        serial_numbers: Option<Box<SerialNumbers>>,
        /// Other numbers that it goes by.
        aliases: ThinVec<Alias>,
    }
}

impl Product {
    /// What sort of thing it is, by its kind or else its classification. Most products are parts,
    /// so that is the answer where neither is a known word.
    pub fn sort(&self) -> ProductKind {
        self.kind.meaning().or_else(|| self.classification.meaning()).unwrap_or(ProductKind::Part)
    }

    /// A reference that names it.
    pub fn reference(&self) -> Reference {
        Reference {
            source: self.source.clone(),
            number: self.number.clone(),
            revision: self.revision.clone(),
            ..Reference::default()
        }
    }

    /// Its number and revision, for messages.
    pub(crate) fn title(&self) -> String {
        title(&self.number, &self.revision)
    }
}

record! {
    /// A product as another record names it. The product need not be in the package.
    ///
    /// [`Index::resolve`](super::Index::resolve) gives the product that it means.
    pub struct Reference as "reference" {
        /// The product's source.
        source: Text,
        /// The product's number.
        number: Text as Name,
        /// The product's revision.
        revision: Revision,
        /// The product's kind, where the number alone does not tell which product is meant.
        kind: ProductKindCode,
        /// The product's key, where the other fields do not lead to it.
        id: Text as Link,
        /// Yes if the source named the product and did not also point to its key.
        unlinked: Flag as Bookkeeping,
    }
}

impl Reference {
    /// The number and revision, or else the key, for messages.
    pub(crate) fn title(&self) -> String {
        title(self.number.or(&self.id), &self.revision)
    }
}

impl dyn Record {
    /// The product that this record is about, if it names one, as a BOM line does.
    pub(crate) fn reference(&self) -> Option<&Reference> {
        self.group_with(Role::Subject)
    }

    pub(crate) fn reference_mut(&mut self) -> Option<&mut Reference> {
        match self.field_mut(self.shape().with_role(Role::Subject)?) {
            ViewMut::Group(group) => group.as_a_mut(),
            _ => None,
        }
    }

    /// What people call it: its own number or name, or else that of the product that it is about.
    pub(crate) fn name(&self) -> &str {
        let own = self.text_with(Role::Name);
        own.or_else(|| Some(&self.reference()?.number)).map_or("", Text::as_str)
    }
}

fn title(number: &Text, revision: &Revision) -> String {
    let number = if number.is_empty() { "(no number)" } else { number };
    match revision.label() {
        "" => number.to_owned(),
        label => format!("{number} rev {label}"),
    }
}

record! {
    /// Another number for a product.
    pub struct Alias as "alternate identifier" {
        /// The number.
        number: Text as Name,
        /// Whose number it is, or what for.
        description: Text,
    }
}

record! {
    /// A change as the changed product's own history lists it.
    pub owner PastChange as "change history entry" {
        /// The change's number.
        number: Text as Name,
        /// The change's kind.
        kind: Text as Code,
        /// What it changed.
        description: Text,
        /// The change's status.
        status: ChangeStatusCode,
        /// The product's revision after it.
        revision: Revision,
        /// The revision that a pending change proposes.
        proposed_revision: Revision,
        /// The product's lifecycle phase after it.
        lifecycle: LifecycleCode,
        /// When it was released.
        released: Timestamp,
        /// When it was incorporated.
        incorporated: Timestamp,
        /// When the new revision takes effect.
        effective: Timestamp,
        /// When the old revision ends.
        obsolete: Timestamp,
    }
}

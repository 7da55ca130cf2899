//! What names each kind of record, and what tells that two records are one at different times.

use super::{Description, Name};
use crate::model::reflect::RecordType;
use crate::words::listed;

/// Each list holds paths of fields, separated by spaces.
pub struct Kind {
    /// The fields that name a record.
    title: &'static str,
    /// The fields that say a little more.
    gist: &'static str,
    /// Records are one if they agree in all of one of these lists. The strictest comes first,
    /// and an empty one pairs any two.
    pub identities: &'static [&'static str],
}

const fn kind(
    title: &'static str,
    gist: &'static str,
    identities: &'static [&'static str],
) -> Kind {
    Kind { title, gist, identities }
}

const ITEM: Kind = kind(
    "number revision",
    "name",
    &[
        "source number kind revision release",
        "source number kind revision",
        "source number kind",
        "number kind revision",
        "number kind",
        "number",
    ],
);

const LINE: Kind = kind(
    "child.number",
    "quantity unit find_number designators",
    &[
        "child.source child.number find_number designators",
        "child.number find_number",
        "child.number designators",
        "child.number",
        "find_number",
        "designators",
    ],
);

impl Kind {
    /// The identity of a record that has none but its [`Description::title`].
    pub const TITLE: &str = "(title)";

    /// The kind of the records of one type. A file that no record lists is like an attachment.
    pub fn of(record: Option<RecordType>) -> Self {
        use RecordType::*;
        match record.unwrap_or(Attachment) {
            Product => ITEM,
            BomLine => LINE,
            Change => kind("number revision", "title", &["source number revision", "number"]),
            ApprovedManufacturer | ManufacturerPart => kind(
                "manufacturer.name number",
                "status",
                &["manufacturer.name number", "number", "manufacturer.name"],
            ),
            ApprovedSupplier | SupplierPart => kind(
                "supplier.name number",
                "status",
                &["supplier.name number", "number", "supplier.name"],
            ),
            Substitute | AffectedItem => {
                kind("product.number", "", &["product.number product.revision", "product.number"])
            }
            Unit | Installation => {
                kind("product.number serial lot", "", &["product.number serial lot", "serial"])
            }
            Attachment => kind("location", "description", &["location", "name"]),
            Contact => kind("organization name", "", &["organization name", "identifier"]),
            Approval => kind("approver.name", "decision", &["approver.name step"]),
            Event => kind("date action", "user.name", &["date action"]),
            Effectivity => kind("basis first", "last", &["basis first"]),
            SerialRange => kind("first", "last", &["first"]),
            SerialNumber => kind("serial", "", &["serial"]),
            RoleGroup => kind("label", "", &["label"]),
            Role => kind("description", "", &["description"]),
            BomRedline | ManufacturerRedline | AttachmentRedline => {
                kind("edit", "", &[Self::TITLE, ""])
            }
            Characteristics | SerialNumbers => kind("", "", &[""]),
            _ => kind("identifier number name", "value", &["identifier number name"]),
        }
    }
}

impl Description<'_> {
    /// What people call it, such as `200-1100 rev C`. A redline goes by its row.
    pub fn title(&self) -> String {
        let paths = Kind::of(self.record).title.split_whitespace();
        let words = paths.filter_map(|path| match self.value(path) {
            "" => None,
            label if path == "revision" => Some(format!("rev {label}")),
            value => Some(value.to_owned()),
        });
        let row = self.members.iter().find(|it| matches!(it.list, "old" | "new"));
        words.chain(row.map(Description::title)).collect::<Vec<_>>().join(" ")
    }

    /// A little more about it, such as `quantity 2, designators R1 and R2`.
    pub fn gist(&self) -> String {
        let names = Kind::of(self.record).gist.split_whitespace().map(Name::of);
        let phrases = names.filter_map(|name| {
            let values = self.all(name).filter(|it| !it.key.is_empty()).map(|it| &it.value);
            match (name, listed(values, 8)) {
                (_, values) if values.is_empty() => None,
                (Name::Field("", "name" | "title" | "description"), words) => Some(words),
                (name, values) => Some(format!("{name} {values}")),
            }
        });
        phrases.collect::<Vec<_>>().join(", ")
    }
}

//! What names each kind of record, and what tells that two records are one at different times.

use super::{Entry, Name};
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
    /// The identity of a record that has none but its [`Entry::title`].
    pub const TITLE: &str = "(title)";

    /// The kind of the records that messages call `noun`.
    pub fn of(noun: &str) -> Self {
        match noun {
            "item" => ITEM,
            "BOM line" => LINE,
            "change" => kind("number revision", "title", &["source number revision", "number"]),
            "approved manufacturer" | "manufacturer part" => kind(
                "manufacturer.name number",
                "status",
                &["manufacturer.name number", "number", "manufacturer.name"],
            ),
            "approved supplier" | "supplier part" => kind(
                "supplier.name number",
                "status",
                &["supplier.name number", "number", "supplier.name"],
            ),
            "substitute" | "affected item" => {
                kind("product.number", "", &["product.number product.revision", "product.number"])
            }
            "built unit" | "installed unit" => {
                kind("product.number serial lot", "", &["product.number serial lot", "serial"])
            }
            "attachment" | "file" => kind("location", "description", &["location", "name"]),
            "contact" => kind("organization name", "", &["organization name", "identifier"]),
            "approver" => kind("approver.name", "decision", &["approver.name step"]),
            "history entry" => kind("date action", "user.name", &["date action"]),
            "effectivity" => kind("basis first", "last", &["basis first"]),
            "serial number range" => kind("first", "last", &["first"]),
            "serial number" => kind("serial", "", &["serial"]),
            "contact role group" => kind("label", "", &["label"]),
            "contact role" => kind("description", "", &["description"]),
            "BOM redline" | "manufacturer redline" | "attachment redline" => {
                kind("edit", "", &[Self::TITLE, ""])
            }
            "characteristics" | "serial numbers" => kind("", "", &[""]),
            _ => kind("identifier number name", "value", &["identifier number name"]),
        }
    }
}

impl Entry<'_> {
    /// What people call it, such as `200-1100 rev C`. A redline goes by its row.
    pub fn title(&self) -> String {
        let paths = Kind::of(self.noun).title.split_whitespace();
        let words = paths.filter_map(|path| match self.value(path) {
            "" => None,
            label if path == "revision" => Some(format!("rev {label}")),
            value => Some(value.to_owned()),
        });
        let row = self.members.iter().find(|it| matches!(it.list, "old" | "new"));
        words.chain(row.map(Entry::title)).collect::<Vec<_>>().join(" ")
    }

    /// A little more about it, such as `quantity 2, designators R1 and R2`.
    pub fn gist(&self) -> String {
        let names = Kind::of(self.noun).gist.split_whitespace().map(Name::of);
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

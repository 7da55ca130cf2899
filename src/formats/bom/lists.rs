//! The sheets of our workbook beside the BOM: which field each column holds.

use super::phrases;
use super::role::Role;
use crate::model::path::FieldPath;
use crate::model::reflect::{Record, Shape, Shaped, View, ViewMut};
use crate::model::{AffectedItem, ApprovedManufacturer, Attachment, Change, Markings, Text};

pub const BOM: &str = "BOM";
/// It follows from the BOM, and is not read.
pub const PARTS: &str = "Parts";
pub const MANUFACTURERS: &str = "Manufacturers";
pub const CHANGES: &str = "Changes";
pub const ATTACHMENTS: &str = "Attachments";

/// The columns that say which item a row is about.
pub const ITEM: [Role; 4] = [Role::Number, Role::Revision, Role::Source, Role::Kind];
/// The column that says which change a file belongs to.
pub const OF_CHANGE: &str = "Change";
/// The column that names the owner of a file that is no item's or change's. Such a row is not read.
pub const OF_OTHER: &str = "Other Owner";

/// Headings, each with the path of its field in a record.
pub struct Fields(&'static Shape, &'static [(&'static str, &'static str)]);

pub const MANUFACTURER: Fields = Fields(
    ApprovedManufacturer::SHAPE,
    &[
        ("Manufacturer", "manufacturer.name"),
        ("Manufacturer Part Number", "number"),
        ("Status", "status"),
        ("Preference", "preference"),
        ("Notes", "description"),
    ],
);

pub const CHANGE: Fields = Fields(
    Change::SHAPE,
    &[
        (OF_CHANGE, "number"),
        ("Change Revision", "revision"),
        ("Issued By", "source"),
        ("Kind", "kind"),
        ("Markings", "markings"),
        ("Status", "status"),
        ("Class", "class"),
        ("Priority", "priority"),
        ("Raised", "created"),
        ("Originator", "originator.name"),
        ("Title", "title"),
        ("Description", "description"),
        ("Reason", "reason"),
    ],
);

pub const AFFECTED: Fields = Fields(
    AffectedItem::SHAPE,
    &[
        ("Affected Item", "product.number"),
        ("Old Revision", "product.revision"),
        ("New Revision", "new_revision"),
        ("Effective", "effective"),
        ("Disposition", "disposition"),
    ],
);

pub const ATTACHMENT: Fields = Fields(
    Attachment::SHAPE,
    &[
        ("File", "location"),
        ("Name", "name"),
        ("Markings", "markings"),
        ("Description", "description"),
        ("Version", "version"),
        ("File Type", "media_type"),
        ("Bytes", "size"),
        ("Modified", "modified"),
    ],
);

impl Fields {
    pub fn headings(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.1.iter().map(|(heading, _)| *heading)
    }

    /// The cells of a record.
    pub fn cells(&self, record: &dyn Record) -> Vec<Text> {
        let cell = |(_, path): &(_, &str)| match FieldPath::resolve(self.0, path).0.view(record) {
            View::Text(text) => text.clone(),
            View::Group(group) => group.as_a().map(phrases::markings).unwrap_or_default(),
            View::List(_) => unreachable!("no column is a list"),
        };
        self.1.iter().map(cell).collect()
    }

    /// The record that a row gives. `cell` finds the value under a heading.
    pub fn record<T: Shaped>(&self, cell: impl Fn(&str) -> Text) -> T {
        let mut record = T::default();
        for (heading, path) in self.1 {
            let (value, (path, _)) = (cell(heading), FieldPath::resolve(self.0, path));
            if value.is_empty() {
                continue;
            } else if let View::Text(_) = path.view(&record) {
                *path.text_mut(&mut record) = value;
            } else if let ViewMut::Group(group) = record.field_mut(path.field)
                && let Some(markings) = group.as_a_mut::<Markings>()
            {
                *markings = phrases::read_markings(&value);
            }
        }
        record
    }
}

//! The sheets of our workbook beside the BOM: which field each column holds.

use super::cell_text;
use super::role::Role;
use crate::account::Places;
use crate::model::reflect::{Field, Record, Shape, Shaped, View, ViewMut, field};
use crate::model::{AffectedItem, ApprovedManufacturer, Attachment, Change, Markings, Text};

pub const BOM: &str = "BOM";
/// It follows from the BOM, and is only checked against that.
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

/// The column of the BOM sheet that numbers its rows, so that sorting them can be undone.
pub const POSITION: &str = "Outline Position";

/// Where each field is: its column of the BOM, by our own heading, or its sheet and column.
pub fn places() -> Places {
    let columns = [
        (field!(Product.number), Role::Number),
        (field!(Product.revision), Role::Revision),
        (field!(Product.name), Role::Name),
        (field!(Product.source), Role::Source),
        (field!(Product.kind), Role::Kind),
        (field!(Product.classification), Role::Class),
        (field!(Product.lifecycle), Role::Lifecycle),
        (field!(Product.unit), Role::Unit),
        (field!(Product.top_level), Role::Level),
        (field!(Product.manufacturers), Role::Mpn),
        (field!(BomLine.child.number), Role::Number),
        (field!(BomLine.find_number), Role::Find),
        (field!(BomLine.quantity), Role::Quantity),
        (field!(BomLine.unit), Role::Unit),
        (field!(BomLine.designators), Role::Designators),
        (field!(BomLine.kind), Role::Usage),
        (field!(BomLine.effectivity), Role::Effectivity),
        (field!(BomLine.substitutes), Role::Substitutes),
        (field!(BomLine.description), Role::Description),
        (field!(BomLine.notes), Role::Notes),
    ];
    let markings = Field::leaves(Markings::SHAPE.of).map(|field| (field, Role::Markings));
    let columns = columns.into_iter().chain(markings);
    let mut places: Places =
        columns.map(|(field, role)| (field, format!("column {}", role.heading()))).collect();
    places.extend(
        [field!(Product.attributes), field!(BomLine.attributes)].map(|it| (it, "column".into())),
    );
    places.insert(field!(Package.changes), format!("sheet {CHANGES}"));
    for (sheet, Fields(shape, columns)) in [
        (MANUFACTURERS, MANUFACTURER),
        (CHANGES, CHANGE),
        (CHANGES, AFFECTED),
        (ATTACHMENTS, ATTACHMENT),
    ] {
        let place = |(heading, path): &(&str, &str)| {
            (Field::resolve(shape.of, path), format!("sheet {sheet}, column {heading}"))
        };
        places.extend(columns.iter().map(place));
    }
    places
}

impl Fields {
    pub fn headings(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.1.iter().map(|(heading, _)| *heading)
    }

    /// The cells of a record.
    pub fn cells(&self, record: &dyn Record) -> Vec<Text> {
        let cell = |(_, path): &(_, &str)| match Field::resolve(self.0.of, path).view(record) {
            View::Text(text) => text.clone(),
            View::Group(group) => group.as_a().map(cell_text::markings).unwrap_or_default(),
            View::List(_) => unreachable!("no column is a list"),
        };
        self.1.iter().map(cell).collect()
    }

    /// The record that a row gives. `cell` finds the value under a heading.
    pub fn record<T: Shaped>(&self, cell: impl Fn(&str) -> Text) -> T {
        let mut record = T::default();
        for (heading, path) in self.1 {
            let (value, field) = (cell(heading), Field::resolve(self.0.of, path));
            if value.is_empty() {
                continue;
            } else if let View::Text(_) = field.view(&record) {
                *field.text_mut(&mut record) = value;
            } else if let ViewMut::Group(group) = field.view_mut(&mut record)
                && let Some(markings) = group.as_a_mut::<Markings>()
            {
                *markings = cell_text::read_markings(&value);
            }
        }
        record
    }
}

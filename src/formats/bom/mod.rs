//! BOM spreadsheets: other programs' exports, and our own.
//!
//! ```text
//! file -> delimited, workbook -> Sheets -> read  -> Package
//! file <- delimited, workbook <- Book   <- write <- Package
//! ```

mod cell_text;
mod delimited;
mod detect;
mod lists;
mod parts;
mod read;
mod role;
mod rules;
mod sheet;
mod vocabulary;
#[cfg_attr(not(feature = "workbook"), path = "workbook/absent.rs")]
mod workbook;
mod write;

use std::sync::LazyLock;

use super::{Form, Format, FormatOption};
use crate::account::Places;
use crate::io::Packing;
use crate::model::reflect::Origin;
use crate::model::{Attribute, AttributeGroup, Text, ThinVec, thin_vec};

pub static FORMAT: Format = Format {
    name: "bom",
    title: "BOM spreadsheet",
    forms: &[Form::text("csv"), Form::text("tsv"), Form::new("xlsx", Packing::File)],
    recognize: detect::recognize,
    read: Some(read::read),
    write: write::write,
    rules: &[rules::RULES],
    places: &PLACES,
    options: &[FormatOption::Assembly, FormatOption::Columns],
    check_options: detect::check_roles,
    may_be_ours: detect::may_be_ours,
    other_suffixes: &["xls", "xlsm", "xlsb", "ods"],
    ..Format::BASIC
};

static PLACES: LazyLock<Places> = LazyLock::new(lists::places);

/// The label of the additional attributes that are a sheet's columns.
const GROUP: &str = "Spreadsheet";

/// The additional attributes with these names and values.
fn attributes(pairs: impl IntoIterator<Item = (Text, Text)>) -> ThinVec<AttributeGroup> {
    let filled = pairs.into_iter().filter(|(_, value)| !value.is_empty());
    let values: ThinVec<_> =
        filled.map(|(name, value)| Attribute { name, value, ..Default::default() }).collect();
    if values.is_empty() {
        return ThinVec::new();
    }
    thin_vec![AttributeGroup { label: GROUP.into(), values, ..Default::default() }]
}

/// The attributes that came from a sheet's columns, and so go back to them.
fn from_columns(groups: &[AttributeGroup]) -> impl Iterator<Item = &Attribute> {
    groups.iter().filter(|group| group.label == GROUP).flat_map(|group| &group.values)
}

/// The records that one row can give. Reading and writing agree on the place of each.
#[derive(Clone, Copy)]
enum RowPart {
    Item,
    Line,
    ListedManufacturer,
    Change,
    Affected,
    Attachment,
    /// By its rank in the row.
    Manufacturer(usize),
    /// By its rank in the cell.
    Substitute(usize),
}

impl RowPart {
    fn in_row(self, line: u32) -> Origin {
        let part = match self {
            Self::Item => 1,
            Self::Line => 2,
            Self::ListedManufacturer => 3,
            Self::Change => 4,
            Self::Affected => 5,
            Self::Attachment => 6,
            Self::Manufacturer(rank) => 7 + 2 * rank,
            Self::Substitute(rank) => 8 + 2 * rank,
        };
        Origin::new(part.try_into().unwrap_or(u16::MAX), line, line)
    }
}

//! The table of formats. Adding a format takes its own folder and one row here.

mod bom;
#[cfg(test)]
mod checks;
mod detect;
mod eia836;
mod html;
mod job;
mod json;
mod mil2549;
mod pdx;
mod scheme1;
mod step;
mod target;

use std::sync::LazyLock;

pub(crate) use detect::Recognition;
pub(crate) use job::{Expected, Purpose, Reading, Writing};
pub(crate) use target::Target;

use crate::account::Places;
use crate::findings::Rule;
use crate::io::{Packing, Source};
use crate::model::Package;
use crate::model::reflect::{Field, RecordType};
use crate::{Options, Result};

pub(crate) static FORMATS: &[&Format] = &[
    &pdx::FORMAT,
    &eia836::FORMAT,
    &mil2549::FORMAT,
    &step::FORMAT,
    &json::FORMAT,
    &bom::FORMAT,
    &html::FORMAT,
];

crate::findings::rules! {
    /// The data has no markings, and the target has fields for them.
    ///
    /// A security class, distribution statement, export control or rights legend is never
    /// invented, so those fields are left empty.
    ///
    /// Help: set [markings] in cmconv.toml, or give --markings none if the data is unrestricted
    UNMARKED: Warning = "conversion" / "unmarked";

    /// An option was given that does not apply to this input.
    ///
    /// `--assembly` and `--column` say how to read a spreadsheet. They select nothing from any
    /// other input, so all of it is converted.
    ///
    /// Help: leave the option out, and check that all of the input is meant to go
    UNUSED_OPTION: Warning = "conversion" / "unused-option";
}

/// A format that cmconv reads or writes. [`crate::formats()`] lists them.
#[derive(Debug)]
pub struct Format {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// The first is the usual one.
    pub(crate) forms: &'static [Form],
    /// What messages call the place where it carries values, if it has one.
    pub(crate) extension: Option<&'static str>,
    pub(crate) recognize: fn(&Source) -> Result<Recognition>,
    pub(crate) read: Option<fn(&mut Reading) -> Result<Package>>,
    pub(crate) write: fn(&mut Writing) -> Result<()>,
    pub(crate) schema: Option<fn() -> String>,
    /// The native place of each field, for the account and for the table in the docs.
    pub(crate) places: &'static LazyLock<Places>,
    /// The options that mean something to this format alone.
    pub(crate) options: &'static [FormatOption],
    /// Fails on a value of those options that it cannot take.
    pub(crate) check_options: fn(&Options) -> Result<()>,
    /// Whether the start of a document in this format allows that cmconv wrote it.
    pub(crate) may_be_ours: fn(&str) -> bool,
    /// Whether a file of this name in an output folder is one of its own.
    pub(crate) is_data_file: fn(&str) -> bool,
    /// How the names end of further files that it reads.
    pub(crate) other_suffixes: &'static [&'static str],
    pub(crate) rules: &'static [&'static [&'static Rule]],
}

/// An option that only some formats take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormatOption {
    Assembly,
    Columns,
    Object,
}

/// The places of a format whose names are the model's own.
static MODEL_PLACES: LazyLock<Places> = LazyLock::new(Places::new);

/// The rows of a table of places: a paragraph for each record type, which has its id and then a
/// line for each field. Each comes with the rest of its line.
fn rows_by_field(table: &str) -> impl Iterator<Item = (Field, &str)> {
    let lines = table.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let rows = lines.scan(RecordType::Package, |record, line| {
        let Some((path, rest)) = line.trim().split_once(' ') else {
            *record = RecordType::with_id(line.trim()).unwrap_or_else(|| panic!("no type {line}"));
            return Some(None);
        };
        Some(Some((Field::resolve(*record, path), rest.trim())))
    });
    rows.flatten()
}

/// One way of storing a format.
#[derive(Debug)]
pub(crate) struct Form {
    /// How the names of such files end, without the first dot.
    pub suffix: &'static str,
    pub packing: Packing,
    pub holds_files: bool,
    /// Whether it is one file of text, which a pipe or a terminal can take.
    pub is_text: bool,
}

impl Form {
    const fn new(suffix: &'static str, packing: Packing) -> Self {
        Self { suffix, packing, holds_files: false, is_text: false }
    }

    const fn text(suffix: &'static str) -> Self {
        Self { is_text: true, ..Self::new(suffix, Packing::File) }
    }

    const fn with_files(self) -> Self {
        Self { holds_files: true, ..self }
    }

    /// `name` without this form's suffix, if it has it.
    pub fn stem<'a>(&self, name: &'a str) -> Option<&'a str> {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(self.suffix.len())?)?;
        let stem = stem.strip_suffix('.').or(stem.is_empty().then_some(stem))?;
        end.eq_ignore_ascii_case(self.suffix).then_some(stem)
    }
}

impl Format {
    /// What a format has unless it says otherwise. It is neither recognized nor read.
    const BASIC: Self = Self {
        name: "",
        title: "",
        forms: &[],
        extension: None,
        recognize: |_| Ok(Recognition::No),
        read: None,
        write: |_| unreachable!("every format has a writer"),
        schema: None,
        places: &MODEL_PLACES,
        options: &[],
        check_options: |_| Ok(()),
        may_be_ours: |_| true,
        is_data_file: |_| false,
        other_suffixes: &[],
        rules: &[],
    };

    /// Its name on the command line, such as `pdx`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its name in prose, such as `MIL-STD-2549`.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// How the names of its files end, the usual one first.
    pub fn suffixes(&self) -> impl Iterator<Item = &'static str> {
        self.forms.iter().map(|form| form.suffix)
    }

    /// How the names end of all the files that it reads.
    pub(crate) fn suffixes_read(&self) -> impl Iterator<Item = &'static str> {
        self.suffixes().chain(self.other_suffixes.iter().copied())
    }

    /// Its DTD or its SQL, if it has one.
    pub fn schema(&self) -> Option<String> {
        self.schema.map(|schema| schema())
    }

    /// The format with this name or suffix.
    pub fn named(name: &str) -> Result<&'static Self> {
        Target::named(name).map(|(format, _)| format)
    }

    /// Whether it is only written, for people to look at. Such an output shows the errors in the
    /// data, so they do not hold it back, and its writer accounts for the attached files.
    pub(crate) fn is_report(&self) -> bool {
        self.read.is_none()
    }
}

//! What a user can choose about reading, checking and writing.

use std::path::PathBuf;

use serde::Deserialize;

use crate::model::{Markings, is_cage_code};
use crate::{Error, Policy};

/// The choices for one run. Start from the default and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The input's format, by name. Without it, the content tells.
    pub from: Option<String>,
    /// The password of an encrypted zip.
    pub password: Option<String>,
    /// How many bytes a zip may inflate to, in place of the usual limits.
    pub max_size: Option<u64>,
    /// Which additional attributes of a PDX package stand for fields of the model.
    pub attributes: AttributeRoles,
    /// The roles of a spreadsheet's columns, each with its heading: `("quantity", "Need")`.
    /// The sheet must have every one.
    pub columns: Vec<(String, String)>,
    /// As [`columns`](Self::columns), for headings that a sheet may or may not have.
    pub headings: Vec<(String, String)>,
    /// The part number of the assembly that a spreadsheet lists the parts of, if it has no row.
    pub assembly: Option<String>,

    /// Which findings are reported, and which are errors.
    pub policy: Policy,
    /// A DTD to check XML input against, in place of the format's own.
    pub dtd: Option<PathBuf>,

    /// The output's format, by name or by suffix. Without it, the output's name tells.
    pub to: Option<String>,
    /// The CAGE code for products that have no source, where the target requires one.
    pub cage: Option<String>,
    /// The markings of data that has none. See [`Markings::unrestricted`].
    pub markings: Option<Markings>,
    /// The time, in seconds since 1970, for dates that the target requires and the data lacks.
    pub source_date: Option<i64>,
    /// Whether to write the target's own fields only, and lose the rest.
    pub no_carry: bool,
    /// Whether to read the output back and compare it before it is put in place.
    pub verify: bool,
    /// Whether to write the output even though the data has errors.
    pub ignore_errors: bool,
    /// Whether an existing output may be replaced.
    pub force: bool,
    /// Whether PDX output has every optional text attribute, as Agile eXpress wants.
    pub express: bool,
    /// The one EIA-836 business object or report to write, as the root.
    pub object: Option<String>,
}

/// A CAGE code as a user typed it, in its proper form.
pub(crate) fn cage_code(typed: &str) -> crate::Result<String> {
    let code = typed.trim().to_uppercase();
    if is_cage_code(&code) {
        return Ok(code);
    }
    Err(Error::usage(format_args!(
        "\"{typed}\" is not a CAGE code, which is five digits and letters"
    )))
}

/// The names of the additional attributes that stand for fields which PDX lacks.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct AttributeRoles {
    /// The unit of a BOM line or an item.
    #[serde(deserialize_with = "one_or_more")]
    pub unit: Vec<String>,
    /// An item's CAGE code.
    #[serde(deserialize_with = "one_or_more")]
    pub cage: Vec<String>,
    /// An item's national stock number.
    #[serde(deserialize_with = "one_or_more", alias = "stock_number", alias = "nsn")]
    pub stock_number: Vec<String>,
}

impl Default for AttributeRoles {
    fn default() -> Self {
        Self {
            unit: vec!["UOM".into(), "Unit of Measure".into()],
            cage: vec!["CAGE".into(), "CAGE Code".into()],
            stock_number: vec!["NSN".into(), "National Stock Number".into()],
        }
    }
}

pub(crate) fn one_or_more<'de, D: serde::Deserializer<'de>>(
    input: D,
) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a name or a list of names")]
    enum Names {
        One(String),
        More(Vec<String>),
    }
    Ok(match Names::deserialize(input)? {
        Names::One(name) => vec![name],
        Names::More(names) => names,
    })
}

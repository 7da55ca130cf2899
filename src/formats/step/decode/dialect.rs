//! Tells facts from what exporters write because a schema asks for something.

use crate::formats::step::part21::{Exchange, Node};
use crate::formats::step::terms::{NOT_STATED, PRODUCER, SCHEMA, undistinguished};
use crate::model::{Product, Text, same_word};

/// What exporters write where they have nothing to say, in any case and spacing.
const PLACEHOLDERS: &[&str] = &[
    "",
    "any",
    "author",
    "author name",
    "company",
    "description for part",
    "n/a",
    "nicht spezifiziert",
    "none",
    "not known",
    "not specified",
    NOT_STATED,
    "null",
    "organization",
    "organisation",
    "Pcbnew",
    "Rhino converted to STEP",
    "undefined",
    "unknown",
    "unspecified",
    "void",
];

/// The program that wrote a file, where that changes what the file means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Every value is meant, and there is one placeholder.
    Ours,
    /// Revisions, people and approvals are filler that reads like fact. SolidWorks takes it from
    /// the user's language or its menus. Rhino has a whole invented staff.
    Filler,
    /// Occurrences are named for their reference designators.
    KiCad,
    Other,
}

impl Dialect {
    pub fn of(exchange: &Exchange) -> Self {
        let says = |attribute, word| exchange.header(attribute).starts_with(word);
        let is_first = |version: Node| *version.text("description") == "First version";
        let has_sample_data = || exchange.all("PRODUCT_DEFINITION_FORMATION").all(is_first);
        match () {
            () if says("preprocessor_version", PRODUCER) && is_first_edition(exchange) => {
                Self::Ours
            }
            () if says("preprocessor_version", "SwSTEP") => Self::Filler,
            () if says("preprocessor_version", "ST-DEVELOPER") && has_sample_data() => Self::Filler,
            () if says("description", "KiCad") || says("originating_system", "KiCad") => {
                Self::KiCad
            }
            () => Self::Other,
        }
    }

    /// `text`, unless it is a placeholder.
    pub fn fact(self, text: &Text) -> Text {
        let is_placeholder = match self {
            Self::Ours => return if *text == NOT_STATED { Text::EMPTY } else { text.clone() },
            // A dash is the revision of a first issue.
            _ => text.trim() != "-" && PLACEHOLDERS.iter().any(|word| same_word(word, text)),
        };
        if is_placeholder { Text::EMPTY } else { text.part(text.trim()) }
    }

    /// The id of an instance, as the data has it.
    pub fn id(self, node: Node) -> Text {
        let id = node.text("id");
        self.fact(&if self == Self::Ours { id.part(undistinguished(id)) } else { id.clone() })
    }

    /// Whether a version is one that the exporter gives every product.
    pub fn is_stock(self, version: Node) -> bool {
        let description = version.text("description");
        let generated =
            || format!("{} for {}", version.text("id"), version.text_of("of_product", "id"));
        match self {
            Self::Ours => false,
            Self::Filler => true,
            _ => ["LAST_VERSION", "void", &generated()].contains(&description.as_str()),
        }
    }

    /// The reference designator of a usage. Many exporters put the occurrence's name there.
    pub fn designator(self, usage: Node, child: &Product) -> Text {
        let stated = self.fact(usage.text("reference_designator"));
        let name = usage.text("name");
        let repeats = |text: &Text| !text.is_empty() && stated.contains(text.as_str());
        let is_label = || ["id", "name", "description"].iter().any(|it| *usage.text(it) == stated);
        let is_on_board =
            || usage.link("relating").is_some_and(|it| it.users("related").next().is_none());
        match self {
            Self::Ours => stated,
            Self::KiCad if is_like_designator(name) && is_on_board() => name.clone(),
            _ if stated == child.number || stated == child.name => Text::EMPTY,
            _ if is_like_designator(&stated) => stated,
            _ if is_label() || repeats(&child.number) || repeats(&child.name) => Text::EMPTY,
            _ if stated.contains([':', '<']) || !stated.contains(char::is_alphabetic) => {
                Text::EMPTY
            }
            _ => stated,
        }
    }
}

pub fn is_first_edition(exchange: &Exchange) -> bool {
    exchange.header("schema_identifiers").to_uppercase().starts_with(SCHEMA)
}

/// Whether `text` is up to three capitals and a number, as `R1`, `SW12` and `U3A` are.
fn is_like_designator(text: &str) -> bool {
    let is_capital = |c: char| c.is_ascii_uppercase();
    let rest = text.trim_start_matches(is_capital);
    let number = rest.strip_suffix(is_capital).unwrap_or(rest);
    (1..=3).contains(&(text.len() - rest.len()))
        && (1..=4).contains(&number.len())
        && number.bytes().all(|byte| byte.is_ascii_digit())
}

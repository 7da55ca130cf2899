//! The vocabulary of layout notes, which every format shares.

use crate::model::reflect::Record;
use crate::model::{Extra, Text};

macro_rules! layouts {
    ($($(#[$doc:meta])* $name:ident = $word:literal,)*) => {
        /// What a note says of its place.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Layout {
            $($(#[$doc])* $name,)*
        }

        impl Layout {
            fn word(self) -> &'static str {
                match self {
                    $(Self::$name => $word,)*
                }
            }

            fn with_word(word: &str) -> Option<Self> {
                match word {
                    $($word => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

layouts! {
    /// The source did not have what the writer would put there.
    Absent = "absent",
    /// The same, though other parts of the source referred to it.
    Dangling = "dangling",
    /// What is kept there broke a rule of its format even in the source.
    Faulty = "faulty",
    /// The source had this text there, which says nothing that the model does not have.
    Spelling = "spelling",
    /// What is kept there restates the record, so it is out of date once that is edited.
    Restates = "restates",
    /// The record's own row or element was there, or was of this kind.
    Home = "home",
    /// The record's element was inside the one with this label, at this path.
    Parent = "parent",
    /// The name by which a `Parent` note finds the record's element.
    Label = "label",
    /// It had this position among its siblings, or its rows were in this order.
    Position = "position",
    /// The table had these headings, beyond any that its standard gives it.
    Headings = "headings",
    /// The source had the record's placeholders already, so writing it again assumes nothing.
    Stated = "stated",
}

impl Layout {
    /// This note on a place, in the form in which it is stored.
    pub fn at(self, place: &str, value: impl Into<Text>) -> Extra {
        Extra::new(format!("{} {place}", self.word()).trim_end(), value)
    }
}

/// A stored note, taken apart.
#[derive(Clone, Copy)]
pub struct Note<'a> {
    pub says: Layout,
    pub place: &'a str,
    pub extra: &'a Extra,
}

/// A record's notes from `format`. Those that this release does not know are passed over.
pub fn notes<'a>(record: &'a dyn Record, format: &str) -> impl Iterator<Item = Note<'a>> + use<'a> {
    let stored = record.extras_from(format).into_iter().flat_map(|extras| &extras.layout);
    stored.filter_map(|extra| {
        let (word, place) = extra.name.split_once(' ').unwrap_or((&extra.name, ""));
        Some(Note { says: Layout::with_word(word)?, place, extra })
    })
}

/// The record's note from `format` that `says` this of a place, if it has one.
pub fn note<'a>(
    record: &'a dyn Record,
    format: &str,
    says: Layout,
    place: &str,
) -> Option<&'a Extra> {
    notes(record, format).find(|it| it.says == says && it.place == place).map(|it| it.extra)
}

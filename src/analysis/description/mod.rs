//! Records by what they mean: without system keys, order or spelling.
//!
//! The comparison and the report both work on this form. It is made through the model's
//! reflection, so a new field of the model is compared and shown without another line of code.

mod build;
mod kinds;
mod values;

use std::fmt;
use std::hash::BuildHasher;

pub use build::{Contents, describe};
use foldhash::quality::FixedState;
pub use kinds::Kind;

use crate::model::Text;
use crate::model::reflect::RecordType;

/// A record, and the records in it.
#[derive(Clone)]
pub struct Description<'a> {
    /// The field of its owner that lists it.
    pub list: &'static str,
    /// None for an attached file that no record lists.
    pub record: Option<RecordType>,
    pub facts: Vec<Fact<'a>>,
    pub members: Vec<Description<'a>>,
    /// It is the same for entries that mean the same.
    pub digest: u64,
}

/// One value of a record. Several may have one name, as designators do.
#[derive(Clone)]
pub struct Fact<'a> {
    pub name: Name<'a>,
    /// As it is shown.
    pub value: Text,
    /// What is the same for every spelling of it. It is empty for what goes without saying, such
    /// as the unit `EA`.
    pub key: Text,
}

/// What a [`Fact`] is the value of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name<'a> {
    /// A field of the model, after the group that it is in, if any.
    Field(&'static str, &'static str),
    /// An additional attribute, or one `detail` of it.
    Attribute { group: &'a Text, name: &'a Text, detail: &'static str },
    /// A value that only its format has a place for.
    Extra { format: &'a Text, name: &'a str },
}

impl Name<'_> {
    pub const DESIGNATORS: Self = Self::Field("", "designators");

    /// The field with this path, such as `child.number`.
    pub fn of(path: &'static str) -> Self {
        let (group, name) = path.split_once('.').unwrap_or(("", path));
        Self::Field(group, name)
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = match *self {
            Self::Field("" | "child" | "product", name) => name.to_owned(),
            Self::Field(group, "name") => group.to_owned(),
            Self::Field("markings", name) => format!("{name} (marking)"),
            Self::Field(group, name) => format!("{group} {name}"),
            Self::Extra { format, name } => return write!(out, "{format} {name}"),
            Self::Attribute { group, name, detail } => {
                let context = [group.as_str(), detail].into_iter().filter(|it| !it.is_empty());
                return match context.collect::<Vec<_>>().join(", ").as_str() {
                    "" => write!(out, "{name}"),
                    context => write!(out, "{name} ({context})"),
                };
            }
        };
        out.write_str(&words.replace('_', " "))
    }
}

impl<'a> Description<'a> {
    /// What messages call it.
    pub fn noun(&self) -> &'static str {
        self.record.map_or("file", RecordType::noun)
    }

    pub fn is(&self, record: RecordType) -> bool {
        self.record == Some(record)
    }

    /// Works out the digest. It is a sum, so that order does not count.
    pub fn sealed(mut self) -> Self {
        let hasher = FixedState::default();
        let facts = self.facts.iter().filter(|fact| !fact.key.is_empty());
        let facts = facts.map(|fact| hasher.hash_one((fact.name, &fact.key)));
        let sum = facts.chain(self.members.iter().map(|it| it.digest)).fold(0, u64::wrapping_add);
        self.digest = hasher.hash_one((self.list, sum));
        self
    }

    /// The facts that have this name.
    pub fn all(&self, name: Name<'a>) -> impl Iterator<Item = &Fact<'a>> {
        self.facts.iter().filter(move |fact| fact.name == name)
    }

    /// The value of the field at `path`, or empty text.
    pub fn value(&self, path: &'static str) -> &str {
        self.all(Name::of(path)).next().map_or("", |fact| &fact.value)
    }

    /// The key of the field at `path`, or empty text.
    pub fn key(&self, path: &'static str) -> &str {
        self.all(Name::of(path)).next().map_or("", |fact| &fact.key)
    }
}

//! What an entry of the account is about. Its wording is here, apart from all logic.

use crate::model::reflect::{Field, RecordType};

/// What is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// Members of a list, which are records of this type.
    Members(Field, RecordType),
    /// Whole records that the output has and the source lacks.
    Records(RecordType),
    /// Values of a field.
    Values(Field),
    /// Values of a field that the output has, but shorter or coarser.
    Details(Field),
    /// Values that were kept with a record of this type, as the model has no concept for them.
    Kept(RecordType),
    /// Values that a reader did not take in.
    Unread,
    /// Values that the target requires, and that stand for no field of the model.
    Required,
    /// Keys that repeat a value which was assumed in another place.
    Repeated,
    Topic(Topic),
}

/// Something that the model has no field for, such as the drawing that is assumed for a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Topic {
    /// Its `field` in a report.
    pub id: &'static str,
    pub words: &'static str,
    /// Whether `words` is a noun to count with, as in `3 drawings`.
    pub is_thing: bool,
}

impl Subject {
    pub const fn things(id: &'static str, words: &'static str) -> Self {
        Self::Topic(Topic { id, words, is_thing: true })
    }

    pub const fn values(id: &'static str, words: &'static str) -> Self {
        Self::Topic(Topic { id, words, is_thing: false })
    }

    /// The attached files themselves, and the CAGE codes that `--cage` would supply.
    pub const FILES: Self = Self::things("package.files", "attached file");
    pub const CAGE_CODE: Self = Self::values("item.cage_code", "CAGE code");

    /// The field of the model that it is about, if there is one.
    pub(super) fn field(self) -> Option<Field> {
        match self {
            Self::Members(field, _) | Self::Values(field) | Self::Details(field) => Some(field),
            _ => None,
        }
    }

    /// Its `field` in a report.
    pub(super) fn id(self) -> String {
        match self {
            Self::Members(field, _) | Self::Values(field) | Self::Details(field) => field.id(),
            Self::Records(record) => record.id().into(),
            Self::Kept(record) => format!("{}.extras", record.id()),
            Self::Unread => "input.unread".into(),
            Self::Required => "output.required".into(),
            Self::Repeated => "output.repeated".into(),
            Self::Topic(topic) => topic.id.into(),
        }
    }

    /// What is counted at `place`, in words.
    pub(super) fn words(self, place: &str) -> String {
        match self {
            Self::Members(_, record) | Self::Records(record) => record.noun().into(),
            Self::Values(field) => field.label(),
            Self::Details(field) => format!("detail of {}", field.label()),
            Self::Kept(_) | Self::Unread | Self::Required => place.into(),
            Self::Repeated => "key that repeats a placeholder".into(),
            Self::Topic(topic) => topic.words.into(),
        }
    }

    /// Whether its words are a noun to count with.
    pub(super) fn is_thing(self) -> bool {
        matches!(
            self,
            Self::Members(..) | Self::Records(_) | Self::Topic(Topic { is_thing: true, .. })
        )
    }

    /// Where it comes in a summary: whole things, then values, then what matters least.
    pub(super) fn rank(self) -> u8 {
        match self {
            Self::Unread => 0,
            _ if self.is_thing() => 1,
            Self::Details(_) | Self::Required => 3,
            Self::Repeated => 4,
            _ => 2,
        }
    }
}

//! The one mechanism for values that a format has no place for.
//!
//! A writer fills the format's own fields, and works out what a reader would make of them: the
//! [`Echo`]. Wherever that differs from the package, the [`Packer`] hands out an [`Entry`], which
//! the writer stores beside the record in the format's extension mechanism. [`restore`] applies
//! the entries on reading, each only while the native value that it was made for still stands.
//!
//! So no writer lists what it cannot hold, and none can forget a field.

mod echo;
mod ledger;
mod pack;
mod restore;

use std::borrow::Cow;

pub use echo::{Anchors, Echo};
pub use ledger::{Fate, Field, Ledger, Tally};
pub use pack::{Difference, Packer};
pub use restore::restore;

use crate::io::xml::syntax::{any_byte, is_forbidden};
use crate::model::Text;
use crate::model::reflect::{Record, Shape, View};

/// The version of the scheme. It is written with the entries.
pub const VERSION: &str = "1";

/// The path of an entry that says that its record is not a fact of the source.
const ASSUMED_RECORD: &str = "@assumed";
/// The path of an entry that gives its record's place in its list.
const POSITION: &str = "@position";
/// The step of an entry that says that the members after it replace the native ones.
const REPLACEMENT: &str = "@replace";

crate::findings::rules! {
    /// Values are kept in the target's extension mechanism.
    ///
    /// The target has no field for them, or only a coarser one. cmconv reads them back; other
    /// programs may ignore them. `--report` lists them by field.
    ///
    /// Help: nothing is needed; --no-carry leaves them out
    CARRIED: Note = "conversion" / "carried";

    /// The target requires values that the source lacks.
    ///
    /// They are filled with a code for "unknown" where there is one. Unless `--no-carry` is given
    /// they are marked, and do not come back as facts. `--report` lists them by field. In `--deny` and
    /// `--allow`, this name also covers the rules that start with `assumed-`.
    ///
    /// Help: tell the receiver that these are placeholders; --cage supplies a CAGE code
    ASSUMED: Warning = "conversion" / "assumed";

    /// Values are not in the output.
    ///
    /// The target has no place for them, and either it has no extension mechanism or `--no-carry`
    /// was given. `--report` lists them by field.
    ///
    /// Help: keep the source as well; --deny lost makes this fail the run
    LOST: Warning = "conversion" / "lost";

    /// A restrictive marking would not be in the output.
    ///
    /// Data that loses its security class, distribution statement, export control or rights
    /// legend can be passed to someone who may not have it.
    ///
    /// Help: choose a format that holds markings, or leave out --no-carry
    MARKING_LOST: Error = "conversion" / "marking-lost";

    /// A restrictive marking is only in the target's extension mechanism.
    ///
    /// The target has no field for it. cmconv reads it back, but the receiver's program may not
    /// show it.
    ///
    /// Help: tell the receiver how the data is marked
    MARKING_CARRIED: Warning = "conversion" / "marking-carried";

    /// Carried values were set aside because the file has been edited since.
    ///
    /// An edit to a format's own fields always wins over what was carried beside them.
    ///
    /// Help: nothing is needed if the edit was meant
    EDITED: Note = "carry" / "edited";

    /// Carried values cannot be understood.
    ///
    /// They were written by a later version of cmconv, or have been altered.
    ///
    /// Help: use the version of cmconv that wrote the file, or a later one
    UNKNOWN_CARRY: Error = "carry" / "unknown-carry";
}

/// The finding for entries of a `version` that is not [`VERSION`].
pub fn later_version(version: &str) -> crate::Finding {
    UNKNOWN_CARRY.finding(format!("values are carried in version {version} of the scheme"))
}

/// One carried value of a record.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry<T = Text> {
    /// The field, from the record: `revision`, `child/source`, `history/0/action`. A number adds a
    /// member to a list at that position, and `#0` is the first member that is there natively.
    pub path: T,
    /// The name, where the path leads to a name with a value.
    pub name: T,
    /// The exact value. An empty one removes a value that was assumed.
    pub value: T,
    /// What the format's own fields said when this was written.
    pub native: T,
}

impl<T> Entry<T> {
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Entry<U> {
        let [path, name, value, native] =
            [self.path, self.name, self.value, self.native].map(&mut change);
        Entry { path, name, value, native }
    }
}

impl<'a> Entry<&'a str> {
    /// The entry with [`escape`] applied. A path has nothing to escape.
    #[inline(always)]
    pub fn escaped(self) -> Entry<Cow<'a, str>> {
        let Self { path, name, value, native } = self;
        Entry {
            path: path.into(),
            name: escape(name),
            value: escape(value),
            native: escape(native),
        }
    }
}

/// `text` with each character that XML cannot hold written as `\u{B}`, reversibly.
#[inline(always)]
pub fn escape(text: &str) -> Cow<'_, str> {
    if !any_byte(text, |byte| (byte < b' ') | (byte == 0xEF) | (byte == b'\\')) {
        return text.into();
    }
    with_escapes(text).into()
}

#[cold]
fn with_escapes(text: &str) -> String {
    let needs_it = |at: usize, c: char| is_forbidden(c) || text[at..].starts_with("\\u{");
    let escaped = text.char_indices().map(|(at, c)| match needs_it(at, c) {
        true => format!("\\u{{{:X}}}", u32::from(c)),
        false => c.to_string(),
    });
    escaped.collect()
}

/// Undoes [`escape`].
pub fn unescape(text: Text) -> Text {
    if !text.contains("\\u{") {
        return text;
    }
    let mut pieces = text.split("\\u{");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let decode =
            |(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest));
        match piece.split_once('}').and_then(decode) {
            Some((c, rest)) => plain.extend(std::iter::once(c).chain(rest.chars())),
            None => plain.extend(["\\u{", piece]),
        }
    }
    plain.into()
}

/// The field that says which product or party a group names, if it is a group that names one.
///
/// Its other fields are carried only while that one is unchanged: a line that now names another
/// part must not get the old part's key or revision back.
fn key_field(shape: &Shape) -> Option<usize> {
    shape.position("id").and(shape.position("number").or_else(|| shape.position("name")))
}

/// What an entry for `field` holds as its native value. `key` is the value of the [`key_field`].
fn guard<'a>(field: &str, native: &'a str, key: &str) -> Cow<'a, str> {
    if key.is_empty() || ["number", "name", "source"].contains(&field) {
        native.into()
    } else {
        format!("{key}|{native}").into()
    }
}

/// A short code that changes when the values do, whatever their order. It is FNV-1a, which will
/// be the same in every release.
pub fn fingerprint<'a>(values: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let hash = |(name, value): (&str, &str)| {
        let bytes = name.bytes().chain([0]).chain(value.bytes());
        bytes.fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
        })
    };
    let filled = values.into_iter().filter(|(_, value)| !value.is_empty());
    format!("{:016x}", filled.map(hash).fold(0, u64::wrapping_add))
}

fn fingerprint_records<'a>(records: impl Iterator<Item = &'a dyn Record>) -> String {
    let mut values = Vec::new();
    for record in records {
        record.walk(&mut |inner| {
            // Extras tell how the native file was laid out, which is not what it says.
            if !inner.shape().noun.contains("extra") {
                values.extend(inner.fields().filter_map(|(name, view)| match view {
                    View::Text(text) => Some((name, text.as_str())),
                    _ => None,
                }));
            }
        });
    }
    fingerprint(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaping_is_reversible_and_leaves_ordinary_text_alone() {
        assert_eq!(escape("C:\\users\\100%\n"), "C:\\users\\100%\n");
        assert_eq!(escape("a\u{B}b"), "a\\u{B}b");
        for text in ["\0", "\\u{B}", "\\u{", "\\\\u{5C}\u{FFFF}}"] {
            assert_eq!(unescape(escape(text).as_ref().into()), text);
        }
    }
}

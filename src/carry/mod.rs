//! The one mechanism for values that the model has and a format has no place for.
//!
//! A writer fills the format's own fields, and reads them back. Each record is [paired](Pairs) with
//! what came back of it. Wherever the two differ, the [`Packer`] hands out a [`Carried`] value,
//! which the writer stores with the record in the format's extension mechanism. [`restore`] applies
//! those values on reading, each only while its [guard](crate::guard) holds.
//!
//! So no writer lists what it cannot hold, and none can forget a field.

mod fact;
mod identity;
mod pack;
mod pairs;
mod recognize;
mod restore;

pub use fact::{Fact, lose};
pub use identity::{Label, visit_listed};
pub use pack::Packer;
pub use pairs::{Anchors, Pair, Pairs, match_up};
pub use recognize::recognize;
pub use restore::restore;

use crate::findings::Finding;
use crate::io::escape::{escape, unescape};
use crate::model::Text;

/// The version of the scheme. It is written with the values.
pub const VERSION: &str = "2";

/// The path of a value that says that its record is not a fact of the source.
pub const ASSUMED_RECORD: &str = "@assumed";
/// The path of a value that gives its record's place in its list.
const POSITION: &str = "@position";
/// The step of a path that says that the members after it replace the native ones.
pub const REPLACEMENT: &str = "@replace";

crate::findings::rules! {
    /// The file has been edited since cmconv wrote it.
    ///
    /// An edit to a format's own fields always wins over what was carried or kept for them. The
    /// record's other values follow it, also to a new number or revision.
    ///
    /// Help: nothing is needed if the edit was meant
    EDITED: Note = "carry" / "edited";

    /// Carried values cannot be understood.
    ///
    /// They were written by a later version of cmconv, or have been altered or removed.
    ///
    /// Help: use the version of cmconv that wrote the file, or a later one
    UNKNOWN_CARRY: Error = "carry" / "unknown-carry";
}

/// The finding for values that are carried in a `version` that this release does not know.
pub fn later_version(version: &str) -> Finding {
    UNKNOWN_CARRY.finding(format!("values are carried in version {version} of the scheme"))
}

/// One carried value of a record.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Carried<T = Text> {
    /// The field, from the record: `revision`, `child/source`, `history/0/action`. A number adds a
    /// member to a list at that position, and `#0` is the first member that is there natively.
    pub path: T,
    /// The name, where the path leads to a name with a value.
    pub name: T,
    /// The exact value. An empty one removes a value that was assumed.
    pub value: T,
    /// The guard: what the format's own fields said when this was written.
    pub native: T,
}

impl<T> Carried<T> {
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Carried<U> {
        let [path, name, value, native] =
            [self.path, self.name, self.value, self.native].map(&mut change);
        Carried { path, name, value, native }
    }
}

impl<'a> Carried<&'a str> {
    /// Itself with [`escape`] applied. A path has nothing to escape.
    #[inline(always)]
    pub fn escaped(self) -> Carried<std::borrow::Cow<'a, str>> {
        let Self { path, name, value, native } = self;
        Carried {
            path: path.into(),
            name: escape(name),
            value: escape(value),
            native: escape(native),
        }
    }
}

impl Carried {
    /// Undoes [`escaped`](Carried::escaped).
    pub fn unescaped(self) -> Self {
        self.map(unescape)
    }
}

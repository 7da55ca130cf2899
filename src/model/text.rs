//! Shared, immutable text: the one storage type behind every value of the model.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;

use arcstr::ArcStr;

/// A value in its source's own spelling. Empty text is an absent value.
///
/// It is one word wide, and a clone shares the characters.
#[derive(Clone, Default)]
pub struct Text(Option<ArcStr>);

impl Text {
    /// The absent value.
    pub const EMPTY: Self = Self(None);

    /// The characters.
    #[inline]
    pub fn as_str(&self) -> &str {
        // `""` points at unmapped memory, on which a vectorized `memcmp` stalls for a long time.
        const NOTHING: &str = " ".split_at(0).0;
        self.0.as_deref().unwrap_or(NOTHING)
    }

    /// Whether the value is absent.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// This value, or `fallback` where it is absent.
    pub fn or<'a>(&'a self, fallback: &'a Self) -> &'a Self {
        if self.is_empty() { fallback } else { self }
    }

    /// A part of this text as a value, which shares the characters if it is all of it.
    pub(crate) fn part(&self, part: &str) -> Self {
        if part.len() == self.len() { self.clone() } else { part.into() }
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self((!text.is_empty()).then(|| text.into()))
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Text> for Text {
    fn from(text: &Text) -> Self {
        text.clone()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Text {}

impl PartialEq<str> for Text {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        std::ptr::eq(self.as_str(), other) || self.as_str() == other
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other)
    }
}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

/// Lets repeated text share one allocation.
///
/// It remembers one text per slot rather than all it has seen. Values that repeat stay in their
/// slots, values that never repeat cost nothing, and the table stays in the processor's cache.
pub(crate) struct Interner {
    /// With the hash at hand, a slot that holds other text is passed over without reading that.
    slots: Box<[(u64, Text)]>,
}

impl Interner {
    const SLOTS: usize = 1 << 14;

    #[inline]
    pub fn intern(&mut self, text: &str) -> Text {
        if text.is_empty() { Text::EMPTY } else { self.held(text, || text.into()).clone() }
    }

    /// Takes in values that exist already, so that interning them soon after copies nothing.
    pub fn share<const N: usize>(&mut self, values: [&Text; N]) {
        for value in values {
            self.held(value, || value.clone());
        }
    }

    #[inline]
    fn held(&mut self, text: &str, make: impl FnOnce() -> Text) -> &Text {
        let hash = foldhash::fast::FixedState::default().hash_one(text);
        let slot = &mut self.slots[hash as usize % Self::SLOTS];
        if slot.0 != hash || slot.1 != *text {
            *slot = (hash, make());
        }
        &slot.1
    }
}

impl Default for Interner {
    fn default() -> Self {
        Self { slots: vec![(0, Text::EMPTY); Self::SLOTS].into() }
    }
}

//! Where a record came from, and what tells it from the others. Neither counts in a comparison.

/// Where a record was read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    /// Which file of the input, where it has several.
    pub part: u16,
    /// The line in that file, or 0.
    pub line: u32,
    /// The reader's own number for the row or element.
    pub index: u32,
    /// Whether it has no row or element of its own, and was restored from carried values.
    pub is_carried: bool,
}

/// A row or element of a document: see [`Origin::spot`].
pub(crate) type Spot = (u16, u32);

impl Origin {
    pub const CARRIED: Self = Self { is_carried: true, ..Self::new(0, 0, 0) };

    pub const fn new(part: u16, line: u32, index: u32) -> Self {
        Self { part, line, index, is_carried: false }
    }

    pub fn line(line: u32) -> Self {
        Self::new(0, line, 0)
    }

    /// What tells this row or element from every other of its input.
    pub fn spot(self) -> Spot {
        (self.part, self.index)
    }
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// An owner's number in its package, from [`Package::number_records`](super::Package).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RecordId(Option<std::num::NonZeroU32>);

impl RecordId {
    pub const NONE: Self = Self(None);

    pub fn at(index: usize) -> Self {
        Self(u32::try_from(index + 1).ok().and_then(std::num::NonZeroU32::new))
    }

    /// How many owners come before it, if it has a number. The package itself is first.
    #[inline]
    pub fn get(self) -> Option<usize> {
        self.0.map(|number| number.get() as usize - 1)
    }

    /// As [`get`](Self::get), in a package that is known to be numbered.
    #[inline]
    pub fn index(self) -> usize {
        self.get().expect("the package's records have been numbered")
    }
}

impl PartialEq for RecordId {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Stands for the origin and the number of a record that is too numerous to keep them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Nowhere;

macro_rules! not_kept {
    ($($type:ty),*) => {$(
        impl From<$type> for Nowhere {
            fn from(_: $type) -> Self {
                Self
            }
        }

        impl From<Nowhere> for $type {
            fn from(_: Nowhere) -> Self {
                Self::default()
            }
        }
    )*};
}
not_kept!(Origin, RecordId);

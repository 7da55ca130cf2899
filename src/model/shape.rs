//! What `record!` declares about a type: its fields, what each holds, and what each is for.

use super::reflect::RecordType;

/// The fields of a record type.
pub(crate) struct Shape {
    pub of: RecordType,
    /// What messages call one such record.
    pub noun: &'static str,
    pub fields: &'static [Declared],
    /// For each [`Role`], the position of the first field that has it.
    roles: [Option<u8>; Role::COUNT],
    /// One bit for each of the [`lists_with_owners`](Self::lists_with_owners).
    owner_lists: u64,
}

/// One field of a record type.
#[derive(Clone, Copy)]
pub(crate) struct Declared {
    /// Its name in Rust, in JSON and in carried values.
    pub name: &'static str,
    pub kind: Kind,
    pub role: Role,
}

/// What a field holds.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Text(Syntax),
    /// Fields that belong together and have no identity apart from their owner.
    Group(&'static Shape),
    List(&'static Shape),
}

/// How a text is read. It follows from the field's type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Words,
    Number,
    Date,
    Flag,
    Code,
}

/// What a field is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Data,
    /// What people call the record: its number, or else its name.
    Name,
    /// The value that goes with the name, in a record that is a name with a value.
    Value,
    /// Plain text that is a word from some list, whatever its case.
    Code,
    /// The unit that something is counted in.
    Unit,
    /// The source system's key for this record.
    Key,
    /// The source system's key for another record.
    Link,
    /// The reference to the product that the record is about.
    Subject,
    Markings,
    Attributes,
    Extras,
    /// What cmconv notes for its own use. It is no fact of the data, so it is never reported.
    Bookkeeping,
}

impl Role {
    const COUNT: usize = Self::Bookkeeping as usize + 1;

    /// Whether the field tells how records are stored and found, and nothing about the product.
    pub fn is_technical(self) -> bool {
        matches!(self, Self::Key | Self::Link | Self::Bookkeeping)
    }
}

impl Declared {
    pub const fn new(name: &'static str, kind: Kind) -> Self {
        Self { name, kind, role: Role::Data }
    }

    pub const fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn has_syntax(&self, syntax: Syntax) -> bool {
        matches!(self.kind, Kind::Text(its) if its == syntax)
    }
}

impl Shape {
    pub const fn new(of: RecordType, noun: &'static str, fields: &'static [Declared]) -> Self {
        let (mut roles, mut owner_lists, mut index) = ([None; Role::COUNT], 0, fields.len());
        while index > 0 {
            index -= 1;
            roles[fields[index].role as usize] = Some(index as u8);
            if let Kind::List(shape) = fields[index].kind
                && (shape.is_owner() || shape.owner_lists != 0)
            {
                owner_lists |= 1 << index;
            }
        }
        Self { of, noun, fields, roles, owner_lists }
    }

    pub const fn position(&self, name: &str) -> Option<usize> {
        let mut index = 0;
        while index < self.fields.len() {
            if is_same(self.fields[index].name.as_bytes(), name.as_bytes()) {
                return Some(index);
            }
            index += 1;
        }
        None
    }

    /// The position of the first field with this role.
    #[inline]
    pub const fn with_role(&self, role: Role) -> Option<usize> {
        match self.roles[role as usize] {
            Some(index) => Some(index as usize),
            None => None,
        }
    }

    /// The positions of the name and the value, if the record is a name with a value.
    #[inline]
    pub fn pair(&self) -> Option<[usize; 2]> {
        Some([self.with_role(Role::Name)?, self.with_role(Role::Value)?])
    }

    /// Whether the record owns attributes and extras, and so has an identity in every format.
    #[inline]
    pub const fn is_owner(&self) -> bool {
        self.with_role(Role::Extras).is_some()
    }

    /// Whether it is no owner itself, but has owners in it, as a redline does.
    pub fn holds_owners(&self) -> bool {
        !self.is_owner() && self.owner_lists != 0
    }

    /// The positions of the lists whose members are owners, or hold owners.
    pub fn lists_with_owners(&self) -> impl Iterator<Item = usize> {
        let without_lowest = |bits: &u64| Some(bits & bits.wrapping_sub(1));
        let remaining = std::iter::successors(Some(self.owner_lists), without_lowest);
        remaining.take_while(|bits| *bits != 0).map(|bits| bits.trailing_zeros() as usize)
    }
}

/// `==`, which a constant cannot use.
const fn is_same(left: &[u8], right: &[u8]) -> bool {
    let mut index = 0;
    while left.len() == right.len() && index < left.len() && left[index] == right[index] {
        index += 1;
    }
    left.len() == right.len() && index == left.len()
}

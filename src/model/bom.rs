//! Product structure: the lines of a bill of material.

use super::reflect::record;
use super::{Attachment, BasisCode, Flag, Quantity, Reference, SerialNumbers, Text, ThinVec};

record! {
    /// The use of one product in an assembly.
    pub owner BomLine as "BOM line" {
        /// What is used.
        child: Reference as Subject,
        /// How much of it.
        quantity: Quantity,
        /// The unit of the quantity, in the source's own code.
        unit: Text as Unit,
        /// What the quantity is per, if not the assembly.
        quantity_basis: Text,
        /// The line's number on the drawing.
        find_number: Text,
        /// The role of the line: direct material, phantom, reference and so on.
        kind: Text as Code,
        /// The line's own description.
        description: Text,
        /// Notes on this use.
        notes: Text,
        /// Whether the child's serial number must be recorded.
        serialized: Flag,
        /// The places where the child is fitted.
        designators: ThinVec<Designator>,
        /// What may replace the child in this use.
        substitutes: ThinVec<Substitute>,
        /// The units of the assembly that the line applies to. None means all.
        effectivity: ThinVec<Effectivity>,
        /// The serial numbers to assign to the child.
        serial_numbers: Option<Box<SerialNumbers>>,
        /// Files that belong to this use.
        attachments: ThinVec<Attachment>,
    }
}

record! {
    /// A reference designator: one place in an assembly.
    pub struct Designator as "designator" {
        /// The name, such as `R1`.
        name: Text as Name,
    }
}

impl Designator {
    /// The designator with this name.
    pub fn named(name: impl Into<Text>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

record! {
    /// A product that may be used in place of another.
    pub owner Substitute as "substitute" {
        /// The replacement.
        product: Reference as Subject,
        /// Its rank among the replacements.
        preference: Text,
    }
}

record! {
    /// A range of units, lots or days.
    pub struct Effectivity as "effectivity" {
        /// What the range counts.
        basis: BasisCode,
        /// The first one in it.
        first: Text,
        /// The last one in it. None leaves the range open.
        last: Text,
    }
}

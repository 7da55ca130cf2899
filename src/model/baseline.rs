//! What is under configuration control, and who controls it.

use super::reflect::record;
use super::{BaselineKindCode, Party, Reference, Text, ThinVec, Timestamp};

record! {
    /// A product, or a family of products, whose configuration is managed as a unit.
    pub owner ConfigurationItem as "configuration item" {
        /// Its identifier.
        identifier: Text as Name,
        /// Its name.
        name: Text,
        /// What it is for.
        purpose: Text,
        /// The products that embody it.
        products: ThinVec<Reference>,
    }
}

record! {
    /// An agreed state of a design, from which changes are counted.
    pub owner Baseline as "baseline" {
        /// Its name.
        name: Text as Name,
        /// Which stage it fixes.
        kind: BaselineKindCode,
        /// The identifier of the [`ConfigurationItem`] that it is a baseline of.
        item: Text,
        /// When it was established.
        established: Timestamp,
        /// The documents and products in it.
        contents: ThinVec<Reference>,
    }
}

record! {
    /// A configuration control board.
    pub owner Board as "control board" {
        /// Its name.
        name: Text as Name,
        /// The organization that runs it: a CAGE code or a name.
        organization: Text,
        /// Who chairs it.
        chair: Party,
        /// Who else sits on it.
        members: ThinVec<Party>,
    }
}

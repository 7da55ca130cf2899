//! What a column of a BOM can hold.

use crate::words::{listed, suggestion};
use crate::{Error, Result};

/// Declares the roles, each with the name that users give it and the heading that we write.
macro_rules! roles {
    ($($role:ident: $name:literal, $heading:literal;)*) => {
        /// What a column holds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Role { $($role,)* }

        impl Role {
            pub const ALL: &[Self] = &[$(Self::$role,)*];

            /// Its name in `--column`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$role => $name,)* }
            }

            /// Its heading in our own sheets, if they have it.
            pub const fn heading(self) -> &'static str {
                match self { $(Self::$role => $heading,)* }
            }
        }
    };
}

roles! {
    Level: "level", "Level";
    Find: "find", "Find No.";
    Number: "number", "Part Number";
    Revision: "revision", "Revision";
    Name: "name", "Description";
    Quantity: "quantity", "Quantity";
    Unit: "unit", "Unit";
    Designators: "designators", "Reference Designators";
    Markings: "markings", "Item Markings";
    Source: "source", "Design Source";
    Kind: "kind", "Item Kind";
    Class: "class", "Item Class";
    Lifecycle: "lifecycle", "Lifecycle";
    Value: "value", "Value";
    Footprint: "footprint", "Footprint";
    Library: "library", "Library Part";
    Usage: "line-type", "Line Type";
    Effectivity: "effectivity", "Line Effectivity";
    Substitutes: "substitutes", "Line Substitutes";
    Description: "description", "Line Description";
    Notes: "notes", "Notes";
    MadeFrom: "number-made-from", "Number Made From";
    FullRevision: "full-revision", "Full Revision";
    GivenQuantity: "given-quantity", "Quantity As Given";
    Manufacturer: "manufacturer", "Manufacturer";
    Mpn: "mpn", "Manufacturer Part Number";
    Parent: "parent", "";
    ParentRevision: "parent-revision", "";
    ParentName: "parent-name", "";
    NotFitted: "not-fitted", "";
    Fitted: "fitted", "";
    SupplierNumber: "supplier-number", "";
    Other: "other", "";
}

impl Role {
    /// The columns that every BOM of ours has, and by which it is known.
    pub const CORE: &[Self] = Self::ALL.split_at(Self::Markings as usize).0;

    /// What an item has as additional attributes, under these roles' headings.
    pub const ATTRIBUTES: [Self; 4] = [Self::Value, Self::Footprint, Self::Library, Self::MadeFrom];

    pub fn named(name: &str) -> Result<Self> {
        let names = || Self::ALL.iter().map(|role| role.name());
        let typed = name.trim().to_lowercase().replace(['_', ' '], "-");
        Self::ALL.iter().copied().find(|role| role.name() == typed).ok_or_else(|| {
            let (hint, names) = (suggestion(&typed, names()), listed(names(), usize::MAX));
            Error::usage(format_args!("\"{name}\" is no role of a column; they are {names}{hint}"))
        })
    }

    /// Whether several columns may have it.
    pub fn repeats(self) -> bool {
        matches!(self, Self::Manufacturer | Self::Mpn | Self::SupplierNumber | Self::Other)
    }

    /// Whether it can tell which part a row is.
    pub fn identifies(self) -> bool {
        use Role::*;
        matches!(self, Number | Mpn | SupplierNumber | Name | Value | Footprint | Library)
    }
}

//! Where parts come from: manufacturers, suppliers and their own part numbers.

use super::reflect::record;
use super::{
    Alias, Attachment, Event, Flag, Party, Qualification, QualificationCode, Text, ThinVec,
};

record! {
    /// A row of a product's approved manufacturer list.
    pub owner ApprovedManufacturer as "approved manufacturer" {
        /// The manufacturer.
        manufacturer: Party,
        /// The manufacturer's part number.
        number: Text as Name,
        /// The key of the [`ManufacturerPart`] that says more.
        part_id: Text as Link,
        /// Whether it may be bought.
        status: QualificationCode,
        /// Its rank in the list.
        preference: Text,
        /// Notes.
        description: Text,
        /// Other numbers that it goes by.
        aliases: ThinVec<Alias>,
    }
}

impl ApprovedManufacturer {
    /// Whether it must not be used. A list that has no status would show it as approved.
    pub(crate) fn is_ruled_out(&self) -> bool {
        matches!(
            self.status.meaning(),
            Some(Qualification::Disqualified | Qualification::Unqualified)
        )
    }
}

record! {
    /// A part in its manufacturer's catalog.
    pub owner ManufacturerPart as "manufacturer part" {
        /// The manufacturer.
        manufacturer: Party,
        /// The manufacturer's part number.
        number: Text as Name,
        /// The source system's key.
        id: Text as Key,
        /// What it is.
        description: Text,
        /// The source system's class for it.
        kind: Text as Code,
        /// Whether it may be bought.
        status: QualificationCode,
        /// Notes.
        notes: Text,
        /// Who is responsible for its record.
        owner: Party,
        /// Whether the sender marked it as a subject of the package.
        top_level: Flag,
        /// Who may supply it.
        suppliers: ThinVec<ApprovedSupplier>,
        /// Its files.
        attachments: ThinVec<Attachment>,
        /// What happened to its record.
        history: ThinVec<Event>,
        /// Other numbers that it goes by.
        aliases: ThinVec<Alias>,
    }
}

record! {
    /// A row of a manufacturer part's approved supplier list.
    pub owner ApprovedSupplier as "approved supplier" {
        /// The supplier.
        supplier: Party,
        /// The supplier's part number.
        number: Text as Name,
        /// The source system's key for this row.
        id: Text as Key,
        /// Whether it may be bought.
        status: QualificationCode,
        /// Notes.
        notes: Text,
        /// Other numbers that it goes by.
        aliases: ThinVec<Alias>,
    }
}

record! {
    /// A part in a supplier's catalog.
    pub owner SupplierPart as "supplier part" {
        /// The supplier.
        supplier: Party,
        /// The supplier's part number.
        number: Text as Name,
        /// The source system's key.
        id: Text as Key,
        /// What it is.
        description: Text,
        /// The source system's class for it.
        kind: Text as Code,
        /// Whether it may be bought.
        status: QualificationCode,
        /// Notes.
        notes: Text,
        /// How to return it.
        return_instruction: Text,
        /// Who is responsible for its record.
        owner: Party,
        /// Whether the sender marked it as a subject of the package.
        top_level: Flag,
        /// Its files.
        attachments: ThinVec<Attachment>,
        /// What happened to its record.
        history: ThinVec<Event>,
    }
}

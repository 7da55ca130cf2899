//! Open code lists. A code field holds any text; the model knows the meaning of the listed words.

use super::values::{same_word, text_type};

/// Declares a code field's type and the enum of the meanings that the model knows. A meaning's
/// first word is the model's own spelling, and the others are read as the same.
macro_rules! codes {
    ($(
        $(#[$doc:meta])*
        $code:ident => $meaning:ident { $($variant:ident: $word:literal $(| $alias:literal)*,)* }
    )*) => {$(
        text_type! { $(#[$doc])* $code: Code }

        #[doc = concat!("The known meanings of a [`", stringify!($code), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $meaning {
            $(#[doc = concat!("`", $word, "`")] $variant,)*
        }

        impl $meaning {
            /// The model's spelling.
            pub const fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl $code {
            /// The meaning, if the text is a known word in any case and spacing.
            pub fn meaning(&self) -> Option<$meaning> {
                const WORDS: &[(&str, $meaning)] =
                    &[$(($word, $meaning::$variant), $(($alias, $meaning::$variant),)*)*];
                let exact = || WORDS.iter().find(|(word, _)| **self == *word);
                let alike = || WORDS.iter().find(|(word, _)| same_word(self, word));
                (!self.is_empty()).then(|| exact().or_else(alike))?.map(|(_, meaning)| *meaning)
            }
        }

        impl From<$meaning> for crate::model::Text {
            fn from(meaning: $meaning) -> Self {
                meaning.word().into()
            }
        }
    )*};
}

codes! {
    /// What sort of thing a product is.
    ProductKindCode => ProductKind {
        Part: "PART" | "parts" | "hardware" | "assembly" | "component",
        Document: "DOCUMENT" | "documents" | "doc" | "documentation",
        Drawing: "DRAWING" | "dwg" | "schematic",
        Specification: "SPECIFICATION" | "spec",
        Software: "SOFTWARE" | "firmware" | "sw",
        Material: "MATERIAL" | "raw material",
        Facility: "FACILITY",
        Process: "PROCESS",
    }

    /// How far a product is through its life.
    LifecycleCode => Lifecycle {
        Design: "Design",
        Preliminary: "Preliminary",
        Prototype: "Prototype",
        Pilot: "Pilot",
        Conditional: "Conditional",
        Production: "Production",
        Pending: "Pending",
        Inactive: "Inactive",
        Unqualified: "Unqualified",
        Disqualified: "Disqualified",
        Obsolete: "Obsolete",
    }

    /// Whether a manufacturer's part may be bought.
    QualificationCode => Qualification {
        Approved: "Approved" | "active",
        QualityHold: "QualityHold",
        UnderQualification: "UnderQualification",
        Unqualified: "Unqualified",
        Disqualified: "Disqualified",
        Obsolete: "Obsolete",
        Nonpreferred: "Nonpreferred",
        Conditional: "Conditional",
        Reference: "Reference",
    }

    /// What sort of change document this is.
    ChangeKindCode => ChangeKind {
        Problem: "Problem Report" | "pr" | "psr" | "issue",
        Request: "Change Request" | "ecr" | "engineering change request" | "request for change",
        Proposal: "Change Proposal" | "ecp" | "engineering change proposal",
        Order: "Change Order" | "eco" | "ecn" | "mco" | "engineering change order"
            | "manufacturing change order" | "engineering change notice",
        Directive: "Change Directive",
        Notice: "Revision Notice" | "nor" | "drn" | "notice of revision",
        Release: "Release" | "release record",
        Variance: "Deviation" | "variance" | "waiver" | "rfd" | "rfv" | "rfw"
            | "request for deviation" | "request for variance",
    }

    /// How far a change is through its approval.
    ChangeStatusCode => ChangeStatus {
        IssueIdentified: "IssueIdentified",
        ChangeRequested: "ChangeRequested",
        UnderInvestigation: "UnderInvestigation",
        ChangeOrderProposed: "ChangeOrderProposed",
        ApprovalPending: "ApprovalPending",
        OnHold: "OnHold",
        Approved: "Approved",
        Cancelled: "Cancelled" | "canceled",
        Rejected: "Rejected",
        Completed: "Completed",
        Released: "Released",
        Implemented: "Implemented",
    }

    /// An approver's answer.
    DecisionCode => Decision {
        Approve: "Approve" | "approved",
        Reject: "Reject" | "rejected",
        Waive: "Waive",
        ApproveWithConditions: "ApproveWithConditions",
        ForwardToAnotherParty: "ForwardToAnotherParty",
    }

    /// What a redline does to its row.
    EditCode => Edit {
        Add: "Add",
        Modify: "Modify",
        Delete: "Delete",
        NoChange: "NoChange",
    }

    /// Which stage of the design a baseline fixes.
    BaselineKindCode => BaselineKind {
        Functional: "Functional",
        Allocated: "Allocated",
        Requirements: "Requirements",
        Conceptual: "Conceptual",
        DesignRelease: "Design Release" | "developmental",
        Planning: "Planning",
        Product: "Product",
        Operational: "Operational",
    }

    /// What the ends of an effectivity range count.
    BasisCode => Basis {
        Serial: "Serial",
        Lot: "Lot",
        Date: "Date",
    }
}

impl ProductKind {
    /// Whether it is information about a product rather than something that is built.
    pub fn is_document(self) -> bool {
        matches!(self, Self::Document | Self::Drawing | Self::Specification)
    }
}

impl ChangeStatus {
    /// Whether the change has been approved, whatever happened since. A change that was turned
    /// down is completed too, so that status does not tell.
    pub fn is_approved(self) -> bool {
        matches!(self, Self::Approved | Self::Released | Self::Implemented)
    }
}

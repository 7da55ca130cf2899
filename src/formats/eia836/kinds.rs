//! Which element stands for which kind of product, change and baseline.

use foldhash::HashMap;

use super::tree::NodeId;
use crate::model::{BaselineKind, ChangeKind, ProductKind};

/// A class of product, with its elements.
pub struct Class {
    pub kind: ProductKind,
    pub record: &'static str,
    pub identification: &'static str,
    /// The term for its name, in its identification.
    pub title: &'static str,
}

pub const HARDWARE: &Class = &CLASSES[0];
pub const DOCUMENT: &Class = &CLASSES[1];
pub const CLASSES: [Class; 5] = [
    Class {
        kind: ProductKind::Part,
        record: "HardwareProductDetailRecord",
        identification: "Part-MaterialIdentification",
        title: "Part-MaterialName",
    },
    Class {
        kind: ProductKind::Document,
        record: "Document",
        identification: "DocumentIdentification",
        title: "DocumentTitleText",
    },
    Class {
        kind: ProductKind::Software,
        record: "SoftwareProductDetailRecord",
        identification: "SoftwareIdentification",
        title: "SoftwareName",
    },
    Class {
        kind: ProductKind::Facility,
        record: "FacilityProductDetailRecord",
        identification: "FacilityIdentification",
        title: "FacilityName",
    },
    Class {
        kind: ProductKind::Process,
        record: "ProcessDetailRecord",
        identification: "ProcessIdentification",
        title: "ProcessName",
    },
];

impl PartialEq for Class {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Class {
    pub fn of(kind: ProductKind) -> &'static Self {
        let kind = if kind.is_document() { ProductKind::Document } else { kind };
        CLASSES.iter().find(|class| class.kind == kind).unwrap_or(HARDWARE)
    }

    /// The class that has this record or identification.
    pub fn with(element: &str) -> Option<&'static Self> {
        CLASSES.iter().find(|class| class.record == element || class.identification == element)
    }
}

/// The element whose presence in a `Document` tells a finer kind.
pub const DOCUMENT_KINDS: [(ProductKind, &str); 2] = [
    (ProductKind::Drawing, "EngineeringDesignDocument/EngineeringDwg"),
    (ProductKind::Specification, "ProductRequirementsDocument/SpecificationDocument"),
];

pub const PROPOSAL: &str = "ChangeProposal";
pub const NOTICE: &str = "DocumentRevisionNotice";
/// The first kind of an element is the one that it is read as, unless it states another.
pub const CHANGES: [(ChangeKind, &str); 8] = [
    (ChangeKind::Proposal, PROPOSAL),
    (ChangeKind::Order, PROPOSAL),
    (ChangeKind::Request, "RequestForChange"),
    (ChangeKind::Problem, "RequestForChange"),
    (ChangeKind::Directive, "ChangeDirective"),
    (ChangeKind::Notice, NOTICE),
    (ChangeKind::Release, "ReleaseRecord"),
    (ChangeKind::Variance, "RequestForVariance"),
];

/// The path of each kind of baseline in a `BaselinePerspective`. The first is the default.
pub const BASELINES: [(BaselineKind, &str); 8] = [
    (BaselineKind::Product, "ProductBaselines"),
    (BaselineKind::Functional, "RequirementsBaselines/FunctionalBaseline"),
    (BaselineKind::Allocated, "RequirementsBaselines/AllocatedBaseline"),
    (BaselineKind::Requirements, "RequirementsBaselines/RequirementsBaseline"),
    (BaselineKind::Conceptual, "ProductDevelopmentBaselines/ConceptualBaseline"),
    (BaselineKind::DesignRelease, "ProductDevelopmentBaselines/DesignReleaseBaseline"),
    (BaselineKind::Planning, "ProductDevelopmentBaselines/Planning-ProcessBaseline"),
    (BaselineKind::Operational, "OperationalBaseline"),
];

/// Business objects and the elements that they list. The first of each pair is the default.
pub const STRUCTURES: [(&str, &str); 2] = [
    ("AsDesignedProductStructure", "AsDesignedProduct"),
    ("AsPlannedProductStructure", "AsMfrProduct"),
];
pub const BUILDS: [(&str, &str); 2] = [
    ("AsBuiltConfiguration", "AsBuiltConfigurationRecord"),
    ("AsMaintained-ModifiedConfiguration", "AsMaint-ModConfigRecord"),
];
pub const SERIALS: &str = "TrackingIdentifierAssignmentRecord";

/// What an element is to the record that it belongs to. A record may have one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aspect {
    Own,
    /// A product's bill of material.
    Structure,
    /// A product's serial numbers.
    Serials,
    /// An affected item's redlines.
    Notice,
    /// The identification in a component, for a product that has no element of its own.
    Mention,
}

/// The further elements of records, by the element that hosts each record.
pub type Aspects = HashMap<(NodeId, Aspect), NodeId>;

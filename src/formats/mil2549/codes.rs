//! The codes and layouts that writer and reader agree on.
//!
//! Appendix C, which lists the standard's code values, is not available. Those here come from the
//! rules of Appendix B, then from the EIA-836 dictionary, and the rest are our own choice.

use jiff::civil::Date;

use crate::account::Subject;
use crate::model::reflect::field;
use crate::model::{
    Basis, ChangeStatus, Edit, Lifecycle, ProductKind, Text, Timestamp, is_cage_code, parse_date,
};

/// The placeholders for what the standard requires and the data lacks. Each is read as absent.
pub const UNKNOWN: &str = "UNKNOWN";
pub const UNKNOWN_CODE: &str = "U";
pub const UNKNOWN_CAGE: &str = "00000";
pub const UNKNOWN_DATE: &str = "19700101";
pub const UNKNOWN_TIME: &str = "000000";
/// The revision of a first issue, and the identifier of a material that has no variants.
pub const DASH: &str = "-";

/// What stands before an affected item's new revision, until approval gives it a row in 271.
pub const NEW_REVISION: &str = "TO REVISION ";

/// The headings of the paragraphs that follow the reason in a proposal's statement of need: the
/// problem's cause, what is to be done about it, and the reports or requests that it answers.
pub const NEED_HEADINGS: [&str; 3] = ["\nCAUSE: ", "\nDISPOSITION: ", "\nANSWERS: "];
/// What stands between the numbers in the last of those.
pub const BETWEEN_ANSWERS: &str = "; ";
/// What separates the parts of a key that the standard strings together.
pub const JOINT: &str = " / ";

/// The values that only say "unknown".
pub const PLACEHOLDERS: [&str; 5] =
    [UNKNOWN, UNKNOWN_CODE, UNKNOWN_CAGE, UNKNOWN_DATE, UNKNOWN_TIME];

/// What a mandatory column gets when nothing is known for it, and what that counts as assuming.
pub const FILLERS: &[(&str, &str, Subject)] = &[
    (
        "HAZMAT210 HAZMAT200 METALS210 METALS200 STATIC210 STATIC200",
        UNKNOWN_CODE,
        Subject::values("part.hazard_codes", "part hazard codes"),
    ),
    ("PARSTA054 PARSTA105", UNKNOWN_CODE, Subject::values("part.status", "part status")),
    ("DOCTIT011 NSNDES345", UNKNOWN, Subject::values("document.title", "document title")),
    ("ECP190251 RFD022351", UNKNOWN, Subject::Values(field!(Change.description))),
    ("ECP200251 RFD023351", UNKNOWN, Subject::Values(field!(Change.reason))),
    ("ECP050251 RFD006351", UNKNOWN_CODE, Subject::Values(field!(Change.class))),
    (
        "RFD019351 RFD020351 RFD024351 SGM22A352",
        UNKNOWN,
        Subject::values("change.effects", "change effects"),
    ),
    ("UOMCOD225", UNKNOWN, Subject::Values(field!(BomLine.unit))),
    ("MFRTIM515", UNKNOWN_TIME, Subject::Required),
    (
        "SYSIDN151",
        UNKNOWN,
        Subject::values("software.operating_system", "software operating system"),
    ),
    (
        "CAGTYP003 CIFLAG060 CISTND693 CITYPE695 CMPCOD900 CONTYP912 ECP060289 ECP070289 EFFTIM259 \
         FILTYP900 FRSTRT101 PARLVL258 PARLVL353 PARLVL360 PARLVL365 PRDTYP100 REPTYP206 REPTYP207 \
         REPTYP216 REPTYP217 RFD018351 RTROCD289 SPCCAT101 SUBTYP100 SWPARA150 SWPARA170",
        UNKNOWN_CODE,
        Subject::values("item.type_codes", "item type codes"),
    ),
];

/// The text that tables 012 to 018 give for a marking's code. Any other code is its own text.
pub const MARKING_TEXTS: &[(u16, &str, &str)] = &[
    (12, "U", "UNCLASSIFIED"),
    (12, "FOUO", "FOR OFFICIAL USE ONLY"),
    (12, "C", "CONFIDENTIAL"),
    (12, "S", "SECRET"),
    (12, "TS", "TOP SECRET"),
    (13, "N", "NONE"),
    (13, "Y", "COPYRIGHT"),
    (14, "N", "NONE"),
    (15, "N", "NONE"),
    (16, "N", "NOT APPLICABLE"),
    (16, "U", "UNLIMITED"),
    (17, "N", "NONE"),
];

/// The document types that are plain documents in the model, with the type as their class.
pub const DOCUMENT_TYPES: &[&str] = &[
    "ANALYS", "BOOK", "DID", "DIRECTV", "DL", "DOCSUP", "IL", "PERIODL", "PL", "PLNPROC", "REPORT",
    "STDDOC", "SVD", "SWDOC", "TECHMAN", "TRD",
];

/// The document types that are no products in the model.
pub const NOT_PRODUCTS: &[&str] = &["CONTRCT", "ECP", "MODINST", "MODREQ", "NOR", "RFD"];

/// What sort of product a document of this type is.
pub fn document_kind(code: &str) -> ProductKind {
    match code {
        "DWG" => ProductKind::Drawing,
        "P-SPEC" => ProductKind::Specification,
        "SW" => ProductKind::Software,
        _ => ProductKind::Document,
    }
}

/// A kind of thing that a parts list can call for.
pub struct Component {
    /// The table of such things.
    pub table: u16,
    pub code: &'static str,
    /// The table that names one on a parts list, on a notice of revision, and in an assembly.
    pub listed: u16,
    pub redlined: u16,
    pub used: Option<u16>,
    /// The table that says which units of the assembly have it.
    pub ranged: Option<u16>,
}

pub const COMPONENTS: [Component; 4] = [
    Component {
        table: 210,
        code: "P",
        listed: 220,
        redlined: 319,
        used: Some(234),
        ranged: Some(237),
    },
    Component {
        table: 200,
        code: "M",
        listed: 221,
        redlined: 320,
        used: Some(235),
        ranged: Some(238),
    },
    Component {
        table: 170,
        code: "S",
        listed: 222,
        redlined: 321,
        used: Some(236),
        ranged: Some(239),
    },
    Component { table: 10, code: "D", listed: 223, redlined: 322, used: None, ranged: None },
];

/// The tables of substitutes, each after those of what is replaced and of what replaces it.
pub const SUBSTITUTES: [([u16; 2], u16); 4] =
    [([210, 210], 216), ([210, 200], 217), ([200, 200], 206), ([200, 210], 207)];

/// A list of codes and their meanings in the model.
pub struct Codes<T: 'static>(&'static [(&'static str, T)]);

impl<T: Copy + PartialEq> Codes<T> {
    pub fn code(&self, meaning: Option<T>) -> Option<&'static str> {
        self.0.iter().find(|(_, its)| Some(*its) == meaning).map(|(code, _)| *code)
    }

    pub fn meaning(&self, code: &str) -> Option<T> {
        self.0.iter().find(|(its, _)| *its == code).map(|(_, meaning)| *meaning)
    }
}

impl Codes<&'static str> {
    pub fn code_of(&self, word: &str) -> Option<&'static str> {
        self.0.iter().find(|(_, its)| its.eq_ignore_ascii_case(word)).map(|(code, _)| *code)
    }
}

pub const PART_STATUS: Codes<Lifecycle> =
    Codes(&[("A", Lifecycle::Production), ("O", Lifecycle::Obsolete)]);
pub const TRACKING: Codes<Basis> =
    Codes(&[("M", Basis::Serial), ("G", Basis::Serial), ("L", Basis::Lot), ("D", Basis::Date)]);
pub const EDITS: Codes<Edit> = Codes(&[("A", Edit::Add), ("C", Edit::Modify), ("D", Edit::Delete)]);
pub const PRIORITIES: Codes<&str> = Codes(&[("E", "emergency"), ("U", "urgent"), ("R", "routine")]);
pub const APPROVED: &str = "APV";
pub const CHANGE_STATUS: Codes<ChangeStatus> = Codes(&[
    ("INWK", ChangeStatus::IssueIdentified),
    ("RECV", ChangeStatus::ChangeRequested),
    ("REVW", ChangeStatus::UnderInvestigation),
    ("SUBMIT", ChangeStatus::ChangeOrderProposed),
    ("PEND", ChangeStatus::ApprovalPending),
    ("DEFER", ChangeStatus::OnHold),
    (APPROVED, ChangeStatus::Approved),
    ("AWC", ChangeStatus::Approved),
    ("CANC", ChangeStatus::Cancelled),
    ("DISAPV", ChangeStatus::Rejected),
    ("REJ", ChangeStatus::Rejected),
    ("COMPL", ChangeStatus::Completed),
    ("RLSE", ChangeStatus::Released),
    ("ADOPT", ChangeStatus::Implemented),
]);

/// A date as the dump has it, or nothing if the text is not clearly one.
pub fn write_date(text: &str) -> String {
    let digits = |it: Date| {
        let [year, month, day] = [it.year(), it.month().into(), it.day().into()].map(i32::from);
        format!("{:08}", year * 10_000 + month * 100 + day)
    };
    parse_date(text).map(digits).unwrap_or_default()
}

/// A date of the dump as the model has it. One that is unclear stays as it is.
pub fn read_date(cell: &Text) -> Timestamp {
    if cell.is_empty() || *cell == UNKNOWN_DATE {
        return Timestamp::default();
    }
    parse_date(cell).map_or_else(|| cell.into(), |date| date.to_string().into())
}

/// A cell's value, unless it is a placeholder.
pub fn known(cell: &Text) -> Text {
    if *cell == UNKNOWN || *cell == UNKNOWN_CAGE { Text::EMPTY } else { cell.clone() }
}

/// As [`known`], for a code.
pub fn known_code(cell: &Text) -> Text {
    if *cell == UNKNOWN_CODE { Text::EMPTY } else { known(cell) }
}

/// What names one revision of an assembly as a configuration item, so that each has its own R1.
pub fn designation(cage: &str, number: &str, revision: &str) -> String {
    [cage, " ", number, " REV ", revision].concat()
}

/// Whether the name of a configuration item ends in a [`designation`].
pub fn is_designation(name: &str) -> bool {
    let before_revision = name.rsplit_once(" REV ").map_or("", |(before, _)| before);
    let mut after_commas = before_revision.split(", ").skip(1);
    after_commas.any(|rest| rest.split_once(' ').is_some_and(|(cage, _)| is_cage_code(cage)))
}

/// What names the count (500) that the serial numbers and lots of a part are in.
pub fn tracking_base(source: &str, number: &str) -> String {
    [source, number].join(JOINT)
}

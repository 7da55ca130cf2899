//! What the reader and the writer agree on: AP203's codes, and our use of its free text.

use crate::model::{
    Change, ChangeKind, ChangeKindCode, ChangeStatus, ChangeStatusCode, Contact, Product, Text,
    same_word,
};

/// How the header's preprocessor starts in our own files.
pub const PRODUCER: &str = "cmconv";
/// The schema of the first edition of AP203.
pub const SCHEMA: &str = "CONFIG_CONTROL_DESIGN";
/// Stands for any text that AP203 requires and the data lacks.
pub const NOT_STATED: &str = "not stated";
/// A date in this year, or before it, stands for one that the data lacks.
pub const NO_YEAR: i16 = 1900;
/// The description of a version that the data names and does not describe.
pub const MENTIONED: &str = "not in this exchange";
/// The id of a definition whose product has no version within its revision.
pub const DESIGN: &str = "design";
/// The unit of a plain count.
pub const PARTS: &str = "parts";
/// The one quantity that AP203 allows in words.
pub const AS_REQUIRED: &str = "as_required";
/// The type of a document that is a file.
pub const CAD_FILE: &str = "cad_filename";
/// What stands between the ends of a range of lots, as AP203 has only single lots.
pub const THROUGH: &str = " .. ";
/// The heading of the attributes that hold what the model has no field for.
pub const ATTRIBUTES: &str = "STEP";
/// The attribute that holds a product's description.
pub const DESCRIPTION: &str = "description";

/// The security levels, by the model's codes.
pub const LEVELS: [(&str, &str); 5] = [
    ("U", "unclassified"),
    ("classified", "classified"),
    ("C", "confidential"),
    ("S", "secret"),
    ("TS", "top_secret"),
];
/// The level of unclassified data with a proprietary claim.
pub const PROPRIETARY: &str = "proprietary";

/// The model's code for a security level. One that is not known stays as it is, and so restricts.
pub fn security(level: &Text) -> Text {
    let known = LEVELS.iter().find(|(_, name)| same_word(name, level));
    known.map_or_else(|| level.clone(), |(code, _)| (*code).into())
}

pub const PENDING: &str = "not_yet_approved";

/// The status of a change's approval.
pub fn approval_status(change: &Change) -> &'static str {
    match change.status.meaning() {
        _ if change.is_approved() => "approved",
        Some(ChangeStatus::Rejected) => "disapproved",
        Some(ChangeStatus::Cancelled) => "withdrawn",
        _ => PENDING,
    }
}

/// Whether a change with this status may have an approval with this `verdict`. One that is
/// completed may or may not have been approved.
pub fn goes_with(status: &ChangeStatusCode, verdict: &str) -> bool {
    let change = Change { status: status.clone(), ..Change::default() };
    same_word(approval_status(&change), verdict)
        || (status.meaning() == Some(ChangeStatus::Completed) && same_word("approved", verdict))
}

/// The statuses of a request, by the model's.
pub const REQUEST_STATUSES: [(ChangeStatus, &str); 4] = [
    (ChangeStatus::ChangeRequested, "proposed"),
    (ChangeStatus::UnderInvestigation, "in_work"),
    (ChangeStatus::OnHold, "hold"),
    (ChangeStatus::Approved, "issued"),
];

/// Whether a change asks for something, and is a request in AP203. The others are actions.
pub fn is_request(kind: &ChangeKindCode) -> bool {
    use ChangeKind::{Problem, Proposal, Request, Variance};
    matches!(kind.meaning(), Some(Problem | Request | Proposal | Variance))
}

/// A product's classes. Each is a category above it, in a relationship with this name.
pub fn classes(product: &Product) -> [(&'static str, &Text); 4] {
    [
        ("kind", &product.kind),
        ("classification", &product.classification),
        ("family", &product.family),
        ("category", &product.category),
    ]
}

/// The field of a contact for each attribute of an address, in the attributes' order.
pub fn address(contact: &mut Contact) -> [(&'static str, &mut Text); 11] {
    [
        ("internal_location", &mut contact.department),
        ("street_number", &mut contact.address_1),
        ("street", &mut contact.address_2),
        ("postal_box", &mut contact.post_box),
        ("town", &mut contact.city),
        ("region", &mut contact.region),
        ("postal_code", &mut contact.postal_code),
        ("country", &mut contact.country),
        ("facsimile_number", &mut contact.fax),
        ("telephone_number", &mut contact.phone),
        ("electronic_mail_address", &mut contact.email),
    ]
}

/// A label with a note: `Required [Approve]`.
pub fn noted(label: &str, note: &str) -> String {
    if note.is_empty() { label.into() } else { format!("{label} [{note}]") }
}

/// Undoes [`noted`].
pub fn label_and_note(text: &str) -> (&str, &str) {
    text.strip_suffix(']').and_then(|rest| rest.split_once(" [")).unwrap_or((text, ""))
}

/// The id of the `count`th instance that would have `id`, where ids must be unique: `100 ~2`.
pub fn distinguished(id: &str, count: usize) -> String {
    if count == 1 && undistinguished(id) == id { id.into() } else { format!("{id} ~{count}") }
}

/// Undoes [`distinguished`].
pub fn undistinguished(id: &str) -> &str {
    let is_count = |(_, count): &(&str, &str)| count.parse::<usize>().is_ok();
    id.rsplit_once(" ~").filter(is_count).map_or(id, |(id, _)| id)
}

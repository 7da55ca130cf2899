//! Engineering changes and variances, with their approvals and redlines.

use super::reflect::{Record, record};
use super::{
    ApprovedManufacturer, Attachment, BomLine, ChangeKindCode, ChangeStatus, ChangeStatusCode,
    Decision, DecisionCode, Edit, EditCode, Effectivity, Event, LifecycleCode, Markings, Party,
    Reference, Revision, Sparse, Text, ThinVec, Timestamp,
};

record! {
    /// A document that asks for, proposes, orders or permits a departure from a design.
    pub owner Change as "change" {
        /// Who issued it: a CAGE code, or the name of an organization.
        source: Text,
        /// Its number.
        number: Text as Name,
        /// Its own revision.
        revision: Revision,
        /// What sort of document it is.
        kind: ChangeKindCode,
        /// The source system's finer class for it. A problem is a `flaw`, `issue` or `concern`.
        subkind: Text,
        /// Its title.
        title: Text,
        /// What changes.
        description: Text,
        /// Why.
        reason: Text,
        /// What was asked for.
        request: Text,
        /// Why that was asked for.
        request_reason: Text,
        /// For a problem report, what caused the problem.
        cause: Text,
        /// For a problem report, what is to be done about it.
        disposition: Text,
        /// Its class: `I` or `II` for a change; `critical`, `major` or `minor` for a variance.
        class: Text,
        /// Its priority: `emergency`, `urgent` or `routine`.
        priority: Text,
        /// Its justification code, such as `S` for safety.
        justification: Text,
        /// How far it is through its approval.
        status: ChangeStatusCode,
        /// When it reached that status.
        status_date: Timestamp,
        /// When it was raised.
        created: Timestamp,
        /// The workflow that it follows.
        workflow: Text,
        /// Who raised it.
        originator: Party,
        /// Who is responsible for it.
        owner: Party,
        /// Its security, distribution and rights markings.
        markings: Sparse<Markings> as Markings,
        /// The problem reports, requests or proposals that it answers.
        answers: ThinVec<EarlierChange>,
        /// What it changes.
        affected: ThinVec<AffectedItem>,
        /// Who has to answer, and what they said.
        approvals: ThinVec<Approval>,
        /// Its files.
        attachments: ThinVec<Attachment>,
        /// What happened to its record.
        history: ThinVec<Event>,
    }
}

impl Change {
    /// Whether it was approved: by its status, or, once completed, by its approvers' answers.
    pub(crate) fn is_approved(&self) -> bool {
        let has =
            |decision| self.approvals.iter().any(|it| it.decision.meaning() == Some(decision));
        match self.status.meaning() {
            Some(ChangeStatus::Completed) => has(Decision::Approve) && !has(Decision::Reject),
            status => status.is_some_and(ChangeStatus::is_approved),
        }
    }
}

record! {
    /// A [`Change`] as a later step of the change loop names it.
    pub struct EarlierChange as "related change" {
        /// Its number.
        number: Text as Name,
    }
}

record! {
    /// One person's part in approving a change.
    pub owner Approval as "approver" {
        /// Who.
        approver: Party,
        /// Who may answer in their place.
        deputy: Party,
        /// Whether their answer is `Required`, `Optional` or `Informational`.
        role: Text,
        /// Their answer.
        decision: DecisionCode,
        /// When they gave it.
        date: Timestamp,
        /// What they added.
        comments: Text,
        /// The workflow that they sign.
        workflow: Text,
        /// The step of it.
        step: Text,
    }
}

record! {
    /// A product that a change affects.
    pub owner AffectedItem as "affected item" {
        /// The product, at its revision before the change.
        product: Reference as Subject,
        /// Its revision after the change.
        new_revision: Revision,
        /// Its lifecycle phase after the change.
        lifecycle: LifecycleCode,
        /// The product's name, or what changes in it.
        description: Text,
        /// What to do with existing stock.
        disposition: Text,
        /// The site that the change applies to.
        site: Text,
        /// When the new revision takes effect.
        effective: Timestamp,
        /// When the old revision ends.
        obsolete: Timestamp,
        /// The units that the change applies to.
        effectivity: ThinVec<Effectivity>,
        /// Edits to its bill of material.
        bom_redlines: ThinVec<BomRedline>,
        /// Edits to its approved manufacturers.
        manufacturer_redlines: ThinVec<ManufacturerRedline>,
        /// Edits to its files.
        attachment_redlines: ThinVec<AttachmentRedline>,
    }
}

macro_rules! redline {
    ($name:ident as $noun:literal, $row:ident) => {
        record! {
            #[doc = concat!("An edit to one [`", stringify!($row), "`].")]
            pub struct $name as $noun {
                /// What is done.
                edit: EditCode,
                /// The row before.
                old: Option<Box<$row>>,
                /// The row after.
                new: Option<Box<$row>>,
            }
        }
    };
}
redline!(BomRedline as "BOM redline", BomLine);
redline!(ManufacturerRedline as "manufacturer redline", ApprovedManufacturer);
redline!(AttachmentRedline as "attachment redline", Attachment);

impl Edit {
    /// The edit that a redline's rows imply, if `record` is a redline.
    pub(crate) fn implied_by(record: &dyn Record) -> Option<Self> {
        let has = |name| Some(!record.field(record.shape().position(name)?).is_empty());
        Some(Self::implied(has("old")?, has("new")?))
    }

    /// The edit that a redline with these rows must be.
    pub(crate) fn implied(has_old: bool, has_new: bool) -> Self {
        match (has_old, has_new) {
            (false, true) => Self::Add,
            (true, true) => Self::Modify,
            (true, false) => Self::Delete,
            (false, false) => Self::NoChange,
        }
    }
}

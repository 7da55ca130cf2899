//! A change's status must agree with what its approvers said.

use foldhash::HashSet;

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::{Approval, Change, ChangeStatus, Decision, same_word};

rules! {
    /// A change's status does not agree with its approvers' answers.
    ///
    /// It is approved or released, though a required approver rejected it or has not answered. Or
    /// it is rejected, though every approver approved. An approver who rejected one round and
    /// approved another counts as approving.
    ///
    /// Help: ask the change's owner whether it is approved before you build to it
    APPROVAL_MISMATCH: Warning = "change" / "approval-mismatch";
}

pub fn check(context: &Context, findings: &mut Findings) {
    for change in context.package.changes.iter().filter(|it| !it.approvals.is_empty()) {
        let (subject, status) = (Subject(change), &change.status);
        match status.meaning() {
            Some(ChangeStatus::Rejected) if change.approvals.iter().all(agrees) => {
                let message = format!("{subject} is {status}, but every approver approved it");
                findings.push(subject.finding(&APPROVAL_MISMATCH, change, "status", message));
            }
            Some(meaning) if meaning.is_approved() || meaning == ChangeStatus::Completed => {
                check_approved(change, findings)
            }
            _ => {}
        }
    }
}

fn agrees(approval: &Approval) -> bool {
    use Decision::{Approve, ApproveWithConditions, Waive};
    matches!(approval.decision.meaning(), Some(Approve | ApproveWithConditions | Waive))
}

fn name(approval: &Approval) -> &str {
    approval.approver.name.or(&approval.approver.id).trim()
}

fn check_approved(change: &Change, findings: &mut Findings) {
    let (subject, status) = (Subject(change), &change.status);
    let agreeing: HashSet<_> = change.approvals.iter().filter(|it| agrees(it)).map(name).collect();
    for approval in change.approvals.iter().filter(|it| !agreeing.contains(name(it))) {
        let is_required = same_word(&approval.role, "Required");
        let fault = match approval.decision.meaning() {
            Some(Decision::Reject) if is_required || approval.role.is_empty() => "rejected it",
            None if is_required && approval.decision.is_empty() && approval.date.is_empty() => {
                "has not answered"
            }
            _ => continue,
        };
        let message = format!("{subject} is {status}, but its approver {} {fault}", name(approval));
        findings.push(subject.finding(&APPROVAL_MISMATCH, approval, "decision", message));
    }
}

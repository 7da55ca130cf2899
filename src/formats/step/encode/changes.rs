//! The change loop. What asks for a change is a request, and what orders one is an action.

use foldhash::{HashMap, HashSet};

use super::products::Version;
use super::{Encoder, stated};
use crate::account::Subject;
use crate::formats::step::part21::Id;
use crate::formats::step::terms::{
    NOT_STATED, REQUEST_STATUSES, approval_status, is_request, noted,
};
use crate::model::reflect::field;
use crate::model::{AffectedItem, Change, ChangeKind, ChangeStatus, Party, Text, Timestamp};

/// A request that has been written.
struct Request {
    id: Id,
    method: Id,
    versions: Vec<Version>,
}

impl Encoder<'_> {
    pub(super) fn changes(&mut self) {
        let (asking, ordering): (Vec<_>, Vec<_>) =
            self.package.changes.iter().partition(|change| is_request(&change.kind));
        let requests: Vec<_> = asking.iter().map(|change| self.request(change)).collect();
        let by_number: HashMap<_, _> = asking.iter().map(|it| &it.number).zip(&requests).collect();
        let answered = |change: &Change| {
            let mut seen = HashSet::default();
            let found = change.answers.iter().filter_map(|it| by_number.get(&it.number).copied());
            found.filter(|it| seen.insert(it.id)).collect::<Vec<_>>()
        };
        // A request answers another by being one of its solutions.
        for (change, request) in asking.iter().zip(&requests) {
            for earlier in answered(change).into_iter().filter(|it| it.id != request.id) {
                self.out.add("ACTION_REQUEST_SOLUTION", &[&request.method, &earlier.id]);
            }
        }
        for change in ordering {
            self.action(change, &answered(change));
        }
    }

    fn method(&mut self, change: &Change) -> Id {
        let Change { kind, subkind, title, disposition, cause, .. } = change;
        let mut name = noted(&stated(kind), subkind);
        if !title.is_empty() {
            name = format!("{name}: {title}");
        }
        self.out.add("ACTION_METHOD", &[&&*name, disposition, &"", cause])
    }

    fn request(&mut self, change: &Change) -> Request {
        let method = self.method(change);
        let id = self.bare_request(change, method, &change.reason, &change.description);
        self.anchors.set(change, id.spot());
        let (mut versions, mut seen) = (Vec::new(), HashSet::default());
        for item in &change.affected {
            let version = self.at_revision(&item.product, &item.product.revision);
            if seen.insert(version.product) {
                self.anchors.set(item, id.spot_of(versions.len()));
                versions.push(version);
            }
        }
        if let Some(assignment) = self.ask(change, id, &versions) {
            let approval = self.decision(change);
            self.approve(approval, assignment);
        }
        Request { id, method, versions }
    }

    /// A request with the status and the solution that each must have.
    fn bare_request(
        &mut self,
        change: &Change,
        method: Id,
        purpose: &Text,
        description: &Text,
    ) -> Id {
        let number = self.required(&change.number, field!(Change.number));
        let id = self
            .out
            .add("VERSIONED_ACTION_REQUEST", &[&number, &*change.revision, purpose, description]);
        let status = match change.status.meaning() {
            _ if change.is_approved() => ChangeStatus::Approved,
            Some(ChangeStatus::Rejected | ChangeStatus::Cancelled | ChangeStatus::Completed) => {
                ChangeStatus::OnHold
            }
            status => status.unwrap_or(ChangeStatus::ChangeRequested),
        };
        if change.status.meaning().is_none() {
            self.assume(Subject::Required, "ACTION_REQUEST_STATUS.status");
        }
        let status =
            REQUEST_STATUSES.iter().find(|it| it.0 == status).unwrap_or(&REQUEST_STATUSES[0]);
        self.out.add("ACTION_REQUEST_STATUS", &[&status.1, &id]);
        self.out.add("ACTION_REQUEST_SOLUTION", &[&method, &id]);
        id
    }

    /// Assigns a request to its versions, with its people and date, if it has any versions.
    fn ask(&mut self, change: &Change, request: Id, versions: &[Version]) -> Option<Id> {
        let assignment = self.assignment("CHANGE_REQUEST", request, versions)?;
        self.initiate(change, "request_date", assignment);
        if change.owner != Party::default() {
            let recipient = self.agent(&change.owner, &Text::EMPTY);
            self.appoint(recipient, "request_recipient", assignment);
        }
        Some(assignment)
    }

    fn assignment(
        &mut self,
        entity: &'static str,
        subject: Id,
        versions: &[Version],
    ) -> Option<Id> {
        let formations: Vec<_> = versions.iter().map(|it| it.formation).collect();
        (!formations.is_empty()).then(|| self.out.add(entity, &[&subject, &formations]))
    }

    fn initiate(&mut self, change: &Change, date_role: &str, assignment: Id) {
        let initiator =
            self.agent(&change.originator, change.source.or(&self.package.supplied.cage));
        self.appoint(initiator, "initiator", assignment);
        self.date(&change.created, date_role, assignment);
    }

    /// The approval of a change. Its level is the exact status, and each approver's role notes
    /// their answer.
    fn decision(&mut self, change: &Change) -> Id {
        let Change { status, status_date, created, originator, approvals, .. } = change;
        self.required(status, field!(Change.status));
        self.required(originator.name.or(&originator.id), field!(Change.originator.name));
        self.require_date(status_date, field!(Change.status_date));
        self.require_date(created, field!(Change.created));
        let approval = self.approval(approval_status(change), status, status_date);
        for answer in approvals {
            let role = noted(&stated(&answer.role), &answer.decision);
            let approver = self.approver(approval, &answer.approver, &role, &answer.date);
            self.anchors.set(answer, approver.spot());
        }
        if approvals.is_empty() {
            self.assume(
                Subject::things("change.approvals", "approver"),
                "APPROVAL_PERSON_ORGANIZATION",
            );
            self.approver(approval, &Party::default(), NOT_STATED, &Timestamp::default());
        }
        approval
    }

    fn action(&mut self, change: &Change, answered: &[&Request]) {
        let (mut items, mut before, mut after) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = HashSet::default();
        for item @ AffectedItem { product, new_revision, .. } in &change.affected {
            let is_first_issue = product.revision.is_empty() && !new_revision.is_empty();
            let old = (!is_first_issue).then(|| self.at_revision(product, &product.revision));
            let kept = old.filter(|_| new_revision.is_empty());
            let new = kept.unwrap_or_else(|| self.at_revision(product, new_revision));
            if seen.insert(new.product) {
                items.push(item);
                before.extend(old);
                after.push(new);
            }
        }
        let method = self.method(change);
        let requests = self.requests_of(change, method, answered, &before);
        let Change { number, description, reason, status, .. } = change;
        let number = stated(number);
        let directive = self.out.add("ACTION_DIRECTIVE", &[&number, reason, &"", &"", &requests]);
        let action = self.out.add("DIRECTED_ACTION", &[&number, description, &method, &directive]);
        self.out.add("ACTION_STATUS", &[&stated(status), &action]);
        self.anchors.set(change, action.spot());
        for (position, item) in items.into_iter().enumerate() {
            self.anchors.set(item, action.spot_of(position));
        }
        let is_release = change.kind.meaning() == Some(ChangeKind::Release);
        let entity = if is_release { "START_WORK" } else { "CHANGE" };
        if let Some(assignment) = self.assignment(entity, action, &after) {
            self.initiate(change, "start_date", assignment);
            let approval = self.decision(change);
            self.approve(approval, assignment);
        }
    }

    /// The requests of an action. They give the versions `before`, and may name only one version
    /// of a product between them. Where those that it answers do not say all, it has its own.
    fn requests_of(
        &mut self,
        change: &Change,
        method: Id,
        answered: &[&Request],
        before: &[Version],
    ) -> Vec<Id> {
        let pair = |it: &Version| (it.product, it.formation);
        let mut named: HashMap<_, _> = before.iter().map(pair).collect();
        let (mut requests, mut given) = (Vec::new(), HashMap::default());
        for Request { id, versions, .. } in answered {
            if versions
                .iter()
                .all(|it| named.get(&it.product).is_none_or(|its| *its == it.formation))
            {
                named.extend(versions.iter().map(pair));
                given.extend(versions.iter().map(pair));
                requests.push(*id);
            }
        }
        let Change { revision, request, request_reason, owner, .. } = change;
        let has_more =
            [revision, request, request_reason, &owner.name].iter().any(|it| !it.is_empty());
        if requests.is_empty() || has_more || given != before.iter().map(pair).collect() {
            self.assume(
                Subject::things("change.own_request", "change request"),
                "VERSIONED_ACTION_REQUEST",
            );
            let own = self.bare_request(change, method, request_reason, request);
            if let Some(assignment) = self.ask(change, own, before) {
                let status = approval_status(change);
                let approval = self.anonymous(status, &change.status, &change.status_date);
                self.approve(approval, assignment);
            }
            requests.push(own);
        }
        requests
    }
}

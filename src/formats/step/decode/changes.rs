//! Requests and the actions that answer them: problem reports, change requests and change orders.

use foldhash::{HashMap, HashSet};

use super::control::{approval_date, sign_off_date};
use super::dates::timestamp;
use super::dialect::Dialect;
use super::{Decoder, keep};
use crate::formats::step::part21::Node;
use crate::formats::step::terms::{REQUEST_STATUSES, goes_with, is_request, label_and_note};
use crate::model::{
    AffectedItem, Approval, Change, ChangeKind, ChangeKindCode, ChangeStatus, ChangeStatusCode,
    Decision, EarlierChange, Party, Revision, Text, ThinVec, same_word,
};

/// The assignments that give a request or an action its versions.
fn assignments(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.users("subject")
}

/// The ways to solve a request. The first is its own.
fn methods(request: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    request.users("request").filter_map(|solution| solution.link("method"))
}

fn requests(action: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    action.link("directive").into_iter().flat_map(|directive| directive.links("requests"))
}

/// The request that an action has only because AP203 has no action without one. They share a method.
fn own_request(action: Node<'_>) -> Option<Node<'_>> {
    let method = action.link("chosen_method")?;
    requests(action).find(|request| {
        request.text("id") == action.text_of("directive", "name")
            && methods(*request).next().is_some_and(|its| its.id() == method.id())
    })
}

impl<'a> Decoder<'a> {
    pub(super) fn changes(&self) -> ThinVec<Change> {
        let actions = || self.exchange.all("DIRECTED_ACTION");
        let folded: HashSet<_> = actions().filter_map(own_request).map(Node::id).collect();
        let requests = self.exchange.all("VERSIONED_ACTION_REQUEST");
        let requests = requests.filter(|it| !folded.contains(&it.id())).map(|it| self.request(it));
        requests.chain(actions().map(|action| self.action(action))).collect()
    }

    fn request(&self, node: Node) -> Change {
        let mut change = Change {
            number: self.fact(node, "id"),
            revision: self.fact(node, "version").into(),
            kind: ChangeKind::Request.into(),
            reason: self.fact(node, "purpose"),
            description: self.fact(node, "description"),
            origin: node.origin(),
            ..Change::default()
        };
        let stated = node.users("assigned_request").next().map(|it| it.text("status"));
        let known =
            REQUEST_STATUSES.iter().find(|it| stated.is_some_and(|its| same_word(its, it.1)));
        // Ours is in the approval, and this one may be a placeholder.
        if let Some((status, _)) = known.filter(|_| self.dialect != Dialect::Ours) {
            change.status = (*status).into();
        }
        if let Some(method) = methods(node).next() {
            self.describe(method, &mut change);
            let solved = method.users("method").filter_map(|solution| solution.link("request"));
            let is_earlier =
                |it: &Node| methods(*it).next().is_some_and(|own| own.id() != method.id());
            change.answers = solved.filter(is_earlier).map(|it| self.earlier(it)).collect();
        }
        for (position, place) in self.places_of(node).enumerate() {
            let (product, origin) = (self.reference(place), node.origin_of(position));
            change.affected.push(AffectedItem { product, origin, ..AffectedItem::default() });
        }
        self.administer(node, "request_date", &mut change);
        change
    }

    fn action(&self, node: Node) -> Change {
        let directive = node.link("directive").unwrap_or(node);
        let is_first = assignments(node).any(|it| it.is("START_WORK"));
        let status = node.users("assigned_action").last().map(|it| self.fact(it, "status"));
        let mut change = Change {
            number: self.fact(directive, "name").or(&self.fact(node, "name")).clone(),
            kind: if is_first { ChangeKind::Release } else { ChangeKind::Order }.into(),
            description: self.fact(node, "description"),
            reason: self.fact(directive, "description"),
            status: status.unwrap_or_default().into(),
            origin: node.origin(),
            ..Change::default()
        };
        if let Some(method) = node.link("chosen_method") {
            self.describe(method, &mut change);
        }
        if self.fact(node, "name") != change.number && !self.fact(node, "name").is_empty() {
            change.title = self.fact(node, "name");
        }
        change.cause = self.fact(directive, "analysis").or(&change.cause).clone();
        keep(&mut change.attributes, "comment", self.fact(directive, "comment"));

        let own = own_request(node);
        if let Some(own) = own {
            change.revision = self.fact(own, "version").into();
            change.request_reason = self.fact(own, "purpose");
            change.request = self.fact(own, "description");
        }
        let answered = || requests(node).filter(|it| own.is_none_or(|own| own.id() != it.id()));
        change.answers = answered().map(|request| self.earlier(request)).collect();
        let before: Vec<_> = match own {
            Some(own) => self.places_of(own).collect(),
            None => answered().flat_map(|request| self.places_of(request)).collect(),
        };
        change.affected = self.revised(node, &before);
        self.administer(node, "start_date", &mut change);
        if let Some(own) = own.filter(|_| change.owner == Party::default()) {
            change.owner = self.role_holder(own, "request_recipient").person;
        }
        change
    }

    /// Pairs each version that an action gives with the version of its product `before`.
    fn revised(&self, action: Node, before: &[usize]) -> ThinVec<AffectedItem> {
        let product = |place: usize| self.versions[place].of.id();
        let before: HashMap<_, _> = before.iter().map(|&place| (product(place), place)).collect();
        let item = |(position, after): (usize, usize)| {
            let before = before.get(&product(after)).copied();
            let mut product = self.reference(before.unwrap_or(after));
            let new_revision = match before {
                None => std::mem::take(&mut product.revision),
                Some(before) if before == after => Revision::default(),
                Some(_) => self.versions[after].product.revision.clone(),
            };
            let origin = action.origin_of(position);
            AffectedItem { product, new_revision, origin, ..AffectedItem::default() }
        };
        self.places_of(action).enumerate().map(item).collect()
    }

    fn places_of<'n>(&self, node: Node<'n>) -> impl Iterator<Item = usize> + use<'_, 'a, 'n> {
        let items = assignments(node).flat_map(|assignment| assignment.links("items"));
        items.filter_map(|item| self.place(item))
    }

    fn earlier(&self, request: Node) -> EarlierChange {
        EarlierChange {
            number: self.fact(request, "id"),
            origin: request.origin(),
            ..EarlierChange::default()
        }
    }

    /// Takes what the method says. Ours is named `kind [subkind]: title`.
    fn describe(&self, method: Node, change: &mut Change) {
        let name = self.fact(method, "name");
        let (heading, title) = name.split_once(": ").unwrap_or((&name, ""));
        let (kind, subkind) = label_and_note(heading);
        let kind = ChangeKindCode::from(self.dialect.fact(&kind.into()));
        let is_ours = self.dialect == Dialect::Ours;
        change.disposition = self.fact(method, "description");
        if is_ours || (kind.meaning().is_some() && is_request(&kind) == is_request(&change.kind)) {
            (change.kind, change.subkind, change.title) = (kind, subkind.into(), title.into());
        } else {
            keep(&mut change.attributes, "method", name.clone());
        }
        match is_ours {
            true => change.cause = self.fact(method, "purpose"),
            false => keep(&mut change.attributes, "purpose", self.fact(method, "purpose")),
        }
        keep(&mut change.attributes, "consequence", self.fact(method, "consequence"));
    }

    fn role_holder(&self, node: Node, role: &str) -> super::control::Agent {
        let mut subjects = assignments(node).chain([node]);
        self.agent(subjects.find_map(|it| it.assigned_as("assigned_party", role)))
    }

    /// Adds a change's people, its date and its approval. AP203 gives them to the assignment, and
    /// the later protocols to the request or action itself.
    fn administer(&self, node: Node, date_role: &str, change: &mut Change) {
        let subjects = || assignments(node).chain([node]);
        let initiator = self.role_holder(node, "initiator");
        (change.source, change.originator) = (initiator.source(), initiator.person);
        change.owner = self.role_holder(node, "request_recipient").person;
        change.created =
            timestamp(subjects().find_map(|it| it.assigned_as("assigned_date", date_role)));
        let Some(approval) = subjects().find_map(|it| it.assigned("assigned_approval").next())
        else {
            return;
        };
        let verdict = approval.text_of("status", "name");
        let agrees = |status: &ChangeStatusCode| goes_with(status, verdict);
        let level = ChangeStatusCode::from(self.fact(approval, "level"));
        if self.dialect == Dialect::Ours && agrees(&level) {
            change.status = level;
        } else if !agrees(&change.status) {
            use ChangeStatus::{ApprovalPending, Approved, Cancelled, Rejected};
            let mut statuses = [Approved, Rejected, Cancelled, ApprovalPending].into_iter();
            let status = statuses.find(|status| agrees(&(*status).into()));
            change.status = status.map_or_else(|| verdict.clone(), Text::from).into();
        }
        change.status_date = approval_date(approval);
        let approvers = approval.users("authorized_approval");
        change.approvals = approvers.filter_map(|it| self.approver(it, verdict)).collect();
    }

    fn approver(&self, node: Node, verdict: &str) -> Option<Approval> {
        let (role, answer) = label_and_note(node.text_of("role", "role"));
        let decision = match verdict {
            _ if self.dialect == Dialect::Ours => answer,
            _ if same_word(verdict, "approved") => Decision::Approve.word(),
            _ if same_word(verdict, "disapproved") => Decision::Reject.word(),
            _ => "",
        };
        let approval = Approval {
            approver: self.agent(node.link("person_organization")).party(),
            role: self.dialect.fact(&role.into()),
            decision: decision.into(),
            date: sign_off_date(node),
            origin: node.origin(),
            ..Approval::default()
        };
        (approval.approver != Party::default()).then_some(approval)
    }
}

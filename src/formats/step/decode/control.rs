//! People, organizations and approvals.

use foldhash::HashSet;

use super::Decoder;
use super::dates::timestamp;
use super::dialect::Dialect;
use crate::formats::step::part21::Node;
use crate::formats::step::terms::{NOT_STATED, address, undistinguished};
use crate::model::{
    Contact, Event, LifecycleCode, Party, Product, Text, ThinVec, Timestamp, is_cage_code,
    same_word,
};

/// A person, an organization or both, as an assignment names them.
#[derive(Default)]
pub struct Agent {
    pub person: Party,
    pub organization: Text,
    pub cage: Text,
}

impl Agent {
    /// The organization, as the source of a product or a change.
    pub fn source(&self) -> Text {
        self.cage.or(&self.organization).clone()
    }

    /// The person, or else the organization.
    pub fn party(self) -> Party {
        if self.person == Party::default() { Party::named(self.organization) } else { self.person }
    }
}

/// When an approval was given.
pub fn approval_date(approval: Node) -> Timestamp {
    timestamp(approval.users("dated_approval").find_map(|it| it.link("date_time")))
}

/// When one approver signed.
pub fn sign_off_date(approver: Node) -> Timestamp {
    timestamp(approver.assigned("assigned_date").next())
}

impl<'a> Decoder<'a> {
    pub(super) fn agent(&self, node: Option<Node>) -> Agent {
        let mut agent = Agent::default();
        let Some(node) = node.filter(|_| self.dialect != Dialect::Filler) else { return agent };
        let part = |link, entity| node.link(link).or(Some(node)).filter(|it| it.is(entity));
        if let Some(person) = part("the_person", "PERSON") {
            let names = ["first_name", "last_name"].map(|it| self.fact(person, it));
            let names: Vec<_> =
                names.iter().map(Text::as_str).filter(|it| !it.is_empty()).collect();
            agent.person.name = names.join(" ").into();
            if self.dialect == Dialect::Ours {
                agent.person.id = self.dialect.id(person);
            }
        }
        if let Some(organization) = part("the_organization", "ORGANIZATION") {
            agent.organization = self.fact(organization, "name");
            agent.cage = Some(self.fact(organization, "id"))
                .filter(|id| is_cage_code(id))
                .unwrap_or_default();
        }
        agent
    }

    /// Who has `role` for an instance.
    pub(super) fn holder(&self, node: Node, role: &str) -> Agent {
        self.agent(node.assigned_as("assigned_party", role))
    }

    /// Adds who is responsible for a version, and when it was made and approved.
    pub(super) fn control(&self, formation: Node<'a>, of: Node<'a>, product: &mut Product) {
        let owner = Some(self.holder(of, "design_owner")).filter(|it| !it.source().is_empty());
        let owner = owner.unwrap_or_else(|| self.holder(of, "id owner"));
        product.source =
            owner.source().or(&self.holder(formation, "design_supplier").source()).clone();
        let creator = self.holder(formation, "creator").person;
        product.owner = if creator == Party::default() { owner.person } else { creator };

        let definitions = || formation.users("formation");
        // Without a creator, this is when the file was exported.
        if self.dialect == Dialect::Ours || !product.owner.name.is_empty() {
            let date =
                definitions().find_map(|it| it.assigned_as("assigned_date", "creation_date"));
            product.created = timestamp(date);
        }
        let mut approvals = [formation].into_iter().chain(definitions());
        if let Some(approval) = approvals.find_map(|it| it.assigned("assigned_approval").next()) {
            self.approve(approval, product);
        }
    }

    fn approve(&self, approval: Node, product: &mut Product) {
        let level = LifecycleCode::from(self.fact(approval, "level"));
        let is_ours = self.dialect == Dialect::Ours;
        if is_ours || (level.meaning().is_some() && self.dialect != Dialect::Filler) {
            product.lifecycle = level;
        }
        let (status, date) = (approval.text_of("status", "name"), approval_date(approval));
        let verdicts =
            [("approved", "Approved"), ("disapproved", "Rejected"), ("withdrawn", "Withdrawn")];
        let Some((_, action)) = verdicts.iter().find(|(code, _)| same_word(code, status)) else {
            return;
        };
        for approver in approval.users("authorized_approval") {
            let user = self.agent(approver.link("person_organization")).party();
            if user != Party::default() {
                let date = sign_off_date(approver).or(&date).into();
                let (action, origin) = ((*action).into(), approver.origin());
                product.history.push(Event { action, user, date, origin, ..Event::default() });
            }
        }
        // An approval that nobody gave is an exporter's filler.
        if *action == "Approved" && (is_ours || !product.history.is_empty()) {
            product.released = date;
        }
    }

    /// Each person, and each organization that no person stands for.
    pub(super) fn contacts(&self) -> ThinVec<Contact> {
        let people = self.exchange.all("PERSON");
        if self.dialect == Dialect::Ours {
            // The other people are names that records give.
            let listed = people.filter(|it| undistinguished(it.text("id")) != NOT_STATED);
            return listed.map(|person| self.contact(person)).collect();
        }
        // Exporters repeat one person for each product.
        let mut seen = HashSet::default();
        let all = people.chain(self.exchange.all("ORGANIZATION")).map(|node| self.contact(node));
        all.filter(|Contact { name, organization, cage, .. }| {
            let is_new =
                !name.is_empty() && seen.insert([name, organization, cage].map(Text::clone));
            if is_new {
                seen.insert([organization, organization, cage].map(Text::clone));
            }
            is_new
        })
        .collect()
    }

    fn contact(&self, node: Node) -> Contact {
        let employment = node.users("the_person").next();
        let Agent { person, organization, cage } = self.agent(employment.or(Some(node)));
        let name = if node.is("PERSON") { person.name } else { organization.clone() };
        let (id, origin) = (person.id, node.origin());
        let mut contact = Contact { name, id, organization, cage, origin, ..Contact::default() };
        let employer = employment.and_then(|it| it.link("the_organization"));
        let addressees = [node].into_iter().chain(employer);
        if let Some(place) = addressees.flat_map(|it| it.users("addressees")).next() {
            for (attribute, field) in address(&mut contact) {
                *field = self.fact(place, attribute);
            }
        }
        contact
    }
}

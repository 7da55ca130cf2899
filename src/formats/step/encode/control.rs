//! People and organizations, dates, approvals and security classifications.

use jiff::fmt::temporal::Pieces;

use super::{ABSENT, Encoder, optional, stated};
use crate::account::{Fate, Subject};
use crate::formats::step::part21::{Id, Parameter, Raw};
use crate::formats::step::terms::{LEVELS, NO_YEAR, NOT_STATED, PENDING, PROPRIETARY, address};
use crate::model::reflect::Field;
use crate::model::{Markings, Party, Text, Timestamp, is_cage_code, same_word};

impl Encoder<'_> {
    pub(super) fn contacts(&mut self) {
        for contact in &self.package.contacts {
            let person = self.person(&contact.id, &contact.name);
            self.anchors.set(contact, person.spot());
            self.people.entry((true, contact.id.clone())).or_insert(person);
            let name = stated(&contact.organization);
            let employer = self.out.share("ORGANIZATION", &[&optional(&contact.cage), &name, &""]);
            self.out.share("PERSON_AND_ORGANIZATION", &[&person, &employer]);

            let mut contact = contact.clone();
            let lines = address(&mut contact).map(|(_, line)| optional(line));
            if lines.iter().any(Option::is_some) {
                let people = vec![person];
                let rest: [&dyn Parameter; 3] = [&ABSENT, &people, &""];
                let all: Vec<_> = lines.iter().map(|it| it as &dyn Parameter).chain(rest).collect();
                self.out.add("PERSONAL_ADDRESS", &all);
            }
        }
    }

    fn person(&mut self, id: &str, name: &Text) -> Id {
        let id = self.unique("PERSON", id);
        self.out.add("PERSON", &[&id, &stated(name), &ABSENT, &ABSENT, &ABSENT, &ABSENT])
    }

    /// A person in an organization. Either may be unknown.
    pub(super) fn agent(&mut self, party: &Party, source: &Text) -> Id {
        let contact = optional(&party.id).and_then(|_| self.people.get(&(true, party.id.clone())));
        let key = (false, party.name.clone());
        let person = contact.or_else(|| self.people.get(&key)).copied().unwrap_or_else(|| {
            let person = self.person(NOT_STATED, &party.name);
            *self.people.entry(key).or_insert(person)
        });
        let cage = is_cage_code(source).then_some(source.as_str());
        let organization = self.out.share("ORGANIZATION", &[&cage, &stated(source), &""]);
        self.out.share("PERSON_AND_ORGANIZATION", &[&person, &organization])
    }

    pub(super) fn nobody(&mut self) -> Id {
        self.agent(&Party::default(), &Text::EMPTY)
    }

    pub(super) fn appoint(&mut self, agent: Id, role: &str, item: Id) {
        let role = self.out.share("PERSON_AND_ORGANIZATION_ROLE", &[&role]);
        self.assign("CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT", agent, Some(role), item);
    }

    /// A date and time. What `when` lacks is written so that the reader knows it is lacking.
    pub(super) fn moment(&mut self, when: &Timestamp) -> Id {
        let day = when.date().map(|it| (it.year(), it.day(), it.month()));
        if day.is_none() {
            self.assume(Subject::Required, "CALENDAR_DATE");
        }
        let (year, day, month) = day.unwrap_or((NO_YEAR, 1, 1));
        let date = self.out.share("CALENDAR_DATE", &[&Raw(year), &Raw(day), &Raw(month)]);

        let pieces = Pieces::parse(when.trim()).ok();
        let offset =
            pieces.as_ref().and_then(Pieces::to_numeric_offset).map(|it| it.seconds() / 60);
        let hours = Raw(offset.map_or(0, |it| it.abs() / 60));
        let minutes = offset.map(|it| Raw(it.abs() % 60));
        let sense = Raw(if offset.is_some_and(|it| it < 0) { ".BEHIND." } else { ".AHEAD." });
        let zone = self.out.share("COORDINATED_UNIVERSAL_TIME_OFFSET", &[&hours, &minutes, &sense]);

        let time = pieces.and_then(|it| it.time());
        let lacking = [
            (time.is_none(), "LOCAL_TIME"),
            (offset.is_none(), "COORDINATED_UNIVERSAL_TIME_OFFSET"),
        ];
        for (_, entity) in lacking.into_iter().filter(|(is_lacking, _)| *is_lacking) {
            self.assume(Subject::Required, entity);
        }
        let (hour, minute) = (Raw(time.map_or(0, |it| it.hour())), time.map(|it| Raw(it.minute())));
        let second = time.map(|it| Raw(format!("{}.", it.second())));
        let time = self.out.share("LOCAL_TIME", &[&hour, &minute, &second, &zone]);
        self.out.share("DATE_AND_TIME", &[&date, &time])
    }

    pub(super) fn date(&mut self, when: &Timestamp, role: &str, item: Id) {
        let (moment, role) = (self.moment(when), self.out.share("DATE_TIME_ROLE", &[&role]));
        self.assign("CC_DESIGN_DATE_AND_TIME_ASSIGNMENT", moment, Some(role), item);
    }

    /// An approval with its date. It still needs an approver.
    pub(super) fn approval(&mut self, status: &str, level: &Text, when: &Timestamp) -> Id {
        let status = self.out.share("APPROVAL_STATUS", &[&status]);
        let (approval, moment) =
            (self.out.add("APPROVAL", &[&status, &stated(level)]), self.moment(when));
        self.out.add("APPROVAL_DATE_TIME", &[&moment, &approval]);
        approval
    }

    pub(super) fn approver(
        &mut self,
        approval: Id,
        party: &Party,
        role: &str,
        when: &Timestamp,
    ) -> Id {
        let (agent, role) =
            (self.agent(party, &Text::EMPTY), self.out.share("APPROVAL_ROLE", &[&role]));
        let approver = self.out.add("APPROVAL_PERSON_ORGANIZATION", &[&agent, &approval, &role]);
        if when.date().is_some() {
            self.date(when, "sign_off_date", approver);
        }
        approver
    }

    pub(super) fn approve(&mut self, approval: Id, item: Id) {
        self.assign("CC_DESIGN_APPROVAL", approval, None, item);
    }

    /// An approval that names no approver, which every item with these values shares.
    pub(super) fn anonymous(&mut self, status: &'static str, level: &Text, when: &Timestamp) -> Id {
        let key = (status, level.clone(), when.clone());
        self.catalog.approvals.get(&key).copied().unwrap_or_else(|| {
            let approval = self.approval(status, level, when);
            self.approver(approval, &Party::default(), NOT_STATED, &Timestamp::default());
            *self.catalog.approvals.entry(key).or_insert(approval)
        })
    }

    /// Gives an item the approval that AP203 requires where the data has none.
    pub(super) fn leave_unapproved(&mut self, item: Id) {
        self.assume(Subject::Required, "APPROVAL_STATUS.name");
        let approval = self.anonymous(PENDING, &Text::EMPTY, &Timestamp::default());
        self.approve(approval, item);
    }

    /// The classification for these markings, and whether they state one.
    pub(super) fn classification(&mut self, markings: &Markings) -> (Id, bool) {
        let mut markings = markings.within(&self.package.markings);
        if self.package.supplied.unrestricted.is_yes() {
            markings = markings.within(&Markings::unrestricted());
        }
        let Markings { security, classified_by, classified_on, declassify_on, .. } = &markings;
        let is_level = |it: &&(&str, &str)| same_word(it.0, security) || same_word(it.1, security);
        let level = LEVELS.iter().find(is_level).map(|(_, level)| *level);
        let is_classified = level.is_some() && Markings::restricts("security", security);
        let is_claimed =
            !is_classified && Markings::restricts("proprietary", &markings.proprietary);
        let level = if is_claimed { Some(PROPRIETARY) } else { level };
        let holder = if is_claimed { &markings.rights_holder } else { &Text::EMPTY };

        let key = (level, [holder, classified_by, classified_on, declassify_on].map(Text::clone));
        let id = self.catalog.classifications.get(&key).copied().unwrap_or_else(|| {
            let (name, purpose) = match level {
                Some(_) => ("as marked", ""),
                None => (NOT_STATED, "A placeholder. The source gives no security level."),
            };
            if level.is_none() {
                self.assume(Subject::Required, "SECURITY_CLASSIFICATION_LEVEL.name");
            }
            let level = level.unwrap_or("unclassified");
            let level = self.out.share("SECURITY_CLASSIFICATION_LEVEL", &[&level]);
            let id = self.out.add("SECURITY_CLASSIFICATION", &[&name, &purpose, &level]);
            let officer = self.agent(&Party::named(classified_by), holder);
            self.appoint(officer, "classification_officer", id);
            self.date(classified_on, "classification_date", id);
            if declassify_on.date().is_some() {
                self.date(declassify_on, "declassification_date", id);
            }
            self.leave_unapproved(id);
            *self.catalog.classifications.entry(key).or_insert(id)
        });
        (id, level.is_some())
    }

    pub(super) fn classify(&mut self, classification: Id, item: Id) {
        self.assign("CC_DESIGN_SECURITY_CLASSIFICATION", classification, None, item);
    }

    /// Enters a date that AP203 requires in the ledger, if the data lacks it.
    pub(super) fn require_date(&mut self, when: &Timestamp, field: Field) {
        if when.date().is_none() {
            self.ledger.count(Fate::Assumed, Subject::Values(field), 1);
        }
    }
}

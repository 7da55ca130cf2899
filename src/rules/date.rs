//! Dates must have one reading, and must come in the order in which things happen.

use jiff::civil::Date;

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::reflect::Record;
use crate::model::{
    AffectedItem, Attachment, Basis, BomLine, Effectivity, Event, Installation, Markings,
    PastChange, Unit, parse_date,
};
use crate::words::quoted;

rules! {
    /// A date is not a day of the calendar, or could be either of two.
    ///
    /// `2024-03-12`, `20240312` and `12-MAR-2024` are read, with or without a time. `03/12/2024`
    /// is not: it is in March in some countries and in December in others. The text is kept, but
    /// cannot fill a date field of another format.
    ///
    /// Help: write the date as YYYY-MM-DD
    BAD_DATE: Warning = "value" / "bad-date";

    /// Something is dated before what must come first.
    ///
    /// A change is answered, or reaches its status, before it was raised. An item is released
    /// before it was prepared. A unit is removed before it was installed. Data is declassified
    /// before it was classified. Only the days are compared.
    ///
    /// Help: correct one of the two dates
    DATES_OUT_OF_ORDER: Warning = "change" / "dates-out-of-order";
}

/// What programs write for a date that they do not have.
const UNSET: Date = Date::constant(1970, 1, 1);

/// A field's name, the words for what it dates, and its value.
type Dated<'a> = (&'static str, &'static str, &'a str);

struct Checker<'a>(&'a mut Findings);

pub fn check(context: &Context, findings: &mut Findings) {
    let (package, mut check) = (context.package, Checker(findings));
    let dates = [("created", &*package.created), ("modified", &package.modified)];
    check.forms(Subject(package), package, &dates.map(|(field, it)| (field, it.as_str())));
    check.markings(Subject(package), package, &package.markings);

    for it in &package.products {
        let subject = Subject(it);
        let dates = [
            ("created", &**it.created),
            ("released", &it.released),
            ("incorporated", &it.incorporated),
        ];
        check.forms(subject, it, &dates);
        check.order(
            subject,
            it,
            ("was prepared", &it.created),
            ("released", "was released", &it.released),
        );
        check.markings(subject, it, &it.markings);
    }
    for it in &package.changes {
        let (subject, raised) = (Subject(it), ("was raised", &**it.created));
        check.forms(subject, it, &[("created", &it.created), ("status_date", &it.status_date)]);
        check.order(subject, it, raised, ("status_date", "got its status", &it.status_date));
        check.markings(subject, it, &it.markings);
        for approval in &it.approvals {
            check.forms(subject, approval, &[("date", &approval.date)]);
            check.order(subject, approval, raised, ("date", "was answered", &approval.date));
        }
    }
    for (subject, it) in context.every::<AffectedItem>() {
        check.forms(subject, it, &[("effective", &it.effective), ("obsolete", &it.obsolete)]);
        check.effectivity(subject, it, &it.effectivity);
    }
    for (subject, it) in context.every::<PastChange>() {
        check.forms(subject, it, &[("released", &it.released), ("incorporated", &it.incorporated)]);
        check.forms(subject, it, &[("effective", &it.effective), ("obsolete", &it.obsolete)]);
    }
    for (subject, it) in context.every::<BomLine>() {
        check.effectivity(subject, it, &it.effectivity);
    }
    for (subject, it) in context.every::<Attachment>() {
        check.forms(subject, it, &[("modified", &it.modified)]);
        check.markings(subject, it, &it.markings);
    }
    for (subject, it) in context.every::<Event>() {
        check.forms(subject, it, &[("date", &it.date)]);
    }
    for it in &package.baselines {
        check.forms(Subject(it), it, &[("established", &it.established)]);
    }
    for (subject, it) in context.every::<Unit>() {
        check.forms(subject, it, &[("built", &it.built)]);
        it.steps.iter().for_each(|step| check.forms(subject, step, &[("date", &step.date)]));
    }
    for (subject, it) in context.every::<Installation>() {
        check.forms(subject, it, &[("installed", &it.installed), ("removed", &it.removed)]);
        let installed = ("had a unit installed", &**it.installed);
        check.order(subject, it, installed, ("removed", "had it removed", &it.removed));
    }
}

impl Checker<'_> {
    fn forms(&mut self, subject: Subject, record: &dyn Record, dates: &[(&str, &str)]) {
        for (field, text) in dates.iter().filter(|(_, text)| !text.trim().is_empty()) {
            if parse_date(text).is_none() {
                let fault = match is_ambiguous(text) {
                    true => "which does not say whether the day or the month is first",
                    false => "which is not a day of the calendar",
                };
                let message = format!("{subject} has the date {}, {fault}", quoted(text));
                self.0.push(subject.finding(&BAD_DATE, record, field, message));
            }
        }
    }

    fn order(&mut self, subject: Subject, record: &dyn Record, first: (&str, &str), then: Dated) {
        let ((did, first), (field, done, then)) = (first, then);
        if let Some(first) = parse_date(first)
            && let Some(then) = parse_date(then).filter(|then| *then < first && *then != UNSET)
        {
            let message = format!("{subject} {did} on {first}, but {done} earlier, on {then}");
            self.0.push(subject.finding(&DATES_OUT_OF_ORDER, record, field, message));
        }
    }

    fn effectivity(&mut self, subject: Subject, record: &dyn Record, ranges: &[Effectivity]) {
        for it in ranges.iter().filter(|it| it.basis.meaning() == Some(Basis::Date)) {
            self.forms(subject, record, &[("effectivity", &it.first), ("effectivity", &it.last)]);
        }
    }

    fn markings(&mut self, subject: Subject, record: &dyn Record, it: &Markings) {
        let dates = [&it.classified_on, &it.declassify_on, &it.controlled_since, &it.rights_expire];
        self.forms(subject, record, &dates.map(|date| ("markings", date.as_str())));
        let declassified = ("markings", "is declassified", it.declassify_on.as_str());
        self.order(subject, record, ("was classified", &it.classified_on), declassified);
    }
}

/// Whether it starts as `3/12/` does, which may be a day and a month in either order.
fn is_ambiguous(text: &str) -> bool {
    let is_short = |part: &&str| part.len() <= 2 && part.parse::<u8>().is_ok();
    text.trim().splitn(3, ['/', '.', '-']).take(2).filter(is_short).count() == 2
}

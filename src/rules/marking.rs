//! Markings must be whole, and must not contradict one another.
//!
//! The conditions are those of the security protection group in MIL-STD-2549 Appendix D. Where
//! Appendix B (table 011) allows more, it is followed.

use super::context::{Context, Subject};
use crate::findings::{Findings, Rule, rules};
use crate::model::reflect::Record;
use crate::model::{Attachment, Change, Markings, Product, Text, same_word};
use crate::words::listed;

rules! {
    /// A restrictive marking lacks what must be stated with it.
    ///
    /// Classified data needs its authority, its date, and a date or an event that declassifies it.
    /// Limited distribution needs who controls it and since when. Limited government rights need
    /// their holder and the contract, and a proprietary claim needs its holder. Without these the
    /// receiver cannot write the legend, or ask for a release. (MIL-STD-2549 Appendix D)
    ///
    /// Help: complete the marking in the source system, or under [markings] in cmconv.toml
    INCOMPLETE_MARKING: Departure = "marking" / "incomplete-marking";

    /// Two markings of one record contradict each other.
    ///
    /// Public release (statement A) cannot go with a security class or an export control, and
    /// statement X needs an export control. Limited government rights need a proprietary claim.
    /// Data without a restriction cannot have the authority, holder or dates of one. A marking
    /// that is not stated contradicts nothing. (MIL-STD-2549 Appendix D)
    ///
    /// Help: ask the data's owner which is right, and follow the stricter marking until then
    CONFLICTING_MARKINGS: Departure = "marking" / "conflicting-markings";
}

type Fault = (&'static Rule, String);

pub fn check(context: &Context, findings: &mut Findings) {
    let package = context.package;
    let mut report = |subject: Subject, record: &dyn Record, name: &str, (rule, fault): Fault| {
        findings.push(subject.finding(rule, record, "markings", format!("{name} {fault}")));
    };
    let inherited = faults(&package.markings);
    for fault in inherited.clone() {
        report(Subject(package), package, "the package", fault);
    }

    let products = context.every::<Product>().map(|(of, it)| (of, it as _, &it.markings));
    let changes = context.every::<Change>().map(|(of, it)| (of, it as _, &it.markings));
    let files = context.every::<Attachment>().map(|(of, it)| (of, it as &dyn Record, &it.markings));
    let marked = products.chain(changes).chain(files).filter(|(.., own)| !own.is_unset());
    for (subject, record, own) in marked {
        let name = match record.as_a::<Attachment>() {
            Some(file) => format!("the file {} of {subject}", file.location.or(&file.name)),
            None => subject.to_string(),
        };
        let is_new = |(_, fault): &Fault| !inherited.iter().any(|(_, known)| known == fault);
        for fault in faults(&own.within(&package.markings)).into_iter().filter(is_new) {
            report(subject, record, &name, fault);
        }
    }
}

/// Whether a code is none of the `harmless` ones, if it is stated.
fn is_beyond(code: &Text, harmless: &[&str]) -> Option<bool> {
    (!code.trim().is_empty()).then(|| !harmless.iter().any(|word| same_word(code, word)))
}

fn faults(it: &Markings) -> Vec<Fault> {
    let restricts =
        |field, code: &Text| (!code.trim().is_empty()).then(|| Markings::restricts(field, code));
    let unclassified = ["U", "unclassified", "FOUO", "for official use only", "CUI"];
    let classified = is_beyond(&it.security, &unclassified);
    let limited = restricts("distribution", &it.distribution);
    let controlled = restricts("export_control", &it.export_control);
    let reserved = restricts("data_rights", &it.data_rights);
    let claimed = restricts("proprietary", &it.proprietary);
    let (yes, no) = (Some(true), Some(false));

    let class = format!("the security class {}", it.security);
    let statement = format!("distribution statement {}", it.distribution);
    let export = format!("the export control {}", it.export_control);
    let rights = format!("the data rights {}", it.data_rights);
    let claim = format!("the proprietary code {}", it.proprietary);

    let classification: &[(&str, &Text)] = &[
        ("a classification authority", &it.classified_by),
        ("a classification date", &it.classified_on),
        ("a declassification date or event", it.declassify_on.or(&it.declassify_event)),
    ];
    let control: &[(&str, &Text)] = &[
        ("a controlling organization", it.controlled_by.or(&it.controlling_office)),
        ("a date of determination", &it.controlled_since),
    ];
    let (holder, contract) = (("a rights holder", &it.rights_holder), &it.rights_contract);

    let mut faults = Vec::new();
    for (applies, marking, details) in [
        (classified == yes, &class, classification),
        (limited == yes, &statement, control),
        (reserved == yes, &rights, &[holder, ("a contract", contract)]),
        (claimed == yes && reserved != yes, &claim, &[holder]),
    ] {
        let lacking = named(details, true);
        if applies && !lacking.is_empty() {
            faults.push((&INCOMPLETE_MARKING, format!("has {marking} but lacks {lacking}")));
        }
    }

    let is_statement = |letter| same_word(&it.distribution, letter);
    let is_proprietary = !same_word(&it.proprietary, "S") && claimed != no;
    let expiry = [("a date on which they expire", &*it.rights_expire)];
    for (applies, marking, other) in [
        (is_statement("A") && classified == yes, &statement, class.clone()),
        (is_statement("A") && controlled == yes, &statement, export),
        (is_statement("X") && controlled == no, &statement, "no export control".into()),
        (reserved == yes && !is_proprietary, &rights, claim.clone()),
        (classified == no, &class, named(classification, false)),
        (limited == no, &statement, named(control, false)),
        (reserved == no, &rights, named(&expiry, false)),
        (reserved == no && claimed == no, &claim, named(&[holder], false)),
    ] {
        if applies && !other.is_empty() {
            faults.push((&CONFLICTING_MARKINGS, format!("has {marking}, and yet {other}")));
        }
    }
    faults
}

/// The names of the details that are blank, or of those that are not.
fn named(details: &[(&str, &Text)], blank: bool) -> String {
    let chosen = details.iter().filter(|(_, value)| value.trim().is_empty() == blank);
    listed(chosen.map(|(name, _)| name), usize::MAX)
}

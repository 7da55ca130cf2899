//! Reads version 1 of the carry scheme, by turning it into the current one. Nothing else knows it.
//!
//! Its carried values have today's paths and value guards. It differs in its fingerprints of
//! records, in how PDX and dumps store the values, and in the names of kept values.

mod anchors;
mod kept;

pub use anchors::{ANCHOR_HEADINGS, restore_dump};
pub use kept::{upgrade_kept, with_its_approvals};

use crate::carry::{self, ASSUMED_RECORD, Carried, REPLACEMENT};
use crate::findings::Findings;
use crate::guard;
use crate::model::reflect::{Field, Kind, Record, RecordType, Role, View};
use crate::model::{AttributeGroup, Text};

pub const VERSION: &str = "1";
/// The label of the attribute group that held a record's values in PDX.
const GROUP: &str = "cmconv.carry.1";

/// Removes the carried values from among a PDX record's attributes, if it has any of this version.
///
/// Each was an attribute with the path as its name. Its `dimension` had the name of a pair, and its
/// `description` the guard. Where a system has dropped those, what depended on them is lost.
pub fn take_from_attributes(
    record: &mut dyn Record,
    findings: &mut Findings,
) -> Option<Vec<Carried>> {
    let groups =
        record.attributes_mut()?.extract_if(.., |it: &mut AttributeGroup| it.label == GROUP);
    let values = groups.flat_map(|group| group.values).map(|it| {
        let (name, native) = (it.details.unit.clone(), it.details.description.clone());
        Carried { path: it.name, name, value: it.value, native }.unescaped()
    });
    let mut values: Vec<_> = values.collect();
    if values.is_empty() {
        return None;
    }
    let mut nameless: Option<String> = None;
    let is_stripped = |value: &mut Carried| {
        let is_of_nameless = nameless.as_ref().is_some_and(|path| value.path.starts_with(path));
        if lacks_name(record.record_type(), value) {
            nameless = Some(format!("{}/", value.path));
            return true;
        }
        is_of_nameless || lacks_guard(record, value)
    };
    let stripped: Vec<_> = values.extract_if(.., is_stripped).collect();
    let why = format!("a program has dropped a part of this {}'s attributes", record.shape().noun);
    let lost = carry::lose(record.record_type(), &stripped, &why);
    findings.extend(lost.into_iter().map(|finding| finding.at(record.origin())));
    Some(upgrade_carried(record, values))
}

/// Whether it is a kept value or an additional attribute, and has no name.
fn lacks_name(mut record: RecordType, Carried { path, name, value, .. }: &Carried) -> bool {
    let mut ends_in_member = false;
    for step in path.split('/').take_while(|_| name.is_empty()) {
        let kind = Field::named(record, step).map(|field| field.declared().kind);
        if let Some(Kind::Group(inner) | Kind::List(inner)) = kind {
            record = inner.of;
        }
        ends_in_member = step.parse::<usize>().is_ok();
    }
    ends_in_member
        && (record == RecordType::Extra || (record == RecordType::Attribute && !value.is_empty()))
}

/// Whether it is for a field that has a value of its own, and does not say what that was.
fn lacks_guard(record: &dyn Record, Carried { path, value, native, .. }: &Carried) -> bool {
    native.is_empty()
        && !value.is_empty()
        && matches!(view_at(record, path), Some(View::Text(text)) if !text.is_empty())
}

/// What a path leads to among a record's own fields and native members.
fn view_at<'a>(record: &'a dyn Record, path: &str) -> Option<View<'a>> {
    path.split('/').try_fold(View::Group(record), |view, step| match view {
        View::Group(record) => Some(record.field(record.shape().position(step)?)),
        View::List(list) => {
            list.members().nth(step.strip_prefix('#')?.parse().ok()?).map(View::Group)
        }
        View::Text(_) => None,
    })
}

/// The values of a record, with today's guard for each fingerprint that still holds.
pub fn upgrade_carried(record: &dyn Record, mut values: Vec<Carried>) -> Vec<Carried> {
    for value in &mut values {
        let list = value.path.strip_suffix(REPLACEMENT).and_then(|it| it.strip_suffix('/'));
        let guarded: Vec<_> = match list.and_then(|path| view_at(record, path)) {
            Some(View::List(list)) => list.members().collect(),
            _ if value.path == ASSUMED_RECORD => vec![record],
            _ => continue,
        };
        let mut texts = Vec::new();
        guarded.iter().for_each(|record| add_texts(*record, &mut texts));
        let holds = value.native == guard::fingerprint(texts);
        value.native = if holds { guard::of_whole_records(guarded) } else { Text::EMPTY };
    }
    values
}

/// Adds what this version's fingerprint covered: every text in a record, but for its extras.
fn add_texts<'a>(record: &'a dyn Record, texts: &mut Vec<(&'a str, &'a str)>) {
    for (field, view) in record.fields().filter(|(field, _)| field.role != Role::Extras) {
        match view {
            View::Text(text) => texts.push((field.name, text)),
            View::Group(group) => add_texts(group, texts),
            View::List(list) => list.members().for_each(|member| add_texts(member, texts)),
        }
    }
}

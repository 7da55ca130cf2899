//! What a carried value is to a person: its plain name, and whether it is a marking.

use super::Carried;
use crate::account::{LOST, MARKING_LOST};
use crate::findings::Finding;
use crate::keep;
use crate::model::reflect::{Field, Kind, RecordType, Role, field};
use crate::model::{Flag, Markings};
use crate::words::{listed, quoted};

/// A carried value that is a fact of the data.
pub struct Fact {
    /// Such as `Effectivity 1: first`.
    pub label: String,
    /// The restrictive marking that it is, in words.
    pub marking: Option<String>,
}

impl Fact {
    /// The fact that a value carried for a `record` states. Bookkeeping states none.
    pub fn of(record: RecordType, carried: Carried<&str>) -> Option<Self> {
        let (field, mut steps) = walk(record, carried.path)?;
        if carried.value.is_empty() || field.declared().role.is_technical() {
            return None;
        }
        match field.declared().kind {
            Kind::List(member) if member.of == RecordType::Extra => {
                steps.truncate(steps.len().saturating_sub(2));
                let place = keep::place::name(carried.name);
                steps.push(if place.is_empty() {
                    "a value without its name".into()
                } else {
                    place
                });
            }
            Kind::List(_) if !carried.name.is_empty() => steps.push(carried.name.into()),
            _ => {}
        }
        let mut label = steps.join(": ");
        if let Some(first) = label.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        let (name, value) = (field.declared().name, carried.value);
        let is_marking = field.record == RecordType::Markings && Markings::restricts(name, value);
        Some(Self { label, marking: is_marking.then(|| Markings::describe(name, value)) })
    }
}

/// The last field on a path, and the words for each step. Bookkeeping is not entered.
fn walk(mut record: RecordType, path: &str) -> Option<(Field, Vec<String>)> {
    let (mut last, mut words) = (None::<Field>, Vec::<String>::new());
    for step in path.split('/') {
        if let Ok(position) = step.trim_start_matches('#').parse::<usize>() {
            *words.last_mut()? += &format!(" {}", position.saturating_add(1));
        } else if last.is_some_and(|field| field.is(Role::Bookkeeping)) {
            return None;
        } else {
            let field = Field::named(record, step)?;
            if let Kind::Group(inner) | Kind::List(inner) = field.declared().kind {
                record = inner.of;
            }
            words.push(step.replace('_', " "));
            last = Some(field);
        }
    }
    Some((last?, words))
}

/// The findings for carried values that cannot be applied to their `record`. `why` is a clause,
/// such as `item P-1 is not there any more`. Where the record's type is not known, it is taken to be
/// the first that has each field.
pub fn lose<'a>(
    record: impl Into<Option<RecordType>>,
    values: impl IntoIterator<Item = &'a Carried>,
    why: &str,
) -> Vec<Finding> {
    let (mut facts, mut markings) = (Vec::new(), Vec::new());
    let known = record.into();
    for Carried { path, name, value, native } in values {
        let fitting = || RecordType::ALL.iter().copied().find(|it| walk(*it, path).is_some());
        let Some(record) = known.or_else(fitting) else { continue };
        let is_marked = walk(record, path).is_some_and(|(last, _)| last == field!(Extras.marked));
        if is_marked && Flag::from(value).is_yes() {
            markings.push(keep::MARKING.to_owned());
        }
        if let Some(fact) = Fact::of(record, Carried { path, name, value, native }) {
            markings.extend(fact.marking);
            facts.push((fact.label, value));
        }
    }
    let named = facts.iter().map(|(label, value)| format!("{label} {}", quoted(value)));
    let lost = LOST.finding(format!("{why}, so what was carried is lost: {}", listed(named, 20)));
    let noun = known.map_or("record", RecordType::noun);
    let place = |label: &str| format!("carried for {noun}: {label}");
    let lost = facts.iter().fold(lost, |finding, (label, _)| finding.losing(place(label), 1));

    let marking = |words| {
        let mut finding = MARKING_LOST.finding(format!("{why}, so the output would lack {words}"));
        finding.help =
            "undo the edit, or give --allow marking-lost if the marking no longer applies";
        finding
    };
    (!facts.is_empty())
        .then_some(lost)
        .into_iter()
        .chain(markings.into_iter().map(marking))
        .collect()
}

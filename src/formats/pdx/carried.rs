//! Carried values as additional attributes.
//!
//! A PLM system shows additional attributes to people, and may keep nothing of them but names and
//! values. So each carried fact is an attribute with a plain name, such as `Markings: security`.
//! What cmconv needs to put it back is set apart, in attributes named `cmconv.carry.2 (1 of 1)`.
//! Their value has five items for each carried value, with bars between: the name of its attribute
//! if it has one, its path, its own name, its value if no attribute has that, and its guard.

use foldhash::{HashMap, HashSet};

use crate::carry::{self, Carried, Fact, UNKNOWN_CARRY};
use crate::findings::Findings;
use crate::io::escape::{escape, pack, unescape, unpack};
use crate::io::xml::displayable;
use crate::model::reflect::Record;
use crate::model::{Attribute, AttributeGroup, Text, ThinVec};
use crate::words::quoted;

/// The label of the group of facts.
pub const FACTS: &str = "Carried by cmconv";
/// How the bookkeeping group's label and its attributes' names start. The scheme's version follows.
pub const BOOKKEEPING: &str = "cmconv.carry.";
/// How long a bookkeeping value grows before the next one starts. Systems limit their length.
const LONG_ENOUGH: usize = 1_000;

/// The attributes for the carried values of one owner, as names and values.
#[derive(Default)]
pub struct Attributes {
    pub facts: Vec<[String; 2]>,
    bookkeeping: Vec<String>,
    /// How often each name has been wanted, by the owner's own attributes too.
    taken: HashMap<String, usize>,
}

impl Attributes {
    pub fn add(&mut self, owner: &dyn Record, carried: Carried<&str>) {
        let Carried { path, name, mut value, native } = carried.clone().escaped();
        let mut label = String::new();
        if let Some(fact) = Fact::of(owner.record_type(), carried) {
            label = self.free_name(owner, &displayable(&fact.label));
            self.facts.push([label.clone(), value.to_string()]);
            // A copy of a marking shows what is missing, should its attribute be dropped.
            if fact.marking.is_none() {
                value = "".into();
            }
        }
        let items = pack([&*escape(&label), &path, &name, &value, &native]);
        match self.bookkeeping.last_mut() {
            Some(last) if last.len() + items.len() < LONG_ENOUGH => last.extend(["|", &items]),
            _ => self.bookkeeping.push(items),
        }
    }

    /// `wanted`, with a count if the owner has an attribute of that name already.
    fn free_name(&mut self, owner: &dyn Record, wanted: &str) -> String {
        if self.taken.is_empty() {
            let own = owner.attributes().iter().flat_map(|group| &group.values);
            self.taken.extend(own.map(|attribute| (attribute.name.trim().to_owned(), 1)));
        }
        let mut name = wanted.trim().to_owned();
        loop {
            let count = self.taken.entry(name.clone()).or_default();
            *count += 1;
            match *count {
                1 => return name,
                count => name = format!("{name} ({count})"),
            }
        }
    }

    pub fn bookkeeping(&self) -> impl Iterator<Item = [String; 2]> {
        let (version, total) = (carry::VERSION, self.bookkeeping.len());
        let name = move |at: usize| format!("{BOOKKEEPING}{version} ({at} of {total})");
        (1..).zip(&self.bookkeeping).map(move |(at, value)| [name(at), value.clone()])
    }
}

/// Removes the carried values from among an owner's attributes, in whichever groups they are.
pub fn take(owner: &mut dyn Record, findings: &mut Findings) -> Vec<Carried> {
    let (record, origin) = (owner.record_type(), owner.origin());
    let Some(groups) = owner.attributes_mut() else { return Vec::new() };
    let items = match bookkeeping(groups) {
        Ok(items) if items.is_empty() => return Vec::new(),
        Ok(items) => items,
        Err(finding) => {
            findings.push((*finding).at(origin));
            return Vec::new();
        }
    };
    let labels: HashSet<_> = items.chunks(5).map(|five| five[0].as_str()).collect();
    let mut shown = HashMap::default();
    groups.retain_mut(|group| {
        let is_ours = |it: &mut Attribute| {
            it.name.starts_with(BOOKKEEPING) || (!it.name.is_empty() && labels.contains(&*it.name))
        };
        let count = group.values.len();
        shown.extend(group.values.extract_if(.., is_ours).map(|it| (it.name, unescape(it.value))));
        count == 0 || !group.values.is_empty()
    });

    let (mut values, mut gone) = (Vec::new(), Vec::new());
    for [label, path, name, value, native] in items.as_chunks().0.iter().cloned() {
        let carried = Carried { path, name, value, native };
        match shown.remove(&label).filter(|value| !value.is_empty()) {
            Some(value) => values.push(Carried { value, ..carried }),
            None if label.is_empty() => values.push(carried),
            None => gone.push(Carried { value: carried.value.or(&"?".into()).clone(), ..carried }),
        }
    }
    let why = format!("attributes that cmconv gave this {} are gone", record.noun());
    findings.extend(carry::lose(record, &gone, &why).into_iter().map(|it| it.at(origin)));
    values
}

/// The items of an owner's bookkeeping attributes, in order.
fn bookkeeping(groups: &ThinVec<AttributeGroup>) -> Result<Vec<Text>, Box<crate::Finding>> {
    let damaged = |what: String| Box::new(UNKNOWN_CARRY.finding(what).losing(FACTS, 1));
    let mut parts = Vec::new();
    for Attribute { name, value, .. } in groups.iter().flat_map(|group| &group.values) {
        let Some(rest) = name.strip_prefix(BOOKKEEPING) else { continue };
        let (version, count) = rest.split_once(" (").unwrap_or((rest, ""));
        if version != carry::VERSION {
            return Err(carry::later_version(version).into());
        }
        let numbers = count.trim_end_matches(')').split_once(" of ");
        let numbers = numbers.and_then(|(at, total)| at.parse().ok().zip(total.parse().ok()));
        let items = unpack(value);
        match numbers.filter(|_| items.len().is_multiple_of(5)) {
            Some((at, total)) => parts.push((at, total, items)),
            None => return Err(damaged(format!("the attribute {} is damaged", quoted(name)))),
        }
    }
    parts.sort_by_key(|(at, ..): &(usize, usize, _)| *at);
    let is_whole =
        (1..).zip(&parts).all(|(due, (at, total, _))| *at == due && *total == parts.len());
    let has_facts = || groups.iter().any(|group| group.label == FACTS);
    if !is_whole || (parts.is_empty() && has_facts()) {
        return Err(damaged(format!(
            "an attribute named {BOOKKEEPING}{} is missing",
            carry::VERSION
        )));
    }
    match groups.iter().filter_map(|group| group.label.strip_prefix(BOOKKEEPING)).next() {
        Some(version) if version != carry::VERSION => Err(carry::later_version(version).into()),
        _ => Ok(parts.into_iter().flat_map(|(.., items)| items).map(unescape).collect()),
    }
}

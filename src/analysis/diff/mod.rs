//! What differs in meaning between two packages, whatever their formats.

mod lines;
mod pairing;
#[cfg(test)]
mod tests;
mod values;

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use pairing::Pair;
pub use values::Edit;

use super::description::{Description, Name};
use crate::model::reflect::RecordType;
use crate::model::{Text, natural_order};

/// One of the two packages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Old,
    New,
}

/// A record on the way to a difference.
pub struct Step {
    pub record: Option<RecordType>,
    pub noun: &'static str,
    pub title: String,
    pub gist: String,
    /// The side that alone has the record, if it was added or removed.
    pub only: Option<Side>,
}

/// A record that was added or removed, or an edit to one of its values.
pub struct Difference<'a> {
    /// The records that lead to it, the outermost first. It is empty for the package's own values.
    pub path: Vec<Rc<Step>>,
    /// None if the last record of the path was added or removed as a whole.
    pub edit: Option<Edit<'a>>,
    /// The side that alone has anything of this kind, as when the other's format cannot hold it.
    pub one_sided: Option<Side>,
}

impl Difference<'_> {
    /// The kind of thing that differs, such as `attachment` or `BOM line find number`.
    pub fn kind(&self) -> String {
        let noun = self.path.last().map_or("package", |step| step.noun);
        let is_time = self.edit.as_ref().and_then(Edit::timed_side).is_some();
        match self.edit.as_ref().map(|edit| edit.name) {
            None => noun.into(),
            Some(Name::Attribute { .. }) => format!("{noun} attribute"),
            Some(Name::Extra { format, .. }) => format!("{format} value"),
            Some(name) if is_time => format!("{noun} {name}: the time of day"),
            Some(name) => format!("{noun} {name}"),
        }
    }
}

/// Every difference between two packages, each as [`describe`](super::describe) gives it.
pub fn differences<'a>(old: &Description<'a>, new: &Description<'a>) -> Vec<Difference<'a>> {
    if old.digest == new.digest {
        return Vec::new();
    }
    let mut comparison = Comparison::default();
    for (kinds, package) in comparison.kinds.iter_mut().zip([old, new]) {
        gather_kinds(package, kinds);
    }
    comparison.records(old, new);
    comparison.found
}

/// A kind of record, or a name in one.
type Kind<'a> = (Option<RecordType>, Option<Name<'a>>);

fn gather_kinds<'a>(entry: &Description<'a>, kinds: &mut HashSet<Kind<'a>>) {
    let names = entry.facts.iter().map(|fact| Some(fact.name));
    kinds.extend(names.chain([None]).map(|name| (entry.record, name)));
    entry.members.iter().for_each(|member| gather_kinds(member, kinds));
}

/// The fields in which a reference to an item, or a line that uses it, repeats the item.
const REPEATED: [&str; 5] = ["source", "number", "revision", "kind", "unit"];

#[derive(Default)]
struct Comparison<'a> {
    /// What each side has anywhere.
    kinds: [HashSet<Kind<'a>>; 2],
    /// Edits to items, as the number, the field and both keys. They are told once, at the item.
    item_edits: HashSet<[Text; 4]>,
    path: Vec<Rc<Step>>,
    found: Vec<Difference<'a>>,
}

impl<'a> Comparison<'a> {
    fn records(&mut self, old: &Description<'a>, new: &Description<'a>) {
        for edit in values::edits(old, new) {
            if !self.is_told_at_item(edit.name, old, new) {
                self.note(new.record, Some(edit));
            }
        }
        let mut lists = Vec::<(&Description, [Vec<_>; 2])>::new();
        for (side, entry) in [old, new].into_iter().enumerate() {
            for run in entry.members.chunk_by(|a, b| a.list == b.list) {
                let place = lists.iter().position(|(first, _)| first.list == run[0].list);
                let place = place.unwrap_or_else(|| {
                    lists.push((&run[0], Default::default()));
                    lists.len() - 1
                });
                lists[place].1[side].extend(run);
            }
        }
        for (first, members) in lists {
            let earlier = if first.is(RecordType::Product) {
                latest(&members[0])
            } else {
                HashMap::default()
            };
            let pairs = pairing::pairs(first.record, members);
            if first.is(RecordType::Product) {
                self.item_edits.extend(pairs.iter().flat_map(item_edits));
            }
            pairs.iter().for_each(|pair| self.members(pair, &earlier));
        }
    }

    /// A revision that was added beside an `earlier` one is compared with that.
    fn members(
        &mut self,
        [old, new]: &Pair<'_, 'a>,
        earlier: &HashMap<[&str; 3], &Description<'a>>,
    ) {
        let (entry, only) = match (old, new) {
            (Some(_), Some(new)) => (new, None),
            (None, Some(new)) => (new, Some(Side::New)),
            (Some(old), None) => (old, Some(Side::Old)),
            (None, None) => return,
        };
        let title = match entry.list {
            "old" | "new" => format!("{} ({})", entry.title(), entry.list),
            _ => entry.title(),
        };
        self.path.push(Rc::new(Step {
            record: entry.record,
            noun: entry.noun(),
            title,
            gist: entry.gist(),
            only,
        }));
        let is_earlier = |it: &&Description| it.key("revision") != entry.key("revision");
        let before =
            old.as_deref().or_else(|| earlier.get(&part(entry)).copied().filter(is_earlier));
        match before.zip(new.as_deref()) {
            Some((old, new)) => self.records(old, new),
            None => self.note(entry.record, None),
        }
        self.path.pop();
    }

    fn is_told_at_item(&self, name: Name, old: &Description, new: &Description) -> bool {
        let (group, field) = match (new.record, name) {
            (Some(RecordType::BomLine), Name::Field("", "unit")) => ("child", "unit"),
            (Some(RecordType::Reference), Name::Field(group, field)) => (group, field),
            (_, Name::Field(group, field)) if !group.is_empty() => (group, field),
            _ => return false,
        };
        let key = |entry: &Description, name| {
            entry.facts.iter().find(|it| it.name == name).map_or(Text::EMPTY, |it| it.key.clone())
        };
        let [was, number] = [old, new].map(|entry| key(entry, Name::Field(group, "number")));
        let is_known = |field: &str, old, new| {
            self.item_edits.contains(&[number.clone(), field.into(), old, new])
        };
        (was == number || is_known("number", was, number.clone()))
            && is_known(field, key(old, name), key(new, name))
    }

    fn note(&mut self, record: Option<RecordType>, edit: Option<Edit<'a>>) {
        let kind = (record, edit.as_ref().map(|edit| edit.name));
        let one_sided = match self.kinds.each_ref().map(|kinds| kinds.contains(&kind)) {
            [true, false] => Some(Side::Old),
            [false, true] => Some(Side::New),
            _ => edit.as_ref().and_then(Edit::timed_side),
        };
        self.found.push(Difference { path: self.path.clone(), edit, one_sided });
    }
}

/// What the revisions of one part share.
fn part<'e>(item: &'e Description) -> [&'e str; 3] {
    ["source", "number", "kind"].map(|path| item.key(path))
}

/// The latest revision of each part.
fn latest<'e, 'a>(items: &[&'e Description<'a>]) -> HashMap<[&'e str; 3], &'e Description<'a>> {
    let mut items = items.to_vec();
    items.sort_by(|a, b| natural_order(a.key("revision"), b.key("revision")));
    items.into_iter().map(|item| (part(item), item)).collect()
}

fn item_edits(pair: &Pair) -> Vec<[Text; 4]> {
    let [Some(old), Some(new)] = pair else { return Vec::new() };
    let edited = REPEATED.into_iter().filter(|field| old.key(field) != new.key(field));
    edited.map(|it| [new.key("number"), it, old.key(it), new.key(it)].map(Text::from)).collect()
}

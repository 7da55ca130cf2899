//! The account of what a conversion carried, assumed and lost.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};

use foldhash::HashMap;

use super::{ASSUMED, CARRIED, LOST, MARKING_CARRIED, MARKING_LOST};
use crate::findings::Findings;
use crate::words::{counted, grouped, listed};

/// What became of a value that the target's own fields do not give back as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// It is in the target's extension mechanism.
    Carried,
    /// The source lacks it, and the target requires it.
    Assumed,
    /// It is not in the output.
    Lost,
}

/// A field of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Field {
    /// The record's noun.
    pub noun: &'static str,
    /// The group that it is in, or nothing.
    pub group: &'static str,
    pub name: &'static str,
    /// What is counted, where that is not values of the field: the members of a list, say.
    pub things: &'static str,
}

impl Field {
    /// What is counted where the target has a value, but shorter or coarser.
    pub(super) const DETAIL: &str = "detail";

    pub const fn new(noun: &'static str, name: &'static str) -> Self {
        Self { noun, group: "", name, things: "" }
    }

    pub const fn counting(self, things: &'static str) -> Self {
        Self { things, ..self }
    }

    /// `bom_line.child.revision`.
    pub fn id(&self) -> String {
        let steps = [self.noun, self.group, self.name].into_iter().filter(|step| !step.is_empty());
        steps.collect::<Vec<_>>().join(".").to_lowercase().replace([' ', '-'], "_")
    }

    /// What is counted, in words, and whether that is values and not whole things.
    fn what(&self) -> (bool, String) {
        match self.things {
            "" => (true, self.label()),
            Self::DETAIL => (true, format!("detail of {}", self.label())),
            things => (false, things.into()),
        }
    }

    /// `BOM line child revision`.
    pub fn label(&self) -> String {
        let name = match self.name {
            "id" => "system key",
            "created" => "creation date",
            "modified" => "modification date",
            "released" => "release date",
            "top_level" => "top-level flag",
            "included" => "included flag",
            name => name,
        };
        let steps = [self.noun, self.group, name].into_iter().filter(|step| !step.is_empty());
        steps.collect::<Vec<_>>().join(" ").replace('_', " ")
    }
}

/// How many values of one field had one fate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// What became of them.
    pub fate: Fate,
    /// The field, such as `bom_line.find_number`.
    pub field: String,
    /// What is counted, in words.
    pub what: String,
    /// How many.
    pub count: usize,
}

/// A fate and a field, told apart by where the field's words are and not by what they say. That is
/// far quicker, and at worst counts one field under two keys.
#[derive(Clone, Copy, Debug)]
struct Key(Option<Fate>, Field);

impl Key {
    #[inline]
    fn identity(&self) -> (Option<Fate>, [*const str; 4]) {
        let Self(fate, Field { noun, group, name, things }) = *self;
        (fate, [noun, group, name, things].map(std::ptr::from_ref))
    }
}

impl PartialEq for Key {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Key {}

impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().1.map(|word| word.addr()).iter().for_each(|it| state.write_usize(*it));
    }
}

#[derive(Clone, Debug, Default)]
pub struct Ledger {
    /// No fate stands for a difference that follows from the data, and is not worth reporting.
    counts: HashMap<Key, usize>,
    /// The restrictive markings that are not in the target's own fields.
    markings: BTreeSet<(Fate, String)>,
}

impl Ledger {
    #[inline]
    pub fn count(&mut self, fate: impl Into<Option<Fate>>, field: Field, count: usize) {
        if count > 0 {
            *self.counts.entry(Key(fate.into(), field)).or_default() += count;
        }
    }

    /// Takes `count` off the field with this [`Field::id`].
    pub fn discount(&mut self, fate: Fate, id: &str, mut count: usize) {
        self.counts.retain(|Key(its, field), total| {
            if *its == Some(fate) && field.id() == id {
                let taken = count.min(*total);
                (*total, count) = (*total - taken, count - taken);
            }
            *total > 0
        });
    }

    /// Notes a placeholder that a reader knows for one, so that it needs no entry.
    pub fn assume(&mut self, field: Field) {
        self.count(Fate::Assumed, field, 1);
    }

    /// Notes a restrictive marking that is not in the target's own fields.
    pub fn marking(&mut self, fate: Fate, marking: String) {
        self.markings.insert((fate, marking));
    }

    /// Notes that the output shows a restrictive marking, whatever became of its record.
    pub fn show_marking(&mut self, marking: &str) {
        self.markings.remove(&(Fate::Lost, marking.to_owned()));
    }

    pub fn merge(&mut self, other: Self) {
        other
            .counts
            .into_iter()
            .for_each(|(Key(fate, field), count)| self.count(fate, field, count));
        self.markings.extend(other.markings);
    }

    /// The fields in which any value differs from what the target's own fields give back.
    pub fn differing(&self) -> impl Iterator<Item = (Option<Fate>, Field)> {
        self.counts.keys().map(|&Key(fate, field)| (fate, field))
    }

    pub fn tallies(&self) -> Vec<Tally> {
        let mut counts = BTreeMap::<_, usize>::new();
        for (&Key(fate, field), count) in &self.counts {
            *counts.entry((fate, field)).or_default() += count;
        }
        let tally = |((fate, field), count): ((Option<Fate>, Field), _)| {
            Some(Tally { fate: fate?, field: field.id(), what: field.what().1, count })
        };
        counts.into_iter().filter_map(tally).collect()
    }

    /// Adds one finding for each fate. `place` is where the target carries values.
    pub fn report(&self, target: &str, place: &str, findings: &mut Findings) {
        let leads = [
            (Fate::Carried, &CARRIED, 4, format!("kept in {place}")),
            (Fate::Assumed, &ASSUMED, 8, format!("filled in because {target} requires them")),
            (Fate::Lost, &LOST, 12, "not in the output".to_owned()),
        ];
        for (fate, rule, most, lead) in leads {
            let phrases = self.phrases(fate);
            if !phrases.is_empty() {
                let rest = match phrases.len().saturating_sub(most) {
                    0 => "",
                    1 => " kind of value",
                    _ => " kinds of value",
                };
                let lacks_cage = phrases.iter().any(|phrase| phrase.contains("CAGE code"));
                let mut finding = rule.finding(format!("{lead}: {}{rest}", listed(phrases, most)));
                if !lacks_cage {
                    finding.help = finding.help.split("; --cage").next().unwrap_or_default();
                }
                findings.push(finding);
            }
        }
        for (fate, marking) in &self.markings {
            findings.push(match fate {
                Fate::Lost => MARKING_LOST.finding(format!("the output would lack {marking}")),
                _ => MARKING_CARRIED.finding(format!("{marking} is only in {place}")),
            });
        }
    }

    /// What had this fate: whole records, then values, then details, each the most numerous first.
    fn phrases(&self, fate: Fate) -> Vec<String> {
        let mut totals = BTreeMap::<_, usize>::new();
        for (Key(_, field), count) in
            self.counts.iter().filter(|(Key(its, _), _)| *its == Some(fate))
        {
            *totals.entry(field.what()).or_default() += count;
        }
        let mut totals: Vec<_> = totals.into_iter().collect();
        totals.sort_by_key(|((is_value, what), count)| {
            (*is_value, what.starts_with(Field::DETAIL), Reverse(*count))
        });
        let phrase = |((is_value, label), count): ((bool, String), usize)| match is_value {
            true => format!("{label} ({})", grouped(count as u64)),
            false => counted(count, &label),
        };
        totals.into_iter().map(phrase).collect()
    }
}

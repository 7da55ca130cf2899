//! Collects the counts of one conversion.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::{Fate, Subject, Tally};
use crate::findings::LeftOut;
use crate::model::Text;
use crate::model::reflect::{Field, Kind};
use crate::words::quoted;

/// What a format calls the place where it has each field.
pub type Places = BTreeMap<Field, String>;

/// The places of a conversion's two formats.
#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub input: &'a Places,
    pub output: &'a Places,
}

/// The counts so far. Each thread has its own, and they are merged.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    counts: HashMap<(Fate, Subject, Place), usize>,
    /// The restrictive markings that are not in the target's own fields, in words.
    pub(super) markings: BTreeSet<(Fate, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Place {
    /// Wherever the format has the subject's field.
    OfField,
    /// The same, under this name, as an additional attribute is.
    Named(Text),
    At(Text),
}

/// One line of the finished account.
pub(super) struct Line {
    pub fate: Fate,
    pub subject: Subject,
    pub place: String,
    pub count: usize,
}

impl Ledger {
    /// Counts values in the place where their format has their field.
    #[inline]
    pub fn count(&mut self, fate: Fate, subject: Subject, count: usize) {
        self.add((fate, subject, Place::OfField), count);
    }

    /// Counts one member of a list of named values.
    pub fn count_named(&mut self, fate: Fate, subject: Subject, name: &Text) {
        self.add((fate, subject, Place::Named(name.clone())), 1);
    }

    /// Counts values in a place that the caller names.
    pub fn count_at(&mut self, fate: Fate, subject: Subject, place: impl Into<Text>, count: usize) {
        self.add((fate, subject, Place::At(place.into())), count);
    }

    #[inline]
    fn add(&mut self, key: (Fate, Subject, Place), count: usize) {
        if count > 0 {
            *self.counts.entry(key).or_default() += count;
        }
    }

    /// Counts what a reader has said that it left out.
    pub fn count_unread(&mut self, left_out: &[LeftOut]) {
        for part in left_out {
            if let LeftOut::Data { place, count } = part {
                self.count_at(Fate::Lost, Subject::Unread, place.as_str(), *count);
            }
        }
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
        other.counts.into_iter().for_each(|(key, count)| self.add(key, count));
        self.markings.extend(other.markings);
    }

    /// Whether any value had this fate.
    pub fn has(&self, fate: Fate) -> bool {
        self.counts.keys().any(|(its, ..)| *its == fate)
    }

    pub fn tallies(&self, sides: Sides) -> Vec<Tally> {
        let tally = |Line { fate, subject, place, count }| Tally {
            fate,
            field: subject.id(),
            what: subject.words(&place),
            count,
            place,
        };
        self.lines(sides).into_iter().map(tally).collect()
    }

    /// The counts in their one order, each with its place.
    pub(super) fn lines(&self, sides: Sides) -> Vec<Line> {
        // Reading back finds some placeholders that their writer has counted already, by place.
        let is_placed = |(fate, _, place): &&(Fate, Subject, Place)| {
            *fate == Fate::Assumed && matches!(place, Place::At(_))
        };
        let placed: HashSet<_> = self.counts.keys().filter(is_placed).map(|key| key.1).collect();

        let mut lines = BTreeMap::<_, usize>::new();
        for ((fate, subject, place), count) in &self.counts {
            let places = if *fate == Fate::Assumed { sides.output } else { sides.input };
            let place = match place {
                Place::OfField if *fate == Fate::Assumed && placed.contains(subject) => continue,
                Place::OfField => usual_place(*subject, places),
                Place::Named(name) => format!("{} {}", usual_place(*subject, places), quoted(name)),
                Place::At(place) => place.to_string(),
            };
            *lines.entry((*fate, *subject, place)).or_default() += count;
        }
        let line = |((fate, subject, place), count)| Line { fate, subject, place, count };
        lines.into_iter().map(line).collect()
    }
}

/// What a format calls the place of a subject, or else the model's own name for it.
fn usual_place(subject: Subject, places: &Places) -> String {
    let of_field = |field: Field| places.get(&field).or_else(|| places.get(&field.in_own_type()));
    let of_list = || {
        let (Subject::Records(record) | Subject::Members(_, record)) = subject else { return None };
        let holds_it = |field: &Field| matches!(field.declared().kind, Kind::List(member) if member.of == record);
        places.iter().find(|(field, _)| holds_it(field)).map(|(_, place)| place)
    };
    subject.field().and_then(of_field).or_else(of_list).cloned().unwrap_or_else(|| subject.id())
}

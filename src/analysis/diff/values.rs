//! Compares the values of two records.

use foldhash::HashMap;

use super::Side;
use crate::analysis::description::{Description, Fact, Name};
use crate::model::{Text, parse_date};

/// How the values of one name differ.
pub struct Edit<'a> {
    pub name: Name<'a>,
    /// The values that only the old record has.
    pub old: Vec<Text>,
    /// The values that only the new record has.
    pub new: Vec<Text>,
    /// Whether the name has, or may have, several values.
    pub is_list: bool,
}

impl Edit<'_> {
    /// The side that has a time of day, if the other has just the date of it.
    pub fn timed_side(&self) -> Option<Side> {
        let ([old], [new]) = (&self.old[..], &self.new[..]) else { return None };
        let is_day_of =
            |day: &str, time: &str| parse_date(time).is_some_and(|date| date.to_string() == day);
        let old_side = is_day_of(new, old).then_some(Side::Old);
        old_side.or_else(|| is_day_of(old, new).then_some(Side::New))
    }
}

/// An edit for each name whose values differ, in the records' order.
pub fn edits<'a>(old: &Description<'a>, new: &Description<'a>) -> Vec<Edit<'a>> {
    let (mut groups, mut places) = (Vec::<(Name, [Vec<&Fact>; 2])>::new(), HashMap::default());
    for (side, entry) in [old, new].into_iter().enumerate() {
        for fact in &entry.facts {
            let place = *places.entry(fact.name).or_insert_with(|| {
                groups.push((fact.name, Default::default()));
                groups.len() - 1
            });
            groups[place].1[side].push(fact);
        }
    }
    let edit = |(name, [old, new]): (Name<'a>, [Vec<&Fact>; 2])| {
        let is_list = name == Name::DESIGNATORS || old.len().max(new.len()) > 1;
        if is_list {
            let (old, new) = (surplus(&old, &new), surplus(&new, &old));
            return (old.len() + new.len() > 0).then_some(Edit { name, old, new, is_list });
        }
        let keys = [&old, &new].map(|facts| facts.first().map_or("", |it| &it.key));
        let values = |facts: &[&Fact]| facts.iter().map(|it| it.value.clone()).collect();
        (keys[0] != keys[1]).then(|| Edit { name, old: values(&old), new: values(&new), is_list })
    };
    groups.into_iter().filter_map(edit).collect()
}

/// The values of `ours` that are left when each of `theirs` has taken away one like it.
fn surplus(ours: &[&Fact], theirs: &[&Fact]) -> Vec<Text> {
    let mut counts = HashMap::<_, isize>::default();
    theirs.iter().for_each(|it| *counts.entry(&it.key).or_default() += 1);
    let stated = ours.iter().filter(|it| !it.key.is_empty());
    let left =
        stated.filter(|it| *counts.entry(&it.key).and_modify(|it| *it -= 1).or_insert(-1) < 0);
    left.map(|it| it.value.clone()).collect()
}

//! A bill of material may have one line per part or one per designator. Both mean the same.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::pairing::Member;
use crate::analysis::Amount;
use crate::analysis::description::{Description, Name};
use crate::model::Quantity;

/// Joins the lines of each part that has more of them on one side than on the other.
pub fn in_one_form<'e, 'a>(sides: [Vec<Member<'e, 'a>>; 2]) -> [Vec<Member<'e, 'a>>; 2] {
    let mut counts = HashMap::<String, [usize; 2]>::default();
    for (side, lines) in sides.iter().enumerate() {
        for line in lines {
            counts.entry(line.key("child.number").into()).or_default()[side] += 1;
        }
    }
    sides.map(|lines| {
        let (mut groups, mut places) = (Vec::<Vec<_>>::new(), HashMap::default());
        for line in &lines {
            let [old, new] = counts[line.key("child.number")];
            let place = match joining_key(line).filter(|_| old != new && old.min(new) > 0) {
                Some(key) => *places.entry(key).or_insert(groups.len()),
                None => groups.len(),
            };
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(line);
        }
        let join = |group: Vec<&Member<'e, 'a>>| match joined(&group) {
            Some(line) => vec![Cow::Owned(line)],
            None => group.into_iter().cloned().collect(),
        };
        groups.into_iter().flat_map(join).collect()
    })
}

/// What lines must share to be joined. Those with designators may differ in their find numbers.
fn joining_key<'e>(line: &'e Description) -> Option<([&'e str; 7], u64)> {
    Quantity::from(line.key("quantity")).value()?;
    let place = if line.key("designators").is_empty() { "find_number" } else { "" };
    let paths =
        ["child.source", "child.number", "child.revision", "unit", "quantity_basis", "kind", place];
    let ranges = line.members.iter().filter(|it| it.list == "effectivity");
    Some((paths.map(|path| line.key(path)), ranges.map(|it| it.digest).fold(0, u64::wrapping_add)))
}

/// One line with the sum of the quantities, and each other value of any of the lines.
fn joined<'a>(lines: &[&Member<'_, 'a>]) -> Option<Description<'a>> {
    let [first, _, ..] = lines else { return None };
    let quantities = lines.iter().filter_map(|it| Quantity::from(it.key("quantity")).value());
    let sum = Amount::sum(quantities).value()?;

    // A value that one line repeats stays repeated, and one that the lines share is given once.
    let (mut facts, mut members) = (HashSet::default(), HashSet::default());
    let mut line = Description { facts: Vec::new(), members: Vec::new(), ..***first };
    for part in lines {
        let others = || part.facts.iter().filter(|it| it.name != Name::of("quantity"));
        line.facts.extend(others().filter(|it| !facts.contains(&(it.name, &it.key))).cloned());
        facts.extend(others().map(|it| (it.name, &it.key)));
        line.members.extend(part.members.iter().filter(|it| members.insert(it.digest)).cloned());
    }
    line.state("", "quantity", &sum.to_string().into());
    Some(line.sealed())
}

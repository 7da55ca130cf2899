//! Applies carried values to a package that was read from a format's own fields.

use foldhash::HashSet;

use super::{ASSUMED_RECORD, Carried, EDITED, POSITION, REPLACEMENT, UNKNOWN_CARRY, lose};
use crate::findings::Findings;
use crate::guard;
use crate::model::reflect::{Field, Kind, List, Origin, Record, View, ViewMut};
use crate::model::{Package, Text};
use crate::words::{listed, quoted};

type Take<'a> = &'a mut dyn FnMut(&mut dyn Record, &mut Findings) -> Vec<Carried>;

/// Restores what was carried. `take` gives an owner's values, in the order they were written.
pub fn restore(package: &mut Package, take: Take, findings: &mut Findings) {
    let values = take(package, findings);
    Restorer { take, findings, edited_stand_ins: HashSet::default() }.owner(package, &values);
}

struct Restorer<'a> {
    take: Take<'a>,
    findings: &'a mut Findings,
    /// The names of the records that were assumed and have been edited since, by their lists.
    edited_stand_ins: HashSet<(Field, Text)>,
}

impl Restorer<'_> {
    fn owner(&mut self, record: &mut dyn Record, values: &[Carried]) {
        let of_outer = std::mem::take(&mut self.edited_stand_ins);
        self.members(record);
        let edited_stand_ins = std::mem::replace(&mut self.edited_stand_ins, of_outer);
        let mut outcome = Outcome { edited_stand_ins, ..Outcome::default() };
        outcome.apply(record, values, 0);

        let (noun, origin) = (record.shape().noun, record.origin());
        if !outcome.superseded.is_empty() {
            let fields = listed(outcome.superseded, 5).replace(['/', '_'], " ");
            let message =
                format!("this {noun} was edited, so the carried {fields} no longer applies");
            self.findings.push(EDITED.finding(message).at(origin));
        }
        if !outcome.lost.is_empty() {
            let why = format!("a list of this {noun} was edited");
            let lost = lose(record.record_type(), outcome.lost, &why);
            self.findings.extend(lost.into_iter().map(|it| it.at(origin).about(record.name())));
        }
        if let Some(path) = outcome.unknown {
            let message = format!("this {noun} carries {}, which it cannot have", quoted(path));
            let place = format!("carried for {noun}: {path}");
            self.findings.push(UNKNOWN_CARRY.finding(message).at(origin).losing(place, 1));
        }
    }

    /// Restores the owners in `record`'s lists.
    fn members(&mut self, record: &mut dyn Record) {
        for index in record.shape().lists_with_owners() {
            let field = Field::at(record.record_type(), index);
            match (field.declared().kind, record.field_mut(index)) {
                (Kind::List(shape), ViewMut::List(list)) if shape.is_owner() => {
                    self.owners(field, list);
                }
                (_, ViewMut::List(list)) => {
                    (0..list.len()).for_each(|at| self.members(list.member_mut(at)));
                }
                _ => {}
            }
        }
    }

    fn owners(&mut self, field: Field, list: &mut dyn List) {
        let mut kept = Vec::with_capacity(list.len());
        for at in 0..list.len() {
            let member = list.member_mut(at);
            let values = (self.take)(member, self.findings);
            let position = match values.first() {
                Some(Carried { path, native, .. }) if *path == ASSUMED_RECORD => {
                    if *native == guard::of_whole_records([&*member]) {
                        continue;
                    }
                    // Once someone has edited a placeholder, it is their data.
                    self.edited_stand_ins.insert((field, member.name().into()));
                    None
                }
                Some(Carried { path, value, .. }) if *path == POSITION => value.parse().ok(),
                _ => None,
            };
            self.owner(member, &values);
            kept.push((position.unwrap_or(usize::MAX), at));
        }
        if kept.len() < list.len() || !kept.is_sorted() {
            kept.sort_unstable();
            list.arrange(&kept.into_iter().map(|(_, at)| at).collect::<Vec<_>>());
        }
    }
}

/// What became of the values of one owner that could not be applied.
#[derive(Default)]
struct Outcome<'v> {
    edited_stand_ins: HashSet<(Field, Text)>,
    /// The paths of those whose place has been given another value.
    superseded: Vec<&'v str>,
    /// Those that went with a list that has been edited.
    lost: Vec<&'v Carried>,
    unknown: Option<&'v str>,
}

/// The step of a path that starts at `offset`.
#[inline]
fn step(value: &Carried, offset: usize) -> &str {
    let rest = value.path.get(offset..).unwrap_or_default();
    &rest[..rest.bytes().position(|byte| byte == b'/').unwrap_or(rest.len())]
}

/// The runs of values that share their step at `offset`: that step, the run, and the next offset.
fn runs(mut values: &[Carried], offset: usize) -> impl Iterator<Item = (&str, &[Carried], usize)> {
    std::iter::from_fn(move || {
        let name = step(values.first()?, offset);
        let length = values.iter().take_while(|value| step(value, offset) == name).count();
        Some((name, values.split_off(..length)?, offset + name.len() + 1))
    })
}

impl<'v> Outcome<'v> {
    fn apply(&mut self, record: &mut dyn Record, values: &'v [Carried], offset: usize) {
        let shape = record.shape();
        for (name, run, next) in runs(values, offset) {
            let Some(field) = Field::named(shape.of, name) else {
                match shape.pair().filter(|_| name.is_empty()) {
                    Some([name, value]) => {
                        *Field::at(shape.of, name).text_mut(record) = run[0].name.clone();
                        *Field::at(shape.of, value).text_mut(record) = run[0].value.clone();
                    }
                    None if ["", ASSUMED_RECORD, POSITION].contains(&name) => {}
                    None => self.unknown = Some(&run[0].path),
                }
                continue;
            };
            match field.declared().kind {
                Kind::Text(_) => self.values(record, [(field, &run[0])].into_iter()),
                Kind::Group(_) => self.group(record, field, run, next),
                Kind::List(_) => self.list(field, field.list_mut(record), run, next),
            }
        }
    }

    fn group(&mut self, record: &mut dyn Record, group: Field, run: &'v [Carried], offset: usize) {
        let field = |value: &'v Carried| Some((group.inner_named(step(value, offset))?, value));
        if let Some(unknown) = run.iter().find(|value| field(value).is_none()) {
            self.unknown = Some(&unknown.path);
        }
        self.values(record, run.iter().filter_map(field));
    }

    /// Sets the fields whose guards hold. One guard may depend on another of the fields, so all
    /// are checked before any is set.
    fn values(
        &mut self,
        record: &mut dyn Record,
        values: impl Iterator<Item = (Field, &'v Carried)>,
    ) {
        let mut current = smallvec::SmallVec::<[_; 8]>::new();
        for (field, carried) in values {
            // What was carried with nothing native beside it has no guard at all.
            let is_unguarded = carried.native.is_empty() && field.text(record).is_empty();
            if is_unguarded || carried.native == *guard::of_value(field, record) {
                current.push((field, &carried.value));
            } else if !carried.value.is_empty() {
                self.superseded.push(&carried.path);
            }
        }
        current.into_iter().for_each(|(field, value)| *field.text_mut(record) = value.clone());
    }

    fn list(&mut self, field: Field, list: &mut dyn List, values: &'v [Carried], offset: usize) {
        let mut additions = Vec::new();
        for (name, run, next) in runs(values, offset) {
            let native = name.strip_prefix('#').and_then(|at| at.parse::<usize>().ok());
            match (name, native, name.parse::<usize>()) {
                (REPLACEMENT, ..) if run[0].native == guard::of_whole_records(list.members()) => {
                    list.arrange(&[]);
                }
                (REPLACEMENT, ..) => {
                    self.superseded.push(&run[0].path[..offset - 1]);
                    return self.lose_all_but(list, values);
                }
                (_, Some(at), _) if at < list.len() => self.apply(list.member_mut(at), run, next),
                (_, Some(_), _) => self.lost.extend(run),
                (_, _, Ok(position)) => additions.push((position, run, next)),
                _ => self.unknown = Some(&run[0].path),
            }
        }
        self.add_members(field, list, additions);
        list.shrink();
    }

    /// Adds each member at its position. Appending and arranging once keeps that linear.
    fn add_members(
        &mut self,
        field: Field,
        list: &mut dyn List,
        additions: Vec<(usize, &'v [Carried], usize)>,
    ) {
        let (natives, mut order) = (list.len(), Vec::new());
        let mut unplaced = 0..natives;
        for (position, run, next) in additions {
            let Some(member) = list.push() else {
                self.lose_all_but(list, run);
                continue;
            };
            member.set_origin(Origin::CARRIED);
            self.apply(member, run, next);
            // The record that stood for this one in the format's own fields has been edited.
            if !self.edited_stand_ins.is_empty()
                && self.edited_stand_ins.remove(&(field, member.name().into()))
            {
                list.arrange(&Vec::from_iter(0..list.len() - 1));
                self.lose_all_but(list, run);
            } else if natives > 0 {
                order.extend(unplaced.by_ref().take(position.saturating_sub(order.len())));
                order.push(list.len() - 1);
            }
        }
        if !order.is_empty() {
            order.extend(unplaced);
            list.arrange(&order);
        }
    }

    /// Gives up values that an edited list has replaced. Those that it still has are no loss.
    fn lose_all_but(&mut self, list: &dyn List, values: &'v [Carried]) {
        let mut present = HashSet::default();
        for member in list.members() {
            member.walk(&mut |record| {
                present.extend(record.fields().filter_map(|(_, view)| match view {
                    View::Text(text) => Some(text),
                    _ => None,
                }));
            });
        }
        self.lost.extend(values.iter().filter(|carried| !present.contains(&carried.value)));
    }
}

//! Turns what a format cannot hold into entries, and enters it in the ledger.

use super::{Entry, Fate, Field, Ledger, guard};
use crate::model::reflect::{Kind, List, Record, View};
use crate::model::{Extras, Markings};

/// A value that the target's own fields do not give back as it was.
#[derive(Clone, Copy, Debug)]
pub struct Difference<'a> {
    pub field: Field,
    pub exact: &'a str,
    pub native: &'a str,
}

type Hold<'a> = &'a mut dyn FnMut(Entry<&str>);

/// Packs the entries of one record.
pub struct Packer<'a> {
    ledger: &'a mut Ledger,
    /// Where entries go. Without it, what would be carried is lost.
    hold: Option<Hold<'a>>,
    /// Tells the differences that follow from the data, and are not worth reporting.
    is_derived: &'a dyn Fn(Difference) -> bool,
    path: String,
}

impl<'a> Packer<'a> {
    pub fn new(
        ledger: &'a mut Ledger,
        hold: Option<Hold<'a>>,
        is_derived: &'a dyn Fn(Difference) -> bool,
    ) -> Self {
        Self { ledger, hold, is_derived, path: String::new() }
    }

    /// Runs `pack` one step further along the path.
    #[inline]
    pub fn within(&mut self, step: &str, pack: impl FnOnce(&mut Self)) {
        let length = self.path.len();
        if length > 0 {
            self.path.push('/');
        }
        self.path.push_str(step);
        pack(self);
        self.path.truncate(length);
    }

    /// Runs `pack` on the member that stands natively at `position` in the current list.
    pub fn within_native(&mut self, position: usize, pack: impl FnOnce(&mut Self)) {
        self.numbered("#", position, pack);
    }

    #[inline]
    fn numbered(&mut self, sign: &str, position: usize, pack: impl FnOnce(&mut Self)) {
        self.within(sign, |packer| {
            packer.path.push_str(itoa::Buffer::new().format(position));
            pack(packer);
        });
    }

    #[inline]
    pub(super) fn emit(&mut self, name: &str, value: &str, native: &str) {
        if let Some(hold) = &mut self.hold {
            hold(Entry { path: &self.path, name, value, native });
        }
    }

    fn fate(&self) -> Fate {
        if self.hold.is_some() { Fate::Carried } else { Fate::Lost }
    }

    /// Counts a difference unless it is derived, and says whether it did.
    pub(super) fn count(&mut self, difference: Difference, is_assumed: bool, count: usize) -> bool {
        let Difference { mut field, exact, native } = difference;
        if !exact.is_empty() && !native.is_empty() {
            field.things = Field::DETAIL;
        }
        // Markings are never assumed. Those that appear are the package's, or the user's.
        let is_derived = field.group == "supplied"
            || field.name == "unlinked"
            || (is_assumed && field.group == "markings")
            || (self.is_derived)(difference);
        let fate = if is_assumed { Fate::Assumed } else { self.fate() };
        self.ledger.count((!is_derived).then_some(fate), field, count);
        !is_derived
    }

    /// Packs a text field if it differs. `key` is the native value of its group's key field.
    #[inline]
    pub fn value(&mut self, field: Field, exact: &str, native: &str, key: &str) {
        if exact == native {
            return;
        }
        let is_counted = self.count(Difference { field, exact, native }, exact.is_empty(), 1);
        let restricts = |code| Markings::restricts(field.name, code);
        if is_counted && field.group == "markings" && restricts(exact) && !restricts(native) {
            self.ledger.marking(self.fate(), Markings::describe(field.name, exact));
        }
        self.within(field.name, |packer| packer.emit("", exact, &guard(field.name, native, key)));
    }

    /// Packs a field that the target has nothing of.
    pub fn whole(&mut self, field: Field, view: View) {
        match view {
            View::Text(text) => self.value(field, text, "", ""),
            View::Group(group) => self.within(field.name, |packer| {
                for (name, view) in group.fields() {
                    packer.whole(Field { group: field.name, name, ..field }, view);
                }
            }),
            View::List(list) => self.members(field, list, |_, _| true),
        }
    }

    /// Packs the members of a list that are `absent` from the target.
    pub fn members(
        &mut self,
        field: Field,
        list: &dyn List,
        absent: impl Fn(usize, &dyn Record) -> bool,
    ) {
        for (position, member) in list.members().enumerate().filter(|(at, it)| absent(*at, *it)) {
            let (things, count) = countable(member);
            let difference = Difference { field: field.counting(things), exact: "", native: "" };
            if self.count(difference, false, count) && field.name != "attributes" {
                self.note_markings(member);
            }
            // A member with nothing to report is absent all the same.
            self.ledger.count(None, field, usize::from(count == 0));
            if self.hold.is_some() {
                self.within(field.name, |packer| packer.member(position, member));
            }
        }
    }

    fn note_markings(&mut self, record: &dyn Record) {
        let fate = self.fate();
        record.walk(&mut |inner| {
            for (name, code) in inner.as_a().into_iter().flat_map(Markings::restrictions) {
                self.ledger.marking(fate, Markings::describe(name, code));
            }
            if inner.as_a().is_some_and(|extras: &Extras| extras.marked.is_yes()) {
                self.ledger.marking(fate, "a marking on data that cmconv only keeps".into());
            }
        });
    }

    #[inline]
    fn member(&mut self, position: usize, member: &dyn Record) {
        self.numbered("", position, |packer| match (member.field(0), member.shape().is_pair()) {
            (View::Text(name), true) => {
                let View::Text(value) = member.field(1) else { unreachable!("a pair is text") };
                packer.emit(name, value, "");
                packer.spell_out(member, 2);
            }
            _ if member.is_empty() => packer.emit("", "", ""),
            _ => packer.spell_out(member, 0),
        });
    }

    /// Emits every value in the fields of `record` from `first` on.
    fn spell_out(&mut self, record: &dyn Record, first: usize) {
        for (index, (name, _)) in record.shape().fields.iter().enumerate().skip(first) {
            let view = record.field(index);
            if view.is_empty() {
                continue;
            }
            self.within(name, |packer| match view {
                View::Text(text) => packer.emit("", text, ""),
                View::Group(group) => packer.spell_out(group, 0),
                View::List(list) => {
                    list.members().enumerate().for_each(|(at, member)| packer.member(at, member));
                }
            });
        }
    }
}

/// What a member counts as. A heading over values counts as those values.
fn countable(member: &dyn Record) -> (&'static str, usize) {
    if let Some(extras) = member.as_a::<Extras>() {
        let data = extras.values.iter().filter(|extra| !extra.is_layout());
        return ("format-specific value", data.count());
    }
    match (member.shape().fields, member.shape().noun) {
        ([_, ("values", Kind::List(shape))], _) => match member.field(1) {
            View::List(values) => (shape.noun, values.len()),
            _ => unreachable!("the shape says that it is a list"),
        },
        (_, noun) => (noun, 1),
    }
}

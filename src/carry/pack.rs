//! Compares a record with what reads back of it, carries the difference, and enters it in the
//! account.

use super::pairs::is_paired_in_order;
use super::{ASSUMED_RECORD, Carried, POSITION, Pair, REPLACEMENT};
use crate::account::{Difference, Fate, Implied, Ledger, Subject};
use crate::model::reflect::{Field, Kind, List, Record, RecordType, Role, Shape, View};
use crate::model::{AttributeGroup, Extras, Markings};
use crate::{guard, keep};

type Store<'a> = &'a mut dyn FnMut(Carried<&str>);

/// Packs the carried values of one record after another.
pub struct Packer<'a, 'p> {
    ledger: &'a mut Ledger,
    implied: &'a Implied<'p>,
    /// The output's format. Its own extras are put back natively, so they are not carried.
    format: &'a str,
    /// Where carried values go. Without it, what would be carried is lost.
    store: Option<Store<'a>>,
    keeps_order: bool,
    /// Tells the lists of owners that the caller accounts for.
    skips: &'a dyn Fn(Field) -> bool,
    path: String,
}

impl<'a, 'p> Packer<'a, 'p> {
    pub fn new(ledger: &'a mut Ledger, implied: &'a Implied<'p>, format: &'a str) -> Self {
        let path = String::new();
        Self { ledger, implied, format, store: None, keeps_order: false, skips: &|_| false, path }
    }

    /// Gives the carried values to `store`, if there is one.
    pub fn carrying(self, store: Option<Store<'a>>) -> Self {
        Self { store, ..self }
    }

    /// Says that the format writes every list member for member, so that members pair by position.
    pub fn in_order(self) -> Self {
        Self { keeps_order: true, ..self }
    }

    /// Leaves the lists of owners that pass `skips` to the caller.
    pub fn skipping(self, skips: &'a dyn Fn(Field) -> bool) -> Self {
        Self { skips, ..self }
    }

    /// Packs one owner. The owners in it that came back are left to their own pairs.
    pub fn pack(&mut self, Pair { written, original, position }: Pair) {
        let Some(original) = original else {
            self.ledger.count(Fate::Assumed, Subject::Records(written.record_type()), 1);
            let native = guard::of_whole_records([written]);
            return self.within(ASSUMED_RECORD, |packer| packer.emit("", "", &native));
        };
        // Order is layout. It is carried, but it is no loss.
        if let Some(position) = position {
            self.within(POSITION, |packer| packer.emit("", &position.to_string(), ""));
        }
        self.fields(original, written);
    }

    fn fields(&mut self, original: &dyn Record, written: &dyn Record) {
        for (index, declared) in original.shape().fields.iter().enumerate() {
            let field = Field::at(original.record_type(), index);
            match (original.field(index), written.field(index), declared.kind) {
                (View::Text(exact), View::Text(native), _) if exact != native => {
                    self.value(Difference { field, original, written });
                }
                (View::Group(ours), View::Group(theirs), _) if !ours.same_as(theirs) => {
                    self.within(declared.name, |packer| {
                        for field in (0..ours.shape().fields.len()).map(|at| field.inner(at)) {
                            if field.text(original) != field.text(written) {
                                packer.value(Difference { field, original, written });
                            }
                        }
                    });
                }
                (View::List(ours), View::List(theirs), Kind::List(shape))
                    if ours.len() + theirs.len() > 0 =>
                {
                    self.list(field, shape, ours, theirs);
                }
                _ => {}
            }
        }
    }

    fn value(&mut self, difference: Difference) {
        let Difference { field, original, written } = difference;
        let (exact, native, name) =
            (field.text(original), field.text(written), field.declared().name);
        if !self.implied.covers(difference) {
            let (fate, subject) = match (exact.is_empty(), native.is_empty()) {
                (true, _) => (Fate::Assumed, Subject::Values(field)),
                (_, true) => (self.fate(), Subject::Values(field)),
                _ => (self.fate(), Subject::Details(field)),
            };
            self.ledger.count(fate, subject, 1);
            let restricts = |code| Markings::restricts(name, code);
            if field.is(Role::Markings) && restricts(exact) && !restricts(native) {
                self.ledger.marking(fate, Markings::describe(name, exact));
            }
        }
        if self.store.is_some() {
            self.within(name, |packer| packer.emit("", exact, &guard::of_value(field, written)));
        }
    }

    fn list(&mut self, field: Field, shape: &Shape, ours: &dyn List, theirs: &dyn List) {
        let all = 0..ours.len();
        if field.is(Role::Extras) {
            let format = self.format;
            let is_ours =
                |at: &usize| ours.member(*at).as_a().is_some_and(|it: &Extras| it.format == format);
            self.members(field, ours, all.filter(|at| !is_ours(at)));
        } else if shape.is_owner() {
            if !(self.skips)(field) {
                self.members(field, ours, absent_owners(ours, theirs).into_iter());
            }
        } else if theirs.len() == 0 {
            self.members(field, ours, all);
        } else if is_paired_in_order(shape, ours, theirs) {
            self.in_pairs(field, ours, theirs);
        } else if let Some(absent) = absent_values(ours, theirs) {
            self.members(field, ours, absent.into_iter());
        } else if self.keeps_order && ours.len() == theirs.len() {
            self.in_pairs(field, ours, theirs);
        } else {
            // Plain values have no identity to match them by, so the list is carried as a whole.
            let native = guard::of_whole_records(theirs.members());
            self.within(field.declared().name, |packer| {
                packer.within(REPLACEMENT, |packer| packer.emit("", "", &native));
            });
            let added = theirs.len().saturating_sub(ours.len());
            self.ledger.count(Fate::Assumed, Subject::Members(field, shape.of), added);
            self.members(field, ours, all);
        }
    }

    fn in_pairs(&mut self, field: Field, ours: &dyn List, theirs: &dyn List) {
        for (at, (original, written)) in ours.members().zip(theirs.members()).enumerate() {
            self.within(field.declared().name, |packer| {
                packer.numbered("#", at, |packer| packer.fields(original, written));
            });
        }
    }

    /// Packs the members of a list that are absent from the output.
    fn members(&mut self, field: Field, list: &dyn List, absent: impl Iterator<Item = usize>) {
        for position in absent {
            let member = list.member(position);
            self.count_member(field, member);
            if self.store.is_some() {
                self.within(field.declared().name, |packer| packer.member(position, member));
            }
        }
    }

    fn count_member(&mut self, field: Field, member: &dyn Record) {
        let fate = self.fate();
        if let Some(AttributeGroup { values, .. }) = member.as_a() {
            let subject = Subject::Members(field, RecordType::Attribute);
            match fate {
                Fate::Lost => {
                    values.iter().for_each(|it| self.ledger.count_named(fate, subject, &it.name))
                }
                _ => self.ledger.count(fate, subject, values.len()),
            }
        } else if let Some(extras) = member.as_a() {
            keep::count(extras, field.record, fate, self.ledger);
        } else {
            self.ledger.count(fate, Subject::Members(field, member.record_type()), 1);
            member.walk_owners(&mut |owner| {
                for (name, code) in owner.markings().into_iter().flat_map(Markings::restrictions) {
                    self.ledger.marking(fate, Markings::describe(name, code));
                }
                if owner.all_extras().iter().any(|extras| extras.marked.is_yes()) {
                    self.ledger.marking(fate, keep::MARKING.into());
                }
            });
        }
    }

    fn fate(&self) -> Fate {
        if self.store.is_some() { Fate::Carried } else { Fate::Lost }
    }

    /// Runs `pack` one step further along the path.
    #[inline]
    fn within(&mut self, step: &str, pack: impl FnOnce(&mut Self)) {
        let length = self.path.len();
        if length > 0 {
            self.path.push('/');
        }
        self.path.push_str(step);
        pack(self);
        self.path.truncate(length);
    }

    #[inline]
    fn numbered(&mut self, sign: &str, position: usize, pack: impl FnOnce(&mut Self)) {
        self.within(sign, |packer| {
            packer.path.push_str(itoa::Buffer::new().format(position));
            pack(packer);
        });
    }

    #[inline]
    fn emit(&mut self, name: &str, value: &str, native: &str) {
        if let Some(store) = &mut self.store {
            store(Carried { path: &self.path, name, value, native });
        }
    }

    /// Emits every value of a member. A name with a value takes one line.
    #[inline]
    fn member(&mut self, position: usize, member: &dyn Record) {
        self.numbered("", position, |packer| {
            match (member.text_with(Role::Name), member.text_with(Role::Value)) {
                (Some(name), Some(value)) => packer.emit(name, value, ""),
                _ if member.is_empty() => packer.emit("", "", ""),
                _ => {}
            }
            packer.spell_out(member);
        });
    }

    fn spell_out(&mut self, record: &dyn Record) {
        let is_pair = record.shape().pair().is_some();
        for (index, declared) in record.shape().fields.iter().enumerate() {
            if is_pair && matches!(declared.role, Role::Name | Role::Value) {
                continue;
            }
            let view = record.field(index);
            if view.is_empty() {
                continue;
            }
            self.within(declared.name, |packer| match view {
                View::Text(text) => packer.emit("", text, ""),
                View::Group(group) => packer.spell_out(group),
                View::List(list) => {
                    list.members().enumerate().for_each(|(at, member)| packer.member(at, member));
                }
            });
        }
    }
}

/// The positions of the owners that did not come back.
fn absent_owners(ours: &dyn List, theirs: &dyn List) -> Vec<usize> {
    let ids = || theirs.members().filter_map(|member| member.record_id().get());
    if ids().count() == ours.len() {
        return Vec::new();
    }
    let mut back: Vec<_> = ids().collect();
    back.sort_unstable();
    let is_absent = |at: &usize| back.binary_search(&ours.member(*at).record_id().index()).is_err();
    (0..ours.len()).filter(is_absent).collect()
}

/// The positions of the members that `theirs` lacks, if it has the others, unchanged and in order.
fn absent_values(ours: &dyn List, theirs: &dyn List) -> Option<Vec<usize>> {
    let mut back = theirs.members().peekable();
    let is_absent = |at: &usize| back.next_if(|member| member.same_as(ours.member(*at))).is_none();
    let absent = (0..ours.len()).filter(is_absent).collect();
    back.peek().is_none().then_some(absent)
}

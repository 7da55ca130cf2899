//! The one mechanism for what a format has and the model has no concept for.
//!
//! A reader encodes the package that it has just made, and compares that with its input. Each
//! difference goes to a [`Keeper`], which stores it with its record as an [`Extra`]. The format's
//! writer encodes again and puts them back, and every other writer carries them. So neither side
//! lists what the model lacks.
//!
//! A kept *value* is data, and names its own [`place`] in the format. A [`Layout`] note only says
//! how the data was arranged, so leaving one out loses nothing.

mod layout;
pub mod place;
mod put_back;

use foldhash::HashMap;
pub use layout::{Layout, Note, note, notes};
pub use put_back::{Kept, Unapplied};

use crate::account::{Fate, Ledger, Subject};
use crate::model::reflect::{Record, RecordId, RecordType};
use crate::model::{Extra, Extras, Flag, Package, Text};

/// What messages call a restrictive marking among kept values.
pub const MARKING: &str = "a marking on data that cmconv only keeps";

/// Collects what is to be kept with each record of a numbered package.
#[derive(Default)]
pub struct Keeper(HashMap<usize, Extras>);

impl Keeper {
    fn of(&mut self, record: RecordId) -> &mut Extras {
        self.0.entry(record.index()).or_default()
    }

    /// Keeps a value. It `restricts` if it is a restrictive marking.
    pub fn value(&mut self, record: RecordId, value: Extra, restricts: bool) {
        let extras = self.of(record);
        extras.values.push(value);
        if restricts {
            extras.marked = Flag::of(true);
        }
    }

    /// Keeps a note that [`Layout::at`] has made.
    pub fn layout(&mut self, record: RecordId, note: Extra) {
        self.of(record).layout.push(note);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, record: RecordId) -> bool {
        self.0.contains_key(&record.index())
    }

    /// Gives each record that has anything kept its [guard](crate::guard).
    pub fn guard(&mut self, package: &Package, guard: impl Fn(&dyn Record) -> Text) {
        (package as &dyn Record).walk_owners(&mut |record| {
            if let Some(extras) = self.0.get_mut(&record.record_id().index()) {
                extras.guard = guard(record);
            }
        });
    }

    /// Adds what was collected to the records, as extras from `format`.
    pub fn store(mut self, package: &mut Package, format: &str) {
        (package as &mut dyn Record).walk_owners_mut(&mut |record| {
            if let Some(kept) = self.0.remove(&record.record_id().index())
                && let Some(extras) = record.extras_mut(format)
            {
                extras.values.extend(kept.values);
                extras.layout.extend(kept.layout);
                extras.marked = kept.marked.or(&extras.marked).into();
                extras.guard = kept.guard;
            }
        });
    }
}

/// Enters the values that were kept with a `record` in the account, each under its place.
pub fn count(extras: &Extras, record: RecordType, fate: Fate, ledger: &mut Ledger) {
    for value in &extras.values {
        ledger.count_at(fate, Subject::Kept(record), place::name(&value.name), 1);
    }
    if extras.marked.is_yes() {
        ledger.marking(fate, MARKING.into());
    }
}

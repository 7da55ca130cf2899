//! When a kept value goes back into its format, and the account of those that do not.

use std::collections::BTreeSet;

use super::{MARKING, place};
use crate::account::{Fate, Ledger, Subject};
use crate::model::reflect::{Record, RecordType};
use crate::model::{Extra, Extras, Text};

/// What was kept with one record, as its format's writer finds it.
#[derive(Clone, Copy)]
pub struct Kept<'a> {
    pub record: &'a dyn Record,
    pub extras: &'a Extras,
    /// Whether the record is still as it was read.
    pub is_intact: bool,
}

impl<'a> Kept<'a> {
    /// `guard` is the function that the reader gave to [`Keeper::guard`](super::Keeper::guard).
    pub fn of(
        record: &'a dyn Record,
        format: &str,
        guard: impl Fn(&dyn Record) -> Text,
    ) -> Option<Self> {
        let extras = record.extras_from(format)?;
        Some(Self { record, extras, is_intact: extras.guard == guard(record) })
    }

    /// Whether a value may take its place, for which the model now gives `stated`. A placeholder
    /// counts as nothing.
    ///
    /// An edit wins: the model must give what it gave on reading. If it gives nothing, and the
    /// record is intact, then the mapping has changed since and not the data.
    pub fn applies(&self, value: &Extra, stated: &str) -> bool {
        value.replaces == stated || (stated.is_empty() && self.is_intact)
    }
}

/// The kept values that were not put back.
#[derive(Default)]
pub struct Unapplied {
    /// The places for which the model now gives another value.
    pub superseded: BTreeSet<String>,
    pub ledger: Ledger,
}

impl Unapplied {
    /// Notes a value that an edit has taken the place of.
    pub fn supersede(&mut self, value: &Extra) {
        self.superseded.insert(place::name(&value.name));
    }

    /// Notes a value that has no place any more. It `restricts` if it is a restrictive marking.
    pub fn lose(&mut self, record: RecordType, value: &Extra, restricts: bool) {
        self.ledger.count_at(Fate::Lost, Subject::Kept(record), place::name(&value.name), 1);
        if restricts {
            self.ledger.marking(Fate::Lost, MARKING.into());
        }
    }
}

//! Makes the standard's rows from the model.
//!
//! It writes what has a native place and notes each record's row. It need not say what it leaves
//! out: [`crate::carry`] finds that by reading the rows back.

mod cell;
mod changes;
mod control;
mod documents;
mod notices;
mod products;
mod rows;
mod structure;
mod units;

use foldhash::HashMap;
pub use structure::find_numbers;

use self::cell::{Cell, OwnedCell, assumed_as, stated};
use self::rows::Added;
use super::codes::{self, UNKNOWN_CAGE, UNKNOWN_DATE};
use super::dump::{Dump, Row};
use crate::account::{Fate, Ledger, Subject};
use crate::carry::Anchors;
use crate::model::reflect::{Origin, Record, RecordId};
use crate::model::{Contact, Index, Interner, Package, Party, Text, is_cage_code};

/// A package as rows.
#[derive(Default)]
pub struct Encoded {
    pub dump: Dump,
    pub anchors: Anchors,
    /// What the assumed values of each table and column count as. Any other repeats a key.
    subjects: HashMap<(u16, usize), &'static Subject>,
}

impl Encoded {
    /// Enters each assumed cell in the account, but for the rows that the source `had` already.
    pub fn count_assumed(&self, had: impl Fn(Row) -> bool, ledger: &mut Ledger) {
        for table in self.dump.tables() {
            let mut counts = vec![0; table.columns.len()];
            for row in self.dump.rows(table.number).filter(|row| row.assumed() != 0 && !had(*row)) {
                let bits = row.assumed();
                counts
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, count)| *count += (bits >> at & 1) as usize);
            }
            for (at, count) in counts.into_iter().enumerate().filter(|(_, count)| *count > 0) {
                let subject =
                    self.subjects.get(&(table.number, at)).map_or(Subject::Repeated, |it| **it);
                let place = format!("{:03}.{}", table.number, table.columns[at].code);
                ledger.count_at(Fate::Assumed, subject, place, count);
            }
        }
    }
}

/// The rows for a numbered package. If it `notes_makers`, each knows the record that it is for.
pub fn encode(package: &Package, notes_makers: bool) -> Encoded {
    let mut encoder = Encoder {
        package,
        index: Index::new(package),
        contacts: package.contacts.iter().rev().map(|it| (it.id.as_str(), it)).collect(),
        out: Encoded::default(),
        interner: Interner::default(),
        maker: notes_makers.then_some(package.record_id),
        placed: vec![None; package.products.len()],
    };
    encoder.contacts();
    encoder.products();
    encoder.structure();
    encoder.changes();
    encoder.builds();
    encoder.control();
    encoder.loose_files();
    encoder.out
}

struct Encoder<'a> {
    package: &'a Package,
    index: Index<'a>,
    /// The contacts by their keys.
    contacts: HashMap<&'a str, &'a Contact>,
    out: Encoded,
    interner: Interner,
    /// The record that rows are being made for, if that is to be noted.
    maker: Option<RecordId>,
    /// Where each product went.
    placed: Vec<Option<Placed>>,
}

/// The rows that stand for a product.
#[derive(Clone, Copy)]
struct Placed {
    /// What a parts list calls for: a row of one of the [`codes::COMPONENTS`] tables.
    item: Origin,
    /// The document revision (011) that defines it.
    document: Option<Origin>,
    /// Its row in 054, if it has one to itself. Only that can have a parts list.
    on_drawing: Option<Origin>,
}

impl<'a> Encoder<'a> {
    /// Says that the rows which follow are made for `record`.
    fn begin(&mut self, record: &dyn Record) {
        self.maker = self.maker.map(|_| record.record_id());
    }

    fn anchor(&mut self, record: &dyn Record, row: Origin) {
        self.out.anchors.set(record, row.spot());
    }

    /// Anchors a record at a row if that was added for it, and gives the row.
    fn anchor_if_new(&mut self, record: &dyn Record, added: Added) -> Origin {
        added.if_new().inspect(|row| self.anchor(record, *row));
        added.row()
    }

    fn cell(&self, row: Origin, code: &str) -> Text {
        self.out.dump.row(row.part, row.index as usize).get(code).clone()
    }

    /// As [`cell`](Self::cell), to repeat in another row.
    fn copy(&self, row: Origin, code: &str) -> OwnedCell {
        let row = self.out.dump.row(row.part, row.index as usize);
        let column = row.table().column(code);
        OwnedCell(row.cell(column).clone(), row.is_assumed(column).then_some(&Subject::Repeated))
    }

    /// The row that `row` refers to in `table`.
    fn parent(&self, row: Origin, table: u16) -> Origin {
        let parent = self.out.dump.row(row.part, row.index as usize).parent(table);
        parent.expect("a row is added with its parents").origin()
    }

    fn contact_of(&self, party: &Party) -> Option<&'a Contact> {
        self.contacts.get(party.id.as_str()).copied().filter(|_| !party.id.is_empty())
    }

    /// A date that the standard requires.
    fn required_date(&self, date: &str, subject: &'static Subject) -> OwnedCell {
        match [date, &self.package.supplied.date].map(codes::write_date) {
            [own, _] if !own.is_empty() => OwnedCell(own.into(), None),
            [_, supplied] if !supplied.is_empty() => OwnedCell(supplied.into(), Some(subject)),
            _ => OwnedCell(UNKNOWN_DATE.into(), Some(subject)),
        }
    }

    /// `source` if it is a CAGE code, or else the one that was supplied, or else the placeholder.
    fn cage(&mut self, source: &'a Text) -> Cell<'a> {
        let cage = match if is_cage_code(source) { source } else { &self.package.supplied.cage } {
            cage if cage.is_empty() => assumed_as(&Subject::CAGE_CODE, UNKNOWN_CAGE),
            cage => stated(cage),
        };
        self.enterprise(cage);
        cage
    }

    /// `source` as it is, be it a CAGE code or a company's name, unless there is none.
    fn source(&mut self, source: &'a Text) -> Cell<'a> {
        if source.trim().is_empty() {
            return self.cage(source);
        }
        self.enterprise(stated(source));
        stated(source)
    }

    fn enterprise(&mut self, name: Cell) {
        match is_cage_code(name.text) {
            true => self.add(3, &[], &[("CAGNUM003", name)]),
            false => self.add(5, &[], &[("COMNAM005", name)]),
        };
    }
}

//! Makes the standard's rows from the model.
//!
//! It writes what has a native place and notes each record's row. It need not say what it leaves
//! out: [`crate::carry`] finds that by reading the rows back.

mod changes;
mod control;
mod documents;
mod notices;
mod products;
mod rows;
mod structure;
mod units;

use foldhash::HashMap;

use super::codes::{self, UNKNOWN, UNKNOWN_CAGE, UNKNOWN_DATE};
use super::dump::Dump;
use crate::carry::{Anchors, Field, Ledger};
use crate::model::reflect::{Origin, Record, Spot};
use crate::model::{Contact, Index, Interner, Package, Party, Text, is_cage_code};

/// A package as rows.
#[derive(Default)]
pub struct Encoded {
    pub dump: Dump,
    pub anchors: Anchors,
    /// The placeholders that were used.
    pub ledger: Ledger,
    /// For each table, the address of the record that each row was made for.
    makers: HashMap<u16, Vec<usize>>,
}

impl Encoded {
    /// The address of the record that a row was made for, if makers were noted.
    pub fn maker(&self, (table, row): Spot) -> Option<usize> {
        self.makers.get(&table)?.get(row as usize).copied()
    }
}

pub fn encode(package: &Package, notes_makers: bool) -> Encoded {
    let mut encoder = Encoder {
        package,
        index: Index::new(package),
        contacts: package.contacts.iter().rev().map(|it| (it.id.as_str(), it)).collect(),
        out: Encoded::default(),
        interner: Interner::default(),
        maker: notes_makers.then_some(0),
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
    /// The address of the record that rows are being made for, if that is to be noted.
    maker: Option<usize>,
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
        self.maker = self.maker.map(|_| record.address());
    }

    fn anchor(&mut self, record: &dyn Record, row: Origin) {
        self.out.anchors.set(record, row.spot());
    }

    fn cell(&self, row: Origin, code: &str) -> Text {
        self.out.dump.row(row.part, row.index as usize).get(code).clone()
    }

    /// The row that `row` refers to in `table`.
    fn parent(&self, row: Origin, table: u16) -> Origin {
        let parent = self.out.dump.row(row.part, row.index as usize).parent(table);
        parent.expect("a row is added with its parents").origin()
    }

    fn contact_of(&self, party: &Party) -> Option<&'a Contact> {
        self.contacts.get(party.id.as_str()).copied().filter(|_| !party.id.is_empty())
    }

    /// `value`, or the placeholder for a name.
    fn or_unknown<'t>(&mut self, value: &'t str, field: Field) -> &'t str {
        if !value.trim().is_empty() {
            return value;
        }
        self.out.ledger.assume(field);
        UNKNOWN
    }

    /// A date that the standard requires.
    fn required_date(&mut self, date: &str, field: Field) -> String {
        let dates = [date, &self.package.supplied.date].map(codes::write_date);
        dates.into_iter().find(|date| !date.is_empty()).unwrap_or_else(|| {
            self.out.ledger.assume(field);
            UNKNOWN_DATE.to_owned()
        })
    }

    /// `source` if it is a CAGE code, or else the one that was supplied, or else the placeholder.
    fn cage(&mut self, source: &'a Text, noun: &'static str) -> &'a str {
        let cage = if is_cage_code(source) { source } else { &self.package.supplied.cage };
        if cage.is_empty() {
            self.out.ledger.assume(Field::new(noun, "CAGE_code"));
        }
        let cage = if cage.is_empty() { UNKNOWN_CAGE } else { cage };
        self.enterprise(cage);
        cage
    }

    /// `source` as it is, be it a CAGE code or a company's name, unless there is none.
    fn source(&mut self, source: &'a Text, noun: &'static str) -> &'a str {
        if source.trim().is_empty() {
            return self.cage(source, noun);
        }
        self.enterprise(source);
        source
    }

    fn enterprise(&mut self, name: &str) {
        match is_cage_code(name) {
            true => self.add(3, &[], &[("CAGNUM003", name)]),
            false => self.add(5, &[], &[("COMNAM005", name)]),
        };
    }
}

//! Writes the supplemental tables, and accounts for what is in them.

use std::sync::Mutex;

use super::{ANCHORS, SCHEME, STATED, VALUES, cell, row_key};
use crate::Result;
use crate::account::{Implied, Ledger};
use crate::carry::{self, Carried, Label, Packer, Pairs};
use crate::formats::mil2549::NAME;
use crate::formats::mil2549::dump::Dump;
use crate::formats::mil2549::place::table_name;
use crate::formats::mil2549::store::{Out, Supplement, supplement};
use crate::io::escape::pack;
use crate::io::table::write_row;
use crate::io::{Sink, in_order};
use crate::keep::{self, Layout};
use crate::model::Package;
use crate::model::reflect::{Field, Record};

/// Writes what the standard's tables do not give back of a package.
pub struct Carrier<'a, 'p> {
    pub dump: &'a Dump,
    /// What reads back from `dump`, and its records with their originals.
    pub written: &'a Package,
    pub pairs: &'a Pairs<'a>,
    pub implied: &'a Implied<'p>,
}

impl Carrier<'_, '_> {
    /// Accounts for it all as lost.
    pub fn lose_all(&self) -> Ledger {
        let mut ledger = Ledger::default();
        let mut packer = Packer::new(&mut ledger, self.implied, NAME);
        self.pairs.iter().for_each(|pair| packer.pack(pair));
        ledger
    }

    pub fn has_values(&self) -> bool {
        (0..self.pairs.0.len() as u32).any(|anchor| !self.values(&[anchor]).0.is_empty())
    }

    /// Writes the tables, and gives the account of what is in them.
    pub fn store(&self, sink: &mut Sink) -> Result<Ledger> {
        let done = Mutex::new((Ledger::default(), vec![0; self.pairs.0.len()]));
        let done_now = || done.lock().expect("no writer has panicked");
        let values = |out: Out| {
            let take = |(bytes, ledger, counts): (Vec<u8>, _, Vec<(usize, u32)>)| {
                let (all, all_counts) = &mut *done_now();
                all.merge(ledger);
                counts.into_iter().for_each(|(anchor, count)| all_counts[anchor] = count);
                Ok(out.write_all(&bytes)?)
            };
            in_order(&Vec::from_iter(0..self.pairs.0.len() as u32), |it| self.values(it), take)
        };
        let anchors = |out: Out| {
            let (counts, mut records) =
                (std::mem::take(&mut done_now().1), Vec::with_capacity(self.pairs.0.len()));
            carry::visit_listed(self.written, &mut |record, within| {
                records.push(Listed { anchor: records.len(), record, within });
            });
            in_order(&records, |it| self.anchors(it, &counts), |bytes| Ok(out.write_all(&bytes)?))
        };
        let scheme = |out: Out| {
            let mut bytes = Vec::new();
            write_row(&mut bytes, b',', [carry::VERSION, &self.pairs.0.len().to_string()]);
            Ok(out.write_all(&bytes)?)
        };
        for table in [
            Supplement { name: SCHEME.0, header: &SCHEME.1, fill: &scheme },
            Supplement { name: VALUES.0, header: &VALUES.1, fill: &values },
            Supplement { name: ANCHORS.0, header: &ANCHORS.1, fill: &anchors },
        ] {
            supplement(&table, sink)?;
        }
        Ok(std::mem::take(&mut done_now().0))
    }

    /// The rows for the records with these anchors, their account, and how many rows each has.
    fn values(&self, numbers: &[u32]) -> (Vec<u8>, Ledger, Vec<(usize, u32)>) {
        let (mut bytes, mut ledger, mut counts) =
            (Vec::with_capacity(numbers.len() << 10), Ledger::default(), Vec::new());
        let [mut anchors, mut sequences] = [itoa::Buffer::new(); 2];
        for number in numbers.iter().map(|number| *number as usize) {
            let Some(pair) = self.pairs.0[number] else { continue };
            let (anchor, mut count) = (anchors.format(number), 0);
            let mut store = |Carried { path, name, value, native }: Carried<&str>| {
                count += 1;
                let [name, value, native] = [cell(name), cell(value), cell(native)];
                write_row(
                    &mut bytes,
                    b',',
                    [anchor, sequences.format(count), path, &name, &value, &native],
                );
            };
            Packer::new(&mut ledger, self.implied, NAME).carrying(Some(&mut store)).pack(pair);
            counts.push((number, count));
        }
        (bytes, ledger, counts)
    }

    fn is_stated(&self, anchor: usize) -> bool {
        let original = self.pairs.0[anchor].and_then(|pair| pair.original);
        original.is_some_and(|record| keep::note(record, NAME, Layout::Stated, "").is_some())
    }

    fn anchors(&self, records: &[Listed], counts: &[u32]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(records.len() * 128);
        let [mut anchors, mut owners, mut carried] = [itoa::Buffer::new(); 3];
        for &Listed { anchor, record, within } in records {
            let (table, list) = match within {
                Some((_, list)) => (table_name(record.origin().part), list.id()),
                None => Default::default(),
            };
            let (key, identity) = (row_key(self.dump, record), pack(Label::identity(record)));
            let row = [
                anchors.format(anchor),
                &table,
                &cell(&key),
                within.map_or("", |(owner, _)| owners.format(owner)),
                &list,
                &cell(&identity),
                if self.is_stated(anchor) { STATED } else { "" },
                carried.format(counts[anchor]),
            ];
            write_row(&mut bytes, b',', row);
        }
        bytes
    }
}

struct Listed<'a> {
    anchor: usize,
    record: &'a dyn Record,
    within: Option<(usize, Field)>,
}

//! The supplemental tables (clause B.4.2) that hold carried values.
//!
//! One table gives a number to each row that has any, and one holds the entries under that number.

use std::sync::Mutex;

use foldhash::HashMap;

use super::codes::{pack, unpack};
use super::dump::{Dump, Sheet};
use super::place::{Place, row_at, table_name};
use super::store::{Out, Supplement, supplement};
use crate::Result;
use crate::carry::{self, Difference, Echo, Entry, Ledger, Packer};
use crate::findings::Findings;
use crate::io::table::write_row;
use crate::io::{Sink, in_order};
use crate::model::reflect::{Record, Spot};
use crate::model::{Package, Text};
use crate::words::counted;

type Layout<const N: usize> = (&'static str, [&'static str; N]);

const SCHEME: Layout<1> = ("X01_CMCONV-SCHEME", ["VERSION"]);
const ANCHORS: Layout<3> = ("X02_CMCONV-ANCHOR", ["ANCHOR", "TABLE_NUMBER", "ROW_KEY"]);
const ENTRIES: Layout<6> =
    ("X03_CMCONV-CARRIED", ["ANCHOR", "SEQUENCE", "PATH", "NAME", "VALUE", "NATIVE"]);

/// The names of the tables.
pub const NAMES: [&str; 3] = [SCHEME.0, ANCHORS.0, ENTRIES.0];

/// What a dump does not give back of a package.
pub struct Remainder<'a> {
    pub dump: &'a Dump,
    pub echo: &'a Echo<'a>,
    pub is_derived: &'a (dyn Fn(Difference) -> bool + Sync),
}

impl Remainder<'_> {
    /// Writes the tables that carry it, which are none if there is nothing to carry or
    /// `is_carried` is false. Gives the account of it.
    pub fn store(&self, is_carried: bool, sink: &mut Sink) -> Result<Ledger> {
        let spots: Vec<_> = self.echo.spots().enumerate().collect();
        let mut ledger = Ledger::default();
        let has_entries = |&(_, spot): &(usize, Spot)| {
            let mut any = false;
            let mut hold = |_: Entry<&str>| any = true;
            let hold = is_carried.then_some(&mut hold as _);
            self.echo.pack(spot, &mut Packer::new(&mut ledger, hold, self.is_derived));
            any
        };
        if !spots.iter().any(has_entries) {
            return Ok(ledger);
        }

        let account = Mutex::new((Ledger::default(), Vec::new()));
        let account_now = || account.lock().expect("no writer has panicked");
        let entries = |out: Out| {
            in_order(
                &spots,
                |spots| self.entries(spots),
                |(bytes, ledger, hosts)| {
                    account_now().0.merge(ledger);
                    account_now().1.extend(hosts);
                    Ok(out.write_all(&bytes)?)
                },
            )
        };
        let anchors = |out: Out| {
            in_order(
                &account_now().1,
                |hosts| self.anchors(hosts),
                |bytes| Ok(out.write_all(&bytes)?),
            )
        };
        let version = |out: Out| {
            let mut bytes = Vec::new();
            write_row(&mut bytes, b',', [carry::VERSION]);
            Ok(out.write_all(&bytes)?)
        };
        for table in [
            Supplement { name: SCHEME.0, header: &SCHEME.1, fill: &version },
            Supplement { name: ENTRIES.0, header: &ENTRIES.1, fill: &entries },
            Supplement { name: ANCHORS.0, header: &ANCHORS.1, fill: &anchors },
        ] {
            supplement(&table, sink)?;
        }
        Ok(std::mem::take(&mut account_now().0))
    }

    /// The rows for some hosts, their account, and the hosts that have any.
    fn entries(&self, spots: &[(usize, Spot)]) -> (Vec<u8>, Ledger, Vec<(usize, Spot)>) {
        let (mut bytes, mut ledger, mut hosts) =
            (Vec::with_capacity(spots.len() << 10), Ledger::default(), Vec::new());
        let mut digits = itoa::Buffer::new();
        for &(number, spot) in spots {
            let (anchor, mut sequence) = (number.to_string(), 0_usize);
            let mut hold = |entry: Entry<&str>| {
                sequence += 1;
                let Entry { path, name, value, native } = entry.escaped();
                write_row(
                    &mut bytes,
                    b',',
                    [&anchor, digits.format(sequence), &path, &name, &value, &native],
                );
            };
            self.echo.pack(spot, &mut Packer::new(&mut ledger, Some(&mut hold), self.is_derived));
            hosts.extend((sequence > 0).then_some((number, spot)));
        }
        (bytes, ledger, hosts)
    }

    fn anchors(&self, hosts: &[(usize, Spot)]) -> Vec<u8> {
        let (mut bytes, mut digits) = (Vec::with_capacity(hosts.len() * 64), itoa::Buffer::new());
        for &(number, spot) in hosts {
            let row = row_at(self.dump, spot);
            let [table, key] =
                row.map(|it| [table_name(spot.0), pack(it.key())]).unwrap_or_default();
            write_row(&mut bytes, b',', [digits.format(number), &table, &carry::escape(&key)]);
        }
        bytes
    }
}

/// The carried values of a dump that is being read.
pub struct Carried {
    entries: Columns<6>,
    /// The rows of `entries` for each host, in order.
    hosts: HashMap<Spot, Vec<u32>>,
}

/// A supplemental table, with its columns wherever a database has put them.
struct Columns<const N: usize> {
    sheet: Sheet,
    positions: [usize; N],
}

impl<const N: usize> Columns<N> {
    fn find(dump: &Dump, (name, header): Layout<N>) -> Option<(usize, [usize; N])> {
        let at = dump.others.iter().position(|it| it.name.eq_ignore_ascii_case(name))?;
        let position =
            |name: &str| dump.others[at].header.iter().position(|it| it.eq_ignore_ascii_case(name));
        let positions: Option<Vec<_>> = header.into_iter().map(position).collect();
        Some((at, positions?.try_into().ok()?))
    }

    fn take(dump: &mut Dump, layout: Layout<N>) -> Option<Self> {
        let (at, positions) = Self::find(dump, layout)?;
        Some(Self { sheet: dump.others.remove(at), positions })
    }

    fn row(&self, row: usize) -> [&Text; N] {
        self.positions.map(|at| self.sheet.grid.cell(row, at))
    }

    fn rows(&self) -> impl Iterator<Item = [&Text; N]> {
        (0..self.sheet.grid.len()).map(|row| self.row(row))
    }
}

impl Carried {
    /// Takes the tables out of a dump. Those that cannot be understood stay in it, as unknown ones.
    pub fn take(dump: &mut Dump, findings: &mut Findings) -> Option<Self> {
        let has = |name: &str| dump.others.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        if !NAMES.into_iter().any(has) {
            return None;
        }
        let version = Columns::find(dump, SCHEME)
            .and_then(|(at, [column])| dump.others[at].grid.values(column).first().cloned());
        let is_whole =
            Columns::find(dump, ANCHORS).is_some() && Columns::find(dump, ENTRIES).is_some();
        match version {
            Some(version) if version != carry::VERSION => {
                findings.push(carry::later_version(&version))
            }
            Some(_) if is_whole => {
                Columns::take(dump, SCHEME);
                let (anchors, entries) =
                    (Columns::take(dump, ANCHORS)?, Columns::take(dump, ENTRIES)?);
                return Some(Self::new(dump, &anchors, entries, findings));
            }
            _ => findings.push(carry::UNKNOWN_CARRY.finding(format!(
                "{}, {} and {} belong together, and one is missing or has lost a column",
                SCHEME.0, ANCHORS.0, ENTRIES.0
            ))),
        }
        None
    }

    fn new(
        dump: &Dump,
        anchors: &Columns<3>,
        entries: Columns<6>,
        findings: &mut Findings,
    ) -> Self {
        let mut numbered = HashMap::<&str, Vec<u32>>::default();
        let mut row = 0;
        while row < entries.sheet.grid.len() {
            let anchor = entries.row(row)[0];
            let run = (row..entries.sheet.grid.len())
                .take_while(|it| entries.row(*it)[0] == anchor)
                .count();
            numbered.entry(anchor).or_default().extend(row as u32..(row + run) as u32);
            row += run;
        }
        let (mut hosts, mut gone) = (HashMap::default(), 0);
        for [anchor, table, key] in anchors.rows() {
            let Some(mut rows) = numbered.remove(anchor.as_str()) else { continue };
            // Decimal numbers without leading zeros compare by length first.
            let sequence = |row: &u32| entries.row(*row as usize)[1].as_str();
            rows.sort_by_key(|row| (sequence(row).len(), sequence(row)));
            let place = Place::named(table, unpack(&carry::unescape(key.clone())));
            match place.and_then(|it| it.find(dump)).or(table.is_empty().then(Spot::default)) {
                Some(spot) => _ = hosts.insert(spot, rows),
                None => gone += 1,
            }
        }
        report_gone(gone + numbered.len(), findings);
        drop(numbered);
        Self { entries, hosts }
    }

    pub fn restore(mut self, package: &mut Package, findings: &mut Findings) {
        let mut take = |record: &mut dyn Record| {
            let rows = self.hosts.remove(&record.origin().spot()).unwrap_or_default();
            let entry = |row: u32| {
                let [_, _, path, name, value, native] = self.entries.row(row as usize);
                Entry { path, name, value, native }.map(|it| carry::unescape(it.clone()))
            };
            rows.into_iter().map(entry).collect()
        };
        carry::restore(package, &mut take, findings);
    }
}

fn report_gone(count: usize, findings: &mut Findings) {
    if count > 0 {
        let rows = counted(count, "row");
        let message = format!("values were carried for {rows} since deleted or given another key");
        findings.push(carry::EDITED.finding(message));
    }
}

//! The supplemental tables (clause B.4.2) that hold carried values.
//!
//! The standard's tables have no room for a link to these. So one table has a [`Label`] for every
//! record, by which it is found again after an edit, and one has the values under that label's number.

use std::sync::Mutex;

use foldhash::{HashMap, HashSet};

use super::NAME;
use super::dump::{Dump, Sheet};
use super::kept::Author;
use super::place::{row_at, table_name};
use super::store::{Out, Supplement, supplement};
use crate::Result;
use crate::account::{Implied, Ledger};
use crate::carry::{self, Carried, Label, Packer, Pair, Pairs, UNKNOWN_CARRY};
use crate::findings::Findings;
use crate::formats::scheme1;
use crate::io::escape::{escape, needs_apostrophe, pack, unescape, unpack, without_apostrophe};
use crate::io::table::write_row;
use crate::io::{Sink, in_order};
use crate::keep::{self, Layout};
use crate::model::reflect::{Field, Record, RecordType, Spot};
use crate::model::{Package, Text};
use crate::words::{counted, quoted};

/// A table's name and headings.
pub type Headings<const N: usize> = (&'static str, [&'static str; N]);

const SCHEME: Headings<2> = ("X01_CMCONV-SCHEME", ["VERSION", "ANCHORS"]);
const ANCHORS: Headings<8> = (
    "X02_CMCONV-ANCHOR",
    ["ANCHOR", "TABLE_NUMBER", "ROW_KEY", "OWNER", "LIST", "IDENTITY", "STATED", "CARRIED"],
);
const VALUES: Headings<6> =
    ("X03_CMCONV-CARRIED", ["ANCHOR", "SEQUENCE", "PATH", "NAME", "VALUE", "NATIVE"]);

/// Says that the cells of a record's rows are all its source's word, even those that are what an
/// encoder would assume.
const STATED: &str = "Y";

/// The names of the tables.
pub const NAMES: [&str; 3] = [SCHEME.0, ANCHORS.0, VALUES.0];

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
        self.pairs.iter().any(|pair| !self.values(&[(0, pair)]).0.is_empty())
    }

    /// Writes the tables, and gives the account of what is in them.
    pub fn store(&self, sink: &mut Sink) -> Result<Ledger> {
        let pairs = self.pairs.0.iter().enumerate();
        let pairs: Vec<_> = pairs.filter_map(|(anchor, pair)| Some((anchor, (*pair)?))).collect();
        let done = Mutex::new((Ledger::default(), vec![0; self.pairs.0.len()]));
        let done_now = || done.lock().expect("no writer has panicked");
        let values = |out: Out| {
            let take = |(bytes, ledger, counts): (Vec<u8>, _, Vec<(usize, u32)>)| {
                let (all, all_counts) = &mut *done_now();
                all.merge(ledger);
                counts.into_iter().for_each(|(anchor, count)| all_counts[anchor] = count);
                Ok(out.write_all(&bytes)?)
            };
            in_order(&pairs, |pairs| self.values(pairs), take)
        };
        let anchors = |out: Out| {
            let (counts, mut records) = (std::mem::take(&mut done_now().1), Vec::new());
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

    /// The rows for some records, their account, and how many rows each has.
    fn values(&self, pairs: &[(usize, Pair)]) -> (Vec<u8>, Ledger, Vec<(usize, u32)>) {
        let (mut bytes, mut ledger, mut counts) =
            (Vec::with_capacity(pairs.len() << 10), Ledger::default(), Vec::new());
        let [mut anchors, mut sequences] = [itoa::Buffer::new(); 2];
        for &(number, pair) in pairs {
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

fn row_key(dump: &Dump, record: &dyn Record) -> String {
    row_at(dump, record.origin().spot()).map(|row| pack(row.key())).unwrap_or_default()
}

/// A value in a spelling that a spreadsheet program leaves as it is.
#[inline(always)]
fn cell(value: &str) -> std::borrow::Cow<'_, str> {
    match escape(value) {
        value if needs_apostrophe(&value) => ["'", &value].concat().into(),
        value => value,
    }
}

/// Undoes [`cell`].
fn value(cell: &Text) -> Text {
    unescape(without_apostrophe(cell))
}

/// A supplemental table, with its columns wherever a database has put them.
pub struct Columns<const N: usize> {
    sheet: Sheet,
    positions: [usize; N],
}

impl<const N: usize> Columns<N> {
    fn find(dump: &Dump, (name, header): Headings<N>) -> Option<(usize, [usize; N])> {
        let at = dump.others.iter().position(|it| it.name.eq_ignore_ascii_case(name))?;
        let position =
            |name: &str| dump.others[at].header.iter().position(|it| it.eq_ignore_ascii_case(name));
        let positions: Option<Vec<_>> = header.into_iter().map(position).collect();
        Some((at, positions?.try_into().ok()?))
    }

    fn take(dump: &mut Dump, headings: Headings<N>) -> Option<Self> {
        let (at, positions) = Self::find(dump, headings)?;
        Some(Self { sheet: dump.others.remove(at), positions })
    }

    fn row(&self, row: usize) -> [&Text; N] {
        self.positions.map(|at| self.sheet.grid.cell(row, at))
    }

    pub fn rows(&self) -> impl Iterator<Item = [&Text; N]> {
        (0..self.sheet.grid.len()).map(|row| self.row(row))
    }
}

/// The table of values.
pub struct Values {
    table: Columns<6>,
    /// The rows of each anchor, in order.
    rows: HashMap<Text, Vec<u32>>,
    read: fn(&Text) -> Text,
}

impl Values {
    fn new(table: Columns<6>, read: fn(&Text) -> Text) -> Self {
        let (mut rows, count) = (HashMap::<Text, Vec<u32>>::default(), table.sheet.grid.len());
        let mut start = 0;
        while start < count {
            let anchor = table.row(start)[0];
            let end = (start..count).find(|row| table.row(*row)[0] != anchor).unwrap_or(count);
            rows.entry(anchor.clone()).or_default().extend(start as u32..end as u32);
            start = end;
        }
        // Decimal numbers without leading zeros compare by length first.
        let sequence = |row: &u32| table.row(*row as usize)[1].as_str();
        for rows in rows.values_mut() {
            rows.sort_by_key(|row| (sequence(row).len(), sequence(row)));
        }
        Self { table, rows, read }
    }

    pub fn count(&self, anchor: &str) -> usize {
        self.rows.get(anchor).map_or(0, Vec::len)
    }

    pub fn of(&self, anchor: &str) -> Vec<Carried> {
        let carried = |row: &u32| {
            let [_, _, path, name, value, native] = self.table.row(*row as usize);
            Carried { path, name, value, native }.map(self.read)
        };
        self.rows.get(anchor).into_iter().flatten().map(carried).collect()
    }

    /// Reports it if the table does not have the `expected` number of values for each anchor.
    pub fn check<'a>(
        &self,
        expected: impl Iterator<Item = (&'a str, usize)>,
        findings: &mut Findings,
    ) {
        let (mut missing, mut listed) = (0, 0);
        for (anchor, count) in expected {
            missing += count.saturating_sub(self.count(anchor));
            listed += self.count(anchor);
        }
        let faults =
            [(missing, "lacks"), (self.table.sheet.grid.len() - listed, "has no anchor for")];
        for (count, fault) in faults.into_iter().filter(|(count, _)| *count > 0) {
            let message = format!("{} {fault} {}", VALUES.0, counted(count, "carried value"));
            findings.push(UNKNOWN_CARRY.finding(message).losing(VALUES.0, count));
        }
    }
}

/// The carried values of a dump that is being read.
pub enum Supplements {
    Current { anchors: Columns<8>, values: Values },
    Scheme1 { anchors: Columns<3>, values: Values },
}

impl Supplements {
    /// Takes the tables out of a dump. Those that cannot be understood stay in it, as unknown ones.
    pub fn take(dump: &mut Dump, findings: &mut Findings) -> Option<Self> {
        let has = |name: &str| dump.others.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        if !NAMES.into_iter().any(has) {
            return None;
        }
        let first = |heading| {
            let (at, [column]) = Columns::find(dump, (SCHEME.0, [heading]))?;
            dump.others[at].grid.values(column).first().cloned()
        };
        let [version, count] = SCHEME.1.map(first);
        let old_anchors = (ANCHORS.0, scheme1::ANCHOR_HEADINGS);
        let rows = |at: usize| Text::from(dump.others[at].grid.len().to_string());
        let are_anchors_whole = match version.as_deref() {
            Some(carry::VERSION) => {
                Columns::find(dump, ANCHORS).is_some_and(|it| Some(rows(it.0)) == count)
            }
            Some(scheme1::VERSION) => Columns::find(dump, old_anchors).is_some(),
            Some(later) => {
                findings.push(carry::later_version(later));
                return None;
            }
            None => false,
        };
        if !are_anchors_whole || Columns::find(dump, VALUES).is_none() {
            findings.push(UNKNOWN_CARRY.finding(format!(
                "{}, {} and {} belong together, and one is missing or has lost a column or a row",
                SCHEME.0, ANCHORS.0, VALUES.0
            )));
            return None;
        }
        Columns::take(dump, (SCHEME.0, []));
        let values = Columns::take(dump, VALUES)?;
        Some(match version.as_deref() {
            Some(carry::VERSION) => Self::Current {
                anchors: Columns::take(dump, ANCHORS)?,
                values: Values::new(values, value),
            },
            _ => Self::Scheme1 {
                anchors: Columns::take(dump, old_anchors)?,
                values: Values::new(values, |cell| unescape(cell.clone())),
            },
        })
    }

    pub fn restore(self, package: &mut Package, dump: &Dump, findings: &mut Findings) -> Author {
        match self {
            Self::Current { anchors, values } => {
                Author::Cmconv { stated: restore(&anchors, &values, package, dump, findings) }
            }
            Self::Scheme1 { anchors, values } => {
                scheme1::restore_dump(&anchors, &values, package, dump, findings);
                Author::Scheme1
            }
        }
    }
}

/// Gives the rows of the records that are [`STATED`].
fn restore(
    anchors: &Columns<8>,
    values: &Values,
    package: &mut Package,
    dump: &Dump,
    findings: &mut Findings,
) -> HashSet<Spot> {
    let counts = anchors.rows().map(|[anchor, .., count]| (&**anchor, count.parse().unwrap_or(0)));
    values.check(counts, findings);
    let Some(labels) = labels(anchors) else {
        let message = format!("the rows of {} have been altered", ANCHORS.0);
        let count = values.table.sheet.grid.len();
        findings.push(UNKNOWN_CARRY.finding(message).losing(VALUES.0, count));
        return HashSet::default();
    };
    let followed = carry::recognize(&labels, package, |record| row_key(dump, record).into());
    let of = |label: usize| values.of(itoa::Buffer::new().format(label));

    let mut is_found = vec![false; labels.len()];
    followed.iter().flatten().for_each(|label| is_found[*label] = true);
    for (at, label) in labels.iter().enumerate().filter(|(at, _)| !is_found[*at]) {
        let why = format!("{} is gone or cannot be recognized", label.title());
        findings.extend(carry::lose(label.record_type(), &of(at), &why));
    }
    let is_stated = anchors.rows().filter(|[.., stated, _]| *stated == STATED);
    let is_stated: HashSet<usize> =
        is_stated.filter_map(|[anchor, ..]| anchor.parse().ok()).collect();
    let mut stated = HashSet::default();
    let mut take = |record: &mut dyn Record, findings: &mut Findings| {
        let Some(at) = followed[record.record_id().index()] else { return Vec::new() };
        stated.extend(is_stated.contains(&at).then(|| record.origin().spot()));
        let was =
            labels[at].identity.first().filter(|_| record.record_type() == RecordType::Product);
        if let Some(was) = was.filter(|was| **was != record.name()) {
            let message =
                format!("the item {} is taken to be {} now", quoted(was), quoted(record.name()));
            findings.push(carry::EDITED.finding(message).at(record.origin()));
        }
        of(at)
    };
    carry::restore(package, &mut take, findings);
    stated
}

/// The label of each anchor, by its number, unless a row has been damaged.
fn labels(anchors: &Columns<8>) -> Option<Vec<Label>> {
    let mut labels = vec![None; anchors.sheet.grid.len()];
    for [anchor, _, key, owner, list, identity, ..] in anchors.rows() {
        let within = match list.split_once('.') {
            Some((record, list)) => {
                Some((owner.parse().ok()?, Field::named(RecordType::with_id(record)?, list)?))
            }
            None => None,
        };
        let identity = unpack(&value(identity)).into_iter().collect();
        *labels.get_mut(anchor.parse::<usize>().ok()?)? =
            Some(Label { within, identity, row: value(key) });
    }
    labels.into_iter().collect()
}

//! Reads the supplemental tables, and gives each record its values.

use foldhash::{HashMap, HashSet};

use super::{ANCHORS, Headings, NAMES, SCHEME, STATED, VALUES, row_key, value};
use crate::carry::{self, Carried, Label, UNKNOWN_CARRY};
use crate::findings::Findings;
use crate::formats::mil2549::dump::{Dump, Sheet};
use crate::formats::mil2549::kept::Author;
use crate::formats::scheme1;
use crate::io::escape::{pack, unescape, unpack};
use crate::model::reflect::{Field, Record, RecordType, Spot};
use crate::model::{Package, Text};
use crate::words::{counted, quoted};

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
        // An anchor that is repeated lists its values twice.
        let unlisted = self.table.sheet.grid.len().saturating_sub(listed);
        let faults = [(missing, "lacks"), (unlisted, "has no anchor for")];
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
    let (labels, followed) = if is_as_written(anchors, package, dump) {
        (Vec::new(), Vec::from_iter((0..package.number_records()).map(Some)))
    } else if let Some(labels) = labels(anchors) {
        let followed = carry::recognize(&labels, package, |record| row_key(dump, record).into());
        (labels, followed)
    } else {
        let message = format!("the rows of {} have been altered", ANCHORS.0);
        let count = values.table.sheet.grid.len();
        findings.push(UNKNOWN_CARRY.finding(message).losing(VALUES.0, count));
        return HashSet::default();
    };
    let of = |label: usize| values.of(itoa::Buffer::new().format(label));

    let mut is_found = vec![false; anchors.sheet.grid.len()];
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
        let was = labels.get(at).and_then(|label| label.identity.first());
        let was = was.filter(|_| record.record_type() == RecordType::Product);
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

/// Whether each record has the anchor at its own position, as in most dumps. That needs no labels.
fn is_as_written(anchors: &Columns<8>, package: &Package, dump: &Dump) -> bool {
    let (mut rows, mut is_same) = (anchors.rows().enumerate(), true);
    carry::visit_listed(package, &mut |record, within| {
        is_same = is_same
            && rows.next().is_some_and(|(at, [anchor, _, key, owner, list, identity, ..])| {
                anchor.parse() == Ok(at)
                    && within == owner.parse().ok().zip(list_named(list))
                    && value(identity) == pack(Label::identity(record)).as_str()
                    && value(key) == row_key(dump, record).as_str()
            });
    });
    is_same && rows.next().is_none()
}

/// The list with an id such as `item.bom`.
fn list_named(id: &str) -> Option<Field> {
    let (record, list) = id.split_once('.')?;
    Field::named(RecordType::with_id(record)?, list)
}

/// The label of each anchor, by its number, unless a row has been damaged.
fn labels(anchors: &Columns<8>) -> Option<Vec<Label>> {
    let mut labels = vec![None; anchors.sheet.grid.len()];
    for [anchor, _, key, owner, list, identity, ..] in anchors.rows() {
        let within = match list.is_empty() {
            true => None,
            false => Some((owner.parse().ok()?, list_named(list)?)),
        };
        let identity = unpack(&value(identity)).into_iter().collect();
        *labels.get_mut(anchor.parse::<usize>().ok()?)? =
            Some(Label { within, identity, row: value(key) });
    }
    labels.into_iter().collect()
}

//! Finds what a dump has beyond its package, on reading.

use foldhash::{HashMap, HashSet};

use super::{Says, guard, order, put_back, walk_own};
use crate::carry::Tally;
use crate::formats::mil2549::NAME;
use crate::formats::mil2549::catalog::{self, Link, Table};
use crate::formats::mil2549::codes::MARKINGS;
use crate::formats::mil2549::dump::{Dump, Row};
use crate::formats::mil2549::encode::{Encoded, encode};
use crate::formats::mil2549::place::Place;
use crate::model::reflect::{Record, Spot};
use crate::model::{Extra, Flag, Markings, Package, Text};

/// Adds to a package, as extras, whatever encoding it would not give of its dump.
pub fn keep(package: &mut Package, dump: &Dump) {
    let encoded = encode(package, true);
    let differs = |table: &&Table| dump.grid(table.number) != encoded.dump.grid(table.number);
    let differing: Vec<_> = catalog::tables().iter().filter(differs).collect();
    if differing.is_empty() && dump.others.is_empty() {
        return;
    }
    let mut keeper = Keeper::new(package, dump, &encoded);
    keeper.anchors(package);
    differing.iter().for_each(|table| keeper.table(table));
    keeper.others();
    for Tally { field, count, .. } in encoded.ledger.tallies() {
        keeper.add(keeper.package, Says::Placeholders.extra("", [field, count.to_string()]));
    }

    let Keeper { mut kept, marked, package: address, .. } = keeper;
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        let Some(values) = kept.remove(&record.address()) else { return };
        let guard = (record.address() != address).then(|| Says::Guard.extra("", [guard(record)]));
        let is_marked = marked.contains(&record.address());
        if let Some(extras) = record.extras_mut(NAME) {
            extras.values.extend(guard.into_iter().chain(values));
            extras.marked = if is_marked { Flag::of(true) } else { Flag::default() };
        }
    });
    // Only writing can tell what order the rows now come in.
    let mut written = encode(package, false);
    put_back(package, &mut written);
    for extra in differing.iter().flat_map(|table| order::keep(table.number, dump, &written.dump)) {
        (package as &mut dyn Record).add_extra(NAME, extra);
    }
}

struct Keeper<'a> {
    dump: &'a Dump,
    encoded: &'a Encoded,
    /// Records are known by their addresses.
    package: usize,
    /// The record that each row of the dump was read into.
    readers: HashMap<Spot, usize>,
    /// The encoded rows that rows of the dump refer to in vain.
    missing: HashSet<Spot>,
    kept: HashMap<usize, Vec<Extra>>,
    marked: HashSet<usize>,
}

impl<'a> Keeper<'a> {
    fn new(package: &Package, dump: &'a Dump, encoded: &'a Encoded) -> Self {
        let (package, mut readers) = (package as &dyn Record, HashMap::default());
        package.walk_owners(&mut |owner| {
            walk_own(owner, &mut |it| {
                _ = readers.entry(it.origin().spot()).or_insert(owner.address())
            });
        });
        readers.remove(&Spot::default());
        let mut missing = HashSet::default();
        for row in dump.tables().flat_map(|table| dump.rows(table.number)) {
            missing.extend(broken_links(row).filter_map(|link| {
                let values = row.reference(link).map(Text::as_str);
                Some(encoded.dump.find_by(link.parent, link.key?, values)?.origin().spot())
            }));
        }
        let (kept, marked) = Default::default();
        Self { dump, encoded, package: package.address(), readers, missing, kept, marked }
    }

    fn add(&mut self, owner: usize, extra: Extra) {
        self.kept.entry(owner).or_default().push(extra);
    }

    /// Notes each record that is encoded at another row than it was read from.
    fn anchors(&mut self, package: &dyn Record) {
        package.walk_owners(&mut |record| {
            let encoded =
                self.encoded.anchors.get(record).and_then(|it| Place::of(&self.encoded.dump, it));
            if let Some(read) = Place::of(self.dump, record.origin().spot())
                .filter(|it| Some(it) != encoded.as_ref())
            {
                self.add(record.address(), Says::Anchor.extra(&read.table_name(), read.key));
            }
        });
    }

    fn table(&mut self, table: &Table) {
        let (number, name) = (table.number, &format!("{:03}", table.number));
        let unknown = &self.dump.header(number)[table.columns.len()..];
        if !unknown.is_empty() {
            self.add(self.package, Says::Columns.extra(name, unknown));
        }
        for row in self.dump.rows(number) {
            let is_first = twin(self.dump, row).is_some_and(|first| first.index() == row.index());
            match twin(&self.encoded.dump, row).filter(|_| is_first) {
                Some(encoded) => self.cells(name, row, encoded),
                None => self.row(name, row, is_first),
            }
        }
        for row in self.encoded.dump.rows(number).filter(|row| twin(self.dump, *row).is_none()) {
            let spot = row.origin().spot();
            let says = if self.missing.contains(&spot) { Says::Missing } else { Says::Absent };
            self.add(self.encoded.maker(spot).unwrap_or(self.package), says.extra(name, row.key()));
        }
    }

    fn row(&mut self, name: &str, row: Row<'_>, is_first: bool) {
        let owner = self.readers.get(&row.origin().spot()).copied().unwrap_or(self.package);
        let says = if is_first && broken_links(row).next().is_none() {
            Says::Row
        } else {
            Says::FaultyRow
        };
        let cells: Vec<_> = self.dump.grid(row.table().number).row(row.index()).collect();
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        self.add(owner, says.extra(name, &cells[..filled]));
        if row
            .table()
            .columns
            .iter()
            .zip(cells)
            .any(|(column, cell)| restricts(row, column.code, cell))
        {
            self.marked.insert(owner);
        }
    }

    fn cells(&mut self, name: &str, row: Row<'_>, encoded: Row<'_>) {
        let known = row.table().columns.iter().map(|it| it.code).zip(row.cells());
        let cells = known.chain(row.unknown().map(|(code, cell)| (code.as_str(), cell)));
        let mut replaced = encoded.cells();
        for (at, (code, cell)) in cells.enumerate() {
            let replaced = replaced.next().cloned().unwrap_or_default();
            let says = match () {
                () if *cell == replaced => continue,
                () if cell.is_empty() => Says::Blank,
                () if broken_links(row).any(|link| link.columns().any(|it| it == at)) => {
                    Says::FaultyCell
                }
                () => Says::Cell,
            };
            let values = [code, cell].into_iter().chain(row.key().map(Text::as_str));
            self.add(self.package, says.extra(name, values).replacing(replaced));
            if restricts(row, code, cell) {
                self.marked.insert(self.package);
            }
        }
    }

    fn others(&mut self) {
        for sheet in &self.dump.others {
            let heading =
                std::iter::once(&*sheet.name).chain(sheet.header.iter().map(Text::as_str));
            self.add(self.package, Says::Table.extra("", heading));
            sheet.grid.rows().for_each(|row| self.add(self.package, Says::OtherRow.extra("", row)));
        }
    }
}

/// The first row of `dump` that has the key of `row`.
fn twin<'d>(dump: &'d Dump, row: Row<'_>) -> Option<Row<'d>> {
    dump.find_by(row.table().number, 0, row.key().map(Text::as_str))
}

/// The links by which a row names a parent that is not there.
pub(super) fn broken_links(row: Row<'_>) -> impl Iterator<Item = &'static Link> {
    let links = row.table().links.iter().filter(|link| link.key.is_some());
    links.filter(move |link| !row.reference(link).any(Text::is_empty) && row.follow(link).is_none())
}

/// Whether a cell restricts a document or a file.
fn restricts(row: Row<'_>, code: &str, cell: &str) -> bool {
    let field =
        MARKINGS.iter().find(|(_, of_document, of_file)| [*of_document, *of_file].contains(&code));
    match row.table().number {
        11 | 900 => field.is_some_and(|(field, ..)| Markings::restricts(field, cell)),
        number => number == 19,
    }
}

//! Finds what a dump has beyond its package, on reading.

use foldhash::{HashMap, HashSet};

use super::{cell_place, guard, order, other_place, put_back, row_place, row_values, table_place};
use crate::formats::mil2549::catalog::{self, Link, Table};
use crate::formats::mil2549::codes::PLACEHOLDERS;
use crate::formats::mil2549::dump::{Dump, Row};
use crate::formats::mil2549::encode::{Encoded, encode};
use crate::formats::mil2549::place::Place;
use crate::formats::mil2549::{NAME, binding};
use crate::io::escape::pack;
use crate::keep::{Keeper, Layout};
use crate::model::reflect::{Record, RecordId, Spot};
use crate::model::{Extra, Package, Text};

/// Who wrote a dump. It decides whether a cell that has what an encoder would assume was assumed.
pub enum Author {
    /// Every cell is that program's word.
    Other,
    /// Only the records that were read from the `stated` rows had such cells from their source.
    Cmconv { stated: HashSet<Spot> },
    /// cmconv, in version 1 of the carry scheme.
    Scheme1,
}

impl Author {
    /// The numbers of the records whose cells are all stated.
    fn stated_records(&self, package: &dyn Record) -> HashSet<usize> {
        let mut records = HashSet::default();
        package.walk_owners(&mut |record| {
            let is_stated = match self {
                Self::Other => true,
                Self::Cmconv { stated } => stated.contains(&record.origin().spot()),
                Self::Scheme1 => false,
            };
            records.extend(is_stated.then(|| record.record_id().index()));
        });
        records
    }
}

/// Adds to a package, as extras, whatever encoding it would not give of its dump.
pub fn keep(package: &mut Package, dump: &Dump, author: &Author) {
    // What a record without a row brought from an earlier dump is out of date.
    if package.has_extras_from(NAME) {
        package.visit_owners(|record| {
            if record.origin().is_carried {
                record
                    .all_extras_mut()
                    .into_iter()
                    .for_each(|all| all.retain(|it| it.format != NAME));
            }
        });
    }
    package.number_records();
    let encoded = encode(package, true);
    let differs = |table: &&Table| dump.grid(table.number) != encoded.dump.grid(table.number);
    let differing: Vec<_> = catalog::tables().iter().filter(differs).collect();
    let stated = author.stated_records(package);
    let is_all_ours = stated.is_empty();
    if is_all_ours && differing.is_empty() && dump.others.is_empty() {
        return;
    }
    let mut finder = Finder::new(package, dump, &encoded, stated);
    match is_all_ours {
        true => differing.iter().for_each(|table| finder.table(table)),
        false => catalog::tables().iter().for_each(|table| finder.table(table)),
    }
    finder.others();
    let mut keeper = finder.homes(package);
    keeper.guard(package, guard);
    keeper.store(package, NAME);
    if differing.is_empty() {
        return;
    }

    // Only writing can tell what order the rows now come in.
    let mut written = encode(package, true);
    put_back(package, &mut written);
    for note in differing.iter().flat_map(|table| order::keep(table.number, dump, &written.dump)) {
        (package as &mut dyn Record)
            .extras_mut(NAME)
            .into_iter()
            .for_each(|it| it.layout.push(note.clone()));
    }
}

struct Finder<'a> {
    dump: &'a Dump,
    encoded: &'a Encoded,
    /// The records whose cells are all their source's word.
    stated: HashSet<usize>,
    package: RecordId,
    /// The record that each row of the dump was read into.
    readers: HashMap<Spot, RecordId>,
    /// The encoded rows that rows of the dump refer to in vain.
    dangling: HashSet<Spot>,
    /// The records for which the dump has a value that an encoder assumes.
    stating: HashSet<usize>,
    keeper: Keeper,
}

impl<'a> Finder<'a> {
    fn new(
        package: &dyn Record,
        dump: &'a Dump,
        encoded: &'a Encoded,
        stated: HashSet<usize>,
    ) -> Self {
        let mut readers = HashMap::default();
        package.walk_owners(&mut |owner| {
            owner.walk_own(&mut |it| {
                _ = readers.entry(it.origin().spot()).or_insert(owner.record_id())
            });
        });
        readers.remove(&Spot::default());
        let mut dangling = HashSet::default();
        for row in dump.tables().flat_map(|table| dump.rows(table.number)) {
            dangling.extend(row.broken_links().filter_map(|link| {
                let values = row.reference(link).map(Text::as_str);
                Some(encoded.dump.find_by(link.parent, link.key?, values)?.origin().spot())
            }));
        }
        let (package, stating, keeper) =
            (package.record_id(), HashSet::default(), Keeper::default());
        Self { dump, encoded, stated, package, readers, dangling, stating, keeper }
    }

    /// Notes where each record was read and where it is encoded, if that differs or anything is kept
    /// with it. A writer sees from that whether an edit has changed its key.
    fn homes(mut self, package: &dyn Record) -> Keeper {
        package.walk_owners(&mut |record| {
            let (id, read) = (record.record_id(), Place::of(self.dump, record.origin().spot()));
            let encoded = self.encoded.anchors.get(record);
            let encoded = encoded.and_then(|spot| Place::of(&self.encoded.dump, spot));
            if let Some(read) =
                read.filter(|it| self.keeper.has(id) || Some(it) != encoded.as_ref())
            {
                let encoded = encoded.as_ref().map(Place::packed).unwrap_or_default();
                self.keeper.layout(id, Layout::Home.at("", read.packed()).replacing(encoded));
            }
            if self.stating.contains(&id.index()) {
                self.keeper.layout(id, Layout::Stated.at("", ""));
            }
        });
        self.keeper
    }

    fn table(&mut self, table: &'static Table) {
        let (number, header) = (table.number, self.dump.header(table.number));
        if header.len() > table.columns.len() {
            let unknown = pack(&header[table.columns.len()..]);
            self.keeper.layout(self.package, Layout::Headings.at(&table_place(number), unknown));
        }
        for row in self.dump.rows(number) {
            let is_first = twin(self.dump, row).is_some_and(|first| first.index() == row.index());
            match twin(&self.encoded.dump, row).filter(|_| is_first) {
                Some(encoded) => self.cells(row, encoded, &header),
                None => self.row(row, is_first, &header),
            }
        }
        let absent = self.encoded.dump.rows(number).filter(|row| twin(self.dump, *row).is_none());
        let is_dangling = |row: Row| self.dangling.contains(&row.origin().spot());
        // An export that leaves a table out must not get a part of it after an edit.
        if self.dump.rows(number).len() == 0 && absent.clone().any(is_dangling) {
            return self.keeper.layout(self.package, Layout::Dangling.at(&table_place(number), ""));
        }
        for row in absent {
            let says = if is_dangling(row) { Layout::Dangling } else { Layout::Absent };
            self.keeper.layout(row.maker(), says.at(&row_place(number, row.key()), ""));
        }
    }

    /// Keeps a row that the model does not give.
    fn row(&mut self, row: Row<'a>, is_first: bool, header: &[&str]) {
        let (table, reader) = (row.table(), self.readers.get(&row.origin().spot()).copied());
        let owner = reader.or_else(|| self.subject_of(row, 0)).unwrap_or(self.package);
        let is_faulty = !is_first || row.broken_links().next().is_some();
        for (says, holds) in [(Layout::Restates, reader.is_some()), (Layout::Faulty, is_faulty)] {
            if holds {
                self.keeper.layout(owner, says.at(&row_place(table.number, row.key()), ""));
            }
        }
        let cells: Vec<_> = self.dump.grid(table.number).row(row.index()).collect();
        let restricts =
            (0..).zip(&cells).any(|(at, cell)| binding::restricts(table.number, at, cell));
        for value in row_values(table, header, &cells) {
            self.keeper.value(owner, value, restricts);
        }
    }

    /// The record that a row is about: the one whose row its key builds on.
    fn subject_of(&self, row: Row<'a>, depth: usize) -> Option<RecordId> {
        const DEEPEST: usize = 12;
        let is_in_key = |link: &&Link| link.columns().all(|at| row.table().key().contains(&at));
        let links = row.table().links.iter().filter(is_in_key).filter(|_| depth < DEEPEST);
        // A table with a key of one column is a list of names or codes, which records share.
        let mut parents =
            links.filter_map(|link| row.follow(link)).filter(|it| it.key().count() > 1);
        parents.find_map(|parent| match twin(&self.encoded.dump, parent) {
            Some(encoded) => Some(encoded.maker()),
            None => self.subject_of(parent, depth + 1),
        })
    }

    /// Keeps the cells of a row that differ from those of the row that the model gives.
    fn cells(&mut self, row: Row<'_>, encoded: Row<'_>, header: &[&str]) {
        let table = row.table();
        let owner = if table.key().len() > 1 { encoded.maker() } else { self.package };
        let is_stated = self.stated.contains(&encoded.maker().index());
        if is_stated && encoded.assumed() != 0 {
            self.stating.insert(encoded.maker().index());
        }
        let mut written = encoded.cells();
        for (at, cell) in self.dump.grid(table.number).row(row.index()).enumerate() {
            let (written, is_assumed) =
                (written.next().map_or("", Text::as_str), encoded.is_assumed(at));
            // The encoder's guess happens to be right. A later release may guess otherwise.
            let is_guessed = is_assumed
                && is_stated
                && !table.key().contains(&at)
                && !PLACEHOLDERS.contains(&written);
            if *cell == written && !is_guessed {
                continue;
            }
            let place = cell_place(table.number, header[at], row.key());
            let stated = if is_assumed { "" } else { written };
            if row.broken_links().any(|link| link.columns().any(|it| it == at)) {
                self.keeper.layout(owner, Layout::Faulty.at(&place, ""));
            }
            if cell.is_empty() {
                self.keeper.layout(owner, Layout::Spelling.at(&place, "").replacing(stated));
            } else {
                let restricts = binding::restricts(table.number, at, cell);
                self.keeper.value(owner, Extra::new(place, cell).replacing(stated), restricts);
            }
        }
    }

    fn others(&mut self) {
        for (position, sheet) in self.dump.others.iter().enumerate() {
            let place = other_place(&sheet.name, position, None);
            self.keeper.layout(self.package, Layout::Headings.at(&place, pack(&sheet.header)));
            for (row, cells) in sheet.grid.rows().enumerate() {
                let is_blank = cells.clone().all(Text::is_empty);
                for (column, (cell, heading)) in cells.zip(&sheet.header).enumerate() {
                    let place = || other_place(&sheet.name, position, Some((heading, row, column)));
                    if !cell.is_empty() {
                        self.keeper.value(self.package, Extra::new(place(), cell), false);
                    } else if is_blank && column == 0 {
                        self.keeper.layout(self.package, Layout::Spelling.at(&place(), ""));
                    }
                }
            }
        }
    }
}

/// The first row of `dump` that has the key of `row`.
fn twin<'d>(dump: &'d Dump, row: Row<'_>) -> Option<Row<'d>> {
    dump.find_by(row.table().number, 0, row.key().map(Text::as_str))
}

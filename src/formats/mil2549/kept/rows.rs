//! Puts kept rows and cells back into the standard's tables, as far as edits still allow.

use foldhash::HashSet;

use super::{Address, OTHER, row_place};
use crate::formats::mil2549::catalog::{Join, Link, Table};
use crate::formats::mil2549::dump::{Dump, Row};
use crate::formats::mil2549::{ITEM, NAME, binding, check};
use crate::io::escape::unpack;
use crate::keep::{self, Kept, Layout, Note, Unapplied};
use crate::model::reflect::Spot;
use crate::model::{Extra, Text};

/// A record that has anything kept.
pub struct Owner<'a> {
    pub kept: Kept<'a>,
    /// The values of its key that an edit has changed, each as it was and as it is.
    pub renamed: Vec<[Text; 2]>,
}

impl<'a> Owner<'a> {
    pub fn notes(&self, says: Layout) -> impl Iterator<Item = Note<'a>> + use<'a> {
        keep::notes(self.kept.record, NAME).filter(move |note| note.says == says)
    }

    /// `values` as they are, and then with each choice of them renamed as the record's key was.
    ///
    /// Which must change is not known: after revision `A` became `B`, a note `A` stays as it is.
    fn spellings<'v>(&self, values: &'v [Text]) -> impl Iterator<Item = Vec<Text>> + use<'v> {
        const MOST: usize = 6;
        let new =
            |value: &Text| Some(self.renamed.iter().find(|[old, _]| old == value)?[1].clone());
        let changes = values.iter().enumerate().filter_map(|(at, value)| Some((at, new(value)?)));
        let changes: Vec<_> = changes.take(MOST).collect();
        let mut choices: Vec<_> = (0..1_u32 << changes.len()).collect();
        choices.sort_by_key(|choice| choice.count_ones());
        choices.into_iter().map(move |choice| {
            let mut values = values.to_vec();
            let chosen = (0..).zip(&changes).filter(|(bit, _)| choice >> bit & 1 == 1);
            chosen.for_each(|(_, (at, new))| values[*at] = new.clone());
            values
        })
    }
}

/// A whole row that was kept.
struct KeptRow<'a> {
    owner: &'a Owner<'a>,
    table: &'static Table,
    /// In the order of the dump's header.
    cells: Vec<Text>,
    /// The values that it was made of.
    values: Vec<&'a Extra>,
    is_faulty: bool,
    restates: bool,
}

impl KeptRow<'_> {
    fn key(&self) -> Vec<Text> {
        self.table.key().iter().map(|at| self.cells[*at].clone()).collect()
    }
}

/// A cell that has been set in a row that the model gives.
struct SetCell<'a> {
    owner: &'a Owner<'a>,
    value: &'a Extra,
    table: &'static Table,
    key: Vec<Text>,
    column: usize,
    before: Text,
}

pub struct Editor<'a> {
    dump: &'a mut Dump,
    rows: Vec<KeptRow<'a>>,
    /// Those that must not break a link.
    cells: Vec<SetCell<'a>>,
    /// Whether any record has been edited since it was read.
    is_edited: bool,
    unapplied: Unapplied,
}

impl<'a> Editor<'a> {
    pub fn apply(dump: &'a mut Dump, owners: &'a [Owner<'a>]) -> Unapplied {
        for note in owners.iter().flat_map(|owner| owner.notes(Layout::Headings)) {
            if let Some(Address { table, .. }) = Address::of(note.place) {
                dump.add_columns(table.number, unpack(&note.extra.value));
            }
        }
        let mut guarded = owners.iter().filter(|owner| !owner.kept.extras.guard.is_empty());
        let is_edited = guarded.any(|owner| !owner.kept.is_intact);
        let (rows, cells, unapplied) = Default::default();
        let mut editor = Self { dump, rows, cells, is_edited, unapplied };
        owners.iter().for_each(|owner| editor.take_values(owner));
        editor.remove_absent_rows(owners);
        let added = editor.add_rows();
        editor.remove_orphans(added);
        editor.unapplied
    }

    /// Sets an owner's kept cells, and collects its kept rows.
    fn take_values(&mut self, owner: &'a Owner<'a>) {
        let places = |says| owner.notes(says).map(|note| note.place).collect::<HashSet<_>>();
        let (faulty, restating) = (places(Layout::Faulty), places(Layout::Restates));
        let first_row = self.rows.len();
        // The encoder and the unknown tables have taken the rest.
        let is_ours = |value: &&Extra| value.name != ITEM && !value.name.starts_with(OTHER);
        for value in owner.kept.extras.values.iter().filter(is_ours) {
            match Address::of(&value.name) {
                Some(Address { table, column: None, .. }) => {
                    let (key, mut cells) = (
                        unpack(&value.value),
                        vec![Text::EMPTY; self.dump.header(table.number).len()],
                    );
                    let place = row_place(table.number, &key);
                    table.key().iter().zip(key).for_each(|(at, cell)| cells[*at] = cell);
                    let (is_faulty, restates) =
                        (faulty.contains(&*place), restating.contains(&*place));
                    self.rows.push(KeptRow {
                        owner,
                        table,
                        cells,
                        values: vec![value],
                        is_faulty,
                        restates,
                    });
                }
                Some(address) if !address.key.is_empty() => {
                    let column = self.column(&address);
                    let is_its = |row: &&mut KeptRow| {
                        row.table.number == address.table.number && row.key() == address.key
                    };
                    match self.rows[first_row..].last_mut().filter(is_its).zip(column) {
                        Some((row, column)) => {
                            row.cells[column] = value.value.clone();
                            row.values.push(value);
                        }
                        None => self.set_cell(owner, value, address, faulty.contains(&*value.name)),
                    }
                }
                _ => self.lose(owner, value),
            }
        }
        for note in owner.notes(Layout::Spelling) {
            if let Some(address) = Address::of(note.place).filter(|it| !it.key.is_empty()) {
                self.set_cell(owner, note.extra, address, true);
            }
        }
    }

    fn column(&self, Address { table, column, .. }: &Address) -> Option<usize> {
        let name = column.as_deref()?;
        table
            .position(name)
            .or_else(|| self.dump.header(table.number).iter().position(|it| *it == name))
    }

    /// Sets a cell of a row that the model gives, unless an edit has given it another value.
    fn set_cell(
        &mut self,
        owner: &'a Owner<'a>,
        value: &'a Extra,
        address: Address,
        may_dangle: bool,
    ) {
        let (table, id) = (address.table, owner.kept.record.record_id().get());
        let find = |key: &[Text]| self.dump.find(table.number, key);
        let mut own = owner.spellings(&address.key).filter_map(|key| find(&key));
        let row = own.find(|row| row.maker().get() == id).or_else(|| find(&address.key));
        let Some((row, column)) = row.zip(self.column(&address)) else {
            return self.lose(owner, value);
        };
        let (before, key, index) =
            (row.cell(column).clone(), row.key().cloned().collect(), row.index());
        let stated = if row.is_assumed(column) { "" } else { &before };
        if owner.kept.applies(value, stated) || value.replaces == before {
            let name = address.column.unwrap_or_default();
            self.dump.set(table.number, index, &name, value.value.clone());
            self.cells.extend((!may_dangle).then_some(SetCell {
                owner,
                value,
                table,
                key,
                column,
                before,
            }));
        } else if restricts(value) {
            self.lose(owner, value);
        } else if !value.value.is_empty() {
            self.unapplied.supersede(value);
        }
    }

    fn lose(&mut self, owner: &Owner, value: &Extra) {
        if !value.value.is_empty() {
            self.unapplied.lose(owner.kept.record.record_type(), value, restricts(value));
        }
    }

    /// Takes out the rows that the dump did not have, unless an edit has made them parents.
    fn remove_absent_rows(&mut self, owners: &[Owner]) {
        let spots = |says: Layout| -> HashSet<Spot> {
            let notes = owners.iter().filter(|it| it.kept.is_intact).flat_map(|it| it.notes(says));
            let rows =
                notes.filter_map(|note| Address::of(note.place)).flat_map(|it| match &it.key[..] {
                    [] => self.dump.rows(it.table.number).collect(),
                    key => Vec::from_iter(self.dump.find(it.table.number, key)),
                });
            rows.map(|row| row.origin().spot()).collect()
        };
        let (unneeded, mut gone) = (spots(Layout::Absent), spots(Layout::Dangling));
        gone.extend(&unneeded);
        let rows = self.dump.tables().flat_map(|table| self.dump.rows(table.number));
        let mut staying: Vec<_> = rows.filter(|row| !gone.contains(&row.origin().spot())).collect();
        while let Some(row) = staying.pop().filter(|_| !unneeded.is_empty()) {
            let is_filled = |link: &&Link| !row.reference(link).any(Text::is_empty);
            let linked = row.table().links.iter().filter(is_filled).filter_map(|it| row.follow(it));
            // A placeholder may string together the keys of further placeholders.
            let joins =
                row.table().joins.iter().filter(|it| self.is_edited && row.is_assumed(it.column));
            for parent in linked.chain(joins.flat_map(|join| joined(self.dump, row, join))) {
                let spot = parent.origin().spot();
                if unneeded.contains(&spot) && gone.remove(&spot) {
                    staying.push(parent);
                }
            }
        }
        self.remove(&gone);
    }

    fn remove(&mut self, gone: &HashSet<Spot>) {
        for table in gone.iter().map(|(table, _)| *table).collect::<HashSet<_>>() {
            self.dump.retain(table, |row| !gone.contains(&row.origin().spot()));
        }
    }

    /// Adds the kept rows that are not out of date. Gives those that must have their parents.
    fn add_rows(&mut self) -> Vec<KeptRow<'a>> {
        let (sound, faulty): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.rows).into_iter().partition(|row| !row.is_faulty);
        let mut added = Vec::new();
        for row in sound.into_iter().chain(faulty) {
            let is_given = !row.is_faulty && self.dump.find(row.table.number, &row.key()).is_some();
            if is_given || (row.restates && !row.owner.kept.is_intact) {
                row.values.iter().for_each(|value| self.lose(row.owner, value));
            } else {
                self.dump.push_row(row.table.number, row.cells.iter().cloned());
                added.extend((!row.is_faulty).then_some(row));
            }
        }
        added
    }

    /// Deals with the kept rows and cells whose parents an edit has removed. A row goes with its
    /// record to a new key where it can, and is lost otherwise.
    fn remove_orphans(&mut self, mut rows: Vec<KeptRow<'a>>) {
        let mut orphans = self.take_orphans(&mut rows);
        // A parent may be an orphan itself, so this goes on for as long as one finds a new place.
        let (mut count, settled) = (usize::MAX, rows.len());
        while std::mem::replace(&mut count, orphans.len()) > orphans.len() {
            rows.extend(orphans.extract_if(.., |row| self.add_renamed(row)));
        }
        // A row's new key may not fit the keys that it strings together.
        if rows.len() > settled {
            orphans.extend(self.take_orphans(&mut rows));
        }
        for row in orphans {
            row.values.iter().for_each(|value| self.lose(row.owner, value));
        }

        let joins = self.broken_joins();
        for SetCell { owner, value, table, key, column, before } in std::mem::take(&mut self.cells)
        {
            if let Some(row) = self.dump.find(table.number, &key)
                && (row.broken_links().any(|link| link.columns().any(|it| it == column))
                    || joins.contains(&(row.origin().spot(), column)))
            {
                self.dump.set(table.number, row.index(), table.columns[column].code, before);
                self.lose(owner, value);
            }
        }
    }

    /// Takes the rows that lack a parent out of `rows` and out of the dump, and then their children.
    fn take_orphans(&mut self, rows: &mut Vec<KeptRow<'a>>) -> Vec<KeptRow<'a>> {
        let mut orphans = Vec::new();
        loop {
            let unjoined: HashSet<_> =
                self.broken_joins().into_iter().map(|(row, _)| row).collect();
            let is_orphan = |row: &mut KeptRow| {
                self.find(row).is_some_and(|row| {
                    row.broken_links().next().is_some() || unjoined.contains(&row.origin().spot())
                })
            };
            let found: Vec<_> = rows.extract_if(.., is_orphan).collect();
            if found.is_empty() {
                return orphans;
            }
            let spots = found.iter().filter_map(|it| Some(self.find(it)?.origin().spot()));
            self.remove(&spots.collect());
            orphans.extend(found);
        }
    }

    /// Without an edit, any that are broken were so in the source.
    fn broken_joins(&self) -> HashSet<(Spot, usize)> {
        if self.is_edited { check::broken_joins(self.dump) } else { HashSet::default() }
    }

    fn find(&self, row: &KeptRow) -> Option<Row<'_>> {
        self.dump.find(row.table.number, &row.key())
    }

    /// Adds a row in the first of its owner's spellings in which it has all its parents.
    fn add_renamed(&mut self, KeptRow { owner, table, cells, .. }: &mut KeptRow) -> bool {
        let has_parent = |cells: &[Text], link: &Link| {
            let values = link.values(cells);
            let find = |key| self.dump.find_by(link.parent, key, values.clone().map(Text::as_str));
            values.clone().any(Text::is_empty) || link.key.is_none_or(|key| find(key).is_some())
        };
        let fits = |cells: &Vec<Text>| {
            let key = table.key().iter().map(|at| cells[*at].as_str());
            self.dump.find_by(table.number, 0, key).is_none()
                && table.links.iter().all(|link| has_parent(cells, link))
        };
        let Some(renamed) = owner.spellings(cells).find(fits) else { return false };
        self.dump.push_row(table.number, renamed.iter().cloned());
        *cells = renamed;
        true
    }
}

/// The rows whose keys `row` has in a joined column.
fn joined<'d>(dump: &'d Dump, row: Row<'d>, join: &'d Join) -> impl Iterator<Item = Row<'d>> {
    let value = row.cell(join.column);
    join.choices.iter().flatten().flat_map(move |(table, columns)| {
        dump.rows(*table).filter(move |it| columns.iter().all(|at| value.contains(&**it.cell(*at))))
    })
}

/// Whether a kept value is a restrictive marking.
fn restricts(value: &Extra) -> bool {
    Address::of(&value.name).is_some_and(|Address { table, column, .. }| {
        let column = column.and_then(|code| table.position(&code)).unwrap_or(usize::MAX);
        binding::restricts(table.number, column, &value.value)
    })
}

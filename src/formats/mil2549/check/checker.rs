//! Finds its way among the rows of one dump, with indexes that are built on first use.

use std::borrow::Cow;
use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::{HashMap, HashSet};

use super::finder::Finder;
use super::plan::{Lookup, PLAN, Reference, Search, Step};
use crate::formats::mil2549::catalog::{self, LinkKind, VIRTUAL};
use crate::formats::mil2549::dump::{Dump, Index, Row};
use crate::model::Text;

pub struct Checker<'a> {
    pub dump: &'a Dump,
    /// The tables without rows that other rows refer to. What they would say is unknown.
    pub missing: Vec<u16>,
    /// Holds the virtual table, made from its subtypes, where the dump has none.
    stand_in: Option<Dump>,
    indexes: Vec<OnceLock<Index>>,
    finders: Vec<OnceLock<Finder>>,
    /// The values of single columns of tables, which only broken references ask for.
    distinct: Mutex<HashMap<(u16, usize), HashSet<Text>>>,
}

impl<'a> Checker<'a> {
    pub fn new(dump: &'a Dump) -> Self {
        let registry = &PLAN.registry;
        Self {
            dump,
            missing: Vec::new(),
            distinct: Mutex::default(),
            stand_in: dump.grid(VIRTUAL).is_empty().then(|| stand_in(dump)),
            indexes: registry.indexes.iter().map(|_| OnceLock::new()).collect(),
            finders: registry.finders.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    #[inline]
    fn holder(&self, table: u16) -> &Dump {
        self.stand_in.as_ref().filter(|_| table == VIRTUAL).unwrap_or(self.dump)
    }

    pub fn is_empty(&self, table: u16) -> bool {
        self.holder(table).grid(table).is_empty()
    }

    #[inline]
    fn index(&self, lookup: Lookup) -> &Index {
        match lookup {
            Lookup::Key { table, key } => self.holder(table).index(table, key),
            Lookup::Columns { table, id } => self.indexes[id].get_or_init(|| {
                Index::new(self.holder(table).grid(table), &PLAN.registry.indexes[id].1)
            }),
        }
    }

    /// The first row with these values.
    #[inline]
    pub fn first<'v>(
        &self,
        lookup: Lookup,
        values: impl Iterator<Item = &'v str> + Clone,
    ) -> Option<Row<'_>> {
        let (table, dump) = (lookup.table(), self.holder(lookup.table()));
        Some(dump.row(table, self.index(lookup).find(dump.grid(table), values)?))
    }

    /// The rows with these values. It knows their number without visiting them.
    pub fn all(
        &self,
        lookup: Lookup,
        values: &[Cow<'_, str>],
    ) -> impl Iterator<Item = Row<'_>> + use<'_, 'a> {
        let (table, dump) = (lookup.table(), self.holder(lookup.table()));
        let first = self.first(lookup, values.iter().map(|value| &**value));
        let later = first.map_or(&[][..], |first| self.index(lookup).repeats_of(first.index()));
        first.into_iter().chain(later.iter().map(move |row| dump.row(table, *row as usize)))
    }

    fn finder(&self, Search { table, id }: Search) -> &Finder {
        let (_, given, columns) = &PLAN.registry.finders[id];
        self.finders[id].get_or_init(|| Finder::new(self.holder(table).grid(table), given, columns))
    }

    /// Whether `text` contains the values of a row.
    pub fn contains(&self, search: Search, text: &str) -> bool {
        !self.finder(search).rows(text).is_empty()
    }

    /// Whether any row of a table has this value in a column.
    pub fn occurs(&self, table: u16, column: usize, value: &Text) -> bool {
        let cells = self.holder(table).grid(table).values(column).iter().cloned();
        let mut distinct = self.distinct.lock().unwrap_or_else(PoisonError::into_inner);
        distinct.entry((table, column)).or_insert_with(|| cells.collect()).contains(value)
    }

    /// The row that `row` refers to.
    #[inline]
    pub fn follow(&self, row: Row<'_>, reference: &Reference) -> Option<Row<'_>> {
        let given = row.reference(reference.link).map(Text::as_str);
        let first = self.first(reference.lookup, given)?;
        let Some((column, search)) = reference.rest else { return Some(first) };
        let found = self.finder(search).only_row(first.index(), row.cell(column))?;
        Some(self.holder(search.table).row(search.table, found))
    }

    /// The row that a step leads to.
    pub fn step(&self, row: Row<'_>, step: &Step) -> Option<Row<'_>> {
        match step {
            Step::Up(reference) if is_blank(row, reference) => None,
            Step::Up(reference) => self.follow(row, reference),
            Step::Down(link, lookup) => {
                self.first(*lookup, link.targets().map(|column| row.cell(column).as_str()))
            }
        }
    }
}

/// Whether a row leaves a column of a reference blank, and so refers to nothing.
#[inline]
pub fn is_blank(row: Row<'_>, reference: &Reference) -> bool {
    reference.columns().any(|column| row.cell(column).is_empty())
}

fn stand_in(dump: &Dump) -> Dump {
    let mut entities = Dump::default();
    for (subtype, link) in catalog::table(VIRTUAL).subtypes() {
        let LinkKind::Subtype(Some(discriminator)) = &link.kind else { continue };
        let kind = Text::from(discriminator.values[0]);
        for row in dump.rows(subtype.number) {
            entities.push_row(VIRTUAL, row.reference(link).chain([&kind]).cloned());
        }
    }
    entities
}

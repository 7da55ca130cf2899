//! One row of a table of the standard.

use std::fmt;

use super::{Dump, Records};
use crate::formats::mil2549::catalog::{Link, Side, Table};
use crate::model::Text;
use crate::model::reflect::{Origin, RecordId};

/// A row of a [`Dump`].
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub(super) dump: &'a Dump,
    pub(super) records: &'a Records,
    pub(super) index: usize,
}

impl<'a> Row<'a> {
    pub fn table(self) -> &'static Table {
        self.records.table
    }

    /// Its place in its table, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    pub fn origin(self) -> Origin {
        self.records.origin(self.index)
    }

    /// One bit for each column whose value an encoder has assumed.
    #[inline]
    pub fn assumed(self) -> u64 {
        self.records.assumed.get(self.index).copied().unwrap_or(0)
    }

    pub fn is_assumed(self, column: usize) -> bool {
        column < self.table().columns.len() && self.assumed() >> column & 1 == 1
    }

    /// The record that an encoder made it for, if that was noted.
    pub fn maker(self) -> RecordId {
        self.records.makers.get(self.index).copied().unwrap_or_default()
    }

    /// The value of a column that the table has.
    #[inline]
    pub fn get(self, code: &str) -> &'a Text {
        self.cell(self.table().column(code))
    }

    #[inline]
    pub fn cell(self, column: usize) -> &'a Text {
        self.records.grid.cell(self.index, column)
    }

    /// The values of the standard's columns, in catalog order.
    pub fn cells(self) -> impl Iterator<Item = &'a Text> {
        self.records.grid.row(self.index).take(self.table().columns.len())
    }

    /// The values of the primary key, in catalog order.
    pub fn key(self) -> impl Iterator<Item = &'a Text> + Clone {
        self.table().key().iter().map(move |&column| self.cell(column))
    }

    /// The row of table `number` that it refers to, by the first link to that table.
    pub fn parent(self, number: u16) -> Option<Self> {
        let link = self.table().links.iter().find(|it| it.key.is_some() && it.parent == number);
        self.follow(link.unwrap_or_else(|| panic!("table {} has no such link", self.table())))
    }

    /// The row that it refers to by one of its table's links. A partial link leads to none.
    #[inline]
    pub fn follow(self, link: &'a Link) -> Option<Self> {
        self.dump.find_by(link.parent, link.key?, self.reference(link).map(Text::as_str))
    }

    /// The links by which it names a parent that is not there.
    pub fn broken_links(self) -> impl Iterator<Item = &'static Link> {
        let links = self.table().links.iter().filter(|link| link.key.is_some());
        links.filter(move |it| !self.reference(it).any(Text::is_empty) && self.follow(it).is_none())
    }

    /// The values that it gives for the parent's columns of a link.
    #[inline]
    pub fn reference(self, link: &'a Link) -> impl Iterator<Item = &'a Text> + Clone {
        link.pairs.iter().map(move |(side, _)| match side {
            Side::Column(column) => self.cell(*column),
            Side::Constant(value) => value,
        })
    }
}

impl fmt::Debug for Row<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {:?}", self.table(), Vec::from_iter(self.cells()))
    }
}

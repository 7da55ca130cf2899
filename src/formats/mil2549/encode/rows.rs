//! Adds a row with every parent that it needs, by the catalog's foreign keys.

use std::sync::LazyLock;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::Encoder;
use super::cell::Cell;
use crate::account::Subject;
use crate::formats::mil2549::binding;
use crate::formats::mil2549::catalog::{self, Link, LinkKind, Role, Side, Table};
use crate::formats::mil2549::codes::{FILLERS, MARKING_TEXTS};
use crate::model::Text;
use crate::model::reflect::{Origin, Record};

/// The [`FILLERS`] by column.
static BY_COLUMN: LazyLock<HashMap<&str, (Text, &Subject)>> = LazyLock::new(|| {
    let each = FILLERS.iter().flat_map(|(codes, value, subject)| {
        codes.split_whitespace().map(move |code| (code, (Text::from(*value), subject)))
    });
    each.collect()
});

/// A row that was asked for.
#[derive(Clone, Copy)]
pub enum Added {
    New(Origin),
    /// One with its key was there already.
    Existing(Origin),
}

impl Added {
    pub fn row(self) -> Origin {
        let (Self::New(row) | Self::Existing(row)) = self;
        row
    }

    pub fn if_new(self) -> Option<Origin> {
        if let Self::New(row) = self { Some(row) } else { None }
    }
}

/// A row that is being made.
struct Draft {
    table: &'static Table,
    cells: SmallVec<[Text; 16]>,
    /// One bit for each column whose value is assumed.
    assumed: u64,
    /// One bit for each link whose parent is known to be there.
    given: u64,
}

impl Draft {
    fn new(table: u16) -> Self {
        let table = catalog::table(table);
        Self { table, cells: smallvec![Text::EMPTY; table.columns.len()], assumed: 0, given: 0 }
    }

    fn set(&mut self, column: usize, value: Text, is_assumed: bool) {
        let is_assumed = is_assumed && !value.is_empty();
        self.assumed = self.assumed & !(1 << column) | u64::from(is_assumed) << column;
        self.cells[column] = value;
    }
}

impl Encoder<'_> {
    /// The row of `table` that refers to `parents` and has `values`. If none has that key yet, it
    /// is added, with placeholders in its other mandatory columns and with its missing parents.
    pub(super) fn add(
        &mut self,
        table: u16,
        parents: &[Origin],
        values: &[(&str, Cell)],
    ) -> Origin {
        self.add_for(None, table, parents, values).row()
    }

    /// As [`add`](Self::add), giving the row only if it is new.
    pub(super) fn add_new(
        &mut self,
        table: u16,
        parents: &[Origin],
        values: &[(&str, Cell)],
    ) -> Option<Origin> {
        self.add_for(None, table, parents, values).if_new()
    }

    /// As [`add`](Self::add), with the fields of `record` that are plainly mapped to the table.
    pub(super) fn add_for(
        &mut self,
        record: Option<&dyn Record>,
        table: u16,
        parents: &[Origin],
        values: &[(&str, Cell)],
    ) -> Added {
        let mut row = Draft::new(table);
        parents.iter().for_each(|parent| self.refer(&mut row, *parent));
        if let Some(record) = record {
            for plain in binding::plain(record.record_type(), table) {
                row.set(plain.column, plain.write(record), false);
            }
        }
        for (code, Cell { text, assumed }) in values {
            // A row of blanks is no row to a reader, so a blank cannot be a key.
            let value = self.interner.intern(if text.trim_start().is_empty() { "" } else { text });
            let column = row.table.column(code);
            self.fill(&mut row, column, value, *assumed);
        }
        self.insert(row)
    }

    /// Fills in a cell of a row that is there already.
    pub(super) fn set(&mut self, row: Origin, code: &str, Cell { text, assumed }: Cell) {
        let (table, index) = (row.part, row.index as usize);
        let Some(subject) = assumed else {
            return self.out.dump.set(table, index, code, text.into());
        };
        let column = catalog::table(table).column(code);
        self.out.subjects.entry((table, column)).or_insert(subject);
        self.out.dump.assume(table, index, column, text.into());
    }

    /// Copies the key of `parent` into the first link to its table that is still free.
    fn refer(&self, row: &mut Draft, parent: Origin) {
        let is_free =
            |(at, link): &(usize, &Link)| link.parent == parent.part && row.given >> at & 1 == 0;
        let mut links = row.table.links.iter().enumerate();
        let (at, link) = links.find(is_free).expect("a link to the parent");
        let theirs = self.out.dump.row(parent.part, parent.index as usize);
        let assumed = theirs.assumed();
        for (side, target) in &link.pairs {
            if let Side::Column(column) = side {
                row.set(*column, theirs.cell(*target).clone(), assumed >> target & 1 == 1);
            }
        }
        row.given |= 1 << at;
    }

    fn fill(
        &mut self,
        row: &mut Draft,
        column: usize,
        value: Text,
        assumed: Option<&'static Subject>,
    ) {
        if let Some(subject) = assumed {
            self.out.subjects.entry((row.table.number, column)).or_insert(subject);
        }
        row.set(column, value, assumed.is_some());
    }

    fn insert(&mut self, mut row: Draft) -> Added {
        let table = row.table;
        let key = table.key().iter().map(|&column| row.cells[column].as_str());
        if let Some(existing) = self.out.dump.find_by(table.number, 0, key) {
            return Added::Existing(existing.origin());
        }
        for (at, column) in table.columns.iter().enumerate() {
            if column.role == Role::Mandatory && row.cells[at].is_empty() {
                let (value, assumed) = filler(&row, column.code);
                self.fill(&mut row, at, value, assumed);
            }
        }
        for (at, link) in table.links.iter().enumerate() {
            if row.given >> at & 1 == 0 && link.key == Some(0) {
                self.add_parent(link, &row);
            }
        }
        let origin = self.out.dump.push_row(table.number, row.cells.iter_mut().map(std::mem::take));
        self.out.dump.note_last(table.number, row.assumed, self.maker);
        Added::New(origin)
    }

    fn add_parent(&mut self, link: &'static Link, child: &Draft) {
        let values = link.values(&child.cells);
        if values.clone().any(Text::is_empty)
            || self.out.dump.find_by(link.parent, 0, values.clone().map(Text::as_str)).is_some()
        {
            return;
        }
        let mut parent = Draft::new(link.parent);
        for ((side, target), value) in link.pairs.iter().zip(values) {
            let is_assumed = side.column().is_some_and(|column| child.assumed >> column & 1 == 1);
            parent.set(*target, value.clone(), is_assumed);
        }
        // A subtype calls for a type code in its supertype. Where it has several, one is assumed.
        if let LinkKind::Subtype(Some(discriminator)) = &link.kind
            && let Some(at) = parent.table.position(discriminator.path)
            && let [code, others @ ..] = &discriminator.values[..]
            && parent.cells[at].is_empty()
        {
            let code = self.interner.intern(code);
            self.fill(&mut parent, at, code, (!others.is_empty()).then_some(&Subject::Required));
        }
        self.insert(parent);
    }
}

/// The value for a mandatory column that has none, and what it counts as assuming. A marking or a
/// quantity stays empty.
fn filler(row: &Draft, code: &str) -> (Text, Option<&'static Subject>) {
    let table = row.table.number;
    if (12..=18).contains(&table) {
        let marking = &row.cells[0];
        let text = MARKING_TEXTS.iter().find(|(its, code, _)| *its == table && marking == code);
        return text.map_or((marking.clone(), Some(&Subject::Required)), |it| (it.2.into(), None));
    }
    BY_COLUMN
        .get(code)
        .map_or((Text::EMPTY, None), |(value, subject)| (value.clone(), Some(subject)))
}

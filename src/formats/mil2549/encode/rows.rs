//! Adds a row with every parent that it needs, by the catalog's foreign keys.

use std::sync::LazyLock;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::Encoder;
use crate::carry::Field;
use crate::formats::mil2549::catalog::{self, Link, LinkKind, Role, Side, Table};
use crate::formats::mil2549::codes::{MARKING_TEXTS, PLACEHOLDERS, UNCOUNTED};
use crate::model::Text;
use crate::model::reflect::Origin;

/// A row that is being made.
type Cells = SmallVec<[Text; 16]>;

/// The [`PLACEHOLDERS`] by column.
static BY_COLUMN: LazyLock<HashMap<&str, (Text, Field)>> = LazyLock::new(|| {
    let each = PLACEHOLDERS.iter().flat_map(|&(codes, value, field)| {
        codes.iter().map(move |code| (*code, (value.into(), field)))
    });
    each.collect()
});

impl Encoder<'_> {
    /// The row of `table` that refers to `parents` and has `values`. If none has that key yet, it
    /// is added, with placeholders in its other mandatory columns and with its missing parents.
    pub(super) fn add(
        &mut self,
        table: u16,
        parents: &[Origin],
        values: &[(&str, &str)],
    ) -> Origin {
        self.try_add(table, parents, values).unwrap_or_else(|existing| existing)
    }

    /// As [`add`](Self::add), but a row that was there already is given as the error.
    pub(super) fn try_add(
        &mut self,
        table: u16,
        parents: &[Origin],
        values: &[(&str, &str)],
    ) -> Result<Origin, Origin> {
        let table = catalog::table(table);
        let mut cells: Cells = smallvec![Text::EMPTY; table.columns.len()];
        // One bit for each link whose parent is known to be there.
        let mut given = 0_u64;
        for parent in parents {
            let is_free =
                |(at, link): &(usize, &Link)| link.parent == parent.part && given >> at & 1 == 0;
            let (at, link) =
                table.links.iter().enumerate().find(is_free).expect("a link to the parent");
            let theirs = self.out.dump.row(parent.part, parent.index as usize);
            for (side, target) in &link.pairs {
                if let Side::Column(column) = side {
                    cells[*column] = theirs.cell(*target).clone();
                }
            }
            given |= 1 << at;
        }
        for (code, value) in values {
            // A row of blanks is no row to a reader, so a blank cannot be a key.
            cells[table.column(code)] =
                self.interner.intern(if value.trim_start().is_empty() { "" } else { value });
        }
        self.insert(table, &mut cells, given)
    }

    fn insert(
        &mut self,
        table: &'static Table,
        cells: &mut [Text],
        given: u64,
    ) -> Result<Origin, Origin> {
        let key = table.key().iter().map(|&column| cells[column].as_str());
        if let Some(existing) = self.out.dump.find_by(table.number, 0, key) {
            return Err(existing.origin());
        }
        for (at, column) in table.columns.iter().enumerate() {
            if column.role == Role::Mandatory && cells[at].is_empty() {
                cells[at] = self.placeholder(table, column.code, &cells[0]);
            }
        }
        let links = table.links.iter().enumerate();
        for (_, link) in links.filter(|(at, link)| given >> at & 1 == 0 && link.key == Some(0)) {
            self.add_parent(link, cells);
        }
        if let Some(maker) = self.maker {
            self.out.makers.entry(table.number).or_default().push(maker);
        }
        Ok(self.out.dump.push_row(table.number, cells.iter_mut().map(std::mem::take)))
    }

    fn add_parent(&mut self, link: &'static Link, cells: &[Text]) {
        let values = link.pairs.iter().map(|(side, _)| match side {
            Side::Column(column) => &cells[*column],
            Side::Constant(value) => value,
        });
        if values.clone().any(Text::is_empty)
            || self.out.dump.find_by(link.parent, 0, values.clone().map(Text::as_str)).is_some()
        {
            return;
        }
        let parent = catalog::table(link.parent);
        let mut theirs: Cells = smallvec![Text::EMPTY; parent.columns.len()];
        link.targets().zip(values).for_each(|(target, value)| theirs[target] = value.clone());
        if let LinkKind::Subtype(Some(discriminator)) = &link.kind
            && let (Some(at), Some(value)) =
                (parent.position(discriminator.path), discriminator.values.first())
            && theirs[at].is_empty()
        {
            theirs[at] = self.interner.intern(value);
        }
        _ = self.insert(parent, &mut theirs, 0);
    }

    /// The value for a mandatory column that has none. A marking or a quantity stays empty.
    fn placeholder(&mut self, table: &Table, code: &str, first_cell: &Text) -> Text {
        if (12..=18).contains(&table.number) {
            let is_meant =
                |(number, code, _): &&(u16, &str, _)| *number == table.number && first_cell == code;
            return MARKING_TEXTS
                .iter()
                .find(is_meant)
                .map_or(first_cell.clone(), |it| it.2.into());
        }
        let Some((value, field)) = BY_COLUMN.get(code) else { return Text::EMPTY };
        if *field != UNCOUNTED {
            self.out.ledger.assume(*field);
        }
        value.clone()
    }
}

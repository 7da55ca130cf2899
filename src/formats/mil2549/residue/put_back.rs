//! Applies what was kept of a dump to the rows that its package gives, on writing.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::keep::broken_links;
use super::{Says, guard, order};
use crate::carry::{Anchors, Fate, Field};
use crate::formats::mil2549::catalog::Link;
use crate::formats::mil2549::codes::{self, UNKNOWN_DATE, unpack};
use crate::formats::mil2549::dump::{Dump, Sheet};
use crate::formats::mil2549::encode::Encoded;
use crate::formats::mil2549::place::Place;
use crate::formats::mil2549::{NAME, catalog};
use crate::model::reflect::{Record, Spot};
use crate::model::{Extra, Package, Text};

/// One extra, taken apart.
struct Kept<'a> {
    says: Says,
    table: u16,
    values: Vec<Text>,
    extra: &'a Extra,
}

/// Makes the encoded rows what they were in the dump that the package came from, if it came from
/// one. What edits have since made impossible is entered as lost.
pub fn put_back(package: &Package, encoded: &mut Encoded) {
    if !package.has_extras_from(NAME) {
        return;
    }
    let (kept, anchors, stale) = collect(package, encoded);
    if kept.is_empty() && stale == 0 {
        return;
    }
    let supplied_date = codes::write_date(&package.supplied.date);
    let mut editor =
        Editor { dump: &mut encoded.dump, supplied_date, lost: stale, gone: HashSet::default() };
    editor.apply(&kept);
    let lost = editor.lost;

    encoded.anchors = Anchors::default();
    for (record, place) in anchors {
        if let Some(spot) = place.find(&encoded.dump) {
            encoded.anchors.set(record, spot);
        }
    }
    // Whatever stands in the dump's own rows was assumed by those who wrote them, if by anyone.
    for Kept { values, .. } in kept.iter().filter(|it| it.says == Says::Placeholders) {
        if let [field, count] = &values[..] {
            encoded.ledger.discount(Fate::Assumed, field, count.parse().unwrap_or_default());
        }
    }
    let field = Field::new("package", "rows").counting("outdated table row");
    encoded.ledger.count(Fate::Lost, field, lost);
}

type Placed<'a> = Vec<(&'a dyn Record, Place)>;

/// The extras that still apply, each record's place, and how many kept rows no longer apply.
fn collect<'a>(package: &'a dyn Record, encoded: &Encoded) -> (Vec<Kept<'a>>, Placed<'a>, usize) {
    let (mut kept, mut stated, mut stale) = (Vec::new(), HashMap::default(), 0);
    package.walk_owners(&mut |record| {
        let mut is_edited = false;
        for extra in record.extras_from(NAME) {
            let Some((says, table)) = Says::of(extra) else { continue };
            let values = unpack(&extra.value);
            match says {
                Says::Guard => is_edited = extra.value != guard(record),
                _ if is_edited => stale += usize::from(!extra.is_layout()),
                Says::Anchor => {
                    stated.extend(Place::named(table, values).map(|it| (record.address(), it)))
                }
                Says::Table | Says::OtherRow | Says::Placeholders => {
                    kept.push(Kept { says, table: 0, values, extra })
                }
                _ => match table.parse().ok().filter(|it| catalog::position(*it).is_some()) {
                    Some(table) => kept.push(Kept { says, table, values, extra }),
                    None => stale += 1,
                },
            }
        }
    });
    let mut anchors = Vec::new();
    if !kept.is_empty() || stale > 0 {
        package.walk_owners(&mut |record| {
            let encoded = || Place::of(&encoded.dump, encoded.anchors.get(record)?);
            anchors
                .extend(stated.remove(&record.address()).or_else(encoded).map(|it| (record, it)));
        });
    }
    (kept, anchors, stale)
}

struct Editor<'a> {
    dump: &'a mut Dump,
    supplied_date: String,
    lost: usize,
    /// The rows to take out. They stay until the end, so that places hold still.
    gone: HashSet<Spot>,
}

impl Editor<'_> {
    fn apply(&mut self, kept: &[Kept<'_>]) {
        let saying = |says: &'static [Says]| kept.iter().filter(move |it| says.contains(&it.says));
        for Kept { table, values, .. } in saying(&[Says::Columns]) {
            let (width, grid) = (catalog::table(*table).columns.len(), self.dump.grid(*table));
            let columns: Vec<_> = (0..width).map(Some).chain(values.iter().map(|_| None)).collect();
            self.dump.replace(*table, values.clone(), grid.select(&columns));
        }
        let cells = saying(&[Says::Cell, Says::FaultyCell, Says::Blank]);
        let cells: Vec<_> = cells.filter_map(|it| Some((self.cell(it)?, it))).collect();

        let unneeded: HashSet<_> =
            saying(&[Says::Absent]).filter_map(|it| self.find(it.table, &it.values)).collect();
        self.gone =
            saying(&[Says::Missing]).filter_map(|it| self.find(it.table, &it.values)).collect();
        self.gone.extend(&unneeded);
        self.reinstate(&unneeded);
        self.sweep();

        let rows = saying(&[Says::Row]).chain(saying(&[Says::FaultyRow]));
        let rows = rows.filter_map(|it| self.row(it)).collect();
        self.drop_orphans(rows, &cells);
        self.others(saying(&[Says::Table, Says::OtherRow]));

        let mut orders = BTreeMap::<u16, Vec<Text>>::new();
        saying(&[Says::Order])
            .for_each(|it| orders.entry(it.table).or_default().extend(it.values.clone()));
        orders.into_iter().for_each(|(table, runs)| order::put_back(table, &runs, self.dump));
    }

    fn find(&self, table: u16, key: &[Text]) -> Option<Spot> {
        let is_key = key.len() == catalog::table(table).key().len();
        Some(is_key.then(|| self.dump.find(table, key))??.origin().spot())
    }

    /// Sets a cell, and gives its column if that is one of the standard's.
    fn cell(&mut self, Kept { table, values, extra, .. }: &Kept<'_>) -> Option<usize> {
        let [code, value, key @ ..] = &values[..] else { return None };
        let column = catalog::table(*table).position(code);
        let is_unchanged = |row: &usize| {
            let now = column.map_or("", |at| self.dump.grid(*table).cell(*row, at));
            extra.replaces == now || (extra.replaces == UNKNOWN_DATE && now == self.supplied_date)
        };
        // The model gives another value now, or not the row at all: that edit wins.
        let row = self.find(*table, key).map(|(_, row)| row as usize).filter(is_unchanged);
        self.lost += usize::from(row.is_none() && !value.is_empty());
        self.dump.set(*table, row?, code, value.clone());
        column
    }

    /// Lets those of the `unneeded` rows stay that an edit has made parents.
    fn reinstate(&mut self, unneeded: &HashSet<Spot>) {
        let rows = self.dump.tables().flat_map(|table| self.dump.rows(table.number));
        let mut staying: Vec<_> =
            rows.filter(|row| !self.gone.contains(&row.origin().spot())).collect();
        while let Some(row) = staying.pop().filter(|_| !unneeded.is_empty()) {
            let is_filled = |link: &&Link| !row.reference(link).any(Text::is_empty);
            for parent in row.table().links.iter().filter(is_filled).filter_map(|it| row.follow(it))
            {
                let spot = parent.origin().spot();
                if unneeded.contains(&spot) && self.gone.remove(&spot) {
                    staying.push(parent);
                }
            }
        }
    }

    fn sweep(&mut self) {
        let tables: HashSet<_> = self.gone.iter().map(|(table, _)| *table).collect();
        for table in tables {
            self.dump.retain(table, |row| !self.gone.contains(&row.origin().spot()));
        }
        self.gone.clear();
    }

    /// Adds a row unless the model now gives one with its key. Gives it, if it had its parents.
    fn row<'k>(&mut self, kept: &'k Kept<'k>) -> Option<(u16, Vec<Text>)> {
        let Kept { says, table, values, .. } = kept;
        let cell = |at: &usize| values.get(*at).cloned().unwrap_or_default();
        let key: Vec<_> = catalog::table(*table).key().iter().map(cell).collect();
        if *says == Says::Row && self.find(*table, &key).is_some() {
            self.lost += 1;
            return None;
        }
        self.dump.push_row(*table, values.iter().cloned());
        (*says == Says::Row).then_some((*table, key))
    }

    /// Takes out the kept rows, and takes back the kept cells, whose parents an edit has removed.
    fn drop_orphans(&mut self, mut rows: Vec<(u16, Vec<Text>)>, cells: &[(usize, &Kept<'_>)]) {
        loop {
            rows.retain(|(table, key)| match self.dump.find(*table, key) {
                Some(row) if broken_links(row).next().is_some() => {
                    !self.gone.insert(row.origin().spot())
                }
                _ => true,
            });
            if self.gone.is_empty() {
                break;
            }
            self.lost += self.gone.len();
            self.sweep();
        }
        for (column, Kept { table, values, extra, .. }) in
            cells.iter().filter(|it| it.1.says == Says::Cell)
        {
            if let Some(row) = self.dump.find(*table, &values[2..])
                && broken_links(row).any(|link| link.columns().any(|it| it == *column))
            {
                self.lost += 1;
                self.dump.set(*table, row.index(), &values[0], extra.replaces.clone());
            }
        }
    }

    fn others<'k>(&mut self, kept: impl Iterator<Item = &'k Kept<'k>>) {
        for Kept { says, values, .. } in kept {
            match (says, &values[..], self.dump.others.last_mut()) {
                (Says::Table, [name, header @ ..], _) => {
                    self.dump.others.push(Sheet::new(name, header.to_vec()))
                }
                (_, cells, Some(sheet)) => sheet.grid.push(0, cells.iter().cloned()),
                _ => self.lost += 1,
            }
        }
    }
}

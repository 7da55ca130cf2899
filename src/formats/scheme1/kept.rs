//! The kept values of version 1, in which each format had a language of its own.
//!
//! A name with `~` in it was layout. A dump's rows were lists of cells in the catalog's order.

use foldhash::HashMap;

use crate::formats::mil2549::kept::{cell_place, other_place, row_place, row_values, table_place};
use crate::formats::mil2549::{catalog, codes};
use crate::formats::{eia836, mil2549};
use crate::guard;
use crate::io::escape::{pack, unpack};
use crate::keep::Layout;
use crate::model::reflect::{Record, View};
use crate::model::{Change, ChangeStatus, Extra, Extras, Index, Package, Text};

/// Rewrites the extras of a package that was read from a file of version 1.
pub fn upgrade_kept(package: &mut Package) {
    if package.has_extras_from(mil2549::NAME) {
        upgrade_dump(package);
    }
    if package.has_extras_from(eia836::NAME) {
        upgrade_eia836(package);
    }
}

/// A record's extras from `format`, if they have not been upgraded or made by this release.
fn old_extras<'a>(record: &'a mut dyn Record, format: &str) -> Option<&'a mut Extras> {
    record.all_extras_mut()?.iter_mut().find(|it| it.format == format && it.guard.is_empty())
}

fn upgrade_eia836(package: &mut Package) {
    package.number_records();
    let mut fingerprints = HashMap::<_, Vec<_>>::default();
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        let id = record.record_id().index();
        let Some(extras) = old_extras(record, eia836::NAME) else { return };
        for old in std::mem::take(&mut extras.values) {
            let Some((prefix, rest)) = old.name.split_once('~') else {
                extras.values.push(old);
                continue;
            };
            let (word, path) = rest.split_once('/').unwrap_or((rest, ""));
            let (says, path) = match word {
                "set" => (Layout::Spelling, path),
                "drop" => (Layout::Absent, path),
                "at" => (Layout::Position, path),
                "as" => (Layout::Home, ""),
                "place" => (Layout::Parent, ""),
                "label" => (Layout::Label, ""),
                "bare" => (Layout::Absent, eia836::kept::ROOT),
                "undeclared" => (Layout::Absent, eia836::kept::DECLARATION),
                _ => {
                    fingerprints.entry(id).or_default().push((prefix.to_owned(), old.value));
                    continue;
                }
            };
            extras
                .layout
                .push(says.at(&format!("{prefix}{path}"), old.value).replacing(old.replaces));
        }
    });

    // Each element had a fingerprint of its terms and of its record's values.
    let index = Index::new(package);
    let mut guards = HashMap::default();
    eia836::kept::visit_elements(package, |record, prefix, written| {
        let id = record.record_id().index();
        let held = record.fields().filter_map(|(field, view)| match view {
            View::Text(text) if field.name != "id" => Some((field.name, text.as_str())),
            View::Group(group) => Some((field.name, index.target(group.as_a()?)?.name.as_str())),
            _ => None,
        });
        let stored = fingerprints.get(&id).into_iter().flatten().find(|(its, _)| its == prefix);
        let holds =
            stored.is_none_or(|(_, it)| *it == guard::fingerprint(written.into_iter().chain(held)));
        let guard = guards.entry(id).or_insert_with(|| eia836::kept::guard(record, &index));
        if !holds {
            *guard = "edited".into();
        }
    });
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        if let Some(guard) = guards.remove(&record.record_id().index())
            && let Some(extras) = old_extras(record, eia836::NAME)
        {
            extras.guard = guard;
        }
    });
}

/// The changes for which this version wrote the rows of an approval, and today's encoder does not.
fn merely_completed(package: &mut Package) -> impl Iterator<Item = &mut Change> {
    let is_completed = |change: &Change| change.status.meaning() == Some(ChangeStatus::Completed);
    package.changes.iter_mut().filter(move |change| is_completed(change) && !change.is_approved())
}

fn note_approvals(package: &mut Package) {
    for change in merely_completed(package) {
        if let Some(extras) = (change as &mut dyn Record).extras_mut(mil2549::NAME) {
            extras.layout.push(Layout::Spelling.at(mil2549::APPROVAL, ""));
        }
    }
}

/// Runs `keep` on a package from a dump of this version, so that it does not take the approvals
/// that this version made up for data.
pub fn with_its_approvals(package: &mut Package, keep: impl FnOnce(&mut Package)) {
    note_approvals(package);
    keep(package);
    let note = Layout::Spelling.at(mil2549::APPROVAL, "");
    for change in merely_completed(package) {
        change.extras.iter_mut().for_each(|extras| extras.layout.retain(|it| *it != note));
        change.extras.retain(|extras| !extras.values.is_empty() || !extras.layout.is_empty());
    }
}

fn upgrade_dump(package: &mut Package) {
    note_approvals(package);
    let mut upgrade = Dump::default();
    let is_columns = |old: &&Extra| old.name.starts_with("~columns/");
    for old in package.extras.iter().flat_map(|extras| &extras.values).filter(is_columns) {
        upgrade.unknown_columns.insert(old.name["~columns/".len()..].into(), unpack(&old.value));
    }
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        let is_package = record.as_a::<Package>().is_some();
        if let Some(extras) = old_extras(record, mil2549::NAME) {
            for old in std::mem::take(&mut extras.values) {
                if upgrade.extra(&old, extras, is_package).is_none() {
                    extras.values.push(old);
                }
            }
        }
    });
    if upgrade.lacked_entities
        && let Some(extras) = (package as &mut dyn Record).extras_mut(mil2549::NAME)
    {
        extras.layout.push(Layout::Dangling.at(&table_place(catalog::VIRTUAL), ""));
    }
    // The placeholders were counted for the package as a whole.
    if upgrade.had_placeholders {
        (package as &mut dyn Record).walk_owners_mut(&mut |record| {
            let guard = mil2549::kept::guard(record);
            if let Some(extras) = record.extras_mut(mil2549::NAME) {
                extras.guard = extras.guard.or(&guard).clone();
                extras.layout.push(Layout::Stated.at("", ""));
            }
        });
    }
}

/// What is learnt of a dump as its extras are upgraded.
#[derive(Default)]
struct Dump {
    unknown_columns: HashMap<Text, Vec<Text>>,
    /// The unknown tables so far, each as its name and headings, with the count of its rows.
    others: Vec<(Vec<Text>, usize)>,
    lacked_entities: bool,
    had_placeholders: bool,
}

impl Dump {
    /// Adds today's form of an extra to `extras`, if it is one of this version.
    fn extra(&mut self, old: &Extra, extras: &mut Extras, is_package: bool) -> Option<()> {
        let (word, table) = old.name.split_once('/').unwrap_or((&old.name, ""));
        let values = unpack(&old.value);
        let mut note =
            |says: Layout, place: &str, value: &str| extras.layout.push(says.at(place, value));
        match word {
            "~guard" => extras.guard = values[0].clone(),
            "~sequence" => note(Layout::Spelling, mil2549::SEQUENCE, &old.value),
            "CINOMN690" => extras.values.push(Extra::new(mil2549::ITEM, &old.value)),
            "~anchor" => note(Layout::Home, "", &format!("{table}|{}", old.value)),
            "~columns" => note(Layout::Headings, table, &old.value),
            "~order" => note(Layout::Position, table, &old.value),
            "~placeholders" => self.had_placeholders = true,
            "~absent" => note(Layout::Absent, &row_place(table.parse().ok()?, values), ""),
            "~missing" => {
                self.lacked_entities |= table.parse() == Ok(catalog::VIRTUAL);
                note(Layout::Dangling, &row_place(table.parse().ok()?, values), "");
            }
            "row" | "faulty-row" => {
                self.row(table, &values, word == "faulty-row", is_package, extras)?
            }
            "cell" | "faulty-cell" | "~blank" => {
                let [column, value, key @ ..] = &values[..] else { return None };
                let place = cell_place(table.parse().ok()?, column, key);
                let replaces = if old.replaces == codes::UNKNOWN_DATE { "" } else { &old.replaces };
                extras
                    .layout
                    .extend((word == "faulty-cell").then(|| Layout::Faulty.at(&place, "")));
                match value.is_empty() {
                    true => extras.layout.push(Layout::Spelling.at(&place, "").replacing(replaces)),
                    false => extras.values.push(Extra::new(place, value).replacing(replaces)),
                }
            }
            "table" => {
                note(
                    Layout::Headings,
                    &other_place(&values[0], self.others.len(), None),
                    &pack(&values[1..]),
                );
                self.others.push((values, 0));
            }
            "other-row" => self.other_row(values, extras)?,
            _ => return None,
        }
        Some(())
    }

    fn row(
        &self,
        table: &str,
        cells: &[Text],
        is_faulty: bool,
        is_package: bool,
        extras: &mut Extras,
    ) -> Option<()> {
        let unknown = self.unknown_columns.get(table).into_iter().flatten().map(Text::as_str);
        let table = &catalog::tables()[catalog::position(table.parse().ok()?)?];
        let header: Vec<_> =
            table.columns.iter().map(|column| column.code).chain(unknown).collect();
        let values = row_values(table, &header, &Vec::from_iter(cells));
        let place = row_place(table.number, unpack(&values[0].value));
        extras.layout.extend(is_faulty.then(|| Layout::Faulty.at(&place, "")));
        extras.layout.extend((!is_package).then(|| Layout::Restates.at(&place, "")));
        extras.values.extend(values);
        Some(())
    }

    fn other_row(&mut self, cells: Vec<Text>, extras: &mut Extras) -> Option<()> {
        let position = self.others.len().checked_sub(1)?;
        let (names, rows) = &mut self.others[position];
        for (column, (heading, cell)) in names[1..].iter().zip(cells).enumerate() {
            let place = other_place(&names[0], position, Some((heading, *rows, column)));
            match cell.is_empty() {
                true => extras.layout.push(Layout::Spelling.at(&place, "")),
                false => extras.values.push(Extra::new(place, cell)),
            }
        }
        *rows += 1;
        Some(())
    }
}

//! Finds the cells of BOM lines whose words did not reach the package, so that they count as lost.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::tables::Table;
use crate::account::Present;
use crate::findings::Findings;
use crate::formats::bom::role::Role;
use crate::formats::bom::rules::SKIPPED_CELL;
use crate::formats::bom::sheet::SheetRow;
use crate::formats::bom::vocabulary::is;
use crate::model::Package;
use crate::words::{listed, quoted};

/// `reported` are the rows that have been reported as a whole.
pub fn report(table: &Table, reported: &[&SheetRow], package: &Package, findings: &mut Findings) {
    let (present, columns) = (Present::of(package), &table.columns.all);
    let reported: HashSet<_> = reported.iter().map(|row| row.line).collect();
    let mut unread = BTreeMap::<_, Vec<_>>::new();
    for row in table.rows.iter().filter(|row| !reported.contains(&row.line)) {
        for (at, cell) in row.filled() {
            let is_answer = || ["absent", "not-fitted", "yes", "no"].iter().any(|it| is(it, cell));
            let is_excused =
                |word: &str| is_translated(columns[at].role.unwrap_or(Role::Other), word);
            if !present.has(cell, is_excused) && !is_answer() {
                unread.entry(at).or_default().push((row.line, cell));
            }
        }
    }
    for (at, cells) in unread {
        let heading = &columns[at].heading;
        let named = cells.iter().map(|(line, cell)| format!("{} in row {line}", quoted(cell)));
        let message =
            format!("not converted from the column {}: {}", quoted(heading), listed(named, 5));
        let finding =
            SKIPPED_CELL.finding(message).losing(format!("column {heading}"), cells.len());
        findings.push(finding.at_line(cells[0].0));
    }
}

/// Whether a word in a column of this role reaches the package in another form.
fn is_translated(role: Role, word: &str) -> bool {
    let is_number = word.starts_with(|c: char| c.is_ascii_digit());
    match role {
        Role::Level | Role::Find | Role::Quantity | Role::GivenQuantity => is_number,
        // These cells are taken apart, and their own rules report what does not fit.
        Role::Designators | Role::Markings | Role::Effectivity | Role::Substitutes => true,
        // An edit to the revision wins over its longer form.
        Role::FullRevision => true,
        _ => false,
    }
}

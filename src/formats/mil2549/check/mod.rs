//! Checks a dump against everything that the catalog says.

mod checker;
mod coded;
mod cycles;
mod evaluate;
mod expression;
mod finder;
mod parse;
mod plan;
mod structure;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use checker::{Checker, is_blank};
use evaluate::Scope;
use expression::Test;
use foldhash::HashSet;
use plan::{Assertion, PLAN};
use rayon::prelude::*;

use super::catalog::{self, Table};
use super::dump::{Dump, Row};
use super::rules::{BUSINESS_RULE, MISSING_TABLE};
use crate::findings::{Finding, Findings};
use crate::model::Text;
use crate::model::reflect::Spot;
use crate::words::{counted, listed, quoted};

/// A row that fails an assertion.
pub struct Fault<'a> {
    row: Row<'a>,
    /// What to say of it, if not the values that the assertion reads.
    detail: Option<String>,
}

type Faults<'a> = Vec<Fault<'a>>;

/// Reports every breach of a key, a mandatory field, a foreign key, a subtype or an assertion.
pub fn check(dump: &Dump, findings: &mut Findings) {
    let checker = survey(dump, findings);
    let mut tables: Vec<_> = dump.tables().collect();
    tables.sort_by_key(|table| Reverse(dump.grid(table.number).len()));
    let check = |table: &Table| {
        let mut found = findings.fork();
        check_table(&checker, table, &mut found);
        (table.number, found)
    };
    let mut found: Vec<_> = tables.into_iter().par_bridge().map(check).collect();
    found.sort_by_key(|(number, _)| *number);
    found.into_iter().for_each(|(_, found)| findings.join(found));
}

/// The cells that lead to no row, among those that string keys together or give part of a key. Each
/// is a row and a column.
pub fn broken_joins(dump: &Dump) -> HashSet<(Spot, usize)> {
    let (checker, mut cells) = (Checker::new(dump), HashSet::default());
    for table in dump.tables() {
        for join @ (column, _) in &PLAN.of(table).joins {
            let rows = structure::unjoined(&checker, table, join);
            cells.extend(rows.iter().map(|row| (row.origin().spot(), *column)));
        }
        let partial = PLAN.of(table).references.iter().filter(|it| it.link.key.is_none());
        for reference in partial.filter(|it| !checker.is_empty(it.link.parent)) {
            let rows = dump.rows(table.number).filter(|row| !is_blank(*row, reference));
            let rows = rows.filter(|row| checker.follow(*row, reference).is_none());
            let spots = rows.map(|row| row.origin().spot());
            cells.extend(spots.flat_map(|spot| reference.columns().map(move |at| (spot, at))));
        }
    }
    cells
}

/// Prepares to check a dump, and reports the tables that it lacks.
fn survey<'a>(dump: &'a Dump, findings: &mut Findings) -> Checker<'a> {
    let mut checker = Checker::new(dump);
    for (number, children) in structure::missing_tables(&checker) {
        let (table, tables) = (catalog::table(number), listed(&children, 3));
        let message =
            format!("table {table} is missing or empty, but rows of {tables} refer to it");
        findings.push(MISSING_TABLE.finding(message).about(&table.stem()));
        checker.missing.push(number);
    }
    checker
}

fn check_table(checker: &Checker<'_>, table: &Table, findings: &mut Findings) {
    structure::keys(checker, table, findings);
    structure::blanks(checker, table, findings);
    structure::references(checker, table, findings);
    structure::half_references(checker, table, findings);
    structure::missing_subtypes(checker, table, findings);
    structure::joins(checker, table, findings);
    if findings.wants(&BUSINESS_RULE) {
        for assertion in &PLAN.of(table).assertions {
            report(checker, table, assertion, faults(checker, table, assertion), findings);
        }
    }
}

fn faults<'a>(checker: &'a Checker<'a>, table: &Table, assertion: &'a Assertion) -> Faults<'a> {
    match &assertion.test {
        Test::EachRow(condition) => {
            // A row that repeats a key has its finding, and many such would each search the rest.
            let repeats = checker.dump.index(table.number, 0).repeats();
            let is_first =
                |row: &Row<'_>| repeats.binary_search_by_key(&row.index(), |it| it.0).is_err();
            let fails = |row: &Row<'a>| Scope::new(checker, *row).holds(condition) == Some(false);
            let rows = checker.dump.rows(table.number).filter(is_first).filter(fails);
            rows.map(|row| Fault { row, detail: None }).collect()
        }
        Test::Acyclic(ends) => cycles::find(checker, table, ends),
        Test::Coded(_) if assertion.tables.iter().any(|it| checker.missing.contains(it)) => vec![],
        Test::Coded(function) => function(checker),
    }
}

fn report(
    checker: &Checker<'_>,
    table: &Table,
    assertion: &Assertion,
    mut faults: Faults<'_>,
    findings: &mut Findings,
) {
    let Assertion { letter, demand, columns, tables, .. } = assertion;
    // Where a whole table is the likely cause, a finding for each row would say nothing more.
    let mut also = String::new();
    if let Some(empty) = tables.iter().find(|table| checker.is_empty(**table))
        && faults.len() > 1
    {
        let (others, empty) = (counted(faults.len() - 1, "other row"), catalog::table(*empty));
        also = format!("; so for {others}, and table {empty} is missing or empty");
        faults.truncate(1);
    }
    for Fault { row, detail } in faults {
        let detail = detail.unwrap_or_else(|| values(row, columns.iter().copied().take(4)));
        let colon = if detail.is_empty() { "" } else { ": " };
        let clause = table.cite(letter);
        let message = format!("{demand} (table {table}, {clause}){colon}{detail}{also}");
        findings.push(at(BUSINESS_RULE.finding(message), row, columns.first().copied()));
    }
}

/// Places a finding on a row, in a column or else in the first of its key.
fn at(finding: Finding, row: Row<'_>, column: Option<usize>) -> Finding {
    let (table, key) = (row.table(), row.key().map(Text::as_str).collect::<Vec<_>>());
    let field = table.columns[column.unwrap_or(table.key()[0])].code;
    finding.about(&key.join("/")).at(row.origin()).in_field(field)
}

/// `QUANTY225 "2", UOMCOD225 blank`
fn values(row: Row<'_>, columns: impl IntoIterator<Item = usize>) -> String {
    let show = |column: usize| match (row.table().columns[column].code, row.cell(column)) {
        (code, cell) if cell.is_empty() => format!("{code} blank"),
        (code, cell) => format!("{code} {}", quoted(cell)),
    };
    columns.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

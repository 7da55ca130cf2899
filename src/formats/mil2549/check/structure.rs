//! Checks what every table has: keys, mandatory fields, foreign keys and supertypes.

use std::collections::BTreeMap;

use super::checker::{Checker, is_blank};
use super::evaluate::Scope;
use super::plan::{Category, PLAN, Reference, Search};
use super::{at, values};
use crate::findings::Findings;
use crate::formats::mil2549::catalog::{self, Link, LinkKind, Role, Table, VIRTUAL};
use crate::formats::mil2549::dump::Row;
use crate::formats::mil2549::rules::*;
use crate::model::Text;
use crate::words::{counted, listed, quoted};

/// The tables without rows that rows refer to, each with the tables of those rows.
pub fn missing_tables(checker: &Checker<'_>) -> BTreeMap<u16, Vec<&'static Table>> {
    let mut missing = BTreeMap::<_, Vec<_>>::new();
    for table in checker.dump.tables() {
        let (plan, rows) = (PLAN.of(table), checker.dump.rows(table.number));
        let linked = plan.references.iter().filter(|it| {
            checker.is_empty(it.link.parent) && rows.clone().any(|row| !is_blank(row, it))
        });
        let joined = plan.joins.iter().filter_map(|(column, choices)| {
            let absent = lacking(checker, choices)?;
            rows.clone().any(|row| !row.cell(*column).is_empty()).then_some(absent)
        });
        for parent in linked.map(|it| it.link.parent).chain(joined.flatten()) {
            // The virtual table is as good as there once the enterprises are.
            let children = missing.entry(if parent == VIRTUAL { 2 } else { parent }).or_default();
            children.push(table);
            children.dedup_by_key(|child| child.number);
        }
    }
    missing
}

/// The tables without rows in the first choice of a joined column, if every choice has some.
fn lacking(checker: &Checker<'_>, choices: &[Vec<Search>]) -> Option<Vec<u16>> {
    let absent = |choice: &Vec<Search>| -> Vec<_> {
        choice.iter().map(|it| it.table).filter(|table| checker.is_empty(*table)).collect()
    };
    choices.iter().all(|choice| !absent(choice).is_empty()).then(|| absent(&choices[0]))
}

pub fn keys(checker: &Checker<'_>, table: &Table, findings: &mut Findings) {
    let row = |index| checker.dump.row(table.number, index);
    for (key, columns) in table.keys.iter().enumerate() {
        for (later, first) in checker.dump.index(table.number, key).repeats() {
            let (later, first) = (row(later), row(first));
            let is_open = columns.iter().any(|column| later.cell(*column).is_empty());
            if key > 0 && (is_open || later.key().eq(first.key())) {
                continue;
            }
            let (rule, kind) = if key == 0 {
                (&DUPLICATE_KEY, "key")
            } else {
                (&DUPLICATE_ALTERNATE_KEY, "alternate key")
            };
            let message = format!(
                "table {table} already has the {kind} {} {}",
                values(later, columns.iter().copied()),
                place(first),
            );
            findings.push(at(rule.finding(message), later, columns.first().copied()));
        }
    }
}

fn place(row: Row<'_>) -> String {
    match row.origin().line {
        0 => format!("in row {}", row.index() + 1),
        line => format!("on line {line}"),
    }
}

/// One finding for each column with blanks, and one for all that no row fills.
pub fn blanks(checker: &Checker<'_>, table: &Table, findings: &mut Findings) {
    let rows = checker.dump.rows(table.number);
    let required = (0..table.columns.len()).filter(|&it| table.columns[it].role != Role::Optional);
    let mut tallies: Vec<_> = required.map(|column| (column, None, 0)).collect();
    for row in rows.clone() {
        for (_, first, count) in tallies.iter_mut().filter(|(it, ..)| row.cell(*it).is_empty()) {
            first.get_or_insert(row);
            *count += 1;
        }
    }
    let mut groups = BTreeMap::<_, (Row<'_>, usize, Vec<usize>)>::new();
    for (column, first, count) in tallies {
        let Some(first) = first else { continue };
        let group =
            (table.columns[column].role != Role::Key, (count < rows.len()).then_some(column));
        groups.entry(group).or_insert((first, count, Vec::new())).2.push(column);
    }
    for ((is_mandatory, _), (first, count, columns)) in groups {
        let (rule, kind) =
            if is_mandatory { (&BLANK_MANDATORY_FIELD, "mandatory") } else { (&BLANK_KEY, "key") };
        let fields = match columns[..] {
            [only] => format!("field {} ({})", table.columns[only].code, table.columns[only].title),
            _ => format!("fields {}", listed(table.codes(columns.iter().copied()), usize::MAX)),
        };
        let rows = match count {
            1 => "this row".to_owned(),
            _ if count == rows.len() => format!("all {}", counted(count, "row")),
            _ => format!("this row and {}", counted(count - 1, "other")),
        };
        let message = format!("table {table} lacks the {kind} {fields} in {rows}");
        findings.push(at(rule.finding(message), first, Some(columns[0])));
    }
}

pub fn references(checker: &Checker<'_>, table: &Table, findings: &mut Findings) {
    let plan = PLAN.of(table);
    for reference in plan.references.iter().filter(|it| !checker.is_empty(it.link.parent)) {
        let category = plan.categories.iter().find(|it| it.supertype.link == reference.link);
        let mut passed: Option<Row> = None;
        for row in checker.dump.rows(table.number).filter(|row| !is_blank(*row, reference)) {
            // Rows with the same parent tend to come together.
            if passed
                .is_some_and(|last| reference.columns().all(|it| last.cell(it) == row.cell(it)))
            {
                continue;
            }
            match (checker.follow(row, reference), category) {
                (None, _) => report_dangling(checker, row, reference, findings),
                (Some(parent), Some(category)) => subtype(checker, row, parent, category, findings),
                (Some(_), None) => passed = Some(row),
            }
        }
    }
}

/// Reports the optional fields that refer to nothing, since the rest of their foreign key is blank.
pub fn half_references(checker: &Checker<'_>, table: &Table, findings: &mut Findings) {
    let references = &PLAN.of(table).references;
    let is_optional = |column: &usize| table.columns[*column].role == Role::Optional;
    for reference in references.iter().filter(|it| it.columns().filter(is_optional).count() > 1) {
        for row in checker.dump.rows(table.number) {
            let is_filled = |column: &usize| !row.cell(*column).is_empty();
            let optional = || reference.columns().filter(is_optional);
            let is_idle = |column: &usize| {
                let mut its = references.iter().filter(|it| it.columns().any(|at| at == *column));
                its.all(|it| is_blank(row, it))
            };
            if let Some(given) = optional().filter(is_filled).find(is_idle)
                && let Some(blank) = optional().find(|column| !is_filled(column))
            {
                let (parent, gap) =
                    (catalog::table(reference.link.parent), values(row, [given, blank]));
                let message =
                    format!("table {table} gives only part of the key of {parent}: {gap}");
                findings.push(at(INCOMPLETE_FOREIGN_KEY.finding(message), row, Some(blank)));
            }
        }
    }
}

fn report_dangling(checker: &Checker<'_>, row: Row<'_>, it: &Reference, findings: &mut Findings) {
    let (table, parent) = (row.table(), catalog::table(it.link.parent));
    let relation = match it.link.kind {
        LinkKind::Subtype(_) => "is a subtype of",
        LinkKind::Parent | LinkKind::Partial => "refers to",
    };
    let mut wanted = values(row, it.columns());
    if it.rest.is_some() {
        wanted += ", where the last strings together the rest of the key";
    }
    let mut message =
        format!("table {table} {relation} table {parent}, which has no row for {wanted}");
    let field = culprit(checker, row, it).or(it.columns().next());
    let tidied: Vec<_> = row.reference(it.link).map(|value| value.trim().to_uppercase()).collect();
    if it.rest.is_none() && checker.first(it.lookup, tidied.iter().map(String::as_str)).is_some() {
        message += "; it has one that differs only in case or spaces";
    }
    findings.push(at(BROKEN_FOREIGN_KEY.finding(message), row, field));
}

/// The column of a broken reference whose value the parent table has in no row at all.
fn culprit(checker: &Checker<'_>, row: Row<'_>, it: &Reference) -> Option<usize> {
    let given = row.reference(it.link).map(Text::as_str);
    if checker.first(it.lookup, given).is_some() {
        return it.rest.map(|(column, _)| column);
    }
    let unknown = it.link.pairs.iter().filter_map(|(side, target)| {
        let column = side.column()?;
        (!checker.occurs(it.link.parent, *target, row.cell(column))).then_some(column)
    });
    // A column that other references share is the less likely to be at fault.
    let links = &row.table().links;
    unknown.min_by_key(|at| links.iter().flat_map(Link::columns).filter(|it| it == at).count())
}

fn subtype<'a>(
    checker: &'a Checker<'a>,
    row: Row<'a>,
    parent: Row<'a>,
    category: &Category,
    findings: &mut Findings,
) {
    let Category { discriminator, path, rivals, supertype, .. } = category;
    let (table, ours) = (row.table(), &discriminator.values);
    let code = discriminator.code();
    let value = Scope::new(checker, parent).cell(path).filter(|value| !value.is_empty());
    let twin = rivals.iter().find_map(|(step, _)| checker.step(parent, step));
    let problem = match (value, twin) {
        (Some(value), _) if !ours.is_empty() && !ours.contains(&value) => {
            format!("is for rows whose {code} is {}, not {}", ours.join(" or "), quoted(value))
        }
        (Some(value), _) if rivals.iter().any(|(_, its)| its.values.contains(&value)) => {
            format!("is not for rows whose {code} is {}", quoted(value))
        }
        (_, Some(twin)) => format!("excludes table {}, which also has this row", twin.table()),
        _ => return,
    };
    let message = format!("table {table}, a subtype of {}, {problem}", parent.table());
    findings.push(at(WRONG_SUBTYPE.finding(message), row, supertype.columns().next()));
}

/// Reports the rows that lack the subtype row which their type code calls for.
pub fn missing_subtypes(checker: &Checker<'_>, table: &Table, findings: &mut Findings) {
    let asserted = PLAN.of(table).assertions.iter().flat_map(|it| &it.tables);
    let reported: Vec<_> = asserted.chain(&checker.missing).collect();
    for (subtype, link) in table.subtypes().filter(|(it, _)| !reported.contains(&&it.number)) {
        let mut categories = PLAN.of(subtype).categories.iter();
        let category = categories.find(|it| it.supertype.link == link);
        let Some(Category { discriminator, path, required: Some(down), .. }) = category else {
            continue;
        };
        let mut lacking = checker.dump.rows(table.number).filter_map(|row| {
            let value = Scope::new(checker, row).cell(path)?;
            let is_lacking =
                discriminator.values.contains(&value) && checker.step(row, down).is_none();
            is_lacking.then_some((row, value))
        });
        while let Some((row, value)) = lacking.next() {
            let (code, value) = (discriminator.code(), quoted(value));
            let mut message = format!("{code} {value} calls for a row in table {subtype}");
            if checker.is_empty(subtype.number) {
                let rows = counted(lacking.by_ref().count() + 1, "row");
                message += &format!(", which is missing or empty; it should have {rows}");
            }
            findings.push(at(MISSING_SUBTYPE.finding(message), row, Some(path.column)));
        }
    }
}

/// The rows whose value in a joined column does not contain the keys of one of its `choices`.
pub fn unjoined<'a>(
    checker: &Checker<'a>,
    table: &Table,
    (column, choices): &(usize, Vec<Vec<Search>>),
) -> Vec<Row<'a>> {
    let mut passed = "";
    let is_broken = |row: &Row<'a>| {
        let value = row.cell(*column).as_str();
        let fits = |choice: &Vec<Search>| choice.iter().all(|it| checker.contains(*it, value));
        let holds = value.is_empty() || value == passed || choices.iter().any(fits);
        if holds {
            passed = value;
        }
        !holds
    };
    match lacking(checker, choices) {
        Some(_) => Vec::new(),
        None => checker.dump.rows(table.number).filter(is_broken).collect(),
    }
}

pub fn joins(checker: &Checker<'_>, table: &Table, findings: &mut Findings) {
    for join @ (column, choices) in &PLAN.of(table).joins {
        for row in unjoined(checker, table, join) {
            let wanted = choices.iter().map(|choice| {
                let parts = choice.iter().map(|search| {
                    let parent = catalog::table(search.table);
                    let columns = PLAN.registry.finders[search.id].2.iter().copied();
                    format!("the {} of a row of table {parent}", listed(parent.codes(columns), 9))
                });
                parts.collect::<Vec<_>>().join(", and ")
            });
            let (value, wanted) =
                (values(row, [*column]), wanted.collect::<Vec<_>>().join(", or "));
            let message = format!("{value} in table {table} does not contain {wanted}");
            findings.push(at(BROKEN_FOREIGN_KEY.finding(message), row, Some(*column)));
        }
    }
}

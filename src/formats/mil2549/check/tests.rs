//! A sound dump with every table, damaged in each way that the catalog can notice.

use std::sync::LazyLock;

use super::*;
use crate::findings::{Policy, Rule};
use crate::formats::mil2549::catalog::{LinkKind, Role, VIRTUAL};
use crate::formats::mil2549::load::load;
use crate::formats::mil2549::rules::*;
use crate::io::{Access, Source};

/// The dump, and the findings on reading it, which know the name of each table's file.
static SOUND: LazyLock<(Dump, Findings)> = LazyLock::new(|| {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/every-table.2549");
    let source = Source::open(path.as_ref(), Access::default()).unwrap();
    let mut findings = Findings::new("dump", &Policy::default());
    (load(&source, &mut findings).unwrap().dump, findings)
});

fn sound() -> Dump {
    SOUND.0.clone()
}

/// Adds a row, as if on line 1000 of the table's file.
fn append(dump: &mut Dump, table: u16, cells: Vec<Text>) {
    let mut grid = dump.grid(table).clone();
    grid.push(1000, cells);
    dump.replace(table, Vec::new(), grid);
}

fn findings_in(dump: &Dump, table: &Table) -> Findings {
    let mut findings = SOUND.1.fork();
    check_table(&Checker::new(dump), table, &mut findings);
    findings
}

fn findings_with(dump: &mut Dump, table: &Table, code: &str, value: &str) -> Findings {
    let before = dump.row(table.number, 0).get(code).clone();
    dump.set(table.number, 0, code, value.into());
    let findings = findings_in(dump, table);
    dump.set(table.number, 0, code, before);
    findings
}

/// The findings of a rule in a table's file.
fn placed<'a>(
    findings: &'a Findings,
    rule: &Rule,
    table: &Table,
) -> impl Iterator<Item = &'a Finding> {
    let file = format!("/{}.csv", table.stem());
    findings.iter().filter(move |it| it.rule.name() == rule.name() && it.file.ends_with(&file))
}

fn messages(findings: &Findings) -> Vec<&str> {
    findings.iter().map(|it| it.message.as_str()).collect()
}

/// Each column of each table.
fn columns() -> impl Iterator<Item = (&'static Table, usize)> {
    catalog::tables().iter().flat_map(|table| (0..table.columns.len()).map(move |at| (table, at)))
}

#[test]
fn the_sound_dump_has_rows_in_every_table_and_no_finding() {
    let (dump, mut findings) = SOUND.clone();
    check(&dump, &mut findings);
    assert_eq!(messages(&findings), [""; 0]);
    assert_eq!(dump.tables().count(), 455);
}

#[test]
fn each_broken_foreign_key_column_is_reported_on_its_line() {
    let (mut dump, mut missed, mut tried) = (sound(), Vec::new(), 0);
    for (table, at) in columns() {
        let column = &table.columns[at];
        if !column.is_inherited || table.externals.iter().any(|(external, _)| *external == at) {
            continue;
        }
        let findings = findings_with(&mut dump, table, column.code, "~");
        let broken = placed(&findings, &BROKEN_FOREIGN_KEY, table)
            .filter(|it| it.field.as_deref() == Some(column.code));
        let half = placed(&findings, &INCOMPLETE_FOREIGN_KEY, table);
        let names_it = format!("{} \"~\"", column.code);
        if !broken.chain(half).any(|it| it.line == Some(2) && it.message.contains(&names_it)) {
            missed.push(format!("{table} {}: {:?}", column.code, messages(&findings)));
        }
        tried += 1;
    }
    assert!(missed.is_empty(), "{missed:#?}");
    assert_eq!(tried, 2_387);
}

#[test]
fn each_blank_key_and_mandatory_field_is_reported_on_its_line() {
    let mut dump = sound();
    for (table, at) in columns() {
        let column = &table.columns[at];
        let findings = findings_with(&mut dump, table, column.code, "");
        for (rule, role) in [(&BLANK_KEY, Role::Key), (&BLANK_MANDATORY_FIELD, Role::Mandatory)] {
            let places = placed(&findings, rule, table).map(|it| (it.line, it.field.as_deref()));
            let expected = (column.role == role).then_some((Some(2), Some(column.code)));
            assert!(places.eq(expected), "{table} {}: {:?}", column.code, messages(&findings));
        }
    }
}

#[test]
fn each_repeated_key_is_reported_with_the_line_of_the_first() {
    let mut dump = sound();
    for table in catalog::tables() {
        let count = dump.grid(table.number).len();
        for (key, columns) in table.keys.iter().enumerate() {
            let mut cells = dump.row(table.number, 0).cells().cloned().collect::<Vec<_>>();
            if let Some(&other) = table.key().iter().find(|it| !columns.contains(it)) {
                cells[other] = "~".into();
            }
            append(&mut dump, table.number, cells);
            let rule = if key == 0 { &DUPLICATE_KEY } else { &DUPLICATE_ALTERNATE_KEY };
            let findings = findings_in(&dump, table);
            let mut repeats = placed(&findings, rule, table);
            let is_placed = |it: &Finding| it.line == Some(1000) && it.message.ends_with("line 2");
            assert!(repeats.any(is_placed), "{table}, key {key}");
            dump.retain(table.number, |row| row.index() < count);
        }
    }
}

#[test]
fn each_subtype_is_reported_under_a_supertype_of_another_kind() {
    let (mut dump, mut tried) = (sound(), 0);
    for table in catalog::tables() {
        for link in &table.links {
            let LinkKind::Subtype(Some(discriminator)) = &link.kind else { continue };
            let parent = catalog::table(link.parent);
            // A discriminator in the key cannot differ between the two rows.
            let column =
                parent.position(discriminator.path).filter(|it| !parent.key().contains(it));
            if column.is_none() || discriminator.values.is_empty() {
                continue;
            }
            let above = dump.row(table.number, 0).follow(link).unwrap();
            let (row, before) = (above.index(), above.get(discriminator.path).clone());
            dump.set(parent.number, row, discriminator.path, "~".into());
            let findings = findings_in(&dump, table);
            assert!(
                placed(&findings, &WRONG_SUBTYPE, table).any(|it| it.line == Some(2)),
                "{table}"
            );
            dump.set(parent.number, row, discriminator.path, before);
            tried += 1;
        }
    }
    assert_eq!(tried, 88);
}

/// The sound dump with the edits of one line of `breaches.txt`.
fn edited(table: &Table, edits: &str) -> Dump {
    let (mut dump, mut copied) = (sound(), Vec::new());
    for edit in edits.split(", ") {
        if let Some(number) = edit.strip_prefix('+') {
            let number = number.parse().unwrap();
            copied.push((number, dump.grid(number).len()));
            let cells = dump.row(number, 0).cells().cloned().collect::<Vec<_>>();
            append(&mut dump, number, cells);
            continue;
        }
        let (place, value) = edit.split_once('=').unwrap();
        let (table, code) = place.split_once('.').map_or((table, place), |(number, code)| {
            (catalog::table(number.parse().unwrap()), code)
        });
        assert!(table.position(code).is_some(), "table {table} has no column {code}");
        let first = copied.iter().rfind(|it| it.0 == table.number).map_or(0, |it| it.1);
        for row in first..dump.grid(table.number).len() {
            dump.set(table.number, row, code, value.into());
        }
    }
    dump
}

#[test]
fn each_assertion_has_a_case_that_fails_it() {
    let lines = include_str!("breaches.txt").lines();
    let mut cases = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut missed = Vec::new();
    for table in catalog::tables() {
        for Assertion { letter, demand, .. } in &PLAN.of(table).assertions {
            let start = format!("{:03} {letter} ", table.number);
            let case = cases.next().unwrap_or_default();
            let edits = case.strip_prefix(&start);
            let edits = edits.unwrap_or_else(|| panic!("{start}({demand}) comes before {case}"));
            let findings = findings_in(&edited(table, edits), table);
            let citation = format!("{demand} (table {table}, {})", table.cite(letter));
            let cites = |it: &Finding| it.message.starts_with(&citation) && it.field.is_some();
            if !placed(&findings, &BUSINESS_RULE, table).any(cites) {
                missed.push(format!("{case}: {demand}"));
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
    assert_eq!(cases.next(), None);
}

#[test]
fn a_missing_parent_table_is_one_finding_however_many_rows_refer_to_it() {
    let links = || catalog::tables().iter().flat_map(|table| &table.links);
    let is_hub = |table: &u16| links().filter(|link| link.parent == *table).count() >= 5;
    let mut odd = Vec::new();
    for parent in catalog::tables().iter().skip(1).map(|table| table.number).filter(is_hub) {
        let (mut dump, mut findings) = SOUND.clone();
        dump.retain(parent, |_| false);
        check(&dump, &mut findings);
        let start = format!("table {} is missing or empty, but", catalog::table(parent));
        if !matches!(messages(&findings)[..], [only] if only.starts_with(&start)) {
            odd.push(format!("{parent}: {:?}", messages(&findings)));
        }
    }
    assert!(odd.is_empty(), "{odd:#?}");
}

#[test]
fn the_table_of_all_entities_may_be_left_out() {
    let (mut dump, mut findings) = SOUND.clone();
    dump.retain(VIRTUAL, |_| false);
    check(&dump, &mut findings);
    assert_eq!(messages(&findings), [""; 0]);
    let findings = findings_with(&mut dump, catalog::table(10), "ORIGIN010", "Nobody");
    assert_eq!(findings.count_of("broken-foreign-key"), 1);
}

#[test]
fn a_serial_number_is_installed_where_its_latest_status_says() {
    let moved = "+242, STATCD242=R, STATDT242=19980201, +242, STATDT242=19980202, ATRKID242=M1002";
    let back = format!("{moved}, +242, STATDT242=19980301");
    let table = catalog::table(242);
    for (edits, count) in [(moved, 0), (&back, 1)] {
        // The standard's status codes are not available, so a dump may have others than ours.
        for edits in [edits.to_owned(), format!("STATCD242=IN, {edits}")] {
            let findings = findings_in(&edited(table, &edits), table);
            assert_eq!(findings.count_of("business-rule"), count, "{edits}");
        }
    }
}

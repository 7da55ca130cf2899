//! Reads a spreadsheet into the model, and says what it took as what.
//!
//! ```text
//! Sheets -> tables (columns) -> stated_lines -> hierarchy -> identity -> assemble -> Package
//! ```

mod assemble;
mod columns;
mod designators;
mod hierarchy;
mod identity;
mod listed;
mod quantity;
mod sorted;
mod stated_lines;
mod tables;
mod unread;

use std::path::Path;

use self::columns::Stated;
pub use self::columns::is_ours as has_our_headings;
use self::hierarchy::Top;
use self::tables::Table;
use super::role::Role;
use super::rules::*;
use super::sheet::{Sheet, SheetRow};
use super::vocabulary::{has_part, has_word, key};
use super::{attributes, cell_text, delimited, detect, lists};
use crate::findings::{Findings, Skipped};
use crate::formats::Reading;
use crate::io::decode::{decode_all, not_utf8};
use crate::model::{Package, Text};
use crate::words::{counted, listed, quoted};
use crate::{Error, Finding, Options, Result};

pub fn read(reading: &mut Reading) -> Result<Package> {
    let Reading { source, options, findings, .. } = reading;
    let sheets = if detect::is_workbook(source)? {
        detect::open_workbook(source)?
    } else {
        let (text, guess) = decode_all(&std::fs::read(&source.path)?)?;
        findings.extend(guess.map(|encoding| not_utf8(&GUESSED_CODE_PAGE, encoding)));
        vec![parse(&text, options)?]
    };
    let stem = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
    decode(sheets, if stem == "<stdin>" { "Assembly" } else { &stem }, options, findings)
}

/// The sheet of a delimited file.
pub fn parse(text: &str, options: &Options) -> Result<Sheet> {
    let stated = Stated::of(options)?;
    let mut sheet = delimited::read(text, |row| stated.score(row))?;
    if sheet.rows.iter().take(tables::TITLES).any(columns::is_ours) {
        for cell in sheet.rows.iter_mut().flat_map(|row| &mut row.cells) {
            *cell = cell.part(delimited::unguard(cell));
        }
    }
    Ok(sheet)
}

/// As much of a sheet as the start of a delimited file gives.
pub fn glance(start: &str) -> Sheet {
    let read = |text: &str| parse(text, &Options::default());
    // It may be cut off within a quoted cell.
    read(start).or_else(|_| read(&format!("{start}\""))).unwrap_or_default()
}

/// Whether there is a table that can hardly be anything but a BOM.
pub fn is_bom(sheets: &[Sheet]) -> bool {
    let is_line = |table: &Table, row: &SheetRow| {
        let [count, places] =
            [Role::Quantity, Role::Designators].map(|it| table.columns.get(row, it));
        quantity::is_number(count) || designators::has_common_class(places)
    };
    let shown = sheets.iter().filter(|sheet| !sheet.is_hidden);
    let mut tables = shown.flat_map(|sheet| tables::find(sheet, &Stated::default()));
    tables.any(|table| {
        let lines = table.rows.iter().filter(|row| is_line(&table, row)).count();
        table.columns.are_ours
            || table.columns.are_telling() && lines > 0 && lines * 4 >= table.rows.len()
    })
}

/// The package that sheets hold. `stem` names an assembly that nothing else names.
pub fn decode(
    mut sheets: Vec<Sheet>,
    stem: &str,
    options: &Options,
    findings: &mut Findings,
) -> Result<Package> {
    for hidden in sheets.extract_if(.., |sheet| sheet.is_hidden) {
        report_sheet(&hidden, findings);
    }
    sorted::restore_order(&mut sheets, findings);
    let (sheets, stated) = (&sheets[..], Stated::of(options)?);
    let mut others: Vec<_> = sheets.iter().flat_map(|it| tables::find(it, &stated)).collect();
    let table =
        tables::choose(&mut others, options.assembly.as_deref()).ok_or_else(|| no_table(sheets))?;
    let Table { sheet, header, columns, .. } = &table;
    check_stated(header, options)?;
    let place = if sheets.len() > 1 {
        format!("on the sheet {}, ", quoted(&sheet.name))
    } else {
        String::new()
    };
    findings.extend(columns.report(&place).into_iter().map(|it| it.at_line(header.line)));

    let stated_lines::Sorted { mut entries, footers, continued, skipped } =
        stated_lines::sort(&table, findings);
    if entries.is_empty() && !columns.are_ours {
        return Err(Error::malformed("no BOM line follows the headings").at_line(header.line));
    }
    let top = Top {
        number: options.assembly.as_deref().unwrap_or(stem).into(),
        is_stated: options.assembly.is_some(),
    };
    let parents = hierarchy::place(&mut entries, columns, top, findings);
    identity::assume(&mut entries, &parents, columns, findings);
    let products = assemble::assemble(&entries, &parents, columns, findings);
    let mut package = Package { products, ..Package::default() };

    let mut titles = [&table.titles[..], &footers].concat();
    titles.extend(others.iter().filter(|it| it.sheet.name == sheet.name).flat_map(|it| &it.titles));
    take_markings(&mut package, &mut titles, &skipped, findings);
    report_rows(titles, &continued, &skipped, findings);
    let is_listed = |it: &Sheet| {
        columns.are_ours && (it.name == lists::PARTS || listed::SHEETS.contains(&&*it.name))
    };
    if columns.are_ours {
        listed::read(sheets, &mut package, findings);
    }
    unread::report(&table, &[footers, skipped].concat(), &package, findings);
    others.retain(|other| !is_listed(other.sheet));
    report_tables(&table, &others, sheets.iter().filter(|it| !is_listed(it)), findings);
    Ok(package)
}

fn no_table(sheets: &[Sheet]) -> Error {
    let rows = sheets.iter().flat_map(|sheet| sheet.rows.iter().take(20));
    let Some(widest) = rows.min_by_key(|row| std::cmp::Reverse(row.filled().count())) else {
        return Error::malformed("the input is empty");
    };
    let cells = listed(widest.filled().map(|(_, cell)| quoted(cell)), 8);
    let cause = format!(
        "found no BOM: that needs headings for the part and for its quantity or designators, with \
         rows below them, and this row has {cells}; name the columns with --column \
         number=HEADING and --column quantity=HEADING"
    );
    Error::unrecognized(cause).at_line(widest.line)
}

fn check_stated(header: &SheetRow, options: &Options) -> Result<()> {
    let is_there = |heading: &str| {
        let is_lettered = heading.starts_with("Column ");
        is_lettered || header.filled().any(|(_, cell)| key(cell) == key(heading))
    };
    let Some((role, heading)) = options.columns.iter().find(|(_, it)| !is_there(it)) else {
        return Ok(());
    };
    let headings = listed(header.filled().map(|(_, cell)| quoted(cell)), 20);
    let cause = format!(
        "no column is headed {}, as the {role} is said to be; there are {headings}",
        quoted(heading)
    );
    Err(Error::usage(cause).at_line(header.line))
}

/// Takes the markings out of the rows that are no BOM lines.
fn take_markings(
    package: &mut Package,
    titles: &mut Vec<&SheetRow>,
    skipped: &[&SheetRow],
    findings: &mut Findings,
) {
    titles.retain(|row| {
        let words = row.words();
        let stated = words.strip_prefix(cell_text::MARKINGS).map(cell_text::read_markings);
        let is_ours = stated.is_some() || words.starts_with(cell_text::IN_PART);
        if let Some(stated) = stated {
            package.markings = package.markings.within(&stated).into();
        }
        !is_ours
    });
    let mut legends = Vec::new();
    for (row, words) in titles.iter().chain(skipped).map(|row| (row, Text::from(row.words()))) {
        if has_part("legend", &words) || has_word("legend-word", &words) {
            let message = format!("{} may be a marking", quoted(&words));
            findings.push(POSSIBLE_MARKING.finding(message).at_line(row.line));
            legends.push((cell_text::LEGEND.into(), words));
        }
    }
    legends.dedup();
    package.attributes = attributes(legends);
}

fn report_rows(
    mut titles: Vec<&SheetRow>,
    continued: &[&SheetRow],
    skipped: &[&SheetRow],
    findings: &mut Findings,
) {
    titles.sort_by_key(|row| row.line);
    let kinds = [
        (&TITLE_ROWS, &titles[..], "skipped as titles or totals", Some(Skipped::TitlesAndTotals)),
        (&CONTINUED_ROWS, continued, "taken as going on with the line above", None),
    ];
    for (rule, rows, fate, layout) in kinds.into_iter().filter(|(_, rows, ..)| !rows.is_empty()) {
        let runs = rows.chunk_by(|a, b| a.line + 1 == b.line).map(|run| match run {
            [first, .., last] => format!("{}-{}", first.line, last.line),
            _ => run[0].line.to_string(),
        });
        let noun = if rows.len() == 1 { "row" } else { "rows" };
        let finding = rule.finding(format!("{fate}: {noun} {}", listed(runs, 12)));
        findings.push(layout.into_iter().fold(finding, Finding::skipping).at_line(rows[0].line));
    }
    for row in skipped {
        let message = format!("{} is no BOM line, and was skipped", quoted(&row.words()));
        findings.push(
            SKIPPED_ROW.finding(message).at_line(row.line).losing(format!("row {}", row.line), 1),
        );
    }
}

fn report_tables<'a>(
    table: &Table,
    others: &[Table],
    sheets: impl Iterator<Item = &'a Sheet>,
    findings: &mut Findings,
) {
    let places = if others.is_empty() { Default::default() } else { table.places() };
    for other in others.iter().filter(|it| it.sheet.name == table.sheet.name) {
        let is_same = !places.is_empty() && other.places() == places;
        let sort = if is_same { "table of the same designators" } else { "table" };
        let (rows, line) = (counted(other.rows.len(), "row"), table.header.line);
        let message = format!("skipped this {sort} ({rows}), and read the one at row {line}");
        let place = format!("the table at row {}", other.header.line);
        let finding = OTHER_TABLE.finding(message).losing(place, other.rows.len());
        findings.push(finding.at_line(other.header.line));
    }
    sheets.filter(|it| it.name != table.sheet.name).for_each(|it| report_sheet(it, findings));
}

fn report_sheet(Sheet { name, rows, is_hidden, .. }: &Sheet, findings: &mut Findings) {
    if !rows.is_empty() {
        let (sort, count) = (if *is_hidden { "hidden sheet" } else { "sheet" }, rows.len());
        let message = format!("skipped the {sort} {} ({})", quoted(name), counted(count, "row"));
        findings
            .push(OTHER_TABLE.finding(message).about(name).losing(format!("sheet {name}"), count));
    }
}

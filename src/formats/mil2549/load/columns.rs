//! Matches the headings of a file to the columns of its table.

use super::locate::squashed;
use crate::findings::Findings;
use crate::formats::mil2549::catalog::{Column, Table};
use crate::formats::mil2549::dump::{Grid, Names, Sheet};
use crate::formats::mil2549::rules::{AMBIGUOUS_HEADING, UNKNOWN_COLUMN};
use crate::model::Text;
use crate::words::{quoted, suggestion};

/// Whether a [`squashed`] heading is a column's code or title.
pub fn heading_of(heading: &str, column: &Column) -> bool {
    let title = column.title.bytes().filter(u8::is_ascii_alphanumeric);
    heading == column.code || title.map(|byte| byte.to_ascii_uppercase()).eq(heading.bytes())
}

/// Gives each column a name of its own, and drops those with neither a name nor a value, which
/// spreadsheets leave behind.
pub fn tidy(sheet: &mut Sheet) {
    let is_used = |&at: &usize| {
        !sheet.header[at].trim().is_empty() || !sheet.grid.values(at).iter().all(Text::is_empty)
    };
    let used: Vec<_> = (0..sheet.header.len()).filter(is_used).collect();
    if used.len() < sheet.header.len() {
        sheet.grid = sheet.grid.select(&used.iter().copied().map(Some).collect::<Vec<_>>());
    }
    let name = |at: usize| match sheet.header[at].trim() {
        "" => format!("COLUMN_{}", at + 1).into(),
        name => Text::from(name),
    };
    sheet.header = used.into_iter().map(name).collect();
}

/// The names of the columns that `table` lacks, and the rows with the table's columns in catalog
/// order followed by those.
pub fn arrange(table: &Table, sheet: Sheet, findings: &mut Findings) -> (Vec<Text>, Grid) {
    let headings: Vec<_> = sheet.header.iter().map(|heading| squashed(heading)).collect();
    let position = |column: &Column| headings.iter().position(|heading| heading == column.code);
    let mut sources: Vec<_> = table.columns.iter().map(position).collect();
    let (mut unknown, mut names) = (Vec::new(), Names::default());
    table.columns.iter().for_each(|column| drop(names.claim(column.code)));
    for (at, heading) in sheet.header.iter().enumerate() {
        if sources.contains(&Some(at)) {
            continue;
        }
        let mut fitting = (0..table.columns.len())
            .filter(|&it| sources[it].is_none() && heading_of(&headings[at], &table.columns[it]));
        let finding = match (fitting.next(), fitting.next()) {
            (Some(column), rival) => {
                sources[column] = Some(at);
                let Some(rival) = rival else { continue };
                let [taken, rival] = [column, rival].map(|it| table.columns[it].code);
                let message = format!("{heading} may be {taken} or {rival}; it is read as {taken}");
                AMBIGUOUS_HEADING.finding(message)
            }
            (None, _) => {
                sources.push(Some(at));
                unknown.push(names.claim(heading).into());
                let problem = match table.columns.iter().any(|it| heading_of(&headings[at], it)) {
                    true => format!("has the column {} twice", quoted(heading)),
                    false => {
                        let hint = suggestion(heading, table.columns.iter().map(|it| it.code));
                        format!("has no column {} in the standard{hint}", quoted(heading))
                    }
                };
                UNKNOWN_COLUMN.finding(format!("table {table} {problem}"))
            }
        };
        findings.push(finding.in_part(sheet.part).in_field(heading));
    }
    let is_in_order = sources.iter().enumerate().all(|(at, source)| *source == Some(at));
    (unknown, if is_in_order { sheet.grid } else { sheet.grid.select(&sources) })
}

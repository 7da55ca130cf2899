//! Reads one table from delimited text.

use std::io::Read;

use super::locate::Guess;
use crate::findings::Skipped;
use crate::formats::mil2549::dump::Sheet;
use crate::formats::mil2549::rules::{GUESSED_ENCODING, PADDED_VALUES, SKIPPED_LINE};
use crate::io::decode::not_utf8;
use crate::io::table::{SEPARATORS, TextRow, TextRows, write_row};
use crate::model::{Interner, Text};
use crate::words::quoted;
use crate::{Error, Finding, Result};

/// How many columns a table may have. SQLite takes twice as many.
const MOST_COLUMNS: usize = 1_000;

/// How far down a file its headings are looked for.
const MOST_TITLE_LINES: usize = 12;

/// A table as its file has it.
#[derive(Default)]
pub struct Raw {
    pub sheet: Sheet,
    /// What messages call the file.
    pub label: String,
    /// The lines of the rows with too few cells.
    pub short: Vec<u32>,
    /// The lines of the rows with too many values.
    pub long: Vec<u32>,
    /// The lines of the rows with bytes that are not text.
    pub binary: Vec<u32>,
    /// What else there is to say of how the file was read.
    pub remarks: Vec<Finding>,
}

/// The line with the headings, and its number: the first that names a column of the table that the
/// file is named after, or else the first that is not blank.
fn heading_line<'a>(start: &'a str, guess: &Guess) -> (u32, &'a str) {
    let lines = start.lines().flat_map(|line| line.split('\r'));
    let mut lines = (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty()).peekable();
    let first = lines.peek().copied().unwrap_or_default();
    let names_a_column = |(_, line): &(u32, &str)| {
        let pieces = line.split(SEPARATORS.map(char::from)).take(MOST_COLUMNS);
        guess.is_exact && guess.confirm(&pieces.map(Text::from).collect::<Vec<_>>()).is_some()
    };
    lines.take(MOST_TITLE_LINES).find(names_a_column).unwrap_or(first)
}

/// The separator that the line with the headings has most of.
fn separator(header: &str) -> u8 {
    /// Without one there is one column, and a comma in its values separates nothing.
    const NONE: u8 = 0x1F;
    let unquoted = || header.split('"').step_by(2).flat_map(str::bytes);
    let counts = SEPARATORS.map(|it| (unquoted().filter(|byte| *byte == it).count(), it));
    let best = counts.into_iter().rev().max_by_key(|(count, _)| *count);
    best.filter(|(count, _)| *count > 0).map_or(NONE, |(_, separator)| separator)
}

/// The headings of a file with this name.
pub fn header(name: &str, input: impl Read) -> Result<Vec<Text>> {
    Ok(open(name, input, &mut Vec::new())?.0)
}

/// The headings, and the reader of the rows below them.
fn open<R: Read>(
    name: &str,
    input: R,
    remarks: &mut Vec<Finding>,
) -> Result<(Vec<Text>, TextRows<R>)> {
    let mut first_line = 0;
    let mut rows = TextRows::new(input, |start| {
        let header;
        (first_line, header) = heading_line(start, &Guess::new(name));
        separator(header)
    })?;
    while let Some(row) = rows.next()? {
        if row.is_blank() {
            continue;
        }
        if row.line < first_line {
            remarks.push(skipped(&row, "is above the headings"));
            continue;
        }
        let mut header: Vec<Text> = row.cells().map(Text::from).collect();
        while header.len() > MOST_COLUMNS && header.pop_if(|it| it.is_empty()).is_some() {}
        if header.len() > MOST_COLUMNS {
            let cause = format!("a table has more than {MOST_COLUMNS} columns");
            return Err(Error::limit(cause).at_line(row.line));
        }
        return Ok((header, rows));
    }
    Ok((Vec::new(), rows))
}

fn skipped(row: &TextRow<'_>, reason: &str) -> Finding {
    let text = quoted(row.cells().collect::<Vec<_>>().join(" ").trim()).to_string();
    let finding = SKIPPED_LINE.finding(format!("{text} {reason}, and is not read"));
    finding.at_line(row.line).skipping(Skipped::TitlesAndTotals)
}

/// Whether a row is the dashes that a database's console puts under the headings.
fn is_underline(row: &TextRow<'_>) -> bool {
    let is_dashes =
        |cell: &str| cell.starts_with("---") && cell.bytes().all(|it| b"-+ ".contains(&it));
    row.cells().map(str::trim).all(is_dashes)
}

/// Whether a row is the count that a database's console ends with: `(12 rows affected)`.
fn is_row_count(row: &TextRow<'_>) -> bool {
    let (1, Some(text)) = (row.cells().len(), row.cells().next()) else { return false };
    let (count, words) =
        text.trim_matches([' ', '(', ')', '.']).split_once(' ').unwrap_or_default();
    let rest = ["row(s)", "rows", "row"].iter().find_map(|noun| words.strip_prefix(noun));
    count.parse::<u64>().is_ok() && matches!(rest, Some("" | " affected" | " selected"))
}

pub fn read(name: &str, input: impl Read, interner: &mut Interner) -> Result<Raw> {
    let mut remarks = Vec::new();
    let (header, mut rows) = open(name, input, &mut remarks)?;
    let width = header.len();
    let padded = header.iter().filter(|it| !it.trim().is_empty() && it.trim() != it.as_str());
    let is_padded = 2 * padded.count() >= width.max(1);
    let mut raw = Raw { sheet: Sheet::new(name, header), ..Raw::default() };
    let Sheet { grid, header, .. } = &mut raw.sheet;
    let mut surpluses = Vec::new();
    while let Some(row) = rows.next()? {
        if row.is_blank() {
            continue;
        }
        if (grid.is_empty() && is_underline(&row)) || is_row_count(&row) {
            remarks.push(skipped(&row, "is from the program that made the export"));
            continue;
        }
        if row.cells().len() < width {
            raw.short.push(row.line);
        } else if row.cells().len() > width && row.cells().skip(width).any(|it| !it.is_empty()) {
            let mut surplus = Vec::new();
            write_row(&mut surplus, b',', row.cells().skip(width));
            surpluses.push((grid.len(), String::from_utf8_lossy(&surplus).trim_end().into()));
            raw.long.push(row.line);
        }
        let cells = row.cells().map(|cell| if is_padded { cell.trim_matches(' ') } else { cell });
        grid.push(row.line, cells.map(|cell| interner.intern(cell)));
    }
    if !surpluses.is_empty() {
        header.push("SURPLUS".into());
        grid.widen();
        surpluses.into_iter().for_each(|(row, surplus)| grid.set(row, width, surplus));
    }
    if is_padded {
        remarks.push(PADDED_VALUES.finding("the spaces around each value are taken as padding"));
    }
    remarks.extend(rows.guessed_encoding().map(|guess| not_utf8(&GUESSED_ENCODING, guess)));
    Ok(Raw { remarks, ..raw })
}

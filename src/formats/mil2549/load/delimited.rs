//! Reads one table from delimited text.

use std::io::Read;

use crate::formats::mil2549::dump::Sheet;
use crate::io::table::{Rows, SEPARATORS, write_row};
use crate::model::{Interner, Text};
use crate::{Error, Result};

/// How many columns a table may have. SQLite takes twice as many.
const MOST_COLUMNS: usize = 1_000;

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
}

/// The separator that the first line has most of.
fn separator(start: &str) -> u8 {
    /// Without one there is one column, and a comma in its values separates nothing.
    const NONE: u8 = 0x1F;
    let header = start.split(['\r', '\n']).find(|line| !line.trim().is_empty()).unwrap_or_default();
    let unquoted = || header.split('"').step_by(2).flat_map(str::bytes);
    let counts = SEPARATORS.map(|it| (unquoted().filter(|byte| *byte == it).count(), it));
    let best = counts.into_iter().rev().max_by_key(|(count, _)| *count);
    best.filter(|(count, _)| *count > 0).map_or(NONE, |(_, separator)| separator)
}

/// The first row that is not blank, and the reader of the rest.
pub fn header<R: Read>(input: R) -> Result<(Vec<Text>, Rows<R>)> {
    let mut rows = Rows::new(input, separator)?;
    while let Some(row) = rows.next()? {
        if row.is_blank() {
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

pub fn read(name: &str, input: impl Read, interner: &mut Interner) -> Result<Raw> {
    let (header, mut rows) = header(input)?;
    let width = header.len();
    let mut raw = Raw { sheet: Sheet::new(name, header), ..Raw::default() };
    let Sheet { grid, header, .. } = &mut raw.sheet;
    let mut surpluses = Vec::new();
    while let Some(row) = rows.next()? {
        if row.is_blank() {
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
        grid.push(row.line, row.cells().map(|cell| interner.intern(cell)));
    }
    if !surpluses.is_empty() {
        header.push("SURPLUS".into());
        grid.widen();
        surpluses.into_iter().for_each(|(row, surplus)| grid.row_mut(row)[width] = surplus);
    }
    grid.shrink_to_fit();
    Ok(raw)
}

//! A sheet as CSV or one of its relatives.

use std::borrow::Cow;

use super::sheet::{Sheet, SheetRow};
use crate::Result;
use crate::io::table::{SEPARATORS, TextRows, write_row};
use crate::model::{Interner, Quantity};

/// How many rows are looked at to tell the separator.
const SAMPLE: usize = 200;

/// Reads `text` with the separator that gives a row the highest `score`.
pub fn read(text: &str, score: impl Fn(&SheetRow) -> usize) -> Result<Sheet> {
    let start = &text[..text.floor_char_boundary(64 << 10)];
    let merit = |separator: &u8| {
        let mut rows = Vec::new();
        // The sample may end within a quote, and the wrong separator may leave one open.
        _ = parse(start, *separator, SAMPLE, &mut rows);
        let best = rows.iter().map(&score).max();
        (best, rows.iter().filter(|row| row.cells.len() > 1).count())
    };
    let separator = SEPARATORS.into_iter().rev().max_by_key(merit).unwrap_or(b',');
    if merit(&separator).0 == Some(0)
        && let Some(rows) = aligned(text, &score)
    {
        return Ok(Sheet { rows, ..Sheet::default() });
    }
    let mut sheet = Sheet { separator: Some(separator), ..Sheet::default() };
    parse(text, separator, usize::MAX, &mut sheet.rows)?;
    Ok(sheet)
}

fn parse(text: &str, separator: u8, most: usize, all: &mut Vec<SheetRow>) -> Result<()> {
    let text = tighten(text, separator.into());
    let (mut rows, mut interner) =
        (TextRows::new(text.as_bytes(), |_| separator)?, Interner::default());
    while all.len() < most
        && let Some(row) = rows.next()?
    {
        if !row.is_blank() {
            let cells = row.cells().map(|cell| interner.intern(cell)).collect();
            all.push(SheetRow { line: row.line, cells });
        }
    }
    Ok(())
}

/// Drops the spaces between a separator and an opening quote, which some scripts write.
fn tighten(text: &str, separator: char) -> Cow<'_, str> {
    if !text.contains(" \"") {
        return text.into();
    }
    let (mut tight, mut cell) = (String::with_capacity(text.len()), 0);
    let (mut is_quoted, mut is_open, mut is_blank) = (false, false, true);
    for c in text.chars() {
        if c == '"' && is_blank {
            tight.truncate(cell);
            is_quoted = true;
        }
        is_open ^= c == '"' && is_quoted;
        is_blank &= c == ' ';
        tight.push(c);
        if !is_open && [separator, '\n', '\r'].contains(&c) {
            (cell, is_quoted, is_blank) = (tight.len(), false, true);
        }
    }
    tight.into()
}

/// Reads a report whose columns are lined up with spaces, each under the start of its heading.
fn aligned(text: &str, score: impl Fn(&SheetRow) -> usize) -> Option<Vec<SheetRow>> {
    let lines = || (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let whole = |line, text: &str| SheetRow { line, cells: vec![text.into()] };
    let (first, header) = lines().take(SAMPLE).find(|&(line, text)| {
        score(&SheetRow { line, cells: text.split("  ").map(Into::into).collect() }) > 0
    })?;
    let body = lines().filter(|(line, _)| *line > first).take(SAMPLE);
    let body: Vec<Vec<char>> = body.map(|(_, text)| text.chars().collect()).collect();
    let starts_word = |line: &[char], at: usize| {
        line.get(at).is_some_and(|c| *c != ' ') && (at == 0 || line[at - 1] == ' ')
    };
    let header: Vec<_> = header.chars().collect();
    let is_start = |&at: &usize| {
        let agreeing = || body.iter().filter(|line| starts_word(line, at)).count();
        let is_apart = at < 2 || header[at - 2] == ' ';
        at == 0 || starts_word(&header, at) && (is_apart || agreeing() * 10 >= body.len() * 9)
    };
    let starts: Vec<_> = (0..header.len()).filter(is_start).collect();
    let cut = |(line, text): (u32, &str)| {
        let chars: Vec<_> = text.chars().collect();
        let splits_word = |&at: &usize| chars.get(at - 1..=at).is_some_and(|it| !it.contains(&' '));
        if line < first || starts[1..].iter().any(splits_word) {
            return whole(line, text);
        }
        let ends = starts[1..].iter().copied().chain([usize::MAX]);
        let cell = |(&start, end)| chars.iter().take(end).skip(start).collect::<String>().into();
        SheetRow { line, cells: starts.iter().zip(ends).map(cell).collect() }
    };
    Some(lines().map(cut).collect())
}

pub fn write(rows: &[SheetRow], separator: u8) -> Vec<u8> {
    let mut out = Vec::new();
    for row in rows {
        write_row(&mut out, separator, row.cells.iter().map(|cell| guard(cell)));
    }
    // Without the mark, Excel takes the file to be in the system's code page.
    if out.is_ascii() { out } else { ["\u{FEFF}".as_bytes(), &out].concat() }
}

/// Whether a spreadsheet would take `cell` for a formula, were it not for any `'` that it starts with.
fn is_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'').trim_start();
    let is_plain = cell == "-" || cell.starts_with('-') && Quantity::from(cell).value().is_some();
    cell.starts_with(['=', '+', '-', '@']) && !is_plain
}

fn guard(cell: &str) -> Cow<'_, str> {
    if is_formula(cell) { format!("'{cell}").into() } else { cell.into() }
}

/// Takes off what writing put before a cell to keep it from being a formula.
pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|_| is_formula(cell)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guard_against_formulas_is_reversible() {
        let guarded = ["=1+1", "+5V", "-A", "@x", " =1", "'=1", "''-x"];
        let plain = ["-", "-1.5", "'tis", "a=b", ""];
        assert!(guarded.iter().all(|cell| guard(cell) == format!("'{cell}")));
        assert!(plain.iter().all(|cell| guard(cell) == *cell));
        assert!(guarded.iter().chain(&plain).all(|cell| unguard(&guard(cell)) == *cell));
    }

    #[test]
    fn spaces_before_an_opening_quote_go_and_others_stay() {
        let text = r#"1, "a, ""b"", "" c", 3 " pipe, "d""#;
        assert_eq!(tighten(text, ','), r#"1,"a, ""b"", "" c", 3 " pipe,"d""#);
    }
}

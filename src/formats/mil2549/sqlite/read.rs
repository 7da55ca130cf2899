//! Reads the tables of a database as text.

use std::path::Path;

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::open::{open, unreadable};
use super::{PLACE, REPEATED};
use crate::formats::mil2549::dump::{Grid, Sheet};
use crate::formats::mil2549::load::delimited::Raw;
use crate::formats::mil2549::rules::GUESSED_ENCODING;
use crate::formats::mil2549::schema::quote;
use crate::io::decode::{guess_code_page, not_utf8};
use crate::io::names::hex;
use crate::model::{Interner, Text};
use crate::{Error, Result};

type Headers = Vec<(String, Vec<Text>)>;

/// The name and the columns of each table.
pub fn headers(path: &Path) -> Result<Headers> {
    list(&open(path)?.connection).map_err(unreadable)
}

/// Every table. A row's line is its place in its table.
pub fn read(path: &Path, label: &str) -> Result<Vec<Raw>> {
    let opened = open(path)?;
    let database = &opened.connection;
    // SQLite takes what is missing from the last page for zeros.
    let page_size = database.pragma_query_value(None, "page_size", |row| row.get::<_, u32>(0));
    if !path.metadata()?.len().is_multiple_of(page_size.map_err(unreadable)?.into()) {
        return Err(Error::malformed("the database is cut off: its last page is not whole"));
    }
    read_all(database, label).map_err(unreadable)
}

fn list(database: &Connection) -> rusqlite::Result<Headers> {
    // Views and virtual tables have no root page. They hold no data, and may never end.
    // `table_xinfo` also lists the columns that are computed.
    let mut query = database.prepare(
        "SELECT t.name, c.name FROM sqlite_schema t, pragma_table_xinfo(t.name) c
         WHERE t.type = 'table' AND t.rootpage > 0 AND t.name NOT GLOB 'sqlite_*'
         ORDER BY t.name, c.cid",
    )?;
    let mut tables = Headers::new();
    for pair in query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))? {
        let (table, column): (String, String) = pair?;
        match tables.last_mut() {
            Some((last, header)) if *last == table => header.push(column.into()),
            _ => tables.push((table, vec![column.into()])),
        }
    }
    Ok(tables)
}

fn read_all(database: &Connection, label: &str) -> rusqlite::Result<Vec<Raw>> {
    let (mut tables, mut interner) = (Vec::<Raw>::new(), Interner::default());
    for (name, header) in list(database)? {
        let columns: Vec<_> = header.iter().map(|column| quote(column)).collect();
        let sql = format!("SELECT {} FROM {} NOT INDEXED", columns.join(", "), quote(&name));
        let label = format!("{label}/{name}");
        let mut raw = Raw { label, sheet: Sheet::new(&name, header), ..Raw::default() };
        let mut query = database.prepare(&sql)?;
        let (mut rows, mut undecoded) = (query.raw_query(), Vec::new());
        while let Some(row) = rows.next()? {
            let line = raw.sheet.grid.len() as u32 + 1;
            let cell = |column| {
                let value = row.get_ref_unwrap(column);
                text(value, &mut interner).unwrap_or_else(|bytes| match value {
                    // SQLite's `.import` stores a file's bytes as they are, in whatever encoding.
                    ValueRef::Text(_) => {
                        undecoded.push((line, column, bytes.to_vec()));
                        Text::EMPTY
                    }
                    _ => {
                        raw.binary.push(line);
                        hex(bytes).into()
                    }
                })
            };
            raw.sheet.grid.push(line, (0..columns.len()).map(cell));
        }
        raw.binary.dedup();
        decode_cells(&undecoded, &mut raw);
        match tables.last_mut().filter(|last| holds_repeats_of(&raw.sheet, &last.sheet)) {
            Some(last) => last.sheet.grid = merged(&last.sheet, &raw.sheet.grid),
            None => tables.push(raw),
        }
    }
    Ok(tables)
}

/// Fills the cells whose text is not UTF-8, each given by its line and column, in one code page.
fn decode_cells(cells: &[(u32, usize, Vec<u8>)], raw: &mut Raw) {
    let Some((first_line, ..)) = cells.first() else { return };
    let all: Vec<_> = cells.iter().map(|(.., bytes)| &bytes[..]).collect();
    let encoding = guess_code_page(&all.join(&b'\n'));
    for (line, column, bytes) in cells {
        let text = encoding.decode_without_bom_handling(bytes).0;
        raw.sheet.grid.set(*line as usize - 1, *column, (*text).into());
    }
    raw.remarks.push(not_utf8(&GUESSED_ENCODING, encoding).at_line(*first_line));
}

fn holds_repeats_of(repeats: &Sheet, table: &Sheet) -> bool {
    let has_its_columns = |(first, rest): (&Text, &[Text])| *first == PLACE && rest == table.header;
    repeats.name.strip_suffix(REPEATED) == Some(&table.name)
        && repeats.header.split_first().is_some_and(has_its_columns)
}

/// A table's rows, with those that its keys did not admit back in their places.
fn merged(table: &Sheet, repeats: &Grid) -> Grid {
    let (mut rows, mut later) = (0..table.grid.len(), (0..repeats.len()).peekable());
    let mut all = Grid::new(table.header.len());
    for line in 1.. {
        let is_due =
            |row: &usize| rows.is_empty() || repeats.cell(*row, 0).parse().unwrap_or(0) <= line;
        if let Some(row) = later.next_if(is_due) {
            all.push(line, repeats.row(row).skip(1).cloned());
        } else if let Some(row) = rows.next() {
            all.push(line, table.grid.row(row).cloned());
        } else {
            break;
        }
    }
    all
}

/// A value as text, or else its bytes.
fn text<'a>(value: ValueRef<'a>, interner: &mut Interner) -> Result<Text, &'a [u8]> {
    Ok(match value {
        ValueRef::Null => Text::EMPTY,
        ValueRef::Integer(number) => interner.intern(&number.to_string()),
        ValueRef::Real(number) => interner.intern(&number.to_string()),
        ValueRef::Blob(bytes) | ValueRef::Text(bytes) => {
            interner.intern(str::from_utf8(bytes).map_err(|_| bytes)?)
        }
    })
}

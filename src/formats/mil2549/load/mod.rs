//! Reads a dump from a folder, a zip or a database, as the program that exported it wrote it.

mod columns;
pub mod delimited;
mod locate;
#[cfg(test)]
mod tests;
mod values;
mod zeros;

use std::cmp::Reverse;
use std::io::Read;

use delimited::Raw;
use foldhash::HashMap;
use locate::{Candidate, Guess};
use rayon::prelude::*;

use super::catalog::Table;
use super::dump::{Dump, Grid, Names, Sheet};
use super::rules::{BINARY_VALUE, LONG_ROW, SHORT_ROW, UNKNOWN_TABLE};
use super::{carried, sqlite};
use crate::error::InFile;
use crate::findings::Findings;
use crate::io::{EntryId, Packing, Source};
use crate::model::reflect::Origin;
use crate::model::{Interner, Text};
use crate::words::{counted, quoted};
use crate::{Error, Result};

/// The [`Origin::part`] of the first table that the standard does not have.
const FIRST_OTHER: u16 = 1_000;

/// A dump, and where in its container it was.
pub struct Loaded {
    pub dump: Dump,
    /// The entries that were read as tables, in rising order.
    pub entries: Vec<EntryId>,
    /// The folder that holds them, with its last slash, or nothing.
    pub prefix: String,
}

/// Whether the input has a table of the standard, by its name and its header.
pub fn detect(source: &Source) -> Result<bool> {
    if is_database(source)? {
        let headers = sqlite::headers(&source.path).in_file(&source.name)?;
        return Ok(headers.iter().any(|(name, header)| Guess::new(name).confirm(header).is_some()));
    }
    Ok(dump_folders(source).next().transpose()?.is_some())
}

pub fn load(source: &Source, findings: &mut Findings) -> Result<Loaded> {
    let (tables, entries, prefix) = if is_database(source)? {
        (sqlite::read(&source.path, &source.name).in_file(&source.name)?, vec![0], "")
    } else {
        let (prefix, files) = dump_folder(source).in_file(&source.name)?;
        let files = locate::without_notes(files);
        (read_files(source, &files)?, files.iter().map(|file| file.id).collect(), prefix)
    };
    let dump = assemble(tables, findings).in_file(&source.name)?;
    Ok(Loaded { dump, entries, prefix: prefix.to_owned() })
}

fn is_database(source: &Source) -> Result<bool> {
    let mut start = Vec::new();
    if source.packing == Packing::File && !source.entries.is_empty() {
        source.stream(0, |input| Ok(input.take(16).read_to_end(&mut start)?))?;
    }
    Ok(start == b"SQLite format 3\0")
}

fn no_tables() -> Error {
    Error::unrecognized(
        "no MIL-STD-2549 table is in it: each is named by its number or short name, \
         and has field codes or titles as its headings",
    )
}

/// The folders that hold a table of the standard, the least deep first.
fn dump_folders(source: &Source) -> impl Iterator<Item = Result<(&str, Vec<Candidate<'_>>)>> {
    let is_table = |file: &Candidate<'_>| {
        let guess = Guess::new(file.stem);
        let confirm = |input: &mut (dyn Read + Send)| {
            Ok(guess.confirm(&delimited::header(file.stem, input)?))
        };
        Ok(!guess.tables.is_empty() && source.stream(file.id, confirm)?.is_some())
    };
    locate::folders(source).into_iter().filter_map(move |(folder, files)| {
        let verdict = files.iter().map(is_table).find(|verdict| !matches!(verdict, Ok(false)))?;
        Some(verdict.map(|_| (folder, files)))
    })
}

fn dump_folder(source: &Source) -> Result<(&str, Vec<Candidate<'_>>)> {
    let mut folders = dump_folders(source);
    let (folder, files) = folders.next().ok_or_else(no_tables)??;
    match folders.next() {
        Some(Ok((rival, _))) if locate::depth(rival) == locate::depth(folder) => Err(Error::usage(
            format_args!("both {folder} and {rival} hold a dump; give one at a time"),
        )),
        _ => Ok((folder, files)),
    }
}

fn read_files(source: &Source, files: &[Candidate<'_>]) -> Result<Vec<Raw>> {
    // With the largest first, no core is left with a large file while the others are done.
    let mut by_size: Vec<_> = files.iter().collect();
    by_size.sort_by_key(|file| Reverse(source.entries[file.id].size));
    let read = |interner: &mut Interner, file: &Candidate<'_>| {
        let raw = source.parse(file.id, |input| delimited::read(file.stem, input, interner));
        (file.id, raw.map(|raw| Raw { label: source.label(file.id), ..raw }))
    };
    let mut tables: Vec<_> =
        by_size.into_iter().par_bridge().map_init(Interner::default, read).collect();
    tables.sort_by_key(|(id, _)| *id);
    tables.into_iter().map(|(_, raw)| raw).collect()
}

/// Puts each table in its place, with its columns in order and its values in our form.
fn assemble(raws: Vec<Raw>, findings: &mut Findings) -> Result<Dump> {
    let identities = identify(&raws)?;
    if identities.iter().all(Option::is_none) {
        return Err(no_tables());
    }
    let (mut dump, mut names) = (Dump::default(), Names::default());
    let mut known: Vec<(&Table, Vec<Text>, Grid)> = Vec::new();
    let mut has_blanks = false;
    for (mut raw, table) in raws.into_iter().zip(identities) {
        let other = u16::try_from(usize::from(FIRST_OTHER) + dump.others.len());
        let other = other.map_err(|_| Error::limit("the dump has too many unknown tables"))?;
        raw.sheet.part = table.map_or(other, |table| table.number);
        findings.add_part(raw.sheet.part, &raw.label);
        report_rows(&raw, findings);
        let mut sheet = raw.sheet;
        columns::tidy(&mut sheet);
        if let Some(table) = table {
            has_blanks = has_blanks || sheet.grid.rows().flatten().any(Text::is_empty);
            let (unknown, grid) = columns::arrange(table, sheet, findings);
            known.push((table, unknown, grid));
        } else if !sheet.header.is_empty() {
            report_unknown(&sheet, findings);
            dump.others.push(Sheet { name: names.claim(&sheet.name), ..sheet });
        }
    }
    if dump.others.iter().any(|sheet| sheet.name.eq_ignore_ascii_case(carried::NAMES[0])) {
        zeros::restore(&mut known, findings);
    }
    let grids: Vec<_> = known.iter().map(|(table, _, grid)| (*table, grid)).collect();
    let marker = values::null_marker(&grids, has_blanks, findings);
    for (table, unknown, mut grid) in known {
        marker.inspect(|marker| grid.erase(marker));
        values::normalize_dates(table, &mut grid, findings);
        dump.replace(table.number, unknown, grid);
    }
    Ok(dump)
}

/// Which table of the standard each file is, if any.
fn identify(raws: &[Raw]) -> Result<Vec<Option<&'static Table>>> {
    let mut guesses: Vec<_> =
        raws.iter().map(|it| Guess::new(&it.sheet.name)).enumerate().collect();
    guesses.sort_by_key(|(_, guess)| !guess.is_exact);
    let (mut tables, mut taken) = (vec![None; raws.len()], HashMap::default());
    for (at, guess) in guesses {
        let Raw { sheet, label, .. } = &raws[at];
        let table = guess.confirm(&sheet.header);
        match (table, table.and_then(|table| taken.get(&table.number))) {
            (Some(table), None) => {
                taken.insert(table.number, label);
                tables[at] = Some(table);
            }
            (Some(table), Some(first)) if guess.is_exact => {
                let cause = format!("this is table {table}, and so is {first}; remove one of them");
                return Err(Error::malformed(cause).in_file(label));
            }
            _ => {}
        }
    }
    Ok(tables)
}

fn report_rows(raw: &Raw, findings: &mut Findings) {
    let at = |line: u32| Origin::new(raw.sheet.part, line, 0);
    findings.extend(raw.remarks.iter().map(|it| it.clone().in_part(raw.sheet.part)));
    let firsts = [
        (&SHORT_ROW, &raw.short, "fewer cells than there are headings"),
        (&BINARY_VALUE, &raw.binary, "bytes that are not text"),
    ];
    for (rule, lines, problem) in firsts {
        let message = match lines.len() {
            0 => continue,
            1 => format!("this row has {problem}"),
            count => format!("this row and {} have {problem}", counted(count - 1, "other")),
        };
        findings.push(rule.finding(message).at(at(lines[0])));
    }
    for line in &raw.long {
        let message = "this row has more values than there are headings";
        findings.push(LONG_ROW.finding(message).at(at(*line)));
    }
}

fn report_unknown(sheet: &Sheet, findings: &mut Findings) {
    let (guess, name) = (Guess::new(&sheet.name), quoted(&sheet.name));
    let message = match guess.tables.first() {
        Some(table) if guess.is_exact => {
            format!("{name} is not read as table {table}: none of its first lines names a column")
        }
        _ if sheet.name.starts_with(['X', 'x']) => return,
        _ => format!("{name} is not a table of the standard"),
    };
    findings.push(UNKNOWN_TABLE.finding(message).about(&sheet.name).in_part(sheet.part));
}

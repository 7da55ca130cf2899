//! Writes a dump as CSV files or as a database.

use std::io::Write;

use super::catalog;
use super::dump::{Dump, Grid, Names};
use super::sqlite;
use crate::Result;
use crate::io::table::write_row;
use crate::io::{Packing, Sink, in_order, names};

/// Where the rows of a table go, each as [`write_row`] renders it with commas.
pub type Out<'a> = &'a mut (dyn Write + Send);

/// A supplemental table that is written as it is made, and so is never all in memory.
pub struct Supplement<'a> {
    pub name: &'a str,
    pub header: &'a [&'a str],
    /// Writes the rows that follow the header.
    pub fill: &'a (dyn Fn(Out<'_>) -> Result<()> + Sync),
}

impl Supplement<'_> {
    pub fn write(&self, out: Out<'_>) -> Result<()> {
        write_header(out, self.header)?;
        (self.fill)(out)
    }
}

/// Writes the tables that have rows into a folder or a zip, or all tables into a database.
/// The `reserved` names are kept free for [`supplement`].
pub fn store(dump: &Dump, reserved: &[&str], sink: &mut Sink) -> Result<()> {
    let names = other_names(dump, reserved);
    if sink.packing == Packing::File {
        return sqlite::write(dump, &names, sink.path());
    }
    let mut tables: Vec<_> = dump.tables().collect();
    if tables.is_empty() {
        // One table, even without rows, shows that this is a dump.
        tables.push(catalog::table(catalog::VIRTUAL));
    }
    for table in tables {
        let (header, grid) = (dump.header(table.number), dump.grid(table.number));
        sink.entry(&file(&table.stem()), |out| write_table(out, &header, grid))?;
    }
    for (name, sheet) in names.iter().zip(&dump.others) {
        sink.entry(&file(name), |out| write_table(out, &sheet.header, &sheet.grid))?;
    }
    Ok(())
}

/// Adds a table to what [`store`] has written.
pub fn supplement(table: &Supplement<'_>, sink: &mut Sink) -> Result<()> {
    match sink.packing {
        Packing::File => sqlite::supplement(table, sink.path()),
        _ => sink.entry(&file(table.name), |out| table.write(out)),
    }
}

/// Whether a file has the very name that is given to a table of the standard, or to one of ours.
pub fn is_table_file(name: &str) -> bool {
    let number = name.get(..3).and_then(|digits| digits.parse().ok());
    let table = number.and_then(catalog::position).map(|at| catalog::tables()[at].stem());
    table.iter().map(String::as_str).chain(super::carried::NAMES).any(|stem| name == file(stem))
}

fn file(name: &str) -> String {
    names::one_step(&format!("{name}.csv"))
}

/// For each of the dump's other tables, a name that no further table has.
fn other_names(dump: &Dump, reserved: &[&str]) -> Vec<String> {
    let mut names = Names::default();
    if !dump.others.is_empty() {
        catalog::tables().iter().for_each(|table| drop(names.claim(&table.stem())));
        reserved.iter().for_each(|name| drop(names.claim(name)));
    }
    dump.others.iter().map(|sheet| names.claim(&sheet.name)).collect()
}

fn write_header(out: Out<'_>, header: &[impl AsRef<str>]) -> Result<()> {
    let mut bytes = Vec::new();
    write_row(&mut bytes, b',', header);
    Ok(out.write_all(&bytes)?)
}

fn write_table(out: Out<'_>, header: &[impl AsRef<str>], grid: &Grid) -> Result<()> {
    /// How many rows make one item of work.
    const RUN: usize = 64;
    write_header(out, header)?;
    let render = |starts: &[usize]| {
        let mut bytes = Vec::with_capacity(starts.len() * RUN * 64);
        for row in starts.iter().flat_map(|&start| start..grid.len().min(start + RUN)) {
            write_row(&mut bytes, b',', grid.row(row));
        }
        bytes
    };
    let starts: Vec<_> = (0..grid.len()).step_by(RUN).collect();
    in_order(&starts, render, |bytes| Ok(out.write_all(&bytes)?))
}

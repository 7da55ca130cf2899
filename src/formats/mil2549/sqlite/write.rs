//! Writes a database with every table of the standard and its keys.

use std::io::{BufWriter, Seek};
use std::path::Path;

use rusqlite::{Connection, Statement, params_from_iter};

use super::{PLACE, REPEATED};
use crate::formats::mil2549::catalog::{self, Table};
use crate::formats::mil2549::dump::{Dump, Names};
use crate::formats::mil2549::schema::{create_table, quote};
use crate::formats::mil2549::store::Supplement;
use crate::io::table::TextRows;
use crate::model::Text;
use crate::{Error, ErrorKind, Result};

/// Writes the dump, whose other tables take `names`.
pub fn write(dump: &Dump, names: &[String], path: &Path) -> Result<()> {
    let database = begin(path)?;
    for table in catalog::tables() {
        write_table(&database, dump, table)?;
    }
    for (name, sheet) in names.iter().zip(&dump.others) {
        let mut statement = create_plain(&database, name, &sheet.header)?;
        sheet.grid.rows().try_for_each(|row| insert(&mut statement, texts(row)).map(drop))?;
    }
    commit(database)
}

fn begin(path: &Path) -> Result<Connection> {
    let database = Connection::open(Path::new(".").join(path))?;
    // The file is put in place only when it is whole, so it needs no journal. Foreign keys are
    // declared, but a row that breaks one is still written.
    database.execute_batch(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF;
         PRAGMA cache_size = -16000; BEGIN",
    )?;
    Ok(database)
}

fn commit(database: Connection) -> Result<()> {
    database.execute_batch("COMMIT")?;
    Ok(database.close().map_err(|(_, error)| error)?)
}

fn write_table(database: &Connection, dump: &Dump, table: &Table) -> Result<()> {
    let (header, grid) = (dump.header(table.number), dump.grid(table.number));
    let has_entities = !dump.grid(catalog::VIRTUAL).is_empty();
    database.execute_batch(&create_table(table, &header[table.columns.len()..], has_entities))?;
    if grid.is_empty() {
        return Ok(());
    }
    let mut statement = prepare_insert(database, &table.stem(), header.len())?;
    let mut refused = Vec::new();
    for (place, row) in (1_usize..).zip(0..grid.len()) {
        if !insert(&mut statement, texts(grid.row(row)))? {
            refused.push((place.to_string(), row));
        }
    }
    if !refused.is_empty() {
        let header = [&[PLACE], &header[..]].concat();
        let mut statement = create_plain(database, &(table.stem() + REPEATED), &header)?;
        for (place, row) in &refused {
            insert(&mut statement, [place.as_str()].into_iter().chain(texts(grid.row(*row))))?;
        }
    }
    Ok(())
}

/// A supplement renders itself as CSV, which goes through a file to stay out of memory.
pub fn supplement(it: &Supplement<'_>, path: &Path) -> Result<()> {
    let mut out = BufWriter::new(tempfile::tempfile_in(path.parent().unwrap_or(path))?);
    it.write(&mut out)?;
    out.rewind()?;
    let database = begin(path)?;
    let mut statement = create_plain(&database, it.name, it.header)?;
    let mut rows = TextRows::new(out.get_ref(), |_| b',')?;
    let _header = rows.next()?;
    while let Some(row) = rows.next()? {
        insert(&mut statement, row.cells().chain(std::iter::repeat("")).take(it.header.len()))?;
    }
    drop(statement);
    commit(database)
}

/// Creates a table without keys, and gives the statement that fills it.
fn create_plain<'a>(
    database: &'a Connection,
    name: &str,
    header: &[impl AsRef<str>],
) -> Result<Statement<'a>> {
    let is_reserved = name.to_lowercase().starts_with("sqlite_");
    let name = if is_reserved { &format!("_{name}") } else { name };
    let mut names = Names::default();
    let columns: Vec<_> =
        header.iter().map(|it| quote(&names.claim(it.as_ref())) + " TEXT").collect();
    database.execute_batch(&format!("CREATE TABLE {} ({})", quote(name), columns.join(", ")))?;
    prepare_insert(database, name, header.len())
}

fn prepare_insert<'a>(database: &'a Connection, name: &str, width: usize) -> Result<Statement<'a>> {
    let values = vec!["?"; width].join(", ");
    Ok(database.prepare(&format!("INSERT OR IGNORE INTO {} VALUES ({values})", quote(name)))?)
}

fn texts<'a>(row: impl Iterator<Item = &'a Text>) -> impl Iterator<Item = &'a str> {
    row.map(Text::as_str)
}

/// Adds a row, and tells whether the table's keys admitted it.
fn insert<'a>(statement: &mut Statement<'_>, cells: impl Iterator<Item = &'a str>) -> Result<bool> {
    let values = cells.map(|cell| Some(cell).filter(|cell| !cell.is_empty()));
    Ok(statement.execute(params_from_iter(values))? > 0)
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::new(ErrorKind::Io, format_args!("the database cannot be written: {error}"))
    }
}

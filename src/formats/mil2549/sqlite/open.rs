//! Opens a database for reading, without writing anything beside it.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::{Connection, OpenFlags};
use tempfile::TempDir;

use crate::io::interrupt::Watched;
use crate::{Error, Result};

pub struct Database {
    pub connection: Connection,
    /// Holds the copy that is read, if it took one.
    _copy: Option<(TempDir, Watched)>,
}

pub fn unreadable(error: rusqlite::Error) -> Error {
    Error::malformed(format_args!("the database cannot be read: {error}"))
}

/// Even to read a database that has a write-ahead log, SQLite makes files beside it. So it is told
/// that the file cannot change, or is given a copy if the log has changes in it.
pub fn open(path: &Path) -> Result<Database> {
    let path = std::path::absolute(path)?;
    let (uri, copy) = if !has_log_mode(&path)? {
        (uri(&path, "mode=ro"), None)
    } else if log_of(&path).metadata().is_ok_and(|log| log.len() > 0) {
        let folder = tempfile::tempdir()?;
        let (watched, copy) = (Watched::new(folder.path()), folder.path().join("copy"));
        fs::copy(&path, &copy)?;
        fs::copy(log_of(&path), log_of(&copy))?;
        (uri(&copy, "mode=ro"), Some((folder, watched)))
    } else {
        (uri(&path, "immutable=1"), None)
    };
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
        | OpenFlags::SQLITE_OPEN_NO_MUTEX
        | OpenFlags::SQLITE_OPEN_URI;
    let connection = Connection::open_with_flags(uri, flags).map_err(unreadable)?;
    connection.execute_batch("PRAGMA trusted_schema = OFF").map_err(unreadable)?;
    Ok(Database { connection, _copy: copy })
}

/// Byte 19 of the header is 2 in a database that uses a write-ahead log.
fn has_log_mode(path: &Path) -> Result<bool> {
    let mut header = Vec::new();
    File::open(path)?.take(20).read_to_end(&mut header)?;
    Ok(header.get(19) == Some(&2))
}

fn log_of(database: &Path) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push("-wal");
    name.into()
}

fn uri(path: &Path, parameter: &str) -> String {
    let path = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
    format!("file:{path}?{parameter}")
}

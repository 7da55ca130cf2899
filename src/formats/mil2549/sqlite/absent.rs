//! Stands in for SQLite in a build without it, to say so.

use std::path::Path;

use super::dump::Dump;
use super::load::delimited::Raw;
use super::store::Supplement;
use crate::model::Text;
use crate::{Error, Result};

fn absent() -> Error {
    Error::usage("this cmconv was built without SQLite; build it with the feature `sqlite`")
}

pub fn headers(_: &Path) -> Result<Vec<(String, Vec<Text>)>> {
    Err(absent())
}

pub fn read(_: &Path, _: &str) -> Result<Vec<Raw>> {
    Err(absent())
}

pub fn write(_: &Dump, _: &[String], _: &Path) -> Result<()> {
    Err(absent())
}

pub fn supplement(_: &Supplement<'_>, _: &Path) -> Result<()> {
    Err(absent())
}

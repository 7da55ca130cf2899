//! Stands in for workbooks in a build without them.

use super::sheet::Sheet;
use super::write::Book;
use crate::{Error, Result};

pub fn read(_: &[u8]) -> Result<Vec<Sheet>> {
    Err(absent())
}

pub fn write(_: &Book) -> Result<Vec<u8>> {
    Err(absent())
}

fn absent() -> Error {
    Error::usage("this build of cmconv lacks the feature \"workbook\"; use .csv or .tsv")
}

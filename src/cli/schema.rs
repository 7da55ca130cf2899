//! `cmconv schema`: a format's DTD or SQL.

use anyhow::{Context, Result};

use super::{Status, console};
use crate::Format;
use crate::words::listed;

pub fn run(name: &str) -> Result<Status> {
    let format = Format::named(name)?;
    let schema = format.schema().with_context(|| {
        let others = crate::formats().filter(|it| it.schema.is_some()).map(Format::name);
        format!("{} has no schema; there is one for {}", format.name(), listed(others, usize::MAX))
    })?;
    console::print(&schema)?;
    Ok(Status::Done)
}

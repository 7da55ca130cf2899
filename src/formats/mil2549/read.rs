//! Reads a dump into the model.

use super::carried::Carried;
use super::check::check;
use super::decode::decode;
use super::load::{self, Loaded};
use super::{FILES, residue};
use crate::Result;
use crate::formats::{Reading, Recognition};
use crate::io::{Source, release};
use crate::model::Package;

pub fn recognize(source: &Source) -> Result<Recognition> {
    Ok(if load::detect(source)? { Recognition::Sure(0) } else { Recognition::No })
}

pub fn read(reading: &mut Reading) -> Result<Package> {
    let Reading { source, findings, files, is_for_writing, .. } = reading;
    let Loaded { mut dump, entries, prefix } = load::load(source, findings)?;
    let carried = Carried::take(&mut dump, findings);
    files.take_all_but(&entries, &[format!("{prefix}{FILES}"), prefix]);
    if !files.is_empty() {
        files.name_after(dump.rows(900).map(|row| row.get("FILLOC900").as_str()));
    }

    let mut faults = findings.fork();
    let read = || {
        let mut package = decode(&dump, Some(files));
        if let Some(carried) = carried {
            carried.restore(&mut package, findings);
        }
        package
    };
    let (mut package, ()) = rayon::join(read, || check(&dump, &mut faults));
    findings.join(faults);
    if *is_for_writing {
        residue::keep(&mut package, &dump);
    }
    release(dump, package.is_large());
    Ok(package)
}

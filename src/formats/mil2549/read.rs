//! Reads a dump into the model.

use super::carried::Carried;
use super::check::check;
use super::codes::known;
use super::decode::decode;
use super::dump::Dump;
use super::load::{self, Loaded};
use super::{FILES, residue};
use crate::Result;
use crate::formats::{Reading, Recognition};
use crate::io::{Source, release};
use crate::model::{BomLine, Index, Package};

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
            keep_units(&mut package, &dump);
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

/// A line that left its unit to its part was written with that part's, and is restored without.
/// Where an edit has since given it a part with another unit or none, the row's unit stands.
fn keep_units(package: &mut Package, dump: &Dump) {
    let index = Index::new(package);
    let mut kept = Vec::new();
    for (product, bom) in package.products.iter().map(|it| &it.bom).enumerate() {
        let is_open = |line: &BomLine| line.unit.is_empty() && line.origin.part == 225;
        for (at, line) in bom.iter().enumerate().filter(|(_, line)| is_open(line)) {
            let stated = dump.row(225, line.origin.index as usize).get("UOMCOD225");
            let implied = index.target(&line.child).map_or("", |child| child.unit.trim());
            if stated.trim() != implied && !(implied.is_empty() && *stated == "EA") {
                kept.push((product, at, known(stated)));
            }
        }
    }
    for (product, at, unit) in kept {
        package.products[product].bom[at].unit = unit;
    }
}

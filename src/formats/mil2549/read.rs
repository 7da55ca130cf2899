//! Reads a dump into the model.

use super::carried::Supplements;
use super::check::check;
use super::codes::known;
use super::decode::decode;
use super::dump::Dump;
use super::encode::find_numbers;
use super::kept::Author;
use super::load::{self, Loaded};
use super::{FILES, FIND, NAME, kept};
use crate::Result;
use crate::formats::{Purpose, Reading, Recognition, scheme1};
use crate::io::{Source, release};
use crate::keep::Layout;
use crate::model::reflect::Record;
use crate::model::{BomLine, Index, Package};

pub fn recognize(source: &Source) -> Result<Recognition> {
    Ok(if load::detect(source)? { Recognition::Sure(0) } else { Recognition::No })
}

pub fn read(reading: &mut Reading) -> Result<Package> {
    let Reading { source, findings, files, purpose, .. } = reading;
    let Loaded { mut dump, entries, prefix } = load::load(source, findings)?;
    let carried = Supplements::take(&mut dump, findings);
    files.take_all_but(&entries, &[format!("{prefix}{FILES}"), prefix]);
    if !files.is_empty() {
        files.name_after(dump.rows(900).map(|row| row.get("FILLOC900").as_str()));
    }

    let mut faults = findings.fork();
    let read = || {
        let (mut package, mut author) = (decode(&dump, Some(files)), Author::Other);
        if let Some(carried) = carried.filter(|_| *purpose != Purpose::NativeFields) {
            author = carried.restore(&mut package, &dump, findings);
            keep_units(&mut package, &dump);
        }
        (package, author)
    };
    let ((mut package, author), ()) = rayon::join(read, || check(&dump, &mut faults));
    findings.join(faults);
    if *purpose == Purpose::Writing {
        note_find_numbers(&mut package, &dump);
        let keep = |package: &mut Package| kept::keep(package, &dump, &author);
        match author {
            Author::Scheme1 => scheme1::with_its_approvals(&mut package, keep),
            _ => keep(&mut package),
        }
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

/// Notes the find numbers that were assumed, where an edit has made counting give others.
fn note_find_numbers(package: &mut Package, dump: &Dump) {
    let in_row = |line: &BomLine| {
        let row = (line.origin.part == 225).then(|| dump.row(225, line.origin.index as usize));
        row.map(|row| row.get("FINDID219"))
    };
    let is_assumed = |line: &BomLine| line.find_number.is_empty() && in_row(line).is_some();
    for bom in package.products.iter_mut().map(|product| &mut product.bom) {
        let is_counted =
            |(line, find): (&BomLine, _)| !is_assumed(line) || in_row(line) == Some(&find);
        if !bom.iter().any(is_assumed) || bom.iter().zip(find_numbers(bom.iter())).all(is_counted) {
            continue;
        }
        for line in bom.iter_mut().filter(|line| is_assumed(line)) {
            if let Some(find) = in_row(line)
                && let Some(extras) = (line as &mut dyn Record).extras_mut(NAME)
            {
                extras.layout.push(Layout::Spelling.at(FIND, find));
            }
        }
    }
}

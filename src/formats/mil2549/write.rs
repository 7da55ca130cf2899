//! Writes the model as a dump, and accounts for what its tables do not give back.

use super::carried::{self, Remainder};
use super::codes::MARKINGS;
use super::decode::decode;
use super::dump::Dump;
use super::encode::{Encoded, encode};
use super::store::store;
use super::{FILES, NAME, residue};
use crate::Result;
use crate::carry::{Difference, Echo, Field};
use crate::formats::{UNMARKED, Writing};
use crate::io::{beside, release};
use crate::model::Package;
use crate::words::counted;

pub fn write(writing: &mut Writing) -> Result<()> {
    let Writing { package, files, options, form, sink, findings, ledger } = writing;
    let mut encoded = encode(package, false);
    residue::put_back(package, &mut encoded);
    let Encoded { mut dump, anchors, ledger: placeholders, .. } = encoded;
    ledger.merge(placeholders);
    dump.shrink();

    let read_back = || decode(&dump, form.holds_files.then_some(files));
    let (stored, echo) = beside(|| store(&dump, &carried::NAMES, sink), read_back);
    stored?;
    dump.shrink();
    let paired = Echo::new(package, &echo, anchors, NAME);
    let is_derived = &|difference: Difference| is_derived(package, &dump, difference);
    let remainder = Remainder { dump: &dump, echo: &paired, is_derived };
    ledger.merge(remainder.store(!options.no_carry, sink)?);

    let unmarked = unmarked(&dump);
    if unmarked > 0 {
        let rows = counted(unmarked, "row");
        let message = format!("the required markings are empty in {rows} of documents and files");
        findings.push(UNMARKED.finding(message));
    }
    drop(paired);
    release((dump, echo), package.is_large());
    writing.attach(FILES)
}

/// How many documents and files lack a marking that the standard requires.
fn unmarked(dump: &Dump) -> usize {
    let required = &MARKINGS[..5];
    let documents = dump.rows(11).filter(|row| required.iter().any(|it| row.get(it.1).is_empty()));
    let files = dump.rows(900).filter(|row| required.iter().any(|it| row.get(it.2).is_empty()));
    documents.count() + files.count()
}

/// Whether a difference follows from the data or from what the user supplied.
fn is_derived(package: &Package, dump: &Dump, difference: Difference) -> bool {
    let Difference { field: Field { noun, group, name, .. }, exact, native } = difference;
    match (noun, group, name) {
        (_, _, "order") => true,
        // Each document has the package's markings. A material has no row that could.
        ("package", "markings", _) => {
            let is_column = name == "access" || MARKINGS.iter().any(|it| it.0 == name);
            is_column && dump.rows(11).len() > 0 && dump.rows(200).len() == 0
        }
        _ if !exact.is_empty() => false,
        // A reference repeats what is said of the product itself.
        (_, "child" | "product" | "defined_by", "source" | "revision" | "kind" | "id") => true,
        (_, _, "source" | "manufacturer") => package.supplied.cage == native,
        // The encoder counts the units that are not the child's.
        ("BOM line", _, "unit") => true,
        ("item", _, "kind" | "id") | ("attachment", _, "name" | "included") => true,
        _ => false,
    }
}

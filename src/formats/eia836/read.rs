//! Reads a document into the model.

use super::decode::{Decoded, decode};
use super::parse::{Parsed, parse};
use super::vocabulary::DTD;
use super::{FILES, NAME, residue};
use crate::carry;
use crate::formats::Reading;
use crate::io::dtd::Validator;
use crate::io::xml;
use crate::model::reflect::Record;
use crate::model::{Extra, Package};
use crate::words::counted;
use crate::{Error, Result};

pub fn read(reading: &mut Reading) -> Result<Package> {
    let (source, entry) = (reading.source, reading.entry);
    let validator = Validator::new(reading.dtd.unwrap_or(&DTD), &[]);
    let Parsed { tree, is_bare, mut carried, foreign } =
        xml::read(source, entry, validator, reading.findings, parse)?;
    if is_bare && tree.len() == 1 {
        return Err(Error::unrecognized("this is not EIA-836: it has no business object"));
    }
    let folder = source.folder_of(entry);
    reading.files.take_all_but(&[entry], &[format!("{folder}{FILES}"), folder.to_owned()]);

    let Decoded { mut package, aspects, is_read } = decode(&tree);
    let mut take =
        |record: &mut dyn Record| carried.remove(&record.origin().index).unwrap_or_default();
    carry::restore(&mut package, &mut take, reading.findings);
    if let Some(&first) = carried.keys().min() {
        let elements = counted(carried.len(), "element");
        let message = format!("values were carried for {elements} since moved or made ambiguous");
        reading.findings.push(carry::EDITED.finding(message).at(tree.origin(first)));
    }

    residue::keep_foreign(&mut package, &tree, foreign);
    if reading.is_for_writing {
        residue::keep(&mut package, &tree, &aspects, &is_read);
        if is_bare {
            (&mut package as &mut dyn Record).add_extra(NAME, Extra::new(residue::BARE, ""));
        }
    }
    Ok(package)
}

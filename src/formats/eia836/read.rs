//! Reads a document into the model.

use super::decode::{Decoded, decode};
use super::parse::{Parsed, parse};
use super::vocabulary::DTD;
use super::{FILES, kept};
use crate::carry;
use crate::findings::Findings;
use crate::formats::{Purpose, Reading, scheme1};
use crate::io::dtd::Validator;
use crate::io::xml;
use crate::model::Package;
use crate::model::reflect::Record;
use crate::{Error, Result};

pub fn read(reading: &mut Reading) -> Result<Package> {
    let (source, entry) = (reading.source, reading.entry);
    let validator = Validator::new(reading.dtd.unwrap_or(&DTD), &[]);
    let Parsed { tree, is_bare, mut carried, is_scheme_1, foreign } =
        xml::read(source, entry, validator, reading.findings, parse)?;
    if is_bare && tree.len() == 1 {
        return Err(Error::unrecognized("this is not EIA-836: it has no business object"));
    }
    let folder = source.folder_of(entry);
    reading.files.take_all_but(&[entry], &[format!("{folder}{FILES}"), folder.to_owned()]);

    let Decoded { mut package, aspects, is_read } = decode(&tree);
    if reading.purpose == Purpose::NativeFields {
        return Ok(package);
    }
    let mut take = |record: &mut dyn Record, _: &mut Findings| {
        let values = carried.remove(&record.origin().index).unwrap_or_default();
        if is_scheme_1 { scheme1::upgrade_carried(record, values) } else { values }
    };
    carry::restore(&mut package, &mut take, reading.findings);
    if is_scheme_1 {
        scheme1::upgrade_kept(&mut package);
    }
    let mut homeless = Vec::from_iter(carried);
    homeless.sort_unstable_by_key(|(node, _)| *node);
    for (node, values) in homeless {
        let why = format!("this <{}> is no longer read as a record", tree[node].name);
        let lost = carry::lose(None, &values, &why);
        reading.findings.extend(lost.into_iter().map(|finding| finding.at(tree.origin(node))));
    }

    kept::keep_foreign(&mut package, &tree, foreign);
    if reading.purpose == Purpose::Writing {
        kept::keep(&mut package, &tree, &aspects, &is_read, is_bare);
    }
    Ok(package)
}

//! What identifies an item or a change must be there, and must identify one.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt};

use super::context::{Context, Subject, on_line};
use crate::findings::{Findings, rules};
use crate::model::ProductKind;
use crate::model::reflect::Record;

rules! {
    /// Two items, or two changes, have the same identity.
    ///
    /// An item is identified by its source, number, revision and version, so a BOM line that names
    /// it could mean either. Two revisions of one number are two items. A part may share its number
    /// with its drawing or its software, and a drawing with a document of another kind, such as its
    /// parts list. A change is identified by its source, kind, number and revision.
    ///
    /// Help: remove one of them, or correct its number or revision
    DUPLICATE_IDENTITY: Error = "item" / "duplicate-identity";

    /// An item or a change has no number.
    ///
    /// Nobody can order it or refer to it, and formats that are keyed on the number need one.
    ///
    /// Help: give it a number in the source system
    MISSING_NUMBER: Warning = "item" / "missing-number";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let products = context.package.products.iter().map(|it| {
        let is_published = it.sort().is_document() || it.sort() == ProductKind::Software;
        let document = is_published.then(|| (it.kind.trim(), it.classification.trim()));
        let rest = (it.source.trim(), it.revision.trim(), it.version.trim(), document);
        (it as &dyn Record, it.number.trim(), rest)
    });
    unique(products, findings);
    let changes = context.package.changes.iter().map(|it| {
        let rest = (it.source.trim(), it.revision.trim(), it.kind.meaning().ok_or(it.kind.trim()));
        (it as &dyn Record, it.number.trim(), rest)
    });
    unique(changes, findings);
}

/// Checks records that are each given with their number and the rest of their identity.
fn unique<'a, K: Eq + std::hash::Hash>(
    records: impl ExactSizeIterator<Item = (&'a dyn Record, &'a str, K)>,
    findings: &mut Findings,
) {
    let mut seen = HashMap::with_capacity(records.len());
    for (record, number, rest) in records {
        let subject = Subject(record);
        let earlier = match seen.entry((number, rest)) {
            Entry::Occupied(first) => Some(*first.get()),
            Entry::Vacant(place) => {
                place.insert(record);
                None
            }
        };
        if number.is_empty() {
            let message = format!("this {} has no number", record.shape().noun);
            findings.push(subject.finding(&MISSING_NUMBER, record, "number", message));
        } else if let Some(first) = earlier {
            let message = format!("{subject} is in the package already{}", on_line(first));
            findings.push(subject.finding(&DUPLICATE_IDENTITY, record, "number", message));
        }
    }
}

//! Markings (011, 019, 900) and files (802, 900).

use super::{Decoder, Holder};
use crate::formats::mil2549::binding;
use crate::formats::mil2549::codes::{known, read_date};
use crate::formats::mil2549::dump::Row;
use crate::model::reflect::Origin;
use crate::model::{Attachment, Flag, Markings, Sparse};

impl Decoder<'_> {
    /// The markings of a document revision (011) or a file (900).
    pub(super) fn markings(&self, row: Row<'_>) -> Sparse<Markings> {
        let (table, mut markings) = (row.table(), binding::read(row, Markings::default()));
        if table.number == 11 && !self.access.of(row).is_empty() {
            let limits = self.access.of(row).iter().map(|it| it.get("ACCCOD018").as_str());
            markings.access = limits.collect::<Vec<_>>().join(" ").into();
        }
        markings.into()
    }

    /// Gives each file to the records of its documents, or else to the package.
    pub(super) fn attachments(&mut self) {
        let mut is_listed = vec![false; self.dump.rows(900).len()];
        for row in self.rows(802) {
            let document = row.parent(801).and_then(|representation| representation.parent(11));
            let holder = document.and_then(|document| self.holders[document.index()]);
            let (Some(holder), Some(file)) = (holder, row.parent(900)) else { continue };
            is_listed[file.index()] = true;
            let attachment = self.attachment(file, row.origin());
            let list = match holder {
                Holder::Product(at) => &mut self.package.products[at].attachments,
                Holder::Change(at) => &mut self.package.changes[at].attachments,
            };
            list.reserve_exact(usize::from(list.is_empty()));
            list.push(attachment);
        }
        let loose = self.rows(900).filter(|file| !is_listed[file.index()]);
        self.package.attachments = loose.map(|it| self.attachment(it, it.origin())).collect();
    }

    fn attachment(&self, file: Row<'_>, origin: Origin) -> Attachment {
        let location = file.get("FILLOC900").or(file.get("FILNAM900"));
        let is_included = self.files.is_some_and(|files| files.find(location).is_some());
        let attachment = Attachment {
            location: location.clone(),
            included: if is_included { Flag::of(true) } else { Flag::default() },
            name: known(file.get("FILNAM900")),
            modified: read_date(file.get("FILDAT900")),
            markings: self.markings(file),
            origin,
            ..Attachment::default()
        };
        binding::read(file, attachment)
    }
}

//! Document revisions (010 to 027), their markings, and their files (800 to 802, 900).

use super::Encoder;
use super::cell::{Cell, assumed, assumed_as, derived, stated};
use super::rows::Added;
use crate::account::Subject;
use crate::formats::mil2549::codes::{UNKNOWN, UNKNOWN_DATE, UNKNOWN_TIME};
use crate::formats::mil2549::{binding, catalog};
use crate::model::reflect::{Origin, Record, RecordType, field};
use crate::model::{Attachment, Markings, is_cage_code};

const DATE: Subject = Subject::values("document.date", "document date");

/// One revision of a document.
#[derive(Clone, Copy)]
pub struct Document<'t> {
    /// It must be in 002 already.
    pub source: Cell<'t>,
    pub kind: Cell<'t>,
    pub number: Cell<'t>,
    pub revision: Cell<'t>,
    pub title: Cell<'t>,
    /// None for a revision that is only referred to.
    pub prepared: Option<&'t str>,
    pub markings: &'t Markings,
}

impl Encoder<'_> {
    /// Adds a document in any revision (010). Its source is taken to control it `since` a date.
    pub(super) fn any_revision(
        &mut self,
        source: Cell,
        kind: Cell,
        number: Cell,
        since: &str,
    ) -> Origin {
        let (family, numbered, column) =
            if is_cage_code(source.text) { ("C", 22, "SRCCAG022") } else { ("M", 26, "SRCCOM026") };
        let values = [
            ("DOCIDN010", number),
            ("DOCTYP010", kind),
            ("SRCIDN010", source),
            ("CCCENT010", assumed(source.text)),
            ("ORIGIN010", assumed(source.text)),
            ("CCCADT010", assumed(since)),
            ("ENTTYP010", derived(family)),
            ("IDNTYP010", derived("N")),
        ];
        let added = self.add_for(None, 10, &[], &values);
        if let Added::New(row) = added {
            self.add(
                numbered,
                &[],
                &[("DOCNUM020", number), ("DOCTYP010", kind), (column, source)],
            );
            if family == "M" {
                self.add(910, &[row], &[]);
            }
        }
        added.row()
    }

    /// Adds a document revision (011), unless it is there already, with the rows of its type.
    pub(super) fn document(&mut self, document: Document) -> Added {
        let Document { source, kind, number, revision, title, prepared, markings } = document;
        let key = [revision, number, kind, source].map(|cell| cell.text);
        if let Some(existing) = self.out.dump.find(11, &key) {
            return Added::Existing(existing.origin());
        }
        let date = prepared.map(|date| self.required_date(date, &DATE));
        let date = date.as_ref().map_or(assumed_as(&DATE, UNKNOWN_DATE), |date| date.cell());
        let generic = self.any_revision(source, kind, number, date.text);
        let values = [
            ("DOCREV011", revision),
            ("CUSORG011", assumed(source.text)),
            ("DOCTIT011", title),
            ("PREPDT011", date),
        ];
        let added = self.marked(None, 11, &[generic], &values, markings);
        let Added::New(row) = added else { return added };
        let numbered = self.add(21, &[row], &[]);
        if !is_cage_code(source.text) {
            self.add(27, &[numbered], &[]);
            let company = self.add(911, &[row], &[]);
            if matches!(kind.text, "DWG" | "PL") {
                self.add(912, &[self.parent(company, 910)], &[]);
            }
        } else {
            let caged = self.add(23, &[numbered], &[]);
            self.typed(caged, kind.text);
        }
        if kind.text == "SW" {
            self.add(151, &[row], &[]);
        }
        added
    }

    /// Adds the subtype rows of a revision in 023.
    fn typed(&mut self, revision: Origin, kind: &str) {
        match kind {
            "DWG" | "PL" | "DL" | "IL" => {
                let drawing = self.add(51, &[revision], &[("CONTYP051", assumed("N"))]);
                if kind == "DWG" {
                    self.add(61, &[drawing], &[]);
                }
            }
            "P-SPEC" => {
                let flags = [("ABLFLG100", assumed("N")), ("FBLFLG100", assumed("N"))];
                self.add(100, &[self.parent(revision, 22)], &flags);
                self.add(101, &[revision], &[]);
            }
            _ => {}
        }
    }

    /// The subtype row in `table` of a document revision (011) that has a CAGE code.
    pub(super) fn subtype(&mut self, revision: Origin, table: u16) -> Origin {
        let numbered = self.add(21, &[revision], &[]);
        let caged = self.add(23, &[numbered], &[]);
        self.add(table, &[caged], &[])
    }

    /// Adds a row to 011 or 900, with its markings.
    fn marked(
        &mut self,
        record: Option<&dyn Record>,
        table: u16,
        parents: &[Origin],
        values: &[(&str, Cell)],
        own: &Markings,
    ) -> Added {
        let package = self.package;
        let mut is_declared = package.supplied.unrestricted.is_yes();
        if own.is_empty() && package.markings.is_unset() && !is_declared {
            return self.add_for(record, table, parents, values);
        }
        let mut markings = own.within(&package.markings);
        // Data that has any restriction is not what the user declared unrestricted.
        is_declared &= !markings.is_restrictive();
        if is_declared {
            markings = markings.within(&Markings::unrestricted());
        }
        for holder in [&markings.controlled_by, &markings.copyright_holder, &markings.rights_holder]
        {
            if !holder.is_empty() {
                self.enterprise(stated(holder));
            }
        }
        let columns = &catalog::table(table).columns;
        let plain = binding::plain(RecordType::Markings, table).iter();
        let cells: Vec<_> =
            plain.map(|it| (columns[it.column].code, it.write(&markings))).collect();
        let copyright = match markings.copyright_holder.is_empty() {
            false => derived("Y"),
            true => assumed(if markings.is_empty() && !is_declared { "" } else { "N" }),
        };
        let cells = cells.iter().map(|(code, value)| (*code, stated(value)));
        let values: Vec<_> =
            cells.chain([("CPYCOD013", copyright)]).chain(values.iter().copied()).collect();
        let added = self.add_for(record, table, parents, &values);
        if let Some(row) = added.if_new().filter(|_| table == 11) {
            for code in markings.access.split_whitespace() {
                self.add(19, &[row], &[("ACCCOD018", derived(code))]);
            }
        }
        added
    }

    /// Adds the files of a document revision.
    pub(super) fn files(
        &mut self,
        revision: Origin,
        attachments: &[Attachment],
        within: &Markings,
    ) {
        let mut representation = None;
        for attachment in attachments {
            let Some(file) = self.file(attachment, within) else { continue };
            let representation = *representation.get_or_insert_with(|| {
                let [label, source, date] =
                    ["DOCREV011", "SRCIDN010", "PREPDT011"].map(|it| self.cell(revision, it));
                let values = [
                    ("REPIDN800", assumed("FILES")),
                    ("REPREV801", assumed(&label)),
                    ("REPORG801", assumed(&source)),
                    ("REPDAT801", assumed(&date)),
                ];
                self.add(801, &[revision], &values)
            });
            if let Some(row) = self.add_new(802, &[representation, file.row()], &[]) {
                self.anchor(attachment, row);
            }
        }
    }

    /// Adds the files that belong to the package as a whole.
    pub(super) fn loose_files(&mut self) {
        for attachment in &self.package.attachments {
            if let Some(Added::New(row)) = self.file(attachment, &Markings::default()) {
                self.anchor(attachment, row);
            }
        }
    }

    fn file(&mut self, attachment: &Attachment, within: &Markings) -> Option<Added> {
        let Attachment { location, name, modified, markings, .. } = attachment;
        if location.trim().is_empty() {
            return None;
        }
        if let Some(existing) = self.out.dump.find_by(900, 1, [location.as_str()].into_iter()) {
            return Some(Added::Existing(existing.origin()));
        }
        self.begin(attachment);
        self.interner.share([location, name]);
        let date = self.required_date(modified, &Subject::Values(field!(Attachment.modified)));
        let originator = self.person(assumed(UNKNOWN));
        let values = [
            ("FILIDN900", stated(location)),
            ("FILLOC900", stated(location)),
            ("FILNAM900", stated(if name.trim().is_empty() { location } else { name })),
            ("FILDAT900", date.cell()),
            ("FILTIM900", assumed(UNKNOWN_TIME)),
        ];
        // A file is at least as restricted as the document that it shows.
        let inherited = (!within.is_empty()).then(|| markings.within(within));
        let markings = inherited.as_ref().unwrap_or(markings);
        Some(self.marked(Some(attachment), 900, &[originator], &values, markings))
    }
}

//! Document revisions (010 to 027), their markings, and their files (800 to 802, 900).

use super::Encoder;
use crate::carry::Field;
use crate::formats::mil2549::catalog;
use crate::formats::mil2549::codes::{self, MARKINGS, UNKNOWN, UNKNOWN_DATE, UNKNOWN_TIME};
use crate::model::reflect::{Origin, Record, View};
use crate::model::{Attachment, Markings, is_cage_code};

/// One revision of a document.
#[derive(Clone, Copy)]
pub struct Document<'t> {
    /// It must be in 002 already.
    pub source: &'t str,
    pub kind: &'t str,
    pub number: &'t str,
    pub revision: &'t str,
    pub title: &'t str,
    /// None for a revision that is only referred to.
    pub prepared: Option<&'t str>,
    pub markings: &'t Markings,
}

impl Encoder<'_> {
    /// Adds a document in any revision (010).
    pub(super) fn any_revision(
        &mut self,
        source: &str,
        kind: &str,
        number: &str,
        since: &str,
    ) -> Origin {
        let (family, numbered, column) =
            if is_cage_code(source) { ("C", 22, "SRCCAG022") } else { ("M", 26, "SRCCOM026") };
        let values = [
            ("DOCIDN010", number),
            ("DOCTYP010", kind),
            ("SRCIDN010", source),
            ("CCCENT010", source),
            ("ORIGIN010", source),
            ("CCCADT010", since),
            ("ENTTYP010", family),
            ("IDNTYP010", "N"),
        ];
        let row = self.try_add(10, &[], &values);
        if let Ok(row) = row {
            self.add(
                numbered,
                &[],
                &[("DOCNUM020", number), ("DOCTYP010", kind), (column, source)],
            );
            if family == "M" {
                self.add(910, &[row], &[]);
            }
        }
        row.unwrap_or_else(|existing| existing)
    }

    /// Adds a document revision (011), unless it is there already, with the rows of its type.
    pub(super) fn document(&mut self, document: Document) -> Result<Origin, Origin> {
        let Document { source, kind, number, revision, title, prepared, markings } = document;
        if let Some(existing) = self.out.dump.find(11, &[revision, number, kind, source]) {
            return Err(existing.origin());
        }
        let field = Field::new("document", "date");
        let date = prepared.map_or(UNKNOWN_DATE.into(), |date| self.required_date(date, field));
        let generic = self.any_revision(source, kind, number, &date);
        let values = [
            ("DOCREV011", revision),
            ("CUSORG011", source),
            ("DOCTIT011", title),
            ("PREPDT011", &date),
        ];
        let row = self.marked(11, &[generic], &values, markings)?;
        let numbered = self.add(21, &[row], &[]);
        if !is_cage_code(source) {
            self.add(27, &[numbered], &[]);
            let company = self.add(911, &[row], &[]);
            if matches!(kind, "DWG" | "PL") {
                self.add(912, &[self.parent(company, 910)], &[]);
            }
        } else {
            let caged = self.add(23, &[numbered], &[]);
            self.typed(caged, kind);
        }
        if kind == "SW" {
            self.add(151, &[row], &[]);
        }
        Ok(row)
    }

    /// Adds the subtype rows of a revision in 023.
    fn typed(&mut self, revision: Origin, kind: &str) {
        match kind {
            "DWG" | "PL" | "DL" | "IL" => {
                let drawing = self.add(51, &[revision], &[("CONTYP051", "N")]);
                if kind == "DWG" {
                    self.add(61, &[drawing], &[]);
                }
            }
            "P-SPEC" => {
                self.add(
                    100,
                    &[self.parent(revision, 22)],
                    &[("ABLFLG100", "N"), ("FBLFLG100", "N")],
                );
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
        table: u16,
        parents: &[Origin],
        values: &[(&str, &str)],
        own: &Markings,
    ) -> Result<Origin, Origin> {
        let package = self.package;
        let is_unrestricted = package.supplied.unrestricted.is_yes();
        if own.is_empty() && package.markings.is_unset() && !is_unrestricted {
            return self.try_add(table, parents, values);
        }
        let mut markings = own.within(&package.markings);
        // Data that has any restriction is not what the user declared unrestricted.
        if is_unrestricted && !markings.is_restrictive() {
            markings = markings.within(&Markings::unrestricted());
        }
        for holder in [&markings.controlled_by, &markings.copyright_holder, &markings.rights_holder]
        {
            if !holder.is_empty() {
                self.enterprise(holder);
            }
        }
        let columns = catalog::table(table);
        let cell = |&(field, of_document, of_file): &(&str, &'static str, &'static str)| {
            let code = if table == 11 { of_document } else { of_file };
            let View::Text(text) = markings.field(markings.shape().position(field)?) else {
                return None;
            };
            let is_date = columns.columns[columns.column(code)].is_date;
            Some((code, if is_date { codes::write_date(text) } else { text.to_string() }))
        };
        let cells: Vec<_> = MARKINGS.iter().filter_map(cell).collect();
        let copyright = match () {
            () if !markings.copyright_holder.is_empty() => "Y",
            () if markings.is_empty() => "",
            () => "N",
        };
        let cells = cells.iter().map(|(code, value)| (*code, value.as_str()));
        let values: Vec<_> =
            cells.chain([("CPYCOD013", copyright)]).chain(values.iter().copied()).collect();
        let row = self.try_add(table, parents, &values)?;
        for code in markings.access.split_whitespace().filter(|_| table == 11) {
            self.add(19, &[row], &[("ACCCOD018", code)]);
        }
        Ok(row)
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
                    ("REPIDN800", "FILES"),
                    ("REPREV801", &label),
                    ("REPORG801", &source),
                    ("REPDAT801", &date),
                ];
                self.add(801, &[revision], &values)
            });
            if let Ok(row) = self.try_add(802, &[representation, file.unwrap_or_else(|it| it)], &[])
            {
                self.anchor(attachment, row);
            }
        }
    }

    /// Adds the files that belong to the package as a whole.
    pub(super) fn loose_files(&mut self) {
        for attachment in &self.package.attachments {
            if let Some(Ok(row)) = self.file(attachment, &Markings::default()) {
                self.anchor(attachment, row);
            }
        }
    }

    fn file(
        &mut self,
        attachment: &Attachment,
        within: &Markings,
    ) -> Option<Result<Origin, Origin>> {
        let Attachment { location, name, description, media_type, modified, markings, .. } =
            attachment;
        if location.trim().is_empty() {
            return None;
        }
        if let Some(existing) = self.out.dump.find_by(900, 1, [location.as_str()].into_iter()) {
            return Some(Err(existing.origin()));
        }
        self.begin(attachment);
        self.interner.adopt([location, name, description]);
        let date = self.required_date(modified, Field::new("attachment", "modified"));
        let originator = self.person(UNKNOWN);
        let values = [
            ("FILIDN900", &**location),
            ("FILLOC900", location),
            ("FILNAM900", if name.trim().is_empty() { location } else { name }),
            ("FILDES900", description),
            ("FILTYP900", media_type),
            ("FILDAT900", &date),
            ("FILTIM900", UNKNOWN_TIME),
        ];
        // A file is at least as restricted as the document that it shows.
        let inherited = (!within.is_empty()).then(|| markings.within(within));
        Some(self.marked(900, &[originator], &values, inherited.as_ref().unwrap_or(markings)))
    }
}

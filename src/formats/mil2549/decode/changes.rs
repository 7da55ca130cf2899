//! Change proposals (251 to 294), notices of revision (302 to 323) and deviations (351 to 373).

use foldhash::HashSet;

use super::structure::effectivity;
use super::{Children, Decoder, Family, Holder, Name, cells};
use crate::formats::mil2549::binding;
use crate::formats::mil2549::codes::{
    APPROVED, BETWEEN_ANSWERS, CHANGE_STATUS, COMPONENTS, EDITS, NEED_HEADINGS, NEW_REVISION,
    PRIORITIES, known, known_code, read_date, tracking_base,
};
use crate::formats::mil2549::dump::Row;
use crate::formats::mil2549::place::beside;
use crate::model::{
    AffectedItem, Approval, BomLine, BomRedline, Change, ChangeKind, Decision, Designator,
    EarlierChange, Edit, Party, Reference, Text,
};

/// The rows that hang on changes.
struct Details<'a> {
    proposal_statuses: Children<'a>,
    documents: Children<'a>,
    parts: Children<'a>,
    new_revisions: Children<'a>,
    ranges: Children<'a>,
    notices: Children<'a>,
    /// The rows of 318, by the revision of their notice.
    redlines: Children<'a>,
    designators: Children<'a>,
    deviation_statuses: Children<'a>,
    deviating_documents: Children<'a>,
    deviating_parts: Children<'a>,
}

impl<'a> Decoder<'a> {
    pub(super) fn changes(&mut self) {
        let dump = self.dump;
        let details = Details {
            proposal_statuses: Children::new(dump, 294, 251),
            documents: Children::new(dump, 266, 251),
            parts: Children::new(dump, 258, 266),
            new_revisions: Children::new(dump, 271, 266),
            ranges: Children::new(dump, 259, 251),
            notices: Children::new(dump, 303, 251),
            redlines: Children::by(dump, 318, |row| row.parent(317)?.parent(302)?.parent(301)),
            designators: Children::new(dump, 323, 315),
            deviation_statuses: Children::new(dump, 373, 351),
            deviating_documents: Children::new(dump, 352, 351),
            deviating_parts: Children::new(dump, 360, 351),
        };
        let mut changes = Vec::new();
        // A notice can serve several revisions of a proposal. Its redlines go to the latest.
        let mut redlined = HashSet::default();
        let proposals: Vec<_> = self.rows(251).collect();
        for row in proposals.into_iter().rev() {
            changes.push((row, self.proposal(row, &details, &mut redlined)));
        }
        changes.reverse();
        changes.extend(self.rows(351).map(|row| (row, self.deviation(row, &details))));

        let mut changes: Vec<_> =
            changes.into_iter().map(|(row, it)| self.identified(row, it)).collect();
        changes.sort_by_key(|(document, _)| *document);
        for (document, change) in changes {
            if let Some(document) = document {
                self.holders[document] = Some(Holder::Change(self.package.changes.len()));
            }
            self.package.changes.push(change);
        }
    }

    /// Adds what a change has as a document, and gives the place of that in 011.
    fn identified(&self, row: Row<'a>, mut change: Change) -> (Option<usize>, Change) {
        let [source, number, revision, kind] =
            std::array::from_fn(|at| row.cell(row.table().key()[at]));
        (change.source, change.number) = (known(source), known(number));
        (change.revision, change.origin) = (revision.into(), row.origin());
        let document = self.dump.find(11, &[revision, number, kind, source]);
        if let Some(document) = document {
            change.title = known(document.get("DOCTIT011"));
            change.created = read_date(document.get("PREPDT011"));
            change.markings = self.markings(document);
        }
        (document.map(Row::index), change)
    }

    fn proposal(
        &self,
        row: Row<'a>,
        details: &Details<'a>,
        redlined: &mut HashSet<usize>,
    ) -> Change {
        let mut change = Change {
            kind: ChangeKind::Proposal.into(),
            class: known_code(row.get("ECP050251")),
            ..binding::read(row, status(details.proposal_statuses.of(row)))
        };
        need(&known(row.get("ECP200251")), &mut change);
        if let Some(major) = self.dump.find_by(289, 0, row.key().map(Text::as_str)) {
            change = binding::read(major, change);
            change.priority = PRIORITIES.meaning(major.get("ECP070289")).unwrap_or_default().into();
        }
        let notices = details.notices.of(row).iter().filter_map(|it| it.parent(301));
        let redlines: Vec<_> = notices.flat_map(|notice| details.redlines.of(notice)).collect();
        for &listed in details.documents.of(row) {
            let new_revision = match details.new_revisions.of(listed) {
                [.., approved] => approved.get("DOCREV011").clone(),
                [] => noted_revision(listed.get("SGM330266")),
            };
            let parts = details.parts.of(listed);
            let parts =
                parts.iter().map(|row| (*row, Some(Name::part(*row, "DESCAG258", "PARNUM210"))));
            let whole = (parts.len() == 0).then_some((listed, None));
            for (row, part) in parts.chain(whole) {
                let is_its = |redline: &&&Row<'a>| {
                    cells(***redline, ["DESCAG050", "ASSYNO316"])
                        == cells(listed, ["SRCIDN010", "DOCIDN010"])
                        && part.is_none_or(|part| part.number == redline.get("PARNUM317"))
                        && redlined.insert(redline.index())
                };
                let redlines =
                    redlines.iter().filter(is_its).filter_map(|it| self.redline(**it, details));
                change.affected.push(AffectedItem {
                    product: self.affected(listed, part, listed.get("DOCCRV266")),
                    new_revision: new_revision.clone().into(),
                    bom_redlines: redlines.collect(),
                    origin: row.origin(),
                    ..AffectedItem::default()
                });
            }
        }
        give_ranges(details.ranges.of(row), &mut change.affected);
        change
    }

    /// A reference to `part`, or else to the document that `row` names, at a revision.
    fn affected(&self, row: Row<'a>, part: Option<Name<'a>>, revision: &Text) -> Reference {
        let name = part.unwrap_or_else(|| self.document_or_its_part(Name::of(row, 10)));
        let products =
            self.named.get(&name).into_iter().flatten().map(|&at| &self.package.products[at]);
        let id = products.filter(|it| *it.revision == *revision).map(|it| it.id.clone()).next();
        Reference {
            revision: known(revision).into(),
            id: id.unwrap_or_default(),
            ..self.reference(name)
        }
    }

    /// A drawing that is no product of its own stands for the part with its number.
    pub(super) fn document_or_its_part(&self, name: Name<'a>) -> Name<'a> {
        let is_folded = name.family == Family::Document("DWG") && !self.named.contains_key(&name);
        if is_folded { Name { family: Family::Part, ..name } } else { name }
    }

    fn redline(&self, row: Row<'a>, details: &Details<'a>) -> Option<BomRedline> {
        let (edit, entry) = (EDITS.meaning(row.get("CHGTYP318"))?, row.parent(316)?);
        let key = [
            "ASSYNO316",
            "DESCAG050",
            "FINDID315",
            "NORCAG300",
            "NORNUM300",
            "NORREV301",
            "NORTYP300",
            "PLSEQN316",
        ];
        let key = cells(row, key);
        let child = COMPONENTS
            .iter()
            .find_map(|it| Some(Name::of(self.dump.find(it.redlined, &key)?, it.table)));
        let places = entry.parent(315).map_or(&[][..], |find| details.designators.of(find));
        let places = places.iter().filter(|it| it.get("CHGTYP323") == row.get("CHGTYP318"));
        let line = BomLine {
            child: child.map(|name| self.reference(name)).unwrap_or_default(),
            quantity: row.get("QUANTY318").into(),
            unit: known(row.get("UOMCOD318")),
            find_number: row.get("FINDID315").clone(),
            designators: places
                .map(|it| Designator {
                    name: it.get("REFDES323").clone(),
                    origin: it.origin(),
                    ..Designator::default()
                })
                .collect(),
            origin: row.origin(),
            ..BomLine::default()
        };
        let (old, new) = match edit {
            Edit::Delete => (Some(line), None),
            Edit::Modify => (Some(self.line_before(row, &line)), Some(line)),
            _ => (None, Some(line)),
        };
        Some(BomRedline {
            edit: edit.into(),
            old: old.map(Box::new),
            new: new.map(Box::new),
            origin: row.origin(),
            ..BomRedline::default()
        })
    }

    /// A notice gives a changed line only as it will be. The drawing may tell what it was.
    fn line_before(&self, row: Row<'a>, after: &BomLine) -> BomLine {
        let [number, cage, find, part, sequence] =
            cells(row, ["ASSYNO316", "DESCAG050", "FINDID315", "PARNUM317", "PLSEQN316"]);
        let revision =
            row.parent(317).and_then(|it| it.parent(302)).map_or("", |it| it.get("DOCREV051"));
        let before = match self.dump.find(225, &[number, cage, revision, find, part, sequence]) {
            Some(used) => self.bare_line(used),
            None => BomLine {
                child: after.child.clone(),
                find_number: find.into(),
                ..BomLine::default()
            },
        };
        BomLine { origin: beside(row.origin()), ..before }
    }

    fn deviation(&self, row: Row<'a>, details: &Details<'a>) -> Change {
        let mut change = Change {
            kind: ChangeKind::Variance.into(),
            ..binding::read(row, status(details.deviation_statuses.of(row)))
        };
        let mut parts = details.deviating_parts.of(row).to_vec();
        for &listed in details.deviating_documents.of(row) {
            let is_on_it = |part: &Row| {
                let drawn = self.dump.find(53, &cells(*part, ["DESENT210", "PARNUM210"]));
                drawn.is_some_and(|it| {
                    cells(it, ["DESCAG053", "DWGNUM050"])
                        == cells(listed, ["SRCIDN010", "DOCIDN010"])
                })
            };
            let part = parts.iter().position(is_on_it).map(|at| Name::of(parts.remove(at), 210));
            change.affected.push(AffectedItem {
                product: self.affected(listed, part, listed.get("DOCREV011")),
                new_revision: noted_revision(listed.get("SGM22A352")).into(),
                origin: listed.origin(),
                ..AffectedItem::default()
            });
        }
        change.affected.extend(parts.into_iter().map(|part| AffectedItem {
            product: self.reference(Name::of(part, 210)),
            origin: part.origin(),
            ..AffectedItem::default()
        }));
        change
    }
}

/// Gives each range of a proposal (259) to the part whose units it counts, or else to every item.
fn give_ranges(rows: &[Row<'_>], items: &mut [AffectedItem]) {
    for &row in rows {
        let is_its = |item: &AffectedItem| {
            *row.get("BASNUM500") == *tracking_base(row.get("MFRCAG515"), &item.product.number)
        };
        let has_own = items.iter().any(is_its);
        for item in items.iter_mut().filter(|item| !has_own || is_its(item)) {
            item.effectivity.extend(effectivity(row));
        }
    }
}

/// A change with the latest of these statuses. On one day, approval comes before what follows it.
fn status(rows: &[Row<'_>]) -> Change {
    let latest =
        rows.iter().max_by_key(|it| (it.get("STADAT850"), *it.get("REVSTA850") != APPROVED));
    let Some(latest) = latest else { return Change::default() };
    let code = latest.get("REVSTA850");
    let status = CHANGE_STATUS.meaning(code).map_or_else(|| code.clone(), Text::from);
    let is_signed = |row: &&Row| *row.get("REVSTA850") == APPROVED;
    let approval = |row: &Row| {
        let status = row.parent(850)?;
        let name = Some(known(status.get("PERNAM850"))).filter(|name| !name.is_empty())?;
        Some(Approval {
            approver: Party::named(name),
            decision: Decision::Approve.into(),
            date: read_date(status.get("STADAT850")),
            origin: status.origin(),
            ..Approval::default()
        })
    };
    Change {
        approvals: rows.iter().filter(is_signed).filter_map(approval).collect(),
        status: status.into(),
        status_date: read_date(latest.get("STADAT850")),
        ..Change::default()
    }
}

/// Takes a statement of need apart into the reason and the paragraphs that may follow it.
fn need(statement: &str, change: &mut Change) {
    let statement = format!("\n{statement}");
    let (mut reason, mut paragraphs) = (statement.as_str(), [""; 3]);
    for (heading, paragraph) in NEED_HEADINGS.iter().zip(&mut paragraphs).rev() {
        (reason, *paragraph) = reason.rsplit_once(heading).unwrap_or((reason, ""));
    }
    let [cause, disposition, answers] = paragraphs;
    change.reason = reason.get(1..).unwrap_or_default().into();
    (change.cause, change.disposition) = (cause.into(), disposition.into());
    let earlier =
        |number: &str| EarlierChange { number: number.into(), ..EarlierChange::default() };
    change.answers = answers.split_terminator(BETWEEN_ANSWERS).map(earlier).collect();
}

fn noted_revision(note: &str) -> Text {
    note.strip_prefix(NEW_REVISION).unwrap_or_default().into()
}

//! Change proposals (250 to 295) and deviations (350 to 374).

use super::Encoder;
use super::cell::{Cell, OwnedCell, assumed, assumed_as, derived, or_unknown, stated};
use super::documents::Document;
use super::rows::Added;
use crate::account::Subject;
use crate::formats::mil2549::codes::{
    APPROVED, BETWEEN_ANSWERS, CHANGE_STATUS, DASH, NEED_HEADINGS, NEW_REVISION, PRIORITIES,
    UNKNOWN, UNKNOWN_CODE, UNKNOWN_DATE,
};
use crate::formats::mil2549::{APPROVAL, NAME};
use crate::keep::{self, Layout};
use crate::model::reflect::{Origin, Record, field};
use crate::model::{
    AffectedItem, Change, ChangeKind, ChangeStatus, Decision, Markings, is_cage_code,
};

const NOTICE: Subject = Subject::things("affected_item.notice", "revision notice");
const BASELINE: Subject = Subject::values("change.baseline", "change baseline");

impl<'a> Encoder<'a> {
    pub(super) fn changes(&mut self) {
        for change in &self.package.changes {
            self.begin(change);
            let Change { source, number, revision, title, created, markings, .. } = change;
            let is_deviation = change.kind.meaning() == Some(ChangeKind::Variance);
            let mut products =
                change.affected.iter().filter_map(|it| self.index.target(&it.product));
            let source = products.next().map_or(source, |first| source.or(&first.source));
            let document = Document {
                source: self.cage(source),
                kind: derived(if is_deviation { "RFD" } else { "ECP" }),
                number: or_unknown(number, &Subject::Values(field!(Change.number))),
                revision: match revision.trim() {
                    "" => assumed_as(&Subject::Values(field!(Change.revision)), DASH),
                    _ => stated(revision),
                },
                title: stated(title),
                prepared: Some(created),
                markings,
            };
            let Added::New(row) = self.document(document) else { continue };
            let affected: Vec<_> = change
                .affected
                .iter()
                .filter_map(|it| Some((it, self.before(it, markings)?)))
                .collect();
            self.begin(change);
            match is_deviation {
                true => self.deviation(change, row, &affected),
                false => self.proposal(change, document, row, &affected),
            }
            self.files(row, &change.attachments, markings);
        }
    }

    /// The revision (011) that an affected item's document had before the change.
    fn before(&mut self, affected: &'a AffectedItem, of_change: &Markings) -> Option<Origin> {
        self.begin(affected);
        let (reference, product) = (&affected.product, self.index.target(&affected.product));
        let revision = match reference.revision.label() {
            _ if product.is_some_and(|it| it.revision == reference.revision) => {
                self.revision(product?)
            }
            "" => OwnedCell(UNKNOWN.into(), Some(&Subject::Required)),
            label => OwnedCell(label.into(), None),
        };
        let [source, kind, number] = match self.placement(reference) {
            Some(placed) => {
                let document = placed.document?;
                ["SRCIDN010", "DOCTYP010", "DOCIDN010"].map(|code| self.copy(document, code))
            }
            None if reference.number.trim().is_empty() => return None,
            None => {
                let cells =
                    [self.cage(&reference.source), assumed("DWG"), stated(&reference.number)];
                cells.map(|Cell { text, assumed }| OwnedCell(text.into(), assumed))
            }
        };
        let can_be_changed =
            ["DWG", "MISC", "PL", "P-SPEC", "SW", "SWDOC", "STDDOC"].contains(&&*kind.0);
        let markings = product.map_or(of_change, |product| &product.markings);
        (can_be_changed && is_cage_code(&source.0))
            .then(|| self.mention([&source, &kind, &number], revision.cell(), markings))
    }

    /// A document revision that may be known only because a change names it.
    fn mention(&mut self, key: [&OwnedCell; 3], revision: Cell, markings: &Markings) -> Origin {
        let ([source, kind, number], title) = (key.map(OwnedCell::cell), assumed(UNKNOWN));
        self.document(Document { source, kind, number, revision, title, prepared: None, markings })
            .row()
    }

    fn proposal(
        &mut self,
        change: &'a Change,
        document: Document,
        row: Origin,
        affected: &[(&'a AffectedItem, Origin)],
    ) {
        // Only a proposal in message form may affect no document, and that form has no class II.
        let is_formal = !affected.is_empty();
        let class = match change.class.trim() {
            "I" | "1" if is_formal => "I",
            "II" | "2" if is_formal => "II",
            _ => "",
        };
        let unless_minor = |placeholder| assumed(if class == "I" { placeholder } else { "" });
        let need = need(change);
        let values = [
            ("ECP050251", derived(class)),
            ("ECP08E251", assumed(if is_formal { "F" } else { "M" })),
            ("ECP200251", derived(&need)),
            ("PECPFG251", assumed("N")),
            ("ECP100251", unless_minor(UNKNOWN_CODE)),
            ("ECP170251", unless_minor(UNKNOWN_CODE)),
            ("ECP220251", unless_minor(UNKNOWN)),
        ];
        let proposal = self.revision_of(Some(change), row, 251, &values);
        self.anchor(change, proposal);
        if class == "I" {
            // `U` is urgent here, so an unknown priority is spelled out.
            let priority = PRIORITIES.code_of(&change.priority).map_or(assumed(UNKNOWN), derived);
            let values = [
                ("ECP070289", priority),
                ("CONCOS289", assumed(UNKNOWN)),
                ("TOTCOS289", assumed(UNKNOWN)),
            ];
            self.add_for(Some(change), 289, &[proposal], &values);
        }
        let approval = self.status(change, row, proposal, 294).filter(|_| is_formal);
        let approval = approval.map(|parents| self.add(295, &parents, &[]));

        for (position, &(item, before)) in affected.iter().enumerate() {
            self.begin(item);
            let note = if approval.is_some() { String::new() } else { new_revision(item) };
            let listed =
                self.add_for(None, 266, &[proposal, before], &[("SGM330266", derived(&note))]);
            let changed = listed.row();
            let anchor = match self.part_on(item, before) {
                Some(part) => self.add_new(258, &[part, changed], &[]),
                None => listed.if_new(),
            };
            let Some(anchor) = anchor else { continue };
            self.anchor(item, anchor);
            for range in item.effectivity.iter().filter(|_| anchor.part == 258) {
                let part = ["DESCAG258", "PARNUM210"].map(|code| self.cell(anchor, code));
                self.effectivity(259, proposal, &part, range);
            }
            if let Some(approval) = approval.filter(|_| !item.new_revision.label().is_empty()) {
                let key =
                    ["SRCIDN010", "DOCTYP010", "DOCIDN010"].map(|code| self.copy(before, code));
                let markings =
                    self.index.target(&item.product).map_or(&change.markings, |it| &it.markings);
                let after =
                    self.mention(key.each_ref(), derived(item.new_revision.label()), markings);
                self.add(271, &[changed, approval, after], &[]);
            }
            if !item.bom_redlines.is_empty() && self.cell(before, "DOCTYP010") == "DWG" {
                let issue = document.revision.text.trim_matches('-');
                let number = format!("{}{issue}-N{}", document.number.text, position + 1);
                let [kind, number, revision] =
                    ["NOR", &number, DASH].map(|it| assumed_as(&NOTICE, it));
                let notice = Document { kind, number, revision, ..document };
                self.notice(item, notice, proposal, before);
            }
        }
    }

    /// Adds the row in `table` that a document revision has as an ECP, an RFD or a NOR.
    pub(super) fn revision_of(
        &mut self,
        record: Option<&dyn Record>,
        revision: Origin,
        table: u16,
        values: &[(&str, Cell)],
    ) -> Origin {
        let numbered = self.add(21, &[revision], &[]);
        let caged = self.add(23, &[numbered], &[]);
        self.add_for(record, table, &[caged], values).row()
    }

    /// The row in 212 of the part that `affected` names, if `document` defines it.
    fn part_on(&mut self, affected: &AffectedItem, document: Origin) -> Option<Origin> {
        let part = self.placement(&affected.product)?.item;
        let key = (part.part == 210)
            .then(|| [self.cell(document, "SRCIDN010"), self.cell(part, "PARNUM210")])?;
        Some(self.out.dump.find(212, &key)?.origin())
    }

    /// Adds a change's status to 850 and to `table`. If it is approved, gives the two rows that say so.
    fn status(
        &mut self,
        change: &Change,
        document: Origin,
        revision: Origin,
        table: u16,
    ) -> Option<[Origin; 2]> {
        let meaning = change.status.meaning();
        let code = CHANGE_STATUS.code(meaning).unwrap_or(&change.status);
        if code.trim().is_empty() {
            return None;
        }
        let date =
            self.required_date(&change.status_date, &Subject::Values(field!(Change.status_date)));
        // A status has room for one person, so it names the last who approved.
        let approver = change.approvals.iter().rfind(|it| {
            it.decision.meaning() == Some(Decision::Approve) && !it.approver.name.trim().is_empty()
        });
        let mut add = |code: Cell, date: Cell| {
            let values =
                [("REVSTA850", code), ("STADAT850", date), ("NXSTDT850", assumed(UNKNOWN_DATE))];
            let status = match approver.filter(|_| code.text == APPROVED) {
                Some(approval) => {
                    let person = self.person(stated(&approval.approver.name));
                    let row = self.add(850, &[document, person], &values);
                    self.anchor(approval, row);
                    row
                }
                None => self.add(850, &[document], &values),
            };
            (self.add(table, &[revision, status], &[]), status)
        };
        // A change that is released was approved first, but its status does not say when or by whom.
        let had_rows = keep::note(change, NAME, Layout::Spelling, APPROVAL).is_some()
            && meaning == Some(ChangeStatus::Completed);
        let approval = (change.is_approved() || had_rows).then(|| match meaning {
            Some(ChangeStatus::Approved) => add(derived(APPROVED), date.cell()),
            _ if approver.is_some() => add(derived(APPROVED), assumed(&date.0)),
            _ => add(assumed(APPROVED), assumed(&date.0)),
        });
        add(derived(code), date.cell());
        approval.map(|(of_change, status)| [of_change, self.add(854, &[status], &[])])
    }

    fn deviation(
        &mut self,
        change: &'a Change,
        row: Origin,
        affected: &[(&'a AffectedItem, Origin)],
    ) {
        let baseline = [("BLTYPE351", assumed_as(&BASELINE, "P"))];
        let deviation = self.revision_of(Some(change), row, 351, &baseline);
        self.anchor(change, deviation);
        let [cage, number] = ["RFDCAG350", "RFDNUM350"].map(|code| self.cell(deviation, code));
        let is_first_approval =
            self.out.dump.find_by(374, 1, [&*cage, &number, "RFD"].into_iter()).is_none();
        if let Some(approval) =
            self.status(change, row, deviation, 373).filter(|_| is_first_approval)
        {
            self.add(374, &approval, &[]);
        }
        for &(item, document) in affected {
            self.begin(item);
            let note = new_revision(item);
            if let Some(row) =
                self.add_new(352, &[deviation, document], &[("SGM22A352", derived(&note))])
            {
                self.anchor(item, row);
            }
            let product = self.item(&item.product);
            if let Some((_, table)) =
                [(210, 360), (170, 353)].into_iter().find(|it| it.0 == product.part)
            {
                self.add(table, &[deviation, product], &[]);
            }
        }
    }
}

/// Why a change is needed. The standard has no problem report, so this tells of the problem too.
fn need(change: &Change) -> String {
    let answers: Vec<_> = change.answers.iter().map(|it| it.number.as_str()).collect();
    let paragraphs = [&*change.cause, &change.disposition, &answers.join(BETWEEN_ANSWERS)];
    let headed = NEED_HEADINGS.iter().zip(paragraphs).filter(|(_, text)| !text.is_empty());
    let rest: String = headed.flat_map(|(heading, text)| [*heading, text]).collect();
    if change.reason.is_empty() {
        rest.trim_start().into()
    } else {
        format!("{}{rest}", change.reason)
    }
}

fn new_revision(item: &AffectedItem) -> String {
    match item.new_revision.label() {
        "" => String::new(),
        label => format!("{NEW_REVISION}{label}"),
    }
}

//! People and addresses (940 to 943), configuration items (695), baselines (330, 331) and boards
//! (700 to 702).

use super::Encoder;
use super::cell::{Cell, assumed, assumed_as, derived, or_unknown, stated};
use super::rows::Added;
use crate::account::Subject;
use crate::formats::mil2549::codes::{JOINT, UNKNOWN};
use crate::model::reflect::{Origin, field};
use crate::model::{Baseline, BaselineKind, Board, Contact, Party, Text};

impl<'a> Encoder<'a> {
    pub(super) fn contacts(&mut self) {
        for contact in &self.package.contacts {
            self.begin(contact);
            if let Some(Added::New(row)) = self.contact(contact) {
                self.anchor(contact, row);
            }
        }
    }

    fn contact(&mut self, contact: &Contact) -> Option<Added> {
        let Contact { name, organization, cage, department, .. } = contact;
        let Contact {
            address_1,
            address_2,
            address_3,
            post_box,
            city,
            region,
            postal_code,
            country,
            ..
        } = contact;
        let lines = [address_1, address_2, address_3, post_box, city, region, postal_code, country];
        let lines: Vec<_> =
            lines.into_iter().map(|line| line.trim()).filter(|line| !line.is_empty()).collect();
        let place = [cage.or(organization), department, &*lines.join(", ")].map(Text::from);
        if name.trim().is_empty() || place.iter().all(|part| part.trim().is_empty()) {
            return None;
        }
        let office = self.office(place.each_ref().map(|part| or_unknown(part, &Subject::Required)));
        Some(self.add_for(Some(contact), 943, &[office], &[]))
    }

    fn office(&mut self, place @ [enterprise, office, address]: [Cell; 3]) -> Origin {
        let text = place.map(|part| part.text).join(JOINT);
        let joined = Cell { text: &text, assumed: place.iter().find_map(|part| part.assumed) };
        let added = self.add_for(None, 942, &[], &[("DIVADD942", joined)]);
        if added.if_new().is_some() {
            self.enterprise(enterprise);
            self.add(940, &[], &[("ADDRES940", address), ("ENTIDN002", enterprise)]);
            self.add(941, &[], &[("OFFSYM941", office), ("ENTIDN002", enterprise)]);
        }
        added.row()
    }

    /// Adds someone of whom only the name is known.
    pub(super) fn person(&mut self, name: Cell) -> Origin {
        let office = self.office([assumed(UNKNOWN); 3]);
        self.add(943, &[office], &[("PERNAM943", name)])
    }

    fn party(&mut self, party: &'a Party) -> Origin {
        match self.contact_of(party).and_then(|contact| self.contact(contact)) {
            Some(added) => added.row(),
            None => self.person(or_unknown(&party.name, &Subject::Values(field!(Party.name)))),
        }
    }

    pub(super) fn control(&mut self) {
        for item in
            self.package.configuration_items.iter().filter(|it| !it.identifier.trim().is_empty())
        {
            self.begin(item);
            let added = self.add_for(Some(item), 695, &[], &[]);
            self.anchor_if_new(item, added);
        }
        for baseline in &self.package.baselines {
            self.begin(baseline);
            if let Some(row) = self.baseline(baseline) {
                self.anchor(baseline, row);
            }
        }
        for board in &self.package.boards {
            self.begin(board);
            if let Some(row) = self.board(board) {
                self.anchor(board, row);
            }
        }
    }

    /// A product baseline is named by its top document. Any other is the list of its documents.
    fn baseline(&mut self, baseline: &Baseline) -> Option<Origin> {
        let Baseline { name, kind, item, contents, .. } = baseline;
        let documents = contents.iter().filter_map(|reference| self.placement(reference)?.document);
        let documents: Vec<_> = documents.map(|revision| self.parent(revision, 10)).collect();
        if let (Some(BaselineKind::Product), &[top], false) =
            (kind.meaning(), &documents[..], item.trim().is_empty())
        {
            let key = ["SRCIDN010", "DOCIDN010", "DOCTYP010"].map(|code| self.cell(top, code));
            if matches!(&*key[2], "DWG" | "P-SPEC" | "SW") {
                let top = key.join(JOINT);
                return self.add_new(
                    331,
                    &[],
                    &[("PBLDOC331", derived(&top)), ("CIIDEN695", stated(item))],
                );
            }
        }
        if documents.is_empty() || name.trim().is_empty() {
            return None;
        }
        let program = self.add_new(691, &[], &[("PROGNM691", stated(name))])?;
        documents.into_iter().for_each(|document| _ = self.add(330, &[document, program], &[]));
        Some(program)
    }

    fn board(&mut self, board: &'a Board) -> Option<Origin> {
        let name = or_unknown(&board.name, &Subject::Values(field!(Board.name)));
        let (enterprise, chair) = (self.source(&board.organization), self.party(&board.chair));
        const PROGRAM: Subject = Subject::values("control_board.program", "control board program");
        let values = [
            ("CCBNAM700", name),
            ("ENTIDN002", enterprise),
            ("PROGNM691", assumed_as(&PROGRAM, UNKNOWN)),
            ("CCBTYP700", assumed("S")),
        ];
        let row = self.add_new(700, &[chair], &values)?;
        for member in &board.members {
            let member = self.party(member);
            self.add(702, &[row, member], &[]);
        }
        Some(row)
    }
}

//! People and addresses (940 to 943), configuration items (695), baselines (330, 331) and boards
//! (700 to 702).

use super::Encoder;
use crate::carry::Field;
use crate::formats::mil2549::codes::{JOINT, UNKNOWN};
use crate::model::reflect::Origin;
use crate::model::{Baseline, BaselineKind, Board, Contact, Party};

impl<'a> Encoder<'a> {
    pub(super) fn contacts(&mut self) {
        for contact in &self.package.contacts {
            self.begin(contact);
            if let Some(Ok(row)) = self.contact(contact) {
                self.anchor(contact, row);
            }
        }
    }

    fn contact(&mut self, contact: &Contact) -> Option<Result<Origin, Origin>> {
        let Contact { name, organization, cage, department, email, phone, fax, .. } = contact;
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
        let place = [cage.or(organization), department, &*lines.join(", ")].map(str::to_owned);
        if name.trim().is_empty() || place.iter().all(|part| part.trim().is_empty()) {
            return None;
        }
        let office =
            self.office(place.each_ref().map(|it| if it.trim().is_empty() { UNKNOWN } else { it }));
        let values = [
            ("PERNAM943", &**name),
            ("EMAILX943", email),
            ("TELPHN943", phone),
            ("FAXNUM943", fax),
        ];
        Some(self.try_add(943, &[office], &values))
    }

    fn office(&mut self, place @ [enterprise, office, address]: [&str; 3]) -> Origin {
        let row = self.try_add(942, &[], &[("DIVADD942", &place.join(JOINT))]);
        if row.is_ok() {
            self.enterprise(enterprise);
            self.add(940, &[], &[("ADDRES940", address), ("ENTIDN002", enterprise)]);
            self.add(941, &[], &[("OFFSYM941", office), ("ENTIDN002", enterprise)]);
        }
        row.unwrap_or_else(|existing| existing)
    }

    /// Adds someone of whom only the name is known.
    pub(super) fn person(&mut self, name: &str) -> Origin {
        let office = self.office([UNKNOWN; 3]);
        self.add(943, &[office], &[("PERNAM943", name)])
    }

    fn party(&mut self, party: &'a Party) -> Origin {
        match self.contact_of(party).and_then(|contact| self.contact(contact)) {
            Some(Ok(row) | Err(row)) => row,
            None => {
                let name = self.or_unknown(&party.name, Field::new("control board", "member"));
                self.person(name)
            }
        }
    }

    pub(super) fn control(&mut self) {
        for item in
            self.package.configuration_items.iter().filter(|it| !it.identifier.trim().is_empty())
        {
            self.begin(item);
            if let Ok(row) = self.try_add(695, &[], &[("CIIDEN695", &item.identifier)]) {
                self.anchor(item, row);
            }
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
                return self
                    .try_add(331, &[], &[("PBLDOC331", &key.join(JOINT)), ("CIIDEN695", item)])
                    .ok();
            }
        }
        if documents.is_empty() || name.trim().is_empty() {
            return None;
        }
        let program = self.try_add(691, &[], &[("PROGNM691", name)]).ok()?;
        documents.into_iter().for_each(|document| _ = self.add(330, &[document, program], &[]));
        Some(program)
    }

    fn board(&mut self, board: &'a Board) -> Option<Origin> {
        let name = self.or_unknown(&board.name, Field::new("control board", "name"));
        let (enterprise, chair) =
            (self.source(&board.organization, "control board"), self.party(&board.chair));
        self.out.ledger.assume(Field::new("control board", "program"));
        let values = [
            ("CCBNAM700", name),
            ("ENTIDN002", enterprise),
            ("PROGNM691", UNKNOWN),
            ("CCBTYP700", "S"),
        ];
        let row = self.try_add(700, &[chair], &values).ok()?;
        for member in &board.members {
            let member = self.party(member);
            self.add(702, &[row, member], &[]);
        }
        Some(row)
    }
}

//! People and addresses (943), configuration items (695), baselines (330, 331) and boards (700).

use super::{Children, Decoder, Name};
use crate::formats::mil2549::binding;
use crate::formats::mil2549::codes::{JOINT, known};
use crate::formats::mil2549::dump::Row;
use crate::model::{
    Baseline, BaselineKind, Board, ConfigurationItem, Contact, Party, Reference, Text, ThinVec,
    is_cage_code,
};

impl<'a> Decoder<'a> {
    pub(super) fn control(&mut self) {
        self.package.contacts = self.rows(943).filter_map(contact).collect();
        let item = |row: Row| {
            binding::read(row, ConfigurationItem { origin: row.origin(), ..<_>::default() })
        };
        self.package.configuration_items = self.rows(695).map(item).collect();
        self.package.baselines = self.baselines();

        let members = Children::new(self.dump, 702, 700);
        let person = |row: &Row| Party::named(known(row.get("PERNAM943")));
        let board = |row: Row| Board {
            name: known(row.get("CCBNAM700")),
            organization: known(row.get("ENTIDN002")),
            chair: person(&row),
            members: members
                .of(row)
                .iter()
                .map(|it| Party { origin: it.origin(), ..person(it) })
                .collect(),
            origin: row.origin(),
            ..Board::default()
        };
        self.package.boards = self.rows(700).map(board).collect();
    }

    fn baselines(&self) -> ThinVec<Baseline> {
        let content = |row: Row<'a>| self.reference(self.document_or_its_part(Name::of(row, 10)));
        let of_product = |row: Row<'a>| {
            let top = row.get("PBLDOC331");
            let document = match top.split(JOINT).collect::<Vec<_>>()[..] {
                [source, number, kind] => self.dump.find(10, &[number, kind, source]),
                _ => None,
            };
            Baseline {
                name: if document.is_some() { Text::EMPTY } else { top.clone() },
                kind: BaselineKind::Product.into(),
                item: row.get("CIIDEN695").clone(),
                contents: document.map(content).into_iter().collect(),
                origin: row.origin(),
                ..Baseline::default()
            }
        };
        let documents = Children::new(self.dump, 330, 691);
        let of_program = |row: Row<'a>| Baseline {
            name: row.get("PROGNM691").clone(),
            contents: documents
                .of(row)
                .iter()
                .map(|it| Reference { origin: it.origin(), ..content(*it) })
                .collect(),
            origin: row.origin(),
            ..Baseline::default()
        };
        let of_programs = self.rows(691).map(of_program).filter(|it| !it.contents.is_empty());
        self.rows(331).map(of_product).chain(of_programs).collect()
    }
}

/// Someone of whom more than the name is known.
fn contact(row: Row<'_>) -> Option<Contact> {
    let place = row.get("DIVADD942");
    let [enterprise, department, address_1] = match place.splitn(3, JOINT).collect::<Vec<_>>()[..] {
        [enterprise, office, address] => [enterprise, office, address].map(|it| known(&it.into())),
        _ => [Text::EMPTY, Text::EMPTY, place.clone()],
    };
    if [&enterprise, &department, &address_1].iter().all(|it| it.is_empty()) {
        return None;
    }
    let (cage, organization) = if is_cage_code(&enterprise) {
        (enterprise, Text::EMPTY)
    } else {
        (Text::EMPTY, enterprise)
    };
    let contact = Contact {
        organization,
        cage,
        department,
        address_1,
        origin: row.origin(),
        ..Contact::default()
    };
    Some(binding::read(row, contact))
}

//! Makes an AP203 file of a package, with the assignments that the schema's global rules require.

mod changes;
mod control;
mod products;
mod structure;

use std::collections::BTreeMap;

use foldhash::HashMap;

use self::products::Catalog;
use super::part21::{Id, MAGIC, Parameter, Printer, Raw, record};
use super::terms::{NOT_STATED, PRODUCER, SCHEMA, distinguished};
use crate::account::{Fate, Ledger, Subject};
use crate::carry::Anchors;
use crate::model::reflect::Field;
use crate::model::{Index, Package, Text};

pub struct Encoded {
    pub text: String,
    pub anchors: Anchors,
    /// The placeholders that were written.
    pub ledger: Ledger,
    /// How many versions have no security level.
    pub unmarked: usize,
}

const ABSENT: Raw<char> = Raw('$');

struct Encoder<'a> {
    package: &'a Package,
    index: Index<'a>,
    out: Printer,
    anchors: Anchors,
    ledger: Ledger,
    assumed: HashMap<(Subject, &'static str), usize>,
    unmarked: usize,
    application: Id,
    catalog: Catalog<'a>,
    /// The person of each contact by its key, and of each other party by its name.
    people: HashMap<(bool, Text), Id>,
    /// The items of each assignment, by its entity and what it assigns in which role.
    assignments: BTreeMap<(&'static str, Id, Option<Id>), Vec<Id>>,
    /// How many instances of an entity would have an id.
    ids: HashMap<(&'static str, Text), usize>,
}

/// `source_date` is the time, in seconds since 1970, for a package that has none.
pub fn encode(package: &Package, source_date: Option<i64>) -> Encoded {
    let mut out = Printer::default();
    out.text = format!("{MAGIC};\nHEADER;\n{};\nENDSEC;\nDATA;\n", header(package, source_date));
    let purpose = "configuration controlled 3d designs of mechanical parts and assemblies";
    let application = out.add("APPLICATION_CONTEXT", &[&purpose]);
    let (status, schema) = ("international standard", "config_control_design");
    out.add("APPLICATION_PROTOCOL_DEFINITION", &[&status, &schema, &Raw(1994), &application]);
    let mut encoder = Encoder {
        package,
        index: Index::new(package),
        out,
        anchors: Anchors::default(),
        ledger: Ledger::default(),
        assumed: HashMap::default(),
        unmarked: 0,
        application,
        catalog: Catalog::default(),
        people: HashMap::default(),
        assignments: BTreeMap::new(),
        ids: HashMap::default(),
    };
    encoder.product_context();
    encoder.contacts();
    encoder.products();
    encoder.structure();
    encoder.changes();
    encoder.categories();
    let Encoder { mut out, anchors, mut ledger, assumed, unmarked, assignments, .. } = encoder;
    for ((entity, assigned, role), items) in assignments {
        match role {
            Some(role) => out.add(entity, &[&assigned, &role, &items]),
            None => out.add(entity, &[&assigned, &items]),
        };
    }
    for ((subject, place), count) in assumed {
        ledger.count_at(Fate::Assumed, subject, place, count);
    }
    for (place, count) in out.placeholders() {
        ledger.count_at(Fate::Assumed, Subject::Required, place, count);
    }
    let text = out.text + &format!("ENDSEC;\nEND-{MAGIC};\n");
    Encoded { text, anchors, ledger, unmarked }
}

fn header(package: &Package, source_date: Option<i64>) -> String {
    let Package { identifier, description, created, originator, system, .. } = package;
    let moment =
        jiff::fmt::temporal::Pieces::parse(created.trim()).ok().filter(|it| it.time().is_some());
    let midnight = created.date().map(|day| format!("{day}T00:00:00"));
    let supplied = || jiff::Timestamp::from_second(source_date.unwrap_or(0)).unwrap_or_default();
    let time =
        moment.map(|it| it.to_string()).or(midnight).unwrap_or_else(|| supplied().to_string());
    let (author, program) =
        (vec![&*originator.name], format!("{PRODUCER} {}", env!("CARGO_PKG_VERSION")));
    let name: [&dyn Parameter; 7] =
        [identifier, &&*time, &author, &vec![""], &&*program, system, &""];
    let records = [
        record("FILE_DESCRIPTION", &[&vec![description.as_str()], &"2;1"]),
        record("FILE_NAME", &name),
        record("FILE_SCHEMA", &[&vec![SCHEMA]]),
    ];
    records.join(";\n")
}

impl Encoder<'_> {
    fn assign(&mut self, entity: &'static str, assigned: Id, role: Option<Id>, item: Id) {
        self.assignments.entry((entity, assigned, role)).or_default().push(item);
    }

    /// Enters something that AP203 requires and the data lacks in the account.
    fn assume(&mut self, subject: Subject, place: &'static str) {
        *self.assumed.entry((subject, place)).or_default() += 1;
    }

    /// `text`, or else the placeholder, which is entered in the ledger.
    fn required(&mut self, text: &Text, field: Field) -> Text {
        if text.is_empty() {
            self.ledger.count(Fate::Assumed, Subject::Values(field), 1);
        }
        stated(text)
    }

    /// An id that no other instance of `entity` has.
    fn unique(&mut self, entity: &'static str, id: &str) -> Text {
        let count = self.ids.entry((entity, id.into())).or_default();
        *count += 1;
        distinguished(id, *count).into()
    }
}

/// `text`, or else the placeholder.
fn stated(text: &Text) -> Text {
    if text.is_empty() { NOT_STATED.into() } else { text.clone() }
}

/// `text` as the value of an optional attribute.
fn optional(text: &Text) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}

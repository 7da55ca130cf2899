//! What tells a record from the others of its list, for a format that stores carried values apart
//! from their records.

use smallvec::SmallVec;

use crate::model::Text;
use crate::model::reflect::{Field, Kind, Record, RecordType, Role, View, field};

/// A record as the format's own fields showed it.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// The position of its owner's label, and the list that it is in. The package has neither.
    pub within: Option<(usize, Field)>,
    /// The values of its [`Identity::fields`].
    pub identity: SmallVec<[Text; 5]>,
    /// The format's key for its row. It tells records apart that are otherwise the same.
    pub row: Text,
}

/// How the records of one type are recognized.
pub(super) struct Identity {
    /// What a label holds. The first names the record. A later release may add to the end.
    pub fields: &'static [Field],
    /// What must still agree for a record to be the same one after an edit, the safest first.
    pub edits: &'static [Clue],
}

/// Fields in which a record and its edited self agree.
pub(super) struct Clue {
    pub fields: &'static [Field],
    /// Whether they must also agree in where the product is used, and in what it uses.
    pub with_uses: bool,
}

macro_rules! fields {
    ($record:ident: $($($step:ident).+)*) => { &[$(field!($record.$($step).+)),*] };
}

macro_rules! identity {
    ($record:ident: $($($step:ident).+)* $(; $($($edit:ident).+)*)*) => {
        &Identity {
            fields: fields!($record: $($($step).+)*),
            edits: &[$(Clue { fields: fields!($record: $($($edit).+)*), with_uses: false }),*],
        }
    };
}

/// A new number is followed only where the name and the uses bear it out. That comes before a new
/// name, so that two parts which have swapped their numbers keep their own values.
const PRODUCT: Identity = Identity {
    fields: fields!(Product: number revision source kind name),
    edits: &[
        Clue { fields: fields!(Product: revision source kind name), with_uses: true },
        Clue { fields: fields!(Product: number revision source kind), with_uses: false },
        Clue { fields: fields!(Product: number source kind), with_uses: false },
        Clue { fields: fields!(Product: number revision kind), with_uses: false },
        Clue { fields: fields!(Product: number revision source), with_uses: false },
        Clue { fields: fields!(Product: source kind name), with_uses: true },
    ],
};

impl Identity {
    /// After each type come its fields, and after each semicolon those that outlast one edit. A
    /// line that names another part is never the same line.
    pub fn of(record: RecordType) -> &'static Self {
        use RecordType::*;
        match record {
            Product => &PRODUCT,
            BomLine => {
                identity!(BomLine: child.number find_number quantity designators child.source;
                child.number quantity designators; child.number find_number;
                child.number designators; child.number)
            }
            Substitute => identity!(Substitute: product.number product.source; product.number),
            ApprovedManufacturer => identity!(ApprovedManufacturer: number manufacturer.name;
                number; manufacturer.name),
            Attachment => identity!(Attachment: location name; location; name),
            Change => identity!(Change: number revision source kind title created;
                number revision source kind; number source kind; number revision kind;
                revision source kind title created),
            AffectedItem => {
                identity!(AffectedItem: product.number product.revision; product.number)
            }
            Approval => identity!(Approval: approver.name date; approver.name),
            Contact => identity!(Contact: name organization cage department email;
                name organization cage; name; email),
            Build => identity!(Build: number),
            Unit => identity!(Unit: product.number serial lot manufacturer;
                product.number serial lot),
            Installation => identity!(Installation: product.number serial lot installed;
                product.number serial lot),
            ConfigurationItem => identity!(ConfigurationItem: identifier),
            Baseline => identity!(Baseline: name item kind; name; item),
            Board => identity!(Board: name organization; name),
            _ => &Self { fields: &[], edits: &[] },
        }
    }
}

impl Label {
    pub fn of(record: &dyn Record, within: Option<(usize, Field)>, row: Text) -> Self {
        Self { within, identity: Self::identity(record).cloned().collect(), row }
    }

    /// The values that identify a record. Of its designators, the lowest stands for all.
    pub fn identity(record: &dyn Record) -> impl Iterator<Item = &Text> {
        static NONE: Text = Text::EMPTY;
        Identity::of(record.record_type()).fields.iter().map(move |field| {
            match field.view(record) {
                View::Text(text) => text,
                View::List(list) => {
                    list.members().filter_map(|it| it.text_with(Role::Name)).min().unwrap_or(&NONE)
                }
                View::Group(_) => &NONE,
            }
        })
    }

    pub fn record_type(&self) -> RecordType {
        match self.within.map(|(_, list)| list.declared().kind) {
            Some(Kind::List(member)) => member.of,
            _ => RecordType::Package,
        }
    }

    /// The value of one of its identifying fields.
    pub(super) fn get(&self, field: Field) -> &str {
        let at = Identity::of(field.record).fields.iter().position(|its| *its == field);
        at.and_then(|at| self.identity.get(at)).map_or("", Text::as_str)
    }

    /// Such as `item P-100`.
    pub fn title(&self) -> String {
        let name = self.identity.first().map_or("", Text::as_str);
        format!("{} {name}", self.record_type().noun()).trim_end().to_owned()
    }
}

type Visit<'a, 'v> = &'v mut dyn FnMut(&'a dyn Record, Option<(usize, Field)>);

/// Calls `visit` with each owner, in the order of `walk_owners`, and with its [`Label::within`].
pub fn visit_listed<'a>(package: &'a dyn Record, visit: Visit<'a, '_>) {
    fn members<'a>(record: &'a dyn Record, owner: usize, count: &mut usize, visit: Visit<'a, '_>) {
        for index in record.shape().lists_with_owners() {
            let list = Field::at(record.record_type(), index);
            for member in list.list(record).members() {
                if member.shape().is_owner() {
                    visit(member, Some((owner, list)));
                    *count += 1;
                    members(member, *count, count, visit);
                } else {
                    members(member, owner, count, visit);
                }
            }
        }
    }
    visit(package, None);
    members(package, 0, &mut 0, visit);
}

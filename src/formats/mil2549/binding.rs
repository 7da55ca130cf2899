//! `binding.txt`: where each field of the model is in the tables, and the plain mappings among those.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::catalog;
use super::codes::{known, known_code, read_date, write_date};
use super::dump::Row;
use crate::account::Places;
use crate::formats::rows_by_field;
use crate::model::reflect::{Field, Record, RecordType, field};
use crate::model::{Markings, Text};

const TABLE: &str = include_str!("binding.txt");

/// Each field's places, such as `210.PARNAM209, 011.DOCTIT011`.
pub static PLACES: LazyLock<Places> = LazyLock::new(|| {
    let mut places = Places::new();
    for (field, row) in rows_by_field(TABLE) {
        let all: Vec<_> = row.split_whitespace().filter_map(|it| it.split(':').next()).collect();
        places.insert(field, all.join(", "));
        // A document's markings are in one table, and a file's in another.
        let owners =
            [field!(Product.markings), field!(Change.markings), field!(Attachment.markings)];
        for owner in owners.into_iter().filter(|_| field.record == RecordType::Markings) {
            let is_of_file = owner.record == RecordType::Attachment;
            let place = all.iter().find(|place| place.starts_with("900") == is_of_file);
            places
                .extend(owner.inner_named(field.declared().name).zip(place.map(|it| (*it).into())));
        }
    }
    places
});

static PLAIN: LazyLock<HashMap<(RecordType, u16), Vec<Plain>>> = LazyLock::new(|| {
    let mut all = HashMap::<_, Vec<_>>::default();
    for (field, row) in rows_by_field(TABLE) {
        for (place, word) in row.split_whitespace().filter_map(|it| it.split_once(':')) {
            let (table, code) = place.split_once('.').expect("a plain mapping has a column");
            let table = catalog::table(table.parse().expect("a table's number"));
            let spelling = match word {
                "exact" => Spelling::Exact,
                "text" => Spelling::Text,
                "code" => Spelling::Code,
                "date" => Spelling::Date,
                _ => panic!("{word} is no kind of plain mapping"),
            };
            let plain = Plain { field, column: table.column(code), spelling };
            all.entry((field.record, table.number)).or_default().push(plain);
        }
    }
    all
});

/// A field that is one column, and needs no code of its own.
pub struct Plain {
    pub field: Field,
    pub column: usize,
    spelling: Spelling,
}

enum Spelling {
    Exact,
    Text,
    Code,
    Date,
}

/// The plain mappings between a record type and a table.
pub fn plain(record: RecordType, table: u16) -> &'static [Plain] {
    PLAIN.get(&(record, table)).map_or(&[], Vec::as_slice)
}

impl Plain {
    /// The cell for a record.
    pub fn write(&self, record: &dyn Record) -> Text {
        match (self.field.text(record), &self.spelling) {
            // A row of blanks is no row to a reader, so a blank is written as nothing.
            (value, _) if value.trim_start().is_empty() => Text::EMPTY,
            (value, Spelling::Date) => write_date(value).into(),
            (value, _) => value.clone(),
        }
    }
}

/// `record`, with the fields that are plainly mapped to the table of `row`.
pub fn read<T: Record>(row: Row<'_>, mut record: T) -> T {
    for Plain { field, column, spelling } in plain(record.shape().of, row.table().number) {
        let cell = row.cell(*column);
        if !cell.is_empty() {
            *field.text_mut(&mut record) = match spelling {
                Spelling::Exact => cell.clone(),
                Spelling::Text => known(cell),
                Spelling::Code => known_code(cell),
                Spelling::Date => (*read_date(cell)).clone(),
            };
        }
    }
    record
}

/// Whether a value in a column of a table is a restrictive marking.
pub fn restricts(table: u16, column: usize, value: &str) -> bool {
    let marking = plain(RecordType::Markings, table).iter().find(|it| it.column == column);
    table == 19 || marking.is_some_and(|it| Markings::restricts(it.field.declared().name, value))
}

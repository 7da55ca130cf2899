//! Names a record's row by its key, which outlasts sorting, editing and a database.

use super::catalog;
use super::dump::{Dump, Row};
use crate::io::escape::{pack, unpack};
use crate::model::Text;
use crate::model::reflect::{Origin, Spot};

/// What is added to a table's number for a record that shares another's row. No table, known or
/// unknown, has such a number.
const BESIDE: u16 = 0x8000;

/// The origin of a record that has no row of its own, and is found by this one: a build by its
/// first unit, a redline's old line by its new one.
pub fn beside(origin: Origin) -> Origin {
    Origin { part: origin.part | BESIDE, ..origin }
}

/// The row of a record. The package, and a record that was not read from a row, have none.
pub fn row_at(dump: &Dump, (part, index): Spot) -> Option<Row<'_>> {
    (part != 0).then(|| dump.row(part & !BESIDE, index as usize))
}

/// The [`Origin::part`] of a record as text.
pub fn table_name(part: u16) -> String {
    format!("{:03}{}", part & !BESIDE, if part & BESIDE == 0 { "" } else { "B" })
}

#[derive(Clone, PartialEq)]
pub struct Place {
    part: u16,
    pub key: Vec<Text>,
}

impl Place {
    pub fn of(dump: &Dump, spot: Spot) -> Option<Self> {
        Some(Self { part: spot.0, key: row_at(dump, spot)?.key().cloned().collect() })
    }

    /// The place with this [`table_name`](Self::table_name) and key.
    pub fn named(table: &str, key: Vec<Text>) -> Option<Self> {
        let (number, offset) = table.strip_suffix('B').map_or((table, 0), |it| (it, BESIDE));
        let table = &catalog::tables()[catalog::position(number.parse().ok()?)?];
        (key.len() == table.key().len()).then_some(Self { part: table.number | offset, key })
    }

    /// It as one text, which [`unpacked`](Self::unpacked) reads.
    pub fn packed(&self) -> String {
        pack([self.table_name().as_str()].into_iter().chain(self.key.iter().map(Text::as_str)))
    }

    pub fn unpacked(text: &str) -> Option<Self> {
        let mut key = unpack(text);
        let table = key.remove(0);
        Self::named(&table, key)
    }

    pub fn table(&self) -> u16 {
        self.part & !BESIDE
    }

    pub fn table_name(&self) -> String {
        table_name(self.part)
    }

    pub fn find(&self, dump: &Dump) -> Option<Spot> {
        Some((self.part, dump.find(self.part & !BESIDE, &self.key)?.index() as u32))
    }
}

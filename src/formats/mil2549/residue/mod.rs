//! What a dump has beyond the model, kept as extras so that the same rows can be written again.
//!
//! Reading encodes the package that it has just made, and [`keep`]s every difference between those
//! rows and the dump's. Writing encodes again and [`put_back`]s the differences. So a dump that
//! cmconv wrote has none, and a new mapping needs no code here.
//!
//! Edits win. A difference in a record's own rows stays on that record and applies only while the
//! record is unchanged, and one in a cell only while the model gives the same value for that cell.

mod keep;
mod order;
mod put_back;

pub use keep::keep;
pub use put_back::put_back;

use super::codes::pack;
use crate::carry;
use crate::model::reflect::{Record, View};
use crate::model::{Extra, Text};

/// What an extra says. Its name is one of these, a slash, and the table.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Says {
    /// The dump has a row with these cells.
    Row,
    /// The same, and the row lacked a parent or repeated a key even then.
    FaultyRow,
    /// The row with this key has another value in one column: the column, the value, the key.
    Cell,
    /// The same, for a value that names a parent which the dump lacked.
    FaultyCell,
    /// The same, for a blank.
    Blank,
    /// The dump lacks the row with this key.
    Absent,
    /// The same, though other rows needed it.
    Missing,
    /// The record is read from the row with this key.
    Anchor,
    /// The fingerprint of the record as it was read.
    Guard,
    /// The table has these columns beyond the standard's.
    Columns,
    /// The order of the table's rows.
    Order,
    /// Encoding needs this many placeholders for a field, which the dump's own cells replace.
    Placeholders,
    /// There is an unknown table with this name and these columns.
    Table,
    /// The unknown table that was last named has a row with these cells.
    OtherRow,
}

/// Names with a `~` tell only of layout, and do not count as values.
const NAMES: [(Says, &str); 14] = [
    (Says::Row, "row"),
    (Says::FaultyRow, "faulty-row"),
    (Says::Cell, "cell"),
    (Says::FaultyCell, "faulty-cell"),
    (Says::Blank, "~blank"),
    (Says::Absent, "~absent"),
    (Says::Missing, "~missing"),
    (Says::Anchor, "~anchor"),
    (Says::Guard, "~guard"),
    (Says::Columns, "~columns"),
    (Says::Order, "~order"),
    (Says::Placeholders, "~placeholders"),
    (Says::Table, "table"),
    (Says::OtherRow, "other-row"),
];

impl Says {
    fn extra<T: AsRef<str>>(self, table: &str, values: impl IntoIterator<Item = T>) -> Extra {
        let name = NAMES.iter().find(|(says, _)| *says == self).map_or("", |(_, name)| name);
        Extra::new(format!("{name}/{table}"), pack(values))
    }

    /// What an extra says, and of which table.
    fn of(extra: &Extra) -> Option<(Self, &str)> {
        let (name, table) = extra.name.split_once('/')?;
        NAMES.iter().find(|(_, its)| *its == name).map(|(says, _)| (*says, table))
    }
}

/// Calls `visit` with a record and with what is in it, short of the owners in it.
fn walk_own<'a>(record: &'a dyn Record, visit: &mut dyn FnMut(&'a dyn Record)) {
    visit(record);
    for (_, view) in record.fields().filter(|(name, _)| !matches!(*name, "attributes" | "extras")) {
        match view {
            View::Text(_) => {}
            View::Group(group) => walk_own(group, visit),
            View::List(list) => {
                let members = list.members().take_while(|member| !member.shape().is_owner());
                members.for_each(|member| walk_own(member, visit));
            }
        }
    }
}

/// The fingerprint of a record's own values, without the keys that other formats may work out.
fn guard(record: &dyn Record) -> Text {
    let mut values = Vec::new();
    walk_own(record, &mut |inner| {
        values.extend(inner.fields().filter_map(|(name, view)| match view {
            View::Text(text) if !matches!(name, "id" | "unlinked") => Some((name, text.as_str())),
            _ => None,
        }));
    });
    carry::fingerprint(values).into()
}

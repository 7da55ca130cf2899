//! The one way to tell that someone has edited the data since it was written or read.
//!
//! A guard is what the data said at the time. Whatever is stored with a guard applies only while
//! the data still gives that guard. For a single value it is the value itself, and for whole
//! records it is a fingerprint of their values.

use std::borrow::Cow;

use crate::model::Text;
use crate::model::reflect::{Field, Record, Role, View, field};

/// The guard of one field of a record.
///
/// A reference or a party names something, and its other fields are about that. So their guards
/// have the name too, as in `P-100|A`: a line that now names another part must not get the old
/// part's revision back.
#[inline]
pub fn of_value(field: Field, record: &dyn Record) -> Cow<'_, str> {
    let value = field.text(record);
    match name_before(field, record) {
        "" => value.as_str().into(),
        name => format!("{name}|{value}").into(),
    }
}

fn name_before(field: Field, record: &dyn Record) -> &str {
    let Some(View::Group(group)) = field.group().map(|group| group.view(record)) else { return "" };
    let is_part_of_name = field.is(Role::Name) || field.in_own_type() == field!(Reference.source);
    group.text_with(Role::Name).filter(|_| !is_part_of_name).map_or("", Text::as_str)
}

/// The guard of some records: of their own facts, without keys, attributes or the owners in them.
///
/// Absent values do not count, so a field that is added to the model changes no guard.
pub fn of_records<'a>(records: impl IntoIterator<Item = &'a dyn Record>) -> Text {
    let mut values = Vec::new();
    for record in records {
        record.walk_own(&mut |part| {
            values.extend(part.fields().filter_map(|(field, view)| match view {
                View::Text(text) if !field.role.is_technical() => Some((field.name, text.as_str())),
                _ => None,
            }));
        });
    }
    fingerprint(values)
}

/// As [`of_records`], with every owner that is in them.
pub fn of_whole_records<'a>(records: impl IntoIterator<Item = &'a dyn Record>) -> Text {
    let mut all = Vec::new();
    for record in records {
        all.extend((!record.shape().is_owner()).then_some(record));
        record.walk_owners(&mut |owner| all.push(owner));
    }
    of_records(all)
}

/// A short code that changes when these named values do, whatever their order. It is a sum of
/// FNV-1a hashes, which will be the same in every release.
pub fn fingerprint<'a>(values: impl IntoIterator<Item = (&'a str, &'a str)>) -> Text {
    let hash = |(name, value): (&str, &str)| {
        let bytes = name.bytes().chain([0]).chain(value.bytes());
        bytes.fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
        })
    };
    let filled = values.into_iter().filter(|(_, value)| !value.is_empty());
    format!("{:016x}", filled.map(hash).fold(0, u64::wrapping_add)).into()
}

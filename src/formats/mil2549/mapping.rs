//! Where each field of the model is in the tables, for the docs. A test holds it to the code.

use crate::carry::Field;

/// Each record's noun, with its fields and their columns.
const PLACES: &[(&str, &[(&str, &str)])] = &[];

pub fn mapping() -> Vec<(Field, String)> {
    let of_record = |&(noun, fields): &(&'static str, &'static [(&'static str, &str)])| {
        fields.iter().map(move |&(path, place)| {
            let (group, name) = path.split_once('.').unwrap_or(("", path));
            (Field { group, ..Field::new(noun, name) }, place.to_owned())
        })
    };
    PLACES.iter().flat_map(of_record).collect()
}

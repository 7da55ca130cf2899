//! Where each field of the model is in the tables, for the docs. A test holds it to the code.

use crate::carry::Field;

/// A paragraph for each record: its noun, then a line for each field with its place.
const PLACES: &str = include_str!("mapping.txt");

pub fn mapping() -> Vec<(Field, String)> {
    let of_record = |paragraph: &'static str| {
        let (noun, lines) = paragraph.split_once('\n').unwrap_or_default();
        lines.lines().filter_map(|line| line.trim().split_once(' ')).map(move |(path, place)| {
            let (group, name) = path.split_once('.').unwrap_or(("", path));
            (Field { group, ..Field::new(noun, name) }, place.trim().to_owned())
        })
    };
    PLACES.split("\n\n").flat_map(of_record).collect()
}

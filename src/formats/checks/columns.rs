//! Checks by column that a dump has each field where `binding.txt` says.

use std::collections::{BTreeMap, BTreeSet};

use super::sample::{self, TURNS, sample};
use super::syntax::visit_values;
use crate::formats::mil2549::FORMAT;

#[test]
fn each_column_of_the_binding_has_its_field() {
    // For each field with a tracer, the columns that it was seen in; and all that were filled.
    let (mut seen, mut filled) = (BTreeMap::<_, BTreeSet<String>>::new(), BTreeSet::new());
    for turn in 0..TURNS {
        let (folder, mut fields) = (tempfile::tempdir().unwrap(), Vec::new());
        let package = sample(turn, &mut |field| {
            fields.push(field);
            format!("ZQ{}Z", fields.len() - 1)
        });
        let path = folder.path().join("sample.2549");
        sample::document(package).write(&path, &sample::options()).unwrap();
        for field in fields.iter().flat_map(|field| [*field, field.in_own_type()]) {
            seen.entry(field).or_default();
        }
        visit_values(&path, &mut |place, value| {
            let column = place.split_once('#')?.0.to_owned();
            for number in value.split("ZQ").skip(1).filter_map(|it| it.split_once('Z')) {
                let field = fields[number.0.parse::<usize>().unwrap()];
                for field in [field, field.in_own_type()] {
                    seen.get_mut(&field)?.insert(column.clone());
                }
            }
            filled.extend((!value.is_empty()).then_some(column));
            None
        });
    }
    let mut faults = Vec::new();
    for (field, places) in FORMAT.places.iter() {
        let columns = places.split(", ").filter(|place| place.contains('.'));
        let wrong = columns.filter(|it| !seen.get(field).unwrap_or(&filled).contains(*it));
        faults.extend(wrong.map(|column| format!("{} is not in {column}", field.id())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

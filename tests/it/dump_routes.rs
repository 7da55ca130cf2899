//! A MIL-STD-2549 dump comes back with the same rows from every route, whatever its faults.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::random_pdx::Random;
use crate::routes::seeds;
use crate::support::{Scratch, project};

const ROUTES: &[&str] = &[
    "b.2549.zip",
    #[cfg(feature = "sqlite")]
    "b.2549.sqlite",
    "b.pdx",
    "b.836.zip",
    "b.json",
];

/// The rows of each file, the header first.
pub type Tables = BTreeMap<String, Vec<Vec<String>>>;

pub fn tables(folder: impl AsRef<Path>) -> Tables {
    let table = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).from_path(entry.path()).unwrap();
        (
            entry.file_name().into_string().unwrap(),
            reader.deserialize().map(Result::unwrap).collect(),
        )
    };
    fs::read_dir(folder).unwrap().map(table).collect()
}

fn comes_back(before: &Tables, via: &str, options: &[&str]) {
    let scratch = Scratch::new();
    for (name, rows) in before {
        let mut writer = csv::Writer::from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        scratch.write(&format!("a.2549/{name}"), writer.into_inner().unwrap());
    }
    for (from, to) in [("a.2549", via), (via, "c.2549")] {
        let arguments = ["convert", from, "-o", to, "--verify", "--deny", "lost"];
        scratch.cmconv(&[&arguments, options].concat()).exits(0);
    }
    let after = tables(scratch.path("c.2549"));
    let added: Vec<_> = after.iter().filter(|(name, _)| !before.contains_key(*name)).collect();
    assert!(added.is_empty(), "added via {via}: {added:?}");
    for (name, rows) in before {
        assert_eq!(after.get(name), Some(rows), "{name} via {via}");
    }
}

#[test]
fn a_dump_with_every_table_comes_back() {
    let dump = tables(project("fixtures/every-table.2549"));
    ROUTES.iter().for_each(|via| comes_back(&dump, via, &[]));
}

#[test]
fn a_legacy_dump_comes_back() {
    let dump = tables(project("fixtures/legacy.2549"));
    ROUTES.iter().for_each(|via| comes_back(&dump, via, &[]));
}

/// Drops tables, and deletes, repeats, moves and alters rows.
fn damage(dump: &mut Tables, random: &mut Random) {
    let rarity = random.pick(&[5, 20, 80]);
    for rows in dump.values_mut() {
        for _ in 1..rows.len() {
            let at = 1 + random.below(rows.len() - 1);
            let column = random.below(rows[0].len());
            let is_date = rows[at][column].len() == 8 && rows[at][column].starts_with("19");
            match random.below(rarity * 6) {
                0 if rows.len() > 2 => drop(rows.remove(at)),
                1 => rows.push(rows[at].clone()),
                2 => rows.swap(1, at),
                3 if rows[at].iter().filter(|it| !it.is_empty()).count() > 1 => {
                    rows[at][column].clear()
                }
                4 if !is_date => rows[at][column] = format!("{}.", random.text()),
                5 => rows[at][column] = random.pick(&rows[1..])[column].clone(),
                _ => {}
            }
        }
    }
    dump.retain(|_, _| !random.one_in(rarity * 2));
}

#[test]
fn damaged_dumps_come_back_as_they_are() {
    let whole =
        ["every-table", "legacy"].map(|name| tables(project(&format!("fixtures/{name}.2549"))));
    for seed in seeds() {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let mut dump = whole[usize::from(!random.one_in(4))].clone();
        damage(&mut dump, random);
        comes_back(&dump, random.pick(ROUTES), &["--ignore-errors"]);
    }
}

//! Follows tracers, which are values that nothing else could be, through every reader and writer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::sample::{self, TURNS, sample};
use super::syntax::visit_values;
use crate::formats::{FORMATS, Format};
use crate::model::reflect::{Field, Record, RecordType, Role, View, ViewMut};
use crate::model::{Package, Text};
use crate::{Conversion, Document, Fate, Severity, guard};

/// Gives `ZQ1001Z`, `ZQ1002Z` and so on.
fn tracers() -> impl FnMut() -> String {
    let mut numbers = 1_001..;
    move || format!("ZQ{}Z", numbers.next().unwrap())
}

/// Whether a seeded choice of one in `count` falls on `what`.
fn is_chosen(seed: usize, what: &str, count: u64) -> bool {
    let hash = guard::fingerprint([(&*seed.to_string(), what)]);
    u64::from_str_radix(&hash[2..10], 16).unwrap().is_multiple_of(count)
}

/// Empties half of the fields, since a writer is tempted most by what the source lacks.
fn thin_out(record: &mut dyn Record, seed: usize) {
    for field in Field::leaves(record.record_type()).filter(|it| !sample::is_internal(*it)) {
        let is_emptied = !field.is(Role::Name) && is_chosen(seed, &field.id(), 2);
        match field.view_mut(record) {
            ViewMut::Text(text) if is_emptied => *text = Text::EMPTY,
            ViewMut::List(list) => {
                (0..list.len()).for_each(|at| thin_out(list.member_mut(at), seed))
            }
            _ => {}
        }
    }
}

/// Samples with a tracer in every field that takes any text, and then the same with gaps.
fn samples() -> impl Iterator<Item = Package> {
    (0..2 * TURNS).map(|turn| {
        let mut tracer = tracers();
        let mut package = sample(turn % TURNS, &mut |_| tracer());
        if turn >= TURNS {
            thin_out(&mut package, turn);
        }
        package
    })
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).map(str::to_lowercase)
}

/// The words of a package's values. A date counts with and without its dashes.
fn words_of(package: &dyn Record) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    package.walk(&mut |record| {
        for (_, view) in record.fields() {
            if let View::Text(text) = view {
                all.extend(words(text).chain(words(&text.replace('-', ""))));
            }
        }
    });
    all
}

/// From `docs/keys-and-codes.md`: a format's places, each with the words that cmconv puts there.
struct Documented(BTreeMap<String, BTreeSet<String>>);

impl Documented {
    fn of(format: &Format) -> Self {
        let page = std::fs::read_to_string("docs/keys-and-codes.md").unwrap();
        let section = page.split("\n## ").find(|it| it.starts_with(format.title));
        let quoted =
            |cell: &'_ str| Vec::from_iter(cell.split('`').skip(1).step_by(2).map(String::from));
        let mut places = BTreeMap::<_, BTreeSet<_>>::new();
        for row in section.unwrap_or_default().lines().filter(|line| line.starts_with("| `")) {
            let cells: Vec<_> = row.split(" | ").collect();
            let mut allowed: Vec<_> = quoted(cells[1]).iter().flat_map(|it| words(it)).collect();
            let kinds = [ANYTHING, NUMBERS, NAMES, LAYOUT].into_iter();
            allowed.extend(kinds.filter(|kind| cells[1].contains(kind)).map(String::from));
            if cells[1].contains(NAMES) {
                let fields = RecordType::ALL.iter().flat_map(|record| Field::leaves(*record));
                allowed.extend(
                    fields.flat_map(|it| Vec::from_iter(words(&(it.id() + " " + &it.label())))),
                );
            }
            for place in quoted(cells[0]) {
                places.entry(place).or_default().extend(allowed.iter().cloned());
            }
        }
        Self(places)
    }

    fn lists(&self, place: &str, word: &str) -> bool {
        [place, name_of(place)]
            .iter()
            .any(|it| self.0.get(*it).is_some_and(|all| all.contains(word)))
    }

    fn allows(&self, place: &str, word: &str) -> bool {
        self.lists(place, word)
            || self.lists(place, ANYTHING)
            || (word.starts_with(|c: char| c.is_ascii_digit()) && self.lists(place, NUMBERS))
    }
}

/// What that page may say of a place, in place of a list of words.
const ANYTHING: &str = "*made text*";
const NUMBERS: &str = "*numbers*";
const NAMES: &str = "*field names*";
const LAYOUT: &str = "*not read*";

/// A place without its table, sheet or element.
fn name_of(place: &str) -> &str {
    place.split_once(['/', '.']).filter(|it| !it.1.is_empty()).map_or(place, |(_, name)| name)
}

/// Whether the account has an entry with this fate for a place, or for the whole of its row.
fn is_reported(conversion: &Conversion, fate: Fate, place: &str) -> bool {
    let (place, row) = place.split_once('#').unwrap_or((place, "none"));
    let name = if place.starts_with(|c: char| c.is_ascii_digit()) { place } else { name_of(place) };
    let is_it = |its: &str| its.contains(name) || its.ends_with(&format!("row {row}"));
    conversion.tallies.iter().any(|tally| tally.fate == fate && is_it(&tally.place))
}

fn without_row(place: &str) -> &str {
    place.split_once('#').map_or(place, |(place, _)| place)
}

/// Writes a package in each of a format's forms whose values can be seen.
fn outputs(format: &Format, package: &Package, folder: &Path) -> Vec<(PathBuf, Conversion)> {
    let mut document = sample::document(package.clone());
    let write = |suffix| {
        let path = folder.join(format!("sample.{suffix}"));
        let conversion = document.write(&path, &sample::options()).ok()?;
        visit_values(&path, &mut |_, _| None).then_some((path, conversion))
    };
    let outputs: Vec<_> = format.suffixes().filter_map(write).collect();
    assert!(!outputs.is_empty(), "the values of no form of {} can be seen", format.name);
    outputs
}

#[test]
fn a_writer_invents_nothing_in_silence() {
    let mut faults = BTreeMap::<_, BTreeSet<_>>::new();
    for (format, package) in FORMATS.iter().flat_map(|format| samples().map(move |it| (format, it)))
    {
        let (folder, stated, documented) =
            (tempfile::tempdir().unwrap(), words_of(&package), Documented::of(format));
        for (path, conversion) in outputs(format, &package, folder.path()) {
            visit_values(&path, &mut |place, value| {
                let place = without_row(place);
                let is_invented =
                    |word: &String| !stated.contains(word) && !documented.allows(place, word);
                if !is_reported(&conversion, Fate::Assumed, place) {
                    for word in words(value).filter(is_invented) {
                        faults.entry(format!("{}: {place}", format.name)).or_default().insert(word);
                    }
                }
                None
            });
        }
    }
    let faults: Vec<_> =
        faults.iter().map(|(place, words)| format!("{place} has {words:?}")).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Inputs that cmconv did not write.
const FIXTURES: [&str; 12] = [
    "demo/pdx.xml",
    "every-table.2549",
    "legacy.2549",
    "eia-836/as-built.836.xml",
    "eia-836/change-proposal.836.xml",
    "eia-836/product-definition.836.xml",
    "eia-836/terms-management.836.xml",
    "step/controlled.stp",
    "bom/agile.csv",
    "bom/altium.csv",
    "bom/odoo.csv",
    "bom/solidworks.csv",
];

/// Each round puts tracers in an eighth of an input's values, until that many have been traced.
const TRACERS_PER_INPUT: usize = 2_000;
const MOST_ROUNDS: usize = 24;

/// Puts tracers in place of some values of a copy of `input`. Gives how many it put in, and the
/// places of those that were neither read nor reported. An input that is refused loses nothing.
fn trace(input: &Path, seed: usize) -> (usize, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join(input.file_name().unwrap());
    for entry in walkdir::WalkDir::new(input).into_iter().map(Result::unwrap) {
        let to =
            PathBuf::from_iter(copy.join(entry.path().strip_prefix(input).unwrap()).components());
        match entry.file_type().is_dir() {
            true => std::fs::create_dir(to).unwrap(),
            false => _ = std::fs::copy(entry.path(), to).unwrap(),
        }
    }
    let (mut tracer, mut placed, mut count) = (tracers(), Vec::new(), 0);
    visit_values(&copy, &mut |place, _| {
        count += 1;
        let tracer = is_chosen(seed, &count.to_string(), 8).then(&mut tracer)?;
        placed.push((place.to_owned(), tracer.clone()));
        Some(tracer)
    });
    let (options, output) = (sample::options(), folder.path().join("out.json"));
    let Ok(mut document) = Document::read(&copy, &options) else { return (0, Vec::new()) };
    let conversion = document.write(&output, &options).unwrap();
    let json = std::fs::read_to_string(output).unwrap();
    let losses = conversion
        .findings
        .iter()
        .filter(|it| it.rule.name() == "lost" || it.severity == Severity::Error);
    let losses: String = losses.map(|finding| &*finding.message).collect();
    let count = placed.len();
    placed.retain(|(place, tracer)| {
        !json.contains(tracer)
            && !losses.contains(tracer)
            && !is_reported(&conversion, Fate::Lost, place)
    });
    (count, placed.iter().map(|(place, _)| without_row(place).to_owned()).collect())
}

#[test]
fn a_reader_drops_nothing_in_silence() {
    let folder = tempfile::tempdir().unwrap();
    let mut faults = BTreeSet::new();
    for format in FORMATS.iter().filter(|format| format.read.is_some()) {
        let own = outputs(format, &samples().next().unwrap(), folder.path())
            .into_iter()
            .map(|(path, _)| path);
        let others = FIXTURES.iter().map(|name| Path::new("fixtures").join(name)).filter(|path| {
            Document::read(path, &sample::options()).is_ok_and(|it| it.format().name == format.name)
        });
        let (mut count, documented) = (0, Documented::of(format));
        for input in own.chain(others) {
            let (name, enough) = (input.file_name().unwrap().display(), count + TRACERS_PER_INPUT);
            for seed in 0..MOST_ROUNDS {
                let (placed, mut dropped) = trace(&input, seed);
                dropped.retain(|place| !documented.lists(place, LAYOUT));
                faults.extend(dropped.iter().map(|place| format!("{name}: {place}")));
                count += placed;
                if count >= enough {
                    break;
                }
            }
        }
        println!("{}: {count} tracers", format.name);
        assert!(count > 100, "{} refused nearly every input", format.name);
    }
    assert!(faults.is_empty(), "{}", Vec::from_iter(faults).join("\n"));
}

//! The catalog agrees with itself, and with the page that accounts for its paragraphs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::*;

#[test]
fn it_has_every_table_and_column_once() {
    assert_eq!(tables().len(), 455);
    assert!(tables().is_sorted_by(|a, b| a.number < b.number));
    // The standard lists 2,881, and its errata add seven.
    assert_eq!(tables().iter().map(|table| table.columns.len()).sum::<usize>(), 2_888);
    for table in tables() {
        let codes: BTreeSet<_> = table.columns.iter().map(|column| column.code).collect();
        assert_eq!(codes.len(), table.columns.len(), "{table}");
        assert!(!table.key().is_empty(), "{table}");
    }
}

#[test]
fn the_inherited_columns_are_those_of_the_foreign_keys() {
    let mut odd = Vec::new();
    for table in tables() {
        let linked = table.links.iter().flat_map(Link::columns);
        let joined = table.joins.iter().map(|join| join.column);
        let used: Vec<_> =
            linked.chain(joined).chain(table.externals.iter().map(|it| it.0)).collect();
        for (at, column) in table.columns.iter().enumerate() {
            if column.is_inherited != used.contains(&at) {
                odd.push(format!("{table} {}", column.code));
            }
        }
    }
    assert_eq!(odd, [""; 0]);
}

#[test]
fn each_foreign_key_matches_a_key_of_its_parent() {
    let mut odd = Vec::new();
    for child in tables() {
        for link in &child.links {
            let key = table(link.parent).key();
            let targets: BTreeSet<_> = link.targets().collect();
            let fits = match (&link.kind, child.completion(link)) {
                (LinkKind::Partial, Some((_, rest))) => {
                    &targets | &rest.iter().copied().collect() == key.iter().copied().collect()
                }
                (LinkKind::Partial, None) => targets.iter().all(|it| key.contains(it)),
                _ => link.key.is_some(),
            };
            if !fits || targets.len() != link.pairs.len() {
                odd.push(format!("{child} to {}", link.parent));
            }
        }
    }
    assert_eq!(odd, [""; 0]);
}

#[test]
fn subtypes_with_one_discriminator_share_no_value() {
    for supertype in tables() {
        let mut seen = BTreeSet::new();
        for (subtype, link) in supertype.subtypes() {
            if let LinkKind::Subtype(Some(Discriminator { path, values })) = &link.kind {
                assert!(values.iter().all(|value| seen.insert((path, value))), "{subtype}");
            }
        }
    }
}

#[test]
fn no_letter_of_a_clause_is_skipped() {
    for table in tables() {
        let letters = letters(table);
        let expected = ('a'..='z').map(String::from).take(letters.len());
        assert!(letters.iter().copied().eq(expected), "{table}: {letters:?}");
    }
}

fn letters(table: &Table) -> BTreeSet<&'static str> {
    table.paragraphs.iter().map(|it| it.letter).filter(|letter| letter.len() == 1).collect()
}

/// Fails unless a page has `text` after the first `marker`. `CMCONV_BLESS=1` rewrites that part.
fn assert_current(name: &str, marker: &str, text: &str) {
    let path = format!("{}/docs/{name}", env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (head, tail) = page.split_once(marker).unwrap();
    if std::env::var_os("CMCONV_BLESS").is_some() {
        std::fs::write(path, [head, marker, text].concat()).unwrap();
    } else {
        assert!(tail == text, "{name} is out of date; CMCONV_BLESS=1 rewrites it");
    }
}

#[test]
fn the_coverage_page_is_what_the_catalog_says() {
    assert_current("mil-std-2549-coverage.md", "", &coverage());
}

#[test]
fn the_catalog_page_lists_every_erratum() {
    assert_current("mil-std-2549-catalog.md", "generated from the catalog.\n\n", &errata());
}

/// Finds the paragraphs in the standard's own text: a clause's lines that start `a.`, `b.` and so
/// on, and gives the last letter of each table.
fn last_letters(text: &str) -> BTreeMap<u16, Option<char>> {
    let heading = regex_lite::Regex::new(r"^B\.5\.\d+\.\d+\.?\s+Table\s+(\d{3}),").unwrap();
    let (mut letters, mut current) = (BTreeMap::new(), None);
    for line in text.lines().map(str::trim) {
        if line.starts_with("B.5.") {
            current = heading.captures(line).map(|found| found[1].parse().unwrap());
        }
        let Some(number) = current else { continue };
        let last: &mut Option<char> = letters.entry(number).or_default();
        let next = last.map_or('a', |letter| char::from(letter as u8 + 1));
        if line.split_whitespace().next() == Some(&format!("{next}.")) {
            *last = Some(next);
        }
    }
    letters
}

#[test]
#[ignore = "needs the text of Appendix B in CMCONV_STANDARDS"]
fn every_lettered_paragraph_of_the_standard_is_accounted_for() {
    let path = std::env::var("CMCONV_STANDARDS").unwrap() + "/mil-std-2549-appendix-b.txt";
    let theirs = last_letters(&std::fs::read_to_string(path).unwrap());
    let ours = |table| letters(table).last().and_then(|letter| letter.chars().next());
    let odd = tables().iter().filter(|table| theirs.get(&table.number) != Some(&ours(table)));
    let odd: Vec<_> = odd.map(|it| (it.number, ours(it), theirs.get(&it.number))).collect();
    assert_eq!(odd, []);
}

/// The kinds of statement, the one that counts for a paragraph with several first.
const KINDS: [(&str, &str); 4] = [
    ("enforced", "A breach is a `business-rule` finding."),
    ("not decidable", "A dump, or the available text of the standard, cannot settle it."),
    ("note", "It demands nothing, or nothing that the keys do not enforce."),
    ("role", "It names the role of an inherited column, which the foreign key enforces."),
];

fn kind(statement: &Statement) -> usize {
    match statement {
        Statement::Check { .. } | Statement::Code { .. } => 0,
        Statement::Undecidable(_) => 1,
        Statement::Note(_) => 2,
        Statement::Role => 3,
    }
}

fn coverage() -> String {
    let (mut paragraphs, mut statements) = ([0; 4], [0; 4]);
    for table in tables() {
        table.paragraphs.iter().for_each(|it| statements[kind(&it.says)] += 1);
        for letter in letters(table) {
            let its = table.paragraphs.iter().filter(|it| it.letter == letter);
            paragraphs[its.map(|it| kind(&it.says)).min().unwrap()] += 1;
        }
    }
    let mut page = format!(
        "# MIL-STD-2549 coverage\n\n\
         `cmconv validate` checks the keys, mandatory fields, foreign keys and subtypes of all {}\n\
         tables of Appendix B. This page accounts for its {} lettered paragraphs, and for the\n\
         rules in a clause's opening text (*intro*) and in the figures. A paragraph that makes\n\
         several statements counts under the first kind that it has. The page is generated from\n\
         [the catalog](mil-std-2549-catalog.md), whose page lists the errata.\n\n\
         | kind | lettered paragraphs | all statements | meaning |\n| --- | --: | --: | --- |\n",
        tables().len(),
        paragraphs.iter().sum::<usize>(),
    );
    for (at, (name, meaning)) in KINDS.iter().enumerate() {
        _ = writeln!(page, "| {name} | {} | {} | {meaning} |", paragraphs[at], statements[at]);
    }
    for (at, (name, _)) in KINDS.iter().enumerate().take(3) {
        let title = name[..1].to_uppercase() + &name[1..];
        _ = writeln!(page, "\n## {title}\n\n| table | paragraph | |\n| --- | --- | --- |");
        tables().iter().for_each(|table| account(table, at, &mut page));
    }
    page += "\n## Role\n\nEach table's number, and the letters of these paragraphs.\n";
    let roles = tables().iter().filter_map(|table| {
        let its = table.paragraphs.iter().filter(|it| matches!(it.says, Statement::Role));
        let letters: String = its.map(|it| it.letter).collect();
        (!letters.is_empty()).then(|| format!("{:03} {letters}", table.number))
    });
    let lines: Vec<_> = roles.collect::<Vec<_>>().chunks(10).map(|it| it.join(", ")).collect();
    page + "\n" + &lines.join(",\n") + ".\n"
}

/// Adds a row for each of a table's paragraphs that has statements of one kind.
fn account(table: &Table, wanted: usize, page: &mut String) {
    let its: Vec<_> = table.paragraphs.iter().filter(|it| kind(&it.says) == wanted).collect();
    for paragraph in its.chunk_by(|a, b| a.letter == b.letter) {
        let texts = paragraph.iter().map(|it| match &it.says {
            Statement::Note(text) | Statement::Undecidable(text) => text.to_string(),
            Statement::Check { demand, .. } => sentence(demand),
            Statement::Code { demand, description, .. } => {
                format!("{} {description}", sentence(demand))
            }
            Statement::Role => String::new(),
        });
        let (place, text) = (table.cite(paragraph[0].letter), texts.collect::<Vec<_>>().join(" "));
        _ = writeln!(page, "| {:03} | {place} | {text} |", table.number);
    }
}

fn sentence(demand: &Prose) -> String {
    let demand = demand.to_string();
    format!("{}{}.", demand[..1].to_uppercase(), &demand[1..])
}

fn errata() -> String {
    let mut list = "| table | reading |\n| --- | --- |\n".to_owned();
    for table in tables() {
        let externals = table.externals.iter().map(|(column, reason)| {
            format!("{} is not checked. {reason}", table.columns[*column].code)
        });
        let all: Vec<_> = table.errata.iter().map(Prose::to_string).chain(externals).collect();
        if !all.is_empty() {
            _ = writeln!(list, "| {:03} | {} |", table.number, all.join(" "));
        }
    }
    list
}

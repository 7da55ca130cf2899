//! The catalog agrees with itself, and with the page that accounts for its paragraphs.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::*;

#[test]
fn it_has_every_table_and_column_once() {
    assert_eq!(tables().len(), 455);
    assert!(tables().is_sorted_by(|a, b| a.number < b.number));
    // The standard lists 2,881, and its errata add three.
    assert_eq!(tables().iter().map(|table| table.columns.len()).sum::<usize>(), 2_884);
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
            let rest = child.completion(link).map_or(&[][..], |(_, columns)| columns);
            let targets: Vec<_> = link.targets().chain(rest.iter().copied()).collect();
            let fits = match link.kind {
                LinkKind::Partial => {
                    link.key.is_none() && targets.iter().all(|it| key.contains(it))
                }
                _ => link.key.is_some(),
            };
            if !fits || BTreeSet::from_iter(&targets).len() != targets.len() {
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

#[test]
fn the_coverage_page_is_what_the_catalog_says() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/mil-std-2549-coverage.md");
    if std::env::var_os("CMCONV_BLESS").is_some() {
        std::fs::write(path, coverage()).unwrap();
    }
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(page == coverage(), "the page is out of date; CMCONV_BLESS=1 rewrites it");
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
         tables of Appendix B. This page accounts for its {} lettered paragraphs, for the rules in\n\
         a clause's opening text (*intro*) and in the figures, and for each place where the text\n\
         is at fault and had to be read another way (*erratum*). A paragraph that makes several\n\
         statements counts under the first kind that it has. The page is generated from\n\
         [the catalog](mil-std-2549-catalog.md).\n\n\
         | kind | lettered paragraphs | all statements | meaning |\n| --- | --: | --: | --- |\n",
        tables().len(),
        paragraphs.iter().sum::<usize>(),
    );
    for (at, (name, meaning)) in KINDS.iter().enumerate() {
        _ = writeln!(page, "| {name} | {} | {} | {meaning} |", paragraphs[at], statements[at]);
    }
    for table in tables() {
        let lines = account(table);
        if !lines.is_empty() {
            _ = writeln!(page, "\n## {table} ({})\n\n{}", table.clause, lines.join("\n"));
        }
    }
    page
}

fn account(table: &Table) -> Vec<String> {
    let (mut lines, mut roles) = (Vec::new(), Vec::new());
    for Paragraph { letter, says } in &table.paragraphs {
        let start = format!("- {letter}, {}:", KINDS[kind(says)].0);
        match says {
            Statement::Role => roles.push(*letter),
            Statement::Note(text) | Statement::Undecidable(text) => {
                lines.push(format!("{start} {text}"));
            }
            Statement::Check { demand, .. } => lines.push(format!("{start} {demand}.")),
            Statement::Code { demand, description, .. } => {
                lines.push(format!("{start} {demand}. {description}"));
            }
        }
    }
    if !roles.is_empty() {
        lines.push(format!("- {}: role", roles.join(", ")));
    }
    for (column, reason) in &table.externals {
        lines.push(format!("- {} is not checked: {reason}", table.columns[*column].code));
    }
    lines.extend(table.errata.iter().map(|erratum| format!("- erratum: {erratum}")));
    lines
}

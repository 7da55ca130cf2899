//! Which files of a container are tables, and which table each is.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use foldhash::HashMap;

use super::columns::heading_of;
use crate::formats::mil2549::catalog::{self, Table};
use crate::io::{EntryId, Source, names};
use crate::model::Text;

const EXTENSIONS: [&str; 6] = ["csv", "tsv", "tab", "psv", "txt", "dat"];

/// The tables by their short name, [`squashed`]. Two tables can share one.
static BY_NAME: LazyLock<HashMap<String, Vec<&Table>>> = LazyLock::new(|| {
    let mut tables = HashMap::<_, Vec<_>>::default();
    for table in catalog::tables() {
        tables.entry(squashed(table.name)).or_default().push(table);
    }
    tables
});

/// A name without its case and punctuation, on which exporters differ.
pub fn squashed(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_uppercase()).collect()
}

/// A file that may be a table.
pub struct Candidate<'a> {
    pub id: EntryId,
    pub stem: &'a str,
    extension: &'static str,
}

/// The delimited files of each folder, the least deep folder first. Attached files are left out.
pub fn folders(source: &Source) -> Vec<(&str, Vec<Candidate<'_>>)> {
    let mut folders = BTreeMap::<_, Vec<_>>::new();
    for (id, entry) in source.entries.iter().enumerate() {
        let base = names::base(&entry.name);
        let folder = &entry.name[..entry.name.len() - base.len()];
        let is_hidden = base.starts_with(['.', '~']);
        let is_attached = folder.split(['/', '\\']).any(|step| step.eq_ignore_ascii_case("files"));
        if let Some((stem, extension)) =
            base.rsplit_once('.').filter(|_| !is_hidden && !is_attached)
            && let Some(extension) = EXTENSIONS.iter().find(|it| it.eq_ignore_ascii_case(extension))
        {
            folders.entry((depth(folder), folder)).or_default().push(Candidate {
                id,
                stem,
                extension,
            });
        }
    }
    folders.into_iter().map(|((_, folder), files)| (folder, files)).collect()
}

pub fn depth(folder: &str) -> usize {
    folder.matches(['/', '\\']).count()
}

/// Drops the text files that are notes rather than tables.
pub fn without_notes(mut files: Vec<Candidate<'_>>) -> Vec<Candidate<'_>> {
    let is_named = |file: &Candidate<'_>| !Guess::new(file.stem).tables.is_empty();
    let mut usual = vec!["csv", "tsv"];
    for file in &files {
        if !usual.contains(&file.extension) && is_named(file) {
            usual.push(file.extension);
        }
    }
    files.retain(|file| {
        let is_readme = file.extension == "txt" && squashed(file.stem).starts_with("README");
        usual.contains(&file.extension) && !is_readme
    });
    files
}

/// What the name of a file or a database table says it is.
pub struct Guess {
    pub tables: Vec<&'static Table>,
    /// Whether the name says nothing else, unlike `225_old`.
    pub is_exact: bool,
}

impl Guess {
    pub fn new(name: &str) -> Self {
        // A database may put its schema first: `dbo.DASH_PLITEM`.
        let plain = squashed(name.rsplit('.').next().unwrap_or(name));
        let bare = ["", "TABLE", "TBL", "T"].map(|word| plain.strip_prefix(word));
        let exact = bare.iter().flatten().find_map(|name| match BY_NAME.get(*name) {
            Some(tables) => Some(tables.clone()),
            None => numbered(name).map(|table| vec![table]),
        });
        match exact {
            Some(tables) => Self { tables, is_exact: true },
            None => {
                let numbers = name.split(|c: char| !c.is_ascii_digit()).filter(|it| it.len() == 3);
                Self { tables: numbers.filter_map(by_number).collect(), is_exact: false }
            }
        }
    }

    /// The table that a file with this header is. A name that says more than which table it is
    /// counts only if the header has that table's whole key.
    pub fn confirm(&self, header: &[Text]) -> Option<&'static Table> {
        let header: Vec<_> = header.iter().map(|heading| squashed(heading)).collect();
        let has = |table: &Table, column: usize| {
            header.iter().any(|heading| heading_of(heading, &table.columns[column]))
        };
        let fits = |table: &&Table| match self.is_exact {
            true => (0..table.columns.len()).any(|column| has(table, column)),
            false => table.key().iter().all(|column| has(table, *column)),
        };
        let likeness = |table: &&Table| {
            let found = (0..table.columns.len()).filter(|column| has(table, *column)).count();
            (found, std::cmp::Reverse(table.columns.len()))
        };
        self.tables.iter().copied().filter(fits).max_by_key(likeness)
    }
}

fn by_number(digits: &str) -> Option<&'static Table> {
    Some(&catalog::tables()[catalog::position(digits.parse().ok()?)?])
}

/// The table that a squashed name gives by number, alone or before or after its short name.
fn numbered(name: &str) -> Option<&'static Table> {
    (1..=3).rev().find_map(|length| {
        let in_front = name.split_at_checked(length)?;
        let (rest, digits) = name.split_at_checked(name.len() - length)?;
        [in_front, (digits, rest)].into_iter().find_map(|(digits, rest)| {
            by_number(digits).filter(|table| rest.is_empty() || rest == squashed(table.name))
        })
    })
}

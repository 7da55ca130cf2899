//! The table of which field is which term, read from `binding.txt`.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::codes::{Codes, sections};
use super::vocabulary::{Name, Path};
use crate::account::Places;
use crate::formats::rows_by_field;
use crate::model::reflect::{Field, Kind, RecordType, Shape};

const TABLE: &str = include_str!("binding.txt");

static BLOCKS: LazyLock<HashMap<&str, Block>> = LazyLock::new(|| {
    let lines: HashMap<_, _> = sections(TABLE).map(|(name, _, lines)| (name, lines)).collect();
    let block = |(name, id, own): (_, &str, Vec<&'static str>)| {
        let included = |line: &'static str| match line.strip_prefix("+ ") {
            Some(other) => lines[other].clone(),
            None => vec![line],
        };
        let record = RecordType::with_id(id).unwrap_or_else(|| panic!("no record type is {id}"));
        (name, Block::new(record.shape(), own.into_iter().flat_map(included)))
    };
    sections(TABLE).map(block).collect()
});

/// The fields of one kind of record in one kind of element.
pub struct Block {
    pub fields: Vec<Bound>,
}

/// A field with its alternative places.
pub struct Bound {
    /// None stands for the record itself.
    pub at: Option<Field>,
    pub rows: Vec<Alternative>,
}

pub struct Alternative {
    pub path: Path,
    source: &'static str,
    pub way: Way,
}

/// How a field and the node at a path correspond.
pub enum Way {
    Value(Value),
    Person,
    Phone(&'static str),
    Product,
    Document,
    Group(&'static str),
    List { block: &'static str, only_documents: bool },
}

#[derive(Default)]
pub struct Value {
    pub codes: Option<&'static Codes>,
    /// Whether only what `codes` lists is passed on.
    pub is_closed: bool,
    pub is_key: bool,
    pub is_latest: bool,
    /// How many elements of its name come before it.
    pub skip: usize,
}

impl Block {
    /// # Panics
    /// If the table has no such block.
    pub fn named(name: &str) -> &'static Self {
        BLOCKS.get(name).unwrap_or_else(|| panic!("the binding has no block {name}"))
    }

    fn new(shape: &'static Shape, lines: impl Iterator<Item = &'static str>) -> Self {
        let mut fields = Vec::<Bound>::new();
        for line in lines {
            let words: Vec<_> = line.split_whitespace().collect();
            let [field, source, ref words @ ..] = words[..] else { panic!("{line} has no path") };
            let at = (field != ".").then(|| Field::resolve(shape.of, field));
            let kind = at.map_or(Kind::Group(shape), |field| field.declared().kind);
            let last_step = source.rsplit('/').next().unwrap_or(source);
            let row = Alternative {
                path: Name::path(source),
                source,
                way: Way::new(kind, last_step, words),
            };
            match fields.iter_mut().find(|bound| bound.at == at) {
                Some(bound) => bound.rows.push(row),
                None => fields.push(Bound { at, rows: vec![row] }),
            }
        }
        Self { fields }
    }
}

impl Way {
    fn new(kind: Kind, last_step: &'static str, words: &[&'static str]) -> Self {
        let block = words.first().copied().unwrap_or(last_step);
        match (kind, words) {
            (Kind::Text(_), ["person"]) => Self::Person,
            (Kind::Text(_), [kind @ ("Voice" | "Facsimile")]) => Self::Phone(kind),
            (Kind::Text(_), _) => Self::Value(words.iter().fold(Value::default(), Value::with)),
            (Kind::Group(_), ["product"]) => Self::Product,
            (Kind::Group(_), ["document"]) => Self::Document,
            (Kind::Group(_), _) => Self::Group(block),
            (Kind::List(_), _) => {
                Self::List { block, only_documents: words.contains(&"documents") }
            }
        }
    }
}

impl Value {
    fn with(self, word: &&str) -> Self {
        match (*word, word.parse::<usize>()) {
            ("key", _) => Self { is_key: true, ..self },
            ("latest", _) => Self { is_latest: true, ..self },
            ("only", _) => Self { is_closed: true, ..self },
            (_, Ok(position)) => Self { skip: position - 1, ..self },
            _ => {
                let codes = Codes::named(word).unwrap_or_else(|| panic!("{word} is no code list"));
                Self { codes: Some(codes), ..self }
            }
        }
    }
}

/// Where each field is. Where kinds of element differ, it is the place in the usual kind.
pub static PLACES: LazyLock<Places> = LazyLock::new(|| {
    const USUAL: [&str; 3] = ["HardwareProductDetailRecord", "ChangeProposal", "AffectedProduct"];
    let by_code = rows_by_field(include_str!("places.txt"));
    let mut all: Vec<_> = by_code.map(|(field, place)| (field, place.to_owned())).collect();
    // A release record is too rare a kind of change for its one extra field to count as a place.
    let blocks = sections(TABLE).map(|(name, ..)| name).filter(|name| *name != "ReleasedDocument");
    for name in USUAL.into_iter().chain(blocks) {
        for Bound { at, rows } in &Block::named(name).fields {
            let Some(field) = *at else { continue };
            let inner = match rows[0].way {
                Way::Product => "Part-MaterialIdentification",
                Way::Document => "DocumentIdentification",
                Way::Group(block) => block,
                _ => {
                    all.push((field, last_term(rows[0].source, name)));
                    continue;
                }
            };
            all.extend(Block::named(inner).fields.iter().filter_map(|bound| {
                let field = field.inner_named(bound.at?.declared().name)?;
                Some((field, last_term(bound.rows[0].source, name)))
            }));
        }
    }
    // The first place of each field counts.
    all.into_iter().rev().collect()
});

fn last_term(path: &str, block: &str) -> String {
    if path == "." { block } else { path.rsplit('/').next().unwrap_or(path) }.to_owned()
}

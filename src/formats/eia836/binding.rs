//! The table of which field is which term, read from `binding.txt`.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::codes::{Codes, sections};
use super::kinds;
use super::vocabulary::{Name, Path};
use crate::carry::Field;
use crate::model::Package;
use crate::model::path::FieldPath;
use crate::model::reflect::{Kind, Shape, Shaped};

const TABLE: &str = include_str!("binding.txt");

static BLOCKS: LazyLock<HashMap<&str, Block>> = LazyLock::new(|| {
    let mut shapes = HashMap::default();
    add_shapes(Package::SHAPE, &mut shapes);
    let lines: HashMap<_, _> = sections(TABLE).map(|(name, _, lines)| (name, lines)).collect();
    let block = |(name, noun, own): (_, &str, Vec<&'static str>)| {
        let included = |line: &'static str| match line.strip_prefix("+ ") {
            Some(other) => lines[other].clone(),
            None => vec![line],
        };
        (name, Block::new(shapes[noun], own.into_iter().flat_map(included)))
    };
    sections(TABLE).map(block).collect()
});

fn add_shapes(shape: &'static Shape, shapes: &mut HashMap<&'static str, &'static Shape>) {
    shapes.insert(shape.noun, shape);
    for (_, kind) in shape.fields {
        if let Kind::Group(inner) | Kind::List(inner) = kind {
            add_shapes(inner, shapes);
        }
    }
}

/// The fields of one kind of record in one kind of element.
pub struct Block {
    pub fields: Vec<Bound>,
}

/// A field with its alternative places.
pub struct Bound {
    /// None stands for the record itself.
    pub at: Option<FieldPath>,
    label: Field,
    pub rows: Vec<Row>,
}

pub struct Row {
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
            let (at, kind) = (field != ".").then(|| FieldPath::resolve(shape, field)).unzip();
            let kind = kind.unwrap_or(Kind::Group(shape));
            let last_step = source.rsplit('/').next().unwrap_or(source);
            let row =
                Row { path: Name::path(source), source, way: Way::new(kind, last_step, words) };
            let (group, name) = field.split_once('.').unwrap_or(("", field));
            match fields.iter_mut().find(|bound| bound.at == at) {
                Some(bound) => bound.rows.push(row),
                None => {
                    let label = Field { group, ..Field::new(shape.noun, name) };
                    fields.push(Bound { at, label, rows: vec![row] });
                }
            }
        }
        Self { fields }
    }
}

impl Way {
    fn new(kind: Kind, last_step: &'static str, words: &[&'static str]) -> Self {
        let block = words.first().copied().unwrap_or(last_step);
        match (kind, words) {
            (Kind::Text, ["person"]) => Self::Person,
            (Kind::Text, [kind @ ("Voice" | "Facsimile")]) => Self::Phone(kind),
            (Kind::Text, _) => Self::Value(words.iter().fold(Value::default(), Value::with)),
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

/// Where each field goes. Where kinds of element differ, it is the place in the usual kind.
pub fn mapping() -> Vec<(Field, String)> {
    const USUAL: [&str; 3] = ["HardwareProductDetailRecord", "ChangeProposal", "AffectedProduct"];
    let label = |&(noun, field, place): &(_, &'static str, &str)| {
        let (group, name) = field.split_once('.').unwrap_or(("", field));
        (Field { group, ..Field::new(noun, name) }, place.to_owned())
    };
    let mut all: Vec<_> = kinds::UNTABLED.iter().map(label).collect();
    // A release record is too rare a kind of change for its one extra field to count as a place.
    let blocks = sections(TABLE).map(|(name, ..)| name).filter(|name| *name != "ReleasedDocument");
    for name in USUAL.into_iter().chain(blocks) {
        for Bound { label, rows, .. } in &Block::named(name).fields {
            let (way, place) = (&rows[0].way, last_term(rows[0].source, name));
            let inner = match way {
                Way::Product => Some("Part-MaterialIdentification"),
                Way::Document => Some("DocumentIdentification"),
                Way::Group(block) => Some(*block),
                _ => None,
            };
            match inner.filter(|_| !label.name.is_empty()).map(Block::named) {
                Some(inner) => all.extend(inner.fields.iter().map(|it| {
                    let field = Field { group: label.name, name: it.label.name, ..*label };
                    (field, last_term(it.rows[0].source, name))
                })),
                None if label.name.is_empty() => {}
                None => all.push((*label, place)),
            }
        }
    }
    let mut seen = foldhash::HashSet::default();
    all.retain(|(field, _)| seen.insert(*field));
    all
}

fn last_term(path: &str, block: &str) -> String {
    if path == "." { block } else { path.rsplit('/').next().unwrap_or(path) }.to_owned()
}

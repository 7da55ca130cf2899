//! The data that a report's script shows, as JSON. `script/data.js` describes and reads it.

use std::hash::Hash;

use foldhash::HashMap;
use serde::Serialize;
use serde_json::{Value, json};

use crate::analysis::{Branch, Description, Direction, Name, PartId, Structure};
use crate::findings::{Finding, Findings};
use crate::io::names;

/// How many findings of one rule are listed.
const FINDINGS_PER_RULE: usize = 500;

/// Writes JSON that is safe inside a `script` element: it has no `<`.
pub fn json(
    package: &Description,
    structure: &Structure,
    roots: &[PartId],
    findings: &Findings,
) -> String {
    #[derive(Serialize)]
    struct Data<'a> {
        package: Record,
        texts: Vec<&'a str>,
        names: Vec<Value>,
        parts: Vec<(&'a str, &'a str, &'a str, String, Vec<PartId>)>,
        roots: &'a [PartId],
        modest: bool,
        findings: Vec<Value>,
    }

    let mut tables = Tables::default();
    let package = tables.record(package);
    let mut tops = roots.to_vec();
    tops.retain(|&id| !structure.parts[id].children.is_empty());
    let parts = structure.parts.iter().zip(structure.totals(&tops)).map(|(part, totals)| {
        let totals: Vec<_> = totals.iter().map(ToString::to_string).collect();
        let children = part.children.iter().map(|link| link.part).collect();
        (&**part.number, &*part.revision, &**part.name, totals.join(" and "), children)
    });
    let data = Data {
        package,
        texts: tables.texts.values,
        names: tables.names.values.into_iter().map(name).collect(),
        parts: parts.collect(),
        roots,
        modest: structure.walk(roots, Direction::Down).all(|row| row.branch != Branch::Repeat),
        findings: findings.groups().map(group).collect(),
    };
    serde_json::to_string(&data).expect("the data has no map and no float").replace('<', "\\u003c")
}

/// Its noun, its list, its facts as names and values in turn, and its members.
#[derive(Serialize)]
struct Record(usize, usize, Vec<usize>, Vec<Record>);

#[derive(Default)]
struct Tables<'a> {
    texts: Table<&'a str>,
    names: Table<Name<'a>>,
}

impl<'a> Tables<'a> {
    fn record(&mut self, entry: &'a Description) -> Record {
        let facts = entry.facts.iter();
        let facts = facts.flat_map(|it| [self.names.place(it.name), self.texts.place(&it.value)]);
        let facts = facts.collect();
        let members = entry.members.iter().map(|member| self.record(member)).collect();
        Record(self.texts.place(entry.noun()), self.texts.place(entry.list), facts, members)
    }
}

/// Values that are written once, and elsewhere by their positions.
struct Table<T> {
    values: Vec<T>,
    places: HashMap<T, usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { values: Vec::new(), places: HashMap::default() }
    }
}

impl<T: Copy + Eq + Hash> Table<T> {
    fn place(&mut self, value: T) -> usize {
        *self.places.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}

/// Its label, and its path if it is a field.
fn name(name: Name) -> Value {
    let path = match name {
        Name::Field("", field) => field.to_owned(),
        Name::Field(group, field) => format!("{group}.{field}"),
        Name::Attribute { .. } | Name::Extra { .. } => String::new(),
    };
    json!([name.to_string(), path])
}

fn group((first, rest, total): (&Finding, &[Finding], usize)) -> Value {
    // The folders of the input are its owner's business, and a report is for sending on.
    let case = |it: &Finding| {
        let place = it.line.map(|line| format!("{}:{line}", names::base(&it.file)));
        json!([it.sentence(), it.subject, place])
    };
    let cases = [first].into_iter().chain(rest).take(FINDINGS_PER_RULE);
    json!({
        "severity": first.severity.to_string(),
        "rule": first.rule.name(),
        "summary": first.rule.summary(),
        "help": first.help,
        "total": total,
        "cases": cases.map(case).collect::<Value>(),
    })
}

//! The catalog made ready for checking: its assertions parsed, and its lookups listed.

use std::sync::LazyLock;

use super::coded;
use super::expression::{Path, Test};
use super::parse::Parser;
use crate::formats::mil2549::catalog::{
    self, Discriminator, Link, LinkKind, Prose, Role, Statement, Table,
};

pub static PLAN: LazyLock<Plan> = LazyLock::new(|| {
    let mut registry = Registry::default();
    let tables = catalog::tables().iter().map(|it| TablePlan::new(it, &mut registry)).collect();
    Plan { tables, registry }
});

pub struct Plan {
    /// In catalog order.
    tables: Vec<TablePlan>,
    pub registry: Registry,
}

impl Plan {
    pub fn of(&self, table: &Table) -> &TablePlan {
        &self.tables[catalog::position(table.number).expect("the table is in the catalog")]
    }
}

/// What there is to check in one table, besides its keys and mandatory fields.
pub struct TablePlan {
    pub references: Vec<Reference>,
    /// The joined columns that complete no partial link, each with its choices.
    pub joins: Vec<(usize, Vec<Vec<Search>>)>,
    pub categories: Vec<Category>,
    pub assertions: Vec<Assertion>,
}

/// A link, and how to follow it.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub link: &'static Link,
    pub lookup: Lookup,
    /// For a partial link, the joined column that gives the rest of the parent's key.
    pub rest: Option<(usize, Search)>,
}

impl Reference {
    /// The child's columns that take part in it.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.link.columns().chain(self.rest.map(|(column, _)| column))
    }
}

/// One step from a row to another.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Up(Reference),
    /// To the row of a subtype, by that subtype's link.
    Down(&'static Link, Lookup),
}

/// Finds the rows of a table by the values of some columns.
#[derive(Clone, Copy, Debug)]
pub enum Lookup {
    Key {
        table: u16,
        key: usize,
    },
    /// By the columns that [`Registry::indexes`] has at `id`.
    Columns {
        table: u16,
        id: usize,
    },
}

impl Lookup {
    pub fn table(self) -> u16 {
        let (Self::Key { table, .. } | Self::Columns { table, .. }) = self;
        table
    }
}

/// Finds the rows of a table that a text strings together, as [`Registry::finders`] has at `id`.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub table: u16,
    pub id: usize,
}

/// The rule that a row belongs in a subtype only if its supertype's row says so.
pub struct Category {
    pub supertype: Reference,
    pub discriminator: &'static Discriminator,
    /// From the supertype's row.
    pub path: Path,
    /// The way down from the supertype's row, if the subtype's row must be there: it has mandatory
    /// fields, and the supertype has a column for no other purpose than to call for it.
    pub required: Option<Step>,
    /// The other subtypes with this discriminator, where our own values are not known.
    pub rivals: Vec<(Step, &'static Discriminator)>,
}

pub struct Assertion {
    pub letter: &'static str,
    pub demand: Prose,
    pub test: Test,
    /// The table's own columns that it reads, the one most likely at fault first.
    pub columns: Vec<usize>,
    /// The other tables whose rows it asks for.
    pub tables: Vec<u16>,
}

impl TablePlan {
    fn new(table: &'static Table, registry: &mut Registry) -> Self {
        let references: Vec<_> =
            table.links.iter().map(|it| registry.reference(table, it)).collect();
        let is_completing = |column| references.iter().any(|it| it.rest.unzip().0 == Some(column));
        let mut joins = Vec::new();
        for join in table.joins.iter().filter(|join| !is_completing(join.column)) {
            let mut searches = |parts: &[(u16, Vec<usize>)]| {
                parts
                    .iter()
                    .map(|(parent, columns)| registry.search(*parent, &[], columns))
                    .collect()
            };
            joins.push((join.column, join.choices.iter().map(|it| searches(it)).collect()));
        }
        let categories =
            references.iter().filter_map(|it| category(table, *it, registry)).collect();
        let assertions = table.paragraphs.iter().filter_map(|paragraph| match paragraph.says {
            Statement::Check { demand, expression } => {
                Some(Parser::new(table, expression, registry).assertion(paragraph.letter, demand))
            }
            Statement::Code { name, demand, .. } => {
                let (function, code, tables) = coded::named(name);
                Some(Assertion {
                    letter: paragraph.letter,
                    demand,
                    test: Test::Coded(function),
                    columns: vec![table.column(code)],
                    tables: tables.to_vec(),
                })
            }
            Statement::Role | Statement::Note(_) | Statement::Undecidable(_) => None,
        });
        Self { assertions: assertions.collect(), references, joins, categories }
    }
}

fn category(table: &Table, supertype: Reference, registry: &mut Registry) -> Option<Category> {
    let LinkKind::Subtype(Some(discriminator)) = &supertype.link.kind else { return None };
    let parent = catalog::table(supertype.link.parent);
    let path = Parser::new(parent, discriminator.path, registry).path();
    let mut rivals = Vec::new();
    if discriminator.values.is_empty() {
        for (rival, link) in parent.subtypes().filter(|(it, _)| it.number != table.number) {
            if let LinkKind::Subtype(Some(its)) = &link.kind
                && its.path == discriminator.path
            {
                rivals.push((registry.down(rival, link), its));
            }
        }
    }
    let says_more = table.columns.iter().any(|column| column.role == Role::Mandatory);
    let is_own = path.steps.is_empty() && !parent.key().contains(&path.column);
    let required = (says_more && is_own).then(|| registry.down(table, supertype.link));
    Some(Category { supertype, discriminator, path, required, rivals })
}

/// The indexes that checking may need beyond those of the keys. A check builds each on first use.
#[derive(Default)]
pub struct Registry {
    /// A table and its columns.
    pub indexes: Vec<(u16, Vec<usize>)>,
    /// A table, the columns that are given, and those that a text must contain.
    pub finders: Vec<(u16, Vec<usize>, Vec<usize>)>,
}

impl Registry {
    pub fn lookup(&mut self, table: &Table, columns: Vec<usize>) -> Lookup {
        let number = table.number;
        match table.keys.iter().position(|key| *key == columns) {
            Some(key) => Lookup::Key { table: number, key },
            None => {
                Lookup::Columns { table: number, id: place(&mut self.indexes, (number, columns)) }
            }
        }
    }

    fn search(&mut self, table: u16, given: &[usize], contained: &[usize]) -> Search {
        Search { table, id: place(&mut self.finders, (table, given.to_vec(), contained.to_vec())) }
    }

    fn reference(&mut self, child: &Table, link: &'static Link) -> Reference {
        let targets: Vec<_> = link.targets().collect();
        let rest = child.completion(link);
        let rest = rest.map(|(column, parts)| (column, self.search(link.parent, &targets, parts)));
        Reference { link, lookup: self.lookup(catalog::table(link.parent), targets), rest }
    }

    fn down(&mut self, subtype: &Table, link: &'static Link) -> Step {
        Step::Down(link, self.lookup(subtype, link.columns().collect()))
    }

    /// The step that a label or a table's number names, and the table that it leads to.
    pub fn step(&mut self, from: &'static Table, name: &str) -> (Step, &'static Table) {
        let number = name.parse().ok();
        let is_meant = |link: &&Link| link.label == name || Some(link.parent) == number;
        match from.links.iter().filter(is_meant).collect::<Vec<_>>()[..] {
            [link] => (Step::Up(self.reference(from, link)), catalog::table(link.parent)),
            [] => {
                let subtype = from.subtypes().find(|(it, _)| Some(it.number) == number);
                let (table, link) = subtype.unwrap_or_else(|| panic!("{from} has no step {name}"));
                (self.down(table, link), table)
            }
            _ => panic!("{from} has several links to {name}, so the step needs a label"),
        }
    }
}

/// Where `item` is in `list`, to which it is added if need be.
fn place<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|it| *it == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

//! The assertions of the catalog, with every name resolved.

use regex_lite::Regex;

use super::plan::{Lookup, Step};

#[derive(Debug)]
pub enum Condition {
    Blank(Value),
    Compare(Value, Operator, Value),
    In(Value, Vec<&'static str>),
    Matches(Value, Regex),
    Exists(Selection),
    Has(Vec<Step>),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    Iff(Box<[Self; 2]>),
    /// The test, what must hold if it does, and what must hold if it does not.
    If(Box<[Self; 3]>),
}

impl Condition {
    pub const TRUE: Self = Self::All(Vec::new());

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }
}

#[derive(Debug)]
pub enum Value {
    Literal(&'static str),
    Cell(Path),
    Concatenation(Vec<Self>),
    Count(Box<Selection>),
}

/// The way from a row to a cell.
#[derive(Debug)]
pub struct Path {
    /// How many selections to step out of first.
    pub outward: usize,
    pub steps: Vec<Step>,
    pub column: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Equal,
    Less,
    Greater,
}

/// The rows of a table that have some values and pass a condition.
#[derive(Debug)]
pub struct Selection {
    pub lookup: Lookup,
    /// In the order of the lookup's columns.
    pub values: Vec<Value>,
    pub filter: Option<Box<Condition>>,
}

/// What an assertion demands of a table.
#[derive(Debug)]
pub enum Test {
    EachRow(Condition),
    /// Each row is an edge from one node to another, and the edges form no cycle.
    Acyclic([Vec<Value>; 2]),
    Coded(super::coded::Function),
}

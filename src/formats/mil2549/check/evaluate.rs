//! Decides an assertion for a row.
//!
//! A value is unknown (`None`) where a row on the way to it is missing or a required field is
//! blank. Those faults have findings of their own, so only a certain "no" fails an assertion.

use std::borrow::Cow;
use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::checker::{Checker, is_blank};
use super::expression::{Condition, Operator, Path, Selection, Value};
use super::plan::Step;
use crate::formats::mil2549::catalog::Role;
use crate::formats::mil2549::dump::Row;
use crate::model::natural_order;

/// The row that is being looked at, within the rows of the selections around it.
#[derive(Clone, Copy)]
pub struct Scope<'a, 'outer> {
    checker: &'a Checker<'a>,
    row: Row<'a>,
    outer: Option<&'outer Self>,
}

impl<'a> Scope<'a, '_> {
    pub fn new(checker: &'a Checker<'a>, row: Row<'a>) -> Self {
        Self { checker, row, outer: None }
    }

    pub fn holds(self, condition: &'a Condition) -> Option<bool> {
        match condition {
            Condition::Blank(Value::Cell(path)) => {
                Some(self.end_of(path)?.cell(path.column).is_empty())
            }
            Condition::Blank(value) => Some(self.value(value)?.is_empty()),
            Condition::Compare(left, operator, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                Some(match operator {
                    Operator::Equal => left == right,
                    Operator::Less => order(&left, &right).is_lt(),
                    Operator::Greater => order(&left, &right).is_gt(),
                })
            }
            Condition::In(value, list) => Some(list.contains(&&*self.value(value)?)),
            Condition::Matches(value, pattern) => Some(pattern.is_match(&self.value(value)?)),
            Condition::Exists(selection) => {
                any(self.candidates(selection)?.map(|row| self.admits(selection, row)))
            }
            Condition::Has(steps) => self.has(steps),
            Condition::Not(inner) => Some(!self.holds(inner)?),
            Condition::All(all) => Some(!any(all.iter().map(|it| Some(!self.holds(it)?)))?),
            Condition::Any(all) => any(all.iter().map(|it| self.holds(it))),
            Condition::Iff(sides) => Some(self.holds(&sides[0])? == self.holds(&sides[1])?),
            Condition::If(parts) => self.holds(&parts[if self.holds(&parts[0])? { 1 } else { 2 }]),
        }
    }

    pub fn value(self, value: &'a Value) -> Option<Cow<'a, str>> {
        match value {
            Value::Literal(text) => Some(Cow::Borrowed(text)),
            Value::Cell(path) => self.cell(path).map(Cow::Borrowed),
            Value::Concatenation(parts) => parts
                .iter()
                .map(|part| self.value(part))
                .collect::<Option<String>>()
                .map(Cow::Owned),
            Value::Count(selection) => {
                let rows = self.candidates(selection)?;
                let count = match selection.filter {
                    None => rows.size_hint().0,
                    Some(_) => rows
                        .map(|it| self.admits(selection, it).map(usize::from))
                        .sum::<Option<_>>()?,
                };
                Some(count.to_string().into())
            }
        }
    }

    pub fn cell(self, path: &Path) -> Option<&'a str> {
        let row = self.end_of(path)?;
        let cell = row.cell(path.column);
        (!cell.is_empty() || row.table().columns[path.column].role == Role::Optional)
            .then_some(cell)
    }

    fn end_of(self, path: &Path) -> Option<Row<'a>> {
        let start = (0..path.outward).try_fold(self, |scope, _| scope.outer.copied())?.row;
        path.steps.iter().try_fold(start, |row, step| self.checker.step(row, step))
    }

    fn has(self, steps: &[Step]) -> Option<bool> {
        let mut row = self.row;
        for step in steps {
            row = match (self.checker.step(row, step), step) {
                (Some(next), _) => next,
                (None, Step::Up(reference)) => return is_blank(row, reference).then_some(false),
                (None, Step::Down(_, lookup)) => {
                    return (!self.checker.missing.contains(&lookup.table())).then_some(false);
                }
            };
        }
        Some(true)
    }

    /// The rows that have a selection's values.
    fn candidates(self, selection: &'a Selection) -> Option<impl Iterator<Item = Row<'a>>> {
        let (checker, lookup) = (self.checker, selection.lookup);
        if checker.missing.contains(&lookup.table()) {
            return None;
        }
        let values =
            selection.values.iter().map(|it| self.value(it)).collect::<Option<Vec<_>>>()?;
        Some(checker.all(lookup, &values))
    }

    fn admits(self, selection: &'a Selection, row: Row<'a>) -> Option<bool> {
        let inner = Scope { checker: self.checker, row, outer: Some(&self) };
        selection.filter.as_ref().map_or(Some(true), |filter| inner.holds(filter))
    }
}

fn any(truths: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut verdict = Some(false);
    for truth in truths {
        match truth {
            Some(true) => return truth,
            Some(false) => {}
            None => verdict = None,
        }
    }
    verdict
}

/// Numbers by value; revisions, serial numbers and dates in their natural order.
fn order(left: &str, right: &str) -> Ordering {
    match (left.parse::<Decimal>(), right.parse::<Decimal>()) {
        (Ok(left), Ok(right)) => left.cmp(&right),
        _ => natural_order(left, right),
    }
}

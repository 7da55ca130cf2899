//! Finds the rows that close a cycle.

use foldhash::HashMap;

use super::checker::Checker;
use super::evaluate::Scope;
use super::expression::Value;
use super::{Fault, Faults};
use crate::formats::mil2549::catalog::Table;

/// How many nodes of a cycle a message names.
const SHOWN: usize = 8;

#[derive(Clone, Copy)]
enum Visit {
    Waiting,
    /// On the path that is being walked, at this depth.
    Open(usize),
    Done,
}

pub fn find<'a>(checker: &'a Checker<'a>, table: &Table, ends: &'a [Vec<Value>; 2]) -> Faults<'a> {
    let (mut numbers, mut names) = (HashMap::default(), Vec::new());
    let mut edges: Vec<Vec<_>> = Vec::new();
    let mut name = Vec::new();
    for row in checker.dump.rows(table.number) {
        let mut node = |values: &'a [Value]| {
            name.clear();
            for value in values {
                name.push(Scope::new(checker, row).value(value)?);
            }
            Some(numbers.get(&name).copied().unwrap_or_else(|| {
                numbers.insert(name.clone(), names.len());
                names.push(name.last().cloned().unwrap_or_default());
                names.len() - 1
            }))
        };
        if let (Some(from), Some(to)) = (node(&ends[0]), node(&ends[1])) {
            edges.resize_with(names.len(), Vec::new);
            edges[from].push((to, row));
        }
    }

    let (mut visits, mut faults) = (vec![Visit::Waiting; edges.len()], Vec::new());
    for start in 0..edges.len() {
        if !matches!(visits[start], Visit::Waiting) {
            continue;
        }
        visits[start] = Visit::Open(0);
        let mut path = vec![(start, edges[start].iter())];
        while let Some((node, onward)) = path.last_mut() {
            let Some(&(next, row)) = onward.next() else {
                visits[*node] = Visit::Done;
                path.pop();
                continue;
            };
            match visits[next] {
                Visit::Waiting => {
                    visits[next] = Visit::Open(path.len());
                    path.push((next, edges[next].iter()));
                }
                Visit::Open(depth) => {
                    let cycle = path[depth..].iter().map(|(node, _)| &*names[*node]);
                    let gap = (cycle.len() > SHOWN).then_some("...");
                    let shown: Vec<_> =
                        cycle.take(SHOWN).chain(gap).chain([&*names[next]]).collect();
                    faults.push(Fault { row, detail: Some(shown.join(" > ")) });
                }
                Visit::Done => {}
            }
        }
    }
    faults
}

//! The order of a table's rows. It means nothing to the standard, but it orders the model's lists,
//! and people compare files line by line.

use foldhash::HashMap;

use super::table_place;
use crate::formats::mil2549::dump::Dump;
use crate::io::escape::pack;
use crate::keep::Layout;
use crate::model::{Extra, Text};

/// Keeps a value of an extra well within what XML tools take.
const RUNS_PER_EXTRA: usize = 500;

/// The notes that put the `written` rows in the order of `dump`: runs of their places, `4-9`.
pub fn keep(table: u16, dump: &Dump, written: &Dump) -> Vec<Extra> {
    let (mut places, written) = (HashMap::<Vec<&Text>, Vec<usize>>::default(), written.grid(table));
    for place in (0..written.len()).rev() {
        places.entry(written.row(place).collect()).or_default().push(place);
    }
    let order: Option<Vec<_>> =
        dump.grid(table).rows().map(|row| places.get_mut(&Vec::from_iter(row))?.pop()).collect();
    let Some(order) = order.filter(|order| !order.is_sorted()) else { return Vec::new() };
    let runs =
        order.chunk_by(|a, b| a + 1 == *b).map(|run| format!("{}-{}", run[0], run[run.len() - 1]));
    let runs: Vec<_> = runs.collect();
    runs.chunks(RUNS_PER_EXTRA)
        .map(|runs| Layout::Position.at(&table_place(table), pack(runs)))
        .collect()
}

/// Puts a table's rows in the order of `runs`, unless rows have been added or deleted since.
pub fn put_back(table: u16, runs: &[Text], dump: &mut Dump) {
    let grid = dump.grid(table);
    let run = |run: &Text| {
        let (first, last) = run.split_once('-')?;
        Some(first.parse().ok()?..=last.parse().ok().filter(|last| *last < grid.len())?)
    };
    let order: Vec<usize> = runs.iter().filter_map(run).flatten().take(grid.len() + 1).collect();
    let mut sorted = order.clone();
    sorted.sort_unstable();
    if sorted.into_iter().eq(0..grid.len()) {
        dump.arrange(table, order);
    }
}

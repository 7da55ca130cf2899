//! Rows of equal width, and finding them by the values of some columns.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::model::Text;

const BLOCK: usize = 256;

/// Rows of cells, each with the line that it was read from.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    width: usize,
    /// The cells of [`BLOCK`] rows each, so that growing moves nothing and leaves no slack.
    blocks: Vec<Vec<Text>>,
    lines: Vec<u32>,
}

impl Grid {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[Text] {
        &self.blocks[row / BLOCK][row % BLOCK * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [Text] {
        &mut self.blocks[row / BLOCK][row % BLOCK * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Text]> + Clone {
        (0..self.len()).map(|row| self.row(row))
    }

    /// The line of a row in its file, or 0.
    pub fn line(&self, row: usize) -> u32 {
        self.lines[row]
    }

    /// Adds a row, cut or filled with blanks to the width.
    #[inline]
    pub fn push(&mut self, line: u32, cells: impl IntoIterator<Item = Text>) {
        let (block, place) = (self.len() / BLOCK, self.len() % BLOCK);
        if place == 0 {
            // Most tables never fill their first block.
            self.blocks.push(Vec::with_capacity(if block == 0 { 0 } else { BLOCK * self.width }));
        }
        self.lines.push(line);
        self.blocks[block].extend(cells.into_iter().take(self.width));
        self.blocks[block].resize((place + 1) * self.width, Text::EMPTY);
    }

    /// The same rows with these columns, in this order. `None` gives a blank column.
    pub fn select(&self, columns: &[Option<usize>]) -> Self {
        let mut selected = Self::new(columns.len());
        for (row, line) in self.rows().zip(&self.lines) {
            let cell = |column: &Option<usize>| column.map_or(Text::EMPTY, |at| row[at].clone());
            selected.push(*line, columns.iter().map(cell));
        }
        selected
    }

    /// Adds a blank column at the right.
    pub fn widen(&mut self) {
        *self = self.select(&(0..self.width).map(Some).chain([None]).collect::<Vec<_>>());
    }

    /// Keeps the rows for which `kept` is true.
    pub fn retain(&mut self, kept: &[bool]) {
        let all = std::mem::replace(self, Self::new(self.width));
        for row in (0..all.len()).filter(|&row| kept[row]) {
            self.push(all.line(row), all.row(row).iter().cloned());
        }
    }
}

/// The rows of a [`Grid`] by their values in some columns.
#[derive(Clone, Debug)]
pub struct Index {
    columns: Vec<usize>,
    hasher: RandomState,
    /// The hash and the first row of each distinct value. With the hash at hand, growing the
    /// table reads no text.
    firsts: HashTable<(u32, u32)>,
    /// For a first row, the later ones with the same values.
    repeats: HashMap<u32, Vec<u32>>,
}

impl Index {
    pub fn new(grid: &Grid, columns: &[usize]) -> Self {
        let mut index = Self {
            columns: columns.to_vec(),
            hasher: RandomState::default(),
            firsts: HashTable::with_capacity(grid.len()),
            repeats: HashMap::default(),
        };
        (0..grid.len()).for_each(|row| index.add(grid, row));
        index
    }

    /// Takes in a row that was added to the grid.
    pub fn add(&mut self, grid: &Grid, row: usize) {
        let cells = grid.row(row);
        let hash = self.hash(self.columns.iter().map(|&column| cells[column].as_str()));
        let is_same = |&(its_hash, first): &(u32, u32)| {
            let same = |&column: &usize| grid.row(first as usize)[column] == cells[column];
            its_hash == hash && self.columns.iter().all(same)
        };
        match self.firsts.entry(spread(hash), is_same, |(hash, _)| spread(*hash)) {
            Entry::Occupied(seen) => self.repeats.entry(seen.get().1).or_default().push(row as u32),
            Entry::Vacant(place) => drop(place.insert((hash, row as u32))),
        }
    }

    /// The first row with these values, given in the order of the index's columns.
    #[inline]
    pub fn find<'a>(
        &self,
        grid: &Grid,
        values: impl Iterator<Item = &'a str> + Clone,
    ) -> Option<usize> {
        let hash = self.hash(values.clone());
        let found = self.firsts.find(spread(hash), |&(its_hash, first)| {
            let cells = grid.row(first as usize);
            let same = |(&at, value): (&usize, &str)| {
                std::ptr::eq(cells[at].as_str(), value) || cells[at] == value
            };
            its_hash == hash && self.columns.iter().zip(values.clone()).all(same)
        });
        found.map(|(_, first)| *first as usize)
    }

    /// The later rows with the same values as this first one.
    pub fn repeats_of(&self, first: usize) -> &[u32] {
        self.repeats.get(&(first as u32)).map_or(&[], Vec::as_slice)
    }

    /// Each row that repeats an earlier one, with that one, in row order.
    pub fn repeats(&self) -> Vec<(usize, usize)> {
        let pairs = self.repeats.iter().flat_map(|(first, later)| {
            later.iter().map(move |row| (*row as usize, *first as usize))
        });
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
        pairs
    }

    #[inline]
    fn hash<'a>(&self, values: impl Iterator<Item = &'a str>) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        values.for_each(|value| hasher.write(value.as_bytes()));
        hasher.finish() as u32
    }
}

/// The hash table uses both ends of a 64-bit hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

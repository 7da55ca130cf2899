//! Finds the rows of a grid by the values of some columns.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::Grid;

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
        let hash = self.hash(self.columns.iter().map(|&at| grid.cell(row, at).as_str()));
        let is_same = |&(its_hash, first): &(u32, u32)| {
            let same = |&at: &usize| grid.cell(first as usize, at) == grid.cell(row, at);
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
            let same = |(&at, value): (&usize, &str)| *grid.cell(first as usize, at) == value;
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

//! Finds the rows whose values a text strings together.
//!
//! The standard concatenates keys in a layout that its Appendix C would give. Without that, a text
//! is taken to mean a row if it contains each of the row's values, in any order.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::formats::mil2549::dump::{Grid, Index};
use crate::model::Text;

/// A tree with one level for each column, so that the work on a text does not grow with the table.
///
/// Rows that agree in the given columns share a tree, whose root is the first of them.
pub struct Finder {
    depth: usize,
    /// A number for each value of the columns.
    values: HashMap<Text, usize>,
    /// The lengths of those values, by their first byte. Looking up each stretch of a text that
    /// has such a length is enough, and an automaton for 100,000 values takes seconds to build.
    lengths: Vec<BTreeSet<usize>>,
    /// From a node and a value to the node below. The last level leads to rows.
    edges: HashMap<(usize, usize), usize>,
    /// How many bytes, and how many digits, the values of each row have.
    sizes: Vec<(usize, usize)>,
}

impl Finder {
    pub fn new(grid: &Grid, given: &[usize], columns: &[usize]) -> Self {
        let roots = (!given.is_empty()).then(|| Index::new(grid, given));
        let (mut values, mut lengths) = (HashMap::default(), vec![BTreeSet::new(); 256]);
        let (mut edges, mut sizes) = (HashMap::default(), Vec::new());
        for row in 0..grid.len() {
            let cell = |&column: &usize| grid.cell(row, column);
            let parts = columns.iter().map(cell).map(Text::as_str);
            sizes.push((parts.clone().map(str::len).sum(), parts.clone().map(digits).sum()));
            if parts.clone().any(str::is_empty) {
                continue;
            }
            let given = given.iter().map(cell).map(Text::as_str);
            let mut node = roots.as_ref().and_then(|roots| roots.find(grid, given)).unwrap_or(0);
            for (level, part) in (1..).zip(columns.iter().map(cell)) {
                let next = values.len();
                let value = *values.entry(part.clone()).or_insert(next);
                lengths[usize::from(part.as_bytes()[0])].insert(part.len());
                let below = if level == columns.len() { row } else { grid.len() + edges.len() };
                node = *edges.entry((node, value)).or_insert(below);
            }
        }
        Self { depth: columns.len(), values, lengths, edges, sizes }
    }

    /// The rows that `text` may mean, those that explain most of it first.
    pub fn rows(&self, text: &str) -> Vec<usize> {
        self.rows_below(0, text)
    }

    /// The row of one tree that `text` is made of. The text may add separators and words, but no
    /// digit, or else serial number 19 would pass for serial number 1.
    pub fn only_row(&self, root: usize, text: &str) -> Option<usize> {
        self.rows_below(root, text).into_iter().find(|&row| self.sizes[row].1 == digits(text))
    }

    fn rows_below(&self, root: usize, text: &str) -> Vec<usize> {
        let stretches = text.bytes().enumerate().flat_map(|(at, byte)| {
            let lengths = self.lengths[usize::from(byte)].range(..=text.len() - at);
            lengths.filter_map(move |length| text.get(at..at + length))
        });
        let found: BTreeSet<_> = stretches.filter_map(|it| self.values.get(it).copied()).collect();
        let mut nodes = vec![root];
        for _ in 0..self.depth {
            let ways = nodes.iter().flat_map(|&node| found.iter().map(move |&value| (node, value)));
            nodes = ways.filter_map(|way| self.edges.get(&way).copied()).collect();
        }
        nodes.sort_by_key(|&row| Reverse(self.sizes[row].0));
        nodes
    }
}

fn digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}

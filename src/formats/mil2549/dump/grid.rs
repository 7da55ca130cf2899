//! Rows of equal width, stored by column.

use crate::model::Text;

/// Rows of cells, each with the line that it was read from.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    columns: Vec<Column>,
    len: usize,
    /// Those of the first rows. The rest have none.
    lines: Vec<u32>,
}

/// The cells of a column as far as its last change of value, which stands for all below it.
///
/// Over half the columns of a usual dump are blank or have one value throughout.
#[derive(Clone, Debug)]
struct Column(Vec<Text>);

impl Default for Column {
    fn default() -> Self {
        Self(vec![Text::EMPTY])
    }
}

impl Column {
    #[inline]
    fn get(&self, row: usize) -> &Text {
        &self.0[row.min(self.0.len() - 1)]
    }

    /// Stores the first `count` cells one by one.
    #[inline]
    fn spell_out(&mut self, count: usize) {
        if self.0.len() < count {
            self.0.resize(count, self.get(count).clone());
        }
    }

    /// Sets the cell of the last row, which is `row`.
    #[inline]
    fn push(&mut self, row: usize, value: Text) {
        if row == 0 {
            self.0[0] = value;
        } else if *self.get(row) != value {
            self.spell_out(row);
            self.0.push(value);
        }
    }
}

impl Grid {
    pub fn new(width: usize) -> Self {
        Self { columns: vec![Column::default(); width], ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &Text {
        debug_assert!(row < self.len, "the grid has no row {row}");
        self.columns[column].get(row)
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = &Text> + Clone {
        self.columns.iter().map(move |column| column.get(row))
    }

    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = &Text> + Clone> {
        (0..self.len).map(|row| self.row(row))
    }

    /// Every value that a column has, each at least once.
    pub fn values(&self, column: usize) -> &[Text] {
        let Column(cells) = &self.columns[column];
        &cells[..cells.len().min(self.len)]
    }

    /// The line of a row in its file, or 0.
    pub fn line(&self, row: usize) -> u32 {
        self.lines.get(row).copied().unwrap_or(0)
    }

    /// Adds a row, cut or filled with blanks to the width.
    #[inline]
    pub fn push(&mut self, line: u32, cells: impl IntoIterator<Item = Text>) {
        let mut cells = cells.into_iter().fuse();
        for column in &mut self.columns {
            column.push(self.len, cells.next().unwrap_or_default());
        }
        if line > 0 {
            self.lines.resize(self.len, 0);
            self.lines.push(line);
        }
        self.len += 1;
    }

    pub fn set(&mut self, row: usize, column: usize, value: Text) {
        let column = &mut self.columns[column];
        if *column.get(row) != value {
            column.spell_out(self.len.min(row + 2));
            column.0[row] = value;
        }
    }

    /// Makes every cell that has this value blank.
    pub fn erase(&mut self, value: &str) {
        let cells = self.columns.iter_mut().flat_map(|Column(cells)| cells);
        cells.filter(|cell| **cell == value).for_each(|cell| *cell = Text::EMPTY);
    }

    /// The same rows with these columns, in this order. `None` gives a blank column.
    pub fn select(&self, columns: &[Option<usize>]) -> Self {
        let column = |at: &Option<usize>| at.map(|at| self.columns[at].clone()).unwrap_or_default();
        Self { columns: columns.iter().map(column).collect(), lines: self.lines.clone(), ..*self }
    }

    /// These rows, in this order.
    pub fn arranged(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let mut arranged = Self::new(self.columns.len());
        rows.into_iter().for_each(|row| arranged.push(self.line(row), self.row(row).cloned()));
        arranged
    }

    /// Gives back the room that was reserved for more rows.
    pub fn shrink(&mut self) {
        self.columns.iter_mut().for_each(|Column(cells)| cells.shrink_to_fit());
    }

    /// Adds a blank column at the right.
    pub fn widen(&mut self) {
        self.columns.push(Column::default());
    }
}

/// Grids are equal if their cells are, wherever they were read.
impl PartialEq for Grid {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.rows().zip(other.rows()).all(|(ours, theirs)| ours.eq(theirs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_read_back_whichever_of_them_repeat() {
        let letter = |bits: usize, at: usize| Text::from(["", "a"][bits >> at & 1]);
        for (bits, changed) in (0..32).flat_map(|bits| (0..4).map(move |at| (bits, at))) {
            let mut expected: Vec<_> = (0..5).map(|at| letter(bits, at)).collect();
            let mut grid = Grid::new(1);
            expected[..4].iter().for_each(|cell| grid.push(0, [cell.clone()]));
            expected[changed] = "b".into();
            grid.set(changed, 0, "b".into());
            grid.push(0, [expected[4].clone()]);
            assert_eq!(grid.rows().flatten().cloned().collect::<Vec<_>>(), expected);
            assert!(expected.iter().all(|cell| grid.values(0).contains(cell)));
            assert!(grid.values(0).iter().all(|value| expected.contains(value)));
        }
    }
}

//! A sheet as rows of text, whichever kind of file it is in.

use crate::model::Text;

#[derive(Debug, Default)]
pub struct Sheet {
    /// Its name in its workbook. A delimited file's one sheet has none.
    pub name: String,
    /// The rows that have anything in them.
    pub rows: Vec<SheetRow>,
    /// What parts the cells, if it is a delimited file.
    pub separator: Option<u8>,
    pub is_hidden: bool,
}

#[derive(Clone, Debug, Default)]
pub struct SheetRow {
    /// Its line in a file, or its number in a workbook's sheet. Both count from 1.
    pub line: u32,
    pub cells: Vec<Text>,
}

impl SheetRow {
    /// A cell without the space around it.
    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    /// As [`get`](Self::get), for keeping.
    pub fn text(&self, column: usize) -> Text {
        self.cells.get(column).map_or(Text::EMPTY, |cell| cell.part(cell.trim()))
    }

    /// The cells that have anything in them, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..self.cells.len()).map(|at| (at, self.get(at))).filter(|(_, cell)| !cell.is_empty())
    }

    /// All that it says, on one line.
    pub fn words(&self) -> String {
        self.filled().map(|(_, cell)| cell).collect::<Vec<_>>().join(" ")
    }
}

/// A column's letters, as spreadsheets show them.
pub fn letters(column: usize) -> String {
    let steps = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<_> = steps.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    letters.into_iter().rev().collect()
}

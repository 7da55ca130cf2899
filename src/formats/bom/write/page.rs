//! One sheet of an output, as it is filled.

use crate::formats::bom::sheet::{Sheet, SheetRow};
use crate::model::Text;

/// How many UTF-16 units a workbook's cell holds.
pub const CELL: usize = 32_767;

pub struct Page {
    /// The banners, the headings, and the rows below them.
    pub sheet: Sheet,
    /// How many rows stand above the headings.
    pub banners: usize,
    /// The depth of each row below the headings, if the page is an indented list.
    pub depths: Vec<usize>,
    is_workbook: bool,
}

impl Page {
    pub(super) fn new(
        name: &str,
        banners: &[Text],
        headings: Vec<Text>,
        is_workbook: bool,
    ) -> Self {
        let sheet = Sheet { name: name.into(), ..Sheet::default() };
        let mut page = Self { sheet, banners: banners.len(), depths: Vec::new(), is_workbook };
        for cells in banners.iter().map(|banner| vec![banner.clone()]).chain([headings]) {
            page.push(cells);
        }
        page
    }

    /// Adds a row, and gives its number.
    pub(super) fn push(&mut self, mut cells: Vec<Text>) -> u32 {
        for cell in cells.iter_mut().filter(|cell| self.is_workbook && cell.len() > CELL) {
            let mut room = CELL;
            let fits =
                |c: &char| room.checked_sub(c.len_utf16()).inspect(|left| room = *left).is_some();
            *cell = cell.chars().take_while(fits).collect::<String>().into();
        }
        let line = self.sheet.rows.len() as u32 + 1;
        self.sheet.rows.push(SheetRow { line, cells });
        line
    }

    /// Drops the columns that have nothing in them, but for those that `stays` keeps.
    pub(super) fn without_empty_columns(mut self, stays: impl Fn(usize, &str) -> bool) -> Self {
        let rows = &mut self.sheet.rows[self.banners..];
        let is_kept = |(at, heading): (usize, &Text)| {
            stays(at, heading) || rows[1..].iter().any(|row| !row.get(at).is_empty())
        };
        let kept: Vec<_> = rows[0].cells.iter().enumerate().map(is_kept).collect();
        for row in rows {
            row.cells.resize(kept.len(), Text::EMPTY);
            let mut kept = kept.iter();
            row.cells.retain(|_| kept.next() == Some(&true));
        }
        self
    }
}

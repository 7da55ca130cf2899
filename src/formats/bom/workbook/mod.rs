//! Sheets in a workbook: read from Excel's and OpenDocument's files, and written as `.xlsx`.

mod read;
mod write;

pub use read::read;
pub use write::write;

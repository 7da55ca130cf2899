//! Reads the sheets of a workbook as text.

use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};

use crate::formats::bom::sheet::{Sheet, SheetRow};
use crate::io::panics::contain;
use crate::model::{Interner, Text};
use crate::{Error, ErrorKind, Result};

pub fn read(bytes: &[u8]) -> Result<Vec<Sheet>> {
    // The library panics on some damage.
    contain(|| sheets(bytes)).unwrap_or_else(|| Err(Error::malformed("damaged, or not a workbook")))
}

fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = open(bytes).map_err(failure)?;
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|it| it.typ == SheetType::WorkSheet);
    let mut interner = Interner::default();
    let sheets = listed.into_iter().map(|calamine::Sheet { name, visible, .. }| {
        let range = workbook.worksheet_range(&name).map_err(failure)?;
        let (top, left) = range.start().unwrap_or_default();
        let rows = (top + 1..).zip(range.rows()).filter_map(|(line, cells)| {
            let last = cells.iter().rposition(|cell| *cell != Data::Empty)?;
            let margin = (0..left).map(|_| Text::EMPTY);
            let cells = margin.chain(cells[..=last].iter().map(|cell| text(cell, &mut interner)));
            Some(SheetRow { line, cells: cells.collect() })
                .filter(|row| row.filled().next().is_some())
        });
        let is_hidden = visible != SheetVisible::Visible;
        Ok(Sheet { name, rows: rows.collect(), separator: None, is_hidden })
    });
    sheets.collect()
}

/// Opens a workbook by its content. The library's own way does not say why it fails.
fn open(bytes: &[u8]) -> Result<Sheets<Cursor<&[u8]>>, calamine::Error> {
    let has = |name: &str| memchr::memmem::rfind(bytes, name.as_bytes()).is_some();
    let input = Cursor::new(bytes);
    Ok(match bytes.starts_with(b"PK") {
        true if has("xl/workbook.bin") => Sheets::Xlsb(Xlsb::new(input)?),
        true if has("workbook.xml") => Sheets::Xlsx(Xlsx::new(input)?),
        true => Sheets::Ods(Ods::new(input)?),
        // An encrypted `.xlsx` is kept in the container of the older format.
        false => match Xlsx::new(input.clone()) {
            Err(error @ calamine::XlsxError::Password) => return Err(error.into()),
            _ => Sheets::Xls(Xls::new(input)?),
        },
    })
}

fn failure(error: calamine::Error) -> Error {
    use calamine::{Error::*, OdsError, XlsError, XlsxError};
    match error {
        Xlsx(XlsxError::Password) | Xls(XlsError::Password) | Ods(OdsError::Password) => {
            Error::new(ErrorKind::Password, "the workbook has a password; save a copy without one")
        }
        _ => Error::malformed(format_args!("damaged, or not a workbook: {error}")),
    }
}

fn text(cell: &Data, interner: &mut Interner) -> Text {
    match cell {
        Data::Empty => Text::EMPTY,
        Data::String(text) => interner.intern(text),
        // Spreadsheets show 15 digits, which hides the errors of binary fractions.
        Data::Float(number) => {
            interner.intern(&format!("{number:.14e}").parse().unwrap_or(*number).to_string())
        }
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let moment = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}");
            moment.trim_end_matches("T00:00:00").into()
        }
        other => other.to_string().into(),
    }
}

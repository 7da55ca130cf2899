//! Lays pages out as an `.xlsx` workbook, for the screen and for print.

use foldhash::HashMap;
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, IgnoreError, Workbook,
    Worksheet, XlsxError,
};

use crate::formats::bom::role::Role;
use crate::formats::bom::sheet::SheetRow;
use crate::formats::bom::write::{Book, Page};
use crate::formats::bom::{lists, parts};
use crate::words::grouped;
use crate::{Error, Result};

const ROWS: usize = 1 << 20;
const OUTLINE_LEVELS: usize = 7;
/// The deepest level that is indented further than the one above.
const INDENTS: usize = 15;
/// The width at which a column's text wraps, in characters.
const WIDEST: usize = 48;
/// The height of a line of text, and of the tallest row, in points.
const LINE: f64 = 15.0;
const TALLEST: f64 = 405.0;
/// The columns that are there for reading the workbook back, more than for people.
const ASIDES: [&str; 5] = [
    Role::MadeFrom.heading(),
    Role::FullRevision.heading(),
    Role::GivenQuantity.heading(),
    lists::POSITION,
    parts::CHECK,
];
const AMOUNTS: [&str; 3] = ["Quantity", "Total Quantity", "Bytes"];

const INK: u32 = 0x1F3A5F;
const TINT: u32 = 0xE8EEF6;
const RULE: u32 = 0xD5DAE1;
const FAINT: u32 = 0x6B7480;
const ALERT: u32 = 0xB3261E;
const PAPER: u32 = 0xFFFFFF;

pub fn write(book: &Book) -> Result<Vec<u8>> {
    if let Some(Page { sheet, .. }) = book.pages.iter().find(|it| it.sheet.rows.len() > ROWS) {
        let (name, rows, most) =
            (&sheet.name, grouped(sheet.rows.len() as u64), grouped(ROWS as u64));
        let cause =
            format!("the sheet {name} needs {rows} rows, and a workbook has {most}; use .csv");
        return Err(Error::limit(cause));
    }
    lay_out(book)
        .map_err(|error| Error::limit(format_args!("a workbook cannot hold this: {error}")))
}

fn lay_out(book: &Book) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // The library would take the time from the clock.
    let created = ExcelDateTime::from_ymd(1980, 1, 1)?;
    let title = printable(&book.title, 80);
    workbook
        .set_properties(&DocProperties::new().set_title(&title).set_creation_datetime(&created));
    for page in &book.pages {
        let sheet = workbook.add_worksheet().set_name(&page.sheet.name)?;
        fill(sheet, page)?;
        outline(sheet, page)?;
        set_up_print(sheet, page, &title)?;
    }
    workbook.save_to_buffer()
}

/// How a cell below the headings looks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Look {
    is_number: bool,
    is_in_numbers: bool,
    is_assembly: bool,
    is_marking: bool,
    is_aside: bool,
    indent: usize,
}

impl Look {
    fn format(self) -> Format {
        let mut format = Format::new()
            .set_align(FormatAlign::Top)
            .set_indent(self.indent as u8 + 1 + u8::from(self.is_in_numbers));
        format = format.set_border_bottom(FormatBorder::Thin).set_border_color(RULE);
        format = format.set_align(if self.is_in_numbers {
            FormatAlign::Right
        } else {
            FormatAlign::Left
        });
        if !self.is_number {
            // As text, 007 keeps its zeros and =1+1 stays as it is, even when the cell is edited.
            format = format.set_num_format("@").set_text_wrap();
        }
        if self.is_assembly {
            format = format.set_bold().set_background_color(TINT);
        }
        if self.is_aside {
            format = format.set_font_color(FAINT);
        }
        if self.is_marking { format.set_bold().set_font_color(ALERT) } else { format }
    }
}

fn fill(sheet: &mut Worksheet, page: &Page) -> Result<(), XlsxError> {
    let (banners, rest) = page.sheet.rows.split_at(page.banners);
    let (header, rows) = (&rest[0], &rest[1..]);
    let is_indented = |column: usize| header.get(column) == "Part Number";
    let indent = |at: usize, column| {
        page.depths.get(at).filter(|_| is_indented(column)).map_or(0, |it| INDENTS.min(*it))
    };
    let width = |column: usize| {
        let cells = rows
            .iter()
            .enumerate()
            .map(|(at, row)| breadth(row.get(column)) + 2 * indent(at, column));
        // The heading shares its cell with the filter's button.
        cells.map(|it| it.min(WIDEST)).fold(breadth(header.get(column)).min(WIDEST) + 2, usize::max)
            + 3
    };
    let widths: Vec<_> = (0..header.cells.len()).map(width).collect();
    head(sheet, banners, header, &widths)?;

    let mut formats = HashMap::default();
    for (at, row) in rows.iter().enumerate() {
        let is_assembly = page.depths.get(at + 1).is_some_and(|next| *next > page.depths[at]);
        let mut lines = 1;
        for (column, cell) in row.cells.iter().enumerate() {
            let (heading, indent) = (header.get(column), indent(at, column));
            let is_marking = heading.ends_with("Markings");
            let (is_in_numbers, is_aside) = (AMOUNTS.contains(&heading), ASIDES.contains(&heading));
            let number = (is_in_numbers || heading == "Level").then(|| exact(cell)).flatten();
            let look = Look {
                is_number: number.is_some(),
                is_in_numbers,
                is_assembly,
                is_marking,
                is_aside,
                indent,
            };
            let format = formats.entry(look).or_insert_with(|| look.format());
            match number {
                Some(number) => {
                    sheet.write_number_with_format(row.line - 1, column as u16, number, format)?
                }
                None => sheet.write_string_with_format(
                    row.line - 1,
                    column as u16,
                    cell.as_str(),
                    format,
                )?,
            };
            lines = lines.max(height(cell, widths[column].saturating_sub(3 + 2 * indent)));
        }
        // A row of an outline does not grow with its text.
        if lines > 1 {
            sheet.set_row_height(row.line - 1, TALLEST.min(LINE * lines as f64))?;
        }
    }
    let (top, bottom, right) =
        (header.line - 1, page.sheet.rows.len() as u32 - 1, widths.len() as u16 - 1);
    sheet.autofilter(top, 0, bottom, right)?.set_freeze_panes(top + 1, 0)?;
    sheet.set_screen_gridlines(false).ignore_error_range(
        top,
        0,
        bottom,
        right,
        IgnoreError::NumberStoredAsText,
    )?;
    Ok(())
}

fn head(
    sheet: &mut Worksheet,
    banners: &[SheetRow],
    header: &SheetRow,
    widths: &[usize],
) -> Result<(), XlsxError> {
    let strong = Format::new().set_bold().set_font_color(PAPER).set_num_format("@").set_indent(1);
    let strong = strong.set_align(FormatAlign::VerticalCenter).set_align(FormatAlign::Left);
    let alert = strong.clone().set_background_color(ALERT).set_text_wrap();
    // A banner spans about a screen, so that all of it is in sight.
    let span = (2..widths.len())
        .find(|count| widths[..*count].iter().sum::<usize>() > 130)
        .unwrap_or(widths.len());
    for banner in banners {
        let (row, text) = (banner.line - 1, banner.get(0));
        sheet.merge_range(row, 0, row, span as u16 - 1, text, &alert)?;
        for column in span..widths.len() {
            sheet.write_blank(row, column as u16, &alert)?;
        }
        let lines = height(text, widths[..span].iter().sum::<usize>() - 4);
        sheet.set_row_height(row, TALLEST.min(LINE * lines as f64 + 7.0))?;
    }
    let left = strong.set_background_color(INK);
    // The indent leaves room for the filter's button.
    let right = left.clone().set_align(FormatAlign::Right).set_indent(2);
    for (column, (heading, width)) in (0..).zip(header.cells.iter().zip(widths)) {
        let format = if AMOUNTS.contains(&heading.as_str()) { &right } else { &left };
        sheet.write_string_with_format(header.line - 1, column, heading.as_str(), format)?;
        sheet.set_column_width(column, *width as f64)?;
    }
    sheet.set_row_height(header.line - 1, LINE + 7.0).map(drop)
}

/// Lets the rows below each assembly be folded away.
fn outline(sheet: &mut Worksheet, page: &Page) -> Result<(), XlsxError> {
    sheet.group_symbols_above(true);
    for level in 1..=OUTLINE_LEVELS {
        let mut row = page.banners as u32 + 1;
        for run in page.depths.chunk_by(|a, b| (*a >= level) == (*b >= level)) {
            if run[0] >= level {
                sheet.group_rows(row, row + run.len() as u32 - 1)?;
            }
            row += run.len() as u32;
        }
    }
    Ok(())
}

/// The markings and the headings are on every printed page.
fn set_up_print(sheet: &mut Worksheet, page: &Page, title: &str) -> Result<(), XlsxError> {
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_margins(0.4, 0.4, 0.7, 0.7, 0.35, 0.35);
    sheet.set_header(format!("&L {}&R&A", title.replace('&', "&&"))).set_footer("&RPage &P of &N");
    sheet.set_repeat_rows(0, page.banners as u32).map(drop)
}

fn printable(text: &str, most: usize) -> String {
    text.chars().filter(|c| !c.is_control() && *c < '\u{FFFE}').take(most).collect()
}

/// The cell as a number, if that reads back in the same spelling.
fn exact(cell: &str) -> Option<f64> {
    let number = cell.parse::<f64>().ok().filter(|it| it.is_finite() && cell.len() <= 15)?;
    (number.to_string() == cell).then_some(number)
}

/// About how many digits wide a text's longest line is.
fn breadth(text: &str) -> usize {
    let tenths = |c: char| match c {
        '\u{2E80}'.. => 20,
        'A'..='Z' | 'm' | 'w' => 13,
        ' ' | ',' | '.' | 'i' | 'l' => 6,
        _ => 10,
    };
    text.lines().map(|line| line.chars().map(tenths).sum::<usize>().div_ceil(10)).max().unwrap_or(0)
}

/// About how many lines a text takes in a cell. One that wraps leaves some room at each line's end.
fn height(text: &str, width: usize) -> usize {
    let lines = |line| match breadth(line) {
        breadth if breadth <= width => 1,
        breadth => breadth.div_ceil(width.saturating_sub(2).max(1)),
    };
    text.lines().map(lines).sum()
}

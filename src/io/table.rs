//! Delimited text: CSV and its relatives.

use std::io::{BufRead, Read};

use csv_core::ReadRecordResult;

use super::decode::Decoded;
use super::xml::syntax::any_byte;
use crate::{Error, Result};

/// The separators that programs use.
pub const SEPARATORS: [u8; 4] = *b",;\t|";

/// Reads rows, and knows the line that each starts on.
pub struct TextRows<R> {
    input: Decoded<R>,
    parser: csv_core::Reader,
    cells: Vec<u8>,
    ends: Vec<usize>,
    line: u32,
    after_return: bool,
}

/// One row's cells.
pub struct TextRow<'a> {
    pub line: u32,
    text: &'a str,
    ends: &'a [usize],
}

impl<'a> TextRow<'a> {
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &'a str> + use<'a> {
        let (text, ends) = (self.text, self.ends);
        (0..ends.len()).map(move |at| &text[if at == 0 { 0 } else { ends[at - 1] }..ends[at]])
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

impl<R: Read> TextRows<R> {
    /// Starts on `input`. Excel's `sep=;` line sets the separator; without one, `choose` picks it
    /// from the start of the text.
    pub fn new(input: R, choose: impl FnOnce(&str) -> u8) -> Result<Self> {
        let mut input = Decoded::new(input)?;
        let (separator, line) = match input.fill_buf()? {
            &[b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] => {
                input.consume(5);
                (separator, 1)
            }
            start => (choose(&String::from_utf8_lossy(start)), 1),
        };
        let parser = csv_core::ReaderBuilder::new().delimiter(separator).build();
        Ok(Self {
            input,
            parser,
            cells: vec![0; 1024],
            ends: vec![0; 64],
            line,
            after_return: false,
        })
    }

    /// The next row that is not an empty line.
    pub fn next(&mut self) -> Result<Option<TextRow<'_>>> {
        while let [b'\r' | b'\n', ..] = self.input.fill_buf()? {
            self.advance(1)?;
        }
        self.input.start_token();
        let (line, mut length, mut count) = (self.line, 0, 0);
        let mut input_ended = false;
        loop {
            let input = self.input.fill_buf().map_err(|error| Error::from(error).at_line(line))?;
            // A line end in place of the end of input ends the row, unless a quote is still open.
            let at_end = input.is_empty();
            if at_end && input_ended {
                let cause = "cut off or damaged: a quote opens here and never closes";
                return if length + count == 0 {
                    Ok(None)
                } else {
                    Err(Error::malformed(cause).at_line(line))
                };
            }
            let input = if at_end { b"\n" } else { input };
            let (result, read, written, ended) =
                self.parser.read_record(input, &mut self.cells[length..], &mut self.ends[count..]);
            (length, count) = (length + written, count + ended);
            input_ended = at_end && read > 0;
            if !at_end {
                self.advance(read)?;
            }
            match result {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => self.cells.resize(self.cells.len() * 2, 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(self.ends.len() * 2, 0),
                ReadRecordResult::End => return Ok(None),
                ReadRecordResult::Record => break,
            }
        }
        let text = simdutf8::basic::from_utf8(&self.cells[..length]).map_err(Error::malformed)?;
        Ok(Some(TextRow { line, text, ends: &self.ends[..count] }))
    }

    /// The code page that was guessed, if bytes that are not UTF-8 were met.
    pub fn guessed_encoding(&self) -> Option<&'static encoding_rs::Encoding> {
        self.input.guess
    }

    /// Consumes `count` bytes, counting LF, CRLF and a lone CR as one line end each.
    fn advance(&mut self, count: usize) -> Result<()> {
        let bytes = &self.input.fill_buf()?[..count];
        for at in memchr::memchr2_iter(b'\r', b'\n', bytes) {
            let after_return = if at == 0 { self.after_return } else { bytes[at - 1] == b'\r' };
            self.line += u32::from(bytes[at] == b'\r' || !after_return);
        }
        self.after_return = bytes.last().map_or(self.after_return, |last| *last == b'\r');
        self.input.consume(count);
        Ok(())
    }
}

/// Appends one RFC 4180 row.
pub fn write_row<T: AsRef<str>>(
    out: &mut Vec<u8>,
    separator: u8,
    cells: impl IntoIterator<Item = T>,
) {
    let start = out.len();
    for (position, cell) in cells.into_iter().enumerate() {
        if position > 0 {
            out.push(separator);
        }
        if !cell.as_ref().is_empty() {
            write_cell(out, separator, cell.as_ref());
        }
    }
    // An empty line is no row.
    if out.len() == start {
        out.extend_from_slice(b"\"\"");
    }
    out.extend_from_slice(b"\r\n");
}

#[inline(always)]
fn write_cell(out: &mut Vec<u8>, separator: u8, cell: &str) {
    let is_special = |byte: u8| (byte == separator) | (byte == b'"') | (byte < b' ');
    if any_byte(cell, is_special) {
        write_quoted(out, cell);
    } else {
        out.extend_from_slice(cell.as_bytes());
    }
}

#[inline(never)]
fn write_quoted(out: &mut Vec<u8>, cell: &str) {
    for piece in cell.as_bytes().split(|byte| *byte == b'"') {
        out.push(b'"');
        out.extend_from_slice(piece);
        out.push(b'"');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Result<Vec<(u32, String)>> {
        let (mut rows, mut all) = (TextRows::new(text.as_bytes(), |_| b',')?, Vec::new());
        while let Some(row) = rows.next()? {
            all.push((row.line, row.cells().collect::<Vec<_>>().join("|")));
        }
        Ok(all)
    }

    #[test]
    fn rows_know_their_line_with_any_line_end() {
        for end in ["\n", "\r\n", "\r"] {
            let text = ["a,b", "", "\"c", "d\",e", "f,"].join(end);
            let expected = [(1, "a|b".into()), (3, format!("c{end}d|e")), (5, "f|".into())];
            assert_eq!(rows(&text).unwrap(), expected);
        }
    }

    #[test]
    fn a_quote_that_never_closes_is_an_error() {
        let error = rows("a,b\nc,\"d\ne,f\n").unwrap_err();
        assert_eq!(
            error.to_string(),
            "line 2: cut off or damaged: a quote opens here and never closes"
        );
    }

    #[test]
    fn the_separator_line_of_excel_is_obeyed() {
        assert_eq!(rows("sep=;\na;b,c").unwrap(), [(2, "a|b,c".into())]);
    }
}

//! The tokens of an exchange file, read from a stream.

use std::io::BufRead;

use crate::io::limits;
use crate::{Error, Result};

pub struct Cursor<R> {
    input: R,
    pub line: u32,
    /// The last word or string that was read.
    pub token: Vec<u8>,
}

impl<R: BufRead> Cursor<R> {
    pub fn new(input: R) -> Self {
        Self { input, line: 1, token: Vec::new() }
    }

    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf()?.first().copied())
    }

    #[inline]
    fn needed(&mut self) -> Result<u8> {
        self.peek()?.ok_or_else(|| self.cut_off())
    }

    /// Passes over the byte that was just looked at.
    #[inline]
    pub fn advance(&mut self) {
        self.input.consume(1);
    }

    /// Takes one byte, whatever it is. A line ends with LF, CR, or both.
    fn take(&mut self) -> Result<u8> {
        let byte = self.needed()?;
        self.advance();
        if byte == b'\n' || (byte == b'\r' && self.peek()? != Some(b'\n')) {
            self.line = self.line.saturating_add(1);
        }
        Ok(byte)
    }

    /// Passes over the bytes that pass `test`, and adds them to the token if they are to be kept.
    #[inline]
    fn run(&mut self, keep: bool, test: impl Fn(u8) -> bool) -> Result<()> {
        loop {
            let buffer = self.input.fill_buf()?;
            let end = buffer.iter().position(|&byte| !test(byte));
            let count = end.unwrap_or(buffer.len());
            if keep {
                self.token.extend_from_slice(&buffer[..count]);
            }
            self.input.consume(count);
            if self.token.len() > limits::VALUE {
                return Err(limits::too_long("a value").at_line(self.line));
            }
            if end.is_some() || count == 0 {
                return Ok(());
            }
        }
    }

    /// The next byte that is neither space nor comment. It is not passed over.
    #[inline]
    pub fn next(&mut self) -> Result<u8> {
        loop {
            match self.needed()? {
                b' ' | b'\t' | b'\r' | b'\n' | b'\x0C' => _ = self.take()?,
                b'/' => self.comment()?,
                byte => return Ok(byte),
            }
        }
    }

    fn comment(&mut self) -> Result<()> {
        self.advance();
        if self.needed()? != b'*' {
            return Err(self.unexpected(b'/', "a value or a comment"));
        }
        self.advance();
        while self.take()? != b'*' || self.needed()? != b'/' {}
        self.advance();
        Ok(())
    }

    pub fn expect(&mut self, wanted: u8) -> Result<()> {
        match self.next()? {
            byte if byte == wanted => self.advance(),
            byte => return Err(self.unexpected(byte, &format!("\"{}\"", char::from(wanted)))),
        }
        Ok(())
    }

    /// Reads a keyword, a number or an enumeration's item, in capitals. `what` is what is expected.
    #[inline]
    pub fn word(&mut self, what: &str) -> Result<()> {
        let first = self.next()?;
        self.token.clear();
        self.run(true, |byte| byte.is_ascii_alphanumeric() || b"_-+.!@".contains(&byte))?;
        self.token.make_ascii_uppercase();
        // No file ends with a word, so one that does must not be judged by what is left of it.
        self.needed()?;
        if self.token.is_empty() { Err(self.unexpected(first, what)) } else { Ok(()) }
    }

    /// Reads `#` and the number after it. One that is too large names no instance.
    pub fn reference(&mut self) -> Result<u64> {
        self.expect(b'#')?;
        self.word("an instance's number")?;
        match self.token.iter().find(|byte| !byte.is_ascii_digit()) {
            Some(&byte) => Err(self.unexpected(byte, "an instance's number")),
            None => Ok(self.token.iter().fold(0, |number: u64, digit| {
                number.saturating_mul(10).saturating_add(u64::from(digit - b'0'))
            })),
        }
    }

    /// Reads a string from its opening quote. Line breaks in it are no part of it.
    pub fn string(&mut self) -> Result<()> {
        let quote = self.take()?;
        self.token.clear();
        loop {
            self.run(true, |byte| byte != quote && !matches!(byte, b'\r' | b'\n' | 0))?;
            match self.take()? {
                0 => return Err(self.unexpected(0, "text")),
                b'\r' | b'\n' => continue,
                _ => {}
            }
            // An exporter that wraps its lines may do so between the two halves of a quote.
            while matches!(self.needed()?, b'\r' | b'\n') {
                self.take()?;
            }
            match self.needed()? {
                byte if byte == quote => self.advance(),
                // The quote of this escape is not doubled.
                byte if self.token.ends_with(br"\S\") && !b",)".contains(&byte) => {}
                _ => return Ok(()),
            }
            self.token.push(quote);
        }
    }

    /// Passes over a list in parentheses, and keeps nothing of it.
    pub fn skip_list(&mut self) -> Result<()> {
        const IS_PLAIN: [bool; 256] = {
            let (mut table, mut byte) = ([false; 256], b' ');
            while byte <= b'~' {
                table[byte as usize] = !matches!(byte, b'(' | b')' | b'\'' | b'/' | b';' | b'=');
                byte += 1;
            }
            table
        };
        self.expect(b'(')?;
        let mut depth = 1_usize;
        while depth > 0 {
            self.run(false, |byte| IS_PLAIN[usize::from(byte)])?;
            match self.next()? {
                b'\'' => self.string()?,
                byte @ (b'(' | b')') => {
                    depth = if byte == b'(' { depth + 1 } else { depth - 1 };
                    self.advance();
                }
                byte if IS_PLAIN[usize::from(byte)] => {}
                byte => return Err(self.unexpected(byte, "a value or \")\"")),
            }
        }
        Ok(())
    }

    /// Passes over everything up to and with `end`.
    pub fn skip_past(&mut self, end: &[u8]) -> Result<()> {
        let mut matched = 0;
        while matched < end.len() {
            let byte = self.take()?;
            matched = if byte == end[matched] { matched + 1 } else { usize::from(byte == end[0]) };
        }
        Ok(())
    }

    #[cold]
    fn cut_off(&self) -> Error {
        Error::malformed("the file is cut off: it ends before END-ISO-10303-21;").at_line(self.line)
    }

    #[cold]
    pub fn unexpected(&self, found: u8, wanted: &str) -> Error {
        match found.is_ascii_graphic() {
            true => self.misplaced(&format!("\"{}\"", char::from(found)), wanted),
            false => self.misplaced(&format!("the byte 0x{found:02X}"), wanted),
        }
    }

    #[cold]
    pub fn misplaced(&self, found: &str, wanted: &str) -> Error {
        Error::malformed(format_args!("damaged: {found} stands where {wanted} should"))
            .at_line(self.line)
    }
}

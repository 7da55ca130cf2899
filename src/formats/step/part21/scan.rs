//! Reads an exchange file in one pass, and keeps only the instances of known entities.

use std::io::BufRead;
use std::ops::Range;

use encoding_rs::Encoding;
use smallvec::SmallVec;

use super::cursor::Cursor;
use super::entities::{Entity, is_product_data};
use super::{Exchange, Instance, Record, Value, strings};
use crate::Result;
use crate::model::{Interner, Text, ThinVec};
use crate::words::quoted;

/// The word that a file starts with.
pub const MAGIC: &str = "ISO-10303-21";

/// Reads a file. Strings that are not UTF-8 are taken to be in the `legacy` encoding.
pub fn scan(input: impl BufRead, legacy: &'static Encoding) -> Result<Exchange> {
    let (cursor, exchange, texts) = (Cursor::new(input), Exchange::default(), Interner::default());
    let mut scanner = Scanner { cursor, exchange, texts, legacy };
    scanner.file().map_err(|error| error.at_line(scanner.cursor.line))?;
    scanner.exchange.finish()
}

struct Scanner<R> {
    cursor: Cursor<R>,
    exchange: Exchange,
    texts: Interner,
    legacy: &'static Encoding,
}

impl<R: BufRead> Scanner<R> {
    fn file(&mut self) -> Result<()> {
        self.keyword(MAGIC)?;
        self.keyword("HEADER")?;
        while self.cursor.word("ENDSEC").map(|()| self.cursor.token != b"ENDSEC")? {
            let line = self.cursor.line;
            let records = self.record()?.into_iter().collect();
            self.exchange.header.push(Instance { id: 0, line, is_complex: false, records });
            self.cursor.expect(b';')?;
        }
        self.exchange.unread.clear();
        self.cursor.expect(b';')?;
        loop {
            self.cursor.word("a section")?;
            match &self.cursor.token[..] {
                b"DATA" => self.data()?,
                b"ANCHOR" | b"REFERENCE" => self.cursor.skip_past(b"ENDSEC;")?,
                b"END-ISO-10303-21" => break self.cursor.expect(b';')?,
                _ => return Err(self.misplaced_word("a section")),
            }
        }
        // Signatures and padding may follow. A second file would go unread without a word.
        match self.cursor.skip_past(b"ISO-10303-21;") {
            Ok(()) => Err(self.cursor.misplaced("a second STEP file", "the end")),
            Err(error) if error.line().is_some() => Ok(()),
            Err(error) => Err(error),
        }
    }

    fn keyword(&mut self, keyword: &str) -> Result<()> {
        self.cursor.word(keyword)?;
        if self.cursor.token != keyword.as_bytes() {
            return Err(self.misplaced_word(keyword));
        }
        self.cursor.expect(b';')
    }

    fn misplaced_word(&self, wanted: &str) -> crate::Error {
        self.cursor.misplaced(&quoted(&String::from_utf8_lossy(&self.cursor.token)), wanted)
    }

    fn data(&mut self) -> Result<()> {
        if self.cursor.next()? == b'(' {
            self.cursor.skip_list()?;
        }
        self.cursor.expect(b';')?;
        while self.cursor.next()? == b'#' {
            self.instance()?;
        }
        self.keyword("ENDSEC")
    }

    fn instance(&mut self) -> Result<()> {
        let (line, id) = (self.cursor.line, self.cursor.reference()?);
        self.cursor.expect(b'=')?;
        let is_complex = self.cursor.next()? == b'(';
        if is_complex {
            self.cursor.advance();
        }
        let (mut records, mut is_data) = (SmallVec::new(), false);
        loop {
            self.cursor.word("an entity's name")?;
            is_data |= is_product_data(&self.cursor.token);
            records.extend(self.record()?);
            if !is_complex || self.cursor.next()? == b')' {
                break;
            }
        }
        if is_complex {
            self.cursor.advance();
        }
        self.cursor.expect(b';')?;
        if records.is_empty() {
            self.exchange.geometry += usize::from(!is_data);
        } else {
            self.exchange.add(Instance { id, line, is_complex, records });
        }
        Ok(())
    }

    /// Reads the parameters of the entity whose name was just read, if it is one that is kept.
    fn record(&mut self) -> Result<Option<Record>> {
        let name = &self.cursor.token;
        if let Some(entity) = Entity::named(name) {
            return Ok(Some((entity, self.parameters()?)));
        }
        if is_product_data(name) {
            let name = String::from_utf8_lossy(name).into_owned();
            self.exchange.unread.entry(name).or_insert((self.cursor.line, 0)).1 += 1;
        }
        self.cursor.skip_list().map(|()| None)
    }

    /// Reads a record's parameters. No known entity has lists in lists, so those are flattened.
    fn parameters(&mut self) -> Result<Range<usize>> {
        self.cursor.expect(b'(')?;
        let (first, mut members) = (self.exchange.values.len(), ThinVec::new());
        let (mut depth, mut is_after_value) = (1_usize, false);
        while depth > 0 {
            match self.cursor.next()? {
                b')' => {
                    depth -= 1;
                    if depth == 1 {
                        self.exchange.values.push(Value::List(std::mem::take(&mut members)));
                    }
                    is_after_value = true;
                }
                b',' if is_after_value => is_after_value = false,
                byte if is_after_value => {
                    return Err(self.cursor.unexpected(byte, "a comma or \")\""));
                }
                b'(' => depth += 1,
                byte => {
                    let value = self.value(byte)?;
                    is_after_value = value.is_some();
                    match depth {
                        1 => self.exchange.values.extend(value),
                        _ => members.extend(value),
                    }
                    continue;
                }
            }
            self.cursor.advance();
        }
        Ok(first..self.exchange.values.len())
    }

    /// Reads a simple value. The name of a type, which stands before a list, is none.
    fn value(&mut self, first: u8) -> Result<Option<Value>> {
        Ok(Some(match first {
            // An exporter may leave out an absent value altogether.
            b',' => Value::Absent,
            b'$' | b'*' => {
                self.cursor.advance();
                Value::Absent
            }
            b'#' => Value::Reference(self.cursor.reference()?),
            b'\'' | b'"' => Value::Text(self.string()?),
            _ => {
                self.cursor.word("a value")?;
                if self.cursor.next()? == b'(' {
                    return Ok(None);
                }
                let word = str::from_utf8(&self.cursor.token).unwrap_or_default();
                let item = word.strip_prefix('.').and_then(|it| it.strip_suffix('.'));
                Value::Text(self.texts.intern(item.unwrap_or(word)))
            }
        }))
    }

    fn string(&mut self) -> Result<Text> {
        self.cursor.string()?;
        let bytes = &self.cursor.token;
        // The escapes come second, as a byte of a Shift-JIS character can be a backslash.
        let text = str::from_utf8(bytes).map(Into::into).unwrap_or_else(|_| {
            let (_, sample) = self.exchange.not_utf8.get_or_insert((self.cursor.line, Vec::new()));
            sample.extend(bytes.iter().chain(b" "));
            self.legacy.decode_without_bom_handling(bytes).0
        });
        Ok(self.texts.intern(&strings::unescape(&text)))
    }
}

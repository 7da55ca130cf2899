//! Writes XML, one element to a line.

use std::borrow::Cow;

use super::syntax::{any_byte, has_forbidden, is_forbidden};

/// `text` as XML can hold it: each forbidden control character is replaced by its symbol.
#[inline]
pub fn displayable(text: &str) -> Cow<'_, str> {
    if has_forbidden(text) { text.chars().map(symbol).collect() } else { text.into() }
}

fn symbol(c: char) -> char {
    match c {
        _ if !is_forbidden(c) => c,
        '\0'..' ' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// A stretch of a document.
#[derive(Debug, Default)]
pub struct Markup {
    pub bytes: Vec<u8>,
    depth: usize,
    /// Whether the last start tag still lacks its `>`.
    in_tag: bool,
}

impl Markup {
    pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

    /// A stretch that will stand `depth` elements deep.
    pub fn at_depth(depth: usize) -> Self {
        Self { depth, ..Self::default() }
    }

    /// Ends the open start tag, so that a stretch written elsewhere can follow.
    #[inline]
    pub fn enter(&mut self) {
        if std::mem::take(&mut self.in_tag) {
            self.push(">\n");
        }
    }

    #[inline]
    pub fn open(&mut self, name: &str) {
        self.enter();
        self.indent();
        self.push("<");
        self.push(name);
        (self.depth, self.in_tag) = (self.depth + 1, true);
    }

    #[inline(always)]
    pub fn attribute(&mut self, name: &str, value: &str) {
        self.push(" ");
        self.push(name);
        self.push("=\"");
        self.escape(value, true);
        self.push("\"");
    }

    /// Adds an attribute unless it has no value.
    #[inline(always)]
    pub fn optional(&mut self, name: &str, value: &str) {
        if !value.is_empty() {
            self.attribute(name, value);
        }
    }

    #[inline]
    pub fn close(&mut self, name: &str) {
        self.depth -= 1;
        if std::mem::take(&mut self.in_tag) {
            return self.push("/>\n");
        }
        self.indent();
        self.end_tag(name);
    }

    /// Closes an element that has just been opened, with `text` as its content.
    pub fn close_with(&mut self, name: &str, text: &str) {
        (self.depth, self.in_tag) = (self.depth - 1, false);
        self.push(">");
        self.escape(text, false);
        self.end_tag(name);
    }

    #[inline]
    fn end_tag(&mut self, name: &str) {
        self.push("</");
        self.push(name);
        self.push(">\n");
    }

    #[inline]
    fn indent(&mut self) {
        // A copy of a fixed length needs no call.
        let end = self.bytes.len() + self.depth.min(32);
        self.bytes.extend_from_slice(&[b' '; 32]);
        self.bytes.truncate(end);
    }

    #[inline]
    pub fn push(&mut self, markup: &str) {
        self.bytes.extend_from_slice(markup.as_bytes());
    }

    #[inline]
    fn escape(&mut self, text: &str, in_attribute: bool) {
        let is_special = |byte: u8| {
            (byte < b' ')
                | (byte == b'&')
                | (byte == b'<')
                | (byte == b'>')
                | (byte == b'"')
                | (byte == 0xEF)
        };
        if !any_byte(text, is_special) {
            return self.push(text);
        }
        self.escape_each(text, in_attribute);
    }

    #[cold]
    fn escape_each(&mut self, text: &str, in_attribute: bool) {
        let mut utf8 = [0; 4];
        for c in text.chars() {
            self.push(match c {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                // A reader would turn these into spaces, or CR into LF.
                '\r' => "&#13;",
                '\n' if in_attribute => "&#10;",
                '\t' if in_attribute => "&#9;",
                '"' if in_attribute => "&quot;",
                _ => symbol(c).encode_utf8(&mut utf8),
            });
        }
    }
}

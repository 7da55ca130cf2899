//! Reversible spellings that let any text be stored in an XML attribute or a table's cell.

use std::borrow::Cow;

use super::xml::syntax::{any_byte, is_forbidden};
use crate::model::Text;

/// `text` with each character that XML cannot hold written as `\u{B}`, reversibly.
#[inline(always)]
pub fn escape(text: &str) -> Cow<'_, str> {
    if !any_byte(text, |byte| (byte < b' ') | (byte == 0xEF) | (byte == b'\\')) {
        return text.into();
    }
    with_escapes(text).into()
}

#[cold]
fn with_escapes(text: &str) -> String {
    let needs_it = |at: usize, c: char| is_forbidden(c) || text[at..].starts_with("\\u{");
    let escaped = text.char_indices().map(|(at, c)| match needs_it(at, c) {
        true => format!("\\u{{{:X}}}", u32::from(c)),
        false => c.to_string(),
    });
    escaped.collect()
}

/// Undoes [`escape`].
pub fn unescape(text: Text) -> Text {
    if !text.contains("\\u{") {
        return text;
    }
    let mut pieces = text.split("\\u{");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let decode =
            |(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest));
        match piece.split_once('}').and_then(decode) {
            Some((c, rest)) => plain.extend(std::iter::once(c).chain(rest.chars())),
            None => plain.extend(["\\u{", piece]),
        }
    }
    plain.into()
}

/// Several values as one, reversibly: `a|b|c`.
pub fn pack<T: AsRef<str>>(values: impl IntoIterator<Item = T>) -> String {
    let mut packed = String::with_capacity(64);
    for value in values {
        let value = value.as_ref();
        match any_byte(value, |byte| (byte == b'\\') | (byte == b'|')) {
            true => packed += &value.replace('\\', "\\\\").replace('|', "\\|"),
            false => packed += value,
        }
        packed.push('|');
    }
    packed.pop();
    packed
}

/// Undoes [`pack`].
pub fn unpack(text: &str) -> Vec<Text> {
    let (mut values, mut value, mut characters) = (Vec::new(), String::new(), text.chars());
    while let Some(c) = characters.next() {
        match c {
            '|' => values.push(std::mem::take(&mut value).into()),
            '\\' => value.extend(characters.next()),
            _ => value.push(c),
        }
    }
    values.push(value.into());
    values
}

/// Whether a spreadsheet program might take `text` for a number, a date or a formula, and save it
/// in another spelling. An apostrophe before it prevents that.
#[inline]
pub fn needs_apostrophe(text: &str) -> bool {
    const WORDS: [&[u8; 3]; 14] = [
        b"jan", b"feb", b"mar", b"apr", b"may", b"jun", b"jul", b"aug", b"sep", b"oct", b"nov",
        b"dec", b"tru", b"fal",
    ];
    match text.as_bytes() {
        [] | [b'0'] => false,
        [b'0'..=b'9', rest @ ..] if rest.contains(&b'|') => false,
        [b'1'..=b'9', rest @ ..] => rest.len() > 8 || !rest.iter().all(u8::is_ascii_digit),
        [first, ..] if !first.is_ascii_alphabetic() => first.is_ascii(),
        [a, b, c, rest @ ..] if WORDS.contains(&&[a | 0x20, b | 0x20, c | 0x20]) => {
            rest.len() <= 2 || rest.iter().any(u8::is_ascii_digit)
        }
        _ => false,
    }
}

/// `text` without the apostrophe that was put before it.
pub fn without_apostrophe(text: &Text) -> Text {
    text.strip_prefix('\'').map_or_else(|| text.clone(), Text::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaping_is_reversible_and_leaves_ordinary_text_alone() {
        assert_eq!(escape("C:\\users\\100%\n"), "C:\\users\\100%\n");
        assert_eq!(escape("a\u{B}b"), "a\\u{B}b");
        for text in ["\0", "\\u{B}", "\\u{", "\\\\u{5C}\u{FFFF}}"] {
            assert_eq!(unescape(escape(text).as_ref().into()), text);
        }
    }

    #[test]
    fn what_a_spreadsheet_would_respell_needs_an_apostrophe() {
        for text in ["007", "1.50", "1E5", "2024-03-12", "MAR-24", "=A1", "true", "'x", " 1"] {
            assert!(needs_apostrophe(text), "{text}");
        }
        for text in ["", "0", "12", "Buy", "Marine grade", "µF", "P-100"] {
            assert!(!needs_apostrophe(text), "{text}");
        }
    }
}

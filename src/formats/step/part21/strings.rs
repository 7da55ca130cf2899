//! The escapes by which a string holds more than printable ASCII.

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

/// Resolves the escapes of a string. A backslash that starts none, as in a path, stays.
pub fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut plain, mut rest, mut page) = (String::new(), text, WINDOWS_1252);
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        let (meaning, length) = escape(after, &mut page).unwrap_or(("\\".into(), 0));
        plain.push_str(&meaning);
        rest = &after[length..];
    }
    (plain + rest).into()
}

/// The meaning and length of the escape that `text` has after its first backslash.
fn escape(text: &str, page: &mut &'static Encoding) -> Option<(String, usize)> {
    let in_page = |page: &'static Encoding, byte| page.decode(&[byte]).0.into_owned();
    match text.as_bytes() {
        [b'\\', ..] => Some(("\\".into(), 1)),
        [b'S', b'\\', low @ b' '..=b'~', ..] => Some((in_page(page, low + 0x80), 3)),
        [b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", part - b'A' + 1).as_bytes())?;
            Some((String::new(), 3))
        }
        [b'X', b'\\', ..] => {
            Some((char::from(u8::from_str_radix(text.get(2..4)?, 16).ok()?).into(), 4))
        }
        [b'X', width @ (b'2' | b'4'), b'\\', rest @ ..] => {
            let count = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            let width = usize::from(width - b'0') * 2;
            if count % width != 0 || !rest[count..].starts_with(br"\X0\") {
                return None;
            }
            let mut units = Vec::new();
            for at in (3..3 + count).step_by(width) {
                let code = u32::from_str_radix(&text[at..at + width], 16).ok()?;
                match char::from_u32(code) {
                    Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                    None => units.push(u16::try_from(code).ok()?),
                }
            }
            Some((String::from_utf16_lossy(&units), count + 7))
        }
        _ => None,
    }
}

/// Writes `text` as a string in printable ASCII.
pub fn quote(text: &str, out: &mut String) {
    let width = |c: char| match c {
        ' '..='~' => 0,
        ..='\u{FFFF}' => 4,
        _ => 8,
    };
    out.push('\'');
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        match (c, width(c)) {
            ('\'' | '\\', _) => out.extend([c, c]),
            (_, 0) => out.push(c),
            (_, digits) => {
                _ = write!(out, "\\X{}\\{:0digits$X}", digits / 2, u32::from(c));
                while let Some(c) = characters.next_if(|&c| width(c) == digits) {
                    _ = write!(out, "{:0digits$X}", u32::from(c));
                }
                out.push_str("\\X0\\");
            }
        }
    }
    out.push('\'');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_escape_is_resolved() {
        assert_eq!(unescape(r"\X\B5F \S\D \PE\\S\*"), "µF Ä Њ");
        assert_eq!(unescape(r"\X2\30D630EC\X0\ \X2\D83DDE00\X0\\X4\0001F600\X0\"), "ブレ 😀😀");
        assert_eq!(unescape(r"C:\\a\b\X2\12\X\é"), r"C:\a\b\X2\12\X\é");
    }

    #[test]
    fn quoted_text_is_printable_ascii() {
        let mut out = String::new();
        quote("it's \\ µΩ\n😀", &mut out);
        assert_eq!(out, r"'it''s \\ \X2\00B503A9000A\X0\\X4\0001F600\X0\'");
    }
}

//! The lexical rules of XML: names, characters, attributes and references.

use std::ops::Range;

use crate::io::dtd::{Dtd, Entity};
use crate::io::limits;
use crate::words::quoted;
use crate::{Error, Result};

#[inline]
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// Whether XML cannot hold `c`, not even as a reference.
pub fn is_forbidden(c: char) -> bool {
    (c < ' ' && !matches!(c, '\t' | '\r' | '\n')) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

/// Whether any byte passes `test`. It looks at whole blocks, so that it is compiled to vector code:
/// the last block overlaps the one before, and a short text is repeated to fill one.
#[inline(always)]
pub fn any_byte(text: &str, test: impl Fn(u8) -> bool) -> bool {
    #[inline(always)]
    fn any_in<const N: usize>(block: &[u8; N], test: &impl Fn(u8) -> bool) -> bool {
        let mut found = false;
        for byte in block {
            found |= test(*byte);
        }
        found
    }
    let bytes = text.as_bytes();
    if let Some(last) = bytes.last_chunk::<16>() {
        for block in bytes.as_chunks::<16>().0 {
            if any_in(block, &test) {
                return true;
            }
        }
        any_in(last, &test)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<8>(), bytes.last_chunk()) {
        any_in(first, &test) | any_in::<8>(last, &test)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<4>(), bytes.last_chunk()) {
        any_in(first, &test) | any_in::<4>(last, &test)
    } else {
        bytes.iter().any(|byte| test(*byte))
    }
}

/// Whether a byte of a tag may call for more than copying: a line end, a reference, or a fault.
#[inline]
pub fn is_special(byte: u8) -> bool {
    (byte < b' ') | (byte == b'&') | (byte == b'<') | (byte == 0xEF)
}

/// Whether `text` has a character that XML cannot hold.
#[inline]
pub fn has_forbidden(text: &str) -> bool {
    any_byte(text, |byte| (byte < b' ') | (byte == 0xEF)) && text.contains(is_forbidden)
}

fn starts_name(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'a'..='z' | '_' | ':' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'
        | '\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

pub fn continues_name(c: char) -> bool {
    starts_name(c)
        || matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'
            | '\u{2040}')
}

/// The length of the name that `text` starts with.
#[inline]
pub fn name_length(text: &str) -> usize {
    /// The ASCII characters that a name may go on with.
    static PLAIN: [bool; 256] = {
        let (mut plain, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            plain[byte as usize] =
                byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b':');
            byte += 1;
        }
        plain
    };
    let bytes = text.as_bytes();
    let plain = bytes.iter().position(|byte| !PLAIN[usize::from(*byte)]).unwrap_or(bytes.len());
    match (bytes.first(), bytes.get(plain)) {
        (Some(b'A'..=b'Z' | b'a'..=b'z'), None | Some(0..=127)) => plain,
        _ if !text.starts_with(starts_name) => 0,
        _ => text.find(|c| !continues_name(c)).unwrap_or(text.len()),
    }
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

/// Whether what stands between `<?` and `?>` starts with a name and nothing else.
pub fn is_instruction(text: &str) -> bool {
    text.split(|c: char| c.is_ascii_whitespace()).next().is_some_and(is_name)
}

/// A name without its namespace prefix.
#[inline]
pub fn local(name: &str) -> &str {
    if any_byte(name, |byte| byte == b':') { name.rsplit(':').next().unwrap_or(name) } else { name }
}

/// How many line ends `text` has.
#[inline]
pub fn line_ends(text: &[u8]) -> u32 {
    if text.len() > 4 && memchr::memchr2(b'\r', b'\n', text).is_none() {
        return 0;
    }
    let is_end =
        |at: usize| text[at] == b'\n' || (text[at] == b'\r' && text.get(at + 1) != Some(&b'\n'));
    (0..text.len()).filter(|&at| is_end(at)).count() as u32
}

/// Where the name and the value of the next attribute after `from` are in `tag`, if it has one.
#[inline]
pub fn attribute(tag: &str, from: usize) -> Result<Option<[Range<usize>; 2]>> {
    let bytes = tag.as_bytes();
    let skip_space = |at: usize| at + bytes[at..].iter().take_while(|&&it| is_space(it)).count();
    let start = skip_space(from);
    if start == bytes.len() {
        return Ok(None);
    }
    let end = start + name_length(&tag[start..]);
    let equals = skip_space(end);
    if start > from && end > start && bytes.get(equals) == Some(&b'=') {
        let open = skip_space(equals + 1);
        if let Some(&quote @ (b'"' | b'\'')) = bytes.get(open)
            && let Some(length) = memchr::memchr(quote, &bytes[open + 1..])
        {
            return Ok(Some([start..end, open + 1..open + 1 + length]));
        }
    }
    Err(ill_formed(format_args!("expected name=\"value\" at {}", quoted(&tag[start..]))))
}

pub fn ill_formed(cause: impl std::fmt::Display) -> Error {
    Error::malformed(format_args!("not well-formed XML: {cause}"))
}

/// The character that a reference such as `#233` or `amp` stands for, if it is of that kind.
pub fn character(reference: &str) -> Result<Option<char>> {
    let (digits, radix) = match reference {
        "amp" => return Ok(Some('&')),
        "lt" => return Ok(Some('<')),
        "gt" => return Ok(Some('>')),
        "quot" => return Ok(Some('"')),
        "apos" => return Ok(Some('\'')),
        _ if reference.starts_with("#x") => (&reference[2..], 16),
        _ if reference.starts_with('#') => (&reference[1..], 10),
        _ => return Ok(None),
    };
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    match code.and_then(char::from_u32) {
        Some(c) => Ok(Some(c)),
        None => Err(ill_formed(format_args!("{} is not a character", quoted(reference)))),
    }
}

/// Bounds the work that the entities of one document can cause.
#[derive(Debug, Default)]
pub struct Budget {
    spent: usize,
}

impl Budget {
    pub fn spend(&mut self, text: &str, depth: usize) -> Result<()> {
        // Even an empty entity costs something to look up.
        self.spent += text.len() + 8;
        if depth >= limits::ENTITY_DEPTH {
            let most = limits::ENTITY_DEPTH;
            return Err(Error::limit(format_args!("entities are nested over {most} deep")));
        }
        if self.spent > limits::ENTITY_EXPANSION {
            let most = limits::size(limits::ENTITY_EXPANSION as u64);
            return Err(Error::limit(format_args!("entities expand to more than {most}")));
        }
        Ok(())
    }

    /// As [`spend`](Self::spend), if `text` is longer than `free`.
    pub fn spend_beyond(&mut self, text: &str, free: usize) -> Result<()> {
        if text.len() > free { self.spend(text, 0) } else { Ok(()) }
    }

    /// The text of the general entity `name`.
    pub fn entity<'a>(&mut self, dtd: &'a Dtd, name: &str, depth: usize) -> Result<&'a str> {
        match dtd.entities.get(name) {
            Some(Entity::Internal(text)) => self.spend(text, depth).map(|()| text.as_str()),
            Some(Entity::External(_)) => Err(Error::malformed(format_args!(
                "&{name}; is an external entity, and those are never opened"
            ))),
            None if is_name(name) => Err(ill_formed(format_args!("&{name}; is not declared"))),
            None => Err(bare_ampersand()),
        }
    }

    /// Appends an attribute's value: references replaced, and line ends and tabs as spaces.
    pub fn normalize(
        &mut self,
        dtd: &Dtd,
        raw: &str,
        depth: usize,
        out: &mut String,
    ) -> Result<()> {
        let mut rest = raw;
        while let Some(at) = rest.find(['&', '<', '\t', '\r', '\n']) {
            out.push_str(&rest[..at]);
            let found = rest.as_bytes()[at];
            rest = &rest[at + 1..];
            match found {
                b'<' => return Err(ill_formed("a value holds \"<\", which must be written &lt;")),
                b'&' => {
                    let (name, after) = rest.split_once(';').ok_or_else(bare_ampersand)?;
                    rest = after;
                    match character(name)? {
                        Some(c) => out.push(c),
                        None => {
                            let text = self.entity(dtd, name, depth)?;
                            self.normalize(dtd, text, depth + 1, out)?;
                        }
                    }
                }
                b'\r' if rest.starts_with('\n') => {}
                _ => out.push(' '),
            }
        }
        out.push_str(rest);
        Ok(())
    }
}

pub fn bare_ampersand() -> Error {
    ill_formed("a value holds \"&\", which must be written &amp;")
}

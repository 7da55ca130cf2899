//! Turns text in any encoding that people save it in into UTF-8, by one policy for every reader.
//!
//! A byte order mark decides, then an XML declaration, and then UTF-8 if the text is valid as that.
//! Any other text is read in the code page that [`guess_code_page`] gives, with [one finding](not_utf8).

use std::io::{self, BufRead, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits;
use crate::{Error, Finding, Rule};

const CHUNK: usize = 1 << 16;

/// The encoding that the first bytes show, by a byte order mark or by the zeros of UTF-16, and
/// the length of that mark.
fn marked(start: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(start).or(match start {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

/// The encoding that an XML declaration at the start names.
fn declared(start: &[u8]) -> Result<Option<&'static Encoding>, Error> {
    let start = String::from_utf8_lossy(&start[..start.len().min(1024)]);
    let declaration = start.trim_start().strip_prefix("<?xml").and_then(|it| it.split("?>").next());
    let after = declaration.and_then(|it| it.split_once("encoding"));
    let Some(label) = after.and_then(|(_, it)| it.split(['"', '\'']).nth(1)) else {
        return Ok(None);
    };
    // Java has names of its own, such as `ISO8859_1`.
    let spellings = [label, &label.replace('_', "-")];
    match spellings.iter().find_map(|it| Encoding::for_label_no_replacement(it.as_bytes())) {
        // The declaration was readable as it is, so whatever it says, this is not UTF-16.
        Some(encoding) => Ok(Some(encoding.output_encoding())),
        None => Err(Error::malformed(format_args!("the encoding \"{label}\" is not supported"))),
    }
}

/// The one finding for text that is not UTF-8, and was read in a guessed `encoding`. Each format
/// has a `rule` of its own for it, since only some standards forbid that.
pub fn not_utf8(rule: &'static Rule, encoding: &'static Encoding) -> Finding {
    rule.finding(format!("the text is not UTF-8, and was read as {}", encoding.name()))
}

/// A whole file or value as text, and the code page that was guessed if it is not in Unicode.
pub fn decode_all(bytes: &[u8]) -> Result<(String, Option<&'static Encoding>), Error> {
    let (mut decoded, mut text) = (Decoded::new(bytes)?, String::new());
    decoded.sample = Some(bytes.to_vec()).filter(|_| str::from_utf8(bytes).is_err());
    decoded.read_to_string(&mut text)?;
    Ok((text, decoded.guess))
}

/// The likeliest code page of text that is not in Unicode. A sign or a letter here and there among
/// ASCII is too little to go on, and is far more often Western than not.
pub fn guess_code_page(text: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(text, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let has_words = text.windows(2).any(|pair| !pair[0].is_ascii() && !pair[1].is_ascii());
    // The second byte of a character of Shift-JIS is often ASCII.
    if has_words || guess == encoding_rs::SHIFT_JIS { guess } else { WINDOWS_1252 }
}

/// The start of a file as text, however well that goes.
pub fn glance(start: &[u8]) -> String {
    let (encoding, mark) = marked(start).unwrap_or((UTF_8, 0));
    encoding.decode_without_bom_handling(&start[mark..]).0.into_owned()
}

/// Reads any text as UTF-8.
///
/// The code page of text that should be UTF-8, and is not, is guessed from the stretch around its
/// first bad byte. If that is Western, the text may be a mix, so only the bad bytes are taken as that.
pub struct Decoded<R> {
    input: R,
    raw: Vec<u8>,
    text: Vec<u8>,
    position: usize,
    /// None while the input is UTF-8.
    decoder: Option<Decoder>,
    ended: bool,
    /// How many bytes of text came before `text`.
    offset: u64,
    /// Where the token that is being read started.
    token_start: u64,
    /// Where in the text the first byte that was not UTF-8 is.
    pub first_bad_byte: Option<u64>,
    /// The code page that was guessed there.
    pub guess: Option<&'static Encoding>,
    /// What to guess from, in place of that stretch.
    sample: Option<Vec<u8>>,
}

impl<R: Read> Decoded<R> {
    pub fn new(mut input: R) -> Result<Self, Error> {
        let mut raw = Vec::new();
        input.by_ref().take(1024).read_to_end(&mut raw)?;
        let (mut encoding, mark) = match marked(&raw) {
            Some(found) => found,
            None => (declared(&raw)?.unwrap_or(UTF_8), 0),
        };
        raw.drain(..mark);
        if raw.starts_with(&[0, 0]) && encoding == UTF_16LE {
            return Err(Error::malformed("the encoding UTF-32 is not supported"));
        }
        if encoding == encoding_rs::X_USER_DEFINED {
            encoding = WINDOWS_1252;
        }
        Ok(Self {
            input,
            raw,
            text: Vec::new(),
            position: 0,
            decoder: (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling()),
            ended: false,
            offset: 0,
            token_start: 0,
            first_bad_byte: None,
            guess: None,
            sample: None,
        })
    }

    /// How many bytes of text have been consumed.
    pub fn consumed(&self) -> u64 {
        self.offset + self.position as u64
    }

    /// Marks the start of a token. Reading fails once a token is past [`limits::VALUE`].
    #[inline]
    pub fn start_token(&mut self) {
        self.token_start = self.consumed();
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        if self.consumed() - self.token_start > limits::VALUE as u64 {
            return Err(limits::too_long("a value").into());
        }
        self.offset += self.text.len() as u64;
        self.position = 0;
        self.text.clear();
        while self.text.is_empty() && !self.ended {
            self.raw.reserve(CHUNK);
            self.ended = self.input.by_ref().take(CHUNK as u64).read_to_end(&mut self.raw)? == 0;
            match self.decoder {
                Some(_) => self.transcode()?,
                None => self.check_utf8()?,
            }
        }
        Ok(())
    }

    fn transcode(&mut self) -> Result<(), Error> {
        let Some(decoder) = &mut self.decoder else { return Ok(()) };
        self.text.resize(self.raw.len() * 3 + 16, 0);
        if self.guess.is_some() {
            // A guess may be wrong for some bytes. They show as U+FFFD, and the finding says why.
            let (_, _, written, _) = decoder.decode_to_utf8(&self.raw, &mut self.text, self.ended);
            self.text.truncate(written);
            self.raw.clear();
            return Ok(());
        }
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&self.raw, &mut self.text, self.ended);
        self.text.truncate(written);
        self.raw.clear();
        if result == DecoderResult::InputEmpty {
            return Ok(());
        }
        self.text.clear();
        let encoding = decoder.encoding().name();
        Err(Error::malformed(format_args!("cut off or damaged: the text is not valid {encoding}")))
    }

    fn check_utf8(&mut self) -> Result<(), Error> {
        let Err(fault) = simdutf8::compat::from_utf8(&self.raw) else {
            std::mem::swap(&mut self.raw, &mut self.text);
            return Ok(());
        };
        if self.guess.is_none() && (fault.error_len().is_some() || self.ended) {
            let guess = guess_code_page(&self.sample.take().unwrap_or_else(|| self.raw.clone()));
            self.guess = Some(guess);
            self.first_bad_byte = Some(self.offset + fault.valid_up_to() as u64);
            if guess != WINDOWS_1252 {
                self.decoder = Some(guess.new_decoder_without_bom_handling());
                return self.transcode();
            }
        }
        let mut done = 0;
        for chunk in self.raw.utf8_chunks() {
            self.text.extend_from_slice(chunk.valid().as_bytes());
            done += chunk.valid().len();
            let may_continue = done + chunk.invalid().len() == self.raw.len() && !self.ended;
            if !may_continue && !chunk.invalid().is_empty() {
                let (western, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
                self.text.extend_from_slice(western.as_bytes());
                done += chunk.invalid().len();
            }
        }
        self.raw.drain(..done);
        Ok(())
    }
}

impl<R: Read> BufRead for Decoded<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.text.len() {
            self.refill()?;
        }
        Ok(&self.text[self.position..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.position += count;
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> (String, Option<u64>) {
        let (mut decoded, mut text) = (Decoded::new(bytes).unwrap(), String::new());
        decoded.read_to_string(&mut text).unwrap();
        (text, decoded.first_bad_byte)
    }

    #[test]
    fn a_character_may_straddle_two_chunks() {
        let text = "語".repeat(CHUNK);
        assert_eq!(decode(text.as_bytes()), (text, None));
    }

    #[test]
    fn bytes_that_are_not_utf8_are_windows_1252() {
        assert_eq!(decode(b"10 \xB5F \x96 caf\xE9"), ("10 µF – café".into(), Some(3)));
    }

    #[test]
    fn words_tell_a_code_page_and_stray_signs_do_not() {
        use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251};
        for (text, encoding) in [
            ("C1,10µF ±5%,85°C\n", WINDOWS_1252),
            ("Größe,Maß\nØ12,10µF ±5%\n", WINDOWS_1252),
            ("R1,Резистор постоянный\n", WINDOWS_1251),
            ("R1,贴片电阻,数量\n", GBK),
            ("1,ケース,カバー\n", SHIFT_JIS),
        ] {
            let bytes = encoding.encode(text).0;
            assert_eq!(guess_code_page(&bytes).decode(&bytes).0, text);
        }
    }

    #[test]
    fn utf16_needs_no_mark() {
        assert_eq!(decode(b"\0<\0a\0\xE9").0, "<aé");
        assert_eq!(decode(b"\xFF\xFE<\0a\0").0, "<a");
    }
}

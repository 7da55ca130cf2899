//! Cuts a document into batches of tokens, and checks that it is well-formed.
//!
//! quick-xml finds the markup. It accepts a document that is cut off between tags, has two roots or
//! has a broken attribute, and it applies no entities, so those are done here.

use std::io::{BufRead, Read};
use std::ops::Range;
use std::rc::Rc;

use quick_xml::errors::{Error as XmlError, IllFormedError, SyntaxError};
use quick_xml::events::{BytesDecl, Event};

use super::repeat::Pattern;
use super::syntax::{self, Budget, any_byte, ill_formed, is_space, is_special, line_ends};
use crate::findings::Skipped;
use crate::io::decode::{Decoded, not_utf8};
use crate::io::dtd::{AttributeKind, Dtd};
use crate::io::{
    COMMENTS_SKIPPED, CONTROL_CHARACTER, MISPLACED_DECLARATION, WRONG_ENCODING, limits,
};
use crate::words::quoted;
use crate::{Error, Finding, Result};

/// A stretch of a batch's text.
#[derive(Clone, Copy)]
pub struct Span(u32, u32);

#[derive(Clone, Copy)]
pub enum Token {
    /// The span of `attributes` counts in [`Batch::attributes`].
    Start {
        line: u32,
        name: Span,
        attributes: Span,
        /// Whether it is known to differ from the last start tag only in its values.
        repeats: bool,
    },
    End,
    /// `is_layout` is set on white space that is written as such.
    Text {
        line: u32,
        text: Span,
        is_layout: bool,
    },
    /// A comment or a processing instruction.
    Aside {
        line: u32,
    },
}

#[derive(Default)]
pub struct Batch {
    text: String,
    attributes: Vec<[Span; 2]>,
    pub tokens: Vec<Token>,
    pub findings: Vec<Finding>,
}

impl Batch {
    #[inline]
    pub fn str(&self, span: Span) -> &str {
        &self.text[span.0 as usize..span.1 as usize]
    }

    #[inline]
    pub fn attributes(&self, span: Span) -> &[[Span; 2]] {
        &self.attributes[span.0 as usize..span.1 as usize]
    }

    #[inline]
    fn add(&mut self, text: &str) -> Span {
        let start = self.text.len();
        self.text.push_str(text);
        self.since(start)
    }

    fn since(&self, start: usize) -> Span {
        Span(start as u32, self.text.len() as u32)
    }
}

pub struct Tokenizer<R> {
    reader: quick_xml::Reader<Decoded<R>>,
    buffer: Vec<u8>,
    state: State,
    encoding_reported: bool,
}

#[derive(Default)]
struct State {
    line: u32,
    depth: usize,
    root: Option<String>,
    started: bool,
    after_end: bool,
    doctype: Option<Rc<Dtd>>,
    has_defaults: bool,
    has_comment: bool,
    budget: Budget,
    pattern: Pattern,
    /// Whether the last start tag has that pattern.
    is_on_pattern: bool,
}

fn reader<R>(input: R) -> quick_xml::Reader<R> {
    let mut reader = quick_xml::Reader::from_reader(input);
    reader.config_mut().check_comments = true;
    reader
}

impl<R: Read> Tokenizer<R> {
    pub fn new(input: R) -> Result<Self> {
        let state = State { line: 1, ..State::default() };
        let reader = reader(Decoded::new(input)?);
        Ok(Self { reader, buffer: Vec::new(), state, encoding_reported: false })
    }

    /// The next batch, or none at the end of a whole document.
    pub fn next(&mut self) -> Result<Option<Batch>> {
        const SIZE: usize = 1 << 17;
        let mut batch = Batch {
            text: String::with_capacity(SIZE + 4096),
            attributes: Vec::with_capacity(SIZE / 24),
            tokens: Vec::with_capacity(SIZE / 24),
            findings: Vec::new(),
        };
        while batch.text.len() < SIZE && batch.tokens.len() < SIZE / 8 {
            if !self.read(&mut batch).map_err(|error| error.at_line(self.state.line))? {
                let is_empty = batch.tokens.is_empty() && batch.findings.is_empty();
                return Ok((!is_empty).then_some(batch));
            }
        }
        Ok(Some(batch))
    }

    #[inline]
    fn read(&mut self, batch: &mut Batch) -> Result<bool> {
        self.buffer.clear();
        self.reader.get_mut().start_token();
        let event = self.reader.read_event_into(&mut self.buffer).map_err(explain)?;
        let input = self.reader.get_ref();
        if !self.encoding_reported && input.first_bad_byte.is_some_and(|at| at < input.consumed()) {
            self.encoding_reported = true;
            let finding = input.guess.map(|guess| not_utf8(&WRONG_ENCODING, guess));
            batch.findings.extend(finding.map(|it| it.at_line(self.state.line)));
        }
        if let Event::Eof = event {
            return match (&self.state.root, self.state.depth) {
                (Some(_), 0) => Ok(false),
                (Some(root), _) => Err(cut_off(format_args!("it ends before </{root}>"))),
                (None, _) => Err(cut_off("it ends before its first element")),
            };
        }
        let closes = matches!(event, Event::Empty(_) | Event::End(_));
        if self.state.take(event, 0, batch)? {
            self.state.line = self.state.line.saturating_add(line_ends(&self.buffer));
        }
        if closes {
            self.take_short_cuts(batch)?;
        }
        Ok(true)
    }

    /// After an element, takes what needs no parser: the white space before the next tag, which
    /// makes no token there, and the elements that fit the [`Pattern`].
    #[inline]
    fn take_short_cuts(&mut self, batch: &mut Batch) -> Result<()> {
        let (input, state) = (self.reader.get_mut(), &mut self.state);
        input.fill_buf()?;
        let may_repeat = (1..limits::DEPTH).contains(&state.depth)
            && (self.encoding_reported || input.first_bad_byte.is_none());
        let (ahead, mut done) = (input.fill_buf()?, 0);
        while let Some(length) = ahead[done..].iter().position(|byte| !is_space(*byte))
            && ahead[done + length] == b'<'
        {
            state.line = state.line.saturating_add(line_ends(&ahead[done..][..length]));
            done += length;
            match may_repeat.then(|| state.repeat(&ahead[done..], batch)).flatten() {
                Some(length) => done += length,
                None => break,
            }
        }
        input.consume(done);
        Ok(())
    }
}

impl State {
    /// Adds an event's tokens, and says whether it may span lines.
    #[inline]
    fn take(&mut self, event: Event, nesting: usize, batch: &mut Batch) -> Result<bool> {
        let (line, started) = (self.line, std::mem::replace(&mut self.started, true));
        match event {
            Event::Start(tag) => return self.start(&tag, batch),
            Event::Empty(tag) => {
                let spans_lines = self.start(&tag, batch)?;
                self.learn(&tag, batch);
                self.end(batch);
                return Ok(spans_lines);
            }
            Event::End(_) => self.end(batch),
            Event::Text(text) if text.bytes().all(is_space) => {
                if self.depth > 0 && !self.after_end {
                    self.text(&text.xml10_content(), true, batch)?;
                }
            }
            // DOS programs end a file with Ctrl-Z, and some transfers pad it with zeros.
            Event::Text(text) if self.is_done() && text.bytes().all(|byte| byte <= b' ') => {
                self.check_characters(&text, "the end of the file", batch);
            }
            Event::Text(text) if text.contains("]]>") => return Err(ill_formed("text holds ]]>")),
            Event::Text(text) => self.text(&text.xml10_content(), false, batch)?,
            Event::CData(text) => self.text(&text.xml10_content(), false, batch)?,
            Event::GeneralRef(name) => self.reference(&name, nesting, batch)?,
            Event::Comment(text) => {
                if !std::mem::replace(&mut self.has_comment, true) {
                    let finding = COMMENTS_SKIPPED.finding("comments are not converted");
                    batch.findings.push(finding.at_line(line).skipping(Skipped::Comments));
                }
                self.aside(&text, batch);
            }
            Event::PI(instruction) => {
                let target = instruction.target();
                if !syntax::is_name(target) || target.eq_ignore_ascii_case("xml") {
                    return Err(ill_formed(format_args!("<?{target} is not an instruction")));
                }
                self.aside(&instruction, batch);
            }
            Event::Decl(declaration) if self.root.is_none() => {
                check_declaration(&declaration)?;
                if started {
                    let message = "the XML declaration is not at the very start";
                    batch.findings.push(MISPLACED_DECLARATION.finding(message).at_line(line));
                }
            }
            Event::DocType(text) if self.root.is_none() && self.doctype.is_none() => {
                self.check_characters(&text, "the DTD", batch);
                let dtd = Dtd::from_doctype(&text, &mut self.budget)?;
                let mut attributes = dtd.elements.iter().flat_map(|element| &element.attributes);
                self.has_defaults = attributes.any(|attribute| attribute.default.is_some());
                self.doctype = Some(Rc::new(dtd));
            }
            Event::Decl(_) | Event::DocType(_) => {
                return Err(ill_formed("a declaration after the start: are two files joined?"));
            }
            Event::Eof => {}
        }
        Ok(true)
    }

    /// Takes the tag that was just added as the pattern, if its values are as it spells them.
    fn learn(&mut self, tag: &str, batch: &Batch) {
        let Some(&Token::Start { name: Span(base, end), attributes, .. }) = batch.tokens.last()
        else {
            return;
        };
        // A value that was rewritten, or added as a default, is stored after the tag. It may be
        // empty, so only its place shows that. One in the tag ends before its closing quote.
        let is_in_tag = |[_, value]: &[Span; 2]| (value.1 as usize) < base as usize + tag.len();
        if batch.attributes(attributes).iter().all(is_in_tag) {
            let place = |Span(start, end)| (start - base) as usize..(end - base) as usize;
            let attributes = batch.attributes(attributes).iter().map(|pair| pair.map(place));
            self.pattern.set(tag, (end - base) as usize, attributes);
            self.is_on_pattern = true;
        }
    }

    /// Adds the element that `input` starts with if it fits the pattern, and gives its length.
    #[inline]
    fn repeat(&mut self, input: &[u8], batch: &mut Batch) -> Option<usize> {
        let (base, first) = (batch.text.len() as u32, batch.attributes.len());
        let span = |range: Range<usize>| Span(base + range.start as u32, base + range.end as u32);
        let Some(tag) = self.pattern.fit(input, |pair| batch.attributes.push(pair.map(span)))
        else {
            batch.attributes.truncate(first);
            return None;
        };
        batch.add(tag);
        let name = span(0..self.pattern.name_length);
        let attributes = Span(first as u32, batch.attributes.len() as u32);
        let repeats = std::mem::replace(&mut self.is_on_pattern, true);
        batch
            .tokens
            .extend([Token::Start { line: self.line, name, attributes, repeats }, Token::End]);
        Some("</>".len() + tag.len())
    }

    fn is_done(&self) -> bool {
        self.depth == 0 && self.root.is_some()
    }

    #[inline]
    fn start(&mut self, tag: &str, batch: &mut Batch) -> Result<bool> {
        let mut at = syntax::name_length(tag);
        let name = &tag[..at];
        if at == 0 {
            return Err(ill_formed(format_args!("{} is not a tag", quoted(&format!("<{tag}>")))));
        } else if self.depth == 0 && self.root.replace(name.to_owned()).is_some() {
            return Err(ill_formed(format_args!("<{name}> is a second root element")));
        } else if self.depth == limits::DEPTH {
            let most = limits::DEPTH;
            return Err(Error::limit(format_args!("elements are nested over {most} deep")));
        }
        (self.depth, self.after_end, self.is_on_pattern) = (self.depth + 1, false, false);

        let has_special = any_byte(tag, is_special);
        let Span(base, _) = batch.add(tag);
        let span = |range: Range<usize>| Span(base + range.start as u32, base + range.end as u32);
        let first = batch.attributes.len();
        let line = self.line;
        let placed = |error: Error, at: usize| {
            let before = &tag[..tag.len() - tag[at..].trim_start().len()];
            error.at_line(line.saturating_add(line_ends(before.as_bytes())))
        };
        while let Some([key, value]) = syntax::attribute(tag, at).map_err(|it| placed(it, at))? {
            at = value.end + 1;
            let raw = &tag[value.clone()];
            let is_padded = raw.starts_with(' ') || raw.ends_with(' ');
            let value = match is_padded || (has_special && any_byte(raw, is_special)) {
                true => self
                    .value(name, &tag[key.clone()], raw, batch)
                    .map_err(|it| placed(it, key.start))?,
                false => span(value),
            };
            batch.attributes.push([span(key), value]);
        }
        check_distinct(batch, first)?;
        if self.has_defaults {
            self.add_defaults(name, first, batch)?;
        }
        let attributes = Span(first as u32, batch.attributes.len() as u32);
        let name = span(0..name.len());
        batch.tokens.push(Token::Start { line: self.line, name, attributes, repeats: false });
        Ok(has_special)
    }

    fn value(&mut self, element: &str, key: &str, raw: &str, batch: &mut Batch) -> Result<Span> {
        let dtd = self.doctype.clone().unwrap_or_default();
        let mut value = String::new();
        self.budget.normalize(&dtd, raw, 0, &mut value)?;
        self.check_characters(&value, key, batch);
        let declared = dtd.element(element).and_then(|element| element.attribute(key));
        let is_token = declared.is_some_and(|it| it.kind != AttributeKind::Text);
        Ok(batch.add(if is_token { value.trim_matches(' ') } else { &value }))
    }

    fn add_defaults(&mut self, element: &str, first: usize, batch: &mut Batch) -> Result<()> {
        let dtd = self.doctype.clone().unwrap_or_default();
        for attribute in dtd.element(element).iter().flat_map(|element| &element.attributes) {
            let Some(default) = &attribute.default else { continue };
            if !batch.attributes[first..].iter().any(|[key, _]| batch.str(*key) == attribute.name) {
                // A default can multiply text as an entity can, but short ones are common.
                self.budget.spend_beyond(default, 64)?;
                let pair = [batch.add(&attribute.name), batch.add(default)];
                batch.attributes.push(pair);
            }
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self, batch: &mut Batch) {
        (self.depth, self.after_end) = (self.depth.saturating_sub(1), true);
        batch.tokens.push(Token::End);
    }

    fn text(&mut self, text: &str, is_layout: bool, batch: &mut Batch) -> Result<()> {
        if self.depth == 0 {
            let blank = &text.as_bytes()[..text.len() - text.trim_start().len()];
            let cause = format!("{} is outside the root element", quoted(text.trim()));
            return Err(ill_formed(cause).at_line(self.line.saturating_add(line_ends(blank))));
        }
        if !is_layout {
            self.check_characters(text, "the text", batch);
            self.after_end = false;
        }
        let text = batch.add(text);
        batch.tokens.push(Token::Text { line: self.line, text, is_layout });
        Ok(())
    }

    fn aside(&mut self, text: &str, batch: &mut Batch) {
        self.check_characters(text, "a comment", batch);
        batch.tokens.push(Token::Aside { line: self.line });
    }

    fn reference(&mut self, name: &str, nesting: usize, batch: &mut Batch) -> Result<()> {
        if let Some(c) = syntax::character(name)? {
            return self.text(c.encode_utf8(&mut [0; 4]), false, batch);
        }
        let (dtd, depth) = (self.doctype.clone().unwrap_or_default(), self.depth);
        let mut inner = reader(self.budget.entity(&dtd, name, nesting)?.as_bytes());
        loop {
            match inner.read_event().map_err(explain)? {
                Event::Eof if self.depth == depth && depth > 0 => return Ok(()),
                Event::Eof => return Err(ill_formed(format_args!("&{name}; is not balanced"))),
                event => self.take(event, nesting + 1, batch)?,
            };
        }
    }

    fn check_characters(&self, text: &str, place: &str, batch: &mut Batch) {
        if syntax::has_forbidden(text) {
            let code = text.chars().find(|c| syntax::is_forbidden(*c)).map_or(0, u32::from);
            let message = format!("{place} holds the control character U+{code:04X}");
            batch.findings.push(CONTROL_CHARACTER.finding(message).at_line(self.line));
        }
    }
}

#[inline]
fn check_distinct(batch: &Batch, first: usize) -> Result<()> {
    let keys = || batch.attributes[first..].iter().map(|[key, _]| batch.str(*key));
    let repeated = if keys().len() <= 32 {
        keys().enumerate().find(|(at, key)| keys().take(*at).any(|it| it == *key)).map(|it| it.1)
    } else {
        let mut seen = foldhash::HashSet::default();
        keys().find(|key| !seen.insert(*key))
    };
    repeated.map_or(Ok(()), |key| Err(ill_formed(format_args!("the attribute {key} occurs twice"))))
}

fn check_declaration(declaration: &BytesDecl) -> Result<()> {
    let mut expected = ["version", "encoding", "standalone"].into_iter();
    let mut at = "xml".len();
    let mut is_sound = declaration.version().is_ok_and(|version| version.starts_with("1."));
    while let Some([key, value]) = syntax::attribute(declaration, at)? {
        at = value.end + 1;
        let (key, value) = (&declaration[key], &declaration[value]);
        is_sound &= expected.any(|name| name == key);
        is_sound &= key != "standalone" || ["yes", "no"].contains(&value);
    }
    if is_sound { Ok(()) } else { Err(ill_formed("the XML declaration is damaged")) }
}

fn cut_off(how: impl std::fmt::Display) -> Error {
    Error::malformed(format_args!("the file is cut off: {how}"))
}

fn explain(error: XmlError) -> Error {
    match error {
        XmlError::Io(error) => Error::from(&*error),
        XmlError::IllFormed(IllFormedError::UnclosedReference) => syntax::bare_ampersand(),
        XmlError::IllFormed(cause) => ill_formed(cause),
        XmlError::Syntax(SyntaxError::InvalidBangMarkup) => ill_formed("unknown markup after <!"),
        XmlError::Syntax(_) => cut_off("the tag, quote or comment that opens here never closes"),
        other => ill_formed(other),
    }
}

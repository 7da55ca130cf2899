//! Reads XML as a stream of events, validating it on the way, and writes it.

mod repeat;
pub mod syntax;
mod tokens;
mod write;

use std::io::Read;
use std::sync::mpsc;

use tokens::{Batch, Span, Token, Tokenizer};
pub use write::{Markup, displayable};

use super::dtd::Validator;
use super::{EntryId, Source};
use crate::Result;
use crate::findings::Findings;

/// A document of this size is tokenized and validated on a thread of its own.
const WORTH_A_THREAD: u64 = 1 << 20;

/// Gives the document in one entry of `source` to `consume`, then reads what is left of it, so
/// that a fault near its end is never missed.
pub fn read<T>(
    source: &Source,
    entry: EntryId,
    validator: Validator,
    findings: &mut Findings,
    consume: impl FnOnce(&mut Xml) -> Result<T>,
) -> Result<T> {
    findings.add_part(0, &source.label(entry));
    let mut faults = findings.fork();
    let run = |batches: &mut dyn FnMut() -> Result<Option<Batch>>| {
        let mut xml =
            Xml { batches, batch: Batch::default(), position: 0, is_done: false, findings };
        let value = consume(&mut xml)?;
        while xml.next()? != Event::Done {}
        Ok(value)
    };
    let value = source.parse(entry, |input| {
        let findings = &mut faults;
        if source.entries[entry].size < WORTH_A_THREAD {
            let mut checked = Checked { tokenizer: Tokenizer::new(input)?, validator, findings };
            return run(&mut || checked.next());
        }
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::sync_channel(4);
            let send_all = move |sender: &mpsc::SyncSender<_>| {
                let mut checked =
                    Checked { tokenizer: Tokenizer::new(input)?, validator, findings };
                while let Some(batch) = checked.next()?
                    && sender.send(Ok(batch)).is_ok()
                {}
                Ok(())
            };
            scope.spawn(move || {
                send_all(&sender).unwrap_or_else(|error| _ = sender.send(Err(error)))
            });
            run(&mut move || receiver.recv().ok().transpose())
        })
    })?;
    findings.join(faults);
    Ok(value)
}

/// The batches of a document, each validated before it is passed on.
struct Checked<'a, R> {
    tokenizer: Tokenizer<R>,
    validator: Validator<'a>,
    findings: &'a mut Findings,
}

impl<R: Read> Checked<'_, R> {
    fn next(&mut self) -> Result<Option<Batch>> {
        let Self { tokenizer, validator, findings } = self;
        let Some(mut batch) = tokenizer.next()? else {
            validator.finish(findings);
            return Ok(None);
        };
        findings.extend(batch.findings.drain(..));
        for &token in &batch.tokens {
            match token {
                Token::Start { .. } => validator.start(Tag::of(&batch, token), findings),
                Token::End => validator.end(findings),
                Token::Text { line, is_layout, .. } => {
                    validator.content(line, !is_layout, findings)
                }
                Token::Aside { line } => validator.content(line, false, findings),
            }
        }
        Ok(Some(batch))
    }
}

/// The name of the root element, without a prefix, as far as the start of a document shows it.
pub fn root_name(head: &str) -> Option<String> {
    use quick_xml::events::Event::{DocType, Empty, Eof, Start};
    let head = head.trim_start();
    let mut reader = quick_xml::Reader::from_str(head.starts_with('<').then_some(head)?);
    let first_name = |text: &str| syntax::local(&text[..syntax::name_length(text)]).to_owned();
    let mut declared = None;
    loop {
        let position = reader.buffer_position() as usize;
        match reader.read_event() {
            Ok(Start(tag) | Empty(tag)) => return Some(first_name(&tag)),
            Ok(DocType(text)) => declared = Some(first_name(text.trim_start())),
            Ok(Eof) => return declared,
            Ok(_) => {}
            Err(_) if declared.is_some() => return declared,
            Err(_) => {
                let rest = head.get(position..)?.strip_prefix('<')?;
                let name = first_name(rest.trim_start_matches("!DOCTYPE").trim_start());
                return (!name.is_empty()).then_some(name);
            }
        }
    }
}

/// Whether the start of a document is taken up by comments, so that its root cannot be seen.
pub fn has_long_prolog(head: &str) -> bool {
    head.len() > 1 << 16 && head.trim_start().starts_with('<') && root_name(head).is_none()
}

/// What [`Xml::next`] has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// See [`Xml::tag`].
    Start,
    End,
    /// See [`Xml::text`]. One stretch of text may come as several events.
    Text,
    /// The end of the document.
    Done,
}

/// A document that is being read.
pub struct Xml<'a> {
    batches: &'a mut dyn FnMut() -> Result<Option<Batch>>,
    batch: Batch,
    /// The position after the current token.
    position: usize,
    is_done: bool,
    pub findings: &'a mut Findings,
}

impl Xml<'_> {
    #[inline]
    pub fn next(&mut self) -> Result<Event> {
        loop {
            let Some(&token) = self.batch.tokens.get(self.position) else {
                let batch = if self.is_done { None } else { (self.batches)()? };
                let Some(batch) = batch else {
                    self.is_done = true;
                    return Ok(Event::Done);
                };
                (self.batch, self.position) = (batch, 0);
                continue;
            };
            self.position += 1;
            match token {
                Token::Start { .. } => return Ok(Event::Start),
                Token::End => return Ok(Event::End),
                Token::Text { .. } => return Ok(Event::Text),
                Token::Aside { .. } => {}
            }
        }
    }

    /// Reads the next element if it has no content and `take` makes something of its tag. It may
    /// pass up one that would do, so it is only a short cut for what [`next`](Self::next) does.
    #[inline]
    pub fn take_empty<T>(&mut self, take: impl FnOnce(Tag) -> Option<T>) -> Option<T> {
        let rest = &self.batch.tokens[self.position..];
        let layout = usize::from(matches!(rest.first()?, Token::Text { is_layout: true, .. }));
        let &[token @ Token::Start { .. }, Token::End] = rest[layout..].first_chunk()? else {
            return None;
        };
        take(Tag::of(&self.batch, token)).inspect(|_| self.position += layout + 2)
    }

    /// The tag of the current [`Event::Start`].
    #[inline]
    pub fn tag(&self) -> Tag<'_> {
        Tag::of(&self.batch, self.batch.tokens[self.position - 1])
    }

    /// Reads the element that has just started to its end, and gives each value in it with its
    /// path: `a/b`, `a/b[2]/@c`. An element with nothing in it is given with no value.
    pub fn flatten(&mut self, take: &mut dyn FnMut(&str, &str)) -> Result<()> {
        struct Open {
            path_length: usize,
            text: String,
            children: foldhash::HashMap<String, usize>,
            is_bare: bool,
        }
        let (mut path, mut open, mut event) = (String::new(), Vec::<Open>::new(), Event::Start);
        loop {
            match (event, open.last_mut()) {
                (Event::Start, parent) => {
                    let (tag, path_length) = (self.tag(), path.len());
                    let count = parent.map_or(1, |parent| {
                        path.push('/');
                        parent.is_bare = false;
                        *parent
                            .children
                            .entry(tag.name.into())
                            .and_modify(|it| *it += 1)
                            .or_insert(1)
                    });
                    path +=
                        &if count > 1 { format!("{}[{count}]", tag.name) } else { tag.name.into() };
                    tag.attributes()
                        .for_each(|(key, value)| take(&format!("{path}/@{key}"), value));
                    let is_bare = tag.attributes().next().is_none();
                    open.push(Open {
                        path_length,
                        text: String::new(),
                        children: <_>::default(),
                        is_bare,
                    });
                }
                (Event::Text, Some(element)) => element.text += self.text(),
                _ => {
                    let Some(element) = open.pop() else { return Ok(()) };
                    if element.is_bare || !element.text.trim_ascii().is_empty() {
                        take(&path, &element.text);
                    }
                    path.truncate(element.path_length);
                    if open.is_empty() {
                        return Ok(());
                    }
                }
            }
            event = self.next()?;
        }
    }

    /// The text of the current [`Event::Text`].
    #[inline]
    pub fn text(&self) -> &str {
        match self.batch.tokens[self.position - 1] {
            Token::Text { text, .. } => self.batch.str(text),
            _ => unreachable!("the current event is not text"),
        }
    }
}

/// A start tag.
#[derive(Clone, Copy)]
pub struct Tag<'a> {
    pub name: &'a str,
    pub line: u32,
    /// Whether it is known to differ from the last start tag only in its values.
    pub repeats: bool,
    batch: &'a Batch,
    attributes: &'a [[Span; 2]],
}

impl<'a> Tag<'a> {
    #[inline]
    fn of(batch: &'a Batch, token: Token) -> Self {
        let Token::Start { line, name, attributes, repeats } = token else {
            unreachable!("the current event is not a start tag")
        };
        Self {
            name: batch.str(name),
            line,
            repeats,
            batch,
            attributes: batch.attributes(attributes),
        }
    }

    /// The names and values of its attributes.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.attributes.iter().map(|[key, value]| (self.batch.str(*key), self.batch.str(*value)))
    }

    pub fn get(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value)
    }
}

/// Whether an attribute belongs to XML's own machinery and not to the data.
pub fn is_plumbing(attribute: &str) -> bool {
    attribute == "xmlns" || attribute.starts_with("xmlns:") || attribute.starts_with("xsi:")
}

//! Checks a document against a DTD as its events go by.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::content::Automaton;
use super::{Attribute, AttributeKind, Content, Dtd, Element, ElementId};
use crate::findings::{Finding, Findings, Rule, rules};
use crate::io::xml::Tag;
use crate::io::xml::syntax::{continues_name, is_name, local};
use crate::model::Text;
use crate::words::{listed, quoted, suggestion};

rules! {
    /// An element is not in the DTD.
    ///
    /// Its content is kept and carried, but no other program is obliged to understand it.
    ///
    /// Help: check the spelling, or agree on a DTD that has it and use --dtd
    UNKNOWN_ELEMENT: Departure = "dtd" / "unknown-element";

    /// An element has an attribute that the DTD does not give it.
    ///
    /// The value is kept. A name in another case, or a well-known other spelling such as
    /// `versionIdentifier` for `versionIdentifer`, is read as the standard's attribute.
    ///
    /// Help: check the spelling, or agree on a DTD that has it and use --dtd
    UNKNOWN_ATTRIBUTE: Departure = "dtd" / "unknown-attribute";

    /// An element lacks an attribute that the DTD requires.
    ///
    /// The value is taken as unknown. In PDX output the attribute is written empty.
    ///
    /// Help: ask the sender for the value if you need it; the rest of the data is unaffected
    MISSING_ATTRIBUTE: Departure = "dtd" / "missing-attribute";

    /// An attribute has a value that the DTD does not allow.
    ///
    /// It is not in the attribute's list of values, or it is an identifier that is not an XML
    /// name. A part number such as `100-2001` is not one, since it starts with a digit.
    ///
    /// Help: use one of the listed values, or an identifier that starts with a letter
    INVALID_VALUE: Departure = "dtd" / "invalid-value";

    /// An element's children are not those that the DTD describes.
    ///
    /// A child is out of order, repeated, missing or not allowed there, or there is text where
    /// none belongs. An empty list such as `<Items/>` is a case of this.
    ///
    /// Help: compare the element with its declaration, which `cmconv schema` prints
    INVALID_CONTENT: Departure = "dtd" / "invalid-content";

    /// Two elements of one kind have the same identifier.
    ///
    /// A reference to it could mean either.
    ///
    /// Help: give each element an identifier of its own
    DUPLICATE_ID: Error = "dtd" / "duplicate-id";

    /// An identifier is repeated, though no reference can mistake one element for another.
    ///
    /// All identifiers of a document share one space, so an item and a contact cannot both be `A1`.
    /// In PDX a row of an approved supplier list often has the identifier of its supplier part:
    /// the text of IPC-2578 asks for that, and its DTD forbids it. The output has distinct ones.
    ///
    /// Help: give each element an identifier of its own, or other XML readers may refuse the file
    REPEATED_ID: Departure = "dtd" / "repeated-id";

    /// An attribute refers to an identifier that no element has.
    ///
    /// A BOM line may name an item that is not in the package, but then it must leave the item's
    /// unique identifier out. See also `reference-to-nothing`.
    ///
    /// Help: add what it refers to, or remove the attribute
    UNKNOWN_ID: Departure = "dtd" / "unknown-id";
}

/// The state of one document's validation.
pub struct Validator<'a> {
    dtd: &'a Dtd,
    /// The attributes that hold a business name, such as a part number.
    naming: &'a [&'a str],
    /// The elements that have an identifier, though no reference is to them.
    unlinkable: &'a [&'a str],
    /// The open elements are `frames[..depth]`. The rest are kept for their buffers.
    frames: Vec<Frame<'a>>,
    depth: usize,
    scratch: Vec<usize>,
    /// The last start tag's element, if that tag would be valid whatever its values.
    lenient: Option<ElementId>,
    subject: (usize, Text),
    /// The element that has each identifier, and its line.
    ids: HashMap<Box<str>, (&'a str, u32)>,
    /// The same for each later element of another kind that has an identifier too.
    repeated: HashMap<(Box<str>, &'a str), u32>,
    /// References to identifiers that had not been seen yet.
    pending: Vec<(Box<str>, &'a str, u32, Text)>,
}

#[derive(Default)]
struct Frame<'a> {
    id: Option<ElementId>,
    /// None where it is unknown, or its content has been faulted already.
    element: Option<&'a Element>,
    line: u32,
    states: Vec<usize>,
}

impl<'a> Validator<'a> {
    pub fn new(dtd: &'a Dtd, naming: &'a [&'a str]) -> Self {
        Self {
            dtd,
            naming,
            unlinkable: &[],
            frames: Vec::new(),
            depth: 0,
            scratch: Vec::new(),
            lenient: None,
            subject: (0, Text::EMPTY),
            ids: HashMap::default(),
            repeated: HashMap::default(),
            pending: Vec::new(),
        }
    }

    /// Names the elements that no reference is to, so that they may share an identifier.
    pub fn with_unlinkable(self, unlinkable: &'a [&'a str]) -> Self {
        Self { unlinkable, ..self }
    }

    #[inline]
    pub fn start(&mut self, tag: Tag, findings: &mut Findings) {
        if self.subject.1.is_empty()
            && let Some((_, name)) = tag.attributes().find(|(key, _)| self.naming.contains(key))
        {
            self.subject = (self.depth, name.into());
        }
        // Elements come in runs, so the last one at this depth spares most lookups.
        let last = self.frames.get(self.depth).and_then(|frame| frame.id);
        let known = self.lenient.take().filter(|_| tag.repeats);
        let id = known.or_else(|| last.filter(|&id| self.dtd[id].name == tag.name));
        let id = id.or_else(|| self.dtd.id(tag.name)).or_else(|| self.dtd.id(local(tag.name)));
        let id = id.filter(|&id| self.dtd[id].content.is_some());
        match id {
            Some(id) => {
                self.child(id, tag.line, findings);
                let is_lenient = known.is_some() || self.attributes(&self.dtd[id], tag, findings);
                self.lenient = is_lenient.then_some(id);
            }
            None => {
                let known = self.dtd.elements.iter().map(|element| element.name.as_str());
                let hint = hint(&UNKNOWN_ELEMENT, tag.name, known, findings);
                let message = format!("<{}> is not in the DTD{hint}", tag.name);
                findings.push(self.finding(&UNKNOWN_ELEMENT, tag.line, message));
            }
        }
        if self.depth == self.frames.len() {
            self.frames.push(Frame::default());
        }
        let frame = &mut self.frames[self.depth];
        (frame.id, frame.element, frame.line) = (id, id.map(|id| &self.dtd[id]), tag.line);
        frame.states.clear();
        frame.states.push(0);
        self.depth += 1;
    }

    #[inline]
    fn child(&mut self, id: ElementId, line: u32, findings: &mut Findings) {
        let Some(frame) = self.frames[..self.depth].last_mut() else { return };
        let Some(parent) = frame.element else { return };
        let is_allowed = match &parent.content {
            Some(Content::Mixed(allowed)) => allowed.contains(&id),
            Some(Content::Children(model, automaton)) => {
                let automaton = automaton.get_or_init(|| Automaton::new(model));
                automaton.step(&frame.states, id, &mut self.scratch);
                std::mem::swap(&mut frame.states, &mut self.scratch);
                !frame.states.is_empty()
            }
            other => !matches!(other, Some(Content::Empty)),
        };
        if !is_allowed {
            let belongs = parent.children().iter().any(|(child, _)| *child == id);
            let fault = if belongs { "is out of order or repeated" } else { "is not allowed" };
            let message = format!("<{}> {fault} in <{}>", self.dtd[id].name, parent.name);
            self.fault_content(line, message, findings);
        }
    }

    /// Takes note of text, white space or a comment.
    #[inline]
    pub fn content(&mut self, line: u32, is_text: bool, findings: &mut Findings) {
        let Some(element) = self.frames[..self.depth].last().and_then(|it| it.element) else {
            return;
        };
        let fault = match element.content {
            Some(Content::Empty) => "must be empty",
            Some(Content::Children(..)) if is_text => "may hold elements but not text",
            _ => return,
        };
        self.fault_content(line, format!("<{}> {fault}", element.name), findings);
    }

    #[inline]
    pub fn end(&mut self, findings: &mut Findings) {
        let frame = &self.frames[self.depth - 1];
        if let Some(Element { name, content: Some(Content::Children(model, automaton)), .. }) =
            frame.element
        {
            let automaton = automaton.get_or_init(|| Automaton::new(model));
            if !automaton.may_end(&frame.states) {
                let expected = automaton.expected(&frame.states);
                let expected = listed(expected.map(|id| format!("<{}>", self.dtd[id].name)), 4);
                let message = format!("<{name}> lacks {}", expected.replace(" and ", " or "));
                self.fault_content(frame.line, message, findings);
            }
        }
        self.depth -= 1;
        if self.depth == self.subject.0 {
            self.subject.1 = Text::EMPTY;
        }
    }

    #[cold]
    fn fault_content(&mut self, line: u32, message: String, findings: &mut Findings) {
        self.frames[self.depth - 1].element = None;
        findings.push(self.finding(&INVALID_CONTENT, line, message));
    }

    /// Checks a tag's attributes, and says whether any values would have passed.
    #[inline]
    fn attributes(&mut self, element: &'a Element, tag: Tag, findings: &mut Findings) -> bool {
        let (mut required, mut is_lenient) = (0, true);
        for (key, value) in tag.attributes() {
            match element.attribute(key) {
                Some(attribute) => {
                    required += usize::from(attribute.required);
                    if attribute.fixed || !matches!(attribute.kind, AttributeKind::Text) {
                        is_lenient = false;
                        self.value(attribute, value, tag.line, findings);
                    }
                    if attribute.kind == AttributeKind::Id && !value.is_empty() {
                        self.identify(&element.name, key, value, tag.line, findings);
                    }
                }
                None => {
                    is_lenient = false;
                    let known = element.attributes.iter().map(|it| &*it.name);
                    let hint = hint(&UNKNOWN_ATTRIBUTE, key, known, findings);
                    let message = format!("<{}> has no attribute {key} in the DTD{hint}", tag.name);
                    findings
                        .push(self.finding(&UNKNOWN_ATTRIBUTE, tag.line, message).in_field(key));
                }
            }
        }
        let all_required = || element.attributes.iter().filter(|attribute| attribute.required);
        if required < all_required().count() {
            for Attribute { name, .. } in all_required().filter(|it| tag.get(&it.name).is_none()) {
                let message = format!("<{}> lacks its required {name}", tag.name);
                findings.push(self.finding(&MISSING_ATTRIBUTE, tag.line, message).in_field(name));
            }
            return false;
        }
        is_lenient
    }

    fn value(&mut self, attribute: &'a Attribute, value: &str, line: u32, findings: &mut Findings) {
        use AttributeKind::{Id, OneOf, Reference, References, Token, Tokens};
        let Attribute { name, kind, default, fixed, .. } = attribute;
        let is_token = |word: &str| !word.is_empty() && word.chars().all(continues_name);
        let words = || value.split(' ').filter(|word| !word.is_empty());
        let needs = match kind {
            _ if *fixed && default.as_deref() != Some(value) => default.as_deref().map(quoted),
            Id | Reference if !is_name(value) => Some("an XML name".into()),
            References if value.is_empty() || !words().all(is_name) => Some("XML names".into()),
            Token if !is_token(value) => Some("one word".into()),
            Tokens if value.is_empty() || !words().all(is_token) => Some("words".into()),
            OneOf(values) if !values.iter().any(|it| it == value) => {
                Some(format!("one of {}", listed(values, 12).replace(" and ", " or ")))
            }
            _ => None,
        };
        if let Some(needs) = needs {
            let message = format!("{name} is {}, and must be {needs}", quoted(value));
            findings.push(self.finding(&INVALID_VALUE, line, message).in_field(name));
        }
        if matches!(kind, Reference | References) {
            let single = (*kind == Reference && !value.is_empty()).then(|| value.trim());
            let ids = single.into_iter().chain(words().filter(|_| *kind == References));
            for id in ids.filter(|id| !self.ids.contains_key(*id)) {
                self.pending.push((id.into(), name, line, self.subject.1.clone()));
            }
        }
    }

    fn identify(
        &mut self,
        element: &'a str,
        key: &str,
        id: &str,
        line: u32,
        findings: &mut Findings,
    ) {
        let (holder, first) = match self.ids.entry(id.trim().into()) {
            Entry::Vacant(free) => {
                free.insert((element, line));
                return;
            }
            Entry::Occupied(taken) => *taken.get(),
        };
        let of_its_kind = match holder == element {
            true => Some(first),
            false => self.repeated.insert((id.trim().into(), element), line),
        };
        let (rule, first) = match of_its_kind.filter(|_| !self.unlinkable.contains(&element)) {
            Some(line) => (&DUPLICATE_ID, line),
            None => (&REPEATED_ID, first),
        };
        let message = format!("{key} {} is also used on line {first}", quoted(id));
        findings.push(self.finding(rule, line, message).in_field(key));
    }

    pub fn finish(&self, findings: &mut Findings) {
        for (id, name, line, subject) in &self.pending {
            if !self.ids.contains_key(id) {
                let message = format!("{name} is {}, an identifier that nothing has", quoted(id));
                let finding = self.finding(&UNKNOWN_ID, *line, message);
                findings.push(finding.about(subject).in_field(name));
            }
        }
    }

    fn finding(&self, rule: &'static Rule, line: u32, message: String) -> Finding {
        rule.finding(message).about(&self.subject.1).at_line(line)
    }
}

/// A suggestion for an unknown name. They are slow to find, so only the first findings get one.
fn hint<'a>(
    rule: &Rule,
    name: &str,
    known: impl Iterator<Item = &'a str>,
    findings: &Findings,
) -> String {
    let is_early = findings.wants(rule) && findings.count_of(rule.name) < 20;
    suggestion(name, known.filter(|_| is_early))
}

//! Reads the declarations of a DTD, with its parameter entities and modules.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use foldhash::HashMap;
use percent_encoding::percent_decode_str;

use super::content::{Particle, Term};
use super::words::Words;
use super::{Attribute, AttributeKind, Content, Dtd, Entity};
use crate::error::InFile;
use crate::io::decode::Decoded;
use crate::io::limits;
use crate::io::xml::syntax::{self, Budget, line_ends};
use crate::words::quoted;
use crate::{Error, Result};

/// Gives the text of a module, or none where modules are not to be opened.
type Load<'a> = &'a dyn Fn(&Path) -> Result<Option<String>>;

impl Dtd {
    /// Reads a DTD that is built into the program. The first module is its entry point.
    pub fn built_in(modules: &[(&str, &str)]) -> Self {
        let load = |path: &Path| {
            Ok(modules.iter().find(|(name, _)| path == *name).map(|(_, text)| (*text).to_owned()))
        };
        Self::read(modules[0].0.as_ref(), &load).expect("the built-in DTDs are well-formed")
    }

    /// Reads a DTD and its modules from the file system.
    pub fn open(path: &Path) -> Result<Self> {
        let load = |path: &Path| {
            if path.to_string_lossy().contains("://") {
                let cause = "this module is not a local file, and the network is never used";
                return Err(Error::usage(cause));
            }
            let mut text = String::new();
            Decoded::new(std::fs::File::open(path)?)?.read_to_string(&mut text)?;
            Ok(Some(text))
        };
        let dtd = Self::read(path, &load)?;
        if dtd.elements.is_empty() {
            return Err(Error::usage("this DTD declares no element").in_file(path.display()));
        }
        Ok(dtd)
    }

    fn read(path: &Path, load: Load) -> Result<Self> {
        let mut budget = Budget::default();
        let mut parser = Parser::new(load, &mut budget);
        parser.module(path, 0)?;
        Ok(parser.dtd)
    }

    /// Reads the declarations inside a document's `DOCTYPE`. It opens nothing that they name.
    pub fn from_doctype(doctype: &str, budget: &mut Budget) -> Result<Self> {
        let mut parser = Parser::new(&|_| Ok(None), budget);
        let open = unquoted(doctype, '[');
        let mut head = Words(&doctype[..open.unwrap_or(doctype.len())]);
        let is_sound = head.name().is_some()
            && (head.is_done() || (head.external().flatten().is_some() && head.is_done()));
        if !is_sound {
            return Err(damaged(&format!("<!DOCTYPE {doctype}")));
        }
        if let Some(open) = open {
            let subset = doctype[open + 1..].trim_end().strip_suffix(']');
            let subset = subset.ok_or_else(|| damaged(doctype))?;
            parser.declarations(subset, Path::new(""), 0).map_err(|(error, _)| error)?;
        }
        Ok(parser.dtd)
    }
}

struct Parser<'a> {
    dtd: Dtd,
    parameters: HashMap<String, Entity>,
    load: Load<'a>,
    budget: &'a mut Budget,
}

impl<'a> Parser<'a> {
    fn new(load: Load<'a>, budget: &'a mut Budget) -> Self {
        Self { dtd: Dtd::default(), parameters: HashMap::default(), load, budget }
    }

    fn module(&mut self, path: &Path, depth: usize) -> Result<()> {
        let Some(text) = (self.load)(path).in_file(path.display())? else { return Ok(()) };
        self.budget.spend(&text, depth)?;
        self.declarations(&text, path, depth).map_err(|(error, offset)| {
            error.at_line(line_ends(&text.as_bytes()[..offset]) + 1).in_file(path.display())
        })
    }

    /// On failure it also gives the offset of the declaration at fault.
    fn declarations(
        &mut self,
        text: &str,
        file: &Path,
        depth: usize,
    ) -> Result<(), (Error, usize)> {
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let offset = text.len() - rest.len();
            rest = self.item(rest, file, depth).map_err(|error| (error, offset))?.trim_start();
        }
        Ok(())
    }

    /// Reads whatever `text` starts with, and gives what follows it.
    fn item<'t>(&mut self, text: &'t str, file: &Path, depth: usize) -> Result<&'t str> {
        let split =
            |from: usize, end: &str| text[from..].split_once(end).ok_or_else(|| damaged(text));
        if text.starts_with("<!--") {
            split(4, "--")?.1.strip_prefix('>').ok_or_else(|| damaged(text))
        } else if text.starts_with("<?") {
            let (instruction, rest) = split(2, "?>")?;
            syntax::is_instruction(instruction).then_some(rest).ok_or_else(|| damaged(text))
        } else if let Some(rest) = text.strip_prefix("]]>") {
            Ok(rest)
        } else if text.starts_with("<![") {
            let (keyword, rest) = split(3, "[")?;
            match self.expand(keyword, depth)?.trim() {
                "INCLUDE" => Ok(rest),
                "IGNORE" => after_ignored(rest).ok_or_else(|| damaged(text)),
                _ => Err(damaged(text)),
            }
        } else if text.starts_with('%') {
            let (name, rest) = split(1, ";")?;
            match self.parameter(name, depth)? {
                Entity::External(path) => self.module(&path, depth + 1)?,
                Entity::Internal(inner) => {
                    self.declarations(&inner, file, depth + 1).map_err(|(error, _)| error)?;
                }
            }
            Ok(rest)
        } else {
            let end = unquoted(text, '>').filter(|_| text.starts_with("<!"));
            let end = end.ok_or_else(|| damaged(text))?;
            let declaration = self.expand(&text[2..end], depth)?;
            let mut words = Words(&declaration);
            let understood = match words.name().filter(|_| syntax::name_length(&declaration) > 0) {
                Some("ELEMENT") => self.element(&mut words),
                Some("ATTLIST") => self.attributes(&mut words)?,
                Some("ENTITY") => self.entity(&mut words, file, depth)?,
                Some("NOTATION") => words.name().and_then(|_| words.external()).map(drop),
                _ => None,
            };
            understood.filter(|()| words.is_done()).ok_or_else(|| damaged(text))?;
            Ok(&text[end + 1..])
        }
    }

    fn parameter(&mut self, name: &str, depth: usize) -> Result<Entity> {
        let undeclared = || Error::malformed(format_args!("%{name}; is not declared in the DTD"));
        let entity = self.parameters.get(name).ok_or_else(undeclared)?;
        self.budget.spend(if let Entity::Internal(text) = entity { text } else { "" }, depth)?;
        Ok(entity.clone())
    }

    fn parameter_text(&mut self, name: &str, depth: usize) -> Result<String> {
        match self.parameter(name, depth)? {
            Entity::Internal(text) => Ok(text),
            Entity::External(path) => {
                let text = (self.load)(&path).in_file(path.display())?.unwrap_or_default();
                let declared = text.strip_prefix("<?xml").and_then(|it| it.split_once("?>"));
                self.budget.spend(&text, depth)?;
                Ok(declared.map_or(&*text, |(_, rest)| rest).to_owned())
            }
        }
    }

    /// Replaces the parameter entities outside the quotes of a declaration.
    fn expand(&mut self, text: &str, depth: usize) -> Result<String> {
        let (mut expanded, mut rest) = (String::new(), text);
        while let Some(at) = unquoted(rest, '%') {
            expanded.push_str(&rest[..at]);
            rest = &rest[at + 1..];
            match reference(rest) {
                Some((name, after)) => {
                    let inner = self.parameter_text(name, depth)?;
                    expanded.extend([" ", &self.expand(&inner, depth + 1)?, " "]);
                    rest = after;
                }
                None => expanded.push('%'),
            }
        }
        Ok(expanded + rest)
    }

    fn entity(&mut self, words: &mut Words, file: &Path, depth: usize) -> Result<Option<()>> {
        let is_parameter = words.eat("%");
        let Some(name) = words.spaced().and_then(Words::name) else { return Ok(None) };
        let entity = if let Some(literal) = words.spaced().and_then(Words::literal) {
            Entity::Internal(self.entity_value(literal, depth)?)
        } else {
            let Some(location) = words.external().flatten() else { return Ok(None) };
            if words.eat("NDATA") {
                words.name();
            }
            Entity::External(module_path(file, location))
        };
        let entities = if is_parameter { &mut self.parameters } else { &mut self.dtd.entities };
        entities.entry(name.into()).or_insert(entity);
        Ok(Some(()))
    }

    fn entity_value(&mut self, literal: &str, depth: usize) -> Result<String> {
        let (mut value, mut rest) = (String::new(), literal);
        while let Some(at) = rest.find(['%', '&']) {
            value.push_str(&rest[..at]);
            let (sign, after) = rest[at..].split_at(1);
            rest = match (sign, reference(after), after.split_once(';')) {
                ("%", Some((name, after)), _) => {
                    value.push_str(&self.parameter_text(name, depth)?);
                    after
                }
                ("&", _, Some((code, after))) if code.starts_with('#') => {
                    value.extend(syntax::character(code)?);
                    after
                }
                ("&", None, _) => return Err(syntax::bare_ampersand()),
                _ => {
                    value.push_str(sign);
                    after
                }
            };
        }
        Ok(value + rest)
    }

    fn element(&mut self, words: &mut Words) -> Option<()> {
        let id = self.dtd.mention(words.name()?);
        let mut mixed = *words.spaced()?;
        let content = if words.eat("EMPTY") {
            Content::Empty
        } else if words.eat("ANY") {
            Content::Any
        } else if mixed.eat("(") && mixed.eat("#PCDATA") {
            *words = mixed;
            let mut names = Vec::new();
            while words.eat("|") {
                names.push(self.dtd.mention(words.name()?));
            }
            (words.eat(")*") || (names.is_empty() && words.eat(")")))
                .then_some(Content::Mixed(names))?
        } else {
            { *words }.eat("(").then_some(())?;
            Content::Children(self.particle(words, 0)?, OnceLock::new())
        };
        self.dtd.elements[id as usize].content.get_or_insert(content);
        Some(())
    }

    fn particle(&mut self, words: &mut Words, depth: usize) -> Option<Particle> {
        let term = if depth < limits::MODEL_DEPTH && words.eat("(") {
            let mut parts = vec![self.particle(words, depth + 1)?];
            let is_choice = { *words }.eat("|");
            while words.eat(if is_choice { "|" } else { "," }) {
                parts.push(self.particle(words, depth + 1)?);
            }
            words.eat(")").then_some(if is_choice { Term::Choice } else { Term::Sequence })?(parts)
        } else {
            Term::Element(self.dtd.mention(words.name()?))
        };
        let sign = ["*", "?", "+"].into_iter().find(|sign| words.eat_attached(sign));
        let (optional, repeats) =
            (matches!(sign, Some("*" | "?")), matches!(sign, Some("*" | "+")));
        Some(Particle { term, optional, repeats })
    }

    fn attributes(&mut self, words: &mut Words) -> Result<Option<()>> {
        let Some(id) = words.name().map(|name| self.dtd.mention(name)) else { return Ok(None) };
        while let Some(name) = words.spaced().and_then(Words::name) {
            let kind = words.spaced().and_then(attribute_kind);
            let Some(kind) = kind.filter(|_| words.spaced().is_some()) else { return Ok(None) };
            let (required, fixed) = (words.eat("#REQUIRED"), words.eat("#FIXED"));
            let mut default = None;
            if !required && !words.eat("#IMPLIED") {
                let Some(literal) = words.literal() else { return Ok(None) };
                self.budget.normalize(&self.dtd, literal, 0, default.insert(String::new()))?;
            }
            let element = &mut self.dtd.elements[id as usize];
            if element.attributes.len() == limits::ATTRIBUTES {
                let most = limits::ATTRIBUTES;
                return Err(Error::limit(format_args!(
                    "an element declares over {most} attributes"
                )));
            }
            if element.attribute(name).is_none() {
                let name = name.to_owned();
                element.attributes.push(Attribute { name, kind, required, default, fixed });
            }
        }
        Ok(Some(()))
    }
}

/// Where the module is that `file` names by the URI `location`. One on a network stays a URI.
fn module_path(file: &Path, location: &str) -> PathBuf {
    let local =
        location.strip_prefix("file://").filter(|it| it.starts_with('/')).unwrap_or(location);
    if local.contains("://") {
        return location.into();
    }
    let relative = percent_decode_str(local).decode_utf8_lossy().replace('\\', "/");
    file.parent().unwrap_or(file).join(relative)
}

fn attribute_kind(words: &mut Words) -> Option<AttributeKind> {
    words.eat("NOTATION");
    if words.eat("(") {
        let mut values = vec![words.token()?.to_owned()];
        while words.eat("|") {
            values.push(words.token()?.to_owned());
        }
        return words.eat(")").then_some(AttributeKind::OneOf(values));
    }
    Some(match words.name()? {
        "CDATA" => AttributeKind::Text,
        "ID" => AttributeKind::Id,
        "IDREF" => AttributeKind::Reference,
        "IDREFS" => AttributeKind::References,
        "NMTOKEN" | "ENTITY" => AttributeKind::Token,
        "NMTOKENS" | "ENTITIES" => AttributeKind::Tokens,
        _ => return None,
    })
}

/// The name in `name;...`, and what follows it.
fn reference(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(syntax::name_length(text));
    Some((name, rest.strip_prefix(';').filter(|_| !name.is_empty())?))
}

/// Where `wanted` first stands outside quotes.
fn unquoted(text: &str, wanted: char) -> Option<usize> {
    let mut quote = None;
    text.find(|c| {
        match quote {
            None if c == '"' || c == '\'' => quote = Some(c),
            Some(open) if c == open => quote = None,
            _ => {}
        }
        quote.is_none() && c == wanted
    })
}

/// What follows the `]]>` that closes an ignored section.
fn after_ignored(text: &str) -> Option<&str> {
    let mut depth = 1;
    let closes = |at: &usize| {
        let rest = &text.as_bytes()[*at..];
        depth += i32::from(rest.starts_with(b"<![")) - i32::from(rest.starts_with(b"]]>"));
        depth == 0
    };
    (0..text.len()).find(closes).map(|at| &text[at + 3..])
}

fn damaged(declaration: &str) -> Error {
    let start = declaration.lines().next().unwrap_or_default();
    Error::malformed(format_args!("the DTD is damaged at {}", quoted(start)))
}

//! Document type definitions: reading them, and validating a document against one.

mod content;
mod parse;
pub mod validate;
mod words;

use std::path::PathBuf;

pub use content::Content;
use foldhash::HashMap;
pub use validate::Validator;

/// The position of an element in [`Dtd::elements`].
pub type ElementId = u32;

#[derive(Debug, Default)]
pub struct Dtd {
    /// Every element that is declared or mentioned.
    pub elements: Vec<Element>,
    pub entities: HashMap<String, Entity>,
    by_name: HashMap<String, ElementId>,
}

#[derive(Clone, Debug)]
pub enum Entity {
    Internal(String),
    External(PathBuf),
}

#[derive(Debug)]
pub struct Element {
    pub name: String,
    /// None where the element is only mentioned.
    pub content: Option<Content>,
    pub attributes: Vec<Attribute>,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub kind: AttributeKind,
    pub required: bool,
    pub default: Option<String>,
    /// Whether the default is the only value allowed.
    pub fixed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AttributeKind {
    Text,
    Id,
    Reference,
    References,
    Token,
    Tokens,
    OneOf(Vec<String>),
}

impl Dtd {
    #[inline]
    pub fn id(&self, name: &str) -> Option<ElementId> {
        self.by_name.get(name).copied()
    }

    pub fn element(&self, name: &str) -> Option<&Element> {
        self.id(name).map(|id| &self[id])
    }

    fn mention(&mut self, name: &str) -> ElementId {
        self.id(name).unwrap_or_else(|| {
            let id = self.elements.len() as ElementId;
            self.elements.push(Element {
                name: name.into(),
                content: None,
                attributes: Vec::new(),
            });
            self.by_name.insert(name.into(), id);
            id
        })
    }
}

impl std::ops::Index<ElementId> for Dtd {
    type Output = Element;

    fn index(&self, id: ElementId) -> &Element {
        &self.elements[id as usize]
    }
}

impl Element {
    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// The elements that it may hold, in the order of its content model, and whether each repeats.
    pub fn children(&self) -> Vec<(ElementId, bool)> {
        self.content.as_ref().map(Content::children).unwrap_or_default()
    }
}

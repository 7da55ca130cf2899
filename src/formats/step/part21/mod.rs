//! The exchange file of ISO 10303-21, as a graph of the instances that are not geometry.

mod cursor;
mod entities;
mod places;
mod print;
mod scan;
mod strings;

use std::collections::BTreeMap;
use std::ops::Range;
use std::str::FromStr;

use foldhash::HashMap;
use smallvec::SmallVec;

use self::entities::Entity;
use self::places::Places;
pub use self::print::{Id, Parameter, Printer, Raw, record};
pub use self::scan::{MAGIC, scan};
use crate::model::reflect::Origin;
use crate::model::{Text, ThinVec};
use crate::{Error, Result};

#[derive(Debug)]
enum Value {
    Absent,
    Reference(u64),
    /// A string, a number or an enumeration's item.
    Text(Text),
    /// An aggregate, or one value with the name of its type.
    List(ThinVec<Value>),
}

impl Value {
    fn members(&self) -> &[Self] {
        match self {
            Self::List(members) => members,
            _ => std::slice::from_ref(self),
        }
    }
}

/// An entity, and where its parameters are in [`Exchange::values`]. A complex instance has several.
type Record = (&'static Entity, Range<usize>);

#[derive(Debug)]
struct Instance {
    id: u64,
    line: u32,
    is_complex: bool,
    records: SmallVec<[Record; 1]>,
}

impl Instance {
    fn values<'a>(&'a self, all: &'a [Value]) -> impl Iterator<Item = (&'static str, &'a Value)> {
        self.records.iter().flat_map(|(entity, range)| {
            entity.attributes(self.is_complex).iter().copied().zip(&all[range.clone()])
        })
    }
}

/// What is kept of a file.
#[derive(Debug, Default)]
pub struct Exchange {
    header: Vec<Instance>,
    instances: Vec<Instance>,
    /// The parameters of every record, one after another.
    values: Vec<Value>,
    by_id: Places,
    /// For each attribute, the instances that refer to an id in it.
    users: HashMap<&'static str, Places>,
    /// How many instances of shape and presentation were passed over.
    pub geometry: usize,
    /// The other entities that were passed over, each with its first line and its count.
    pub unread: BTreeMap<String, (u32, usize)>,
    /// The first line with a string that is not UTF-8, and the bytes of such strings.
    pub not_utf8: Option<(u32, Vec<u8>)>,
}

impl Exchange {
    fn add(&mut self, instance: Instance) {
        let at = self.instances.len();
        self.by_id.add(instance.id, at);
        for (attribute, value) in instance.values(&self.values) {
            for member in value.members() {
                if let Value::Reference(target) = member {
                    self.users.entry(attribute).or_default().add(*target, at);
                }
            }
        }
        self.instances.push(instance);
    }

    /// Readies the file for lookups, once every instance is added.
    fn finish(mut self) -> Result<Self> {
        self.users.values_mut().chain([&mut self.by_id]).for_each(Places::sort);
        let Some(places) = self.by_id.first_repeat() else { return Ok(self) };
        let [first, Instance { id, line, .. }] = places.map(|at| &self.instances[at]);
        let cause = format!("damaged: #{id} is defined here, and on line {} too", first.line);
        Err(Error::malformed(cause).at_line(*line))
    }

    fn node(&self, at: usize) -> Node<'_> {
        Node { exchange: self, instance: &self.instances[at] }
    }

    /// The instances of an entity and of its subtypes, in the order of the file.
    pub fn all(&self, entity: &'static str) -> impl Iterator<Item = Node<'_>> {
        (0..self.instances.len()).map(|at| self.node(at)).filter(move |node| node.is(entity))
    }

    /// Calls `visit` with every string, number and item of an enumeration in the file: its
    /// instance, the entity and attribute that it is a value of, and the value.
    pub fn visit_texts<'a>(&'a self, mut visit: impl FnMut(Node<'a>, [&'static str; 2], &'a Text)) {
        for instance in self.header.iter().chain(&self.instances) {
            for (entity, range) in &instance.records {
                let (name, attributes) = (entity.name(), entity.attributes(instance.is_complex));
                for (attribute, value) in attributes.iter().zip(&self.values[range.clone()]) {
                    for member in value.members() {
                        if let Value::Text(text) = member {
                            visit(Node { exchange: self, instance }, [name, attribute], text);
                        }
                    }
                }
            }
        }
    }

    /// The first value of an attribute of the header.
    pub fn header(&self, attribute: &str) -> &Text {
        let nodes = self.header.iter().map(|instance| Node { exchange: self, instance });
        nodes.map(|node| node.text(attribute)).find(|text| !text.is_empty()).unwrap_or(&NOTHING)
    }
}

static NOTHING: Text = Text::EMPTY;

/// An instance in its file. An attribute that it lacks, or that leads nowhere, reads as absent.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    exchange: &'a Exchange,
    instance: &'a Instance,
}

impl<'a> Node<'a> {
    pub fn id(self) -> u64 {
        self.instance.id
    }

    pub fn origin(self) -> Origin {
        Origin::new(0, self.instance.line, self.instance.id as u32)
    }

    /// The origin of the record at `position` among several that this instance gives.
    pub fn origin_of(self, position: usize) -> Origin {
        Origin { part: Id::part(position), ..self.origin() }
    }

    pub fn is(self, entity: &str) -> bool {
        self.instance.records.iter().any(|(its, _)| its.lineage.contains(&entity))
    }

    fn members(self, attribute: &str) -> &'a [Value] {
        let value =
            self.instance.values(&self.exchange.values).find(|(name, _)| *name == attribute);
        value.map_or(&[], |(_, value)| value.members())
    }

    pub fn text(self, attribute: &str) -> &'a Text {
        match self.members(attribute) {
            [Value::Text(text), ..] => text,
            _ => &NOTHING,
        }
    }

    /// The whole part of a number.
    pub fn integer<T: FromStr>(self, attribute: &str) -> Option<T> {
        self.text(attribute).split('.').next()?.parse().ok()
    }

    pub fn links(self, attribute: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.members(attribute).iter().filter_map(move |value| match value {
            Value::Reference(id) => Some(self.exchange.node(self.exchange.by_id.only(*id)?)),
            _ => None,
        })
    }

    pub fn link(self, attribute: &str) -> Option<Self> {
        self.links(attribute).next()
    }

    /// The text of an attribute of the instance that `link` leads to.
    pub fn text_of(self, link: &str, attribute: &str) -> &'a Text {
        self.link(link).map_or(&NOTHING, |node| node.text(attribute))
    }

    /// The instances that refer to this one in `attribute`, in the order of the file.
    pub fn users(self, attribute: &'static str) -> impl Iterator<Item = Self> + use<'a> {
        let users = self.exchange.users.get(attribute).into_iter();
        users.flat_map(move |it| it.of(self.id())).map(move |at| self.exchange.node(at))
    }

    /// What is assigned to this instance by the assignments that have `attribute`.
    pub fn assigned(self, attribute: &'static str) -> impl Iterator<Item = Self> + use<'a> {
        self.users("items").filter_map(move |assignment| assignment.link(attribute))
    }

    /// As [`assigned`](Self::assigned), in one role. Protocols differ in how they join its words.
    pub fn assigned_as(self, attribute: &str, role: &str) -> Option<Self> {
        let has_role = |it: &Self| crate::model::same_word(it.text_of("role", "name"), role);
        self.users("items").filter(has_role).find_map(|assignment| assignment.link(attribute))
    }
}

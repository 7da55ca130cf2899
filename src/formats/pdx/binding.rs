//! `binding.txt`, joined with the DTD and the model into the tables that drive reader and writer.

use std::sync::LazyLock;

use super::attribute_fields::UNIT;
use crate::account::Places;
use crate::io::dtd::{self, Dtd};
use crate::model::Package;
use crate::model::reflect::{Field, Kind, Shape, Shaped, field};

pub const DECLARATIONS: &str = include_str!("../../../dtd/pdx/pdx.dtd");
pub const ROOT: &str = "ProductDataeXchangePackage";

pub static DTD: LazyLock<Dtd> = LazyLock::new(|| Dtd::built_in(&[("pdx.dtd", DECLARATIONS)]));
pub static PACKAGE: LazyLock<Element> = LazyLock::new(|| {
    let blocks: Vec<Vec<_>> =
        include_str!("binding.txt").split("\n\n").map(|block| block.lines().collect()).collect();
    Element::bind(&blocks, ROOT, Package::SHAPE)
});

/// Where each field is: `Item`, or `Item/@itemIdentifier`.
pub static PLACES: LazyLock<Places> = LazyLock::new(|| {
    fn add(element: &Element, places: &mut Places) {
        for slot in element.slots.iter().filter(|slot| slot.declared.is_some()) {
            places.insert(slot.field, format!("{}/@{}", element.name, slot.name));
        }
        for child in element.children.iter().filter(|child| child.is_declared) {
            places.insert(child.field, child.element.name.to_owned());
            add(&child.element, places);
        }
    }
    let mut places = Places::from([(field!(BomLine.unit), format!("AdditionalAttribute {UNIT}"))]);
    add(&PACKAGE, &mut places);
    places
});

/// An element and the record type that it holds.
pub struct Element {
    pub name: &'static str,
    pub is_owner: bool,
    pub slots: Vec<Slot>,
    pub children: Vec<Child>,
}

/// An attribute and the field that it holds.
pub struct Slot {
    pub name: &'static str,
    /// The attribute that holds a value which is not in this one's list.
    pub other: Option<&'static str>,
    pub field: Field,
    /// None where it is only read.
    pub declared: Option<&'static dtd::Attribute>,
}

/// A child element and the list that it is a member of.
pub struct Child {
    pub wrapper: Option<&'static str>,
    pub element: Element,
    pub field: Field,
    /// False where it is only read.
    pub is_declared: bool,
}

impl Element {
    fn bind(blocks: &[Vec<&'static str>], name: &'static str, shape: &'static Shape) -> Self {
        let lines = &blocks.iter().find(|lines| lines[0] == name).expect("a bound element")[1..];
        let declaration = DTD.element(name).expect("a declared element");
        let (mut slots, mut children) = (Vec::new(), Vec::new());
        for (place, target) in lines.iter().filter_map(|line| line.trim().split_once(' ')) {
            let field = Field::resolve(shape.of, target);
            if let Kind::List(member) = field.declared().kind {
                let (wrapper, inner) =
                    place.split_once('/').map_or((None, place), |(a, b)| (Some(a), b));
                let outer = DTD.id(wrapper.unwrap_or(inner));
                let is_declared = declaration.children().iter().any(|(id, _)| Some(*id) == outer);
                let element = Self::bind(blocks, inner, member);
                children.push(Child { wrapper, element, field, is_declared });
            } else {
                let (name, other) = (&place[1..], format!("{place}Other "));
                let is_bound_itself = lines.iter().any(|line| line.contains(&other));
                let other = declaration.attribute(other[1..].trim()).filter(|_| !is_bound_itself);
                let (other, declared) = (other.map(|it| &*it.name), declaration.attribute(name));
                slots.push(Slot { name, other, field, declared });
            }
        }
        Self { name, is_owner: shape.is_owner(), slots, children }
    }
}

/// The one value that a listed value and its `Other` partner stand for.
pub fn fold<'a>(listed: &'a str, other: &'a str) -> &'a str {
    if matches!(listed, "" | "Other") && !other.is_empty() { other } else { listed }
}

impl Slot {
    /// The values that the attribute may have, if the DTD lists them.
    pub fn choices(&self) -> &'static [String] {
        match self.declared {
            Some(dtd::Attribute { kind: dtd::AttributeKind::OneOf(choices), .. }) => choices,
            _ => &[],
        }
    }

    /// The listed value and the `Other` value that stand for `value`: the reverse of [`fold`].
    pub fn unfold<'a>(&self, value: &'a str) -> [&'a str; 2] {
        let is_listed = value.is_empty() || self.choices().iter().any(|choice| choice == value);
        if is_listed { [value, ""] } else { ["Other", value] }
    }
}

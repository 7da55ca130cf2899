//! Reads a PDX document into the model.

use std::mem::{replace, take};

use super::binding::{self, Child, Element, Slot, fold};
use super::carried::{self, BOOKKEEPING, FACTS};
use super::{NAME, OTHER_MISMATCH, attribute_fields, defaults, links};
use crate::carry;
use crate::findings::Findings;
use crate::formats::{Purpose, Reading, scheme1};
use crate::io::dtd::Validator;
use crate::io::xml::syntax::local;
use crate::io::xml::{self, Event, Tag, Xml};
use crate::model::reflect::{Origin, Record};
use crate::model::{Attribute, AttributeGroup, Extra, Interner, Package, Text, ThinVec};
use crate::words::quoted;
use crate::{Error, Finding, Result};

/// The attributes that name what a finding is about.
const NAMING: &[&str] = &[
    "itemIdentifier",
    "changeNumber",
    "manufacturerPartIdentifier",
    "supplierPartIdentifier",
    "contactName",
];

pub fn read(reading: &mut Reading) -> Result<Package> {
    let (source, entry) = (reading.source, reading.entry);
    let validator = Validator::new(reading.dtd.unwrap_or(&binding::DTD), NAMING)
        .with_unlinkable(&["ApprovedSupplierListItem"]);
    let mut package = Package::default();
    let has_carried = xml::read(source, entry, validator, reading.findings, |xml| {
        if xml.next()? != Event::Start || local(xml.tag().name) != binding::ROOT {
            let cause = format!("this is not PDX: its root element is not <{}>", binding::ROOT);
            return Err(Error::unrecognized(cause));
        }
        let mut reader = Reader { xml, state: State::default() };
        reader.record(&mut package, &binding::PACKAGE).map(|()| reader.state.has_carried)
    })?;
    reading.files.take_all_but(&[entry], &[source.folder_of(entry).to_owned()]);

    let native_ids = links::native_ids(&package);
    let lacks_defaults = reading.purpose == Purpose::Writing && defaults::are_missing(&package);
    let mut is_scheme_1 = false;
    if has_carried {
        let mut take = |record: &mut dyn Record, findings: &mut Findings| {
            let old = scheme1::take_from_attributes(record, findings);
            is_scheme_1 |= old.is_some();
            old.unwrap_or_else(|| carried::take(record, findings))
        };
        carry::restore(&mut package, &mut take, reading.findings);
    }
    attribute_fields::move_to_fields(&mut package, &reading.options.attributes);
    links::simplify(&mut package, &native_ids);
    if is_scheme_1 {
        scheme1::upgrade_kept(&mut package);
    } else if lacks_defaults {
        defaults::note_missing(&mut package);
    }
    Ok(package)
}

struct Reader<'a, 'x> {
    xml: &'a mut Xml<'x>,
    state: State,
}

#[derive(Default)]
struct State {
    interner: Interner,
    /// What PDX does not declare, until the end of the owner that it is in.
    foreign: Vec<Extra>,
    /// Room for the members of an attribute group, which are most of a package.
    spare: ThinVec<Attribute>,
    has_carried: bool,
    /// The name of the item or change that is being read.
    subject: Text,
}

impl Reader<'_, '_> {
    /// Reads the element that has just started. It recurses only as deep as the binding does.
    fn record(&mut self, record: &mut dyn Record, element: &Element) -> Result<()> {
        let foreign_before = self.state.foreign.len();
        let tag = self.xml.tag();
        let is_subject = element.is_owner && self.state.subject.is_empty();
        if is_subject && let Some((_, name)) = tag.attributes().find(|it| NAMING.contains(&it.0)) {
            self.state.subject = self.state.interner.intern(name);
        }
        if let Some(finding) = self.state.attributes(tag, record, element) {
            self.xml.findings.push(finding.about(&self.state.subject));
        }
        if let Some(group) = record.as_a_mut::<AttributeGroup>() {
            group.values = take(&mut self.state.spare);
            while let Some(plain) = self.xml.take_empty(|tag| self.state.plain_attribute(tag)) {
                group.values.push(plain);
            }
            self.children(group, &element.children, None)?;
            self.state.has_carried |= group.label == FACTS
                || group.label.starts_with(BOOKKEEPING)
                || group.values.iter().any(|attribute| attribute.name.starts_with(BOOKKEEPING));
            let mut exact = ThinVec::with_capacity(group.values.len());
            exact.append(&mut group.values);
            self.state.spare = replace(&mut group.values, exact);
        } else if self.children(record, &element.children, None)? {
            for child in &element.children {
                child.field.list_mut(record).shrink();
            }
        }
        if is_subject {
            self.state.subject = Text::EMPTY;
        }
        if element.is_owner {
            for extra in self.state.foreign.drain(foreign_before..) {
                record.add_extra(Extra::FOREIGN, extra);
            }
        }
        Ok(())
    }

    /// Reads to the end of the current element, and says whether it had members.
    fn children(
        &mut self,
        record: &mut dyn Record,
        children: &[Child],
        wrapper: Option<&str>,
    ) -> Result<bool> {
        let mut has_members = false;
        loop {
            match self.xml.next()? {
                Event::End | Event::Done => return Ok(has_members),
                Event::Text if self.xml.text().trim_ascii().is_empty() => continue,
                Event::Text => {
                    self.state.foreign.push(Extra::new("text()", self.xml.text()));
                    continue;
                }
                Event::Start => has_members = true,
            }
            let name = local(self.xml.tag().name);
            // A member that lacks its wrapper is still clear, unless two lists take such members.
            let mut members = children.iter().filter(|child| child.element.name == name);
            let member = members.next().filter(|_| members.next().is_none());
            if let Some(child) = member
                && let Some(member) = child.field.list_mut(record).push()
            {
                self.record(member, &child.element)?;
            } else if let Some(at) = children.iter().position(|it| it.wrapper == Some(name))
                && wrapper.is_none()
            {
                let attributes =
                    self.xml.tag().attributes().filter(|(key, _)| !xml::is_plumbing(key));
                let extras =
                    attributes.map(|(key, value)| Extra::new(format!("{name}/@{key}"), value));
                self.state.foreign.extend(extras);
                self.children(record, &children[at..=at], children[at].wrapper)?;
            } else {
                let foreign = &mut self.state.foreign;
                self.xml.flatten(&mut |path, value| foreign.push(Extra::new(path, value)))?;
            }
        }
    }
}

impl State {
    /// An additional attribute that is just a name and a value, as most elements of a package are.
    #[inline]
    fn plain_attribute(&mut self, tag: Tag) -> Option<Attribute> {
        let mut attributes = tag.attributes();
        let ("AdditionalAttribute", Some(("name", name)), Some(("value", value)), None) =
            (tag.name, attributes.next(), attributes.next(), attributes.next())
        else {
            return None;
        };
        let (name, value) = (self.interner.intern(name), self.interner.intern(value));
        Some(Attribute { name, value, ..Attribute::default() })
    }

    #[inline]
    fn attributes(
        &mut self,
        tag: Tag,
        record: &mut dyn Record,
        element: &Element,
    ) -> Option<Finding> {
        record.set_origin(Origin::line(tag.line));
        let mut finding = None;
        for (key, value) in tag.attributes().filter(|(_, value)| !value.is_empty()) {
            let exact = element.slots.iter().find(|it| it.name == key || it.other == Some(key));
            match exact.or_else(|| in_other_case(tag, element, key)) {
                Some(slot @ Slot { other: Some(other), .. }) => {
                    if slot.field.text(record).is_empty() {
                        let values = [slot.name, other].map(|name| {
                            let loosely = || alike(tag, name).next().map(|(_, value)| value);
                            tag.get(name).or_else(loosely).unwrap_or_default()
                        });
                        finding = finding.or(self.choice(record, slot, values));
                    }
                }
                Some(slot) if slot.declared.is_some() || !has_twin(tag, element, slot) => {
                    *slot.field.text_mut(record) = self.interner.intern(value);
                }
                _ if xml::is_plumbing(key) => {}
                _ => self.foreign.push(Extra::new(format!("{}/@{key}", element.name), value)),
            }
        }
        finding.map(|finding| finding.at_line(tag.line))
    }

    /// Reads a listed value with its `Other` partner.
    fn choice(
        &mut self,
        record: &mut dyn Record,
        slot: &Slot,
        values: [&str; 2],
    ) -> Option<Finding> {
        let ([listed, other], other_name) = (values, slot.other?);
        let value = self.interner.intern(fold(listed, other));
        *slot.field.text_mut(record) = value.clone();
        if slot.unfold(listed) != [listed, ""] {
            // The DTD's rule reports it, and it is written as an `Other` value.
            self.foreign.extend((!other.is_empty()).then(|| Extra::new(other_name, other)));
            return None;
        }
        if slot.unfold(&value) != values {
            record.add_extra(NAME, Extra::new(slot.name, listed).replacing(&value));
            record.add_extra(NAME, Extra::new(other_name, other).replacing(&value));
        }
        let message = match values {
            ["Other", ""] => format!("{} is Other, and {other_name} does not say what", slot.name),
            ["" | "Other", _] | [_, ""] => return None,
            _ if crate::model::same_word(listed, other) => return None,
            _ => format!("{} is {listed}, but {other_name} is {}", slot.name, quoted(other)),
        };
        Some(OTHER_MISMATCH.finding(message).in_field(slot.name))
    }
}

/// The slot for an attribute that is misspelt only in its case, as the text of IPC-2578 has
/// several, unless the tag has it in another spelling too.
#[cold]
fn in_other_case<'e>(tag: Tag, element: &'e Element, key: &str) -> Option<&'e Slot> {
    let is_key = |name: &str| name.eq_ignore_ascii_case(key);
    let slot = element.slots.iter().find(|it| is_key(it.name) || it.other.is_some_and(is_key))?;
    (alike(tag, key).count() == 1).then_some(slot)
}

fn alike<'t>(tag: Tag<'t>, name: &str) -> impl Iterator<Item = (&'t str, &'t str)> {
    tag.attributes().filter(move |(key, _)| key.eq_ignore_ascii_case(name))
}

/// Whether the tag also has a value under the standard's spelling of `alias`.
fn has_twin(tag: Tag, element: &Element, alias: &Slot) -> bool {
    let mut twins =
        element.slots.iter().filter(|it| it.field == alias.field && it.declared.is_some());
    twins.any(|twin| tag.get(twin.name).is_some_and(|value| !value.is_empty()))
}

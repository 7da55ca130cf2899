//! Writes the model as a PDX document that is valid against the DTD, whatever the data.

use super::attribute_fields::{self, UNIT, UNIT_GROUP};
use super::binding::{self, Child, Element};
use super::carried::{self, BOOKKEEPING, FACTS};
use super::encode::{Encoder, Scope};
use super::{DOCUMENT, NAME};
use crate::Result;
use crate::account::{Implied, Ledger};
use crate::carry::{self, Carried, Packer, Pair};
use crate::formats::{Expected, Writing};
use crate::io::dtd::AttributeKind;
use crate::io::in_order;
use crate::io::xml::Markup;
use crate::model::reflect::Record;
use crate::model::{Attribute, Package};

const GROUP: &str = "AdditionalAttributes";
const VALUE: &str = "AdditionalAttribute";

pub fn write(writing: &mut Writing) -> Result<()> {
    let Writing { package, options, ledger, sink, .. } = writing;
    let (package, root) = (*package, &*binding::PACKAGE);
    let (encoder, implied) = (Encoder::new(package, options), Implied::new(package, None));
    let scope = encoder.scope(package);
    sink.entry(DOCUMENT, |out| {
        let (name, declarations) = (root.name, binding::DECLARATIONS);
        write!(out, "{}<!DOCTYPE {name} [\n{declarations}]>\n", Markup::DECLARATION)?;
        let version = env!("CARGO_PKG_VERSION");
        writeln!(out, "<?pdx_version 1.0?>\n<?generated_by cmconv/cmconv/{version}/1?>")?;

        let mut writer = Writer::new(&implied, 0);
        writer.start(&scope, package, root);
        for child in &root.children {
            let members: Vec<_> = child.field.list(package).members().collect();
            if !child.element.is_owner {
                writer.list(&scope, package, &scope.read_back_root(package, root), child);
                continue;
            } else if members.is_empty() {
                continue;
            }
            child.wrapper.inspect(|wrapper| writer.out.open(wrapper));
            writer.out.enter();
            out.write_all(&std::mem::take(&mut writer.out.bytes))?;
            let render = |members: &[&dyn Record]| {
                let mut writer = Writer::new(&implied, 1 + usize::from(child.wrapper.is_some()));
                members.iter().for_each(|member| writer.top_record(&encoder, *member, child));
                (writer.out, writer.ledger)
            };
            in_order(&members, render, |(markup, account)| {
                ledger.merge(account);
                Ok(out.write_all(&markup.bytes)?)
            })?;
            child.wrapper.inspect(|wrapper| writer.out.close(wrapper));
        }
        writer.out.close(name);
        ledger.merge(writer.ledger);
        Ok(out.write_all(&writer.out.bytes)?)
    })?;
    if options.verify {
        *writing.expected = expected(&scope, package);
    }
    writing.attach("")
}

/// What the whole document reads as. Writing needs that for only one record at a time.
fn expected(scope: &Scope, package: &Package) -> Expected {
    let options = scope.encoder.options;
    let mut whole = Box::new(if options.no_carry { Package::default() } else { package.clone() });
    if options.no_carry {
        scope.read_back(package, &binding::PACKAGE, &mut *whole);
    }
    attribute_fields::move_to_fields(&mut whole, &options.attributes);
    if options.no_carry { Expected::NativeFields(whole) } else { Expected::Arranged(whole) }
}

struct Writer<'a, 'p> {
    implied: &'a Implied<'p>,
    out: Markup,
    ledger: Ledger,
}

impl<'a, 'p> Writer<'a, 'p> {
    fn new(implied: &'a Implied<'p>, depth: usize) -> Self {
        Self { implied, out: Markup::at_depth(depth), ledger: Ledger::default() }
    }

    /// Writes a member of one of the package's lists, which is read back on its own.
    fn top_record<'r>(&mut self, encoder: &'r Encoder<'r>, record: &'r dyn Record, child: &Child) {
        let (scope, mut holder) = (encoder.scope(record), Package::default());
        let back = child.field.list_mut(&mut holder).push().expect("the package's lists are long");
        scope.read_back(record, &child.element, back);
        self.record(&scope, record, back, &child.element);
    }

    /// Writes a record, with what is carried because it reads back as `back`.
    fn record<'r>(
        &mut self,
        scope: &Scope<'r>,
        record: &'r dyn Record,
        back: &dyn Record,
        element: &Element,
    ) {
        self.start(scope, record, element);
        for child in element.children.iter().filter(|child| child.is_declared) {
            self.list(scope, record, back, child);
        }
        self.out.close(element.name);
    }

    #[inline]
    fn start<'r>(&mut self, scope: &Scope<'r>, record: &'r dyn Record, element: &Element) {
        let is_express = scope.encoder.options.express;
        self.out.open(element.name);
        for slot in &element.slots {
            let Some(declared) = slot.declared else { continue };
            let [value, other] = scope.encode(record, slot);
            // An empty identifier or listed value would be invalid.
            let is_padded = is_express && declared.kind == AttributeKind::Text;
            if !value.is_empty() || declared.required || is_padded {
                self.out.attribute(slot.name, value);
            }
            if let Some(name) = slot.other.filter(|_| !other.is_empty() || is_express) {
                self.out.attribute(name, other);
            }
        }
    }

    fn list<'r>(
        &mut self,
        scope: &Scope<'r>,
        record: &'r dyn Record,
        back: &dyn Record,
        child: &Child,
    ) {
        let members = child.field.list(record);
        if members.len() == 0 && child.element.name != GROUP {
            return;
        }
        let members = members.members().filter(|it| scope.has_element(*it));
        let mut members = members.zip(child.field.list(back).members()).peekable();
        let wrapper = child.wrapper.filter(|_| members.peek().is_some());
        wrapper.inspect(|wrapper| self.out.open(wrapper));
        for (member, back) in members {
            match member.as_a::<Attribute>().filter(|it| it.details.is_unset()) {
                // Most elements of a package are just a name and a value.
                Some(Attribute { name, value, .. }) if !scope.encoder.options.express => {
                    attribute(&mut self.out, name, value);
                }
                _ if child.element.is_owner => {
                    self.record(&scope.encoder.scope(member), member, back, &child.element);
                }
                _ => self.record(scope, member, back, &child.element),
            }
        }
        wrapper.inspect(|wrapper| self.out.close(wrapper));
        if child.element.name == GROUP {
            self.own_groups(scope, back);
        }
    }

    /// Writes the attribute groups that are ours: the unit, and what is carried.
    fn own_groups(&mut self, scope: &Scope, back: &dyn Record) {
        group(&mut self.out, UNIT_GROUP, scope.loose_unit().map(|unit| [UNIT, unit]));

        let mut attributes = carried::Attributes::default();
        let mut store = |carried: Carried<&str>| attributes.add(scope.owner, carried);
        let store = (!scope.encoder.options.no_carry).then_some(&mut store as _);
        let pair = Pair { written: back, original: Some(scope.owner), position: None };
        let packer = Packer::new(&mut self.ledger, self.implied, NAME).carrying(store).in_order();
        let is_written = |list| binding::PACKAGE.children.iter().any(|child| child.field == list);
        packer.skipping(&is_written).pack(pair);
        if attributes.bookkeeping().next().is_some() {
            let label = format!("{BOOKKEEPING}{}", carry::VERSION);
            group(&mut self.out, FACTS, std::mem::take(&mut attributes.facts));
            group(&mut self.out, &label, attributes.bookkeeping());
        }
    }
}

/// Writes a group of names and values, unless there are none.
fn group<T: AsRef<str>>(out: &mut Markup, label: &str, pairs: impl IntoIterator<Item = [T; 2]>) {
    let mut pairs = pairs.into_iter().peekable();
    if pairs.peek().is_some() {
        out.open(GROUP);
        out.attribute("groupLabel", label);
        pairs.for_each(|[name, value]| attribute(out, name.as_ref(), value.as_ref()));
        out.close(GROUP);
    }
}

fn attribute(out: &mut Markup, name: &str, value: &str) {
    out.open(VALUE);
    out.attribute("name", name);
    out.attribute("value", value);
    out.close(VALUE);
}

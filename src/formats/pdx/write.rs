//! Writes the model as a PDX document that is valid against the DTD, whatever the data.

use super::binding::{self, Child, Element};
use super::links::Ids;
use super::native::Scope;
use super::{CARRY_LABEL, DOCUMENT, adopt};
use crate::carry::{self, Entry, Field, Ledger, Packer};
use crate::formats::Writing;
use crate::io::dtd::AttributeKind;
use crate::io::in_order;
use crate::io::xml::Markup;
use crate::model::Attribute;
use crate::model::reflect::Record;
use crate::{Options, Result};

const GROUP: &str = "AdditionalAttributes";
const VALUE: &str = "AdditionalAttribute";

pub fn write(writing: &mut Writing) -> Result<()> {
    let Writing { package, options, ledger, sink, .. } = writing;
    let ids = Ids::new(package);
    sink.entry(DOCUMENT, |out| {
        let (root, declarations) = (binding::ROOT, binding::DECLARATIONS);
        write!(out, "{}<!DOCTYPE {root} [\n{declarations}]>\n", Markup::DECLARATION)?;
        let version = env!("CARGO_PKG_VERSION");
        writeln!(out, "<?pdx_version 1.0?>\n<?generated_by cmconv/cmconv/{version}/1?>")?;

        let scope = Scope::new(&ids, *package);
        let mut writer = Writer::new(options, 0);
        writer.start(&scope, *package, &binding::PACKAGE);
        for child in &binding::PACKAGE.children {
            let members: Vec<_> = child.path.list(*package).members().collect();
            if !child.element.is_owner || members.is_empty() {
                writer.list(&scope, *package, &binding::PACKAGE, child);
                continue;
            }
            child.wrapper.inspect(|wrapper| writer.out.open(wrapper));
            writer.out.enter();
            out.write_all(&std::mem::take(&mut writer.out.bytes))?;
            let render = |members: &[&dyn Record]| {
                let mut writer = Writer::new(options, 1 + usize::from(child.wrapper.is_some()));
                members.iter().for_each(|member| writer.record(&scope, *member, &child.element));
                writer
            };
            in_order(&members, render, |done| {
                ledger.merge(done.ledger);
                Ok(out.write_all(&done.out.bytes)?)
            })?;
            child.wrapper.inspect(|wrapper| writer.out.close(wrapper));
        }
        writer.out.close(root);
        ledger.merge(writer.ledger);
        Ok(out.write_all(&writer.out.bytes)?)
    })?;
    writing.attach("")
}

struct Writer<'a> {
    options: &'a Options,
    out: Markup,
    ledger: Ledger,
}

impl<'a> Writer<'a> {
    fn new(options: &'a Options, depth: usize) -> Self {
        Self { options, out: Markup::at_depth(depth), ledger: Ledger::default() }
    }

    fn record<'r>(&mut self, outer: &Scope<'r>, record: &'r dyn Record, element: &Element) {
        let own = element.is_owner.then(|| Scope::new(outer.ids, record));
        let scope = own.as_ref().unwrap_or(outer);
        self.start(scope, record, element);
        for child in element.children.iter().filter(|child| child.is_declared) {
            self.list(scope, record, element, child);
        }
        self.out.close(element.name);
    }

    #[inline]
    fn start<'r>(&mut self, scope: &Scope<'r>, record: &'r dyn Record, element: &Element) {
        self.out.open(element.name);
        for slot in &element.slots {
            let Some(declared) = slot.declared else { continue };
            let [value, other] = scope.native(record, slot);
            // An empty identifier or listed value would be invalid.
            let is_padded = self.options.express && declared.kind == AttributeKind::Text;
            if !value.is_empty() || declared.required || is_padded {
                self.out.attribute(slot.name, value);
            }
            if let Some(name) = slot.other.filter(|_| !other.is_empty() || self.options.express) {
                self.out.attribute(name, other);
            }
        }
    }

    fn list<'r>(
        &mut self,
        scope: &Scope<'r>,
        record: &'r dyn Record,
        element: &Element,
        child: &Child,
    ) {
        let members = child.path.list(record).members();
        let mut members = members.filter(|member| scope.is_native(*member)).peekable();
        let wrapper = child.wrapper.filter(|_| members.peek().is_some());
        wrapper.inspect(|wrapper| self.out.open(wrapper));
        for member in members {
            match member.as_a::<Attribute>().filter(|it| it.details.is_unset()) {
                // Most elements of a package are just a name and a value.
                Some(Attribute { name, value, .. }) if !self.options.express => {
                    attribute(&mut self.out, Entry { path: &**name, name: "", value, native: "" });
                }
                _ => self.record(scope, member, &child.element),
            }
        }
        wrapper.inspect(|wrapper| self.out.close(wrapper));
        if child.element.name == GROUP {
            self.own_groups(scope, element);
        }
    }

    /// Writes the attribute groups that are ours: the unit, and what is carried.
    fn own_groups(&mut self, scope: &Scope, element: &Element) {
        let out = &mut self.out;
        if let Some(unit) = scope.loose_unit() {
            out.open(GROUP);
            out.attribute("groupLabel", adopt::UNIT_GROUP);
            attribute(out, Entry { path: adopt::UNIT, name: "", value: unit, native: "" });
            out.close(GROUP);
        }
        let mut is_open = false;
        let mut hold = |entry: Entry<&str>| {
            if !std::mem::replace(&mut is_open, true) {
                out.open(GROUP);
                out.attribute("groupLabel", &format!("{CARRY_LABEL}{}", carry::VERSION));
            }
            attribute(out, entry.escaped());
        };
        let hold = (!self.options.no_carry).then_some(&mut hold as _);
        scope.survey(scope.owner, element, &mut Packer::new(&mut self.ledger, hold, &|_| false));
        if is_open {
            self.out.close(GROUP);
        }
    }
}

fn attribute(out: &mut Markup, Entry { path, name, value, native }: Entry<impl AsRef<str>>) {
    out.open(VALUE);
    out.attribute("name", path.as_ref());
    out.attribute("value", value.as_ref());
    out.optional("dimension", name.as_ref());
    out.optional("description", native.as_ref());
    out.close(VALUE);
}

/// Where each field goes.
pub fn mapping() -> Vec<(Field, String)> {
    fn add(element: &Element, all: &mut Vec<(Field, String)>) {
        let slots = element.slots.iter().filter(|slot| slot.declared.is_some());
        all.extend(slots.map(|slot| (slot.field, format!("@{}", slot.name))));
        for child in element.children.iter().filter(|child| child.is_declared) {
            all.push((child.field, child.element.name.to_owned()));
            add(&child.element, all);
        }
    }
    let mut all = vec![(Field::new("BOM line", "unit"), format!("{VALUE} {}", adopt::UNIT))];
    add(&binding::PACKAGE, &mut all);
    all
}

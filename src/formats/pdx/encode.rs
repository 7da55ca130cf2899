//! What PDX's own attributes say of a record, and what a reader makes of them.

use std::borrow::Cow;

use super::NAME;
use super::attribute_fields::{InAttribute, in_attributes};
use super::binding::{Child, Element, Slot, fold};
use super::defaults::Defaults;
use super::links::Ids;
use crate::Options;
use crate::io::dtd::AttributeKind;
use crate::io::xml::displayable;
use crate::io::xml::syntax::has_forbidden;
use crate::model::reflect::{Record, Role, field};
use crate::model::{
    Attribute, AttributeGroup, BomLine, Edit, Flag, Package, Substitute, Text, same_word,
};

/// What the records of one document share while they are written.
pub struct Encoder<'a> {
    pub options: &'a Options,
    ids: Ids<'a>,
    defaults: Defaults,
}

impl<'a> Encoder<'a> {
    pub fn new(package: &'a Package, options: &'a Options) -> Self {
        let ids = Ids::new(package);
        Self { options, defaults: Defaults::of(package, &ids.index, options.source_date), ids }
    }

    pub fn scope(&'a self, owner: &'a dyn Record) -> Scope<'a> {
        Scope {
            encoder: self,
            owner,
            in_attributes: in_attributes(owner, &self.options.attributes),
        }
    }
}

/// An owner that is being written.
pub struct Scope<'a> {
    pub encoder: &'a Encoder<'a>,
    pub owner: &'a dyn Record,
    in_attributes: Vec<InAttribute<'a>>,
}

impl<'a> Scope<'a> {
    /// A line's unit, where no attribute of its own holds it.
    pub fn loose_unit(&self) -> Option<&'a Text> {
        let line = self.owner.as_a::<BomLine>()?;
        (!line.unit.is_empty() && self.in_attributes.is_empty()).then_some(&line.unit)
    }

    /// The field whose value an attribute shows, if there is one.
    fn shown_by(&self, attribute: &Attribute) -> Option<InAttribute<'a>> {
        let is_its = |it: &&InAttribute| attribute.details.field == it.field.declared().name;
        self.in_attributes.iter().find(is_its).copied().filter(|_| attribute.value.is_empty())
    }

    #[inline]
    fn is_in_attribute(&self, slot: &Slot) -> bool {
        self.in_attributes.iter().any(|it| it.field == slot.field)
    }

    /// The value that belongs in `slot`.
    #[inline]
    fn value(&self, record: &'a dyn Record, slot: &Slot) -> &'a str {
        let value = slot.field.text(record);
        if self.is_in_attribute(slot) {
            ""
        } else if !value.is_empty() {
            value
        } else if slot.field == field!(Attribute.value) {
            record.as_a().and_then(|it| self.shown_by(it)).map_or("", |it| it.value)
        } else {
            self.encoder.defaults.get(record, slot.field).map_or("", Text::as_str)
        }
    }

    /// The values of an attribute and of its `Other` partner.
    #[inline]
    pub fn encode(&self, record: &'a dyn Record, slot: &Slot) -> [&'a str; 2] {
        let Some(declared) = slot.declared else { return ["", ""] };
        match declared.kind {
            AttributeKind::Text => [self.value(record, slot), ""],
            AttributeKind::Id => [self.encoder.ids.of(record), ""],
            AttributeKind::Reference => [self.link(record, slot, declared.required), ""],
            _ => match choice(record, slot, self.value(record, slot)) {
                ["", other] if declared.required => [required_choice(record, slot), other],
                values => values,
            },
        }
    }

    fn link(&self, record: &'a dyn Record, slot: &Slot, is_required: bool) -> &'a str {
        let (ids, id) = (&self.encoder.ids, slot.field.text(record));
        match (ids.to(id), record.reference().filter(|_| slot.field.is(Role::Subject))) {
            ("", Some(it)) if is_required || (id.is_empty() && !it.unlinked.is_yes()) => {
                ids.to_product(it)
            }
            (written, _) => written,
        }
    }

    /// Whether the DTD allows an element for `member`.
    pub fn has_element(&self, member: &dyn Record) -> bool {
        if let Some(Substitute { product, .. }) = member.as_a() {
            let ids = &self.encoder.ids;
            return !ids.to(&product.id).is_empty() || !ids.to_product(product).is_empty();
        }
        member.as_a::<AttributeGroup>().is_none_or(|group| !group.values.is_empty())
    }

    /// Fills the empty record `back` with what a reader makes of the element for `record`.
    pub fn read_back(&self, record: &'a dyn Record, element: &Element, back: &mut dyn Record) {
        self.read_back_attributes(record, element, back);
        for child in element.children.iter().filter(|child| child.is_declared) {
            self.read_back_list(record, child, back);
        }
    }

    /// What a reader makes of the root element, and of the attribute groups in it.
    ///
    /// Its other members are read back one at a time, so the lists of those are left out here.
    pub fn read_back_root(&self, package: &'a Package, root: &Element) -> Package {
        // PDX requires nothing that a user supplies, so that is not carried.
        let mut back = Package { supplied: package.supplied.clone(), ..Package::default() };
        self.read_back_attributes(package, root, &mut back);
        for child in root.children.iter().filter(|child| !child.element.is_owner) {
            self.read_back_list(package, child, &mut back);
        }
        back
    }

    fn read_back_list(&self, record: &'a dyn Record, child: &Child, back: &mut dyn Record) {
        let members = child.field.list(record);
        if members.len() == 0 {
            return;
        }
        let list = child.field.list_mut(back);
        for member in members.members().filter(|it| self.has_element(*it)) {
            let Some(back) = list.push() else { break };
            if child.element.is_owner {
                self.encoder.scope(member).read_back(member, &child.element, back);
            } else if let Some((group, back)) = member.as_a().zip(back.as_a_mut())
                && is_verbatim(group)
            {
                AttributeGroup::clone_from(back, group);
            } else {
                self.read_back(member, &child.element, back);
            }
        }
    }

    fn read_back_attributes(
        &self,
        record: &'a dyn Record,
        element: &Element,
        back: &mut dyn Record,
    ) {
        back.set_record_id(record.record_id());
        for slot in element.slots.iter().filter(|slot| slot.declared.is_some()) {
            let exact = slot.field.text(record);
            // A reader drops the identifiers that a writer has worked out.
            if exact.is_empty() && slot.field.declared().role.is_technical() {
                continue;
            }
            // Most attributes are text that is written as it is.
            let is_text = slot.declared.is_some_and(|it| it.kind == AttributeKind::Text);
            if is_text && !exact.is_empty() && !self.is_in_attribute(slot) && !has_forbidden(exact)
            {
                *slot.field.text_mut(back) = exact.clone();
                continue;
            }
            let [listed, other] = self.encode(record, slot);
            match displayable(fold(listed, other)) {
                Cow::Borrowed("") => {}
                value if value == exact.as_str() => *slot.field.text_mut(back) = exact.clone(),
                value => *slot.field.text_mut(back) = value.as_ref().into(),
            }
        }
        if let Some((attribute, back)) =
            record.as_a::<Attribute>().zip(back.as_a_mut::<Attribute>())
            && self.shown_by(attribute).is_some_and(|it| it.comes_back)
        {
            (back.value, back.details.field) = (Text::EMPTY, attribute.details.field.clone());
        }
        if element.is_owner {
            self.read_back_owner(back);
        }
    }

    /// Adds what a reader takes from the owner's attributes, or works out from the links.
    fn read_back_owner(&self, back: &mut dyn Record) {
        for InAttribute { field, value, .. } in self.in_attributes.iter().filter(|it| it.comes_back)
        {
            *field.text_mut(back) = (*value).clone();
        }
        if let Some(unit) = self.loose_unit().filter(|unit| !has_forbidden(unit)) {
            *field!(BomLine.unit).text_mut(back) = unit.clone();
        }
        if let Some((reference, back)) = self.owner.reference().zip(back.reference_mut()) {
            back.unlinked = reference.unlinked.clone();
        }
    }
}

/// Whether a group's attributes are only names and values that XML can hold, as nearly all are.
fn is_verbatim(AttributeGroup { label, values, .. }: &AttributeGroup) -> bool {
    let is_plain = |it: &Attribute| {
        it.details.is_unset() && !has_forbidden(&it.name) && !has_forbidden(&it.value)
    };
    !has_forbidden(label) && values.iter().all(is_plain)
}

fn choice<'a>(record: &'a dyn Record, slot: &Slot, value: &'a str) -> [&'a str; 2] {
    if value.is_empty() {
        return ["", ""];
    }
    let Some(other) = slot.other else {
        let flag = Flag::from(value).value().map(|yes| if yes { "Yes" } else { "No" });
        let is_meant = |it: &&String| same_word(it, value) || Some(it.as_str()) == flag;
        return [slot.choices().iter().find(is_meant).map_or("", String::as_str), ""];
    };
    // The source may have split the value between the two in a way of its own.
    let extras = record.extras_from(NAME).into_iter().flat_map(|extras| &extras.values);
    let extras = extras.filter(|extra| extra.replaces == value);
    let kept = |name| extras.clone().find(|extra| extra.name == name).map(|it| it.value.as_str());
    match (kept(slot.name), kept(other)) {
        (Some(listed), Some(other)) if slot.unfold(listed)[1].is_empty() => [listed, other],
        _ => slot.unfold(value),
    }
}

/// What to write where the DTD requires one of a list of values, and the model has none.
fn required_choice(record: &dyn Record, slot: &Slot) -> &'static str {
    let fallback = if slot.other.is_some() { "Other" } else { "No" };
    Edit::implied_by(record).map_or(fallback, Edit::word)
}

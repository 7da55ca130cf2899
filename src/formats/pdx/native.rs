//! What PDX's own attributes can say of a record, and what is left to carry.

use std::borrow::Cow;

use super::binding::{Child, Element, Slot, fold};
use super::links::Ids;
use super::{NAME, adopt};
use crate::carry::{Field, Packer};
use crate::io::dtd::AttributeKind;
use crate::io::xml::displayable;
use crate::model::reflect::{Record, View};
use crate::model::{
    Attribute, AttributeGroup, BomLine, Edit, Extras, Flag, Substitute, Text, same_word,
};

/// An owner that is being written.
pub struct Scope<'a> {
    pub ids: &'a Ids<'a>,
    pub owner: &'a dyn Record,
    /// The owner's fields that are written in its additional attributes.
    adopted: Vec<(&'a str, &'a Text)>,
}

impl<'a> Scope<'a> {
    pub fn new(ids: &'a Ids<'a>, owner: &'a dyn Record) -> Self {
        Self { ids, owner, adopted: adopt::adopted(owner) }
    }

    fn adopted(&self, name: &str) -> Option<&'a Text> {
        self.adopted.iter().find(|(field, _)| *field == name).map(|(_, value)| *value)
    }

    fn is_adopted(&self, record: &dyn Record, field: Field) -> bool {
        !self.adopted.is_empty()
            && record.address() == self.owner.address()
            && self.adopted(field.name).is_some()
    }

    /// A line's unit, where no attribute of its own holds it.
    pub fn loose_unit(&self) -> Option<&'a Text> {
        let line = self.owner.as_a::<BomLine>()?;
        (!line.unit.is_empty() && self.adopted("unit").is_none()).then_some(&line.unit)
    }

    /// The value that belongs in `slot`.
    #[inline]
    fn exact(&self, record: &'a dyn Record, slot: &Slot) -> &'a str {
        let value = slot.path.text(record);
        if self.adopted.is_empty() {
            return value;
        }
        match record.as_a::<Attribute>() {
            Some(attribute) if value.is_empty() && slot.field.name == "value" => {
                self.adopted(&attribute.details.field).unwrap_or(value)
            }
            _ if self.is_adopted(record, slot.field) => "",
            _ => value,
        }
    }

    /// The values of an attribute and of its `Other` partner.
    #[inline]
    pub fn native(&self, record: &'a dyn Record, slot: &Slot) -> [&'a str; 2] {
        let value = self.exact(record, slot);
        let Some(declared) = slot.declared else { return ["", ""] };
        match declared.kind {
            AttributeKind::Text => [value, ""],
            AttributeKind::Id => [self.ids.of(record), ""],
            AttributeKind::Reference => [self.link(record, slot, declared.required), ""],
            _ => match choice(record, slot, value) {
                ["", other] if declared.required => [required_choice(record, slot), other],
                values => values,
            },
        }
    }

    fn link(&self, record: &'a dyn Record, slot: &Slot, is_required: bool) -> &'a str {
        let id = slot.path.text(record);
        match (self.ids.to(id), record.reference().filter(|_| slot.path.group == Some(0))) {
            ("", Some(it)) if is_required || (id.is_empty() && !it.unlinked.is_yes()) => {
                self.ids.to_product(it)
            }
            (written, _) => written,
        }
    }

    /// Whether the DTD allows an element for `member`.
    pub fn is_native(&self, member: &dyn Record) -> bool {
        if let Some(Substitute { product, .. }) = member.as_a() {
            return !self.ids.to(&product.id).is_empty()
                || !self.ids.to_product(product).is_empty();
        }
        member.as_a::<AttributeGroup>().is_none_or(|group| !group.values.is_empty())
    }

    /// Packs whatever a reader would not get back from `record`'s element. The owners in it are
    /// left to pack their own.
    pub fn survey(&self, record: &'a dyn Record, element: &Element, packer: &mut Packer) {
        for slot in element.slots.iter().filter(|slot| slot.declared.is_some()) {
            let exact = self.exact(record, slot);
            let [listed, other] = self.native(record, slot);
            let echo = displayable(fold(listed, other));
            // An identifier that was worked out is dropped again on reading.
            if echo != exact && !(exact.is_empty() && slot.field.name == "id") {
                let key = self.key(record, element, slot.field);
                in_group(packer, slot.field, |packer| packer.value(slot.field, exact, &echo, &key));
            }
        }
        for &(field, path) in &element.unbound {
            let view = path.view(record);
            match (field.group, field.name, view) {
                _ if view.is_empty() || self.is_adopted(record, field) => {}
                ("supplied", ..) | (_, "unlinked", _) | ("details", "field", _) => {}
                ("", "unit", View::Text(unit)) if self.loose_unit().is_some() => {
                    if displayable(unit) != unit.as_str() {
                        packer.whole(field, view);
                    }
                }
                (_, "extras", View::List(extras)) => {
                    let is_ours = |it: &Extras| it.format == NAME;
                    packer.members(field, extras, |_, it| !it.as_a().is_some_and(is_ours));
                }
                _ => in_group(packer, field, |packer| packer.whole(field, view)),
            }
        }
        for child in element.children.iter().filter(|child| child.is_declared) {
            self.survey_list(record, child, packer);
        }
    }

    fn survey_list(&self, record: &'a dyn Record, child: &Child, packer: &mut Packer) {
        let list = child.path.list(record);
        if list.len() == 0 {
            return;
        }
        if !child.element.is_owner {
            for (at, member) in list.members().filter(|it| self.is_native(*it)).enumerate() {
                if !member.as_a().is_some_and(is_plain) {
                    let survey = |packer: &mut Packer| self.survey(member, &child.element, packer);
                    packer.within(child.field.name, |packer| packer.within_native(at, survey));
                }
            }
        }
        packer.members(child.field, list, |_, member| !self.is_native(member));
    }

    /// The native value of the field that says whom or what `field`'s group names.
    fn key(&self, record: &'a dyn Record, element: &Element, field: Field) -> Cow<'a, str> {
        let is_key = |slot: &&Slot| {
            !field.group.is_empty()
                && slot.field.group == field.group
                && ["number", "name"].contains(&slot.field.name)
        };
        element
            .slots
            .iter()
            .find(is_key)
            .map_or("".into(), |slot| displayable(slot.path.text(record)))
    }
}

/// Whether an attribute is just a name and a value that XML can hold, as nearly all are.
fn is_plain(Attribute { name, value, details, .. }: &Attribute) -> bool {
    use crate::io::xml::syntax::has_forbidden;
    details.is_unset() && !has_forbidden(name) && !has_forbidden(value)
}

fn in_group(packer: &mut Packer, field: Field, pack: impl FnOnce(&mut Packer)) {
    if field.group.is_empty() { pack(packer) } else { packer.within(field.group, pack) }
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
    let extras = record.extras_from(NAME).iter().filter(|extra| extra.replaces == value);
    let kept = |name| extras.clone().find(|extra| extra.name == name).map(|it| it.value.as_str());
    match (kept(slot.name), kept(other)) {
        (Some(listed), Some(other)) if slot.unfold(listed)[1].is_empty() => [listed, other],
        _ => slot.unfold(value),
    }
}

/// What to write where the DTD requires one of a list of values, and the model has none.
fn required_choice(record: &dyn Record, slot: &Slot) -> &'static str {
    match slot.field.name {
        "edit" => Edit::implied(!record.field(1).is_empty(), !record.field(2).is_empty()).word(),
        _ if slot.other.is_some() => "Other",
        _ => "No",
    }
}

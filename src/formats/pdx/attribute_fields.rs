//! Additional attributes that stand for fields which PDX lacks, such as Agile's `UOM`.

use crate::AttributeRoles;
use crate::io::xml::syntax::has_forbidden;
use crate::model::reflect::{Field, Record, field};
use crate::model::{Attribute, BomLine, Package, Text, is_cage_code, same_word};

/// The group and the name under which a line's unit is written where the source had no attribute
/// for it. A quantity is wrong without its unit, so this is written even when nothing is carried.
pub const UNIT_GROUP: &str = "cmconv";
pub const UNIT: &str = "UOM";

/// Each field that an attribute can stand for, with the names that such an attribute has.
fn fields(roles: &AttributeRoles) -> [(Field, &[String]); 4] {
    [
        (field!(BomLine.unit), &roles.unit),
        (field!(Product.unit), &roles.unit),
        (field!(Product.source), &roles.cage),
        (field!(Product.stock_number), &roles.stock_number),
    ]
}

/// Whether an attribute with this name and value stands for `field`.
fn stands_for((field, names): (Field, &[String]), name: &str, value: &str) -> bool {
    names.iter().any(|known| known.len() == name.len() && same_word(known, name))
        && !value.is_empty()
        && (field != field!(Product.source) || is_cage_code(value))
}

/// Moves the value of each attribute that stands for a field into that field, if it is empty.
pub fn move_to_fields(package: &mut Package, roles: &AttributeRoles) {
    package.visit_owners(|record| {
        if let Some(line) = record.as_a_mut::<BomLine>() {
            take_own_unit(line);
        }
        for role @ (field, _) in fields(roles) {
            if field.record != record.record_type() || !field.text(record).is_empty() {
                continue;
            }
            let groups = record.attributes_mut().into_iter().flatten();
            let mut all = groups.flat_map(|group| &mut group.values);
            if let Some(attribute) = all.find(|it| stands_for(role, &it.name, &it.value)) {
                attribute.details.field = field.declared().name.into();
                *field.text_mut(record) = std::mem::take(&mut attribute.value);
            }
        }
    });
}

fn take_own_unit(line: &mut BomLine) {
    let Some(at) = line.attributes.iter().position(|group| group.label == UNIT_GROUP) else {
        return;
    };
    if let [Attribute { name, value, .. }] = &line.attributes[at].values[..]
        && *name == UNIT
    {
        if line.unit.is_empty() {
            line.unit = value.clone();
        }
        line.attributes.remove(at);
    }
}

/// A field whose value is written in one of its owner's attributes.
#[derive(Clone, Copy)]
pub struct InAttribute<'a> {
    pub field: Field,
    pub value: &'a Text,
    /// Whether reading moves that very value to the field again.
    pub comes_back: bool,
}

/// The fields of an owner whose values belong in its attributes.
pub fn in_attributes<'a>(record: &'a dyn Record, roles: &AttributeRoles) -> Vec<InAttribute<'a>> {
    let attributes = record.attributes().iter().flat_map(|group| &group.values);
    let moved = |attribute: &Attribute| {
        let is_named = |(field, _): &(Field, _)| {
            field.record == record.record_type() && attribute.details.field == field.declared().name
        };
        let role @ (field, _) = fields(roles).into_iter().find(is_named)?;
        let value = field.text(record);
        let comes_back = stands_for(role, &attribute.name, value) && !has_forbidden(value);
        Some(InAttribute { field, value, comes_back })
    };
    attributes.filter(|attribute| !attribute.details.is_unset()).filter_map(moved).collect()
}

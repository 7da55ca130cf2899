//! Additional attributes that stand for fields which PDX lacks, such as Agile's `UOM`.

use crate::AttributeRoles;
use crate::model::reflect::{Record, View, ViewMut};
use crate::model::{Attribute, BomLine, Package, Product, Text, is_cage_code, same_word};

/// The group and the name under which a line's unit is written where the source had no attribute
/// for it. A quantity is wrong without its unit, so this is written even when nothing is carried.
pub const UNIT_GROUP: &str = "cmconv";
pub const UNIT: &str = "UOM";

/// Moves the value of each attribute that has a role into its field.
pub fn adopt(package: &mut Package, roles: &AttributeRoles) {
    let any = |_: &Text| true;
    package.visit_owners(|record| {
        // A record that was carried whole has been through this already.
        if record.origin().line == 0 {
            return;
        }
        if let Some(line) = record.as_a_mut::<BomLine>() {
            take_own_unit(line);
            adopt_field(record, "unit", &roles.unit, any);
        } else if record.as_a::<Product>().is_some() {
            adopt_field(record, "unit", &roles.unit, any);
            adopt_field(record, "source", &roles.cage, |it| is_cage_code(it));
            adopt_field(record, "stock_number", &roles.stock_number, any);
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

fn adopt_field(record: &mut dyn Record, field: &str, names: &[String], fits: fn(&Text) -> bool) {
    let Some(index) = record.shape().position(field) else { return };
    if !record.field(index).is_empty() {
        return;
    }
    let has_role = |it: &&mut Attribute| {
        let is_named = |name: &String| name.len() == it.name.len() && same_word(name, &it.name);
        names.iter().any(is_named) && !it.value.is_empty() && fits(&it.value)
    };
    let groups = record.attributes_mut().into_iter().flatten();
    let Some(attribute) = groups.flat_map(|group| &mut group.values).find(has_role) else { return };
    let value = std::mem::take(&mut attribute.value);
    attribute.details.field = field.into();
    if let ViewMut::Text(text) = record.field_mut(index) {
        *text = value;
    }
}

/// The fields of an owner whose values belong in its attributes, by their names.
pub fn adopted(record: &dyn Record) -> Vec<(&str, &Text)> {
    let attributes = record.attributes().iter().flat_map(|group| &group.values);
    let names = attributes.map(|it| it.details.field.as_str()).filter(|name| !name.is_empty());
    let field = |name| match record.field(record.shape().position(name)?) {
        View::Text(text) => Some((name, text)),
        _ => None,
    };
    names.filter_map(field).collect()
}

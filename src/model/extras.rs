//! What stays with a record though the model has no concept for it.

use std::any::Any;

use super::reflect::{Record, View, ViewMut, record};
use super::{Flag, Sparse, Text, ThinVec};

record! {
    /// Named values under one heading. Names may repeat.
    pub struct AttributeGroup as "attribute group" from Nowhere {
        /// The heading.
        label: Text,
        /// The values, in order.
        values: ThinVec<Attribute>,
    }
}

record! {
    /// A value that the source system added under a name of its own.
    pub struct Attribute as "additional attribute" from Nowhere {
        /// Its name.
        name: Text,
        /// Its value, unless that has moved to the field that [`AttributeDetails::field`] names.
        value: Text,
        /// What else is known of it.
        details: Sparse<AttributeDetails>,
    }
}

record! {
    /// What is seldom stated about an [`Attribute`].
    pub struct AttributeDetails as "attribute detail" {
        /// The unit of its value.
        unit: Text,
        /// The type of its value.
        data_type: Text,
        /// The source system's own word for that type.
        data_type_name: Text,
        /// What it means.
        description: Text,
        /// The field of its owner that holds its value, such as `unit` for Agile's `UOM`. The
        /// value is kept only there, so that an edit to the field shows in the attribute.
        field: Text,
    }
}

record! {
    /// What one format had that the model has no concept for. The format's writer puts it back,
    /// and every other writer carries it.
    pub struct Extras as "format extras" {
        /// The format's name.
        format: Text,
        /// Whether a restrictive marking is among the values.
        marked: Flag,
        /// The values, in order.
        values: ThinVec<Extra>,
    }
}

record! {
    /// A value and its place in its format.
    pub struct Extra as "extra" {
        /// The place, in the format's own terms.
        name: Text,
        /// The value.
        value: Text,
        /// What the model alone gives for that place. The extra is put back only while that is
        /// still so, because otherwise someone has edited the data since.
        replaces: Text,
    }
}

impl Extra {
    /// The format of what no standard declares. No writer puts it back, and every one carries it.
    pub(crate) const FOREIGN: &str = "unknown";

    pub(crate) fn new(name: impl Into<Text>, value: impl Into<Text>) -> Self {
        Self { name: name.into(), value: value.into(), ..Self::default() }
    }

    /// Whether it tells only how its format laid the data out. Such names have a step with `~`.
    pub(crate) fn is_layout(&self) -> bool {
        self.name.contains('~')
    }

    pub(crate) fn replacing(self, replaces: impl Into<Text>) -> Self {
        Self { replaces: replaces.into(), ..self }
    }
}

impl dyn Record {
    /// This record's additional attributes, if it is an owner.
    pub(crate) fn attributes(&self) -> &[AttributeGroup] {
        self.owned(2)
    }

    pub(crate) fn attributes_mut(&mut self) -> Option<&mut ThinVec<AttributeGroup>> {
        let shape = Some(self.shape()).filter(|shape| shape.is_owner())?;
        let ViewMut::List(list) = self.field_mut(shape.fields.len() - 2) else { return None };
        (list as &mut dyn Any).downcast_mut()
    }

    /// One of the two lists that an owner ends with.
    fn owned<T: 'static>(&self, from_end: usize) -> &[T] {
        let shape = Some(self.shape()).filter(|shape| shape.is_owner());
        match shape.map(|shape| self.field(shape.fields.len() - from_end)) {
            Some(View::List(list)) => {
                (list as &dyn Any).downcast_ref::<ThinVec<T>>().map_or(&[], ThinVec::as_slice)
            }
            _ => &[],
        }
    }

    /// This record's extras from `format`.
    pub(crate) fn extras_from(&self, format: &str) -> &[Extra] {
        let mut all = self.owned::<Extras>(1).iter();
        all.find(|extras| extras.format == format).map_or(&[], |extras| &extras.values)
    }

    /// This record's extras from `format`, to add to, if it is an owner.
    pub(crate) fn extras_mut(&mut self, format: &str) -> Option<&mut Extras> {
        let shape = Some(self.shape()).filter(|shape| shape.is_owner())?;
        let ViewMut::List(all) = self.field_mut(shape.fields.len() - 1) else { return None };
        // They stay sorted by format, so that their order does not depend on the route taken.
        let format_of = |extras: &dyn Record| extras.as_a::<Extras>().map(|it| it.format.clone());
        let found = all.members().position(|it| format_of(it).as_deref() == Some(format));
        let earlier = all.members().filter(|it| format_of(*it).as_deref() < Some(format));
        let earlier = earlier.count();
        let at = found.unwrap_or(earlier);
        if found.is_none() {
            all.insert(at)?.as_a_mut::<Extras>()?.format = format.into();
        }
        all.member_mut(at).as_a_mut()
    }

    /// Adds an extra from `format`, if this record is an owner.
    pub(crate) fn add_extra(&mut self, format: &str, extra: Extra) {
        if let Some(extras) = self.extras_mut(format) {
            extras.values.push(extra);
        }
    }
}

/// The value of the extra called `name` among a record's extras from `format`.
pub(crate) fn extra<'a>(extras: &'a [Extras], format: &str, name: &str) -> Option<&'a Text> {
    let extras = extras.iter().find(|extras| extras.format == format)?;
    extras.values.iter().find(|extra| extra.name == name).map(|extra| &extra.value)
}

//! What stays with a record though the model has no concept for it.

use std::any::Any;

use super::reflect::{Record, Role, View, ViewMut, record};
use super::{Flag, Sparse, Text, ThinVec};

record! {
    /// Named values under one heading. Names may repeat.
    pub struct AttributeGroup as "attribute group" from Nowhere {
        /// The heading.
        label: Text as Name,
        /// The values, in order.
        values: ThinVec<Attribute>,
    }
}

record! {
    /// A value that the source system added under a name of its own.
    pub struct Attribute as "additional attribute" from Nowhere {
        /// Its name.
        name: Text as Name,
        /// Its value, unless that has moved to the field that [`AttributeDetails::field`] names.
        value: Text as Value,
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
        field: Text as Bookkeeping,
    }
}

record! {
    /// What one format had that the model has no concept for. The format's writer puts it back,
    /// and every other writer carries it.
    pub struct Extras as "format extras" {
        /// The format's name.
        format: Text as Bookkeeping,
        /// Whether a restrictive marking is among the values.
        marked: Flag as Bookkeeping,
        /// The values, in order.
        values: ThinVec<Extra>,
        /// Notes on how the format laid the data out, such as the order of its rows. They are
        /// not data, and are for cmconv alone.
        layout: ThinVec<Extra> as Bookkeeping,
        /// A fingerprint of the record as it was read, which shows whether it has been edited.
        guard: Text as Bookkeeping,
    }
}

record! {
    /// A value and its place in its format.
    pub struct Extra as "extra" {
        /// The place, in the format's own terms. What is in brackets says which row or element.
        name: Text as Name,
        /// The value.
        value: Text as Value,
        /// What the model alone gives for that place. The extra is put back only while that is
        /// still so, because otherwise someone has edited the data since.
        replaces: Text as Bookkeeping,
    }
}

impl Extra {
    /// The format of what no standard declares. No writer puts it back, and every one carries it.
    pub(crate) const FOREIGN: &str = "unknown";

    pub(crate) fn new(name: impl Into<Text>, value: impl Into<Text>) -> Self {
        Self { name: name.into(), value: value.into(), ..Self::default() }
    }

    pub(crate) fn replacing(self, replaces: impl Into<Text>) -> Self {
        Self { replaces: replaces.into(), ..self }
    }
}

impl dyn Record {
    /// This record's additional attributes, if it is an owner.
    pub(crate) fn attributes(&self) -> &[AttributeGroup] {
        self.owned(Role::Attributes)
    }

    pub(crate) fn attributes_mut(&mut self) -> Option<&mut ThinVec<AttributeGroup>> {
        self.owned_mut(Role::Attributes)
    }

    /// This record's extras from every format, if it is an owner.
    pub(crate) fn all_extras(&self) -> &[Extras] {
        self.owned(Role::Extras)
    }

    pub(crate) fn all_extras_mut(&mut self) -> Option<&mut ThinVec<Extras>> {
        self.owned_mut(Role::Extras)
    }

    fn owned<T: 'static>(&self, role: Role) -> &[T] {
        match self.shape().with_role(role).map(|index| self.field(index)) {
            Some(View::List(list)) => {
                (list as &dyn Any).downcast_ref::<ThinVec<T>>().map_or(&[], ThinVec::as_slice)
            }
            _ => &[],
        }
    }

    fn owned_mut<T: 'static>(&mut self, role: Role) -> Option<&mut ThinVec<T>> {
        let ViewMut::List(list) = self.field_mut(self.shape().with_role(role)?) else {
            return None;
        };
        (list as &mut dyn Any).downcast_mut()
    }

    /// This record's extras from `format`.
    pub(crate) fn extras_from(&self, format: &str) -> Option<&Extras> {
        self.all_extras().iter().find(|extras| extras.format == format)
    }

    /// This record's extras from `format`, to add to, if it is an owner.
    pub(crate) fn extras_mut(&mut self, format: &str) -> Option<&mut Extras> {
        let all = self.all_extras_mut()?;
        // They stay sorted by format, so that their order does not depend on the route taken.
        let at = all.iter().position(|extras| extras.format == format).unwrap_or_else(|| {
            let at = all.iter().filter(|extras| *extras.format < *format).count();
            all.reserve_exact(1);
            all.insert(at, Extras { format: format.into(), ..Extras::default() });
            at
        });
        Some(&mut all[at])
    }

    /// Adds an extra from `format`, if this record is an owner.
    pub(crate) fn add_extra(&mut self, format: &str, extra: Extra) {
        if let Some(extras) = self.extras_mut(format) {
            extras.values.push(extra);
        }
    }
}

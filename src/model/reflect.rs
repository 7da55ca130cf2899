//! A view of any model type as named fields.
//!
//! Carrying, comparing and the JSON form are written once against this view, so a field that is
//! added to the model is carried, compared and saved without another line of code.

use std::any::Any;
use std::ops::{Deref, DerefMut};

pub(crate) use super::field::{Field, field};
pub(crate) use super::origin::{Nowhere, Origin, RecordId, Spot};
pub(crate) use super::record::record;
pub(crate) use super::shape::{Declared, Kind, Role, Shape, Syntax};
pub(crate) use super::types::RecordType;
use super::{Text, ThinVec};

#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Text(&'a Text),
    Group(&'a dyn Record),
    List(&'a dyn List),
}

impl View<'_> {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Text(text) => text.is_empty(),
            Self::Group(group) => group.is_empty(),
            Self::List(list) => list.len() == 0,
        }
    }
}

pub(crate) enum ViewMut<'a> {
    Text(&'a mut Text),
    Group(&'a mut dyn Record),
    List(&'a mut dyn List),
}

/// A type that a record's field can have.
pub(crate) trait FieldType {
    const KIND: Kind;
    fn view(&self) -> View<'_>;
    fn view_mut(&mut self) -> ViewMut<'_>;
}

/// A model type, seen as fields. [`record!`] implements it.
pub(crate) trait Record: Any + Sync + Send {
    fn shape(&self) -> &'static Shape;
    fn field(&self, index: usize) -> View<'_>;
    fn field_mut(&mut self, index: usize) -> ViewMut<'_>;
    fn origin(&self) -> Origin;
    fn set_origin(&mut self, origin: Origin);
    fn record_id(&self) -> RecordId;
    fn set_record_id(&mut self, id: RecordId);
    /// Whether `other` is of the same type, and has the same values.
    fn same_as(&self, other: &dyn Record) -> bool;
    /// Whether no field has a value.
    fn is_empty(&self) -> bool;
}

/// What is known of a record type without an instance.
pub(crate) trait Shaped: Record + Default + 'static {
    const SHAPE: &'static Shape;
}

impl dyn Record {
    /// This record as its own type, if that is `T`.
    pub fn as_a<T: Shaped>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }

    pub fn as_a_mut<T: Shaped>(&mut self) -> Option<&mut T> {
        (self as &mut dyn Any).downcast_mut()
    }

    #[inline]
    pub fn record_type(&self) -> RecordType {
        self.shape().of
    }

    pub fn fields(&self) -> impl Iterator<Item = (&'static Declared, View<'_>)> {
        let declared = self.shape().fields.iter().enumerate();
        declared.map(|(index, declared)| (declared, self.field(index)))
    }

    /// The text of the first field with this role, if there is one.
    #[inline]
    pub fn text_with(&self, role: Role) -> Option<&Text> {
        match self.field(self.shape().with_role(role)?) {
            View::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The first group with this role, if there is one.
    #[inline]
    pub fn group_with<T: Shaped>(&self, role: Role) -> Option<&T> {
        match self.field(self.shape().with_role(role)?) {
            View::Group(group) => group.as_a(),
            _ => None,
        }
    }

    /// Calls `visit` with this record and with the groups and members that are its own: not the
    /// owners in it, its attributes, its extras or its bookkeeping.
    pub fn walk_own<'a>(&'a self, visit: &mut dyn FnMut(&'a dyn Record)) {
        visit(self);
        for (declared, view) in self.fields() {
            match (declared.role, declared.kind, view) {
                (Role::Attributes | Role::Extras | Role::Bookkeeping, ..) => {}
                (_, _, View::Group(group)) => group.walk_own(visit),
                (_, Kind::List(shape), View::List(list)) if !shape.is_owner() => {
                    list.members().for_each(|member| member.walk_own(visit));
                }
                _ => {}
            }
        }
    }

    /// Calls `visit` with this record and every record in it, owners before their members.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a dyn Record)) {
        visit(self);
        for (_, field) in self.fields() {
            match field {
                View::Text(_) => {}
                View::Group(group) => group.walk(visit),
                View::List(list) => list.members().for_each(|member| member.walk(visit)),
            }
        }
    }

    /// Calls `visit` with this record and every owner in it. It is much quicker than
    /// [`walk`](Self::walk), since most of a package is attributes.
    pub fn walk_owners<'a>(&'a self, visit: &mut dyn FnMut(&'a dyn Record)) {
        if self.shape().is_owner() {
            visit(self);
        }
        for index in self.shape().lists_with_owners() {
            if let View::List(list) = self.field(index) {
                list.members().for_each(|member| member.walk_owners(visit));
            }
        }
    }

    /// As [`walk_owners`](Self::walk_owners), to change them.
    pub fn walk_owners_mut(&mut self, visit: &mut dyn FnMut(&mut dyn Record)) {
        if self.shape().is_owner() {
            visit(self);
        }
        for index in self.shape().lists_with_owners() {
            if let ViewMut::List(list) = self.field_mut(index) {
                (0..list.len()).for_each(|at| list.member_mut(at).walk_owners_mut(visit));
            }
        }
    }
}

/// The members of a list field.
pub(crate) trait List: Any + Sync + Send {
    fn len(&self) -> usize;
    fn member(&self, index: usize) -> &dyn Record;
    fn member_mut(&mut self, index: usize) -> &mut dyn Record;
    /// Adds an empty member at `index` or the end, unless the list can hold no more.
    fn insert(&mut self, index: usize) -> Option<&mut dyn Record>;
    /// Keeps the members at `indices`, in that order.
    fn arrange(&mut self, indices: &[usize]);
    /// Gives back room that was reserved for more members.
    fn shrink(&mut self) {}
}

impl dyn List {
    pub fn members(&self) -> impl Iterator<Item = &dyn Record> {
        (0..self.len()).map(|index| self.member(index))
    }

    pub fn push(&mut self) -> Option<&mut dyn Record> {
        self.insert(usize::MAX)
    }
}

impl FieldType for Text {
    const KIND: Kind = Kind::Text(Syntax::Words);

    fn view(&self) -> View<'_> {
        View::Text(self)
    }

    fn view_mut(&mut self) -> ViewMut<'_> {
        ViewMut::Text(self)
    }
}

impl<T: Shaped> List for ThinVec<T> {
    fn len(&self) -> usize {
        self.len()
    }

    fn member(&self, index: usize) -> &dyn Record {
        &self[index]
    }

    fn member_mut(&mut self, index: usize) -> &mut dyn Record {
        &mut self[index]
    }

    fn insert(&mut self, index: usize) -> Option<&mut dyn Record> {
        let index = index.min(self.len());
        // Most lists of the model have one member, and it would start with room for four.
        if self.capacity() == 0 {
            self.reserve_exact(1);
        }
        self.insert(index, T::default());
        Some(&mut self[index])
    }

    fn arrange(&mut self, indices: &[usize]) {
        *self = indices.iter().map(|&index| std::mem::take(&mut self[index])).collect();
    }

    fn shrink(&mut self) {
        // Shrinking in place may keep the larger block.
        if self.len() < self.capacity() && self.len() < 1 << 10 {
            let mut exact = Self::with_capacity(self.len());
            exact.append(self);
            *self = exact;
        }
    }
}

impl<T: Shaped> List for Option<Box<T>> {
    fn len(&self) -> usize {
        self.iter().len()
    }

    fn member(&self, _: usize) -> &dyn Record {
        self.as_deref().expect("the index is below the length")
    }

    fn member_mut(&mut self, _: usize) -> &mut dyn Record {
        self.as_deref_mut().expect("the index is below the length")
    }

    fn insert(&mut self, _: usize) -> Option<&mut dyn Record> {
        match self {
            Some(_) => None,
            None => Some(&mut **self.insert(Box::default())),
        }
    }

    fn arrange(&mut self, indices: &[usize]) {
        self.take_if(|_| indices.is_empty());
    }
}

macro_rules! list_field {
    ($list:ty) => {
        impl<T: Shaped> FieldType for $list {
            const KIND: Kind = Kind::List(T::SHAPE);

            fn view(&self) -> View<'_> {
                View::List(self)
            }

            fn view_mut(&mut self) -> ViewMut<'_> {
                ViewMut::List(self)
            }
        }
    };
}
list_field!(ThinVec<T>);
list_field!(Option<Box<T>>);

/// Fields that are usually all absent. They take one word until one of them is set.
#[derive(Clone, Debug, Default)]
pub struct Sparse<T>(Option<Box<T>>);

impl<T> Sparse<T> {
    /// Whether no field was ever set, which is quicker to tell than that none has a value.
    pub(crate) fn is_unset(&self) -> bool {
        self.0.is_none()
    }
}

/// A record type with a shared instance that has no values.
pub trait Blank: Default + 'static {
    /// That instance.
    fn blank() -> &'static Self;
}

impl<T: Blank> Deref for Sparse<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().unwrap_or_else(|| T::blank())
    }
}

impl<T: Blank> DerefMut for Sparse<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.get_or_insert_default()
    }
}

impl<T: Blank + PartialEq> From<T> for Sparse<T> {
    fn from(value: T) -> Self {
        Self((value != *T::blank()).then(|| Box::new(value)))
    }
}

impl<T: Blank + PartialEq> PartialEq for Sparse<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Shaped + Blank> FieldType for Sparse<T> {
    const KIND: Kind = Kind::Group(T::SHAPE);

    fn view(&self) -> View<'_> {
        View::Group(&**self)
    }

    fn view_mut(&mut self) -> ViewMut<'_> {
        ViewMut::Group(&mut **self)
    }
}

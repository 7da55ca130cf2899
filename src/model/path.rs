//! Addresses of fields by name, for formats whose mapping is a table.

use super::Text;
use super::reflect::{Kind, List, Record, Shape, View, ViewMut};

/// A field of a record type, or of a group in it: `number`, `child.revision`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldPath {
    pub group: Option<usize>,
    pub field: usize,
}

impl FieldPath {
    /// Finds `path` in `shape`.
    ///
    /// # Panics
    /// If there is no such field. Paths are constants, and tests resolve every mapping table.
    pub fn resolve(shape: &Shape, path: &str) -> (Self, Kind) {
        let find = |shape: &Shape, name| match shape.position(name) {
            Some(index) => (index, shape.fields[index].1),
            None => panic!("{} has no field {path}", shape.noun),
        };
        match path.split_once('.').map(|(group, name)| (find(shape, group), name)) {
            None => {
                let (field, kind) = find(shape, path);
                (Self { group: None, field }, kind)
            }
            Some(((group, Kind::Group(inner)), name)) => {
                let (field, kind) = find(inner, name);
                (Self { group: Some(group), field }, kind)
            }
            Some(_) => panic!("{path} of {} does not start with a group", shape.noun),
        }
    }

    #[inline]
    pub fn view(self, record: &dyn Record) -> View<'_> {
        match self.group.map(|group| record.field(group)) {
            Some(View::Group(group)) => group.field(self.field),
            _ => record.field(self.field),
        }
    }

    #[inline]
    fn view_mut(self, record: &mut dyn Record) -> ViewMut<'_> {
        match self.group {
            None => record.field_mut(self.field),
            Some(group) => match record.field_mut(group) {
                ViewMut::Group(group) => group.field_mut(self.field),
                _ => unreachable!("resolved as a group"),
            },
        }
    }

    #[inline]
    pub fn text(self, record: &dyn Record) -> &Text {
        match self.view(record) {
            View::Text(text) => text,
            _ => unreachable!("resolved as text"),
        }
    }

    #[inline]
    pub fn text_mut(self, record: &mut dyn Record) -> &mut Text {
        match self.view_mut(record) {
            ViewMut::Text(text) => text,
            _ => unreachable!("resolved as text"),
        }
    }

    pub fn list(self, record: &dyn Record) -> &dyn List {
        match self.view(record) {
            View::List(list) => list,
            _ => unreachable!("resolved as a list"),
        }
    }

    pub fn list_mut(self, record: &mut dyn Record) -> &mut dyn List {
        match self.view_mut(record) {
            ViewMut::List(list) => list,
            _ => unreachable!("resolved as a list"),
        }
    }
}

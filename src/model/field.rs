//! One field of the model as a value, for mapping tables and for the account of a conversion.

use super::Text;
use super::reflect::{Declared, Kind, List, Record, RecordType, Role, View, ViewMut};

/// A field of a record type, or of a group in it: an item's `number`, a line's `child.revision`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Field {
    pub record: RecordType,
    group: Option<u8>,
    index: u8,
}

/// The [`Field`] with this name, checked by the compiler: `field!(BomLine.child.revision)`.
macro_rules! field {
    ($record:ident . $name:ident $(. $inner:ident)?) => {
        const {
            use $crate::model::reflect::{Field, RecordType};
            let field = Field::named(RecordType::$record, stringify!($name));
            field.expect("the record has no such field")
                $(.inner_named(stringify!($inner)).expect("the group has no such field"))?
        }
    };
}
pub(crate) use field;

impl Field {
    #[inline]
    pub const fn at(record: RecordType, index: usize) -> Self {
        Self { record, group: None, index: index as u8 }
    }

    /// The field at `index` in this one, which is a group. Groups do not nest.
    #[inline]
    pub const fn inner(self, index: usize) -> Self {
        Self { record: self.record, group: Some(self.index), index: index as u8 }
    }

    pub const fn named(record: RecordType, name: &str) -> Option<Self> {
        match record.shape().position(name) {
            Some(index) => Some(Self::at(record, index)),
            None => None,
        }
    }

    pub const fn inner_named(self, name: &str) -> Option<Self> {
        let Kind::Group(shape) = self.record.shape().fields[self.index as usize].kind else {
            return None;
        };
        match shape.position(name) {
            Some(index) => Some(self.inner(index)),
            None => None,
        }
    }

    /// The field at a path from one of our own tables, such as `child.number`.
    ///
    /// # Panics
    /// If there is no such field. Tests load every table.
    pub fn resolve(record: RecordType, path: &str) -> Self {
        let found = match path.split_once('.') {
            Some((group, name)) => Self::named(record, group).and_then(|it| it.inner_named(name)),
            None => Self::named(record, path),
        };
        found.unwrap_or_else(|| panic!("{} has no field {path}", record.id()))
    }

    /// Every text and list of a record type, including those in its groups.
    pub fn leaves(record: RecordType) -> impl Iterator<Item = Self> {
        record.shape().fields.iter().enumerate().flat_map(move |(index, declared)| {
            let field = Self::at(record, index);
            match declared.kind {
                Kind::Group(group) => (0..group.fields.len()).map(|at| field.inner(at)).collect(),
                _ => vec![field],
            }
        })
    }

    /// The group that it is in, if it is in one.
    #[inline]
    pub fn group(self) -> Option<Self> {
        self.group.map(|index| Self::at(self.record, index.into()))
    }

    /// The same field as one of its group's own type: a reference's `revision` for a line's
    /// `child.revision`.
    #[inline]
    pub fn in_own_type(self) -> Self {
        match self.group.map(|group| self.record.shape().fields[usize::from(group)].kind) {
            Some(Kind::Group(shape)) => Self::at(shape.of, self.index.into()),
            _ => self,
        }
    }

    #[inline]
    pub fn declared(self) -> &'static Declared {
        &self.in_own_type().record.shape().fields[usize::from(self.index)]
    }

    /// Whether it, or the group that it is in, has this role.
    #[inline]
    pub fn is(self, role: Role) -> bool {
        self.declared().role == role || self.group().is_some_and(|it| it.declared().role == role)
    }

    /// The names of its group, if any, and of itself.
    pub fn steps(self) -> impl Iterator<Item = &'static str> {
        self.group().into_iter().chain([self]).map(|field| field.declared().name)
    }

    /// `bom_line.child.revision`.
    pub fn id(self) -> String {
        Vec::from_iter([self.record.id()].into_iter().chain(self.steps())).join(".")
    }

    /// `BOM line child revision`.
    pub fn label(self) -> String {
        let words = self.steps().map(|name| match name {
            "id" => "system key",
            "created" => "creation date",
            "modified" => "modification date",
            "released" => "release date",
            "top_level" => "top-level flag",
            "included" => "included flag",
            name => name,
        });
        Vec::from_iter([self.record.noun()].into_iter().chain(words)).join(" ").replace('_', " ")
    }

    #[inline]
    pub fn view(self, record: &dyn Record) -> View<'_> {
        match self.group.map(|group| record.field(group.into())) {
            Some(View::Group(group)) => group.field(self.index.into()),
            _ => record.field(self.index.into()),
        }
    }

    #[inline]
    pub fn view_mut(self, record: &mut dyn Record) -> ViewMut<'_> {
        match self.group {
            None => record.field_mut(self.index.into()),
            Some(group) => match record.field_mut(group.into()) {
                ViewMut::Group(group) => group.field_mut(self.index.into()),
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

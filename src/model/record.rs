//! The macro that declares a model type.

/// Declares a model type: a plain struct with public fields, and its view as a
/// [`Record`](super::reflect::Record).
///
/// - `as "noun"` is what messages call it. Nothing else depends on those words.
/// - `field: Type as Key` gives a field a [`Role`](super::shape::Role). The default is `Data`.
/// - `owner` marks a record with an identity, and adds its additional attributes and its extras.
/// - `from Nowhere` leaves out the origin, for a record that is too numerous to keep one.
macro_rules! record {
    ($(#[$doc:meta])* pub owner $name:ident as $noun:literal { $($fields:tt)* }) => {
        $crate::model::reflect::record! {
            $(#[$doc])*
            pub struct $name as $noun {
                $($fields)*
                /// Named values that the source system added, in their groups and order.
                attributes: $crate::model::ThinVec<$crate::model::AttributeGroup> as Attributes,
                /// What a format had here that the model has no concept for.
                extras: $crate::model::ThinVec<$crate::model::Extras> as Extras,
            }
        }
    };
    ($(#[$doc:meta])* pub struct $name:ident as $noun:literal { $($fields:tt)* }) => {
        $crate::model::reflect::record! {
            $(#[$doc])* pub struct $name as $noun with Origin, RecordId { $($fields)* }
        }
    };
    ($(#[$doc:meta])* pub struct $name:ident as $noun:literal from Nowhere { $($fields:tt)* }) => {
        $crate::model::reflect::record! {
            $(#[$doc])* pub struct $name as $noun with Nowhere, Nowhere { $($fields)* }
        }
    };
    (
        $(#[$doc:meta])* pub struct $name:ident as $noun:literal with $origin:ident, $id:ident {
            $($(#[$field_doc:meta])* $field:ident: $type:ty $(as $role:ident)?,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
            pub(crate) origin: $crate::model::reflect::$origin,
            pub(crate) record_id: $crate::model::reflect::$id,
        }

        const _: () = {
            use $crate::model::reflect::{
                Blank, Declared, FieldType, Kind, Origin, Record, RecordId, RecordType, Shape,
                Shaped, View, ViewMut,
            };

            impl Blank for $name {
                fn blank() -> &'static Self {
                    static BLANK: std::sync::LazyLock<$name> =
                        std::sync::LazyLock::new($name::default);
                    &BLANK
                }
            }

            impl Shaped for $name {
                const SHAPE: &'static Shape = &Shape::new(RecordType::$name, $noun, &[$(
                    Declared::new(stringify!($field), <$type as FieldType>::KIND)
                        $(.with_role($crate::model::reflect::Role::$role))?,
                )*]);
            }

            impl Record for $name {
                fn shape(&self) -> &'static Shape {
                    Self::SHAPE
                }

                fn field(&self, index: usize) -> View<'_> {
                    const GET: &[fn(&$name) -> View<'_>] = &[$(|it| it.$field.view(),)*];
                    GET[index](self)
                }

                fn field_mut(&mut self, index: usize) -> ViewMut<'_> {
                    const GET: &[fn(&mut $name) -> ViewMut<'_>] =
                        &[$(|it| it.$field.view_mut(),)*];
                    GET[index](self)
                }

                fn origin(&self) -> Origin {
                    self.origin.into()
                }

                fn set_origin(&mut self, origin: Origin) {
                    self.origin = origin.into();
                }

                fn record_id(&self) -> RecordId {
                    self.record_id.into()
                }

                fn set_record_id(&mut self, id: RecordId) {
                    self.record_id = id.into();
                }

                fn same_as(&self, other: &dyn Record) -> bool {
                    other.as_a() == Some(self)
                }

                fn is_empty(&self) -> bool {
                    $(self.$field.view().is_empty())&&*
                }
            }

            impl FieldType for $name {
                const KIND: Kind = Kind::Group(Self::SHAPE);

                fn view(&self) -> View<'_> {
                    View::Group(self)
                }

                fn view_mut(&mut self) -> ViewMut<'_> {
                    ViewMut::Group(self)
                }
            }
        };
    };
}
pub(crate) use record;

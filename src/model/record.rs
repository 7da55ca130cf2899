//! The macro that declares a model type.

/// Declares a model type: a plain struct with public fields, and its view as a [`Record`](super::reflect::Record).
///
/// `as "noun"` is what messages call it. `owner` adds the two fields that end every record with
/// an identity: its additional attributes and its extras. `from Nowhere` leaves the origin out.
macro_rules! record {
    ($(#[$doc:meta])* pub owner $name:ident as $noun:literal { $($fields:tt)* }) => {
        $crate::model::reflect::record! {
            $(#[$doc])*
            pub struct $name as $noun {
                $($fields)*
                /// Named values that the source system added, in their groups and order.
                attributes: $crate::model::ThinVec<$crate::model::AttributeGroup>,
                /// What a format had here that the model has no concept for.
                extras: $crate::model::ThinVec<$crate::model::Extras>,
            }
        }
    };
    ($(#[$doc:meta])* pub struct $name:ident as $noun:literal { $($fields:tt)* }) => {
        $crate::model::reflect::record! {
            $(#[$doc])* pub struct $name as $noun from Origin { $($fields)* }
        }
    };
    (
        $(#[$doc:meta])* pub struct $name:ident as $noun:literal from $origin:ident {
            $($(#[$field_doc:meta])* $field:ident: $type:ty,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
            pub(crate) origin: $crate::model::reflect::$origin,
        }

        const _: () = {
            use $crate::model::reflect::*;

            impl Blank for $name {
                fn blank() -> &'static Self {
                    static BLANK: std::sync::LazyLock<$name> =
                        std::sync::LazyLock::new($name::default);
                    &BLANK
                }
            }

            impl Shaped for $name {
                const SHAPE: &'static Shape =
                    &Shape::new($noun, &[$((stringify!($field), <$type as Field>::KIND),)*]);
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

                fn is_empty(&self) -> bool {
                    $(self.$field.view().is_empty())&&*
                }
            }

            impl Field for $name {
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

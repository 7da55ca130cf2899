//! The data that every format is read into and written from.
//!
//! The model speaks of configuration management and knows no format. Every value keeps its
//! source's spelling as [`Text`], where empty means absent; types such as [`Quantity`] add a way
//! to read it. Start at [`Package`], and follow references with an [`Index`].
//!
//! A list is a [`ThinVec`], which works as a `Vec` does. It is one word wide, as most are empty.

mod attachment;
mod baseline;
mod bom;
mod change;
mod characteristic;
mod codes;
mod contact;
mod extras;
mod field;
mod index;
mod marking;
mod origin;
mod package;
mod product;
mod record;
pub(crate) mod reflect;
mod shape;
mod sourcing;
mod text;
mod types;
mod unit;
mod values;

pub use attachment::*;
pub use baseline::*;
pub use bom::*;
pub use change::*;
pub use characteristic::*;
pub use codes::*;
pub use contact::*;
pub use extras::*;
pub use index::*;
pub use marking::*;
pub use package::*;
pub use product::*;
pub use reflect::Sparse;
pub use sourcing::*;
pub use text::*;
pub use thin_vec::{ThinVec, thin_vec};
pub use unit::*;
pub use values::*;

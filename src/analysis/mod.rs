//! Questions about a package that are pure functions of the model.

mod description;
mod diff;
mod exact;
mod structure;
mod totals;

pub use description::{Contents, Description, Name, describe};
pub use diff::{Difference, Edit, Side, Step, differences};
pub use exact::first_difference;
pub use structure::{Branch, Direction, Part, PartId, Structure, TreeRow};
pub use totals::{Amount, is_unfitted};

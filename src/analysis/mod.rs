//! Questions about a package that are pure functions of the model.

mod diff;
mod exact;
mod meaning;
mod structure;
mod totals;

pub use diff::{Difference, Edit, Side, Step, differences};
pub use exact::unexplained;
pub use meaning::{Contents, Entry, Name, describe};
pub use structure::{Branch, Direction, Part, PartId, Row, Structure};
pub use totals::{Amount, is_unfitted};

//! Questions about a package that are pure functions of the model.

mod exact;
mod structure;
mod totals;

pub use exact::unexplained;
pub use structure::{Branch, Direction, Link, Part, PartId, Row, Structure};
pub use totals::{Amount, Total};

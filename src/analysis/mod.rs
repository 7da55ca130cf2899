//! Questions about a package that are pure functions of the model.

mod exact;

pub use exact::unexplained;

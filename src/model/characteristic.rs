//! Measured and stated properties of a product.

use super::reflect::record;
use super::{Quantity, Text, ThinVec};

record! {
    /// A product's properties.
    pub struct Characteristics as "characteristics" {
        /// The class of product that defines them.
        category: Text,
        /// Those with one number.
        measured: ThinVec<Measurement>,
        /// Those with two bounds.
        ranged: ThinVec<Range>,
        /// Those with a value from a list.
        enumerated: ThinVec<Statement>,
        /// Those in words.
        textual: ThinVec<Statement>,
    }
}

record! {
    /// A property with one number.
    pub struct Measurement as "measured characteristic" {
        /// Its name.
        name: Text as Name,
        /// The nominal value.
        value: Quantity as Value,
        /// The unit of the value.
        unit: Text,
        /// How far below it may be, in percent.
        minus: Quantity,
        /// How far above it may be, in percent.
        plus: Quantity,
        /// The dictionary that defines the name.
        defined_in: Text,
    }
}

record! {
    /// A property with two bounds.
    pub struct Range as "ranged characteristic" {
        /// Its name.
        name: Text as Name,
        /// The lower bound.
        lower: Quantity,
        /// The upper bound.
        upper: Quantity,
        /// The unit of the bounds.
        unit: Text,
        /// How far below a bound may be, in percent.
        minus: Quantity,
        /// How far above a bound may be, in percent.
        plus: Quantity,
        /// The dictionary that defines the name.
        defined_in: Text,
    }
}

record! {
    /// A property that is not a number.
    pub struct Statement as "characteristic" {
        /// Its name.
        name: Text as Name,
        /// Its value.
        value: Text as Value,
        /// The dictionary that defines the name.
        defined_in: Text,
    }
}

//! What was built: units, their serial and lot numbers, and what is installed in them.

use super::reflect::record;
use super::{Flag, Quantity, Reference, Text, ThinVec, Timestamp};

record! {
    /// Units of one product that are reported together.
    pub owner Build as "as-built product" {
        /// The product's number.
        number: Text as Name,
        /// How many were built.
        quantity: Quantity,
        /// The unit of the quantity.
        unit: Text as Unit,
        /// The customer's number for the product.
        customer_number: Text,
        /// The customer.
        customer: Text,
        /// The first reference that the report is filed under.
        primary_identifier: Text,
        /// The second.
        secondary_identifier: Text,
        /// Whether the sender marked it as a subject of the package.
        top_level: Flag,
        /// The units.
        units: ThinVec<Unit>,
    }
}

record! {
    /// One built unit or lot of a product.
    pub owner Unit as "built unit" {
        /// What it is a unit of.
        product: Reference as Subject,
        /// Its serial number.
        serial: Text,
        /// Its lot number.
        lot: Text,
        /// When it was built.
        built: Timestamp,
        /// Who built it: a CAGE code, or the name of an organization.
        manufacturer: Text,
        /// The builder's DUNS number.
        duns: Text,
        /// The site where it was built.
        location: Text,
        /// The country where it was built.
        country: Text,
        /// The product's version.
        version: Text,
        /// The product line.
        family: Text,
        /// The product's trade item number.
        trade_number: Text,
        /// The builder's material number.
        material: Text,
        /// The number that it was forecast under.
        forecast_number: Text,
        /// How it is traced.
        traceability: Text,
        /// Its place in the build order.
        sequence: Text,
        /// Its status in manufacturing.
        status: Text as Code,
        /// What it is.
        description: Text,
        /// The purchase order.
        order: Text,
        /// The line of that order.
        order_line: Text,
        /// The line that authorized the build.
        authorization_line: Text,
        /// The customer's serial number for it.
        customer_serial: Text,
        /// The customer's number for the product.
        customer_number: Text,
        /// The customer's revision of the product.
        customer_revision: Text,
        /// The customer's version of the product.
        customer_version: Text,
        /// The tracked units that are, or were, installed in it.
        installed: ThinVec<Installation>,
        /// The lots of material that went into it.
        lots: ThinVec<Lot>,
        /// How it was configured.
        settings: ThinVec<Setting>,
        /// The orders that it was built under.
        work_orders: ThinVec<WorkOrder>,
        /// How it was packed.
        packaging: ThinVec<Packaging>,
        /// The steps that it went through.
        steps: ThinVec<ProcessStep>,
    }
}

record! {
    /// A tracked unit in another.
    pub owner Installation as "installed unit" {
        /// What it is a unit of.
        product: Reference as Subject,
        /// Its serial number.
        serial: Text,
        /// Its lot number.
        lot: Text,
        /// Who built it.
        manufacturer: Text,
        /// Where it is installed.
        place: Text,
        /// When it was installed.
        installed: Timestamp,
        /// When it was removed.
        removed: Timestamp,
    }
}

record! {
    /// A lot of material in a unit.
    pub struct Lot as "lot" {
        /// The lot number.
        number: Text as Name,
        /// What sort of number that is.
        kind: Text as Code,
        /// The product that it is a lot of.
        product: Text,
        /// How much was used.
        quantity: Quantity,
        /// The unit of the quantity.
        unit: Text as Unit,
        /// Where it was used.
        designator: Text,
        /// Its maker's DUNS number.
        duns: Text,
        /// The country where it was made.
        country: Text,
    }
}

record! {
    /// A setting of a unit, such as its firmware version.
    pub struct Setting as "unit setting" {
        /// What is set.
        name: Text as Name,
        /// What it is set to.
        value: Text as Value,
    }
}

record! {
    /// An order to build.
    pub struct WorkOrder as "work order" {
        /// Its number.
        number: Text as Name,
        /// What sort of order it is.
        kind: Text as Code,
    }
}

record! {
    /// Where a unit is packed.
    pub struct Packaging as "packaging" {
        /// The package.
        identifier: Text as Name,
        /// The carton.
        carton: Text,
        /// The pallet.
        pallet: Text,
    }
}

record! {
    /// A manufacturing step that a unit went through.
    pub struct ProcessStep as "process step" {
        /// The step.
        identifier: Text as Name,
        /// When.
        date: Timestamp,
        /// What was done.
        operation: Text,
        /// The machine or person that did it.
        resource: Text,
        /// The routing that the step is part of.
        routing: Text,
    }
}

record! {
    /// Serial numbers that are set aside for a product.
    pub struct SerialNumbers as "serial numbers" {
        /// Runs of numbers.
        ranges: ThinVec<SerialRange>,
        /// Single numbers.
        singles: ThinVec<SerialNumber>,
    }
}

record! {
    /// A run of serial numbers.
    pub struct SerialRange as "serial number range" {
        /// The first.
        first: Text,
        /// The last.
        last: Text,
        /// The step between two. None means 1.
        increment: Quantity,
        /// The run's place in the order of use.
        sequence: Text,
    }
}

record! {
    /// One serial number.
    pub struct SerialNumber as "serial number" {
        /// The number.
        serial: Text,
        /// Its place in the order of use.
        sequence: Text,
    }
}

//! Quantities must be numbers that can be ordered.

use rust_decimal::Decimal;

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::reflect::Record;
use crate::model::{BomLine, Quantity, Unit};
use crate::words::quoted;

rules! {
    /// A quantity is negative, or is not a number.
    ///
    /// `1,5` is refused because a comma has two readings: `1,500` is one and a half in some
    /// countries. `0`, `.001`, no quantity at all, and the words that parts lists use in place of
    /// one, such as `AR` (as required) and `REF`, are accepted.
    ///
    /// Help: write a number of zero or more with a decimal point, and put the unit in its own field
    BAD_QUANTITY: Error = "bom" / "bad-quantity";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let mut check = |subject: Subject, record: &dyn Record, quantity, what: &dyn Fn() -> String| {
        if let Some(fault) = fault(quantity) {
            let message = format!("the quantity of {} is {}, {fault}", what(), quoted(quantity));
            findings.push(subject.finding(&BAD_QUANTITY, record, "quantity", message));
        }
    };
    for (subject, line) in context.every::<BomLine>() {
        check(subject, line, &line.quantity, &|| subject.line(line));
    }
    for build in &context.package.builds {
        check(Subject(build), build, &build.quantity, &|| Subject(build).to_string());
    }
    for (subject, unit) in context.every::<Unit>() {
        for lot in &unit.lots {
            check(subject, lot, &lot.quantity, &|| format!("lot {} in {subject}", lot.number));
        }
    }
}

fn fault(quantity: &Quantity) -> Option<&'static str> {
    let is_numeric = |text: &str| text.bytes().all(|it| it.is_ascii_digit() || it == b'.');
    match quantity.value() {
        Some(value) => (value < Decimal::ZERO).then_some("which is negative"),
        None if quantity.trim().is_empty() || quantity.is_unmeasured() => None,
        None if quantity.contains(',') && quantity.trim().split(',').all(is_numeric) => {
            Some("in which the comma has two readings")
        }
        None => Some("which is not a number"),
    }
}

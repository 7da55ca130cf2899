//! Measured values, ranges and tolerances must be numbers that make sense together.

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::Quantity;
use crate::model::reflect::Record;
use crate::words::quoted;

rules! {
    /// A measured value or a range cannot be read as it is meant to be.
    ///
    /// A value or a bound is not a number (`10k`, `5 V`), or the lower bound is above the upper.
    ///
    /// Help: write a plain number with the unit in its own field, or use a textual characteristic
    BAD_MEASUREMENT: Warning = "item" / "bad-measurement";

    /// A tolerance is not a percentage of zero or more.
    ///
    /// IPC-2578 writes both tolerances without a sign or a percent sign: -15 % is `15`.
    ///
    /// Help: write the tolerance as a plain positive number of percent
    BAD_TOLERANCE: Warning = "item" / "bad-tolerance";
}

pub fn check(context: &Context, findings: &mut Findings) {
    for product in &context.package.products {
        let Some(all) = &product.characteristics else { continue };
        let subject = Subject(product);
        let mut check = |record: &dyn Record, name: &str, values: &[Named], limits: [Named; 2]| {
            let mut report = |rule, field, fault: String| {
                let message = format!("the characteristic {name} of {subject} has {fault}");
                findings.push(subject.finding(rule, record, field, message));
            };
            for (field, value) in values.iter().filter(|(_, it)| is_unreadable(it)) {
                let fault = format!("the value {}, which is not a number", quoted(value));
                report(&BAD_MEASUREMENT, *field, fault);
            }
            if let [(field, lower), (_, upper)] = values
                && lower.value().zip(upper.value()).is_some_and(|(lower, upper)| lower > upper)
            {
                report(&BAD_MEASUREMENT, *field, format!("a range from {lower} down to {upper}"));
            }
            for (field, limit) in limits {
                if is_unreadable(limit) || limit.value().is_some_and(|it| it < 0.into()) {
                    let fault = format!(
                        "the {field} tolerance {}, which is not a plain percentage",
                        quoted(limit)
                    );
                    report(&BAD_TOLERANCE, field, fault);
                }
            }
        };
        for it in &all.measured {
            check(
                it,
                &it.name,
                &[("value", &it.value)],
                [("minus", &it.minus), ("plus", &it.plus)],
            );
        }
        for it in &all.ranged {
            let bounds = [("lower", &it.lower), ("upper", &it.upper)];
            check(it, &it.name, &bounds, [("minus", &it.minus), ("plus", &it.plus)]);
        }
    }
}

/// A field's name and value.
type Named<'a> = (&'static str, &'a Quantity);

/// A physical value such as `1.6e-35` is a number, though past what a decimal holds.
fn is_unreadable(value: &Quantity) -> bool {
    !value.trim().is_empty() && !value.trim().parse().is_ok_and(f64::is_finite)
}

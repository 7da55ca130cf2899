//! Business rules on the model. They hold whatever format the data came from.

mod context;
mod cycle;
mod designator;
mod identity;
mod quantity;
mod reference;
mod span;

use context::Context;

use crate::findings::{Findings, Rule};
use crate::io::Files;
use crate::model::Package;

/// Rules that are checked together, and the function that checks them.
type Family = (&'static [&'static Rule], fn(&Context, &mut Findings));

static FAMILIES: &[Family] = &[
    (cycle::RULES, cycle::check),
    (designator::RULES, designator::check),
    (identity::RULES, identity::check),
    (quantity::RULES, quantity::check),
    (reference::RULES, reference::check),
];

/// Runs the rules that `findings` wants.
pub fn check(package: &Package, files: &Files, findings: &mut Findings) {
    let mut context = None;
    for (rules, check) in FAMILIES {
        if rules.iter().any(|rule| findings.wants(rule)) {
            check(context.get_or_insert_with(|| Context::new(package, files)), findings);
        }
    }
}

pub fn all() -> impl Iterator<Item = &'static [&'static Rule]> {
    FAMILIES.iter().map(|(rules, _)| *rules)
}

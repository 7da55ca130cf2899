//! Business rules on the model. They hold whatever format the data came from.

mod approval;
mod attachment;
mod characteristic;
mod code;
mod context;
mod cycle;
mod date;
mod designator;
mod effectivity;
mod identity;
mod marking;
mod quantity;
mod redline;
mod reference;
mod relationship;
mod serial;
mod sourcing;
mod span;
mod top_level;

use context::Context;
use rayon::prelude::*;

use crate::findings::{Findings, Rule};
use crate::io::Files;
use crate::model::Package;

/// Rules that are checked together, and the function that checks them.
type Family = (&'static [&'static Rule], fn(&Context, &mut Findings));

static FAMILIES: &[Family] = &[
    (approval::RULES, approval::check),
    (attachment::RULES, attachment::check),
    (characteristic::RULES, characteristic::check),
    (code::RULES, code::check),
    (cycle::RULES, cycle::check),
    (date::RULES, date::check),
    (designator::RULES, designator::check),
    (effectivity::RULES, effectivity::check),
    (identity::RULES, identity::check),
    (marking::RULES, marking::check),
    (quantity::RULES, quantity::check),
    (redline::RULES, redline::check),
    (reference::RULES, reference::check),
    (relationship::RULES, relationship::check),
    (serial::RULES, serial::check),
    (sourcing::RULES, sourcing::check),
    (top_level::RULES, top_level::check),
];

/// Runs the rules that `findings` wants.
pub fn check(package: &Package, files: &Files, findings: &mut Findings) {
    let is_wanted = |(rules, _): &&Family| rules.iter().any(|rule| findings.wants(rule));
    let wanted: Vec<_> = FAMILIES.iter().filter(is_wanted).collect();
    if wanted.is_empty() {
        return;
    }
    let context = Context::new(package, files);
    let run = |(_, check): &&Family| {
        let mut found = findings.fork();
        check(&context, &mut found);
        found
    };
    let found: Vec<_> = wanted.par_iter().with_max_len(1).map(run).collect();
    found.into_iter().for_each(|found| findings.join(found));
}

pub fn all() -> impl Iterator<Item = &'static [&'static Rule]> {
    FAMILIES.iter().map(|(rules, _)| *rules)
}

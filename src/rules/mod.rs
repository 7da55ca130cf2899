//! Business rules on the model. They hold whatever format the data came from.

use crate::findings::{Findings, Rule};
use crate::io::Files;
use crate::model::Package;

pub fn check(_: &Package, _: &Files, _: &mut Findings) {}

pub fn all() -> impl Iterator<Item = &'static [&'static Rule]> {
    [].into_iter()
}

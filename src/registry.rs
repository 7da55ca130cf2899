//! The lists of all formats and all rules, and the check of names against them.

use crate::findings::{Policy, Rule};
use crate::formats::{FORMATS, Format};
use crate::{Error, Result, account, carry, io, words};

/// Every format.
pub fn formats() -> impl Iterator<Item = &'static Format> {
    FORMATS.iter().copied()
}

/// Every rule, by group and name.
pub fn rules() -> Vec<&'static Rule> {
    let of_formats = formats().flat_map(|format| format.rules).copied();
    let shared =
        [io::RULES, io::dtd::validate::RULES, account::RULES, carry::RULES, crate::formats::RULES];
    let lists = shared.into_iter().chain(of_formats).chain(crate::rules::all());
    let mut all: Vec<_> = lists.flatten().copied().collect();
    all.sort_by_key(|rule| (rule.group, rule.name));
    all
}

/// Every name that a [`Policy`] takes.
pub fn rule_names() -> std::collections::BTreeSet<&'static str> {
    rules().into_iter().flat_map(|rule| [rule.name, rule.group]).chain(["warnings"]).collect()
}

/// Fails on a name that is no rule's or group's.
pub fn check_rule_name(name: &str) -> Result<()> {
    let names = rule_names();
    if names.contains(name) {
        return Ok(());
    }
    let hint = words::suggestion(name, names);
    Err(Error::usage(format_args!("\"{name}\" is not a rule or a group of rules{hint}")))
}

pub fn check_policy(policy: &Policy) -> Result<()> {
    policy.names().try_for_each(|name| check_rule_name(name))
}

/// Fails on a name that is no role of a column, in any format that has columns.
pub fn check_column_role(role: &str) -> Result<()> {
    let options = crate::Options { columns: vec![(role.into(), String::new())], ..<_>::default() };
    FORMATS.iter().try_for_each(|format| (format.check_options)(&options))
}

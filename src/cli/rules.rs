//! `cmconv rules`: the list of rules, one rule's page, or all the pages as `docs/rules.md`.

use anyhow::Result;

use super::{Status, console};
use crate::Rule;
use crate::render::text::STRONG;

const INTRODUCTION: &str = "\
# Rules

`cmconv rules --markdown` writes this page, and `cmconv rules NAME` shows one rule.

An **error** means that the data is wrong or ambiguous. A **warning** means that it looks suspect,
though its meaning is clear. A **departure** is a warning that the data breaks its standard, which
`--strict` makes an error. `--select`, `--allow` and `--deny` take the name of a rule or of a group.
";

pub fn run(name: Option<&str>, markdown: bool) -> Result<Status> {
    name.map(crate::registry::check_rule_name).transpose()?;
    let mut rules = crate::rules();
    rules.retain(|rule| name.is_none_or(|name| rule.answers_to(name)));
    console::print(&match rules[..] {
        _ if markdown => pages(&rules),
        [rule] if name == Some(rule.name()) => page(rule),
        _ => list(&rules),
    })?;
    Ok(Status::Done)
}

fn level(rule: &Rule) -> String {
    if rule.is_departure() { "departure".into() } else { rule.severity().to_string() }
}

fn groups<'a>(rules: &'a [&'a Rule]) -> impl Iterator<Item = (&'a str, &'a [&'a Rule])> {
    rules.chunk_by(|a, b| a.group() == b.group()).map(|group| (group[0].group(), group))
}

fn list(rules: &[&Rule]) -> String {
    let width = rules.iter().map(|rule| rule.name().len()).max().unwrap_or_default();
    let mut text = String::new();
    for (group, rules) in groups(rules) {
        text += &format!("{STRONG}{group}{STRONG:#}\n");
        for rule in rules {
            text += &format!("  {:width$}  {:9}  {}\n", rule.name(), level(rule), rule.summary());
        }
    }
    text + "\nA departure is a warning, or an error under --strict. `cmconv rules NAME` says more.\n"
}

fn page(rule: &Rule) -> String {
    let (name, group, severity) = (rule.name(), rule.group(), rule.severity());
    let strict = if rule.is_departure() { ", or error under --strict" } else { "" };
    let explanation = rule.explanation();
    format!("{STRONG}{name}{STRONG:#} (group {group}; {severity}{strict})\n\n{explanation}\n")
}

fn pages(rules: &[&Rule]) -> String {
    let mut text = INTRODUCTION.to_owned();
    for (group, rules) in groups(rules) {
        text += &format!("\n## Group `{group}`\n\n| rule | level | finds |\n| --- | --- | --- |\n");
        for rule in rules {
            let (name, level, summary) = (rule.name(), level(rule), rule.summary());
            text += &format!("| [`{name}`](#{name}) | {level} | {summary} |\n");
        }
        for rule in rules {
            text += &format!("\n### {}\n\n{}\n", rule.name(), rule.explanation());
        }
    }
    text
}

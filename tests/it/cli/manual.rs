//! The commands that describe cmconv itself, and the pages that must agree with them.

use std::collections::BTreeSet;

use crate::support::{Scratch, assert_current, project};

#[test]
fn the_rules_page_is_what_the_program_prints() {
    assert_current("docs/rules.md", &Scratch::new().run("rules --markdown").exits(0).stdout);
}

#[test]
fn every_rule_has_a_name_of_its_own_a_summary_and_help() {
    let rules = cmconv::rules();
    let mut names: BTreeSet<_> = rules.iter().map(|rule| rule.group()).collect();
    for rule in rules {
        let name = rule.name();
        assert!(names.insert(name), "{name} is taken");
        assert!(rule.summary().ends_with('.'), "{name} has no summary of one line");
        assert_eq!(rule.help().lines().count(), 1, "{name} has no help of one line");
    }
}

#[test]
fn rules_lists_a_group_explains_a_rule_and_suggests_a_name() {
    let scratch = Scratch::new();
    scratch.run("rules bom").exits(0).says("bom-cycle").never_says("unknown-attribute");
    scratch.run("rules bom-cycle").exits(0).says("bom-cycle (group bom; error)").says("Help: ");
    scratch.run("rules bom_cycle").exits(2).says("did you mean \"bom-cycle\"?");
}

#[test]
fn schema_prints_declarations_or_says_that_there_are_none() {
    let scratch = Scratch::new();
    scratch.run("schema pdx").exits(0).says("<!ELEMENT ProductDataeXchangePackage");
    scratch.run("schema eia836").exits(0).says("<!ELEMENT BusinessObjects");
    scratch.run("schema mil2549").exits(0).says("CREATE TABLE");
    scratch.run("schema json").exits(2).says("json has no schema");
}

#[test]
fn completions_offer_options_and_the_names_of_rules() {
    for shell in ["bash", "zsh", "fish"] {
        let run = Scratch::new().cmconv(&["completions", shell]).exits(0);
        run.says("skip-existing").says("bom-cycle");
    }
}

#[test]
fn the_man_page_and_the_manual_have_every_option() {
    let scratch = Scratch::new();
    let man = scratch.run("man").exits(0).stdout.replace("\\-", "-");
    let manual = std::fs::read_to_string(project("docs/command-line.md")).unwrap();
    for command in ["convert", "validate", "info", "diff", "tree", "where-used", "extract", "rules"]
    {
        let help = scratch.cmconv(&[command, "--help"]).exits(0).says("--help").stdout;
        let words = help.split(|c: char| !c.is_alphabetic() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(man.contains(option) && manual.contains(option), "{command} {option}");
        }
    }
}

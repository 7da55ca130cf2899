//! What `validate` prints, in each form, and how a user chooses among findings.

use serde_json::{Value, json};

use super::{clean, departing, faulty};
use crate::support::{Run, Scratch};

/// A clean input, one with an error, one with two warnings, and one that cannot be read.
fn printed_as(format: &str) -> String {
    let scratch = Scratch::with("a.xml", clean());
    scratch.write("b.xml", faulty());
    scratch.write("c, 100%&.xml", departing(2));
    scratch.write("d.xml", "");
    let arguments = ["validate", "a.xml", "b.xml", "c, 100%&.xml", "d.xml", "--format", format];
    scratch.cmconv(&arguments).exits(2).stdout
}

fn each(list: &Value, pointer: &str) -> Value {
    let members = list.as_array().unwrap().iter();
    members.map(|it| it.pointer(pointer).cloned().unwrap_or_default()).collect()
}

#[test]
fn text_groups_by_rule_with_the_source_line_help_and_a_total() {
    let scratch = Scratch::with("in.xml", departing(7));
    let run = scratch.run("validate in.xml").exits(0);
    let run = run.says("  --> in.xml:3\n   |  <Item colour=\"red\" itemIdentifier=\"100\"");
    let run = run.says("in.xml:7: ").never_says("in.xml:8");
    let run = run.says("and 2 more, 7 in all; --all shows them\n  help: ");
    let run = run.says("in.xml (PDX, 7 items): no errors, 7 warnings\n");
    assert_eq!(run.stdout.matches("warning[unknown-attribute]").count(), 1);
    scratch.run("validate in.xml --all").says("in.xml:9: ").never_says("more");
}

#[test]
fn the_source_line_is_found_in_a_zip_and_in_utf16() {
    let scratch = Scratch::with("in.pdx", super::zip(&[("pdx.xml", &departing(1))]));
    let text = format!("\u{feff}{}", departing(1).replace("UTF-8", "UTF-16"));
    scratch.write("in.xml", text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    scratch.run("validate in.pdx").says("in.pdx/pdx.xml:3\n   |  <Item colour");
    scratch.run("validate in.xml").says("in.xml:3\n   |  <Item colour");
}

#[test]
fn colour_is_for_those_who_want_it() {
    let scratch = Scratch::with("in.xml", faulty());
    let is_coloured = |variables: &[&str]| {
        let mut command = scratch.command();
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").args(["validate", "in.xml"]);
        Run::of(command.envs(variables.iter().map(|name| (name, "1")))).stdout.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn control_characters_in_the_data_never_reach_the_terminal_or_a_report() {
    let scratch =
        Scratch::with("in.xml", faulty().replace("=\"100\"", "=\"1\x07&#10;::error::0\""));
    for format in ["text", "github", "junit"] {
        let run = scratch.run(&format!("validate in.xml --format {format}")).exits(1);
        run.says("::error::0").never_says("\x07").never_says("\n::error::0");
    }
}

#[test]
fn json_has_each_input_with_its_status_and_findings() {
    let document: Value = serde_json::from_str(&printed_as("json")).unwrap();
    let inputs = &document["inputs"];
    assert_eq!(each(inputs, "/status"), json!(["valid", "invalid", "valid", "failed"]));
    assert_eq!(each(inputs, "/errors"), json!([0, 1, 0, 1]));
    assert_eq!(each(inputs, "/warnings"), json!([0, 0, 2, 0]));
    assert_eq!(each(inputs, "/findings/0/line"), json!([null, 4, 3, null]));
    assert_eq!(each(&inputs[2]["findings"], "/subject"), json!(["100", "101"]));
    assert_eq!(inputs[2]["findings"][0]["field"], "colour");
    assert_eq!(inputs[3]["findings"][0]["message"], "the input is empty");
}

#[test]
fn sarif_describes_each_rule_and_places_each_result() {
    let log: Value = serde_json::from_str(&printed_as("sarif")).unwrap();
    let (run, results) = (&log["runs"][0], &log["runs"][0]["results"]);
    assert_eq!(log["version"], "2.1.0");
    let rules = each(&run["tool"]["driver"]["rules"], "/id");
    assert_eq!(rules, json!(["duplicate-identity", "unknown-attribute", "unreadable"]));
    assert_eq!(each(results, "/ruleId"), json!([rules[0], rules[1], rules[1], rules[2]]));
    assert_eq!(each(results, "/level"), json!(["error", "warning", "warning", "error"]));
    let places = each(results, "/locations/0/physicalLocation");
    assert_eq!(each(&places, "/region/startLine"), json!([4, 3, 4, null]));
    assert_eq!(places[1]["artifactLocation"]["uri"], "c%2C%20100%25%26.xml");
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}

#[test]
fn junit_fails_a_case_only_for_an_error() {
    let text = printed_as("junit");
    let document = roxmltree::Document::parse(&text).unwrap();
    let counts = ["tests", "failures", "errors"].map(|it| document.root_element().attribute(it));
    assert_eq!(counts, [Some("4"), Some("1"), Some("1")]);
    let cases = document.descendants().filter(|node| node.has_tag_name("testcase")).map(|case| {
        let result = case.first_element_child().map_or("", |it| it.tag_name().name());
        [case.attribute("classname").unwrap(), case.attribute("name").unwrap(), result]
    });
    let expected = [
        ["a.xml", "valid", ""],
        ["b.xml", "duplicate-identity", "failure"],
        ["c, 100%&.xml", "unknown-attribute", "system-out"],
        ["d.xml", "unreadable", "error"],
    ];
    assert_eq!(cases.collect::<Vec<_>>(), expected);
}

#[test]
fn github_has_one_command_on_a_line_for_each_finding() {
    let text = printed_as("github");
    let commands: Vec<_> = text.lines().map(|line| line.split("::").nth(1).unwrap()).collect();
    let expected = [
        "error file=b.xml,line=4,title=duplicate-identity",
        "warning file=c%2C 100%25&.xml,line=3,title=unknown-attribute",
        "warning file=c%2C 100%25&.xml,line=4,title=unknown-attribute",
        "error file=d.xml,title=unreadable",
    ];
    assert_eq!(commands, expected);
}

#[test]
fn the_narrower_name_wins_and_deny_wins_a_tie() {
    let scratch = Scratch::with("in.xml", departing(1));
    let (absent, warning, error) = ("no errors, no warnings", "1 warning", "1 error");
    for (options, verdict) in [
        ("--select dtd", warning),
        ("--select bom,item", absent),
        ("--strict", error),
        ("--strict --allow dtd", absent),
        ("--deny warnings", error),
        ("--deny warnings --allow dtd", absent),
        ("--deny dtd --allow unknown-attribute", absent),
        ("--allow dtd --deny unknown-attribute", error),
        ("--deny dtd --allow dtd", error),
    ] {
        let run = scratch.run(&format!("validate in.xml {options}"));
        run.says(verdict).exits(i32::from(verdict == error));
    }
}

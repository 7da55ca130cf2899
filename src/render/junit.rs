//! Findings as a JUnit report: a suite for each input, and a case for each rule that it breaks.
//!
//! Only an error fails a case, so the report agrees with the exit code.

use quick_xml::escape::escape;

use super::Outcome;
use crate::findings::{Finding, Severity};
use crate::words::printable;

pub fn render(outcomes: &[Outcome]) -> String {
    let (mut suites, mut totals) = (String::new(), Counts::default());
    for outcome in outcomes {
        let (name, mut cases, mut counts) =
            (safe(&outcome.input), String::new(), Counts::default());
        for group in outcome.findings().chunk_by(|a, b| a.rule.name() == b.rule.name()) {
            let element = match group[0].severity {
                _ if outcome.result.is_err() => "error",
                Severity::Error => "failure",
                _ => "system-out",
            };
            cases += &case(&name, element, group);
            counts.add(element);
            totals.add(element);
        }
        if cases.is_empty() {
            cases = format!("    <testcase classname=\"{name}\" name=\"valid\"/>\n");
            counts.add("");
            totals.add("");
        }
        suites += &format!("  <testsuite name=\"{name}\" {counts}>\n{cases}  </testsuite>\n");
    }
    let declaration = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!("{declaration}\n<testsuites name=\"cmconv\" {totals}>\n{suites}</testsuites>\n")
}

fn case(input: &str, element: &str, findings: &[Finding]) -> String {
    let rule = findings[0].rule.name();
    let attributes = match element {
        "system-out" => String::new(),
        _ => format!(" type=\"{rule}\" message=\"{}\"", safe(&findings[0].sentence())),
    };
    let lines = findings.iter().map(|it| safe(&it.to_string())).collect::<Vec<_>>().join("\n");
    let body = format!("      <{element}{attributes}>{lines}</{element}>");
    format!("    <testcase classname=\"{input}\" name=\"{rule}\">\n{body}\n    </testcase>\n")
}

fn safe(text: &str) -> String {
    escape(printable(text)).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

#[derive(Default)]
struct Counts {
    tests: usize,
    failures: usize,
    errors: usize,
}

impl Counts {
    /// Counts a case by the element that it holds.
    fn add(&mut self, element: &str) {
        self.tests += 1;
        self.failures += usize::from(element == "failure");
        self.errors += usize::from(element == "error");
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { tests, failures, errors } = self;
        write!(out, r#"tests="{tests}" failures="{failures}" errors="{errors}""#)
    }
}

//! Findings as one JSON document.

use serde_json::{Value, json};

use super::Outcome;
use crate::findings::{Finding, Findings, Severity};

/// What wrote the document.
pub const TOOL: &str = concat!("cmconv ", env!("CARGO_PKG_VERSION"));

/// Raised when a member goes or changes its meaning. Members may be added within a version.
const VERSION: u32 = 1;

pub fn render(outcomes: &[Outcome]) -> String {
    let document = json!({
        "format": "cmconv-findings",
        "version": VERSION,
        "tool": TOOL,
        "inputs": outcomes.iter().map(input).collect::<Value>(),
    });
    format!("{document:#}\n")
}

fn input(outcome: &Outcome) -> Value {
    let count = |count: fn(&Findings) -> usize| outcome.result.as_ref().map(count);
    json!({
        "path": outcome.input,
        "status": match &outcome.result {
            Ok(findings) if findings.has_errors() => "invalid",
            Ok(_) => "valid",
            Err(_) => "failed",
        },
        "errors": count(|it| it.count(Severity::Error)).unwrap_or(1),
        "warnings": count(|it| it.count(Severity::Warning)).unwrap_or(0),
        "waived": count(Findings::waived).unwrap_or(0),
        "findings": findings(outcome),
    })
}

/// The list of an input's findings.
pub fn findings(outcome: &Outcome) -> Value {
    let object = |finding: &Finding| {
        json!({
            "rule": finding.rule.name(),
            "group": finding.rule.group(),
            "severity": finding.severity.to_string(),
            "message": finding.message,
            "subject": finding.subject,
            "file": *finding.file,
            "line": finding.line,
            "field": finding.field,
            "help": finding.help,
        })
    };
    outcome.findings().iter().map(object).collect()
}

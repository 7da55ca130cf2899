//! Findings as one JSON document.

use std::borrow::Cow;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::Outcome;
use crate::findings::{Finding, Findings, Severity};

/// Raised when a member goes or changes its meaning. Members may be added within a version.
const VERSION: u32 = 1;

/// The members that start each of cmconv's JSON reports.
#[derive(Serialize)]
struct Envelope<T> {
    format: &'static str,
    version: u32,
    tool: &'static str,
    #[serde(flatten)]
    body: T,
}

/// A report of the kind `format`, with the members of `body`.
pub fn document(format: &'static str, version: u32, body: impl Serialize) -> String {
    let tool = concat!("cmconv ", env!("CARGO_PKG_VERSION"));
    let text = serde_json::to_string_pretty(&Envelope { format, version, tool, body });
    text.expect("every key of a report is text") + "\n"
}

pub fn render(outcomes: &[Outcome]) -> String {
    let inputs = outcomes.iter().map(Input::of).collect();
    document("cmconv-findings", VERSION, Body { inputs })
}

#[derive(Serialize)]
struct Body<'a> {
    inputs: Vec<Input<'a>>,
}

#[derive(Serialize)]
struct Input<'a> {
    path: &'a str,
    status: &'static str,
    errors: usize,
    warnings: usize,
    waived: usize,
    findings: Cow<'a, [Finding]>,
}

impl<'a> Input<'a> {
    fn of(outcome: &'a Outcome) -> Self {
        let count = |count: fn(&Findings) -> usize| outcome.result.as_ref().map(count);
        Self {
            path: &outcome.input,
            status: match &outcome.result {
                Ok(findings) if findings.has_errors() => "invalid",
                Ok(_) => "valid",
                Err(_) => "failed",
            },
            errors: count(|it| it.count(Severity::Error)).unwrap_or(1),
            warnings: count(|it| it.count(Severity::Warning)).unwrap_or(0),
            waived: count(Findings::waived).unwrap_or(0),
            findings: outcome.findings(),
        }
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Finding", 9)?;
        object.serialize_field("rule", self.rule.name())?;
        object.serialize_field("group", self.rule.group())?;
        object.serialize_field("severity", &self.severity.to_string())?;
        object.serialize_field("message", &self.message)?;
        object.serialize_field("subject", &self.subject)?;
        object.serialize_field("file", &*self.file)?;
        object.serialize_field("line", &self.line)?;
        object.serialize_field("field", &self.field)?;
        object.serialize_field("help", self.help)?;
        object.end()
    }
}

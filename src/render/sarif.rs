//! Findings as a SARIF 2.1.0 log, for code scanning services and editors.

use std::collections::BTreeMap;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::Outcome;
use crate::findings::{Finding, Rule};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";
const ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn render(outcomes: &[Outcome]) -> String {
    let findings: Vec<_> = outcomes.iter().map(Outcome::findings).collect();
    let findings = || findings.iter().flat_map(|list| list.iter());
    let rules: BTreeMap<_, _> = findings().map(|it| (it.rule.name(), it.rule)).collect();
    let log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "cmconv",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.into_values().map(descriptor).collect::<Value>(),
            }},
            "invocations": [{"executionSuccessful": outcomes.iter().all(|it| it.result.is_ok())}],
            "results": findings().map(result).collect::<Value>(),
        }],
    });
    format!("{log:#}\n")
}

fn descriptor(rule: &Rule) -> Value {
    json!({
        "id": rule.name(),
        "shortDescription": {"text": rule.summary()},
        "help": {"text": rule.explanation(), "markdown": rule.explanation()},
        "defaultConfiguration": {"level": rule.severity().to_string()},
        "properties": {"tags": [rule.group()]},
    })
}

fn result(finding: &Finding) -> Value {
    let mut location =
        json!({"physicalLocation": {"artifactLocation": {"uri": uri(&finding.file)}}});
    if let Some(line) = finding.line {
        location["physicalLocation"]["region"] = json!({"startLine": line});
    }
    if let Some(subject) = &finding.subject {
        location["logicalLocations"] = json!([{"name": subject}]);
    }
    json!({
        "ruleId": finding.rule.name(),
        "level": finding.severity.to_string(),
        "message": {"text": finding.sentence()},
        "locations": [location],
    })
}

/// A relative path stays relative, which is how services match it to a repository.
fn uri(file: &str) -> String {
    let path = file.replace('\\', "/");
    let encoded = utf8_percent_encode(path.trim_start_matches("./"), ENCODED).to_string();
    match path.as_bytes() {
        [b'/', ..] => format!("file://{encoded}"),
        [_, b':', b'/', ..] => format!("file:///{}", encoded.replacen("%3A", ":", 1)),
        _ => encoded,
    }
}

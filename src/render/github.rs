//! Findings as the workflow commands that GitHub Actions shows as annotations.

use super::Outcome;
use crate::findings::{Finding, Severity};
use crate::words::printable;

pub fn render(outcomes: &[Outcome]) -> String {
    let commands = |outcome: &Outcome| outcome.findings().iter().map(command).collect::<String>();
    outcomes.iter().map(commands).collect()
}

fn command(finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let file = data(&finding.file).replace(':', "%3A").replace(',', "%2C");
    let line = finding.line.map(|line| format!(",line={line}")).unwrap_or_default();
    let (rule, mut message) = (finding.rule.name(), data(&finding.sentence()));
    if !finding.help.is_empty() {
        message += &format!("%0Ahelp: {}", data(finding.help));
    }
    format!("::{level} file={file}{line},title={rule}::{message}\n")
}

/// Text that cannot end its command or start another.
fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

//! Which findings a user wants, and how severe.

use serde::Deserialize;

use super::{Finding, Level, Rule, Severity};

/// The group of the rules that say what a conversion did.
pub(crate) const CONVERSION: &str = "conversion";

/// Which findings are reported, and which are errors.
///
/// Each list holds rule names, group names, or `warnings`. Where `allow` and `deny` both cover a
/// rule, the narrower name wins, and `deny` wins a tie. Only its own name allows `marking-lost`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Policy {
    /// The only rules to run, if any are listed. What a conversion did is reported regardless.
    pub select: Vec<String>,
    /// Rules not to report.
    pub allow: Vec<String>,
    /// Rules to report as errors.
    pub deny: Vec<String>,
    /// Whether every departure from a standard is an error.
    pub strict: bool,
    /// Single findings to set aside.
    pub waivers: Vec<Waiver>,
}

/// Sets aside the findings of one rule on one subject or file.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Waiver {
    /// The rule's name.
    pub rule: String,
    /// The finding's subject, such as a part number.
    pub subject: Option<String>,
    /// The end of the path of the finding's file.
    pub file: Option<String>,
    /// The finding's line.
    pub line: Option<u32>,
    /// Why it is acceptable.
    pub reason: String,
}

impl Policy {
    /// Every rule or group name that it mentions.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        let waived = self.waivers.iter().map(|waiver| &waiver.rule);
        self.select.iter().chain(&self.allow).chain(&self.deny).chain(waived)
    }

    /// The severity of a rule's findings, if they are reported.
    pub(crate) fn severity(&self, rule: &Rule) -> Option<Severity> {
        let severity = match rule.level {
            Level::Departure if self.strict => Severity::Error,
            _ => rule.severity(),
        };
        let widest = if severity == Severity::Warning { "warnings" } else { rule.group };
        let narrowness = |names: &[String]| {
            [widest, rule.group, rule.family(), rule.name]
                .iter()
                .rposition(|name| names.iter().any(|it| it == name))
        };
        let unselected = !self.select.is_empty() && narrowness(&self.select).is_none();
        let may_go = rule.level != Level::Critical || self.allow.iter().any(|it| it == rule.name);
        let (allowed, denied) =
            (narrowness(&self.allow).filter(|_| may_go), narrowness(&self.deny));
        if (unselected && rule.group != CONVERSION) || allowed > denied {
            return None;
        }
        Some(if denied.is_some() { Severity::Error } else { severity })
    }

    pub(super) fn waives(&self, finding: &Finding) -> bool {
        self.waivers.iter().any(|Waiver { rule, subject, file, line, reason: _ }| {
            let path = std::path::Path::new(&*finding.file);
            rule == finding.rule.name
                && (subject.is_none() || *subject == finding.subject)
                && (line.is_none() || *line == finding.line)
                && file.as_ref().is_none_or(|file| path.ancestors().any(|it| it.ends_with(file)))
        })
    }
}

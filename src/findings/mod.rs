//! What is wrong with the data, and what a conversion did to it.

mod policy;
pub(crate) mod render;
mod rule;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

pub(crate) use policy::CONVERSION;
pub use policy::{Policy, Waiver};
pub use rule::Rule;
pub(crate) use rule::{Level, rules};

use crate::model::reflect::Origin;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// The data departs from its standard or looks suspect, but its meaning is clear.
    Warning,
    /// The data is wrong or ambiguous.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One thing that a reader, a rule or a writer has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that it is a case of.
    pub rule: &'static Rule,
    /// How much it matters, after the [`Policy`].
    pub severity: Severity,
    /// What was found.
    pub message: String,
    /// What it is about, by its business name: a part number, a change number.
    pub subject: Option<String>,
    /// The file. One inside a zip or a folder is `container/name`.
    pub file: Arc<str>,
    /// The line in that file, from 1.
    pub line: Option<u32>,
    /// The attribute or column on that line.
    pub field: Option<String>,
    /// What to do about it.
    pub help: &'static str,
    part: Option<u16>,
}

impl Finding {
    pub(crate) fn about(mut self, subject: &str) -> Self {
        self.subject = (!subject.is_empty()).then(|| subject.to_owned());
        self
    }

    pub(crate) fn at(mut self, origin: Origin) -> Self {
        self.line = (origin.line > 0).then_some(origin.line);
        self.part = self.line.map(|_| origin.part);
        self
    }

    /// Places it in one file of the input as a whole.
    pub(crate) fn in_part(mut self, part: u16) -> Self {
        self.part = Some(part);
        self
    }

    pub(crate) fn at_line(self, line: u32) -> Self {
        self.at(Origin::line(line))
    }

    pub(crate) fn in_field(mut self, field: &str) -> Self {
        self.field = Some(field.to_owned());
        self
    }
}

/// `file:line: severity[rule]: message`.
impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (place, sentence) = (render::place(self), render::sentence(self));
        write!(out, "{place}: {}[{}]: {sentence}", self.severity, self.rule.name())
    }
}

/// The findings on one input.
#[derive(Clone, Debug)]
pub struct Findings {
    policy: Arc<Policy>,
    input: Arc<str>,
    /// The files of the input that [`Origin::part`] stands for.
    parts: Arc<BTreeMap<u16, Arc<str>>>,
    kept: Vec<Finding>,
    totals: BTreeMap<&'static str, (Severity, usize)>,
    waived: usize,
}

impl Findings {
    /// How many findings of one rule are kept. Further ones are only counted.
    pub const KEPT_PER_RULE: usize = 10_000;

    pub(crate) fn new(input: &str, policy: &Policy) -> Self {
        Self {
            policy: Arc::new(policy.clone()),
            input: input.into(),
            parts: Arc::default(),
            kept: Vec::new(),
            totals: BTreeMap::new(),
            waived: 0,
        }
    }

    /// Says which file of the input an [`Origin::part`] stands for.
    pub(crate) fn add_part(&mut self, part: u16, name: &str) {
        Arc::make_mut(&mut self.parts).insert(part, name.into());
    }

    /// An empty collection for the same input, to fill on another thread and [`Self::join`].
    pub(crate) fn fork(&self) -> Self {
        let (policy, input, parts) = (self.policy.clone(), self.input.clone(), self.parts.clone());
        Self { policy, input, parts, kept: Vec::new(), totals: BTreeMap::new(), waived: 0 }
    }

    pub(crate) fn join(&mut self, mut other: Self) {
        for finding in std::mem::take(&mut other.kept) {
            other.totals.entry(finding.rule.name()).and_modify(|(_, count)| *count -= 1);
            self.keep(finding);
        }
        for (rule, (severity, uncounted)) in other.totals {
            self.totals.entry(rule).or_insert((severity, 0)).1 += uncounted;
        }
        self.waived += other.waived;
    }

    /// Whether findings of `rule` are reported at all.
    pub(crate) fn wants(&self, rule: &Rule) -> bool {
        self.policy.severity(rule).is_some()
    }

    pub(crate) fn push(&mut self, mut finding: Finding) {
        let Some(severity) = self.policy.severity(finding.rule) else { return };
        let part = finding.part.and_then(|part| self.parts.get(&part));
        finding.file = part.unwrap_or(&self.input).clone();
        finding.severity = severity;
        if self.policy.waives(&finding) {
            self.waived += 1;
        } else {
            self.keep(finding);
        }
    }

    pub(crate) fn extend(&mut self, findings: impl IntoIterator<Item = Finding>) {
        findings.into_iter().for_each(|finding| self.push(finding));
    }

    fn keep(&mut self, finding: Finding) {
        let (_, count) = self.totals.entry(finding.rule.name()).or_insert((finding.severity, 0));
        *count += 1;
        if *count <= Self::KEPT_PER_RULE {
            self.kept.push(finding);
        }
    }

    /// Puts the findings in their one order: the worst first, then by rule, file and line.
    pub(crate) fn sort(&mut self) {
        fn key(it: &Finding) -> impl Ord {
            let is_conversion = it.rule.group() == policy::CONVERSION;
            (std::cmp::Reverse(it.severity), is_conversion, it.rule.name(), &it.file, it.line)
        }
        self.kept.sort_by(|a, b| key(a).cmp(&key(b)));
    }

    /// The findings: the worst first, then by rule, file and line.
    pub fn as_slice(&self) -> &[Finding] {
        &self.kept
    }

    /// The findings, as [`as_slice`](Self::as_slice) orders them.
    pub fn iter(&self) -> impl Iterator<Item = &Finding> {
        self.kept.iter()
    }

    /// For each rule that has findings: the first, the others that are kept, and the total.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (&Finding, &[Finding], usize)> {
        let groups = self.kept.chunk_by(|a, b| a.rule.name() == b.rule.name());
        groups.map(|group| (&group[0], &group[1..], self.count_of(group[0].rule.name())))
    }

    /// How many findings have this severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.totals.values().filter(|(its, _)| *its == severity).map(|(_, count)| count).sum()
    }

    /// How many findings there are of the rule with this name.
    pub fn count_of(&self, rule: &str) -> usize {
        self.totals.get(rule).map_or(0, |(_, count)| *count)
    }

    /// How many findings a [`Waiver`] set aside.
    pub fn waived(&self) -> usize {
        self.waived
    }

    /// Whether an output may be put in place. Errors in the data can be ignored, but not one in
    /// what the conversion did, such as a loss that the user has denied.
    pub(crate) fn permit_output(&self, ignore_errors: bool) -> bool {
        let mut errors = self.iter().filter(|it| it.severity == Severity::Error);
        errors.all(|error| ignore_errors && error.rule.group() != CONVERSION)
    }

    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }
}

//! What is wrong with the data, and what a conversion did to it.

mod policy;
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
    left_out: Vec<LeftOut>,
}

/// What a reader did not take in. It enters the account, whether or not its finding is reported.
#[derive(Clone, Debug)]
pub(crate) enum LeftOut {
    /// So many values at a place of the input. They are lost.
    Data {
        place: String,
        count: usize,
    },
    Layout(Skipped),
}

/// A part of an input that is not data, and that no output has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Skipped {
    /// Shapes and their presentation.
    Geometry,
    /// Rows above, between and below the lines of a table.
    TitlesAndTotals,
    /// Comments in the file's own syntax.
    Comments,
}

impl fmt::Display for Skipped {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Geometry => "geometry",
            Self::TitlesAndTotals => "titles and totals",
            Self::Comments => "comments",
        })
    }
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

    /// Says that `count` values at a `place` of the input were not read.
    pub(crate) fn losing(mut self, place: impl Into<String>, count: usize) -> Self {
        self.left_out.push(LeftOut::Data { place: place.into(), count });
        self
    }

    /// Says that layout was passed over.
    pub(crate) fn skipping(mut self, layout: Skipped) -> Self {
        self.left_out.push(LeftOut::Layout(layout));
        self
    }

    /// `file:line`.
    pub(crate) fn place(&self) -> String {
        match self.line {
            Some(line) => format!("{}:{line}", self.file),
            None => self.file.to_string(),
        }
    }

    /// The message, after its subject unless it names that itself.
    pub(crate) fn sentence(&self) -> std::borrow::Cow<'_, str> {
        match &self.subject {
            Some(subject) if !self.message.contains(subject) => {
                format!("{subject}: {}", self.message).into()
            }
            _ => self.message.as_str().into(),
        }
    }

    pub(crate) fn in_field(mut self, field: &str) -> Self {
        self.field = Some(field.to_owned());
        self
    }
}

/// `file:line: severity[rule]: message`.
impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (place, sentence) = (self.place(), self.sentence());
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
    left_out: Vec<LeftOut>,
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
            left_out: Vec::new(),
        }
    }

    /// Says which file of the input an [`Origin::part`] stands for.
    pub(crate) fn add_part(&mut self, part: u16, name: &str) {
        Arc::make_mut(&mut self.parts).insert(part, name.into());
    }

    /// An empty collection for the same input, to fill on another thread and [`Self::join`].
    pub(crate) fn fork(&self) -> Self {
        let (policy, input, parts) = (self.policy.clone(), self.input.clone(), self.parts.clone());
        let (kept, totals, left_out) = Default::default();
        Self { policy, input, parts, kept, totals, waived: 0, left_out }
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
        self.left_out.extend(other.left_out);
    }

    /// What the reader did not take in.
    pub(crate) fn left_out(&self) -> &[LeftOut] {
        &self.left_out
    }

    /// Whether findings of `rule` are reported at all.
    pub(crate) fn wants(&self, rule: &Rule) -> bool {
        self.policy.severity(rule).is_some()
    }

    pub(crate) fn push(&mut self, mut finding: Finding) {
        self.left_out.append(&mut finding.left_out);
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

//! Findings for people: grouped by rule, with the source line and what to do.
//!
//! The text is coloured. The stream that prints it drops the colour where that is not wanted.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

use super::excerpt::Excerpts;
use crate::findings::{CONVERSION, Finding, Findings, Severity};
use crate::io::Source;
use crate::words::{counted, grouped, printable};

pub const STRONG: Style = Style::new().bold();
const MARGIN: Style = AnsiColor::Blue.on_default().bold();

/// How many findings of a rule are shown, unless all are asked for.
const FEW: usize = 5;

/// How much is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Errors,
    /// A warning about the data takes one line.
    Brief,
    Grouped,
    All,
}

pub fn render(findings: &Findings, source: &Source, detail: Detail) -> String {
    let is_error = |finding: &Finding| finding.severity == Severity::Error;
    let is_brief = |finding: &Finding| detail == Detail::Brief && !is_error(finding);
    let groups = || findings.groups().filter(|(it, ..)| detail != Detail::Errors || is_error(it));
    let excerpts = Excerpts::read(source, groups().map(|it| it.0).filter(|it| !is_brief(it)));
    let mut text = String::new();
    for (first, rest, total) in groups() {
        if is_brief(first) {
            text += &brief(first, rest, total);
        } else {
            let shown = if detail == Detail::All { rest } else { &rest[..rest.len().min(FEW - 1)] };
            text += &full(first, shown, total, &excerpts);
        }
    }
    text
}

/// The first finding stands for the rest, unless they tell what a conversion did.
fn brief(first: &Finding, rest: &[Finding], total: usize) -> String {
    if first.rule.group() != CONVERSION || first.severity == Severity::Note {
        return one_line(first, total - 1);
    }
    let shown: Vec<_> = [first].into_iter().chain(rest).take(FEW).collect();
    let hidden = |at: usize| if at + 1 == shown.len() { total - shown.len() } else { 0 };
    let lines: String = shown.iter().enumerate().map(|(at, it)| one_line(it, hidden(at))).collect();
    lines + &help(first)
}

fn one_line(finding: &Finding, hidden: usize) -> String {
    let mut message = finding.sentence().into_owned();
    let line = finding.line.map(|_| crate::io::names::base(&finding.place()).to_owned());
    let more = (hidden > 0).then(|| format!("{} more like it", grouped(hidden as u64)));
    if let notes @ [_, ..] = &line.into_iter().chain(more).collect::<Vec<_>>()[..] {
        message += &format!(" ({})", notes.join(", and "));
    }
    heading(finding.severity, finding.rule.name(), &message)
}

fn full(first: &Finding, others: &[Finding], total: usize, excerpts: &Excerpts) -> String {
    let mut text = heading(first.severity, first.rule.name(), &first.sentence());
    text += &format!("  {MARGIN}-->{MARGIN:#} {}\n", printable(&first.place()));
    if let Some(line) = excerpts.of(first) {
        text += &format!("   {MARGIN}|{MARGIN:#}  {}\n", printable(&line));
    }
    for finding in others {
        let line = format!("{}: {}", finding.place(), finding.sentence());
        text += &format!("  {MARGIN}-->{MARGIN:#} {}\n", printable(&line));
    }
    if let hidden @ 1.. = total - 1 - others.len() {
        let hint = if others.len() < FEW { "; --all shows them" } else { "" };
        let (hidden, total) = (grouped(hidden as u64), grouped(total as u64));
        text += &format!("      and {hidden} more, {total} in all{hint}\n");
    }
    text + &help(first)
}

fn help(finding: &Finding) -> String {
    format!("  {STRONG}help:{STRONG:#} {}\n", finding.help)
}

/// `warning[rule]: message`, or without the brackets if `rule` is empty.
pub fn heading(severity: Severity, rule: &str, message: &str) -> String {
    let colour = match severity {
        Severity::Error => AnsiColor::Red,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Note => AnsiColor::Cyan,
    };
    let style = colour.on_default().bold();
    let rule = if rule.is_empty() { String::new() } else { format!("[{rule}]") };
    format!("{style}{severity}{rule}{style:#}: {}\n", printable(message))
}

/// Why something could not be done at all.
pub fn failure(error: impl Display) -> String {
    heading(Severity::Error, "", &error.to_string())
}

/// `no errors, 2 warnings, 1 waived`.
pub fn totals(findings: &Findings) -> String {
    let count = |severity: Severity| match findings.count(severity) {
        0 => format!("no {severity}s"),
        count => counted(count, &severity.to_string()),
    };
    let totals = format!("{}, {}", count(Severity::Error), count(Severity::Warning));
    match findings.waived() {
        0 => totals,
        waived => format!("{totals}, {} waived", grouped(waived as u64)),
    }
}

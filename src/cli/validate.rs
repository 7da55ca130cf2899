//! `cmconv validate`: the findings on each input, for people or for programs.

use anyhow::Result;

use super::args::{self, Style};
use super::batch::{self, Summary};
use super::inputs::{self, Input};
use super::settings::Settings;
use super::{Status, console, contents};
use crate::formats::Purpose;
use crate::render::{Outcome, github, json, junit, sarif, text};
use crate::words::printable;
use crate::{Document, Findings};

pub fn run(args: &args::Validate) -> Result<Status> {
    let settings = Settings::for_validating(args)?;
    batch::use_threads(args.inputs.jobs)?;
    let inputs = inputs::gather(&args.inputs, &settings.options, None)?;
    settings.announce();
    let is_alone = inputs.list.len() == 1;
    let is_text = args.format == Style::Text;

    let (mut summary, mut outcomes) = (Summary::default(), Vec::new());
    let check = |input: &Input| check(input, &settings, is_text, is_alone);
    batch::run(&inputs.list, settings.is_quiet(), check, |(outcome, text)| {
        let status = match &outcome.result {
            Ok(findings) if findings.has_errors() => Status::Faulty,
            Ok(_) => Status::Done,
            Err(error) => {
                console::say(&text::failure(error));
                Status::Failed
            }
        };
        summary.add(&outcome, status);
        outcomes.extend((!is_text).then_some(outcome));
        Ok(console::print(&text)?)
    })?;

    let is_summed = !is_alone || !inputs.passed_over.is_empty();
    console::print(&match args.format {
        Style::Text if !is_summed || settings.is_quiet() => String::new(),
        Style::Text => summary.totals("valid", 0, &inputs.passed_over),
        Style::Json => json::render(&outcomes),
        Style::Sarif => sarif::render(&outcomes),
        Style::Junit => junit::render(&outcomes),
        Style::Github => github::render(&outcomes),
    })?;
    Ok(summary.worst())
}

/// The outcome, and its text if that is wanted: the source lines are at hand only now.
fn check(input: &Input, settings: &Settings, is_text: bool, is_alone: bool) -> (Outcome, String) {
    let mut text = String::new();
    let result = batch::contain(input, || {
        let document = Document::open(&input.path, &settings.options, Purpose::Viewing)?;
        let findings = document.validate()?;
        if is_text {
            text = text::render(&findings, &document.files.source, settings.detail);
            if !settings.is_quiet() && (is_alone || !text.is_empty()) {
                text += &verdict(&document, &findings);
            }
        }
        batch::release(document, is_alone);
        Ok(findings)
    });
    (Outcome { input: input.label(), result }, text)
}

fn verdict(document: &Document, findings: &Findings) -> String {
    let (name, format) = (printable(&document.files.source.name), document.format().title());
    format!("{name} ({format}, {}): {}\n", contents::headline(document), text::totals(findings))
}

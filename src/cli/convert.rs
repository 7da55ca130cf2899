//! `cmconv convert`: one input to one output, or many into a folder.

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::batch::{self, Summary};
use super::inputs::{self, Input, Inputs};
use super::report::{Account, Report};
use super::settings::Settings;
use super::{Status, args, console, contents, outputs};
use crate::document::{check_output, is_own_output};
use crate::formats::Target;
use crate::render::Outcome;
use crate::render::text::{self, Detail, STRONG};
use crate::words::{counted, grouped, listed, printable};
use crate::{Conversion, Document, Fate, Severity, Skipped, Tally};

pub fn run(args: &args::Convert) -> Result<Status> {
    let settings = Settings::for_converting(args)?;
    batch::use_threads(args.inputs.jobs)?;
    let (inputs, outputs) = plan(args, &settings)?;
    let paths = inputs.list.iter().map(|input| &input.path).chain(outputs.iter().flatten());
    let mut report = args.report.as_deref().map(|it| Report::prepare(it, paths)).transpose()?;
    outputs::sweep(outputs.iter().flatten());
    settings.announce();

    let is_done = |output: &PathBuf| args.skip_existing && output.exists();
    let pairs = inputs.list.iter().zip(outputs);
    let (done, jobs): (Vec<_>, Vec<_>) = pairs.partition(|(_, it)| it.as_ref().is_ok_and(is_done));
    let skipped = done.len();
    if let Some(report) = &mut report {
        report.skipped = done.iter().map(|(input, _)| input.label()).collect();
    }
    let converter = Converter { args, settings: &settings, is_alone: inputs.list.len() == 1 };
    let mut summary = Summary::default();
    let convert = |(input, output): &(&Input, _)| converter.convert(input, output);
    batch::run(&jobs, settings.is_quiet(), convert, |(account, text)| {
        console::say(&text);
        summary.add(&account.outcome, account.status);
        if let Some(report) = &mut report {
            report.accounts.push(account);
        }
        Ok(())
    })?;

    if !settings.is_quiet() && (!converter.is_alone || skipped + inputs.passed_over.len() > 0) {
        if !converter.is_verbose() {
            console::say(&summary.warnings());
        }
        console::say(&summary.totals("converted", skipped, &inputs.passed_over));
    }
    report.map(Report::commit).transpose()?;
    Ok(summary.worst())
}

/// The inputs, and the output of each.
fn plan(
    args: &args::Convert,
    settings: &Settings,
) -> Result<(Inputs, Vec<crate::Result<PathBuf>>)> {
    match (&args.output, &args.inputs.paths[..], args.out_dir.as_deref().zip(args.to.as_ref())) {
        (Some(output), [input], _) => {
            if output == Path::new("-")
                && stdout().is_terminal()
                && !Target::of(output, args.to.as_deref())?.form.is_text
            {
                bail!("this output is not text: send it to a file or a pipe");
            }
            let inputs = Inputs { list: vec![Input::named(input)], passed_over: Vec::new() };
            Ok((inputs, vec![Ok(output.clone())]))
        }
        (None, _, Some((folder, format))) => {
            let target = Target::usual(format)?;
            let inputs = inputs::gather(&args.inputs, &settings.options, Some(folder))?;
            crate::io::make_folder(folder)?;
            let outputs = outputs::plan(&inputs.list, folder, target);
            Ok((inputs, outputs))
        }
        (Some(_), ..) => {
            bail!("-o takes one input; for several, give --to FORMAT and --out-dir DIR")
        }
        (None, [input, output], _) if !output.exists() => {
            bail!(
                "the output comes after -o: cmconv convert {} -o {}",
                input.display(),
                output.display()
            )
        }
        (None, ..) => bail!("say where to write: -o OUTPUT, or --to FORMAT and --out-dir DIR"),
    }
}

struct Converter<'a> {
    args: &'a args::Convert,
    settings: &'a Settings,
    is_alone: bool,
}

impl Converter<'_> {
    /// Whether each input is told in full. A batch tells only its errors, and sums up the rest.
    fn is_verbose(&self) -> bool {
        !self.settings.is_quiet() && (self.is_alone || self.settings.detail == Detail::All)
    }

    /// What became of one input, for the report and as text.
    fn convert(&self, input: &Input, output: &crate::Result<PathBuf>) -> (Account, String) {
        let converted =
            output.clone().and_then(|it| batch::contain(input, || self.attempt(input, &it)));
        converted.unwrap_or_else(|error| {
            let text = text::failure(&error);
            (Account::failed(input.label(), error), text)
        })
    }

    fn attempt(&self, input: &Input, output: &Path) -> crate::Result<(Account, String)> {
        let options = &self.settings.options;
        let target = check_output(output, options)?;
        if self.args.output.is_none() && output.exists() && !is_own_output(output, target) {
            let cause = "cmconv did not write this, so not even --force replaces it; -o does";
            return Err(crate::Error::usage(cause).in_file(output.display()));
        }
        let mut document = Document::read(&input.path, options)?;
        let sha256 = self.args.report.as_ref().map(|_| document.sha256()).transpose()?;
        if let Some(folder) = &self.args.out_dir {
            crate::io::make_folders_within(folder, output)?;
        }
        let conversion = document.write(output, options)?;
        let text = self.tell(&document, output, &conversion);
        let Conversion { format, written, findings, tallies, .. } = conversion;
        let account = Account {
            outcome: Outcome { input: input.label(), result: Ok(findings) },
            status: if written { Status::Done } else { Status::Faulty },
            source: sha256.map(|sha256| (document.format(), sha256)),
            output: Some((format, output.to_owned())),
            tallies,
        };
        batch::release(document, self.is_alone);
        Ok((account, text))
    }

    fn tell(&self, document: &Document, output: &Path, conversion: &Conversion) -> String {
        let source = &document.files.source;
        let input = printable(&source.name);
        let mut text = String::new();
        if self.is_verbose() {
            let (format, holds) = (document.format().title(), contents::headline(document));
            text += &format!("{STRONG}Read{STRONG:#} {input} ({format}): {holds}\n");
        }
        let detail = if self.is_verbose() { self.settings.detail } else { Detail::Errors };
        text += &text::render(&conversion.findings, source, detail);

        if detail == Detail::All {
            conversion.tallies.iter().for_each(|tally| text += &account_line(tally));
        }

        let errors = counted(conversion.findings.count(Severity::Error), "error");
        if !conversion.written {
            let can_ignore = conversion.findings.permit_output(true);
            let hint = if can_ignore { "; --ignore-errors overrides" } else { "" };
            text += &format!("{STRONG}Wrote nothing{STRONG:#} for {input}: {errors}{hint}\n");
        } else if self.is_verbose() {
            let name = output.to_string_lossy();
            let name = if name == "-" { "<stdout>".into() } else { printable(&name) };
            let format = conversion.format.title();
            text += &format!("{STRONG}Wrote{STRONG:#} {name} ({format})");
            if conversion.findings.has_errors() {
                text += &format!(" in spite of {errors}");
            }
            text += &verdict(conversion);
            let is_verified = self.args.verify && !conversion.format.is_report();
            text += if is_verified { "; read back and verified\n" } else { "\n" };
        }
        text
    }
}

/// One entry of the account, such as `  lost     12  item lifecycle, at Item/@lifecycle`.
fn account_line(Tally { fate, what, count, place, .. }: &Tally) -> String {
    let fate = match fate {
        Fate::Carried => "carried",
        Fate::Assumed => "assumed",
        Fate::Lost => "lost",
    };
    let entry = if what == place { place.clone() } else { format!("{what}, at {place}") };
    format!("  {fate:7} {:>7}  {}\n", grouped(*count as u64), printable(&entry))
}

/// What the closing line says of the whole account.
fn verdict(Conversion { tallies, skipped, .. }: &Conversion) -> String {
    match &skipped[..] {
        _ if tallies.iter().any(|it| it.fate == Fate::Lost) => {
            ": some of the data is not in it".into()
        }
        [] => ": nothing was lost".into(),
        [Skipped::Comments] => ": nothing was lost but comments".into(),
        layout => format!(": no data was lost, but it has no {}", listed(layout, usize::MAX)),
    }
}

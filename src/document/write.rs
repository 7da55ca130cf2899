//! The way from a document to an output that is in place.

use std::path::Path;

use super::Document;
use super::output::{check_nothing_else_goes, check_output};
use super::verify::Check;
use crate::account::{self, Fate, Ledger, Sides, Subject, Tally};
use crate::error::InFile;
use crate::findings::{LeftOut, Skipped};
use crate::formats::{Expected, Format, Target, Writing};
use crate::io::{self, Halt, Sink, Staged};
use crate::model::{Flag, Package};
use crate::words::counted;
use crate::{Error, Findings, Options, Result};

/// What writing an output came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The output's format.
    pub format: &'static Format,
    /// Whether the output is in place. It is not if there are errors.
    pub written: bool,
    /// Everything that was found in reading, checking and writing.
    pub findings: Findings,
    /// What was carried, assumed and lost, from reading the input to writing the output.
    pub tallies: Vec<Tally>,
    /// The parts of the input that are not data, and were passed over.
    pub skipped: Vec<Skipped>,
}

/// An output that is whole, and not yet in place.
struct Draft {
    staged: Staged,
    ledger: Ledger,
    expected: Expected,
}

impl Document {
    /// Checks the data and writes it to a file or a folder, or to standard output for `-`.
    ///
    /// The output is whole or not there: where the data has errors, or writing fails, whatever was
    /// at `path` stays as it was. The CAGE code and markings of `options` enter the package.
    /// Findings follow the policy that the document was read with.
    pub fn write(&mut self, path: impl AsRef<Path>, options: &Options) -> Result<Conversion> {
        let path = path.as_ref();
        let target = check_output(path, options)?;
        supply(&mut self.package, options)?;
        self.package.number_records();
        let ignore_errors = options.ignore_errors || target.format.is_report();
        let halt = Halt::default();
        let draft = |findings: &mut Findings| self.draft(path, target, options, &halt, findings);
        let check = || {
            let findings = self.findings();
            if !findings.permit_output(ignore_errors) {
                halt.set();
            }
            findings
        };
        // A writer starts on one core, so the rules run beside it, unless it reports on them.
        let mut of_writing = self.findings.fork();
        let (mut findings, early) = match self.package.is_large() && !target.format.is_report() {
            true => io::beside(check, || Some(draft(&mut of_writing))),
            false => (check(), None),
        };
        let (mut written, mut ledger) = (findings.permit_output(ignore_errors), Ledger::default());
        if written {
            let draft = early.unwrap_or_else(|| draft(&mut findings))?;
            findings.join(of_writing);
            written = findings.permit_output(ignore_errors);
            if written && options.verify && target.format.read.is_some() {
                let check = Check { document: self, target, options };
                check.run(&draft.staged.path(), &draft.expected).in_file(draft.staged.label())?;
            }
            if written && options.force {
                check_nothing_else_goes(path, &draft.staged.path())?;
                draft.staged.commit()?;
            } else if written {
                draft.staged.commit_new()?;
            }
            ledger = draft.ledger;
        } else {
            ledger.count_unread(self.findings.left_out());
        }
        findings.sort();
        let (tallies, skipped) = (ledger.tallies(self.sides(target)), self.skipped());
        Ok(Conversion { format: target.format, written, findings, tallies, skipped })
    }

    fn sides(&self, target: Target) -> Sides<'static> {
        Sides { input: self.format.places, output: target.format.places }
    }

    fn skipped(&self) -> Vec<Skipped> {
        let layout = self.findings.left_out().iter().filter_map(|part| match part {
            LeftOut::Layout(layout) => Some(*layout),
            LeftOut::Data { .. } => None,
        });
        Vec::from_iter(std::collections::BTreeSet::from_iter(layout))
    }

    /// Runs the target's writer, and reports what it did.
    fn draft(
        &self,
        path: &Path,
        target @ Target { format, form }: Target,
        options: &Options,
        halt: &Halt,
        findings: &mut Findings,
    ) -> Result<Draft> {
        let (package, files, staged) = (&self.package, &self.files, Staged::beside(path)?);
        let fill = |sink: &mut Sink| {
            let (mut all, mut ledger, mut expected) =
                (findings.clone(), Ledger::default(), Expected::default());
            (format.write)(&mut Writing {
                package,
                files,
                options,
                format,
                form,
                sink,
                findings: &mut all,
                ledger: &mut ledger,
                expected: &mut expected,
            })?;
            Ok((all, ledger, expected))
        };
        let (all, mut ledger, expected) =
            Sink::fill(&staged, form.packing, halt, fill).in_file(staged.label())?;
        *findings = all;

        ledger.count_unread(self.findings.left_out());
        let extension = format.extension.unwrap_or_default();
        ledger.report(format.title, extension, self.sides(target), findings);
        self.lose_files(target, &mut ledger, findings);
        if files.source.is_encrypted() {
            findings
                .push(io::DECRYPTED.finding("the input has a password, and the output has none"));
        }
        Ok(Draft { staged, ledger, expected })
    }

    fn lose_files(
        &self,
        Target { format, form }: Target,
        ledger: &mut Ledger,
        findings: &mut Findings,
    ) {
        if form.holds_files || format.is_report() || self.files.is_empty() {
            return;
        }
        ledger.count_at(Fate::Lost, Subject::FILES, "attached files", self.files.len());
        let roomy = format.forms.iter().find(|form| form.holds_files).map_or("pdx", |it| it.suffix);
        let (files, suffix) = (counted(self.files.len(), "attached file"), form.suffix);
        let message =
            format!("not in the output: {files}; .{suffix} cannot hold files, but .{roomy} can");
        findings.push(account::LOST.finding(message));
    }
}

/// Enters what the user has supplied into the package.
fn supply(package: &mut Package, options: &Options) -> Result<()> {
    if let Some(cage) = &options.cage {
        package.supplied.cage = crate::options::cage_code(cage)?.into();
    }
    match &options.markings {
        Some(markings) if *markings == crate::model::Markings::unrestricted() => {
            package.supplied.unrestricted = Flag::of(true);
        }
        Some(markings) => package.markings = package.markings.within(markings).into(),
        None => {}
    }
    if let Some(seconds) = options.source_date.filter(|_| package.supplied.date.is_empty()) {
        let time = jiff::Timestamp::from_second(seconds).map_err(Error::usage)?;
        package.supplied.date = time.strftime("%Y-%m-%d").to_string().into();
    }
    Ok(())
}

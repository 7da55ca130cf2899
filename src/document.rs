//! An input that has been read, and the way from there to an output.

use std::path::Path;
use std::sync::Arc;

use crate::carry::{self, Fate, Field, Ledger, Tally};
use crate::error::InFile;
use crate::formats::{Format, Reading, Target, Writing};
use crate::io::dtd::Dtd;
use crate::io::{self, Access, Files, Halt, Packing, Sink, Source, Staged};
use crate::model::reflect::Record;
use crate::model::{Attachment, Flag, Package};
use crate::words::counted;
use crate::{Error, ErrorKind, Findings, Options, Result, analysis, rules};

/// A package, with its attached files and what was found in reading it.
#[derive(Debug)]
pub struct Document {
    /// The data. It may be edited before it is written.
    pub package: Package,
    pub(crate) files: Files,
    format: &'static Format,
    findings: Findings,
}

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
    /// What was carried, assumed and lost, by field.
    pub tallies: Vec<Tally>,
}

impl Document {
    /// Reads a file or a folder, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::open(path.as_ref(), options, true)
    }

    pub(crate) fn open(path: &Path, options: &Options, is_for_writing: bool) -> Result<Self> {
        crate::check_policy(&options.policy)?;
        let dtd = options.dtd.as_deref().map(Dtd::open).transpose()?;
        let access = Access { password: options.password.clone(), max_size: options.max_size };
        let source = Arc::new(Source::open(path, access)?);
        let (format, entry) = Format::of(&source, options.from.as_deref()).in_file(&source.name)?;
        let read = format
            .read
            .ok_or_else(|| Error::usage(format_args!("{} is only written", format.title)))?;

        let mut findings = Findings::new(&source.name, &options.policy);
        let mut files = Files::none(source.clone());
        source.report(&mut findings);
        let mut reading = Reading {
            source: &source,
            entry,
            options,
            dtd: dtd.as_ref(),
            is_for_writing,
            findings: &mut findings,
            files: &mut files,
        };
        let package = read(&mut reading).in_file(&source.name)?;
        if !files.is_empty() {
            files.name_after(attachments(&package).iter().map(|it| it.location.as_str()));
        }
        findings.sort();
        Ok(Self { package, files, format, findings })
    }

    /// The format that it was read from.
    pub fn format(&self) -> &'static Format {
        self.format
    }

    /// The names of the attached files that are in the input, and their sizes in bytes.
    pub fn files(&self) -> impl Iterator<Item = (&str, u64)> {
        self.files.iter().map(|(name, id)| (name, self.files.source.entries[id].size))
    }

    /// The input's SHA-256. That of a folder is the SHA-256 of its `sha256sum` listing.
    pub fn sha256(&self) -> Result<String> {
        self.files.source.sha256()
    }

    /// Runs every rule, under the policy that it was read with, and checks its attached files.
    pub fn validate(&self) -> Result<Findings> {
        self.files.check()?;
        Ok(self.findings())
    }

    fn findings(&self) -> Findings {
        let mut findings = self.findings.clone();
        rules::check(&self.package, &self.files, &mut findings);
        findings.sort();
        findings
    }

    /// Checks the data and writes it to a file or a folder, or to standard output for `-`.
    ///
    /// The output is whole or not there: where the data has errors, or writing fails, whatever was
    /// at `path` stays as it was. The CAGE code and markings of `options` enter the package.
    /// Findings follow the policy that the document was read with.
    pub fn write(&mut self, path: impl AsRef<Path>, options: &Options) -> Result<Conversion> {
        let path = path.as_ref();
        let target = check_output(path, options)?;
        supply(&mut self.package, options)?;
        let ignore_errors = options.ignore_errors || target.format.is_report();
        let (halt, mut ledger) = (Halt::default(), Ledger::default());
        let mut draft = |findings: &mut Findings| {
            let staged = Staged::beside(path)?;
            let sink = Sink::new(&staged, target.form.packing)?.until(&halt);
            self.fill(sink, target, options, findings, &mut ledger).in_file(staged.label())?;
            Ok::<_, Error>(staged)
        };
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
        let mut written = findings.permit_output(ignore_errors);
        if written {
            let staged = early.unwrap_or_else(|| draft(&mut findings))?;
            findings.join(of_writing);
            written = findings.permit_output(ignore_errors);
            if written && options.verify && target.format.read.is_some() {
                self.verify(&staged.path(), target, options, &ledger).in_file(staged.label())?;
            }
            if written {
                if options.force { staged.commit() } else { staged.commit_new() }?;
            }
        } else {
            ledger = Ledger::default();
        }
        findings.sort();
        Ok(Conversion { format: target.format, written, findings, tallies: ledger.tallies() })
    }

    /// Runs the target's writer, and reports what it did.
    fn fill(
        &self,
        mut sink: Sink,
        target @ Target { format, form }: Target,
        options: &Options,
        findings: &mut Findings,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let (package, files) = (&self.package, &self.files);
        let mut writing =
            Writing { package, files, options, form, sink: &mut sink, findings, ledger };
        (format.write)(&mut writing).and_then(|()| sink.finish())?;
        ledger.report(format.title, format.extension.unwrap_or_default(), findings);
        self.lose_files(target, ledger, findings);
        if files.source.is_encrypted() {
            findings
                .push(io::DECRYPTED.finding("the input has a password, and the output has none"));
        }
        Ok(())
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
        let field = Field::new("package", "files").counting("attached file");
        ledger.count(Fate::Lost, field, self.files.len());
        let roomy = format.forms.iter().find(|form| form.holds_files).map_or("pdx", |it| it.suffix);
        let (files, suffix) = (counted(self.files.len(), "attached file"), form.suffix);
        let message =
            format!("not in the output: {files}; .{suffix} cannot hold files, but .{roomy} can");
        findings.push(carry::LOST.finding(message));
    }

    fn verify(
        &self,
        path: &Path,
        target: Target,
        options: &Options,
        ledger: &Ledger,
    ) -> Result<()> {
        let failed = |cause: &dyn std::fmt::Display| {
            Error::new(
                ErrorKind::Verification,
                format_args!("the output does not read back: {cause}"),
            )
        };
        let (from, attributes) = (Some(target.format.name.to_owned()), options.attributes.clone());
        let reading = Options { from, attributes, max_size: Some(u64::MAX), ..Options::default() };
        let back = Self::read(path, &reading).map_err(|error| failed(&error.cause()))?;
        let digests = back.files.digests().map_err(|error| failed(&error.cause()))?;
        // What is carried comes back, and what is assumed beside it is taken away again.
        let is_carried =
            target.format.extension.is_some() && !options.no_carry && options.object.is_none();
        let explained =
            ledger.differing().filter(|(fate, _)| !is_carried || *fate == Some(Fate::Lost));
        let (format, explained) = (target.format.name, explained.map(|(_, field)| field));
        if let Some(difference) =
            analysis::unexplained(&self.package, &back.package, format, explained)
        {
            return Err(failed(&difference));
        }
        if target.form.holds_files && digests != self.files.digests()? {
            return Err(failed(&"its attached files differ"));
        }
        Ok(())
    }
}

/// Every attachment record of a package, wherever it is.
pub(crate) fn attachments(package: &Package) -> Vec<&Attachment> {
    let mut all = Vec::new();
    (package as &dyn Record).walk_owners(&mut |record| all.extend(record.as_a::<Attachment>()));
    all
}

/// The target for `path`, if it may be written.
pub(crate) fn check_output(path: &Path, options: &Options) -> Result<Target> {
    let target = Target::of(path, options.to.as_deref())?;
    let refuse = |cause: &str| Err(Error::usage(cause).in_file(path.display()));
    if options.object.is_some() && target.format.name != "eia836" {
        return refuse("--object applies only to EIA-836 output");
    }
    if !options.force && !io::is_stream(path) {
        io::check_free(path)?;
    }
    if path.is_dir() && !is_replaceable(path) {
        return refuse("this folder is not a dump, so not even --force replaces it");
    }
    Ok(target)
}

/// Whether a folder is empty, or holds a dump and nothing else that could be someone's work.
fn is_replaceable(folder: &Path) -> bool {
    let Ok(source) = Source::open(folder, Access::default()) else { return false };
    let is_part = |entry: std::fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        match entry.path().is_dir() {
            true => name == "files",
            false => name.ends_with(".csv") || io::names::is_litter(&name),
        }
    };
    let is_dump =
        |(format, _): (&Format, _)| format.forms.iter().any(|it| it.packing == Packing::Folder);
    folder.read_dir().is_ok_and(|mut entries| entries.all(|entry| entry.is_ok_and(is_part)))
        && (source.entries.is_empty() || Format::of(&source, None).is_ok_and(is_dump))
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

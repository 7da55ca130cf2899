//! An input that has been read, and the way from there to an output.

mod output;
mod verify;
mod write;

use std::path::Path;
use std::sync::Arc;

pub(crate) use output::{check_output, is_own_output};
pub use write::Conversion;

use crate::error::InFile;
use crate::formats::{Format, FormatOption, Purpose, Reading, UNUSED_OPTION};
use crate::io::dtd::Dtd;
use crate::io::{Access, Files, Source};
use crate::model::Package;
use crate::{Error, Findings, Options, Result, registry, rules};

/// A package, with its attached files and what was found in reading it.
#[derive(Debug)]
pub struct Document {
    /// The data. It may be edited before it is written.
    pub package: Package,
    pub(crate) files: Files,
    format: &'static Format,
    findings: Findings,
}

impl Document {
    /// Reads a file or a folder, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::open(path.as_ref(), options, Purpose::Writing)
    }

    pub(crate) fn open(path: &Path, options: &Options, purpose: Purpose) -> Result<Self> {
        registry::check_policy(&options.policy)?;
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
        let stated = [
            (FormatOption::Assembly, "--assembly", options.assembly.is_some()),
            (FormatOption::Columns, "--column", !options.columns.is_empty()),
        ];
        for (option, flag, is_given) in stated {
            if is_given && !format.options.contains(&option) {
                let message = format!("{flag} has no effect on {} input", format.title);
                findings.push(UNUSED_OPTION.finding(message));
            }
        }
        let mut reading = Reading {
            source: &source,
            entry,
            options,
            dtd: dtd.as_ref(),
            purpose,
            findings: &mut findings,
            files: &mut files,
        };
        let package = read(&mut reading).in_file(&source.name)?;
        if !files.is_empty() {
            files.name_after(package.all_attachments().iter().map(|it| it.location.as_str()));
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
}

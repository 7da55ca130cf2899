//! `--report`: what each conversion carried, assumed and lost, as JSON.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use serde::Serialize;

use super::Status;
use crate::io::{Sink, Staged, is_stream};
use crate::render::{Outcome, json};
use crate::{Error, Fate, Finding, Format, Tally};

/// The value of the `format` member.
const MARK: &str = "cmconv-report";
/// Raised when a member goes or changes its meaning. Members may be added within a version.
const VERSION: u32 = 1;

/// What became of one input.
pub struct Account {
    pub outcome: Outcome,
    pub status: Status,
    /// The input's format and SHA-256, if it was read and there is a report.
    pub source: Option<(&'static Format, String)>,
    pub output: Option<(&'static Format, PathBuf)>,
    pub tallies: Vec<Tally>,
}

impl Account {
    pub fn failed(input: String, error: Error) -> Self {
        let outcome = Outcome { input, result: Err(error) };
        Self { outcome, status: Status::Failed, source: None, output: None, tallies: Vec::new() }
    }
}

pub struct Report {
    staged: Staged,
    pub accounts: Vec<Account>,
    /// The inputs whose outputs were there already.
    pub skipped: Vec<String>,
}

impl Report {
    /// Makes sure that the report can be written, and is none of the run's `others`, before the
    /// work starts.
    pub fn prepare<'a>(path: &Path, mut others: impl Iterator<Item = &'a PathBuf>) -> Result<Self> {
        let place = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let own = place(path);
        if others.any(|other| place(other) == own) {
            bail!("{}: the report cannot also be an input or an output", path.display());
        }
        if path.is_dir() {
            bail!("{}: this is a folder, and the report is a file", path.display());
        }
        if !is_stream(path) && !is_report_or_empty(path) {
            bail!("{}: this is no report of cmconv's, so it is not replaced", path.display());
        }
        Ok(Self { staged: Staged::beside(path)?, accounts: Vec::new(), skipped: Vec::new() })
    }

    pub fn commit(self) -> Result<()> {
        let conversions = self.accounts.iter().map(Conversion::of).collect();
        let body = Body { conversions, skipped: &self.skipped };
        let text = json::document(MARK, VERSION, body);
        Sink::one_file(&self.staged, |out| Ok(out.write_all(text.as_bytes())?))?;
        Ok(self.staged.commit()?)
    }
}

/// Whether there is nothing at `path` that could be someone's work.
fn is_report_or_empty(path: &Path) -> bool {
    let mut start = Vec::new();
    match File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)) {
        Ok(_) => {
            start.is_empty() || String::from_utf8_lossy(&start).contains(&format!("\"{MARK}\""))
        }
        Err(_) => !path.exists(),
    }
}

#[derive(Serialize)]
struct Body<'a> {
    conversions: Vec<Conversion<'a>>,
    skipped: &'a [String],
}

#[derive(Serialize)]
struct Conversion<'a> {
    input: Input<'a>,
    output: Option<Output<'a>>,
    status: &'static str,
    carried: Vec<Count<'a>>,
    assumed: Vec<Count<'a>>,
    lost: Vec<Count<'a>>,
    findings: Cow<'a, [Finding]>,
}

#[derive(Serialize)]
struct Input<'a> {
    path: &'a str,
    format: Option<&'a str>,
    sha256: Option<&'a str>,
}

#[derive(Serialize)]
struct Output<'a> {
    path: Cow<'a, str>,
    format: &'a str,
}

#[derive(Serialize)]
struct Count<'a> {
    field: &'a str,
    what: &'a str,
    count: usize,
    place: &'a str,
}

impl<'a> Conversion<'a> {
    fn of(Account { outcome, status, source, output, tallies }: &'a Account) -> Self {
        let with_fate = |fate: Fate| {
            let tallies = tallies.iter().filter(|tally| tally.fate == fate);
            tallies
                .map(|it| Count {
                    field: &it.field,
                    what: &it.what,
                    count: it.count,
                    place: &it.place,
                })
                .collect()
        };
        let (format, sha256) = source.as_ref().map(|(it, sha256)| (it.name(), &**sha256)).unzip();
        Self {
            input: Input { path: &outcome.input, format, sha256 },
            output: (output.as_ref())
                .map(|(it, path)| Output { path: path.to_string_lossy(), format: it.name() }),
            status: match status {
                Status::Done => "written",
                Status::Faulty => "refused",
                Status::Failed => "failed",
            },
            carried: with_fate(Fate::Carried),
            assumed: with_fate(Fate::Assumed),
            lost: with_fate(Fate::Lost),
            findings: outcome.findings(),
        }
    }
}

//! `--report`: what each conversion carried, assumed and lost, as JSON.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use serde_json::{Value, json};

use super::Status;
use crate::findings::render::{Outcome, json};
use crate::io::{Packing, Sink, Staged};
use crate::{Error, Fate, Format, Tally};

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
    conversions: Vec<Value>,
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
        Ok(Self { staged: Staged::beside(path)?, conversions: Vec::new() })
    }

    pub fn add(&mut self, Account { outcome, status, source, output, tallies }: &Account) {
        let with_fate = |fate: Fate| -> Value {
            let tallies = tallies.iter().filter(|tally| tally.fate == fate);
            tallies
                .map(|it| json!({"field": it.field, "what": it.what, "count": it.count}))
                .collect()
        };
        let output = output
            .as_ref()
            .map(|(format, path)| json!({"path": path.to_string_lossy(), "format": format.name()}));
        self.conversions.push(json!({
            "input": {
                "path": outcome.input,
                "format": source.as_ref().map(|(format, _)| format.name()),
                "sha256": source.as_ref().map(|(_, sha256)| sha256),
            },
            "output": output,
            "status": match status {
                Status::Done => "written",
                Status::Faulty => "refused",
                Status::Failed => "failed",
            },
            "carried": with_fate(Fate::Carried),
            "assumed": with_fate(Fate::Assumed),
            "lost": with_fate(Fate::Lost),
            "findings": json::findings(outcome),
        }));
    }

    pub fn commit(self) -> Result<()> {
        let report = json!({
            "format": "cmconv-report",
            "version": VERSION,
            "tool": json::TOOL,
            "conversions": self.conversions,
        });
        let mut sink = Sink::new(&self.staged, Packing::File)?;
        sink.entry("", |out| Ok(writeln!(out, "{report:#}")?))?;
        Ok(self.staged.commit()?)
    }
}

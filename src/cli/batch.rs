//! Works through many inputs on every core, and sums up how they ended.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::Status;
use super::inputs::Input;
use crate::render::{Outcome, text};
use crate::words::{counted, grouped, listed, printable};
use crate::{Document, Error, ErrorKind, Severity};

/// Sets how many threads all work shares, within one input and across them.
pub fn use_threads(jobs: Option<NonZeroUsize>) -> Result<()> {
    let threads = jobs.map_or(0, NonZeroUsize::get);
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?)
}

/// Does `work` on each job, and gives the results to `take` in the jobs' own order.
pub fn run<J: Sync, R: Send>(
    jobs: &[J],
    is_quiet: bool,
    work: impl Fn(&J) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    if let [only] = jobs {
        return take(work(only));
    }
    // The bar draws on a terminal only.
    let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(jobs.len() as u64) };
    bar.set_style(ProgressStyle::with_template("{bar:40} {human_pos}/{human_len}, {eta} left")?);
    let (next, work) = (&AtomicUsize::new(0), &work);
    let ended = rayon::in_place_scope(|scope| {
        let (sender, results) = mpsc::channel();
        // One loop for each thread, where a parallel iterator would let a thread that waits
        // start on another input: so no more packages are in memory than there are threads.
        scope.spawn_broadcast(move |_, _| {
            loop {
                let at = next.fetch_add(1, Ordering::Relaxed);
                if jobs.get(at).is_none_or(|job| sender.send((at, work(job))).is_err()) {
                    break;
                }
            }
        });
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (at, result) in results {
            bar.inc(1);
            early.insert(at, result);
            while let Some(result) = early.remove(&due) {
                bar.suspend(|| take(result))?;
                due += 1;
            }
        }
        Ok(())
    });
    bar.finish_and_clear();
    ended
}

/// Makes a bug that one input meets a failure of that input alone.
pub fn contain<T>(input: &Input, work: impl FnOnce() -> crate::Result<T>) -> crate::Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let cause = "cmconv met a bug of its own; please report it with the message above";
        Err(Error::new(ErrorKind::Internal, cause).in_file(input.label()))
    })
}

/// Lets go of a document. Before the process ends, freeing a large package is wasted time.
pub fn release(mut document: Document, is_last: bool) {
    if is_last {
        std::mem::forget(std::mem::take(&mut document.package));
    }
}

/// How the inputs of a run have ended so far.
#[derive(Default)]
pub struct Summary {
    done: usize,
    /// The inputs that did not end well.
    others: Vec<(Status, String)>,
    /// In how many inputs each rule gave warnings.
    warnings: BTreeMap<&'static str, (usize, &'static str)>,
}

impl Summary {
    pub fn add(&mut self, outcome: &Outcome, status: Status) {
        match status {
            Status::Done => self.done += 1,
            _ => self.others.push((status, outcome.input.clone())),
        }
        for (first, ..) in outcome.groups().filter(|(it, ..)| it.severity == Severity::Warning) {
            self.warnings.entry(first.rule.name()).or_insert((0, first.rule.summary())).0 += 1;
        }
    }

    pub fn worst(&self) -> Status {
        self.others.iter().map(|(status, _)| *status).max().unwrap_or(Status::Done)
    }

    /// A line for each rule that gave warnings.
    pub fn warnings(&self) -> String {
        let lines = self.warnings.iter().map(|(rule, (inputs, summary))| {
            let message = format!("in {}: {summary}", counted(*inputs, "input"));
            text::heading(Severity::Warning, rule, &message)
        });
        lines.collect()
    }

    /// The totals, and the name of each input that did not end well.
    pub fn totals(&self, verb: &str, skipped: usize, passed_over: &[PathBuf]) -> String {
        let count = |status| self.others.iter().filter(|(its, _)| *its == status).count();
        let all = counted(self.done + self.others.len() + skipped, "input");
        let mut text = format!("{all}: {} {verb}", grouped(self.done as u64));
        let rest = [
            (skipped, "skipped as already done"),
            (count(Status::Faulty), "with errors"),
            (count(Status::Failed), "failed"),
        ];
        for (count, words) in rest.into_iter().filter(|(count, _)| *count > 0) {
            text += &format!(", {} {words}", grouped(count as u64));
        }
        if !passed_over.is_empty() {
            let names = listed(passed_over.iter().map(|file| file.display()), 3);
            let count = counted(passed_over.len(), "other file");
            text += &format!("; passed over {count} ({})", printable(&names));
        }
        text.push('\n');
        for (status, input) in &self.others {
            let how = if *status == Status::Faulty { "errors" } else { "failed" };
            text += &format!("  {how}  {}\n", printable(input));
        }
        text
    }
}

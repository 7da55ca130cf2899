//! Findings as text for people, and in the forms that CI systems read. One file for each form.

mod excerpt;
pub mod github;
pub mod json;
pub mod junit;
pub mod sarif;
pub mod text;

use std::borrow::Cow;

use crate::Result;
use crate::findings::{Finding, Findings, Level, Rule};

/// Stands for a failure to read, where a form has no other place for one. No policy covers it.
static UNREADABLE: Rule = Rule {
    name: "unreadable",
    group: "input",
    level: Level::Error,
    page: "An input cannot be read, or its output cannot be written.\n\n\
           Help: mend what the message names, or ask the sender for the file again",
};

/// One input, with its findings or the reason that it has none.
pub struct Outcome {
    pub input: String,
    pub result: Result<Findings>,
}

impl Outcome {
    /// As [`Findings::groups`]. A failure has none.
    pub fn groups(&self) -> impl Iterator<Item = (&Finding, &[Finding], usize)> {
        self.result.iter().flat_map(Findings::groups)
    }

    /// The findings, where a failure counts as one.
    pub fn findings(&self) -> Cow<'_, [Finding]> {
        match &self.result {
            Ok(findings) => findings.as_slice().into(),
            Err(error) => {
                let mut finding = UNREADABLE.finding(error.cause());
                finding.file = error.file().unwrap_or(&self.input).into();
                finding.line = error.line();
                vec![finding].into()
            }
        }
    }
}

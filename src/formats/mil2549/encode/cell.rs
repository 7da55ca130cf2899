//! A value for a cell, with where it comes from. A row takes nothing else, so no constant can enter
//! a dump without being called a code or an assumption.

use crate::account::Subject;
use crate::formats::mil2549::codes::UNKNOWN;
use crate::model::Text;

#[derive(Clone, Copy)]
pub struct Cell<'t> {
    pub text: &'t str,
    /// What it counts as assuming, if the source does not give it.
    pub assumed: Option<&'static Subject>,
}

/// A value that the source states.
pub fn stated(value: &Text) -> Cell<'_> {
    derived(value)
}

/// A key or a code that follows from what the source states.
pub fn derived(text: &str) -> Cell<'_> {
    Cell { text, assumed: None }
}

/// A value that the standard requires and the source does not give.
pub fn assumed(text: &str) -> Cell<'_> {
    assumed_as(&Subject::Required, text)
}

/// As [`assumed`], for something that the account has a name for.
pub fn assumed_as<'t>(subject: &'static Subject, text: &'t str) -> Cell<'t> {
    Cell { text, assumed: Some(subject) }
}

/// `value`, or else the placeholder for a name.
pub fn or_unknown<'t>(value: &'t Text, subject: &'static Subject) -> Cell<'t> {
    if value.trim().is_empty() { assumed_as(subject, UNKNOWN) } else { stated(value) }
}

/// As [`Cell`], for text that has been made.
pub struct OwnedCell(pub Text, pub Option<&'static Subject>);

impl OwnedCell {
    pub fn cell(&self) -> Cell<'_> {
        Cell { text: &self.0, assumed: self.1 }
    }
}

//! Converts and validates product configuration data: parts, bills of material, approved
//! manufacturers, documents and engineering changes. The [`formats`] are IPC-2578 PDX, EIA-836,
//! MIL-STD-2549, BOM spreadsheets, STEP and JSON, and an HTML report that is only written.
//!
//! Nothing is lost silently, and nothing is invented silently. [`Document::read`] fills the
//! [`model`] from any format, [`Document::validate`] checks it, and [`Document::write`] writes it
//! in any format and says what that carried, assumed and lost.
//!
//! ```
//! use cmconv::{Document, Options};
//!
//! let mut options = Options::default();
//! options.cage = Some("1ABC5".into());
//!
//! let mut document = Document::read("fixtures/demo", &options)?;
//! assert!(!document.validate()?.has_errors());
//! assert!(document.package.products.iter().any(|it| it.name == "Power board"));
//!
//! let folder = tempfile::tempdir()?;
//! let conversion = document.write(folder.path().join("demo.2549"), &options)?;
//! assert!(conversion.written);
//! for finding in conversion.findings.iter() {
//!     println!("{finding}");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod carry;
#[doc(hidden)]
pub mod cli;
mod document;
mod error;
mod findings;
mod formats;
mod io;
pub mod model;
mod options;
mod rules;
mod words;

pub use carry::{Fate, Tally};
pub use document::{Conversion, Document};
pub use error::{Error, ErrorKind, Result};
pub use findings::{Finding, Findings, Policy, Rule, Severity, Waiver};
pub use formats::Format;
pub use options::{AttributeRoles, Options};

/// Every format.
pub fn formats() -> impl Iterator<Item = &'static Format> {
    formats::FORMATS.iter().copied()
}

/// Every rule, by group and name.
pub fn rules() -> Vec<&'static Rule> {
    let of_formats = formats().flat_map(|format| format.rules).copied();
    let shared = [io::RULES, io::dtd::validate::RULES, carry::RULES, formats::RULES];
    let lists = shared.into_iter().chain(of_formats).chain(rules::all());
    let mut all: Vec<_> = lists.flatten().copied().collect();
    all.sort_by_key(|rule| (rule.group, rule.name));
    all
}

/// Every name that a [`Policy`] takes.
fn rule_names() -> std::collections::BTreeSet<&'static str> {
    rules().into_iter().flat_map(|rule| [rule.name, rule.group]).chain(["warnings"]).collect()
}

/// Fails on a name that is no rule's or group's.
fn check_rule_name(name: &str) -> Result<()> {
    let names = rule_names();
    if names.contains(name) {
        return Ok(());
    }
    let hint = words::suggestion(name, names);
    Err(Error::usage(format_args!("\"{name}\" is not a rule or a group of rules{hint}")))
}

fn check_policy(policy: &Policy) -> Result<()> {
    policy.names().try_for_each(|name| check_rule_name(name))
}

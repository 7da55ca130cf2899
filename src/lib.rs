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

mod account;
mod analysis;
mod carry;
#[doc(hidden)]
pub mod cli;
mod document;
mod error;
mod findings;
mod formats;
mod guard;
mod io;
mod keep;
pub mod model;
mod options;
mod registry;
mod render;
mod rules;
mod words;

pub use account::{Fate, Tally};
pub use document::{Conversion, Document};
pub use error::{Error, ErrorKind, Result};
pub use findings::{Finding, Findings, Policy, Rule, Severity, Skipped, Waiver};
pub use formats::Format;
pub use options::{AttributeRoles, Options};
pub use registry::{formats, rules};

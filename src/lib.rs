//! cmconv
#![allow(dead_code, unused_imports)]
mod error;
mod findings;
mod formats;
mod io;
pub mod model;
mod words;

pub use error::{Error, ErrorKind, Result};
pub use findings::{Finding, Findings, Policy, Rule, Severity, Waiver};

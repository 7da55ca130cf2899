//! The account is true: of edits on the way, of what a reader drops, and of what a writer fills in.

mod edited;
mod files;
mod invented;
mod reported;

use serde_json::{Value, json};

use crate::support::{Scratch, project};

/// `lamp.json`, and what the first release wrote of it.
const LAMP: &str = "fixtures/released/a214327/to-edit/lamp";

/// A folder whose `in.json` is this package.
fn with_package(package: Value) -> Scratch {
    Scratch::with(
        "in.json",
        json!({"format": "cmconv", "version": 1, "package": package}).to_string(),
    )
}

fn with_lamp() -> Scratch {
    Scratch::with("in.json", std::fs::read(project(&format!("{LAMP}.json"))).unwrap())
}

impl Scratch {
    /// The places in `report.json` that have this fate.
    fn places(&self, fate: &str) -> Vec<String> {
        let report = self.json("report.json");
        let entries = report["conversions"][0][fate].as_array().unwrap();
        entries.iter().map(|entry| entry["place"].as_str().unwrap().to_owned()).collect()
    }
}

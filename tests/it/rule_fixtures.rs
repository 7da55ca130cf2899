//! Each rule has a fixture that triggers it, and a snapshot of what it then says.
//!
//! The fixture is the file or folder `fixtures/rules/RULE.SUFFIX`, and is validated. Where the rule
//! is about a conversion, `RULE.toml` beside it holds a [`Conversion`]. `INSTA_UPDATE=always`
//! rewrites the snapshots.

use std::collections::BTreeSet;
use std::path::Path;

use cmconv::{Document, Finding, Findings, Options};

use crate::support::{Scratch, project};

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Conversion {
    /// The output's suffix.
    to: String,
    #[serde(default)]
    no_carry: bool,
    password: Option<String>,
    assembly: Option<String>,
}

fn rule_of(fixture: &Path) -> &str {
    fixture.file_name().unwrap().to_str().unwrap().split('.').next().unwrap()
}

fn findings(fixture: &Path) -> Findings {
    let mut options = Options::default();
    let settings = fixture.with_file_name(format!("{}.toml", rule_of(fixture)));
    let Ok(settings) = std::fs::read_to_string(settings) else {
        return Document::read(fixture, &options).unwrap().validate().unwrap();
    };
    let Conversion { to, no_carry, password, assembly } = toml::from_str(&settings).unwrap();
    (options.no_carry, options.password, options.ignore_errors) = (no_carry, password, true);
    options.assembly = assembly;
    let mut document = Document::read(fixture, &options).unwrap();
    document.write(Scratch::new().path(&format!("out.{to}")), &options).unwrap().findings
}

fn line(Finding { severity, file, line, field, subject, message, .. }: &Finding) -> String {
    let file = file.rsplit(['/', '\\']).next().unwrap();
    let line = line.map(|line| format!(":{line}")).unwrap_or_default();
    let about: Vec<_> = [subject, field].into_iter().flatten().map(String::as_str).collect();
    format!("{file}{line} {about:?}\n  {severity}: {message}\n")
}

#[track_caller]
fn assert_triggers(fixture: &Path) {
    let (rule, findings) = (rule_of(fixture), findings(fixture));
    let text: String = findings.iter().filter(|it| it.rule.name() == rule).map(line).collect();
    assert!(!text.is_empty(), "{} does not trigger {rule}", fixture.display());
    let mut settings = insta::Settings::clone_current();
    settings.remove_snapshot_suffix();
    settings.set_snapshot_path("snapshots/rules");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(rule, text));
}

#[test]
fn each_fixture_triggers_its_rule() {
    insta::glob!("../../fixtures/rules", "*.*", |fixture| {
        let is = |suffix: &str| fixture.extension().is_some_and(|it| it == suffix);
        let is_built_in = (cfg!(feature = "sqlite") || !is("sqlite"))
            && (cfg!(feature = "workbook") || !is("xlsx"));
        if !is("toml") && is_built_in {
            assert_triggers(fixture);
        }
    });
}

/// Links are not kept by every checkout and archive, so this one fixture is made on the spot.
const MADE: &str = "link-not-followed";

#[test]
#[cfg(unix)]
fn a_link_triggers_its_rule() {
    let (scratch, folder) = (Scratch::new(), format!("{MADE}.pdx"));
    let document = std::fs::read(project("fixtures/rules/unlisted-file.pdx/pdx.xml")).unwrap();
    scratch.write(&format!("{folder}/pdx.xml"), document);
    std::os::unix::fs::symlink("pdx.xml", scratch.path(&folder).join("copy.xml")).unwrap();
    assert_triggers(&scratch.path(&folder));
}

#[test]
fn every_rule_has_a_fixture_and_no_snapshot_is_left_over() {
    let names = |folder| {
        let entries = std::fs::read_dir(project(folder)).unwrap();
        BTreeSet::from_iter(entries.map(|it| rule_of(&it.unwrap().path()).to_owned()))
    };
    let rules = BTreeSet::from_iter(cmconv::rules().iter().map(|rule| rule.name().to_owned()));
    let fixtures = names("fixtures/rules").into_iter().chain([MADE.into()]).collect();
    for present in [fixtures, names("tests/it/snapshots/rules")] {
        assert_eq!(Vec::from_iter(rules.symmetric_difference(&present)), [""; 0]);
    }
}

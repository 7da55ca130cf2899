//! `cmconv.toml`.

use super::{clean, departing, item, package};
use crate::support::{Run, Scratch, project};

#[test]
fn settings_are_found_in_a_folder_above_and_arguments_win() {
    let scratch = Scratch::with("cmconv.toml", "deny = [\"dtd\"]");
    scratch.write("a/in.xml", departing(1));
    let validate = |options: &[&str]| {
        let mut command = scratch.command();
        Run::of(command.current_dir(scratch.path("a")).args(["validate", "in.xml"]).args(options))
    };
    validate(&[]).exits(1).says("Using the settings in ");
    validate(&["--allow", "dtd"]).exits(0);
    scratch.write("a/other.toml", "");
    validate(&["--config", "other.toml"]).exits(0).says("1 warning");
}

#[test]
fn a_waiver_sets_aside_only_the_finding_that_it_names() {
    let scratch = Scratch::with("a/in.xml", departing(3));
    for (keys, totals) in [
        ("subject = '101'", "2 errors, no warnings, 1 waived"),
        ("file = 'in.xml'\nline = 3", "2 errors, no warnings, 1 waived"),
        ("file = 'a'", "no errors, no warnings, 3 waived"),
        ("file = 'n.xml'", "3 errors, no warnings\n"),
    ] {
        let waiver = format!("[[waiver]]\nrule = 'unknown-attribute'\nreason = 'Agreed'\n{keys}");
        scratch.write("cmconv.toml", format!("strict = true\n{waiver}"));
        scratch.run("validate a/in.xml").says(totals);
    }
}

#[test]
fn a_mistake_is_an_error_with_its_line() {
    let scratch = Scratch::with("in.xml", clean());
    for (text, message) in [
        ("cgae = '1ABC5'", "unknown key `cgae`"),
        ("cage = '1'", "\"1\" is not a CAGE code"),
        ("cage = ", ""),
        ("allow = ['bom-cylce']", "\"bom-cylce\" is not a rule or a group of rules; did you mean"),
        ("markings.securty = 'U'", "unknown key `securty` in [markings]; did you mean"),
        ("max-size = 'big'", "\"big\" is not a size"),
        ("waiver = [{ rule = 'bom-cycle' }]", "missing field `reason`"),
        ("waiver = [{ rule = 'bom-cycle', reason = ' ' }]", "a waiver needs a reason"),
        ("waiver = [{ rule = 'bom', reason = 'x' }]", "a waiver names one rule"),
    ] {
        scratch.write("cmconv.toml", format!("\u{feff}# Settings\r\n{text}\r\n"));
        scratch.run("validate in.xml").exits(2).says(&format!("cmconv.toml:2: {message}"));
    }
}

#[test]
fn a_legacy_code_page_is_refused_rather_than_misread() {
    let scratch = Scratch::with("cmconv.toml", b"[markings]\ncontrolling-office = 'B\xfcro'");
    scratch.run("validate DEMO").exits(2).says("cmconv.toml:2: this is not UTF-8");
}

#[test]
fn the_cage_code_and_the_markings_reach_the_output() {
    let scratch = Scratch::with("in.xml", clean());
    let dump = |options: &str| {
        let run = scratch.run(&format!("convert in.xml -o out.2549 --force {options}")).exits(0);
        let tables = scratch.tree("out.2549").into_iter();
        (run, tables.map(|it| scratch.read(&format!("out.2549/{it}"))).collect::<String>())
    };
    dump("--verify").0.says("warning[unmarked]");
    dump("--markings none").0.never_says("unmarked");
    let markings = "security = 'U'\ndistribution = 'D'\nexport-control = 'N'\n\
                    data-rights = 'U'\nproprietary = 'N'";
    scratch.write("cmconv.toml", format!("cage = '1abc5'\n[markings]\n{markings}"));
    let (run, tables) = dump("--verify");
    run.never_says("unmarked");
    assert!(tables.contains("1ABC5"));
    scratch.run("info out.2549").says("distribution D");
    assert!(!dump("--cage 2DEF6").1.contains("1ABC5"));
}

#[test]
fn attributes_can_be_given_their_meaning() {
    let attribute = r#"<AdditionalAttribute name="Stock No" value="5905-01-234-5678"/>"#;
    let group =
        format!(r#"<AdditionalAttributes groupLabel="P2">{attribute}</AdditionalAttributes>"#);
    let scratch = Scratch::with("in.xml", package(&item("100", &group)));
    let member = r#""stock_number": "5905-01-234-5678""#;
    scratch.run("convert in.xml -o - --to json").exits(0).never_says(member);
    scratch.write("cmconv.toml", "attributes.stock-number = 'Stock No'");
    scratch.run("convert in.xml -o - --to json").exits(0).says(member);
}

#[test]
fn every_example_in_the_manual_is_accepted() {
    let page = std::fs::read_to_string(project("docs/configuration.md")).unwrap();
    assert!(page.contains("```toml"));
    for example in page.split("```toml").skip(1) {
        let scratch = Scratch::with("cmconv.toml", example.split("```").next().unwrap());
        scratch.run("convert DEMO -o out.2549").exits(0);
    }
}

//! The library as another program uses it.

use cmconv::{Document, ErrorKind, Fate, Options, Waiver};

use crate::support::{Scratch, project};

fn demo(options: &Options) -> Document {
    Document::read(project("fixtures/demo"), options).unwrap()
}

#[test]
fn an_edit_to_the_package_is_written_and_the_losses_are_told() {
    let (scratch, options) = (Scratch::new(), Options::default());
    let mut document = demo(&options);
    document.package.products[0].name = "Logger, second source".into();
    let conversion = document.write(scratch.path("out.pdx.xml"), &options).unwrap();

    assert!(scratch.read("out.pdx.xml").contains(r#"description="Logger, second source""#));
    let tallies: Vec<_> =
        conversion.tallies.iter().map(|it| (it.fate, &*it.field, it.count)).collect();
    assert_eq!(tallies, [(Fate::Lost, "package.files", document.files().count())]);
}

#[test]
fn an_edit_that_breaks_a_rule_is_found_and_stops_the_output_until_it_is_waived() {
    let (scratch, mut options) = (Scratch::new(), Options::default());
    let write = |options: &Options| {
        let mut document = demo(options);
        document.package.products[0].bom[2].quantity = "-1".into();
        document.write(scratch.path("out.pdx"), options).unwrap()
    };
    let refused = write(&options);
    assert!(!refused.written && !scratch.path("out.pdx").exists());
    assert!(refused.findings.as_slice()[0].to_string().contains(": error[bad-quantity]: "));

    let mut waiver = Waiver::default();
    waiver.rule = "bad-quantity".into();
    options.policy.waivers.push(waiver);
    let allowed = write(&options);
    assert!(allowed.written && allowed.findings.waived() == 1);
}

#[test]
fn an_error_has_its_kind_file_and_line() {
    let scratch = Scratch::new();
    scratch.write("cut.xml", "<ProductDataeXchangePackage>\n<Items>");
    scratch.write("other.xml", "<html/>");
    for (name, kind, line) in [
        ("cut.xml", ErrorKind::Malformed, Some(2)),
        ("other.xml", ErrorKind::Unrecognized, None),
        ("absent.xml", ErrorKind::Io, None),
    ] {
        let error = Document::read(scratch.path(name), &Options::default()).unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, line));
        assert_eq!(error.file(), scratch.path(name).to_str());
    }
}

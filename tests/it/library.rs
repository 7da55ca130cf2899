//! The library as another program uses it.

use cmconv::{Document, ErrorKind, Fate, Findings, Options, Waiver};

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

/// A package of this size is written while its rules still run.
#[test]
fn a_large_package_with_an_error_leaves_no_trace_and_one_without_is_written_whole() {
    let (input, options) = (Scratch::new(), Options::default());
    let rows: String = (0..2_500).map(|at| format!("TOP,P{at},2\n")).collect();
    input.write("bom.csv", format!("Parent,Part Number,Quantity\n{rows}"));
    let read = |path| Document::read(path, &options).unwrap();
    let lines_of =
        |it: &Findings| it.as_slice().iter().map(ToString::to_string).collect::<Vec<_>>();
    for name in ["out.pdx", "out.836.xml", "out.2549", "out.json", "out.stp"] {
        let (output, mut document) = (Scratch::new(), read(input.path("bom.csv")));
        let top = document.package.products.iter().position(|it| it.number == "TOP").unwrap();
        document.package.products[top].bom[2_499].quantity = "-1".into();
        let refused = document.write(output.path(name), &options).unwrap();
        assert!(!refused.written && refused.tallies.is_empty(), "{name}");
        assert_eq!(lines_of(&refused.findings), lines_of(&document.validate().unwrap()), "{name}");
        assert!(lines_of(&refused.findings).concat().contains(": error[bad-quantity]: "));
        assert_eq!(std::fs::read_dir(output.path("")).unwrap().count(), 0, "{name}");

        document.package.products[top].bom[2_499].quantity = "3".into();
        assert!(document.write(output.path(name), &options).unwrap().written, "{name}");
        let back = read(output.path(name)).package;
        let lines = back.products.iter().flat_map(|it| &it.bom);
        assert_eq!(
            lines.map(|it| it.quantity.parse::<u32>().unwrap()).sum::<u32>(),
            5_001,
            "{name}"
        );
    }
}

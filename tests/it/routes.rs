//! A PDX document comes back whole from every route through the formats.

use cmconv::{Document, Fate, Options};

use crate::random_pdx::{self, SEEDS};
use crate::same_xml::assert_same;
use crate::support::{Scratch, project, sample, standard};

/// Declares the tests of each route, which is the suffixes of the files between the two ends.
macro_rules! routes {
    ($($name:ident: $route:expr,)*) => {$(
        mod $name {
            #[test]
            fn random_packages_come_back() {
                super::random_packages_come_back(&$route);
            }

            #[test]
            fn the_demo_comes_back() {
                super::file_comes_back(&super::project("fixtures/demo/pdx.xml"), &$route);
            }

            #[test]
            #[ignore = "needs CMCONV_SAMPLES"]
            fn the_agile_export_comes_back() {
                super::file_comes_back(&super::sample("pdx/agile-9.3.3.xml"), &$route);
            }
        }
    )*};
}

routes! {
    direct: [],
    zipped: ["pdx"],
    json: ["json"],
    eia836: ["836.xml"],
    eia836_then_mil2549: ["836.zip", "2549"],
    mil2549: ["2549"],
}

/// Takes a PDX document along a route and back to PDX. No step may lose anything.
#[track_caller]
pub fn travel(document: &str, route: &[&str], ignore_errors: bool) -> String {
    round_trip(document, "pdx.xml", route, ignore_errors)
}

/// As [`travel`], for a document in the form with the suffix `ends`.
#[track_caller]
pub fn round_trip(document: &str, ends: &str, route: &[&str], ignore_errors: bool) -> String {
    let (scratch, mut options) = (Scratch::new(), Options::default());
    (options.ignore_errors, options.verify) = (ignore_errors, true);
    let mut name = format!("start.{ends}");
    scratch.write(&name, document);
    for (step, suffix) in route.iter().chain(&[ends]).enumerate() {
        let mut document = Document::read(scratch.path(&name), &options).unwrap();
        name = format!("{step}.{suffix}");
        let conversion = document.write(scratch.path(&name), &options).unwrap();
        assert!(conversion.written, "{name}: {:#?}", conversion.findings.as_slice().first());
        let lost = conversion.tallies.iter().find(|tally| tally.fate == Fate::Lost);
        assert_eq!(lost, None, "{name}");
    }
    scratch.read(&name)
}

/// `CMCONV_SEEDS` asks for a longer run.
pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("CMCONV_SEEDS").map_or(SEEDS, |count| count.parse().unwrap())
}

fn random_packages_come_back(route: &[&str]) {
    for seed in seeds() {
        println!("seed {seed}");
        let original = random_pdx::package(seed);
        let back = travel(&original, route, random_pdx::has_errors(seed));
        assert_same(&original, &back, &format!("seed {seed}"));
    }
}

fn file_comes_back(path: &str, route: &[&str]) {
    let original = std::fs::read_to_string(path).unwrap();
    let back = travel(&original, route, false);
    assert_same(&original, &back, path);
    assert!(back == travel(&original, route, false), "two runs give different bytes");
}

#[test]
fn random_packages_are_valid_and_have_errors_where_they_say() {
    let (scratch, mut strict) = (Scratch::new(), Options::default());
    (strict.policy.strict, strict.policy.select) = (true, vec!["dtd".into()]);
    for seed in seeds() {
        scratch.write("pdx.xml", random_pdx::package(seed));
        let has_errors = |options| {
            let document = Document::read(scratch.path("pdx.xml"), options).unwrap();
            document.validate().unwrap().has_errors()
        };
        assert!(!has_errors(&strict), "seed {seed}");
        assert_eq!(has_errors(&Options::default()), random_pdx::has_errors(seed), "seed {seed}");
    }
}

#[test]
#[ignore = "needs xmllint, CMCONV_SAMPLES and CMCONV_STANDARDS"]
fn xmllint_accepts_the_output_against_the_dtd_of_ipc() {
    let (scratch, dtd) = (Scratch::new(), standard("ipc-2571.dtd"));
    let files = [sample("pdx/agile-9.3.3.xml"), project("fixtures/demo/pdx.xml")];
    let files = files.map(|path| std::fs::read_to_string(path).unwrap());
    for document in seeds().map(random_pdx::package).chain(files) {
        scratch.write("pdx.xml", travel(&document, &[], true));
        scratch.tool("xmllint", &["--noout", "--nonet", "--dtdvalid", &dtd, "pdx.xml"]).exits(0);
        scratch.tool("xmllint", &["--noout", "--nonet", "--valid", "pdx.xml"]).exits(0);
    }
}

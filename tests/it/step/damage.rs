//! A file that is cut off or damaged is refused, with its line.

use cmconv::{Document, ErrorKind, Options};

use super::{exchange, fixture, read_bytes};
use crate::random_pdx::Random;
use crate::support::Scratch;

fn pump() -> String {
    std::fs::read_to_string(fixture("controlled.stp")).unwrap()
}

#[test]
fn every_truncation_is_refused_at_its_last_line() {
    let (scratch, text) = (Scratch::new(), pump());
    for length in 1..text.trim_end().len() {
        scratch.write("cut.stp", &text[..length]);
        let error = Document::read(scratch.path("cut.stp"), &Options::default()).unwrap_err();
        let last = text[..length].split('\n').count() as u32;
        assert_eq!((error.kind(), error.line()), (ErrorKind::Malformed, Some(last)), "{error}");
        assert!(error.cause().contains("cut off"), "{error}");
    }
}

#[test]
fn the_program_exits_with_2_and_writes_nothing() {
    let scratch = Scratch::new();
    scratch.write("cut.stp", pump().split("#20=").next().unwrap());
    scratch.cmconv(&["convert", "cut.stp", "-o", "out.pdx"]).exits(2).says("cut.stp:16: ");
    assert!(!scratch.path("out.pdx").exists());
}

#[test]
fn damage_is_named_where_it_is() {
    for (data, cause) in [
        ("#2=CARTESIAN_POINT('',(0.,0.#3=DIRECTION('',(1.));", "\"=\" stands where a value"),
        ("#2=CARTESIAN_POINT('',(0.,\0\0));", "the byte 0x00"),
        ("#2=PRODUCT('a' 'b');", "where a comma"),
        ("#2=PRODUCT('a'));", "\")\" stands where \";\""),
        ("#x=PRODUCT('a');", "an instance's number"),
        ("<<<<<<< HEAD", "\"<\" stands where ENDSEC"),
        ("#1=PRODUCT('b');", "#1 is defined here, and on line 7 too"),
        ("ENDSEC;END-ISO-10303-21;ISO-10303-21;", "a second STEP file"),
    ] {
        let error = read_bytes(exchange("", &format!("#1=PRODUCT('a');\n{data}"))).unwrap_err();
        assert!(error.line() == Some(8) && error.cause().contains(cause), "{error}");
    }
}

#[test]
fn lists_may_nest_to_any_depth() {
    let nest = format!("{}{}", "(".repeat(100_000), ")".repeat(100_000));
    let data = format!("#1=PRODUCT('a','','',{nest});#2=POLYLINE({nest});");
    assert_eq!(read_bytes(exchange("", &data)).unwrap().package.products[0].number, "a");
}

#[test]
fn references_to_the_wrong_instances_still_give_a_file_that_reads_back() {
    let (text, scratch) = (pump(), Scratch::new());
    for seed in 0..60 {
        let (mut random, mut damaged) = (Random(seed), String::new());
        for piece in text.split_inclusive('#') {
            let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
            match rest.len() < piece.len() && !rest.starts_with('=') && random.one_in(8) {
                true => damaged += &format!("{}{rest}", random.below(125)),
                false => damaged += piece,
            }
        }
        let mut document = read_bytes(damaged).unwrap();
        assert!(super::write(&mut document, &scratch).written, "{seed}");
    }
}

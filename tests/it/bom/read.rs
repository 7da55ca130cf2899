//! Other programs' exports. Each file in `fixtures/bom` is laid out as one of them does it.

use std::fmt::Write;

use cmconv::{Document, Options};

use super::{lines, open, with};
use crate::support::{Scratch, sample, standard};

fn read(text: &str) -> Vec<String> {
    lines(&open(with("top.csv", text).path("top.csv")).package)
}

fn account(document: &Document) -> String {
    let mut text = lines(&document.package).join("\n") + "\n\n";
    for product in &document.package.products {
        _ = write!(text, "{}: {:?}", product.number, product.name);
        for row in &product.manufacturers {
            _ = write!(text, " <{}|{}>", row.manufacturer.name, row.number);
        }
        for line in product.bom.iter().filter(|line| !line.kind.is_empty()) {
            _ = write!(text, " ({}: {})", line.kind, line.child.number);
        }
        text += "\n";
    }
    for finding in document.validate().unwrap().iter() {
        _ = write!(text, "\n{}[{}]: {}", finding.severity, finding.rule.name(), finding.message);
    }
    text
}

#[test]
fn each_layout_gives_its_lines_and_no_error() {
    insta::glob!("../../../fixtures/bom", "*.*", |fixture| {
        let document = open(fixture);
        assert!(!document.validate().unwrap().has_errors());
        insta::with_settings!({
            snapshot_path => "../snapshots/bom", prepend_module_to_snapshot => false, omit_expression => true,
        }, { insta::assert_snapshot!("layout", account(&document)) });
    });
}

#[test]
#[ignore = "needs the samples, IPC's DTD and xmllint"]
fn real_exports_give_their_totals_as_valid_pdx() {
    let samples = [
        ("kicad6-ukmarsbot", 12, 25),
        ("kicad-pcbnew-olimex", 81, 142),
        ("eagle-tridev", 32, 58),
        ("altium-odrive", 42, 196),
        ("microbit-v1.5", 36, 98),
        ("freecad-tar-cnc", 42, 70),
    ];
    for (name, count, total) in samples {
        let (scratch, input) = (Scratch::new(), sample(&format!("bom/{name}.csv")));
        let run = scratch.cmconv(&["convert", &input, "-o", "pdx.xml", "--verify"]).exits(0);
        assert_eq!(run.text().contains("1 but 2 designators: R7 and R8"), name == "eagle-tridev");
        let dtd = standard("ipc-2571.dtd");
        scratch.tool("xmllint", &["--noout", "--dtdvalid", &dtd, "pdx.xml"]).exits(0);

        let text = scratch.read("pdx.xml");
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let xml = roxmltree::Document::parse_with_options(&text, options).unwrap();
        let lines = xml.descendants().filter(|it| it.has_tag_name("BillOfMaterialItem"));
        let quantities: Vec<u32> =
            lines.map(|it| it.attribute("itemQuantity").unwrap().parse().unwrap()).collect();
        assert_eq!((quantities.len(), quantities.iter().sum()), (count, total), "{name}");
    }
}

#[test]
fn any_separator_and_encoding_gives_the_same_lines() {
    for separator in [",", ";", "\t", "|"] {
        let text = "Teileliste\r\nSachnummer,Menge\r\nÖ-1,\"2#5\"\r\n"
            .replace(',', separator)
            .replace('#', ",");
        let wide = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.chars().map(|c| c as u8).collect(), wide, text.into_bytes()] {
            assert_eq!(
                lines(&open(with("top.csv", bytes).path("top.csv")).package),
                ["top > Ö-1 x 2.5"]
            );
        }
    }
}

#[test]
fn a_comma_with_two_readings_is_refused() {
    let scratch = with("top.csv", "Part Number;Qty\nP-1;1,250\n");
    scratch
        .cmconv(&["convert", "top.csv", "-o", "x.pdx"])
        .exits(1)
        .says("top.csv:2")
        .says("two readings");
}

#[test]
fn the_options_name_the_columns_and_the_assembly() {
    let scratch = with("list.csv", "Thing,Qty,Need\nP-1,100,2\n");
    let convert = |more: &[&str]| {
        scratch.cmconv(&[&["convert", "list.csv", "-o", "x.json", "--force"], more].concat())
    };
    convert(&[]).exits(2).says("list.csv:1: found no BOM").says("\"Thing\", \"Qty\" and \"Need\"");
    convert(&["--column", "numbr=Thing"]).exits(2).says("did you mean \"number\"?");
    convert(&["--column", "number=Thing", "--column", "quantity=Ned"])
        .exits(2)
        .says("no column is headed \"Ned\"");
    convert(&["--column", "number=thing", "--column", "quantity=Need", "--assembly", "A-1"])
        .exits(0)
        .never_says("assumed");
    let package = open(scratch.path("x.json")).package;
    assert_eq!(lines(&package), ["A-1 > P-1 x 2"]);
    let kept = &package.products[0].bom[0].attributes[0].values[0];
    assert_eq!([&kept.name, &kept.value], [&"Qty", &"100"]);

    scratch.write(
        "cmconv.toml",
        "assembly = 'A-2'\n[columns]\nnumber = ['Code', 'Thing']\nquantity = 'Qty'",
    );
    convert(&["--column", "quantity=Need"]).exits(0);
    assert_eq!(lines(&open(scratch.path("x.json")).package), ["A-2 > P-1 x 2"]);
    scratch.write("cmconv.toml", "[columns]\n\namount = 'Need'");
    convert(&[]).exits(2).says("cmconv.toml:3: \"amount\" is no role");
}

#[test]
fn assemblies_of_one_name_are_one_only_if_their_lines_agree() {
    let text = "Index,Name,Qty\n1,Arm,1\n1.1,Pin,2\n2,Arm,3\n2.1,Pin,2\n3,Arm,1\n3.1,Pin,4\n";
    let expected = [
        "top > 1: Arm x 1",
        "top > 2: Arm x 3",
        "top > 3: Arm (2) x 1",
        "Arm > 1: Pin x 2",
        "Arm (2) > 1: Pin x 4",
    ];
    assert_eq!(read(text), expected);
}

#[test]
fn a_column_that_is_not_known_keeps_parts_apart_and_a_price_does_not() {
    let text = "Ref,Value,Voltage,Total price\nC1,1u,16,1\nC2,1u,50,1\nC3 C4,1u,16,2\n";
    assert_eq!(read(text), ["top > 1u x 1 [C1]", "top > 1u (2) x 1 [C2]", "top > 1u x 2 [C3|C4]"]);
}

#[test]
fn an_assumed_number_never_takes_that_of_another_part() {
    assert_eq!(
        read("Part Number,MPN,Qty\n,X-1,1\nX-1,Y-2,2\n"),
        ["top > X-1 (2) x 1", "top > X-1 x 2"]
    );
}

#[test]
fn parts_that_look_like_designators_totals_or_headings_stay_parts() {
    assert_eq!(read("Part,Qty\nM3,8\nL293,2\n"), ["top > M3 x 8", "top > L293 x 2"]);
    let text = "Name,Qty\nTotal station,1\nPart,2\n";
    assert_eq!(read(text), ["top > Total station x 1", "top > Part x 2"]);
}

#[test]
fn headings_that_are_repeated_on_each_page_continue_the_table() {
    let text = "Level,Part Number,Qty\n0,A-1,\n1,B-1,2\n\nLevel,Part Number,Qty\n2,P-1,3\n";
    assert_eq!(read(text), ["A-1 > B-1 x 2", "B-1 > P-1 x 3"]);
}

#[test]
fn labels_in_a_title_block_are_not_the_headings() {
    let text = "Product,Arm,Qty,one\nPos,Part Number,Qty,A,B,C\n1,P-1,2,a,b,c\n";
    assert_eq!(read(text), ["top > 1: P-1 x 2"]);
}

#[test]
fn a_lone_highest_row_is_the_top_unless_another_is_named() {
    let scratch = with("top.csv", "Level,Part Number,Qty\n1,A-1,1\n2,P-1,3\n");
    assert_eq!(lines(&open(scratch.path("top.csv")).package), ["A-1 > P-1 x 3"]);
    let mut options = Options::default();
    options.assembly = Some("K-1".into());
    let document = Document::read(scratch.path("top.csv"), &options).unwrap();
    assert_eq!(lines(&document.package), ["K-1 > A-1 x 1", "A-1 > P-1 x 3"]);
}

#[test]
fn an_empty_parent_below_an_empty_one_is_not_filled_in() {
    let text = "Parent,Part Number,Qty\n,A-1,2\nA-1,P-1,3\n,P-2,4\n";
    assert_eq!(read(text), ["top > A-1 x 2", "top > P-2 x 4", "A-1 > P-1 x 3"]);
}

#[test]
fn a_file_cut_anywhere_is_read_or_refused_without_a_panic() {
    let (scratch, mut refused) = (Scratch::new(), 0);
    for name in ["agile.csv", "odoo.csv", "orcad.bom", "eagle-partlist.txt", "chinese.csv"] {
        let bytes =
            std::fs::read(crate::support::project(&format!("fixtures/bom/{name}"))).unwrap();
        for length in (0..bytes.len()).step_by(3) {
            scratch.write("cut.csv", &bytes[..length]);
            refused +=
                usize::from(Document::read(scratch.path("cut.csv"), &Options::default()).is_err());
        }
    }
    assert!(refused > 0);
}

#[test]
fn denying_what_is_assumed_covers_assumed_numbers() {
    let scratch = crate::support::Scratch::new();
    scratch.write("parts.csv", "MPN,Qty\nX-1,1\n");
    let arguments =
        ["convert", "parts.csv", "-o", "a.pdx", "--assembly", "TOP", "--deny", "assumed"];
    scratch.cmconv(&arguments).exits(1).says("error[assumed-number]");
}

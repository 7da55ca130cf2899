//! Workbooks, judged by their own XML.

use std::io::Read;

use serde_json::json;

use super::{chain, lines, open, with, with_package};
use crate::support::{Scratch, project, sample};

fn part(scratch: &Scratch, name: &str) -> String {
    let mut zip =
        zip::ZipArchive::new(std::fs::File::open(scratch.path("x.xlsx")).unwrap()).unwrap();
    let mut text = String::new();
    zip.by_name(&format!("{name}.xml")).unwrap().read_to_string(&mut text).unwrap();
    text
}

/// Each row of a sheet: its outline level, then its cells. A number has `#` before it.
fn rows(scratch: &Scratch, sheet: usize) -> Vec<Vec<String>> {
    let texts =
        [part(scratch, "xl/sharedStrings"), part(scratch, &format!("xl/worksheets/sheet{sheet}"))];
    let [strings, sheet] = texts.each_ref().map(|text| roxmltree::Document::parse(text).unwrap());
    let strings: Vec<_> = strings.descendants().filter(|it| it.has_tag_name("t")).collect();
    assert!(!sheet.descendants().any(|it| it.has_tag_name("f")), "a cell has a formula");
    let cell = |cell: roxmltree::Node| match (
        cell.attribute("t"),
        cell.first_child().and_then(|it| it.text()),
    ) {
        (Some("s"), Some(at)) => strings[at.parse::<usize>().unwrap()].text().unwrap().to_owned(),
        (_, number) => number.map(|it| format!("#{it}")).unwrap_or_default(),
    };
    let rows = sheet.descendants().filter(|it| it.has_tag_name("row"));
    let level = |row: roxmltree::Node| row.attribute("outlineLevel").unwrap_or("0").to_owned();
    rows.map(|row| [level(row)].into_iter().chain(row.children().map(cell)).collect()).collect()
}

fn convert(scratch: &Scratch, input: &str) -> crate::support::Run {
    scratch.cmconv(&["convert", input, "-o", "x.xlsx", "--verify", "--force"]).exits(0)
}

#[test]
fn the_sheets_hold_the_outline_the_totals_and_the_lists() {
    let scratch = Scratch::new();
    convert(&scratch, &project("fixtures/demo"));
    let has = |sheet, cells: &[&str]| {
        rows(&scratch, sheet).iter().any(|row| cells.iter().all(|it| row.contains(&it.to_string())))
    };
    assert_eq!(
        rows(&scratch, 1)[4][..7],
        ["2", "#2", "2", "400-1001", "A", "Resistor, 10 kOhm, 1%, 0603", "#2"]
    );
    assert!(has(2, &["400-2001", "#5", "200-1100 and 200-1200"]));
    assert!(has(3, &["400-1001", "Placeholder Components", "PC-R0603-10K"]));
    assert!(has(4, &["ECO-0042", "200-1100", "B", "C"]));
    assert!(has(5, &["assembly-instructions.txt"]));
    let sheet = part(&scratch, "xl/worksheets/sheet1");
    assert!(sheet.contains("state=\"frozen\"") && sheet.contains("<autoFilter"));

    let back = open(scratch.path("x.xlsx")).package;
    assert_eq!(back.products.iter().map(|it| it.manufacturers.len()).sum::<usize>(), 11);
    assert_eq!(back.changes[0].affected[0].product.number, "200-1100");
}

#[test]
fn no_clock_enters_the_bytes() {
    let scratch = with_package(chain(2, 2));
    let bytes = [(); 2].map(|()| {
        convert(&scratch, "in.json");
        std::fs::read(scratch.path("x.xlsx")).unwrap()
    });
    assert_eq!(bytes[0], bytes[1]);
    assert!(part(&scratch, "docProps/core").contains("1980-01-01T00:00:00Z"));
}

#[test]
fn text_stays_text_and_quantities_are_numbers_that_keep_their_spelling() {
    let line = json!({"child": {"number": "007"}, "quantity": ".50", "find_number": "1.10"});
    let products =
        json!([{"number": "1E3", "bom": [line]}, {"number": "007", "name": "=1+1 _x000B_ \u{B}."}]);
    let scratch = with_package(json!({"markings": {"security": "S"}, "products": products}));
    convert(&scratch, "in.json").never_says("[lost]");
    let row = &rows(&scratch, 1)[3];
    assert_eq!([&row[2], &row[3], &row[5][..4], &row[6]], ["1.10", "007", "=1+1", "#0.5"]);
    assert!((1..=5).all(|sheet| rows(&scratch, sheet)[0][1] == "MARKINGS: security S"));
    assert_eq!(lines(&open(scratch.path("x.xlsx")).package), ["1E3 > 1.10: 007 x .50"]);
}

#[test]
fn the_outline_and_the_cells_stay_within_excels_limits() {
    let mut package = chain(20, 1);
    let places: Vec<_> = (0..12_000).map(|at| json!({"name": format!("LED{at}")})).collect();
    package["products"][0]["bom"][0] =
        json!({"child": {"number": "P1"}, "quantity": "12000", "designators": places});
    package["products"][2]["name"] = "😀".repeat(20_000).into();
    let scratch = with_package(package);
    convert(&scratch, "in.json").says("item name (1)");
    let rows = rows(&scratch, 1);
    assert_eq!(rows.last().unwrap()[..2], ["7", "#20"]);
    assert!(rows.iter().flatten().all(|cell| cell.encode_utf16().count() <= 32_767));
    let [before, after] =
        ["in.json", "x.xlsx"].map(|name| lines(&open(scratch.path(name)).package));
    assert_eq!(after, before);
}

#[test]
fn the_bom_is_found_among_another_programs_sheets() {
    let (scratch, mut workbook) = (Scratch::new(), rust_xlsxwriter::Workbook::new());
    workbook.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Parts list").unwrap();
    for (name, quantity) in [("Left", 0.1 + 0.2), ("Right", 4.0)] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet
            .write_row(2, 1, ["Part No.", "Qty"])
            .unwrap()
            .write_row(3, 1, [100_200.0, quantity])
            .unwrap();
    }
    workbook.save(scratch.path("arm.xlsx")).unwrap();
    assert_eq!(lines(&open(scratch.path("arm.xlsx")).package), ["arm > 100200 x 0.3"]);
    let run =
        scratch.cmconv(&["convert", "arm.xlsx", "-o", "x.json", "--assembly", "Right", "--all"]);
    run.exits(0).says("skipped the sheet \"Left\"");
    assert_eq!(lines(&open(scratch.path("x.json")).package), ["Right > 100200 x 4"]);
}

#[test]
fn an_opendocument_sheet_is_read() {
    use std::io::Write;
    let cell = |text| {
        format!(
            "<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let rows = [["Part Number", "Qty"], ["P-1", "2"]]
        .map(|row| format!("<table:table-row>{}</table:table-row>", row.map(cell).concat()));
    let content = format!(
        "<office:document-content><table:table table:name='S'>{}</table:table></office:document-content>",
        rows.concat()
    );
    let scratch = Scratch::new();
    let mut zip = zip::ZipWriter::new(std::fs::File::create(scratch.path("top.ods")).unwrap());
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    for (name, text) in
        [("mimetype", kind), ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)]
    {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    assert_eq!(lines(&open(scratch.path("top.ods")).package), ["top > P-1 x 2"]);
}

#[test]
fn a_damaged_workbook_is_named_as_that() {
    let scratch = with("x.xls", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1 and no more");
    scratch.cmconv(&["info", "x.xls"]).exits(2).says("x.xls: damaged, or not a workbook");
}

#[test]
#[ignore = "needs the samples"]
fn the_agile_export_comes_back_with_the_same_bom() {
    let (scratch, agile) = (Scratch::new(), sample("pdx/agile-9.3.3.xml"));
    convert(&scratch, &agile);
    scratch.cmconv(&["convert", "x.xlsx", "-o", "back.pdx"]).exits(0);
    let [before, after] = [agile.into(), scratch.path("back.pdx")].map(|path| {
        let mut lines = lines(&open(path).package);
        lines.sort();
        lines
    });
    assert_eq!((after.len(), after), (108, before));
}

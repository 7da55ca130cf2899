//! A partner edits an output, of this release or of the first, and leaves the rest alone.

use super::{LAMP, with_lamp};
use crate::dump_routes::tables;
use crate::support::{Scratch, project};

/// Folders with `in.json` and its dump `x.2549`: as it is written now, and as it was at first.
fn dumps() -> [Scratch; 2] {
    let [current, released] = [with_lamp(), with_lamp()];
    current.run("convert in.json -o x.2549").exits(0);
    for (name, bytes) in released.unzip(&project(&format!("{LAMP}.2549.zip"))) {
        released.write(&format!("x.2549/{name}"), bytes);
    }
    [current, released]
}

/// Calls `edit` with the name and the rows of each table, below its headings.
fn edit_tables(scratch: &Scratch, edit: impl Fn(&str, &mut Vec<Vec<String>>)) {
    for (name, mut rows) in tables(scratch.path("x.2549")) {
        let mut body = rows.split_off(1);
        edit(&name, &mut body);
        let mut writer = csv::Writer::from_writer(Vec::new());
        rows.iter().chain(&body).for_each(|row| writer.write_record(row).unwrap());
        scratch.write(&format!("x.2549/{name}"), writer.into_inner().unwrap());
    }
}

/// Replaces cells in the rows of the standard's tables that have `about` in them.
fn replace(scratch: &Scratch, about: &str, pairs: &[(&str, &str)]) {
    edit_tables(scratch, |name, rows| {
        let rows = rows.iter_mut().filter(|row| row.iter().any(|cell| cell == about));
        for cell in rows.flatten().filter(|_| !name.starts_with('X')) {
            pairs.iter().find(|(old, _)| old == cell).inspect(|(_, new)| *cell = (*new).into());
        }
    });
}

#[test]
fn a_lines_values_stay_with_its_part_when_find_numbers_are_swapped() {
    for scratch in dumps() {
        replace(&scratch, "HEAD", &[("11", "12"), ("12", "11")]);
        let csv = scratch.run("convert x.2549 --to csv -o -").exits(0).stdout;
        let row = |part| csv.lines().find(|line| line.contains(part)).unwrap();
        assert!(row(",11,LINK,").contains("Do not fit,For tests"), "{csv}");
        assert!(!row(",12,DIODE,").contains("Do not fit"), "{csv}");
    }
}

#[test]
fn a_new_revision_or_manufacturers_number_is_the_only_difference() {
    for scratch in dumps() {
        edit_tables(&scratch, |name, rows| {
            let is_its = |row: &&mut Vec<String>| name < "2" && row.iter().any(|it| it == "DIODE");
            let cells = rows.iter_mut().filter(is_its).flatten();
            cells.filter(|cell| *cell == "A").for_each(|cell| *cell = "B".into());
        });
        scratch.run("diff in.json x.2549").exits(1).says("revision: A -> B").says("\n1 difference");
    }
    for scratch in dumps() {
        replace(&scratch, "GOOD-1", &[("GOOD-1", "GOOD-2")]);
        scratch.run("convert x.2549 -o out.json --deny lost").exits(0);
        let sources = &scratch.json("out.json")["package"]["products"][3]["manufacturers"];
        assert_eq!([&sources[0]["number"], &sources[1]["number"]], ["BAD-1", "GOOD-2"]);
        assert_eq!([&sources[0]["status"], &sources[1]["status"]], ["Disqualified", "Approved"]);
    }
}

#[test]
fn a_marking_follows_a_new_number_or_stops_the_run() {
    let [current, released] = dumps();
    [&current, &released].iter().for_each(|it| replace(it, "RESIN", &[("RESIN", "EPOXY")]));
    let csv = current.run("convert x.2549 --to csv -o -").exits(0).stdout;
    assert!(csv.lines().any(|line| line.contains("EPOXY") && line.contains("ITAR")), "{csv}");
    released.run("convert x.2549 --to csv -o -").exits(1).says("error[marking-lost]").says("ITAR");
}

#[test]
fn the_values_of_a_record_that_cannot_be_recognized_are_named_and_lost() {
    let [scratch, _] = dumps();
    replace(&scratch, "DIODE", &[("DIODE", "LED")]);
    replace(&scratch, "Diode", &[("Diode", "Light")]);
    let run = scratch.run("convert x.2549 -o out.json --report report.json").exits(0);
    run.says("item DIODE is gone or cannot be recognized")
        .says("RoHS \"Exempt\"")
        .says("some of the data is not in it");
    assert!(!scratch.read("out.json").contains("Exempt"));
    assert!(scratch.places("lost").contains(&"carried for item: Make or buy".into()));
    scratch.run("convert x.2549 -o denied.json --deny lost").exits(1);
}

#[test]
fn an_emptied_table_of_carried_values_is_an_error() {
    for scratch in dumps() {
        edit_tables(&scratch, |name, rows| rows.retain(|_| !name.starts_with("X03")));
        scratch.run("convert x.2549 -o out.json").exits(1).says("error[unknown-carry]");
    }
}

#[test]
fn a_repeated_anchor_is_an_error_or_harmless() {
    let [current, released] = dumps();
    for scratch in [&current, &released] {
        edit_tables(scratch, |name, rows| {
            rows.extend(rows.last().cloned().filter(|_| name.starts_with("X02")));
        });
    }
    current.run("validate x.2549").exits(1).says("error[unknown-carry]");
    released.run("diff in.json x.2549").exits(0);
}

#[test]
fn leading_zeros_that_a_spreadsheet_took_are_put_back() {
    for scratch in dumps() {
        edit_tables(&scratch, |_, rows| {
            for cell in rows.iter_mut().flatten() {
                cell.parse::<u64>().into_iter().for_each(|number| *cell = number.to_string());
            }
        });
        assert!(scratch.read("x.2549/003_CAGE.csv").contains("\n0,"));
        scratch.run("validate x.2549").exits(0).says("warning[restored-zeros]");
        scratch.run("diff in.json x.2549").exits(0);
    }
}

#[test]
fn sorted_rows_make_no_difference_and_a_later_edit_lists_no_line_twice() {
    for scratch in dumps() {
        edit_tables(&scratch, |_, rows| rows.reverse());
        scratch.run("diff in.json x.2549").exits(0);
        scratch.run("convert x.2549 -o x.pdx.xml").exits(0);
        let edited = scratch.read("x.pdx.xml").replace("itemQuantity=\"5\"", "itemQuantity=\"7\"");
        scratch.write("x.pdx.xml", edited);
        scratch.run("convert x.pdx.xml -o y.2549 --verify").exits(0);
        let tree = scratch.run("tree y.2549").exits(0).stdout;
        let diodes: Vec<_> = tree.lines().filter(|line| line.contains("DIODE")).collect();
        assert!(matches!(diodes[..], [line] if line.contains(" 7 ")), "{tree}");
    }
}

#[test]
fn a_dump_without_table_000_is_still_valid_after_an_edit_in_pdx() {
    let scratch = Scratch::new();
    scratch.cmconv(&["convert", &project("fixtures/legacy.2549"), "-o", "x.pdx.xml"]).exits(0);
    let released = std::fs::read_to_string(project(&LAMP.replace("lamp", "legacy.pdx.xml")));
    for document in [scratch.read("x.pdx.xml"), released.unwrap()] {
        let new =
            r#"<Item itemIdentifier="N-1" itemUniqueIdentifier="N" description="New"/></Items>"#;
        scratch.write("x.pdx.xml", document.replace("</Items>", new));
        scratch.run("convert x.pdx.xml -o x.2549 --verify --force").exits(0);
        scratch.run("validate x.2549").exits(0).says("no errors");
    }
}

#[test]
fn kept_cells_follow_a_new_number_and_rows_that_cannot_are_lost() {
    let (scratch, legacy) = (Scratch::new(), project("fixtures/legacy.2549"));
    scratch.cmconv(&["convert", &legacy, "-o", "x.836.xml"]).exits(0);
    scratch.write("x.836.xml", scratch.read("x.836.xml").replace(">7311<", ">8311<"));
    scratch.run("convert x.836.xml -o x.2549 --verify").exits(0).says("511 DWG-DWGBASE row");
    let sheets = |dump: &std::path::Path, number: &str| {
        let rows = tables(dump).remove("051_DWGREV.csv").unwrap();
        rows.into_iter().find(|row| row[3] == number).unwrap().split_off(4)
    };
    assert_eq!(sheets(&scratch.path("x.2549"), "8311"), sheets(legacy.as_ref(), "7311"));
    scratch.cmconv(&["diff", &legacy, "x.2549"]).exits(1).never_says("DWGSIZ051");
}

/// A document in which each additional attribute has only its name and its value.
fn names_and_values(document: &str) -> String {
    let pattern =
        regex_lite::Regex::new(r#"(<AdditionalAttribute name="[^"]*" value="[^"]*")[^>]*/>"#);
    pattern.unwrap().replace_all(document, "$1/>").into()
}

#[test]
fn carried_values_are_readable_in_pdx_and_survive_as_names_and_values() {
    let scratch = with_lamp();
    scratch.run("convert in.json -o x.pdx.xml").exits(0);
    let document = scratch.read("x.pdx.xml");
    assert!(document.contains(r#"name="Markings: export control" value="ITAR""#), "{document}");
    // Some systems have no groups either.
    let without_groups =
        document.replace("Carried by cmconv", "All").replace("l=\"cmconv.carry.2", "l=\"All");
    for document in [document, without_groups] {
        scratch.write("x.pdx.xml", names_and_values(&document));
        scratch.run("diff in.json x.pdx.xml").exits(0);
    }
}

#[test]
fn a_released_pdx_that_has_only_names_and_values_left_reports_its_losses() {
    let released = std::fs::read_to_string(project(&LAMP.replace("lamp", "legacy.pdx.xml")));
    let scratch = Scratch::with("x.pdx.xml", names_and_values(&released.unwrap()));
    scratch.run("convert x.pdx.xml -o x.2549 --deny lost").exits(1).says("a program has dropped");
}

#[test]
fn a_marking_whose_attribute_was_removed_stops_the_run() {
    let scratch = with_lamp();
    scratch.run("convert in.json -o x.pdx.xml").exits(0);
    let marking = r#"<AdditionalAttribute name="Markings: export control" value="ITAR"/>"#;
    scratch.write("x.pdx.xml", scratch.read("x.pdx.xml").replace(marking, ""));
    scratch.run("convert x.pdx.xml -o x.json").exits(1).says("error[marking-lost]").says("ITAR");
}

#[cfg(feature = "workbook")]
mod workbook {
    use calamine::Reader;

    use super::*;

    /// Both releases' workbooks as `x.xlsx`, with `edit` made to the rows of one sheet.
    fn edited(sheet: &str, edit: fn(&mut [Vec<String>])) -> [Scratch; 2] {
        let [current, released] = [with_lamp(), with_lamp()];
        current.run("convert in.json -o x.xlsx").exits(0);
        released.write("x.xlsx", std::fs::read(project(&format!("{LAMP}.xlsx"))).unwrap());
        for path in [current.path("x.xlsx"), released.path("x.xlsx")] {
            let mut saved = rust_xlsxwriter::Workbook::new();
            for (name, range) in calamine::open_workbook_auto(&path).unwrap().worksheets() {
                let cells = |row: &[calamine::Data]| row.iter().map(ToString::to_string).collect();
                let mut rows: Vec<Vec<_>> = range.rows().map(cells).collect();
                if name == sheet {
                    let headings = rows.iter().position(|row| row.contains(&"Part Number".into()));
                    edit(&mut rows[headings.unwrap() + 1..]);
                }
                saved.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows).unwrap();
            }
            saved.save(path).unwrap();
        }
        [current, released]
    }

    #[test]
    fn an_edit_on_the_parts_sheet_is_reported() {
        let edit = |rows: &mut [Vec<String>]| {
            let numbers = rows.iter_mut().flatten().filter(|cell| cell.ends_with("D-1"));
            numbers.for_each(|cell| *cell = "NEW-1".into());
        };
        for scratch in edited("Parts", edit) {
            scratch
                .run("convert x.xlsx -o x.json --all")
                .exits(0)
                .says("sheets-disagree")
                .says("NEW-1");
        }
    }

    #[test]
    fn sorting_by_level_moves_no_part_to_another_assembly() {
        for scratch in edited("BOM", |rows| rows.sort_by(|a, b| a[0].cmp(&b[0]))) {
            let parents = |part| scratch.cmconv(&["where-used", "x.xlsx", part]).exits(0);
            parents("DIODE").says("HEAD").never_says("BASE");
            parents("RESIN").says("BASE").never_says("HEAD");
        }
    }

    #[test]
    fn a_row_that_was_moved_to_another_assembly_stays_there() {
        let [scratch, _] = edited("BOM", |rows| rows[3..].rotate_right(1));
        scratch.run("where-used x.xlsx RESIN").exits(0).says("HEAD").never_says("BASE");
    }

    #[test]
    fn the_parts_sheet_gives_the_approved_source() {
        let scratch = with_lamp();
        scratch.run("convert in.json -o x.xlsx").exits(0);
        let mut workbook = calamine::open_workbook_auto(scratch.path("x.xlsx")).unwrap();
        let parts = workbook.worksheet_range("Parts").unwrap();
        let has = |number: &str| parts.cells().any(|(.., cell)| cell == number);
        assert!(has("GOOD-1") && !has("BAD-1"));
    }
}

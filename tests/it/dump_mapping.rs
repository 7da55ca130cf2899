//! What a MIL-STD-2549 dump holds of a package, read with a CSV reader that is not the program's.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::same_xml::{parse, values};
use crate::support::{Scratch, project, sample, standard};

type Row = BTreeMap<String, String>;

fn file_of(dump: &Path, table: &str) -> std::path::PathBuf {
    let mut files = fs::read_dir(dump).unwrap().map(|entry| entry.unwrap().path());
    let is_it = |path: &Path| path.file_name().unwrap().to_string_lossy().starts_with(table);
    files.find(|path| is_it(path)).unwrap_or_else(|| panic!("no table {table}"))
}

fn rows(dump: &Path, table: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(file_of(dump, table)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

fn cells<const N: usize>(dump: &Path, table: &str, codes: [&str; N]) -> Vec<[String; N]> {
    rows(dump, table).iter().map(|row| codes.map(|code| row[code].clone())).collect()
}

/// Edits a table as a partner would. A row that `edit` gives false for is deleted.
fn edit(dump: &Path, table: &str, mut edit: impl FnMut(&mut Row) -> bool) {
    let mut rows = rows(dump, table);
    let mut writer = csv::Writer::from_path(file_of(dump, table)).unwrap();
    writer.write_record(rows[0].keys()).unwrap();
    rows.retain_mut(|row| edit(row));
    rows.iter().for_each(|row| writer.write_record(row.values()).unwrap());
}

/// The parent, child, quantity and find number of each line of a dump.
fn joined(dump: &Path) -> Vec<[String; 4]> {
    let key =
        |row: &Row| ["ASSYNO224", "DOCREV051", "FINDID219", "PLSEQN224"].map(|it| row[it].clone());
    let children = |table, code: &'static str| {
        rows(dump, table).into_iter().map(move |row| (key(&row), row[code].clone()))
    };
    let children: BTreeMap<_, _> =
        children("220", "PARNUM210").chain(children("223", "DOCIDN010")).collect();
    let line = |row: &Row| {
        [&row["PARNUM210"], &children[&key(row)], &row["QUANTY225"], &row["FINDID219"]]
            .map(String::clone)
    };
    sorted(rows(dump, "225").iter().map(line).collect())
}

fn sorted<T: Ord>(mut list: Vec<T>) -> Vec<T> {
    list.sort();
    list
}

/// For each `element` in the items of a PDX document, the item's number and these attributes.
fn in_items(pdx: &str, element: &str, attributes: &[&str]) -> Vec<Vec<String>> {
    let document = parse(pdx);
    let elements = document.descendants().filter(|node| node.has_tag_name(element));
    let row = |node: roxmltree::Node| {
        let item = node.ancestors().find(|it| it.has_tag_name("Item"))?;
        let inherited = |name: &&str| node.ancestors().find_map(|it| it.attribute(*name));
        let values = attributes.iter().map(inherited).map(Option::unwrap_or_default);
        Some(item.attribute("itemIdentifier").into_iter().chain(values).map(String::from).collect())
    };
    sorted(elements.filter_map(row).collect())
}

fn lines(pdx: &str) -> Vec<Vec<String>> {
    let attributes =
        ["billOfMaterialItemIdentifier", "itemQuantity", "proprietarySequenceIdentifier"];
    in_items(pdx, "BillOfMaterialItem", &attributes)
}

fn dump_of(input: &str, options: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    let arguments = ["convert", input, "-o", "a.2549", "--cage", "1ABC5", "--verify"];
    scratch.cmconv(&[&arguments, options].concat()).exits(0);
    scratch
}

fn demo(options: &[&str]) -> Scratch {
    dump_of(&project("fixtures/demo"), options)
}

fn back(scratch: &Scratch) -> String {
    scratch.cmconv(&["convert", "a.2549", "-o", "back.pdx.xml"]).exits(0);
    scratch.read("back.pdx.xml")
}

/// The standard's own tables hold the structure of `input`, and give it back.
fn structure_is_native(input: &str, original: &str) -> Scratch {
    let scratch = dump_of(input, &["--no-carry"]);
    assert_eq!(
        joined(&scratch.path("a.2549")).iter().map(|it| it.to_vec()).collect::<Vec<_>>(),
        lines(original)
    );
    let mut names = fs::read_dir(scratch.path("a.2549")).unwrap().map(|it| it.unwrap().file_name());
    assert!(!names.any(|name| name.to_string_lossy().starts_with('X')));
    let rules = "unknown-column,unknown-table,broken-foreign-key,missing-table";
    scratch.cmconv(&["validate", "a.2549", "--select", rules, "--deny", "warnings"]).exits(0);

    let back = back(&scratch);
    assert_eq!(lines(&back), lines(original));
    for (element, attributes) in [
        ("ReferenceDesignator", &["billOfMaterialItemIdentifier", "referenceDesignatorName"][..]),
        ("ApprovedManufacturerListItem", &["manufacturerPartIdentifier"]),
    ] {
        assert_eq!(in_items(&back, element, attributes), in_items(original, element, attributes));
    }
    let revisions = |pdx| {
        let label =
            |row: Vec<String>| (row[0].clone(), row[1].split("  ").next().map(String::from));
        in_items(pdx, "Item", &["revisionIdentifier"]).into_iter().map(label).collect::<Vec<_>>()
    };
    assert_eq!(revisions(&back), revisions(original));
    scratch
}

#[test]
fn the_demo_is_in_the_tables_of_the_standard() {
    let original = fs::read_to_string(project("fixtures/demo/pdx.xml")).unwrap();
    let scratch = structure_is_native(&project("fixtures/demo"), &original);
    let dump = &scratch.path("a.2549");

    let places = cells(dump, "208", ["REFDES208", "CINOMN690"]);
    let items: BTreeSet<_> = places.iter().filter(|it| it[0] == "R1").map(|it| &it[1]).collect();
    assert_eq!(items.len(), 2, "each board has its own R1");
    let description = "Change R2 on the power board from 4.7 kOhm to 10 kOhm";
    assert_eq!(cells(dump, "251", ["ECPNUM250", "ECP190251"]), [["ECO-0042", description]]);
    assert_eq!(cells(dump, "266", ["DOCIDN010", "DOCCRV266"]), [["200-1100", "B"]]);
    assert_eq!(cells(dump, "271", ["DOCIDN010", "DOCREV011"]), [["200-1100", "C"]]);
    let redlines = cells(dump, "318", ["FINDID315", "CHGTYP318", "QUANTY318"]);
    assert_eq!(redlines, [["2", "C", "2"], ["6", "D", "1"]]);
    let units = cells(dump, "240", ["PARNUM210", "TRKIDN515"]);
    assert_eq!(units, [["100-1000", "FDL-000117"]]);
    assert!(
        cells(dump, "225", ["QUANTY225", "UOMCOD225"]).contains(&["0.35", "m"].map(String::from))
    );
}

#[test]
#[ignore = "needs xmllint, CMCONV_SAMPLES and CMCONV_STANDARDS"]
fn the_agile_export_is_in_the_tables_of_the_standard() {
    let path = sample("pdx/agile-9.3.3.xml");
    let original = fs::read_to_string(&path).unwrap();
    let scratch = structure_is_native(&path, &original);
    let counts = ["225", "208", "056"].map(|table| rows(&scratch.path("a.2549"), table).len());
    assert_eq!(counts, [108, 94, 120]);
    let makers = |pdx| in_items(pdx, "ApprovedManufacturerListItem", &["manufacturedBy"]);
    assert_eq!(makers(&scratch.read("back.pdx.xml")), makers(&original));
    let dtd = standard("ipc-2571.dtd");
    scratch.tool("xmllint", &["--noout", "--nonet", "--dtdvalid", &dtd, "back.pdx.xml"]).exits(0);
}

#[test]
fn the_demo_as_a_dump_keeps_the_whole_standard() {
    demo(&["--markings", "none"]).cmconv(&["validate", "--strict", "a.2549"]).exits(0);
}

#[test]
#[ignore = "needs sqlite3 and CMCONV_SAMPLES"]
fn the_agile_export_as_a_dump_keeps_the_whole_standard() {
    let scratch = dump_of(&sample("pdx/agile-9.3.3.xml"), &["--markings", "none"]);
    scratch.cmconv(&["validate", "--strict", "a.2549"]).exits(0);
    scratch.cmconv(&["convert", "a.2549", "-o", "a.2549.sqlite"]).exits(0);
    let query = "pragma foreign_key_check; select count(*) from \"225_DASH-PLITEM\"";
    assert_eq!(scratch.tool("sqlite3", &["a.2549.sqlite", query]).exits(0).stdout, "108\n");
}

#[test]
fn markings_are_left_empty_unless_they_are_supplied() {
    let classes = |scratch: &Scratch| {
        cells(&scratch.path("a.2549"), "011", ["SECCOD011"])
            .concat()
            .into_iter()
            .collect::<BTreeSet<_>>()
    };
    assert_eq!(classes(&demo(&[])), BTreeSet::from([String::new()]));
    assert_eq!(classes(&demo(&["--markings", "none"])), BTreeSet::from(["U".to_owned()]));
    let run = Scratch::new().cmconv(&["convert", &project("fixtures/demo"), "-o", "a.2549"]);
    run.exits(0).says("warning[unmarked]").says("--markings none");
}

#[test]
fn a_restrictive_marking_is_never_lost_in_silence() {
    let scratch = demo(&["--markings", "none"]);
    let dump = &scratch.path("a.2549");
    edit(dump, "011", |row| {
        row["DOCIDN010"] != "200-1100" || row.insert("EXPCOD015".into(), "ITAR".into()).is_some()
    });
    let table = fs::read_to_string(file_of(dump, "015")).unwrap();
    fs::write(file_of(dump, "015"), format!("{table}ITAR,ITAR\r\n")).unwrap();
    let convert = |options: &[&str]| {
        scratch.cmconv(&[&["convert", "a.2549", "-o", "b.pdx"], options].concat())
    };
    convert(&["--no-carry"]).exits(1).says("error[marking-lost]").says("ITAR");
    convert(&[]).exits(0).says("warning[marking-carried]");
    scratch.cmconv(&["convert", "b.pdx", "-o", "b.2549"]).exits(0);
    let controls = cells(&scratch.path("b.2549"), "011", ["DOCIDN010", "EXPCOD015"]);
    assert!(
        controls.iter().all(|[number, code]| (number == "200-1100") == (code == "ITAR")),
        "{controls:?}"
    );
}

#[test]
fn a_changed_quantity_and_a_deleted_line_show_in_the_pdx() {
    let scratch = demo(&[]);
    edit(&scratch.path("a.2549"), "225", |row| match (&*row["PARNUM210"], &*row["FINDID219"]) {
        ("100-1000", "3") => false,
        ("100-1000", "4") => row.insert("QUANTY225".into(), "12".into()).is_some(),
        _ => true,
    });
    let mut expected = lines(&fs::read_to_string(project("fixtures/demo/pdx.xml")).unwrap());
    expected.retain(|line| line[1] != "500-1010");
    expected.iter_mut().find(|line| line[1] == "500-1020").unwrap()[2] = "12".into();
    let back = back(&scratch);
    assert_eq!(lines(&back), expected);
    assert!(values(&back, "BillOfMaterialItem", "notes").contains(&"Tighten to 0.6 N m".into()));
}

#[test]
fn an_edit_wins_over_the_exact_value_beside_it() {
    let scratch = demo(&[]);
    edit(&scratch.path("a.2549"), "054", |row| {
        row["PARNUM210"] != "200-1200" || row.insert("PARSTA054".into(), "O".into()).is_some()
    });
    let phases = in_items(&back(&scratch), "Item", &["globalLifeCyclePhaseCode"]);
    assert!(phases.contains(&vec!["200-1200".into(), "Obsolete".into()]), "{phases:?}");
}

#[test]
fn materials_have_substitutes_effectivity_and_lots_in_the_model() {
    let read =
        |name| cmconv::Document::read(project(name), &cmconv::Options::default()).unwrap().package;
    let legacy = read("fixtures/legacy.2549");
    let lots: Vec<_> =
        legacy.builds.iter().flat_map(|it| &it.units).flat_map(|it| &it.lots).collect();
    assert_eq!(lots.iter().map(|it| &*it.product).collect::<Vec<_>>(), ["THREAD SEALANT GRADE 2"]);

    let every = read("fixtures/every-table.2549");
    let count = |tables: &[&str]| {
        let dump = project("fixtures/every-table.2549");
        tables.iter().map(|table| rows(Path::new(&dump), table).len()).sum::<usize>()
    };
    let substitutes = every.products.iter().flat_map(|it| &it.substitutes);
    assert_eq!(substitutes.count(), count(&["206", "207", "216", "217"]));
    let lines = every.products.iter().flat_map(|it| &it.bom);
    let limited: BTreeSet<_> =
        lines.filter(|it| !it.effectivity.is_empty()).map(|it| &it.child.number).collect();
    assert_eq!(limited.len(), count(&["237", "238", "239"]));
}

#[test]
fn an_assembly_is_one_item_in_a_dump_without_its_drawing() {
    let scratch = Scratch::new();
    scratch.write("a/210.csv", "PARNUM210,DESENT210,PARNAM209\nA-1,1ABC5,FRAME\nB-2,1ABC5,PLATE\n");
    let key = "ASSYNO224,DOCREV051,FINDID219,PLSEQN224,PARNUM210";
    scratch.write("a/220.csv", format!("{key},DESCAG050,DESENT210\nA,C,1,1,B-2,1ABC5,1ABC5\n"));
    scratch.write("a/225.csv", format!("{key},DESCAG225,QUANTY225\nA,C,1,1,A-1,1ABC5,6\n"));
    let read = cmconv::Document::read(scratch.path("a"), &cmconv::Options::default()).unwrap();
    let items = read.package.products.iter().map(|it| (&*it.number, it.bom.len()));
    assert_eq!(items.collect::<Vec<_>>(), [("A-1", 1), ("B-2", 0)]);
}

#[test]
fn a_line_that_is_given_another_part_keeps_the_unit_of_its_row() {
    let (scratch, options) = (Scratch::new(), cmconv::Options::default());
    let products = serde_json::json!([
        {"number": "A", "bom": [{"child": {"number": "GLUE"}, "quantity": "0.25"}]},
        {"number": "GLUE", "unit": "ml"},
        {"number": "PASTE", "unit": "g"},
    ]);
    let package =
        serde_json::json!({"format": "cmconv", "version": 1, "package": {"products": products}});
    scratch.write("a.json", package.to_string());
    scratch.cmconv(&["convert", "a.json", "-o", "a.2549"]).exits(0);
    let dump = scratch.path("a.2549");
    let unit =
        || cmconv::Document::read(&dump, &options).unwrap().package.products[0].bom[0].unit.clone();
    assert_eq!(unit(), "");
    edit(&dump, "220", |row| row.insert("PARNUM210".into(), "PASTE".into()).is_some());
    assert_eq!(unit(), "ml");
}

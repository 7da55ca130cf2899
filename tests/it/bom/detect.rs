//! What is taken for a BOM, and what is left alone.

use super::with;

const BOM: &str = "Part Number,Qty\nP-1,2\n";

#[test]
fn a_bom_is_known_under_any_name() {
    with("export.dat", BOM).cmconv(&["info", "export.dat"]).exits(0).says("BOM spreadsheet");
}

#[test]
fn other_text_is_not_claimed() {
    let texts = [
        "Dear buyer,\nsend the part number, quantity\nand the price, please\n",
        "Name,Count\nApples,3\n",
    ];
    for text in texts {
        with("notes.txt", text)
            .cmconv(&["info", "notes.txt"])
            .exits(2)
            .says("in none of the formats");
    }
}

#[test]
fn a_search_takes_only_the_spreadsheets_that_are_boms() {
    let scratch = with("in/bom.csv", BOM);
    scratch.write("in/empty.csv", "");
    scratch.write("in/damaged.xlsx", "PK\x03\x04");
    scratch.write("in/readings.csv", "Time,Value\n1,2\n");
    scratch.write("in/placement.csv", "Designator,Val,Package,Mid X,Mid Y\nR1,10k,0603,1,2\n");
    scratch.cmconv(&["convert", "in", "--to", "json", "--out-dir", "out"]).exits(0);
    let outputs = scratch.path("out").read_dir().unwrap().map(|it| it.unwrap().file_name());
    assert_eq!(outputs.collect::<Vec<_>>(), ["bom.json"]);
}

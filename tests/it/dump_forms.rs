//! One MIL-STD-2549 dump, exported as databases and spreadsheets do it, and as a database.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::support::{Scratch, project};

const LEGACY: &str = "fixtures/legacy.2549";

/// The text of each table's file, by its name without the extension.
fn tables(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let stem = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    paths.map(|path| (stem(&path), fs::read_to_string(&path).unwrap())).collect()
}

fn records(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

/// The title of each column of a table, as the comments of the SQL schema give them.
fn title(schema: &str, table: &str, code: &str) -> String {
    let (_, table) = schema.split_once(&format!("CREATE TABLE \"{table}\"")).unwrap();
    let (_, rest) = table.split_once(&format!("  {code} TEXT, -- ")).unwrap();
    rest.lines().next().unwrap().to_owned()
}

/// The habits of an exporting program.
struct Exporter {
    /// From a table's number and short name.
    file: fn(&str, &str) -> String,
    /// From a column's code and title.
    heading: fn(&str, &str) -> String,
    separator: u8,
    date: &'static str,
    encode: fn(&str) -> Vec<u8>,
}

impl Exporter {
    /// Writes the dump with its columns from last to first, and an empty row after each row.
    fn export(&self, scratch: &Scratch) {
        let schema = scratch.cmconv(&["schema", "mil2549"]).exits(0).stdout;
        for (stem, text) in tables(project(LEGACY)) {
            let mut rows = records(&text);
            let codes = rows.remove(0);
            let titles: Vec<_> = codes.iter().map(|code| title(&schema, &stem, code)).collect();
            let mut out = csv::WriterBuilder::new().delimiter(self.separator).from_writer(vec![]);
            let headings =
                codes.iter().zip(&titles).map(|(code, title)| (self.heading)(code, title));
            out.write_record(headings.rev()).unwrap();
            for row in rows {
                let cells =
                    row.into_iter().zip(&titles).map(|(cell, title)| self.cell(cell, title));
                out.write_record(cells.rev()).unwrap();
                out.write_record(vec![""; codes.len()]).unwrap();
            }
            let (number, name) = stem.split_once('_').unwrap();
            let text = String::from_utf8(out.into_inner().unwrap()).unwrap();
            scratch.write(&format!("export/{}", (self.file)(number, name)), (self.encode)(&text));
        }
    }

    fn cell(&self, value: String, title: &str) -> String {
        if value.is_empty() || !title.ends_with("-date") {
            return value;
        }
        value.parse::<jiff::civil::Date>().unwrap().strftime(self.date).to_string()
    }

    #[track_caller]
    fn gives_the_same_dump(&self) {
        let scratch = Scratch::new();
        self.export(&scratch);
        scratch.cmconv(&["validate", "--strict", "--deny", "warnings", "export"]).exits(0);
        scratch.cmconv(&["convert", "export", "-o", "out.2549"]).exits(0);
        assert_eq!(tables(scratch.path("out.2549")), tables(project(LEGACY)));
    }
}

#[test]
fn both_sound_dumps_pass_strict_validation() {
    for dump in [LEGACY, "fixtures/every-table.2549"] {
        Scratch::new()
            .cmconv(&["validate", "--strict", "--deny", "warnings", &project(dump)])
            .exits(0);
    }
}

#[test]
fn a_spreadsheet_export_with_titles_semicolons_and_windows_1252_is_read() {
    Exporter {
        file: |_, name| format!("{name}.CSV"),
        heading: |_, title| title.replace('-', " ").to_uppercase(),
        separator: b';',
        date: "%Y-%m-%d",
        encode: |text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    }
    .gives_the_same_dump();
}

#[test]
fn a_database_export_with_tabs_utf_16_and_times_is_read() {
    Exporter {
        file: |number, _| format!("dbo.T{number}.txt"),
        heading: |code, _| code.to_lowercase(),
        separator: b'\t',
        date: "%Y-%m-%d 00:00:00.000",
        encode: |text| {
            format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        },
    }
    .gives_the_same_dump();
}

#[test]
fn a_spooled_export_with_bars_a_byte_order_mark_and_month_names_is_read() {
    Exporter {
        file: |number, name| format!("{}_{number}.dat", name.to_lowercase().replace('-', "_")),
        heading: |code, _| code.to_owned(),
        separator: b'|',
        date: "%d-%^b-%Y",
        encode: |text| format!("\u{FEFF}{text}").into_bytes(),
    }
    .gives_the_same_dump();
}

#[test]
fn a_finding_gives_the_paragraph_and_the_file_line_and_field() {
    let scratch = Scratch::new();
    for (stem, text) in tables(project(LEGACY)) {
        let text = text.replace("7311-1,M0107,1,EA", "7311-1,M0107,2,EA");
        scratch.write(&format!("in.2549/{stem}.csv"), text);
    }
    let run = scratch.cmconv(&["validate", "--strict", "--format", "json", "in.2549"]).exits(1);
    let run = run.says("(table 242 ASCONFIG-PINPIN, B.5.5.38 b)").says("242_ASCONFIG-PINPIN.csv");
    let compact: String = run.stdout.split_whitespace().collect();
    assert!(
        compact.contains(r#""line":2,"#) && compact.contains(r#""field":"QUANTY242""#),
        "{compact}"
    );
}

#[cfg(not(feature = "sqlite"))]
#[test]
fn a_build_without_sqlite_says_so_and_writes_nothing() {
    let scratch = Scratch::new();
    let run = scratch.cmconv(&["convert", &project(LEGACY), "-o", "out.2549.sqlite"]);
    run.exits(2).says("built without SQLite");
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 0);
}

#[cfg(feature = "sqlite")]
mod database {
    use rusqlite::Connection;

    use super::*;

    fn written(fixture: &str) -> (Scratch, Connection) {
        let scratch = Scratch::new();
        scratch.cmconv(&["convert", &project(fixture), "-o", "out.2549.sqlite"]).exits(0);
        let database = Connection::open(scratch.path("out.2549.sqlite")).unwrap();
        (scratch, database)
    }

    fn count(database: &Connection, rows: &str) -> u32 {
        database.query_row(&format!("SELECT count(*) FROM {rows}"), [], |row| row.get(0)).unwrap()
    }

    #[test]
    fn it_has_every_table_and_its_foreign_keys_hold() {
        for fixture in [LEGACY, "fixtures/every-table.2549"] {
            let (_scratch, database) = written(fixture);
            assert_eq!(count(&database, "sqlite_schema WHERE type = 'table'"), 455);
            assert_eq!(count(&database, "pragma_foreign_key_check"), 0);
        }
    }

    #[test]
    fn its_keys_refuse_an_orphan_and_a_repeated_row() {
        let (_scratch, database) = written(LEGACY);
        let refusal = |sql: &str| database.execute_batch(sql).unwrap_err().to_string();
        let orphan = r#"PRAGMA foreign_keys = ON; UPDATE "220_COMPPIN" SET PARNUM210 = '9'"#;
        assert!(refusal(orphan).starts_with("FOREIGN KEY constraint failed"));
        let repeat = r#"INSERT INTO "225_DASH-PLITEM" SELECT * FROM "225_DASH-PLITEM""#;
        assert!(refusal(repeat).starts_with("UNIQUE constraint failed"));
    }

    #[test]
    fn an_edit_made_in_sql_is_read_back() {
        let (scratch, database) = written(LEGACY);
        let edit = r#"UPDATE "225_DASH-PLITEM" SET QUANTY225 = 3 WHERE QUANTY225 = '2'"#;
        assert_eq!(database.execute(edit, []).unwrap(), 1);
        scratch.cmconv(&["convert", "out.2549.sqlite", "-o", "back.2549"]).exits(0);
        assert!(scratch.read("back.2549/225_DASH-PLITEM.csv").contains("B,3,7310-1,1,3,EA"));
    }

    #[test]
    fn a_database_of_another_design_is_read_by_its_names() {
        let scratch = Scratch::new();
        let sql = "CREATE TABLE class (seccls012 VARCHAR(20), seccod012 INTEGER);
                   INSERT INTO class VALUES ('LEVEL ONE', 1);
                   CREATE VIEW enterprise AS SELECT 'A' AS ENTIDN002";
        Connection::open(scratch.path("csa.db")).unwrap().execute_batch(sql).unwrap();
        scratch.cmconv(&["convert", "csa.db", "-o", "out.2549"]).exits(0);
        let expected = ("012_CLASS".into(), "SECCOD012,SECCLS012\r\n1,LEVEL ONE\r\n".into());
        assert_eq!(tables(scratch.path("out.2549")), [expected].into());
    }

    #[test]
    fn a_damaged_database_is_an_error_that_names_it() {
        let (scratch, _) = written(LEGACY);
        scratch.write("cut.sqlite", &fs::read(scratch.path("out.2549.sqlite")).unwrap()[..5000]);
        scratch
            .cmconv(&["validate", "cut.sqlite"])
            .exits(2)
            .says("cut.sqlite")
            .says("cannot be read");
    }

    #[test]
    #[ignore = "needs sqlite3"]
    fn sqlite3_loads_the_schema_and_the_files_of_a_dump() {
        let scratch = Scratch::new();
        let mut script = scratch.cmconv(&["schema", "mil2549"]).exits(0).stdout;
        let (folder, mut blanks) = (project("fixtures/every-table.2549"), String::new());
        for (stem, text) in tables(&folder) {
            script += &format!(".import --csv --skip 1 '{folder}/{stem}.csv' {stem}\n");
            for code in &records(&text)[0] {
                blanks += &format!("UPDATE \"{stem}\" SET {code} = NULL WHERE {code} = '';\n");
            }
        }
        let query = "PRAGMA foreign_key_check; SELECT count(*) FROM \"225_DASH-PLITEM\";";
        scratch.write("load.sql", format!("BEGIN;\n{script}{blanks}COMMIT;\n{query}"));
        let run = scratch.tool("sqlite3", &["-bail", "csa.db", ".read load.sql"]).exits(0);
        assert_eq!(run.text(), "14\n");
        scratch.cmconv(&["validate", "--strict", "csa.db"]).exits(0);
    }
}

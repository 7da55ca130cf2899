//! Dumps as programs export them, and as we write them.

use std::fs;
use std::path::Path;

use super::*;
use crate::findings::Policy;
use crate::formats::mil2549::store::{Supplement, store, supplement};
use crate::io::{Access, Sink, Staged};

fn load_path(path: &Path) -> Result<(Loaded, Findings)> {
    let source = Source::open(path, Access::default())?;
    let mut findings = Findings::new("dump", &Policy::default());
    let loaded = load(&source, &mut findings)?;
    assert!(detect(&source)?);
    Ok((loaded, findings))
}

fn load_files(files: &[(&str, impl AsRef<[u8]>)]) -> Result<(Loaded, Findings)> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    load_path(folder.path())
}

/// Every table with rows as its name, its header and its rows.
fn contents(dump: &Dump) -> Vec<String> {
    let known = dump.tables().map(|it| (it.stem(), dump.header(it.number), dump.grid(it.number)));
    let others = dump.others.iter().map(|sheet| {
        (sheet.name.clone(), sheet.header.iter().map(Text::as_str).collect(), &sheet.grid)
    });
    let show = |(name, header, grid): (String, Vec<&str>, &Grid)| {
        let rows: Vec<_> = grid.rows().map(|row| Vec::from_iter(row.cloned()).join("|")).collect();
        format!("{name}: {}: {}", header.join("|"), rows.join(" / "))
    };
    known.chain(others).map(show).collect()
}

fn places(findings: &Findings) -> Vec<(&str, Option<u32>)> {
    findings.iter().map(|finding| (finding.rule.name(), finding.line)).collect()
}

const ENTERPRISE: &str = "ENTIDN002,ENTTYP002\nCafé,COM\n";
const READ: &str = "002_ENTERPRISE: ENTIDN002|ENTTYP002: Café|COM";

#[test]
fn a_file_may_be_named_by_number_short_name_or_both() {
    let names = [
        "002.csv",
        "2.CSV",
        "enterprise.txt",
        "002_ENTERPRISE.tsv",
        "Table 002 - Enterprise.csv",
        "dbo.T002.csv",
        "ENTERPRISE_002.csv",
        "002 export of May.csv",
        "export/tables/002.csv",
    ];
    for name in names {
        let (loaded, findings) = load_files(&[(name, ENTERPRISE)]).unwrap();
        assert_eq!(contents(&loaded.dump), [READ], "{name}");
        assert_eq!(places(&findings), [], "{name}");
    }
}

#[test]
fn any_separator_encoding_and_heading_gives_the_same_rows() {
    let utf16 = "\u{FEFF}entidn002\tenttyp002\r\nCafé\tCOM".encode_utf16();
    let files = [
        b"ENTTYP002;ENTIDN002;;\r\n;;;\r\nCOM;Caf\xE9;;\r\n".to_vec(),
        "\u{FEFF}\nEnterprise Identifier|ENTERPRISE_IDENTIFICATION_TYPE_CODE\nCafé|COM".into(),
        utf16.flat_map(u16::to_le_bytes).collect(),
    ];
    for file in files {
        let (loaded, findings) = load_files(&[("002.csv", &file)]).unwrap();
        assert_eq!(contents(&loaded.dump), [READ]);
        let guess = file.starts_with(b"ENTTYP").then_some(("guessed-encoding", None));
        assert_eq!(places(&findings), guess.as_slice());
    }
}

#[test]
fn what_a_report_or_a_console_adds_is_skipped_and_reported() {
    let lines = [
        "Enterprises, as of May",
        "",
        "ENTIDN002 |ENTTYP002 ",
        "----------|----------",
        "Café      |COM       ",
        "",
        "(1 row(s) affected)",
    ];
    for end in ["\n", "\r\n", "\r"] {
        let (loaded, findings) = load_files(&[("002.csv", lines.join(end))]).unwrap();
        assert_eq!(contents(&loaded.dump), [READ]);
        let skipped = [1, 4, 7].map(|line| ("skipped-line", Some(line)));
        assert_eq!(places(&findings), [&skipped[..], &[("padded-values", None)]].concat());
    }
}

#[test]
fn values_that_look_like_such_additions_are_kept() {
    let (loaded, _) = load_files(&[("209.csv", "PARNAM209\n-\n---\n2 ROW HEADER\n A ")]).unwrap();
    assert_eq!(contents(&loaded.dump), ["209_PART-NAME: PARNAM209: - / --- / 2 ROW HEADER /  A "]);
}

#[test]
fn a_comma_separates_nothing_in_a_table_of_one_column() {
    let (loaded, _) = load_files(&[("209.csv", "PARNAM209\nSCREW, CAP\n\"NUT, HEX\"")]).unwrap();
    assert_eq!(contents(&loaded.dump), ["209_PART-NAME: PARNAM209: SCREW, CAP / NUT, HEX"]);
}

#[test]
fn attached_files_and_notes_are_not_tables() {
    let files = ["a/002.csv", "a/README.txt", "a/files/002.csv"].map(|name| (name, ENTERPRISE));
    let (loaded, _) = load_files(&files).unwrap();
    assert_eq!((loaded.entries, loaded.prefix), (vec![0], "a/".into()));
    let error = load_files(&files[1..]).err().unwrap();
    assert!(error.cause().starts_with("no MIL-STD-2549 table"), "{error}");
}

#[test]
fn two_files_for_one_table_and_two_dumps_are_refused() {
    let error = |names: [&str; 2]| load_files(&names.map(|it| (it, ENTERPRISE))).err().unwrap();
    assert!(error(["002.csv", "enterprise.csv"]).cause().ends_with("remove one of them"));
    assert!(error(["a/002.csv", "b/002.csv"]).cause().starts_with("both a/ and b/ hold a dump"));
}

#[test]
fn ragged_rows_are_reported_and_lose_nothing() {
    let file = "ENTIDN002,ENTTYP002\nA\nB\nAcme, Inc.,COM\nC,COM,,\n";
    let (loaded, findings) = load_files(&[("002.csv", file)]).unwrap();
    let rows = "A|| / B|| / Acme| Inc.|COM / C|COM|";
    assert_eq!(
        contents(&loaded.dump),
        [format!("002_ENTERPRISE: ENTIDN002|ENTTYP002|SURPLUS: {rows}")]
    );
    assert_eq!(places(&findings)[..2], [("short-row", Some(2)), ("long-row", Some(4))]);
}

#[test]
fn dates_are_normalized_or_reported_with_file_line_and_field() {
    let file = "PARNUM210,RELDAT210\nA,12-MAR-1998\nB,03/12/1998\n";
    let (loaded, findings) = load_files(&[("210.csv", file)]).unwrap();
    let dates: Vec<_> = loaded.dump.rows(210).map(|row| row.get("RELDAT210").as_str()).collect();
    assert_eq!(dates, ["19980312", "03/12/1998"]);
    assert_eq!(places(&findings), [("unclear-date", Some(3))]);
    let finding = &findings.as_slice()[0];
    assert!(finding.file.ends_with("/210.csv") && finding.field == Some("RELDAT210".into()));
}

#[test]
fn null_is_a_blank_only_where_it_can_be_nothing_else() {
    let name = |rows: &str| {
        let file = format!("PARNUM210,PARNAM209,RELDAT210\n{rows}");
        let (loaded, _) = load_files(&[("210.csv", file)]).unwrap();
        loaded.dump.row(210, 0).get("PARNAM209").clone()
    };
    assert_eq!(name("A,NULL,19980312"), "");
    assert_eq!(name("A,\\N,\\N\nB,,"), "");
    assert_eq!(name("A,NULL,19980312\nB,,"), "NULL");
    assert_eq!(name("A,NULL,"), "NULL");
    assert_eq!(name("NULL,NULL,19980312"), "NULL");
}

#[test]
fn every_form_keeps_faulty_rows_and_what_is_unknown() {
    let files = [
        (
            "002.csv",
            "ENTIDN002,Remark,ENTTYP002\nB,\"x\"\"\ny\",COM\n,,ORG\n007, a ,\nB,,CAG\nC,,COM\n",
        ),
        ("local codes.csv", "select,b\n1,2\n"),
        ("X10_OURS.csv", "a\n1\n"),
    ];
    let (Loaded { dump, .. }, findings) = load_files(&files).unwrap();
    assert_eq!(places(&findings), [("unknown-column", None), ("unknown-table", None)]);
    let fill = |out: &mut (dyn std::io::Write + Send)| Ok(out.write_all(b"1,\r\n")?);
    let supplements = [Supplement { name: "X01_MADE", header: &["A", "B"], fill: &fill }];
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, packing| {
        let staged = Staged::beside(&folder.path().join(name)).unwrap();
        let tables = |sink: &mut Sink| {
            store(&dump, &[], sink)?;
            supplements.iter().try_for_each(|it| supplement(it, sink))
        };
        Sink::fill(&staged, packing, &Default::default(), tables).unwrap();
        staged.commit().unwrap();
        folder.path().join(name)
    };
    let database = cfg!(feature = "sqlite").then_some(Packing::File);
    for packing in [Packing::Folder, Packing::Zip].into_iter().chain(database) {
        let [first, second] = ["a", "b"].map(|it| write(&format!("{it}{packing:?}"), packing));
        assert_eq!(fs::read(&first).ok(), fs::read(second).ok());
        let mut back = load_path(&first).unwrap().0.dump;
        let made = back.others.extract_if(.., |it| it.name == "X01_MADE").next().unwrap();
        assert_eq!(Vec::from_iter(made.grid.row(0).cloned()), ["1", ""]);
        assert_eq!(contents(&back), contents(&dump), "{packing:?}");
    }
}

//! What exporters write that is no fact, and the forms in which their files arrive.

use std::io::Write;

use cmconv::model::{Package, Product};

use super::{exchange, fixture, lines, open, part, read_bytes};
use crate::support::Scratch;

fn package(preprocessor: &str, data: &str) -> Package {
    read_bytes(exchange(preprocessor, data)).unwrap().package
}

fn numbers(names: &[&str]) -> Vec<String> {
    let data: String = (1..).zip(names).map(|(at, names)| part(at, names, "'',''")).collect();
    package("", &data).products.iter().map(|it| it.number.to_string()).collect()
}

#[test]
fn products_that_share_an_id_or_have_none_are_never_merged() {
    assert_eq!(numbers(&["'1','Lid',''", "'1','Base',''"]), ["Lid", "Base"]);
    assert_eq!(numbers(&["'','Lid',''", "' ','Lid',''", "'','',$"]), ["Lid", "Lid (2)", "unnamed"]);
    let solids = ["'SOLID','SOLID',''", "'SOLID','SOLID',''", "'SOLID (2)','',''"];
    assert_eq!(numbers(&solids), ["SOLID", "SOLID (3)", "SOLID (2)"]);
    assert_eq!(numbers(&["'1','2',''", "'1','Base',''", "'2','',''"]), ["1", "Base", "2"]);
}

#[test]
fn one_id_at_two_revisions_is_one_part() {
    let data = part(1, "'7','Lid',''", "'A',''") + &part(2, "'7','Lid',''", "'B',''");
    let titles =
        package("", &data).products.into_iter().map(|it| format!("{} {}", it.number, it.revision));
    assert_eq!(titles.collect::<Vec<_>>(), ["7 A", "7 B"]);
}

#[test]
fn the_version_that_an_exporter_gives_every_product_is_no_revision() {
    for (preprocessor, version, revision) in [
        ("", "'ANY',''", ""),
        ("", "'2','LAST_VERSION'", ""),
        ("", "'version 0','version 0 for 7'", ""),
        ("SwSTEP 2.0", "'Symmetric',''", ""),
        ("ST-DEVELOPER v8", "'A','First version'", ""),
        ("", "'A','First version'", "A"),
        ("", "'-',$", "-"),
    ] {
        let package = package(preprocessor, &part(1, "'7','Lid','NOT SPECIFIED'", version));
        assert_eq!([&*package.products[0].revision, &package.products[0].name], [revision, "Lid"]);
    }
}

#[test]
fn filler_for_people_dates_approvals_and_classification_is_no_fact() {
    let data = part(1, "'7','Lid',''", "'',''")
        + "#2=PERSON('NAUO-PER1','UNSPECIFIED',$,$,$,$); #3=ORGANIZATION('NAUO-ORG1','UNSPECIFIED','');
           #4=PERSON_AND_ORGANIZATION(#2,#3); #5=PERSON_AND_ORGANIZATION_ROLE('design_owner');
           #6=CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#4,#5,(#1));
           #7=PERSON_AND_ORGANIZATION(#18446744073709551615,#99999999999999999999999);
           #20=SECURITY_CLASSIFICATION_LEVEL('unclassified'); #21=SECURITY_CLASSIFICATION('','',#20);
           #22=CC_DESIGN_SECURITY_CLASSIFICATION(#21,(#11));
           #30=APPROVAL_STATUS('approved'); #31=APPROVAL(#30,'UNKNOWN'); #32=CC_DESIGN_APPROVAL(#31,(#11));
           #33=APPROVAL_PERSON_ORGANIZATION(#7,#31,$); #34=APPROVAL_DATE_TIME(#40,#31);
           #40=CALENDAR_DATE(2024,5,9); #41=DATE_TIME_ROLE('creation_date');
           #42=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#40,#41,(#12));";
    let mut bare = Product::default();
    (bare.number, bare.name, bare.top_level) = ("7".into(), "Lid".into(), "Yes".into());
    let package = package("", &data);
    assert_eq!((&package.products[..], package.contacts.len()), (&[bare][..], 0));
}

#[test]
fn the_name_of_an_occurrence_is_no_designator() {
    for (preprocessor, name, designator, expected) in [
        ("", "Nut:1", "Nut:1", ""),
        ("", "", "Nut.2", ""),
        ("", "", "NAUO1", ""),
        ("", "", "17", ""),
        ("", "R1", "", ""),
        ("", "R1", "R1", " R1"),
        ("", "", "LEFT", " LEFT"),
        ("KiCad to STEP converter", "R1", "", " R1"),
        ("KiCad to STEP converter", "=>[0:1:1:3]", "", ""),
    ] {
        let data = part(1, "'Top','',''", "'',''")
            + &part(2, "'Nut','',''", "'',''")
            + &format!(
                "#3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('NAUO1','{name}','',#12,#22,'{designator}');"
            );
        assert_eq!(lines(&package(preprocessor, &data)), [format!("Top > Nut : 1{expected}")]);
    }
}

#[test]
fn a_name_may_be_in_the_code_page_of_the_exporter() {
    use encoding_rs::{GBK, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};
    for (name, encoding) in [
        ("Ø8 10 µF", WINDOWS_1252),
        ("Größe", WINDOWS_1252),
        ("表示用ソケット", SHIFT_JIS),
        ("内六角圆柱头螺钉", GBK),
        ("Крышка корпуса", WINDOWS_1251),
        ("ブラケット", UTF_8),
    ] {
        let text = exchange("", &part(1, &format!("'7','{name}',''"), "'',''"));
        assert_eq!(read_bytes(encoding.encode(&text).0).unwrap().package.products[0].name, name);
    }
}

#[test]
fn a_file_reads_the_same_however_it_is_laid_out_or_packed() {
    let text = std::fs::read_to_string(fixture("controlled.stp")).unwrap();
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("cad/pump.STEP", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(text.as_bytes()).unwrap();
    let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', ""),
        format!("\u{FEFF}/* Sent on */\n{text}\0\0\u{1A}"),
        text.replace("Sealing", "Sea\r\nling").replace("''s", "'\n's"),
        text.replace("#50=", "ENDSEC;\nDATA('structure',('CONFIG_CONTROL_DESIGN'));\n#50 /**/ = "),
        text.replace("DATA;", "ANCHOR;\n<pump>=#10;\nENDSEC;\nDATA;")
            .replace("PRODUCT(", "product ("),
    ];
    let expected = open(fixture("controlled.stp")).package;
    let packed = [zip.finish().unwrap().into_inner(), utf16];
    for (at, bytes) in texts.map(String::into_bytes).into_iter().chain(packed).enumerate() {
        assert_eq!(read_bytes(bytes).unwrap().package, expected, "{at}");
    }
}

#[test]
fn a_building_model_is_refused_as_such() {
    let scratch = Scratch::new();
    scratch.write("house.ifc", exchange("", "").replace("AUTOMOTIVE_DESIGN", "IFC4"));
    scratch.cmconv(&["info", "house.ifc"]).exits(2).says("a building model (IFC4)");
}

//! XML as editors, mail programs and old systems save it reads the same as a clean file.

use cmconv::Options;

use super::{item, package, read, refusal, rules, written};
use crate::same_xml::values;

const NAME: &str = "10 µF – café";

fn declared(encoding: &str, name: &str) -> String {
    let root = item(&format!("description='{name}'"), "");
    format!("<?xml version='1.0' encoding='{encoding}'?>\n{root}\n")
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn encoded(encoding: &str, text: &str) -> Vec<u8> {
    encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap().encode(text).0.into()
}

#[track_caller]
fn assert_reads(content: impl AsRef<[u8]>, name: &str, warnings: &[&str]) {
    let document = read(content);
    assert_eq!(document.package.products[0].name, name);
    assert_eq!(rules(&document), warnings);
}

#[test]
fn unicode_is_read_with_or_without_a_mark_whatever_is_declared() {
    for label in ["UTF-8", "utf8", "UTF-16"] {
        for text in ["", "\u{FEFF}"].map(|mark| mark.to_owned() + &declared(label, NAME)) {
            assert_reads(&text, NAME, &[]);
            assert_reads(utf16(&text, u16::to_le_bytes), NAME, &[]);
            assert_reads(utf16(&text, u16::to_be_bytes), NAME, &[]);
        }
    }
}

#[test]
fn a_declared_legacy_encoding_is_followed() {
    for (label, name) in [
        ("windows-1252", NAME),
        ("ISO-8859-1", "Größe"),
        ("Cp1252", NAME),
        ("Shift_JIS", "抵抗器 表"),
        ("GB2312", "电阻"),
        ("Big5", "電阻"),
        ("EUC-KR", "저항"),
        ("KOI8-R", "Резистор"),
    ] {
        assert_reads(encoded(label, &declared(label, name)), name, &[]);
    }
    assert!(refusal(declared("EBCDIC-X", "a")).contains("\"EBCDIC-X\" is not supported"));
}

#[test]
fn the_names_that_java_gives_encodings_are_known() {
    for (java, label, name) in [
        ("ISO8859_1", "latin1", "Größe"),
        ("MS932", "Shift_JIS", "抵抗器"),
        ("EUC_JP", "EUC-JP", "抵抗器"),
        ("UTF_8", "UTF-8", NAME),
    ] {
        assert_reads(encoded(label, &declared(java, name)), name, &[]);
    }
}

#[test]
fn windows_1252_that_claims_to_be_utf8_is_read_with_a_warning() {
    assert_reads(encoded("windows-1252", &declared("UTF-8", NAME)), NAME, &["wrong-encoding"]);
}

#[test]
fn what_surrounds_the_document_is_forgiven_with_a_warning() {
    let text = declared("UTF-8", NAME);
    assert_reads(format!("\r\n \n{text}"), NAME, &["misplaced-declaration"]);
    assert_reads(
        format!("<!-- Exported -->\n{text}"),
        NAME,
        &["misplaced-declaration", "comments-skipped"],
    );
    assert_reads(format!("{text}\u{1A}"), NAME, &["control-character"]);
    assert_reads(format!("{text}\0\0\0"), NAME, &["control-character"]);
    assert_reads(format!("{text}\n<!-- End -->\n\n"), NAME, &["comments-skipped"]);
}

#[test]
fn a_long_or_awkward_prolog_hides_nothing() {
    let root = item("description='a'", "");
    let comment = format!("<!-- {} -->", "A long licence. ".repeat(20_000));
    assert_reads(format!("{comment}\n{root}"), "a", &["comments-skipped"]);
    for prolog in [
        "<!DOCTYPE ProductDataeXchangePackage [<!-- it's > ]> \" --><?pi ]> ' ?><!ENTITY e ']>'>]>",
        "<!DOCTYPE ProductDataeXchangePackage PUBLIC '-//IPC//PDX 1.0//EN' 'pdx [1]>.dtd'>",
        "<?xml-stylesheet href='pdx.xsl'?>",
    ] {
        assert_reads(format!("{prolog}\n{root}"), "a", &[]);
    }
}

#[test]
fn control_characters_are_kept_and_the_output_is_well_formed() {
    for spelling in ["\u{B}", "&#11;", "&#xB;"] {
        let mut document = read(declared("UTF-8", &format!("a{spelling}b")));
        assert_eq!(rules(&document), ["control-character"]);
        let output = written(&mut document, Options::default());
        assert_eq!(values(&output, "Item", "description"), ["a␋b"]);
        assert_reads(output, "a\u{B}b", &[]);
    }
}

#[test]
fn references_entities_and_defaults_are_applied() {
    assert_reads(declared("UTF-8", "R &amp; D&#10;&#x1F527;\r\n\tend"), "R & D\n🔧  end", &[]);
    let doctype = "<!DOCTYPE ProductDataeXchangePackage [<!ENTITY co 'Example &amp; Co'>\
                   <!ATTLIST Item description CDATA 'By &co;'>]>";
    assert_reads(doctype.to_owned() + &item("", ""), "By Example & Co", &[]);
}

#[test]
fn a_namespace_is_looked_through() {
    let text = item("description='a'", "").replace("</", "</p:").replace("<I", "<p:I");
    let text = text
        .replace("<ProductDataeXchangePackage", "<p:ProductDataeXchangePackage xmlns:p='urn:x'");
    assert_reads(text, "a", &["unknown-attribute"]);
}

#[test]
fn lines_are_counted_under_every_kind_of_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let text =
            package("\n<!--\n-->\n<Items\n>\n<Item\nitemIdentifier='1\n'/></Items\n>\n<Changes/>");
        let findings = read(text.replace('\n', end)).validate().unwrap();
        assert_eq!(
            Vec::from_iter(findings.iter().map(|it| it.line)),
            [Some(10), Some(6), Some(2)],
            "{end:?}"
        );
    }
}

#[test]
fn a_fault_in_the_markup_is_named_with_its_line() {
    for (text, words) in [
        (item("\ndescription='R & D'", ""), "must be written &amp;"),
        (item("\ndescription='a < b'", ""), "must be written &lt;"),
        (item("\ndescription='a&nbsp;b'", ""), "&nbsp; is not declared"),
        (item("\ndescription=\"3.5\" disk\" category=\"5\"\"", ""), "expected name=\"value\""),
        (item("", "\n</Items>"), "expected `</Item>`"),
        (package("") + "\n" + &package(""), "second root element"),
        (package("") + "\n<?xml version='1.0'?>", "are two files joined?"),
        (package("") + "\nSent from a phone", "outside the root element"),
    ] {
        let refusal = refusal(text);
        assert!(refusal.contains("input:2:") && refusal.contains(words), "{refusal}");
    }
}

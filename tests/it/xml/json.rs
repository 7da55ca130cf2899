//! The model as JSON.

use cmconv::Options;
use serde_json::{Value, json};

use super::{read, refusal, written};
use crate::same_xml::values;
use crate::support::{Scratch, project};

fn document(package: &str) -> String {
    format!("{{\"format\": \"cmconv\", \"version\": 1,\n\"package\": {package}}}")
}

#[test]
fn every_value_is_a_string_and_absent_ones_are_left_out() {
    let run =
        Scratch::new().cmconv(&["convert", &project("fixtures/demo"), "--to=json", "-o", "-"]);
    let all: Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
    assert_eq!([&all["format"], &all["version"]], [&json!("cmconv"), &json!(1)]);
    let child = json!({"number": "500-1010", "revision": "A"});
    let line = json!({"child": child, "quantity": "1", "find_number": "3"});
    assert_eq!(all["package"]["products"][0]["bom"][2], line);
}

#[test]
fn numbers_booleans_and_nulls_are_taken_as_they_are_spelt() {
    let lines = ["1.50", "2", "-1e-3", "null", "123456789012345678901234567890"]
        .map(|it| format!("{{\"child\": {{\"number\": 401}}, \"quantity\":{it}}}"));
    let product =
        format!("{{\"number\": \"100\", \"top_level\": true, \"bom\": [{}]}}", lines.join(","));
    let output =
        written(&mut read(document(&format!("{{\"products\": [{product}]}}"))), Options::default());
    let quantities = values(&output, "BillOfMaterialItem", "itemQuantity");
    assert_eq!(quantities, ["1.50", "2", "-1e-3", "123456789012345678901234567890"]);
    assert_eq!(values(&output, "Item", "isTopLevel"), ["Yes"]);
}

#[test]
fn members_may_come_in_any_order_and_any_encoding() {
    let text = r#"{"package": {"description": "10 µF"}, "version": 1, "format": "cmconv"}"#;
    let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into(), format!("\u{FEFF}{text}").into_bytes(), utf16] {
        assert_eq!(read(bytes).package.description, "10 µF");
    }
    let legacy = read(encoding_rs::WINDOWS_1252.encode(text).0);
    assert_eq!(legacy.package.description, "10 µF");
    assert_eq!(super::rules(&legacy), ["wrong-encoding"]);
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (package, words) in [
        (
            r#"{"products": [{"nmber": "1"}]}"#,
            "\"nmber\" is not a field of this item; did you mean \"number\"?",
        ),
        (r#"{"kind": "a", "kind": "b"}"#, "has \"kind\" twice"),
        (r#"{"products": {}}"#, "expected an array"),
        (r#"{"products": [{"serial_numbers": [{}, {}]}]}"#, "holds one at most"),
        (r#"{"kind": "a",}"#, "trailing comma"),
        ("{} // Empty", "allows no comments"),
        (&format!("{{\"kind\": {}", "[".repeat(200_000)), "expected a string"),
    ] {
        let refusal = refusal(document(package));
        assert!(refusal.contains("input:2:") && refusal.contains(words), "{refusal}");
    }
}

#[test]
fn other_json_and_later_versions_are_told_apart() {
    assert!(refusal(r#"{"name": "web-app", "version": "1.0"}"#).contains("is not cmconv's"));
    assert!(refusal(document("{}").replace('1', "3")).contains("version 3 needs a later release"));
    assert!(refusal(format!("// Ours\n{}", document("{}"))).contains("allows no comments"));
    for spelling in ["1.0", "\"1\""] {
        assert_eq!(read(document("{}").replace('1', spelling)).format().name(), "json");
    }
}

#[test]
fn the_example_in_the_manual_is_valid() {
    let page = std::fs::read_to_string(project("docs/json.md")).unwrap();
    let example = page.split("```json").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(super::rules(&read(example)), [""; 0]);
}

//! Deep data converts, and what would use up the machine is refused by name.

use std::fmt::Write;

use cmconv::{Document, Options};

use super::{item, package, read, refusal, rules};
use crate::support::Scratch;

#[track_caller]
fn assert_refused(text: &str, limit: &str) {
    let scratch = Scratch::new();
    scratch.write("pdx.xml", text);
    scratch.cmconv(&["validate", "pdx.xml"]).exits(2).says("pdx.xml").says(limit);
    scratch.cmconv(&["convert", "pdx.xml", "-o", "out.json"]).exits(2).says(limit);
    assert!(!scratch.path("out.json").exists());
}

fn doctype(declarations: &str) -> String {
    format!("<!DOCTYPE ProductDataeXchangePackage [{declarations}]>")
}

/// Items that each use the next. The last uses `end`.
fn chain(levels: usize, end: &str) -> String {
    let mut items = String::new();
    for at in 0..levels {
        let child = if at + 1 < levels { format!("P{}", at + 1) } else { end.into() };
        let top =
            if at == 0 { "isTopLevel='Yes' globalLifeCyclePhaseCode='Production'" } else { "" };
        _ = writeln!(
            items,
            "<Item itemIdentifier='P{at}' itemUniqueIdentifier='I{at}' {top}><BillOfMaterial>\
             <BillOfMaterialItem billOfMaterialItemIdentifier='{child}' itemQuantity='1'/>\
             </BillOfMaterial></Item>"
        );
    }
    package(&format!("<Items>{items}</Items>"))
}

#[test]
#[ignore = "is slow in a debug build"]
fn a_bom_fifty_thousand_levels_deep_converts_to_every_format() {
    let (scratch, options) = (Scratch::new(), Options::default());
    let mut document = read(chain(50_000, "not-sent"));
    let workbook = cfg!(feature = "workbook").then_some("xlsx");
    for suffix in ["pdx", "json", "836.xml", "2549", "stp", "csv"].into_iter().chain(workbook) {
        let path = scratch.path(&format!("deep.{suffix}"));
        assert!(document.write(&path, &options).unwrap().written, "{suffix}");
        let back = Document::read(&path, &options).unwrap();
        assert!(!back.validate().unwrap().has_errors(), "{suffix}");
        let [children, expected] = [&back, &document].map(|it| {
            it.package.products.iter().flat_map(|it| &it.bom).map(|line| &line.child.number)
        });
        assert!(children.eq(expected), "{suffix}");
    }
}

#[test]
fn a_cycle_through_fifty_thousand_levels_is_one_short_finding() {
    let findings = read(chain(50_000, "P0")).validate().unwrap();
    let messages = Vec::from_iter(findings.iter().map(|it| it.message.as_str()));
    let path =
        "P0 -> P1 -> P2 -> P3 -> P4 -> (49,990 more) -> P49995 -> P49996 -> P49997 -> P49998";
    assert_eq!(messages, [format!("P0 contains itself: {path} -> P49999 -> P0")]);
}

#[test]
fn two_hundred_thousand_nested_elements_are_refused() {
    let nested = |depth| package(&("<a>".repeat(depth) + &"</a>".repeat(depth)));
    assert_refused(&nested(200_000), "nested over 1000 deep");
    assert_eq!(rules(&read(nested(999))).len(), 999);
}

#[test]
fn entities_that_multiply_are_refused_wherever_they_are_used() {
    let ladder = |sign: char, declared: &str| {
        let rung = |at: usize| {
            format!("<!ENTITY {declared} e{} '{}'>", at + 1, format!("{sign}e{at};").repeat(10))
        };
        format!(
            "<!ENTITY {declared} e0 '{}'>{}",
            "ha".repeat(100),
            String::from_iter((0..9).map(rung))
        )
    };
    let general = ladder('&', "");
    for text in [
        doctype(&general) + &item("description='&e9;'", ""),
        doctype(&general) + &item("", "&e9;"),
        doctype(&(general + "<!ATTLIST Item description CDATA '&e9;'>")) + &item("", ""),
        doctype(&ladder('%', "%")) + &item("", ""),
    ] {
        assert_refused(&text, "entities expand to more than 16 MiB");
    }
}

#[test]
fn an_entity_that_holds_itself_is_refused() {
    for text in [item("description='&a;'", ""), item("", "&a;")] {
        let text = doctype("<!ENTITY a '&b;'><!ENTITY b '&a;'>") + &text;
        assert_refused(&text, "entities are nested over 16 deep");
    }
}

#[test]
fn a_value_without_an_end_is_refused() {
    assert_refused(
        &item(&format!("description='{}", "a".repeat(65 << 20)), ""),
        "longer than 64 MiB",
    );
}

#[test]
fn no_external_entity_is_opened() {
    let scratch = Scratch::new();
    scratch.write("other.dtd", "<!ATTLIST Item description CDATA 'from outside'>");
    let other = scratch.path("other.dtd").display().to_string();
    let general = doctype(&format!("<!ENTITY e SYSTEM '{other}'>"));
    assert!(refusal(general + &item("", "&e;")).contains("those are never opened"));
    for prolog in [
        doctype(&format!("<!ENTITY % e SYSTEM '{other}'>%e;")),
        format!("<!DOCTYPE ProductDataeXchangePackage SYSTEM '{other}'>"),
    ] {
        assert_eq!(read(prolog + &item("", "")).package.products[0].name, "");
    }
}

//! Seeded documents that are valid against the DTD, and otherwise as odd as it allows.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::LazyLock;

use crate::random_pdx::Random;

#[derive(Default)]
pub struct Declaration {
    has_text: bool,
    /// Each with whether it repeats.
    children: Vec<(String, bool)>,
    pub attributes: Vec<String>,
}

/// The DTD as `cmconv schema` prints it, without the names that are not the dictionary's.
pub static ELEMENTS: LazyLock<BTreeMap<String, Declaration>> = LazyLock::new(|| {
    let mut elements = BTreeMap::<String, Declaration>::new();
    let schema = cmconv::Format::named("eia836").unwrap().schema().unwrap();
    for markup in schema.split("<!").filter_map(|it| it.split('>').next()) {
        let words = markup.split(|c: char| c.is_whitespace() || "(),|?".contains(c));
        let words: Vec<_> =
            words.filter(|it| !["", "*", "EMPTY", "Extension"].contains(it)).collect();
        match words[..] {
            _ if markup.contains("Carried") || markup.contains("#REQUIRED") => {}
            ["ELEMENT", name, "#PCDATA"] => {
                elements.entry(name.into()).or_default().has_text = true
            }
            ["ELEMENT", name, ref children @ ..] => {
                let child = |it: &&str| (it.trim_end_matches('*').to_owned(), it.ends_with('*'));
                elements.entry(name.into()).or_default().children =
                    children.iter().map(child).collect();
            }
            ["ATTLIST", name, ref rest @ ..] => {
                let names = rest.iter().step_by(3).map(|it| (*it).to_owned());
                elements.entry(name.into()).or_default().attributes = names.collect();
            }
            _ => {}
        }
    }
    elements
});

pub fn document(seed: u64) -> String {
    let (mut random, mut out) = (Random(seed), "<BusinessObjects>".to_owned());
    let (header, objects) = ELEMENTS["BusinessObjects"].children.split_first().unwrap();
    if !random.one_in(3) {
        element(&header.0, 2, &mut random, &mut out);
    }
    for _ in 0..1 + random.below(12) {
        element(&random.pick(objects).0, 0, &mut random, &mut out);
    }
    out + "</BusinessObjects>"
}

fn element(name: &str, depth: usize, random: &mut Random, out: &mut String) {
    let declaration = &ELEMENTS[name];
    write!(out, "<{name}").unwrap();
    for attribute in &declaration.attributes {
        if random.one_in(2) {
            write!(out, " {attribute}=\"{}\"", value(attribute, random)).unwrap();
        }
    }
    *out += ">";
    if declaration.has_text && !random.one_in(20) {
        *out += &value(name, random);
    }
    for (child, repeats) in &declaration.children {
        // What identifies a record is mostly there, so that records meet one another.
        let is_key = [
            "ProductIdentification",
            "Part-MaterialIdentif",
            "DocumentIdentif",
            "ProductInstance",
            "TrackingIdentifier",
        ]
        .iter()
        .any(|key| child.starts_with(key) && !child.ends_with("Source"));
        let is_there = if is_key {
            depth < 9 && !random.one_in(6)
        } else {
            random.one_in(1 + depth.pow(2) / 2 + declaration.children.len() / 8) && depth < 7
        };
        for _ in 0..usize::from(is_there) * (1 + usize::from(*repeats) * random.below(3)) {
            element(child, depth + 1, random, out);
        }
    }
    write!(out, "</{name}>").unwrap();
}

fn value(term: &str, random: &mut Random) -> String {
    let usual: &[&str] = match term {
        _ if term.contains("Date") => &["2024-03-12", "2024-03-12Z", "2023-01-02T10:00:00"],
        _ if term.contains("Quantity") => &["1", "2.50", "AR"],
        _ if term.ends_with("Identifier") => &["A", "B", "1ABC5"],
        "StatusCode" => &["APV", "AWC", "RLSE", "PAID"],
        "TrackingIdentifierPrefix" => &["MfrSerialNo", "Lot", "TailNo", "Block"],
        "DocumentTypeCode" | "Part-MaterialTypeCode" => &["ECO", "Drawing", "Software", "Waiver"],
        "UnitOfMeasureCode" => &["EA", "ea", "GR", "ROLL"],
        _ => &["A", "N", "S", "1ABC5", "true", "Major", "SECRET"],
    };
    let text = if random.one_in(5) { random.text() } else { random.pick(usual).into() };
    let escape =
        |c: char| if "<>&\"\r\n\t".contains(c) { format!("&#{};", u32::from(c)) } else { c.into() };
    text.chars().map(escape).collect()
}

//! Finds the values of a file that did not reach the package, so that they count as lost.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use foldhash::HashSet;

use super::dialect::Dialect;
use crate::account::Present;
use crate::formats::step::part21::{Exchange, Node};
use crate::model::Package;

/// For each entity and attribute with values that were not read: the first line, and how many.
pub type Unread = BTreeMap<String, (u32, usize)>;

/// The sections of `vocabulary.txt`, each as the words below its heading.
static VOCABULARY: LazyLock<[HashSet<&str>; 3]> = LazyLock::new(|| {
    let mut sections = include_str!("vocabulary.txt").split("\n\n").map(|section| {
        section
            .lines()
            .filter(|line| !line.starts_with('#'))
            .flat_map(str::split_whitespace)
            .collect()
    });
    std::array::from_fn(|_| sections.next().unwrap_or_default())
});

pub fn unread(exchange: &Exchange, package: &Package) -> Unread {
    let [no_data, filler, standard_words] = &*VOCABULARY;
    let (dialect, present) = (Dialect::of(exchange), Present::of(package));
    let mut unread = Unread::new();
    exchange.visit_texts(|node, [entity, attribute], text| {
        let is_in = |list: &HashSet<&str>| {
            list.contains(entity) || list.contains(&*format!("{entity}.{attribute}"))
        };
        // Exporters number their instances and usages: `3`, `NAUO3`, `0:1:1:3`.
        let is_known = |word: &str| {
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_count = stem.is_empty() && ["id", "name"].contains(&attribute);
            is_count || standard_words.contains(stem)
        };
        let is_accounted_for = text.is_empty()
            || (attribute == "value_component" && text.trim().parse::<f64>().is_ok())
            || is_in(no_data)
            || (entity == "FILE_DESCRIPTION" && names_a_protocol(text))
            || (dialect == Dialect::Filler && is_in(filler))
            || present.has(&dialect.fact(text), is_known)
            || (node.is("PROPERTY_DEFINITION") || node.is("REPRESENTATION"))
                && describes_geometry(node);
        if !is_accounted_for {
            unread.entry(format!("{entity}.{attribute}")).or_insert((node.origin().line, 0)).1 += 1;
        }
    });
    unread
}

/// Whether a line of a header only says which protocol or recommended practice the file follows.
fn names_a_protocol(text: &str) -> bool {
    ["CAx-IF", "STEP AP", "2;1"].iter().any(|start| text.starts_with(start))
}

/// Whether a property or a representation holds no words, and so is part of a shape.
fn describes_geometry(node: Node) -> bool {
    let representations = node.users("definition").filter_map(|it| it.link("used_representation"));
    !representations.chain([node]).any(|it| it.links("items").next().is_some())
}

//! Compares two XML documents with a reader that is not the program's.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node, ParsingOptions};

#[track_caller]
pub fn parse(text: &str) -> Document<'_> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).unwrap()
}

/// The values that one attribute has on the elements of one name, in order.
#[track_caller]
pub fn values(text: &str, element: &str, attribute: &str) -> Vec<String> {
    let document = parse(text);
    let elements = document.descendants().filter(|node| node.has_tag_name(element));
    elements.filter_map(|node| node.attribute(attribute)).map(String::from).collect()
}

/// Fails unless both have the same elements in the same order, with the same attributes and text.
/// An empty attribute counts as absent. `case` says what was tried.
#[track_caller]
pub fn assert_same(before: &str, after: &str, case: &str) {
    let found = differences(before, after);
    let shown = found[..found.len().min(8)].join("\n");
    assert!(found.is_empty(), "{case}: {} differences\n{shown}", found.len());
}

#[track_caller]
pub fn differences(before: &str, after: &str) -> Vec<String> {
    let mut found = Vec::new();
    compare(parse(before).root(), parse(after).root(), "", &mut found);
    found
}

fn compare(before: Node, after: Node, path: &str, found: &mut Vec<String>) {
    let (old, new) = (content(before), content(after));
    for key in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        if old.get(key) != new.get(key) {
            found.push(format!("{path}/{key}: {:.80?} became {:.80?}", old.get(key), new.get(key)));
        }
    }
    let [old, new] =
        [before, after].map(|it| Vec::from_iter(it.children().filter(Node::is_element)));
    let [old_names, new_names] =
        [&old, &new].map(|nodes| Vec::from_iter(nodes.iter().map(|it| it.tag_name().name())));
    if old_names != new_names {
        let mut groups =
            new.iter().filter_map(|it| it.attribute("groupLabel").and(it.children().nth(1)));
        let last = groups.next_back().map(content);
        return found.push(format!("{path}: {old_names:?} became {new_names:?}, with {last:?}"));
    }
    for (at, name) in old_names.iter().enumerate() {
        compare(old[at], new[at], &format!("{path}/{name}[{at}]"), found);
    }
}

/// An element's attributes, and its text unless that is only the layout of its children.
fn content(node: Node) -> BTreeMap<String, String> {
    let mut text: String =
        node.children().filter(Node::is_text).filter_map(|it| it.text()).collect();
    if text.trim().is_empty() && node.first_element_child().is_some() {
        text.clear();
    }
    let attributes = node.attributes().map(|it| (format!("@{}", it.name()), it.value().into()));
    attributes.chain([("text()".into(), text)]).filter(|(_, value)| !value.is_empty()).collect()
}

#[test]
fn every_kind_of_difference_is_seen() {
    let original = "<a x='1'><b/><c>t</c></a>";
    assert_same(original, "<a y='' x='1'>\n<b/><c>t</c></a>", "layout");
    for other in [
        "<z x='1'><b/><c>t</c></z>",
        "<a x='1 '><b/><c>t</c></a>",
        "<a x='1' y='2'><b/><c>t</c></a>",
        "<a x='1'><c>t</c><b/></a>",
        "<a x='1'><b/><c>u</c></a>",
        "<a x='1'><b><b/></b><c>t</c></a>",
    ] {
        assert_eq!(differences(original, other).len(), 1, "{other}");
    }
}

//! EIA-836: what is written, what comes back, and what a partner may send.

mod edits;
mod objects;
mod partners;
mod random;
mod routes;
mod written;

use cmconv::model::Package;
use cmconv::{Document, Options};
use roxmltree::Node;

use crate::same_xml::parse;
use crate::support::{Scratch, project};

const DTD: &str = "dtd/eia-836/BusinessObjects.dtd";

fn fixture(name: &str) -> String {
    std::fs::read_to_string(project(&format!("fixtures/{name}"))).unwrap()
}

fn demo() -> String {
    fixture("demo/pdx.xml")
}

/// A document in the form with this suffix. `flags` are further arguments of `convert`.
#[track_caller]
fn convert(document: &str, suffix: &str, flags: &[&str]) -> String {
    let (scratch, output) = (Scratch::new(), format!("out.{suffix}"));
    scratch.write("in.xml", document);
    scratch.cmconv(&[&["convert", "in.xml", "-o", &output, "--verify"], flags].concat()).exits(0);
    scratch.read(&output)
}

#[track_caller]
fn package(document: &str) -> Package {
    let scratch = Scratch::new();
    scratch.write("in.xml", document);
    Document::read(scratch.path("in.xml"), &Options::default()).unwrap().package
}

/// Each line of each bill of material: the parent, the child, the quantity and the designators.
fn bom(package: &Package) -> Vec<String> {
    let mut lines = Vec::new();
    for parent in &package.products {
        for line in &parent.bom {
            let places: Vec<_> = line.designators.iter().map(|it| it.name.as_str()).collect();
            let (child, revision) = (&line.child.number, line.child.revision.label());
            let cells =
                [&parent.number, ">", child, revision, "x", &line.quantity, &places.join(",")];
            lines.push(cells.join(" ").split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }
    lines
}

/// For each element called `element`, the first value of each term in it, with `|` between.
#[track_caller]
fn rows(document: &str, element: &str, terms: &[&str]) -> Vec<String> {
    let value = |node: Node, term: &str| {
        let own = |it: Node| {
            it.attribute(term).or(it.text().filter(|_| it.has_tag_name(term))).map(String::from)
        };
        node.descendants().find_map(own).unwrap_or_default()
    };
    let row = |node| terms.iter().map(|term| value(node, term)).collect::<Vec<_>>().join("|");
    parse(document).descendants().filter(|node| node.has_tag_name(element)).map(row).collect()
}

/// `text` with its first `old` replaced.
#[track_caller]
fn edit(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old} is not in:\n{text}");
    text.replacen(old, new, 1)
}

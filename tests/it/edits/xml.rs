//! Edits to PDX and EIA-836 documents, in a tree of this file's own.

use std::fmt::{self, Display};
use std::path::Path;

use super::edit::{Edit, NEW_REVISION, shuffle};
use crate::random_pdx::Random;

struct Element {
    name: String,
    attributes: Vec<(String, String)>,
    text: String,
    children: Vec<Element>,
}

pub fn edit_document(path: &Path, edit: &Edit, random: &mut Random) {
    let text = std::fs::read_to_string(path).unwrap();
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&text, options).unwrap();
    let mut root = Element::of(document.root_element());
    match edit {
        Edit::Revision { number, .. } => root.visit(&mut |element| element.revise(number)),
        // What a format has no field for can only be edited where it is carried.
        Edit::Replace(_) => assert!(root.replace(edit, false) || root.replace(edit, true)),
        Edit::Sort => root.visit(&mut |element| {
            let runs = element.children.chunk_by_mut(|a, b| a.name == b.name);
            runs.filter(|run| run[0].name != "Carried").for_each(|run| shuffle(run, random));
        }),
        Edit::Resave => root.visit(&mut |element| {
            element.attributes.reverse();
            // A PLM system keeps only the name and the value.
            if element.name == "AdditionalAttribute" {
                element.attributes.retain(|(name, _)| name == "name" || name == "value");
            }
        }),
    }
    std::fs::write(path, root.to_string()).unwrap();
}

impl Element {
    fn of(node: roxmltree::Node) -> Self {
        Self {
            name: node.tag_name().name().into(),
            attributes: node.attributes().map(|it| (it.name().into(), it.value().into())).collect(),
            text: node.text().unwrap_or_default().trim().into(),
            children: node.children().filter(|it| it.is_element()).map(Self::of).collect(),
        }
    }

    fn visit(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.visit(visit));
    }

    /// The attributes, and the children that hold text, by name.
    fn values(&mut self) -> impl Iterator<Item = (&String, &mut String)> {
        let attributes = self.attributes.iter_mut().map(|(name, value)| (&*name, value));
        attributes.chain(self.children.iter_mut().map(|child| (&child.name, &mut child.text)))
    }

    fn revise(&mut self, number: &str) {
        if self.name != "Carried" && self.values().any(|(_, value)| value == number) {
            let is_revision = |name: &str| name.to_lowercase().contains("revision");
            let revisions =
                self.values().filter(|(name, value)| is_revision(name) && !value.is_empty());
            revisions.for_each(|(_, value)| *value = NEW_REVISION.into());
        }
    }

    fn replace(&mut self, edit: &Edit, in_carried: bool) -> bool {
        let mut has_changed = false;
        self.visit(&mut |element| {
            if in_carried == (element.name == "Carried") {
                element.values().for_each(|(_, value)| has_changed |= edit.replace(value));
            }
        });
        has_changed
    }
}

impl Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escaped =
            |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('\'', "&apos;");
        write!(out, "<{}", self.name)?;
        self.attributes
            .iter()
            .try_for_each(|(name, value)| write!(out, " {name}='{}'", escaped(value)))?;
        write!(out, ">{}", escaped(&self.text))?;
        self.children.iter().try_for_each(|child| write!(out, "\r\n{child}"))?;
        write!(out, "</{}>", self.name)
    }
}

//! Writes the fields of a record by a block of the binding.

use super::super::binding::{Alternative, Block, Value, Way};
use super::super::kinds::{Aspect, Class, DOCUMENT, HARDWARE};
use super::super::tree::NodeId;
use super::super::vocabulary::Name;
use super::{Encoder, choose};
use crate::io::xml::displayable;
use crate::model::reflect::{List, Record, View};
use crate::model::{Product, Reference, Text, is_cage_code};

impl Encoder<'_> {
    pub(super) fn fields(&mut self, record: &dyn Record, node: NodeId, block: &str) {
        for bound in &Block::named(block).fields {
            let Alternative { path, way, .. } = &bound.rows[0];
            match (bound.at.map_or(View::Group(record), |at| at.view(record)), way) {
                (View::Text(text), _) if !text.is_empty() => {
                    let long = self.findings.len();
                    bound.rows.iter().any(|row| self.text(text, node, row));
                    let finding = self.findings.drain(long..).next();
                    self.findings.extend(finding.map(|it| it.at(record.origin())));
                }
                (View::Group(group), Way::Group(block)) => self.group(group, node, path, block),
                (View::Group(group), _) => {
                    let Some(reference) = group.as_a() else { continue };
                    let end = self.tree.reach(node, path);
                    match way {
                        Way::Document => self.refer(reference, end, Some(DOCUMENT)),
                        _ => self.refer(reference, end, None),
                    }
                    self.tree.prune(end, node);
                }
                (View::List(list), _) => self.members(list, node, &bound.rows),
                _ => {}
            }
        }
    }

    pub(super) fn group(&mut self, group: &dyn Record, node: NodeId, path: &[Name], block: &str) {
        if !group.is_empty() {
            let end = self.tree.reach(node, path);
            self.fields(group, end, block);
            self.tree.prune(end, node);
        }
    }

    fn members(&mut self, list: &dyn List, node: NodeId, rows: &[Alternative]) {
        let element = |row: &&Alternative| row.path[row.path.len() - 1].as_str();
        for member in list.members() {
            let takes = |row: &&Alternative| {
                !matches!(row.way, Way::List { only_documents: true, .. })
                    || member.as_a().is_some_and(|it| self.class_of(it) == DOCUMENT)
            };
            let usual = rows.iter().find(takes).map_or("", |row| element(&row));
            let row = choose(member, Aspect::Own, usual, rows.iter(), element);
            let Some(Alternative { path, way: Way::List { block, .. }, .. }) = row else {
                continue;
            };
            let parent = self.tree.reach(node, &path[..path.len() - 1]);
            // An element that does not repeat takes the first member only.
            let Some(child) = self.tree.try_add(parent, path[path.len() - 1]) else { continue };
            self.fields(member, child, block);
            if member.shape().is_owner() {
                self.anchor(member, child);
            } else {
                self.tree.prune(child, node);
            }
        }
    }

    /// Writes a value by one row, and says whether that has dealt with it.
    fn text(
        &mut self,
        text: &Text,
        node: NodeId,
        Alternative { path, way, .. }: &Alternative,
    ) -> bool {
        match way {
            Way::Value(value) => return self.value(text, node, path, value),
            Way::Person => {
                let name = self.tree.reach(node, path);
                self.set(name, "LastName", text);
            }
            Way::Phone(kind) => {
                let address = self.tree.reach(node, &path[..path.len() - 1]);
                let number = self.tree.add(address, "PhoneNumber");
                self.set(number, "PhoneCommunicationTypeCode", &(*kind).into());
                self.set(number, "PhoneSubscriberIdentifier", text);
            }
            _ => unreachable!("the binding gives text one of these ways"),
        }
        true
    }

    fn value(&mut self, text: &Text, node: NodeId, path: &[Name], how: &Value) -> bool {
        let text = match how.codes.and_then(|codes| codes.code(text)) {
            Some(code) if code.is_empty() => return true,
            Some(code) => code,
            None if how.is_closed => return false,
            None => text,
        };
        let name = path.last().copied().unwrap_or(self.tree[node].name);
        let term = name.term().expect("the binding gives values to terms that have one");
        let fitted = match how.is_key {
            true => Some(text.clone()),
            false => term.fit(text).filter(|it| name != "CAGECode" || is_cage_code(it)),
        };
        let Some(fitted) = fitted else { return false };
        self.findings.extend(how.is_key.then(|| term.check(name.as_str(), text)).flatten());

        let end = match path {
            [outer @ .., _] if how.skip > 0 => {
                let parent = self.tree.reach(node, outer);
                self.tree.add(parent, name.as_str())
            }
            _ => self.tree.reach(node, path),
        };
        let shown = match displayable(&fitted) {
            std::borrow::Cow::Owned(shown) => shown.into(),
            std::borrow::Cow::Borrowed(_) => fitted,
        };
        self.tree.set_text(end, shown);
        true
    }

    /// Writes a value at a path, if the term can hold it.
    pub(super) fn set(&mut self, node: NodeId, path: &str, text: &Text) {
        if !text.is_empty() {
            self.value(text, node, &Name::path(path), &Value::default());
        }
    }

    fn class_of(&self, reference: &Reference) -> &'static Class {
        let kind = self.index.target(reference).map(Product::sort).or(reference.kind.meaning());
        kind.map_or(HARDWARE, Class::of)
    }

    /// Fills a `ProductIdentification`, or else an identification of the `given` class.
    pub(super) fn refer(&mut self, reference: &Reference, node: NodeId, given: Option<&Class>) {
        let target = self.index.target(reference);
        let mut named = match target {
            // The terms have no keys, so a reference must name what its key leads to.
            Some(product) if self.index.keyed(&reference.id).is_some() => product.reference(),
            _ => reference.clone(),
        };
        named.revision = match target.filter(|product| product.revision == named.revision) {
            Some(product) => self.index.revision_label(product).into(),
            None => named.revision.part(named.revision.label()).into(),
        };
        let kind = target.map(Product::sort).or(reference.kind.meaning());
        let class = given.unwrap_or_else(|| kind.map_or(HARDWARE, Class::of));
        let inner = if given.is_some() { node } else { self.tree.add(node, class.identification) };
        // What is too long is reported once, at the product.
        let reported = self.findings.len();
        self.fields(&named, inner, class.identification);
        if let Some(product) = target {
            self.findings.truncate(reported);
            if self.manner.names_products {
                self.set(inner, class.title, &product.name);
            }
        }
        self.tree.prune(inner, node);
    }

    /// Fills an identification of a product's class with its source, number and revision.
    pub(super) fn identify(&mut self, product: &Product, node: NodeId, class: &Class) {
        let mut named = product.reference();
        (named.revision, named.origin) =
            (self.index.revision_label(product).into(), product.origin);
        self.fields(&named, node, class.identification);
    }

    /// Adds a `ProductIdentification` for a product, which has its detail record elsewhere.
    pub(super) fn mention(&mut self, product: &Product, parent: NodeId) {
        let (class, reported) = (Class::of(product.sort()), self.findings.len());
        let outer = self.tree.add(parent, "ProductIdentification");
        let node = self.tree.add(outer, class.identification);
        self.identify(product, node, class);
        self.findings.truncate(reported);
        if self.manner.names_products {
            self.set(node, class.title, &product.name);
        }
    }
}

//! Reads the fields of a record by a block of the binding.

use std::sync::atomic::Ordering::Relaxed;

use super::super::binding::{Alternative, Block, Bound, Value, Way};
use super::super::kinds::{Class, HARDWARE};
use super::super::tree::NodeId;
use super::super::vocabulary::Name;
use super::Decoder;
use crate::model::reflect::{List, Record, ViewMut};
use crate::model::{Effectivity, Reference, Text, ThinVec};

impl Decoder<'_> {
    pub(super) fn fields(&mut self, record: &mut dyn Record, node: NodeId, block: &str) {
        for Bound { at, rows, .. } in &Block::named(block).fields {
            match (&rows[0].way, at) {
                (Way::Value(_) | Way::Person | Way::Phone(_), Some(at)) => {
                    if let Some(text) = rows.iter().find_map(|row| self.text(node, row)) {
                        *at.text_mut(record) = text;
                    }
                }
                (Way::List { .. }, Some(at)) => {
                    rows.iter().for_each(|row| self.members(at.list_mut(record), node, row));
                }
                _ => {
                    let tree = self.tree;
                    let mut found = rows
                        .iter()
                        .filter_map(|it| Some((it, tree.find(node, &it.path, &mut Some)?)));
                    let Some((row, end)) = found.next() else { continue };
                    match at.map(|at| at.view_mut(record)) {
                        Some(ViewMut::Group(group)) => self.group(group, end, &row.way),
                        _ => self.group(record, end, &row.way),
                    }
                }
            }
        }
    }

    fn group(&mut self, group: &mut dyn Record, node: NodeId, way: &Way) {
        let identification = match way {
            Way::Group(block) => return self.fields(group, node, block),
            Way::Document => Some(node),
            _ => self.tree.children(node).next(),
        };
        if let (Some(reference), Some(node)) = (group.as_a_mut(), identification) {
            *reference = self.reference(node);
        }
    }

    fn members(
        &mut self,
        list: &mut dyn List,
        node: NodeId,
        Alternative { path, way, .. }: &Alternative,
    ) {
        let Way::List { block, .. } = way else { return };
        let (tree, before) = (self.tree, list.len());
        tree.find(node, path, &mut |child| {
            match (list as &mut dyn std::any::Any).downcast_mut::<ThinVec<Effectivity>>() {
                Some(ranges) => self.effectivity(child, ranges),
                None => {
                    let member = list.push()?;
                    member.set_origin(tree.origin(child));
                    self.fields(member, child, block);
                    if member.shape().is_owner() {
                        self.note_read(child);
                    }
                }
            }
            None::<()>
        });
        let says_something =
            |&at: &usize| list.member(at).shape().is_owner() || !list.member(at).is_empty();
        if !(before..list.len()).all(|at| says_something(&at)) {
            list.arrange(&(0..list.len()).filter(says_something).collect::<Vec<_>>());
        }
        list.shrink();
    }

    /// Reads an `Effectivity`, which is a range, or a list of single units, or both.
    pub(super) fn effectivity(&mut self, node: NodeId, ranges: &mut ThinVec<Effectivity>) {
        let range: Effectivity = self.record(node, "Effectivity");
        let (tree, count) = (self.tree, ranges.len());
        for single in
            tree.named(node, Name::of("TrackingIdentifier")).filter_map(|id| self.take(id))
        {
            ranges.push(Effectivity { first: single.clone(), last: single, ..range.clone() });
        }
        if ranges.len() == count || !range.first.or(&range.last).is_empty() {
            ranges.push(range);
        }
    }

    fn text(&mut self, node: NodeId, Alternative { path, way, .. }: &Alternative) -> Option<Text> {
        let tree = self.tree;
        match way {
            Way::Value(value) => self.value(node, path, value),
            Way::Person => tree.find(node, path, &mut |name| self.joined(name)),
            Way::Phone(kind) => tree.find(node, path, &mut |number| {
                let stated = tree.at(number, "PhoneCommunicationTypeCode");
                let is_kind = stated.map_or("Voice", |id| &tree[id].text) == *kind;
                stated.filter(|_| is_kind).inspect(|&id| self.note_read(id));
                is_kind.then(|| self.joined(number))?
            }),
            _ => None,
        }
    }

    /// The values of an element's children, with spaces between them.
    fn joined(&mut self, node: NodeId) -> Option<Text> {
        let tree = self.tree;
        let parts = tree.children(node).filter(|&id| !tree[id].is_attribute());
        parts.filter_map(|id| self.take(id)).reduce(|all, part| format!("{all} {part}").into())
    }

    fn value(&mut self, node: NodeId, path: &[Name], how: &Value) -> Option<Text> {
        let tree = self.tree;
        let (node, path) =
            if how.is_latest { (tree.last(node, path[0])?, &path[1..]) } else { (node, path) };
        let mut skip = how.skip;
        let end = tree.find(node, path, &mut |id| {
            let is_wanted = skip == 0 && !tree[id].text.is_empty();
            skip = skip.saturating_sub(1);
            is_wanted.then_some(id)
        })?;
        let word = how.codes.and_then(|codes| codes.word(&tree[end].text));
        let text = (word.is_some() || !how.is_closed).then(|| self.take(end))??;
        Some(word.cloned().unwrap_or(text))
    }

    /// The value at a path.
    pub(super) fn get(&mut self, node: NodeId, path: &str) -> Text {
        self.tree.at(node, path).and_then(|id| self.take(id)).unwrap_or_default()
    }

    /// A node's value. One that an editor has put on a line of its own loses that indentation.
    fn take(&mut self, node: NodeId) -> Option<Text> {
        let text = &self.tree[node].text;
        let is_indented =
            text.starts_with('\n') && text.trim_end_matches([' ', '\t']).ends_with('\n');
        let text = if is_indented { text.trim_ascii().into() } else { text.clone() };
        self.note_read(node);
        Some(text).filter(|text| !text.is_empty())
    }

    pub(super) fn note_read(&self, node: NodeId) {
        for id in self.tree.ancestry(node).take_while(|_| !self.is_peeking) {
            if self.is_read[id as usize].load(Relaxed) {
                break;
            }
            self.is_read[id as usize].store(true, Relaxed);
        }
    }

    pub(super) fn note_unread(&self, node: NodeId) {
        self.is_read[node as usize].store(false, Relaxed);
    }

    /// The source, number and revision in an identification, and its class.
    pub(super) fn identity(&mut self, node: NodeId) -> (Reference, &'static Class) {
        let class = Class::with(self.tree[node].name.as_str()).unwrap_or(HARDWARE);
        (self.record(node, class.identification), class)
    }

    /// The reference in an identification. It has a kind only where the number does not tell.
    pub(super) fn reference(&mut self, node: NodeId) -> Reference {
        let (mut reference, class) = self.identity(node);
        let known = self.known.get(&reference.number);
        let (known_class, name) = known.map_or((None, ""), |(class, name)| (*class, name));
        if class != HARDWARE && known_class != Some(class) {
            reference.kind = class.kind.into();
        }
        // A name that only repeats the product's own says nothing more.
        if let Some(title) =
            self.tree.at(node, class.title).filter(|&id| self.tree[id].text == name)
        {
            self.note_read(title);
        }
        reference
    }
}

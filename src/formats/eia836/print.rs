//! Prints a tree as XML, with an `Extension` in each record that has values to carry.

use std::io::Write;

use super::tree::{NodeId, Tree};
use super::vocabulary::{CARRIED, EXTENSION};
use crate::Result;
use crate::carry::{self, Difference, Echo, Entry, Ledger, Packer};
use crate::io::in_order;
use crate::io::xml::Markup;

/// Whether a value that the package lacks follows from the rest, and so is no assumption.
pub fn is_derived(Difference { field, exact, native }: Difference) -> bool {
    let follows = matches!(
        (field.noun, field.group, field.name),
        ("item", "", "kind")
            | ("attachment", "", "location")
            | ("contact", "", "name")
            | ("as-built product", "", "number")
            | ("BOM redline", "", "edit")
            | ("installed unit", "", "manufacturer")
            | (_, "child" | "product" | "markings", _)
    );
    follows && exact.is_empty() && !native.is_empty()
}

/// A stretch of the document that can be printed on its own, with its depth.
enum Piece {
    Start(NodeId, usize),
    Whole(NodeId, usize),
    End(NodeId, usize),
}

pub struct Printer<'a> {
    tree: &'a Tree,
    echo: &'a Echo<'a>,
    /// For each node, whether it is the element of a record.
    hosts: Vec<bool>,
    carries: bool,
    is_declared: bool,
}

impl<'a> Printer<'a> {
    pub fn new(tree: &'a Tree, echo: &'a Echo<'a>, carries: bool, is_declared: bool) -> Self {
        let mut hosts = vec![false; tree.len()];
        echo.spots().for_each(|(_, node)| hosts[node as usize] = true);
        Self { tree, echo, hosts, carries, is_declared }
    }

    /// Prints the document whose root is `top`. `own` is the package's `Extension`.
    pub fn document(
        &self,
        top: NodeId,
        own: &Markup,
        out: &mut (dyn Write + Send),
        ledger: &mut Ledger,
    ) -> Result<()> {
        out.write_all(Markup::DECLARATION.as_bytes())?;
        let take = |(bytes, account): (Vec<u8>, _)| {
            ledger.merge(account);
            Ok(out.write_all(&bytes)?)
        };
        in_order(&self.pieces(top), |pieces| self.print(pieces, own), take)
    }

    /// Cuts the document up, down to the elements that have no long list in them.
    fn pieces(&self, top: NodeId) -> Vec<Piece> {
        let (mut pieces, mut open) = (Vec::new(), vec![Piece::Whole(top, 0)]);
        while let Some(piece) = open.pop() {
            match piece {
                Piece::Whole(node, depth)
                    if node == Tree::ROOT || self.tree.children(node).nth(64).is_some() =>
                {
                    pieces.push(Piece::Start(node, depth));
                    let first = open.len();
                    open.extend(self.elements(node).map(|child| Piece::Whole(child, depth + 1)));
                    open.push(Piece::End(node, depth));
                    open[first..].reverse();
                }
                piece => pieces.push(piece),
            }
        }
        pieces
    }

    fn elements(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.tree.children(node).filter(|&id| !self.tree[id].is_attribute())
    }

    fn print(&self, pieces: &[Piece], own: &Markup) -> (Vec<u8>, Ledger) {
        let (mut bytes, mut ledger) = (Vec::new(), Ledger::default());
        for piece in pieces {
            let (Piece::Start(node, depth) | Piece::Whole(node, depth) | Piece::End(node, depth)) =
                *piece;
            let mut out = Markup::at_depth(depth + usize::from(matches!(piece, Piece::End(..))));
            out.bytes = bytes;
            match piece {
                Piece::Start(..) => {
                    self.start(node, &mut out);
                    out.enter();
                }
                Piece::Whole(..) => self.whole(node, &mut out, &mut ledger),
                Piece::End(..) if node == Tree::ROOT => {
                    out.bytes.extend(&own.bytes);
                    out.close(self.tree[node].name.as_str());
                }
                Piece::End(..) => self.end(node, &mut out, &mut ledger),
            }
            bytes = out.bytes;
        }
        (bytes, ledger)
    }

    fn whole(&self, top: NodeId, out: &mut Markup, ledger: &mut Ledger) {
        let mut open = Vec::new();
        for node in self.tree.walk(top, |_| true).filter(|&id| !self.tree[id].is_attribute()) {
            while let Some(done) = open.pop_if(|id| self.tree[node].parent() != Some(*id)) {
                self.end(done, out, ledger);
            }
            self.start(node, out);
            open.push(node);
        }
        open.into_iter().rev().for_each(|node| self.end(node, out, ledger));
    }

    fn start(&self, node: NodeId, out: &mut Markup) {
        out.open(self.tree[node].name.as_str());
        let children = self.tree.children(node).map(|id| &self.tree[id]);
        for attribute in children.take_while(|it| it.is_attribute()) {
            out.attribute(attribute.name.as_str(), &attribute.text);
        }
    }

    fn end(&self, node: NodeId, out: &mut Markup, ledger: &mut Ledger) {
        if self.hosts[node as usize] {
            self.extension(node, out, ledger);
        }
        let node = &self.tree[node];
        match node.text.as_str() {
            "" => out.close(node.name.as_str()),
            text => out.close_with(node.name.as_str(), text),
        }
    }

    /// Prints what is carried for the record at `node`, and accounts for it.
    pub fn extension(&self, node: NodeId, out: &mut Markup, ledger: &mut Ledger) {
        let mut is_open = false;
        let mut hold = |entry: Entry<&str>| {
            // Of what the user has supplied, this format needs only the declaration.
            if entry
                .path
                .strip_prefix("supplied/")
                .is_some_and(|it| it != "unrestricted" || !self.is_declared)
            {
                return;
            }
            if !std::mem::replace(&mut is_open, true) {
                out.open(EXTENSION);
                out.attribute("version", carry::VERSION);
            }
            let Entry { path, name, value, native } = entry.escaped();
            out.open(CARRIED);
            out.attribute("path", &path);
            out.optional("name", &name);
            out.optional("value", &value);
            out.optional("native", &native);
            out.close(CARRIED);
        };
        let hold =
            (self.carries && self.tree[node].name.takes_extension()).then_some(&mut hold as _);
        self.echo.pack((0, node), &mut Packer::new(ledger, hold, &is_derived));
        if is_open {
            out.close(EXTENSION);
        }
    }
}

//! Prints a tree as XML, with an `Extension` in each record that has values to carry.

use std::io::Write;
use std::num::NonZeroU32;

use super::NAME;
use super::tree::{NodeId, Tree};
use super::vocabulary::{CARRIED, EXTENSION};
use crate::Result;
use crate::account::{Implied, Ledger};
use crate::carry::{self, Carried, Packer, Pair, Pairs};
use crate::io::in_order;
use crate::io::xml::Markup;

/// A stretch of the document that can be printed on its own, with its depth.
enum Piece {
    Start(NodeId, usize),
    Whole(NodeId, usize),
    End(NodeId, usize),
}

pub struct Printer<'a, 'p> {
    tree: &'a Tree,
    pairs: &'a Pairs<'a>,
    /// For each node that is the element of a record, the place of that in `pairs`.
    hosts: Vec<Option<NonZeroU32>>,
    implied: &'a Implied<'p>,
    carries: bool,
}

impl<'a, 'p> Printer<'a, 'p> {
    pub fn new(
        tree: &'a Tree,
        pairs: &'a Pairs<'a>,
        implied: &'a Implied<'p>,
        carries: bool,
    ) -> Self {
        let mut hosts = vec![None; tree.len()];
        for (count, pair) in (1..).zip(&pairs.0) {
            if let Some(Pair { written, .. }) = pair {
                hosts[written.origin().index as usize] = NonZeroU32::new(count);
            }
        }
        Self { tree, pairs, hosts, implied, carries }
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
        self.extension(node, out, ledger);
        let node = &self.tree[node];
        match node.text.as_str() {
            "" => out.close(node.name.as_str()),
            text => out.close_with(node.name.as_str(), text),
        }
    }

    /// Prints what is carried for the record at `node`, if one is there, and accounts for it.
    pub fn extension(&self, node: NodeId, out: &mut Markup, ledger: &mut Ledger) {
        let host = self.hosts[node as usize];
        let Some(pair) = host.and_then(|count| self.pairs.0[count.get() as usize - 1]) else {
            return;
        };
        let mut is_open = false;
        let mut store = |carried: Carried<&str>| {
            if !std::mem::replace(&mut is_open, true) {
                out.open(EXTENSION);
                out.attribute("version", carry::VERSION);
            }
            let Carried { path, name, value, native } = carried.escaped();
            out.open(CARRIED);
            out.attribute("path", &path);
            out.optional("name", &name);
            out.optional("value", &value);
            out.optional("native", &native);
            out.close(CARRIED);
        };
        let has_room = self.carries && self.tree[node].name.takes_extension();
        let store = has_room.then_some(&mut store as _);
        Packer::new(ledger, self.implied, NAME).carrying(store).pack(pair);
        if is_open {
            out.close(EXTENSION);
        }
    }
}

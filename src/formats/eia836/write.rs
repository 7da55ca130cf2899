//! Writes the model as a document that is valid against the DTD, whatever the data.

use super::decode::decode;
use super::encode::{Encoded, Encoder, Manner, REPORTS, encode};
use super::follow::follow;
use super::kinds::STRUCTURES;
use super::tree::{NodeId, Tree};
use super::vocabulary::{CARRIED, EXTENSION, HEADER};
use super::{DOCUMENT, FILES, NAME, residue, select};
use crate::Result;
use crate::carry::{self, Difference, Echo, Entry, Fate, Field, Ledger, Packer};
use crate::formats::{UNMARKED, Writing};
use crate::io::in_order;
use crate::io::xml::Markup;
use crate::model::reflect::{Kind, Record, View};
use crate::model::{Markings, Package};
use crate::words::counted;

pub fn write(writing: &mut Writing) -> Result<()> {
    let (package, options) = (writing.package, writing.options);
    let object = options.object.as_deref().map(select::object).transpose()?;
    let report = REPORTS.iter().find(|(element, _)| object.is_some_and(|it| it == *element));
    let is_declared = residue::is_declared(package, options.markings.is_some());
    let mut markings = residue::header_markings(package, is_declared);
    let mut encoded = match report {
        Some((element, fill)) => {
            markings = select::report_markings(package, markings, writing.ledger);
            let manner = Manner { markings: &markings, names_products: true };
            Encoder::run(package, manner, |encoder| fill(encoder, element))
        }
        None => {
            let names_products = object.is_some_and(|it| it == STRUCTURES[0].0);
            let mut encoded = encode(package, Manner { markings: &markings, names_products });
            put_back(writing, &mut encoded);
            encoded
        }
    };
    writing.findings.extend(std::mem::take(&mut encoded.findings));
    if !package.supplied.unrestricted.is_yes() && !is_marked(package) {
        writing
            .findings
            .push(UNMARKED.finding("the data has no markings, so ProductProtection is left out"));
    }

    let tree = &mut encoded.tree;
    object.map(|name| select::narrow(tree, name)).transpose()?;
    let mut objects = tree.children(Tree::ROOT).filter(|&id| tree[id].name != HEADER);
    let lone = objects.next().filter(|_| objects.next().is_none());
    drop(objects);
    let root_header = tree.at(Tree::ROOT, HEADER);
    if let Some(header) = root_header.filter(|_| lone.is_some() && object.is_some()) {
        tree.detach(header);
    }

    let echo = decode(&encoded.tree).package;
    follow(package, &echo, &mut encoded.anchors);
    let paired = Echo::new(package, &echo, &encoded.anchors, NAME);
    let printer = Printer {
        tree: &encoded.tree,
        echo: &paired,
        hosts: hosts(&paired, &encoded.tree),
        carries: !options.no_carry && report.is_none(),
        is_declared,
    };
    let mut own = Markup::at_depth(1);
    match object {
        Some(_) => leave_out(package, &echo, &paired, report.is_some(), writing.ledger),
        None => printer.extension(Tree::ROOT, &mut own, writing.ledger),
    }
    let is_bare =
        object.is_some() || (residue::has(package, residue::BARE) && root_header.is_none());
    let top = lone.filter(|_| is_bare && own.bytes.is_empty()).unwrap_or(Tree::ROOT);

    let Writing { sink, ledger, .. } = writing;
    sink.entry(DOCUMENT, |out| {
        out.write_all(Markup::DECLARATION.as_bytes())?;
        in_order(
            &printer.pieces(top),
            |pieces| printer.print(pieces, &own),
            |(bytes, account)| {
                ledger.merge(account);
                Ok(out.write_all(&bytes)?)
            },
        )
    })?;
    writing.attach(FILES)
}

fn put_back(writing: &mut Writing, encoded: &mut Encoded) {
    let unapplied = residue::put_back(writing.package, encoded);
    writing.lose(Field::new("package", "extras").counting("format-specific value"), unapplied.lost);
    if unapplied.edited > 0 {
        let values = counted(unapplied.edited, "value");
        let message = format!("edits to the data took the place of {values} kept from EIA-836");
        writing.findings.push(carry::EDITED.finding(message));
    }
}

fn is_marked(package: &Package) -> bool {
    let mut is_marked = false;
    (package as &dyn Record).walk_owners(&mut |record| {
        let markings = record.shape().position("markings").map(|at| record.field(at));
        is_marked |= markings.is_some_and(|markings| !markings.is_empty());
    });
    is_marked
}

/// For each node, whether it is the element of a record.
fn hosts(echo: &Echo, tree: &Tree) -> Vec<bool> {
    let mut hosts = vec![false; tree.len()];
    echo.spots().into_iter().for_each(|(_, node)| hosts[node as usize] = true);
    hosts
}

/// Accounts for the package itself, where only one kind of its objects is written. The records
/// that are left out take their markings with them, and a report is not meant to hold the data.
fn leave_out(
    package: &Package,
    echo: &Package,
    paired: &Echo,
    is_report: bool,
    ledger: &mut Ledger,
) {
    let is_excused = |it: Difference| match it.field.group {
        "markings" => Markings::restricts(it.field.name, it.native) || is_derived(it),
        _ => is_report || !it.field.things.is_empty(),
    };
    paired.pack((0, Tree::ROOT), &mut Packer::new(ledger, None, &is_excused));
    for (at, &(name, kind)) in package.shape().fields.iter().enumerate().filter(|_| !is_report) {
        if let (Kind::List(shape), View::List(all), View::List(written)) =
            (kind, package.field(at), echo.field(at))
        {
            let field = Field::new("package", name).counting(shape.noun);
            let is_data = name != "extras"
                || package.extras.iter().any(|it| it.values.iter().any(|it| !it.is_layout()));
            ledger.count(
                is_data.then_some(Fate::Lost),
                field,
                all.len().saturating_sub(written.len()),
            );
        }
    }
}

/// Whether a value that the package lacks follows from the rest, and so is no assumption.
fn is_derived(Difference { field, exact, native }: Difference) -> bool {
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

struct Printer<'a> {
    tree: &'a Tree,
    echo: &'a Echo<'a>,
    hosts: Vec<bool>,
    carries: bool,
    is_declared: bool,
}

impl Printer<'_> {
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

    /// `own` is the package's `Extension`.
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
    fn extension(&self, node: NodeId, out: &mut Markup, ledger: &mut Ledger) {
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
            let Entry { path, name, value, native } = entry.map(carry::escape);
            out.open(CARRIED);
            out.attribute("path", &path);
            for (key, text) in [("name", name), ("value", value), ("native", native)] {
                if !text.is_empty() {
                    out.attribute(key, &text);
                }
            }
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

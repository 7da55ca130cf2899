//! `cmconv where-used`: the assemblies that use a part, and how much of it each top one takes.

use anyhow::Result;

use super::{Status, args, console, tree};
use crate::analysis::{Branch, Direction, PartId, Structure};
use crate::model::Reference;
use crate::words::{counted, printable};

/// For how many top assemblies the total is worked out.
const TOPS: usize = 20;

pub fn run(args: &args::WhereUsed) -> Result<Status> {
    let document = tree::open(&args.input, &args.reading)?;
    let structure = Structure::new(&document.package);
    let parts = tree::find(&document, &structure, &args.part)?;
    let mut text = tree::markings(&document);
    text += &tree::table(&structure, &parts, Direction::Up, args.depth);
    let sentences = [totals(&structure, &parts), other_uses(&structure, &parts)].concat();
    if !sentences.is_empty() {
        text.push('\n');
        text.extend(sentences.iter().map(|it| format!("{}\n", printable(it))));
    }
    console::print(&text)?;
    Ok(Status::Done)
}

fn totals(structure: &Structure, parts: &[PartId]) -> Vec<String> {
    let rows = structure.walk(parts, Direction::Up);
    let ends = rows.filter(|row| row.depth > 0 && row.branch == Branch::Leaf);
    let mut tops: Vec<_> = ends.map(|row| row.part).collect();
    tops.sort_unstable();
    tops.dedup();

    let title = |id: PartId| structure.parts[id].title();
    let unused = parts.iter().filter(|&&id| structure.parts[id].parents.is_empty());
    let mut sentences: Vec<_> =
        unused.map(|&id| format!("No assembly uses {}.", title(id))).collect();
    for &top in tops.iter().take(TOPS) {
        let totals = structure.totals(&[top]);
        for &id in parts.iter().filter(|&&id| id != top && !totals[id].is_empty()) {
            let amounts: Vec<_> = totals[id].iter().map(ToString::to_string).collect();
            let (top, amounts) = (title(top), amounts.join(" and "));
            sentences.push(format!("Total of {} in one {top}: {amounts}", title(id)));
        }
    }
    if let Some(more @ 1..) = tops.len().checked_sub(TOPS) {
        sentences.push(format!("No total is given for {}.", counted(more, "further top assembly")));
    }
    sentences
}

/// Where the parts are substitutes, stock or defining documents, and the changes that affect them.
fn other_uses(structure: &Structure, parts: &[PartId]) -> Vec<String> {
    let is_meant = |it: &Reference| match structure.index.resolve(it) {
        Some(id) => parts.binary_search(&id.index()).is_ok(),
        None => it.number == *structure.parts[parts[0]].number,
    };
    let (package, mut sentences) = (structure.index.package(), Vec::new());
    for product in &package.products {
        let uses = [
            ("A substitute for", product.substitutes.iter().any(|it| is_meant(&it.product))),
            ("The stock for", product.made_from.iter().any(is_meant)),
            ("The definition of", !product.defined_by.is_unset() && is_meant(&product.defined_by)),
        ];
        let uses = uses.iter().filter(|(_, is_so)| *is_so);
        sentences.extend(uses.map(|(role, _)| format!("{role} {}", product.title())));
        for line in &product.bom {
            if line.substitutes.iter().any(|it| is_meant(&it.product)) {
                let (child, assembly) = (line.child.title(), product.title());
                sentences.push(format!("A substitute for {child} in {assembly}"));
            }
        }
    }
    let changes = package.changes.iter();
    let changes = changes.filter(|change| change.affected.iter().any(|it| is_meant(&it.product)));
    sentences.extend(changes.map(|change| format!("Affected by {}", change.number)));
    sentences
}

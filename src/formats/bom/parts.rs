//! The workbook's Parts sheet: each part once, with how much of it the top-level items take.

use super::cell_text;
use crate::analysis::{PartId, Structure};
use crate::guard;
use crate::model::{Product, Qualification, Text, natural_order};
use crate::words::listed;

pub const HEADINGS: [&str; 12] = [
    NUMBER,
    "Revision",
    "Description",
    "Total Quantity",
    "Unit",
    "Item Markings",
    "Design Source",
    KIND,
    "Lifecycle",
    MANUFACTURER,
    MPN,
    USED_IN,
];
pub const NUMBER: &str = "Part Number";
pub const KIND: &str = "Kind";
pub const MANUFACTURER: &str = "Manufacturer";
pub const MPN: &str = "Manufacturer Part Number";
pub const USED_IN: &str = "Used In";
/// The column with each row's guard, which shows whether the row has been edited.
pub const CHECK: &str = "Row Check";

/// The guard of a row, from its cells and their headings.
pub fn check<'a>(cells: impl Iterator<Item = (&'a str, &'a str)>) -> Text {
    guard::fingerprint(cells.map(|(heading, cell)| (heading, cell.trim())))
}

/// The cells under [`HEADINGS`], in a row for each part and unit.
pub fn rows(structure: &Structure, roots: &[PartId]) -> Vec<Vec<Text>> {
    let totals = structure.parts.iter().zip(structure.totals(roots));
    let mut used: Vec<_> = totals.filter(|(part, _)| !part.parents.is_empty()).collect();
    used.sort_by(|(a, _), (b, _)| natural_order(a.number, b.number));
    let (absent, mut rows) = (Product::default(), Vec::new());
    for (part, totals) in used {
        let product = part.product.unwrap_or(&absent);
        let kind = match part.product {
            None => "Not in the package".into(),
            Some(it) if it.sort().is_document() => "Document".into(),
            Some(_) => Text::from(if part.children.is_empty() { "Part" } else { "Assembly" }),
        };
        let mut parents: Vec<_> =
            part.parents.iter().map(|it| structure.parts[it.part].number).collect();
        parents.dedup();
        let parents = Text::from(listed(parents, 5));
        for total in totals {
            let mut cells = [part.number, &part.revision, part.name].map(Text::clone).to_vec();
            cells.extend([
                total.amount.to_string().into(),
                total.unit.into(),
                cell_text::markings(&product.markings),
            ]);
            cells.extend([part.source, &kind, &product.lifecycle].map(Text::clone));
            cells.extend(best_source(product).into_iter().chain([parents.clone()]));
            rows.push(cells);
        }
    }
    rows
}

/// The manufacturer and part number to buy: the first that is approved, or else the first usable one.
fn best_source(product: &Product) -> [Text; 2] {
    let usable = product.manufacturers.iter().filter(|source| !source.is_ruled_out());
    let best = usable.min_by_key(|source| match source.status.meaning() {
        Some(Qualification::Approved) => 0,
        None => 1,
        Some(_) => 2,
    });
    best.map(|source| [&source.manufacturer.name, &source.number].map(Text::clone))
        .unwrap_or_default()
}

//! What is in production must be made of parts that can still be bought.

use foldhash::{HashMap, HashSet};

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::{
    ApprovedManufacturer, BomLine, Lifecycle, Product, ProductId, Qualification, same_word,
};
use crate::words::listed;

rules! {
    /// An assembly in production uses a part that is obsolete or disqualified.
    ///
    /// The part may be at any depth below it. Lines with a quantity of 0, and lines whose
    /// effectivity has an end, are not reported.
    ///
    /// Help: ask the design owner for a replacement, or for leave to use up the stock
    OBSOLETE_PART: Warning = "sourcing" / "obsolete-part";

    /// A part in production is to be bought from an obsolete or disqualified source.
    ///
    /// Either every approved manufacturer's part has that status, or the preferred one has. An
    /// obsolete alternate beside a good source is usual, and is not reported.
    ///
    /// Help: ask the design owner to approve another manufacturer's part
    OBSOLETE_MANUFACTURER: Warning = "sourcing" / "obsolete-manufacturer";

    /// A manufacturer's part is on one item's approved list twice.
    ///
    /// The two rows may differ in status or rank, and the receiver's system will keep only one.
    ///
    /// Help: remove one of the rows
    DUPLICATE_MANUFACTURER: Warning = "sourcing" / "duplicate-manufacturer";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let index = &context.index;
    let used = |id: ProductId| {
        let lines = index.product(id).bom.iter().zip(context.children(id));
        lines.filter(|(line, _)| is_current(line)).filter_map(|(line, id)| Some((line, (*id)?)))
    };
    let is_built = |it: &Product| it.lifecycle.meaning() == Some(Lifecycle::Production);
    let built = index.products().filter(|(_, it)| !it.bom.is_empty() && is_built(it));
    // What is inside a retired part goes with it.
    let kept = |id| used(id).map(|(_, id)| id).filter(|&id| !is_retired(index.product(id)));
    let in_production = context.reach(built.map(|(id, _)| id).collect(), kept);

    let catalog = context.package.manufacturer_parts.iter().filter(|it| !it.id.is_empty());
    let catalog: HashMap<_, _> = catalog.map(|it| (it.id.trim(), it.status.meaning())).collect();
    let is_withdrawn = |row: &ApprovedManufacturer| {
        let statuses = [row.status.meaning(), catalog.get(row.part_id.trim()).copied().flatten()];
        let is_bad = |it: &_| matches!(it, Qualification::Obsolete | Qualification::Disqualified);
        statuses.iter().flatten().any(is_bad)
    };

    for (id, product) in index.products() {
        check_repeats(product, findings);
        if !in_production[id.index()] {
            continue;
        }
        let subject = Subject(product);
        for (line, part) in used(id).map(|(line, id)| (line, index.product(id))) {
            if is_retired(part) {
                let (part, phase) = (part.title(), part.lifecycle.to_lowercase());
                let message = format!("{subject} is built with {part}, which is {phase}");
                findings.push(subject.finding(&OBSOLETE_PART, line, "child", message));
            }
        }
        check_sources(product, is_withdrawn, findings);
    }
}

fn is_current(line: &BomLine) -> bool {
    let ends =
        !line.effectivity.is_empty() && line.effectivity.iter().all(|it| !it.last.is_empty());
    !ends && !line.quantity.value().is_some_and(|it| it.is_zero())
}

fn is_retired(product: &Product) -> bool {
    matches!(product.lifecycle.meaning(), Some(Lifecycle::Obsolete | Lifecycle::Disqualified))
}

fn title(row: &ApprovedManufacturer) -> String {
    format!("{} {}", row.manufacturer.name, row.number).trim().to_owned()
}

fn check_sources(
    product: &Product,
    is_withdrawn: impl Fn(&ApprovedManufacturer) -> bool,
    findings: &mut Findings,
) {
    let (subject, rows) = (Subject(product), &product.manufacturers);
    let is_preferred = |row: &&ApprovedManufacturer| {
        ["Preferred", "Primary", "1"].iter().any(|word| same_word(&row.preference, word))
    };
    let Some(first) = rows.iter().find(|row| is_withdrawn(row)) else { return };
    let (row, message) = if rows.iter().all(&is_withdrawn) {
        let names = listed(rows.iter().map(title), 3);
        (first, format!("every source of {subject} is obsolete or disqualified: {names}"))
    } else if rows.iter().filter(is_preferred).all(&is_withdrawn)
        && let Some(row) = rows.iter().find(is_preferred)
    {
        let name = title(row);
        (row, format!("the preferred source of {subject} is obsolete or disqualified: {name}"))
    } else {
        return;
    };
    findings.push(subject.finding(&OBSOLETE_MANUFACTURER, row, "status", message));
}

fn check_repeats(product: &Product, findings: &mut Findings) {
    if product.manufacturers.len() < 2 {
        return;
    }
    let (subject, mut seen) = (Subject(product), HashSet::default());
    for row in product.manufacturers.iter().filter(|row| !row.number.trim().is_empty()) {
        if !seen.insert((row.manufacturer.name.or(&row.manufacturer.id).trim(), row.number.trim()))
        {
            let message = format!("{} is approved twice for {subject}", title(row));
            findings.push(subject.finding(&DUPLICATE_MANUFACTURER, row, "number", message));
        }
    }
}

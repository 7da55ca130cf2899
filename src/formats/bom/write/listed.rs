//! The workbook's flat sheets: parts, manufacturers, changes and attachments.

use super::Draft;
use super::page::Page;
use crate::analysis::{Part, PartId};
use crate::formats::bom::lists::*;
use crate::formats::bom::role::Role;
use crate::formats::bom::{Place, phrases};
use crate::model::reflect::{Record, View};
use crate::model::{Attachment, Change, Product, Text, natural_order};

/// Each part once, with how much of it the top-level items take.
pub fn parts(draft: &Draft, roots: &[PartId]) -> Page {
    const HEADINGS: [&str; 12] = [
        "Part Number",
        "Revision",
        "Description",
        "Total Quantity",
        "Unit",
        "Item Markings",
        "Design Source",
        "Kind",
        "Lifecycle",
        "Manufacturer",
        "Manufacturer Part Number",
        "Used In",
    ];
    let Draft { structure, .. } = draft;
    let (totals, mut page) = (structure.totals(roots), draft.page(PARTS, HEADINGS));
    let mut used: Vec<_> =
        structure.parts.iter().zip(totals).filter(|it| !it.0.parents.is_empty()).collect();
    used.sort_by(|(a, _), (b, _)| natural_order(a.number, b.number));
    let absent = Product::default();
    for (part, totals) in used {
        let product = part.product.unwrap_or(&absent);
        let kind = match part.product {
            None => "Not in the package".into(),
            Some(it) if it.sort().is_document() => "Document".into(),
            Some(_) => Text::from(if part.children.is_empty() { "Part" } else { "Assembly" }),
        };
        let maker = product
            .manufacturers
            .first()
            .map(|it| [&it.manufacturer.name, &it.number].map(Text::clone));
        let mut parents: Vec<_> =
            part.parents.iter().map(|it| structure.parts[it.part].number).collect();
        parents.dedup();
        let parents = Text::from(crate::words::listed(parents, 5));
        for total in totals {
            let mut cells = [part.number, &part.revision, part.name].map(Text::clone).to_vec();
            cells.extend([
                total.amount.to_string().into(),
                total.unit.into(),
                phrases::markings(&product.markings),
            ]);
            cells.extend([part.source, &kind, &product.lifecycle].map(Text::clone));
            cells.extend(maker.clone().unwrap_or_default().into_iter().chain([parents.clone()]));
            page.push(cells);
        }
    }
    page.without_empty_columns(|at, _| at < 5)
}

/// The cells under [`ITEM`].
fn item(part: &Part) -> Vec<Text> {
    let is_document = part.product.is_some_and(|it| it.sort().is_document());
    let kind = Text::from(if is_document { "Document" } else { "" });
    [part.number, &part.revision, part.source, &kind].map(Text::clone).to_vec()
}

pub fn manufacturers(draft: &mut Draft) -> Page {
    let item_headings = ITEM.map(Role::heading).into_iter().chain([Role::Name.heading()]);
    let mut page = draft.page(MANUFACTURERS, item_headings.chain(MANUFACTURER.headings()));
    for part in &draft.structure.parts {
        for row in part.product.iter().flat_map(|it| &it.manufacturers) {
            let line =
                page.push([item(part), vec![part.name.clone()], MANUFACTURER.cells(row)].concat());
            draft.anchors.set(row, Place::ListedManufacturer.in_row(line).spot());
        }
    }
    page.without_empty_columns(|at, heading| at == 0 || heading.starts_with("Manufacturer"))
}

pub fn changes(draft: &mut Draft) -> Page {
    let mut page = draft.page(CHANGES, CHANGE.headings().chain(AFFECTED.headings()));
    for change in &draft.structure.index.package().changes {
        let (cells, first) = (CHANGE.cells(change), page.sheet.rows.len() as u32 + 1);
        draft.anchors.set(change, Place::Change.in_row(first).spot());
        for affected in &change.affected {
            let line = page.push([&cells[..], &AFFECTED.cells(affected)].concat());
            draft.anchors.set(affected, Place::Affected.in_row(line).spot());
        }
        if change.affected.is_empty() {
            page.push(cells);
        }
    }
    page.without_empty_columns(|_, heading| {
        [OF_CHANGE, "Status", "Description", "Affected Item"].contains(&heading)
    })
}

pub fn attachments(draft: &mut Draft) -> Page {
    let owners = ITEM.map(Role::heading).into_iter().chain([OF_CHANGE, OF_OTHER]);
    let mut page = draft.page(ATTACHMENTS, owners.chain(ATTACHMENT.headings()));
    let (package, mut parts) = (draft.structure.index.package(), draft.structure.parts.iter());
    (package as &dyn Record).walk_owners(&mut |owner| {
        let part = owner.as_a::<Product>().and_then(|_| parts.next());
        let Some(View::List(files)) =
            owner.shape().position("attachments").map(|at| owner.field(at))
        else {
            return;
        };
        for file in files.members().filter_map(|it| it.as_a::<Attachment>()) {
            let mut cells = part.map_or_else(|| vec![Text::EMPTY; ITEM.len()], item);
            cells.extend(match owner.as_a::<Change>() {
                Some(change) => [change.number.clone(), Text::EMPTY],
                None if part.is_some() || std::ptr::addr_eq(owner, package) => Default::default(),
                None => [Text::EMPTY, title(owner)],
            });
            let line = page.push([cells, ATTACHMENT.cells(file)].concat());
            draft.anchors.set(file, Place::Attachment.in_row(line).spot());
        }
    });
    page.without_empty_columns(|at, heading| at == 0 || ["File", "Description"].contains(&heading))
}

/// `manufacturer part LM358`.
fn title(owner: &dyn Record) -> Text {
    let named = ["number", "name"].into_iter().find_map(|name| owner.shape().position(name));
    match named.map(|at| owner.field(at)) {
        Some(View::Text(name)) => format!("{} {name}", owner.shape().noun).into(),
        _ => owner.shape().noun.into(),
    }
}

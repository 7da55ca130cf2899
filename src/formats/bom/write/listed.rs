//! The workbook's flat sheets: parts, manufacturers, changes and attachments.

use super::Draft;
use super::page::Page;
use crate::analysis::{Part, PartId};
use crate::formats::bom::lists::*;
use crate::formats::bom::role::Role;
use crate::formats::bom::{RowPart, parts};
use crate::model::reflect::{Record, View};
use crate::model::{Attachment, Change, Package, Product, Text};

pub fn parts(draft: &Draft, roots: &[PartId]) -> Page {
    let mut page = draft.page(PARTS, parts::HEADINGS.into_iter().chain([parts::CHECK]));
    for mut cells in parts::rows(&draft.structure, roots) {
        cells.push(parts::check(parts::HEADINGS.into_iter().zip(cells.iter().map(Text::as_str))));
        page.push(cells);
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
            draft.anchors.set(row, RowPart::ListedManufacturer.in_row(line).spot());
        }
    }
    page.without_empty_columns(|at, heading| at == 0 || heading.starts_with("Manufacturer"))
}

pub fn changes(draft: &mut Draft) -> Page {
    let mut page = draft.page(CHANGES, CHANGE.headings().chain(AFFECTED.headings()));
    for change in &draft.structure.index.package().changes {
        let (cells, first) = (CHANGE.cells(change), page.sheet.rows.len() as u32 + 1);
        draft.anchors.set(change, RowPart::Change.in_row(first).spot());
        for affected in &change.affected {
            let line = page.push([&cells[..], &AFFECTED.cells(affected)].concat());
            draft.anchors.set(affected, RowPart::Affected.in_row(line).spot());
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
                None if part.is_some() || owner.as_a::<Package>().is_some() => Default::default(),
                None => [Text::EMPTY, title(owner)],
            });
            let line = page.push([cells, ATTACHMENT.cells(file)].concat());
            draft.anchors.set(file, RowPart::Attachment.in_row(line).spot());
        }
    });
    page.without_empty_columns(|at, heading| at == 0 || ["File", "Description"].contains(&heading))
}

/// `manufacturer part LM358`.
fn title(owner: &dyn Record) -> Text {
    format!("{} {}", owner.shape().noun, owner.name()).trim_end().into()
}

//! The indented BOM: a row for each use of an item, below the row of its assembly.

use foldhash::HashMap;

use super::Draft;
use super::page::{CELL, Page};
use crate::analysis::{Direction, Part, PartId, TreeRow};
use crate::formats::bom::role::Role::{self, *};
use crate::formats::bom::{RowPart, cell_text, from_columns, lists};
use crate::model::reflect::Record;
use crate::model::{ApprovedManufacturer, Attribute, BomLine, Product, Text};

/// The roles that have one column each.
const FIXED: &[Role] = Role::ALL.split_at(Manufacturer as usize).0;
/// How many manufacturers of an item a delimited file has columns for.
const MANUFACTURERS: usize = 50;
/// How many additional attributes get columns.
const ATTRIBUTES: usize = 200;

pub fn page(draft: &mut Draft, roots: &[PartId]) -> Page {
    let Draft { structure, is_workbook, .. } = &*draft;
    let rows: Vec<_> = structure.walk(roots, Direction::Down).collect();
    let most = structure.index.products().map(|(_, it)| usable_sources(it).count()).max();
    let makers = if *is_workbook { 0 } else { most.unwrap_or(0).min(MANUFACTURERS) };
    let extras = Extras::of(rows.iter().map(|row| kept(row, &structure.parts[row.part])));

    let numbered = (1..=makers).flat_map(|rank| {
        let rank = if rank > 1 { format!(" {rank}") } else { String::new() };
        [Manufacturer, Mpn].map(|role| Text::from(format!("{}{rank}", role.heading())))
    });
    let fixed = FIXED.iter().map(|role| Text::from(role.heading()));
    let others = extras.0.iter().map(|it| it.0.clone());
    let position = is_workbook.then(|| Text::from(lists::POSITION));
    let mut page = draft.page(lists::BOM, fixed.chain(numbered).chain(others).chain(position));
    for (position, row) in (1_usize..).zip(&rows) {
        let part = &draft.structure.parts[row.part];
        let mut cells: Vec<_> = FIXED.iter().map(|role| cell(*role, row, part)).collect();
        if draft.is_workbook {
            respell_quantity(&mut cells);
        }
        let sources: Vec<_> =
            part.product.into_iter().flat_map(usable_sources).take(makers).collect();
        cells.extend(
            sources.iter().flat_map(|it| [it.manufacturer.name.clone(), it.number.clone()]),
        );
        cells.resize(FIXED.len() + 2 * makers, Text::EMPTY);
        cells.extend(extras.cells(kept(row, part)));
        cells.extend(draft.is_workbook.then(|| position.to_string().into()));
        let line = push(&mut page, cells, draft.is_workbook);
        page.depths.resize(page.sheet.rows.len() - page.banners - 1, row.depth);

        // What is listed again is read from its first row.
        let mut anchor = |record: &dyn Record, place: RowPart| {
            if draft.anchors.get(record).is_none() {
                draft.anchors.set(record, place.in_row(line).spot());
            }
        };
        part.product.into_iter().for_each(|product| anchor(product, RowPart::Item));
        (0..).zip(sources).for_each(|(rank, it)| anchor(it, RowPart::Manufacturer(rank)));
        if let Some(line) = row.line {
            anchor(line, RowPart::Line);
            (0..)
                .zip(&line.substitutes)
                .for_each(|(rank, it)| anchor(it, RowPart::Substitute(rank)));
        }
    }
    // An attribute with the heading of a column that is left out would be read as that column.
    let is_taken = |heading: &str| extras.0.iter().any(|(name, _)| *name == heading);
    let is_paired = |at| (FIXED.len()..FIXED.len() + 2 * makers).contains(&at);
    page.without_empty_columns(|at, heading| {
        at < Role::CORE.len() || is_paired(at) || is_taken(heading)
    })
}

/// The BOM has no column for a source's status, so one that must not be used is left out of it.
fn usable_sources(product: &Product) -> impl Iterator<Item = &ApprovedManufacturer> {
    product.manufacturers.iter().filter(|source| !source.is_ruled_out())
}

/// A workbook holds `.001` and `2.00` as numbers, so that they add up, and their spelling beside.
fn respell_quantity(cells: &mut [Text]) {
    let given = &cells[Quantity as usize];
    let plain = crate::model::Quantity::from(given).value().map(|it| it.normalize().to_string());
    if let Some(plain) = plain.filter(|plain| plain != given.as_str()) {
        cells[GivenQuantity as usize] =
            std::mem::replace(&mut cells[Quantity as usize], plain.into());
    }
}

/// Adds a row. Designators that a workbook's cell cannot hold go on in the rows below.
fn push(page: &mut Page, mut cells: Vec<Text>, is_workbook: bool) -> u32 {
    let all = cells[Designators as usize].clone();
    let (mut rest, mut pieces) = (all.as_str(), Vec::new());
    while let Some(end) = rest[..rest.floor_char_boundary(CELL)]
        .rfind(',')
        .filter(|_| is_workbook && rest.len() > CELL)
    {
        pieces.push(&rest[..=end]);
        rest = rest[end + 1..].trim_start();
    }
    pieces.push(rest);
    cells[Designators as usize] = all.part(pieces[0]);
    let line = page.push(cells);
    for piece in &pieces[1..] {
        let mut cells = vec![Text::EMPTY; Designators as usize];
        cells.push((*piece).into());
        page.push(cells);
    }
    line
}

fn cell(role: Role, row: &TreeRow, part: &Part) -> Text {
    let item = |get: fn(&Product) -> &Text| part.product.map(get).cloned().unwrap_or_default();
    let line = |get: &dyn Fn(&BomLine) -> Text| row.line.map(get).unwrap_or_default();
    match role {
        Level => row.depth.to_string().into(),
        Find => line(&|it| it.find_number.clone()),
        Number => part.number.clone(),
        Revision => part.revision.clone(),
        Name => part.name.clone(),
        Quantity => line(&|it| (*it.quantity).clone()),
        Unit => row.line.map_or_else(|| item(|it| &it.unit), |line| part.unit(line).clone()),
        Designators => line(&|it| {
            it.designators.iter().map(|it| &*it.name).collect::<Vec<_>>().join(", ").into()
        }),
        Markings => part
            .product
            .filter(|it| !it.markings.is_unset())
            .map(|it| cell_text::markings(&it.markings))
            .unwrap_or_default(),
        Source => part.source.clone(),
        Kind => item(|it| &it.kind),
        Class => item(|it| &it.classification),
        Lifecycle => item(|it| &it.lifecycle),
        Usage => line(&|it| it.kind.clone()),
        Effectivity => line(&|it| cell_text::effectivity(&it.effectivity)),
        Substitutes => line(&|it| cell_text::substitutes(&it.substitutes)),
        Description => line(&|it| it.description.clone()),
        Notes => line(&|it| it.notes.clone()),
        GivenQuantity => Text::EMPTY,
        FullRevision => Some(item(|it| &it.revision))
            .filter(|it| it.trim() != &*part.revision)
            .unwrap_or_default(),
        _ => {
            let mut all = part.product.into_iter().flat_map(|it| from_columns(&it.attributes));
            all.find(|it| it.name == role.heading()).map(|it| it.value.clone()).unwrap_or_default()
        }
    }
}

/// A column for attributes: their name, and how many of that name come before in their row.
type Heading = (Text, usize);

/// The attributes of a row that have no fixed column.
fn kept<'a>(row: &TreeRow<'a>, part: &Part<'a>) -> Vec<(Heading, &'a Text)> {
    let is_fixed = |it: &Attribute| Role::ATTRIBUTES.iter().any(|role| it.name == role.heading());
    let groups = row.line.map(|it| &it.attributes).or(part.product.map(|it| &it.attributes));
    let all = groups.into_iter().flat_map(|groups| from_columns(groups));
    let mut seen = HashMap::<_, usize>::default();
    let headed = |it: &'a Attribute| {
        let count = seen.entry(&it.name).and_modify(|count| *count += 1).or_default();
        ((it.name.clone(), *count), &it.value)
    };
    all.filter(|it| row.line.is_some() || !is_fixed(it)).map(headed).collect()
}

/// The columns for attributes, in an order that agrees with that of every row where one does.
struct Extras(Vec<Heading>);

impl Extras {
    fn of<'a>(rows: impl Iterator<Item = Vec<(Heading, &'a Text)>>) -> Self {
        // Each heading, with those that come just before it in some row.
        let mut waiting = Vec::<(Heading, Vec<Heading>)>::new();
        for row in rows {
            for (at, (heading, _)) in row.iter().enumerate().take(ATTRIBUTES) {
                let place = waiting.iter().position(|(known, _)| known == heading);
                if place.is_none() && waiting.len() < ATTRIBUTES {
                    waiting.push((heading.clone(), Vec::new()));
                }
                let entry = waiting.iter_mut().find(|(known, _)| known == heading);
                if let (Some((_, before)), [.., (previous, _)]) = (entry, &row[..at])
                    && !before.contains(previous)
                    && before.len() < ATTRIBUTES
                {
                    before.push(previous.clone());
                }
            }
        }
        let mut order = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |(_, before): &(_, Vec<_>)| before.iter().all(|it| order.contains(it));
            order.push(waiting.remove(waiting.iter().position(is_ready).unwrap_or(0)).0);
        }
        Self(order)
    }

    fn cells(&self, row: Vec<(Heading, &Text)>) -> impl Iterator<Item = Text> {
        let row: HashMap<_, _> = row.into_iter().collect();
        self.0.iter().map(move |heading| row.get(heading).copied().cloned().unwrap_or_default())
    }
}

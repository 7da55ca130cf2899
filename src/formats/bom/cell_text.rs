//! Markings, effectivities and substitutes as the words of one cell, and back.

use super::RowPart;
use crate::model::reflect::{Record, View, ViewMut};
use crate::model::{Effectivity, Markings, Reference, Substitute, Text, ThinVec};

/// What the row with a package's markings starts with.
pub const MARKINGS: &str = "MARKINGS: ";
/// What the row with the further restrictions of its items, changes and files starts with.
pub const IN_PART: &str = "MARKED IN PART: ";
/// The name of a package's attribute that holds what may be a marking, in its source's words.
pub const LEGEND: &str = "Legend";

fn pieces(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(';').map(str::trim).filter(|piece| !piece.is_empty())
}

fn joined(pieces: impl Iterator<Item = String>) -> Text {
    pieces.collect::<Vec<_>>().join("; ").into()
}

/// One marking, as `export control ITAR`.
pub fn marking(field: &str, code: &str) -> String {
    format!("{} {code}", field.replace('_', " "))
}

pub fn markings(markings: &Markings) -> Text {
    joined((markings as &dyn Record).fields().filter_map(|(field, view)| match view {
        View::Text(code) if !code.is_empty() => Some(marking(field.name, code)),
        _ => None,
    }))
}

/// Words that name no field become a limit on access, so that they stay a restriction.
pub fn read_markings(cell: &str) -> Markings {
    let mut markings = Markings::default();
    let (shape, mut unknown) = (markings.shape(), Vec::new());
    for piece in pieces(cell) {
        let mut fields = shape.fields.iter().enumerate();
        let named = fields
            .find_map(|(at, field)| Some((at, piece.strip_prefix(&marking(field.name, ""))?)));
        match named.map(|(at, code)| (markings.field_mut(at), code)) {
            Some((ViewMut::Text(text), code)) if text.is_empty() => *text = code.into(),
            _ => unknown.push(piece),
        }
    }
    if !unknown.is_empty() {
        markings.access = format!("{} {}", markings.access, unknown.join(" ")).trim().into();
    }
    markings
}

/// `Serial from 10 to 19; Date from 2024-01-15`.
pub fn effectivity(ranges: &[Effectivity]) -> Text {
    joined(ranges.iter().map(|Effectivity { basis, first, last, .. }| {
        let end = |word, value: &Text| {
            if value.is_empty() { String::new() } else { format!(" {word} {value}") }
        };
        format!("{basis}{}{}", end("from", first), end("to", last)).trim().to_owned()
    }))
}

pub fn read_effectivity(cell: &str) -> ThinVec<Effectivity> {
    let range = |piece: &str| {
        let piece = format!(" {piece}");
        let (start, last) = piece.rsplit_once(" to ").unwrap_or((&piece, ""));
        let (basis, first) = start.split_once(" from ").unwrap_or((start, ""));
        Effectivity {
            basis: basis.trim().into(),
            first: first.into(),
            last: last.into(),
            ..Default::default()
        }
    };
    pieces(cell).map(range).collect()
}

/// `100-2 rev A; 100-3`.
pub fn substitutes(substitutes: &[Substitute]) -> Text {
    joined(substitutes.iter().map(|it| it.product.title()))
}

pub fn read_substitutes(cell: &str, line: u32) -> ThinVec<Substitute> {
    let substitute = |(rank, piece): (usize, &str)| {
        let (number, revision) = piece.rsplit_once(" rev ").unwrap_or((piece, ""));
        let product =
            Reference { number: number.into(), revision: revision.into(), ..Default::default() };
        Substitute { product, origin: RowPart::Substitute(rank).in_row(line), ..Default::default() }
    };
    pieces(cell).enumerate().map(substitute).collect()
}

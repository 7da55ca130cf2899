//! What a PDX receiver relies on, for data that comes from a format which does not state it.
//!
//! The DTD requires an identifier and two dates. Viewers build their tree from `isTopLevel`, and
//! take a part's unit from its item. Like any value that the source lacks, these are found on
//! reading back and marked, so that they do not return as facts.

use foldhash::HashMap;

use super::NAME;
use crate::keep::{self, Layout};
use crate::model::reflect::{Field, Record, field};
use crate::model::{BomLine, Index, Package, Product, Text};

/// The place of the note which says that the package is from PDX, and had no defaults there.
const PLACE: &str = "defaults";

/// The values that are written for fields which have none.
#[derive(Default)]
pub struct Defaults {
    identifier: Text,
    time: Text,
    /// Those of each item, by its record's number.
    items: HashMap<usize, ItemDefaults>,
    as_needed: Text,
}

#[derive(Default)]
struct ItemDefaults {
    top_level: Text,
    unit: Text,
}

impl Defaults {
    /// Those of a numbered package. `source_date` is the time to give it, in seconds since 1970.
    pub fn of(package: &Package, index: &Index, source_date: Option<i64>) -> Self {
        if keep::note(package, NAME, Layout::Absent, PLACE).is_some() {
            return Self::default();
        }
        let mut items = HashMap::<_, ItemDefaults>::default();
        let mut tops: Vec<_> = package.products.iter().filter(|it| it.top_level.is_yes()).collect();
        if tops.is_empty() {
            tops = unflagged_tops(index);
            for top in &tops {
                items.entry(top.record_id.index()).or_default().top_level = "Yes".into();
            }
        }
        for (product, unit) in units_of_lines(index) {
            items.entry(product.record_id.index()).or_default().unit = unit.clone();
        }
        let time = jiff::Timestamp::from_second(source_date.unwrap_or(0)).unwrap_or_default();
        let identifier = match tops[..] {
            [top] if !top.number.is_empty() => top.title().into(),
            _ => "UNKNOWN".into(),
        };
        Self { identifier, time: time.to_string().into(), items, as_needed: "AsNeeded".into() }
    }

    /// The default for a field of `record`, if it has one.
    #[inline]
    pub fn get<'a>(&'a self, record: &'a dyn Record, field: Field) -> Option<&'a Text> {
        let item = || self.items.get(&record.record_id().get()?);
        let value = if field == field!(Product.top_level) {
            &item()?.top_level
        } else if field == field!(Product.unit) {
            &item()?.unit
        } else if field == field!(BomLine.quantity_basis) {
            record.as_a::<BomLine>()?.quantity.is_as_required().then_some(&self.as_needed)?
        } else if field == field!(Package.identifier) {
            &self.identifier
        } else if field == field!(Package.created) || field == field!(Package.modified) {
            let Package { created, modified, .. } = record.as_a()?;
            if self.time.is_empty() { return None } else { created.or(modified).or(&self.time) }
        } else {
            return None;
        };
        Some(value).filter(|value| !value.is_empty())
    }
}

/// The items that no line uses. Where some are assemblies, the loose parts beside them are no tops.
fn unflagged_tops<'a>(index: &Index<'a>) -> Vec<&'a Product> {
    let mut roots: Vec<_> = index.roots().into_iter().map(|id| index.product(id)).collect();
    let has_assembly = roots.iter().any(|root| !root.bom.is_empty());
    roots.retain(|root| root.top_level.is_empty() && !(has_assembly && root.bom.is_empty()));
    roots
}

/// The items without a unit whose lines all give the same one, and not in an attribute of their own.
fn units_of_lines<'a>(index: &Index<'a>) -> impl Iterator<Item = (&'a Product, &'a Text)> {
    let is_loose = |line: &&BomLine| {
        let mut attributes = line.attributes.iter().flat_map(|group| &group.values);
        !line.unit.is_empty() && attributes.all(|attribute| attribute.details.field.is_empty())
    };
    let lines = || index.package().products.iter().flat_map(|product| &product.bom);
    let mut units = HashMap::default();
    if lines().any(|line| is_loose(&line)) {
        for (line, id) in lines().filter_map(|line| Some((line, index.resolve(&line.child)?))) {
            let unit = is_loose(&line).then_some(&line.unit);
            units.entry(id).or_insert(unit).take_if(|first| Some(*first) != unit);
        }
    }
    let agreed = units.into_iter().filter_map(|(id, unit)| Some((index.product(id), unit?)));
    agreed.filter(|(product, _)| product.unit.is_empty())
}

/// Whether a package, as PDX's own fields give it, lacks a value that has a default.
pub fn are_missing(package: &Package) -> bool {
    let Package { identifier, created, modified, products, .. } = package;
    let lacks_basis =
        |line: &BomLine| line.quantity_basis.is_empty() && line.quantity.is_as_required();
    [identifier, created, modified].iter().any(|value| value.is_empty())
        || !(products.is_empty() || products.iter().any(|product| product.top_level.is_yes()))
        || package.any_owner(|record| record.as_a().is_some_and(lacks_basis))
}

/// Notes that a package is to be written without defaults, as its source was.
pub fn note_missing(package: &mut Package) {
    if keep::note(package, NAME, Layout::Absent, PLACE).is_none()
        && let Some(extras) = (package as &mut dyn Record).extras_mut(NAME)
    {
        extras.layout.push(Layout::Absent.at(PLACE, ""));
    }
}

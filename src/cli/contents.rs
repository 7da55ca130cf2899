//! What a package holds, counted in the words that its readers use.

use foldhash::HashMap;

use crate::Document;
use crate::model::reflect::{Record, RecordType};
use crate::model::{Markings, Product, ProductKind};
use crate::words::{counted, listed};

/// The main counts, for one line.
pub fn headline(document: &Document) -> String {
    let package = &document.package;
    let total = |count: fn(&Product) -> usize| package.products.iter().map(count).sum();
    let others = [
        (total(|it| it.bom.len()), "BOM line"),
        (total(|it| it.manufacturers.len()), "approved manufacturer"),
        (package.changes.len(), "change"),
        (package.builds.len(), "as-built product"),
        (package.baselines.len(), "baseline"),
        (document.files.len(), "attached file"),
    ];
    let present = others.into_iter().filter(|(count, _)| *count > 0);
    let all = [(package.products.len(), "item")].into_iter().chain(present);
    listed(all.map(|(count, noun)| counted(count, noun)), usize::MAX)
}

/// The count of every kind of record that is there, the product structure first.
pub fn inventory(document: &Document) -> Vec<String> {
    let package = &document.package;
    let products = |test: fn(&&Product) -> bool| package.products.iter().filter(test).count();
    let lines = || package.products.iter().flat_map(|product| &product.bom);
    let mut items = counted(package.products.len(), "item");
    if let documents @ 1.. = products(|it| it.sort() == ProductKind::Document) {
        items += &format!(", with {}", counted(documents, "document"));
    }
    let mut structure = counted(lines().count(), "BOM line");
    if let assemblies @ 1.. = products(|it| !it.bom.is_empty()) {
        structure += &format!(" in {}", counted(assemblies, "assembly"));
    }

    let mut counts = HashMap::<_, usize>::default();
    counts.insert(RecordType::Designator, lines().map(|line| line.designators.len()).sum());
    (package as &dyn Record).walk_owners(&mut |record| {
        let attributes = record.attributes().iter().map(|group| group.values.len());
        *counts.entry(RecordType::Attribute).or_default() += attributes.sum::<usize>();
        if !matches!(
            record.record_type(),
            RecordType::Package | RecordType::Product | RecordType::BomLine
        ) {
            *counts.entry(record.record_type()).or_default() += 1;
        }
    });
    let mut counts: Vec<_> = counts.into_iter().filter(|(_, count)| *count > 0).collect();
    counts.sort_by_key(|(record, _)| {
        (*record == RecordType::Attribute, record.noun().to_lowercase())
    });
    let others = counts.into_iter().map(|(record, count)| counted(count, record.noun()));
    [items, structure].into_iter().chain(others).collect()
}

/// Each different set of restrictive markings that is anywhere in the package, in words.
pub fn restrictions(document: &Document) -> Vec<String> {
    let mut all = std::collections::BTreeSet::new();
    (&document.package as &dyn Record).walk(&mut |record| {
        let markings = record.as_a::<Markings>().filter(|it| it.is_restrictive());
        all.extend(markings.map(Markings::summary));
    });
    all.into_iter().collect()
}

//! What a package is about, and what is in it for no reason.

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::{AffectedItem, BomLine, Installation, Package, Product, ProductId, Unit};

rules! {
    /// The package says of its items that none is top level.
    ///
    /// The receiver's program starts from the top-level items, and may show nothing. A package
    /// that leaves the flag out, or is about changes or other records, is not reported.
    ///
    /// Help: mark the assembly that the package is about as top level
    NO_TOP_LEVEL: Warning = "item" / "no-top-level";

    /// Nothing leads from a top-level item to this one.
    ///
    /// It is on no bill of material below one, and is no substitute, drawing or stock of an item
    /// that is. Nor does a change, a baseline or a built unit name it. Either a BOM line is
    /// missing, or the item was sent by mistake. The items below it are not reported as well.
    ///
    /// Help: add the line that uses it, mark it as top level, or leave it out
    UNREACHABLE_ITEM: Warning = "item" / "unreachable-item";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let (package, index) = (context.package, &context.index);
    let tops = index.products().filter(|(_, it)| it.top_level.is_yes());
    let mut starts: Vec<_> = tops.map(|(id, _)| id).collect();
    if starts.is_empty() {
        let all_deny = package.products.iter().all(|it| it.top_level.value().is_some());
        if all_deny && !package.products.is_empty() && !has_other_subject(package) {
            let message = "no item is marked as top level".into();
            findings.push(Subject(package).finding(&NO_TOP_LEVEL, package, "top_level", message));
        }
        return;
    }

    starts.extend(named_elsewhere(context));
    let related = |id| related(context, id);
    let reached = context.reach(starts, related);
    let unreached = || index.products().map(|(id, _)| id).filter(|id| !reached[id.index()]);
    let below = context.reach(unreached().flat_map(related).collect(), related);
    for id in unreached().filter(|id| !below[id.index()]) {
        let subject = Subject(index.product(id));
        let message = format!("{subject} is not used by any top-level item");
        findings.push(subject.finding(&UNREACHABLE_ITEM, subject.0, "number", message));
    }
}

fn has_other_subject(package: &Package) -> bool {
    !package.changes.is_empty()
        || !package.builds.is_empty()
        || package.manufacturer_parts.iter().any(|it| it.top_level.is_yes())
        || package.supplier_parts.iter().any(|it| it.top_level.is_yes())
        || package.contacts.iter().any(|it| it.top_level.is_yes())
}

/// The items that an item brings into a package.
fn related<'a>(context: &'a Context, id: ProductId) -> impl Iterator<Item = ProductId> + 'a {
    let Product { bom, substitutes, made_from, defined_by, .. } = context.index.product(id);
    let substitutes = bom.iter().flat_map(|line| &line.substitutes).chain(substitutes);
    let others = substitutes.map(|it| &it.product).chain(made_from).chain([&**defined_by]);
    let children = context.children(id).iter().flatten().copied();
    children.chain(others.filter_map(|it| context.index.resolve(it)))
}

/// The items that records other than items name.
fn named_elsewhere(context: &Context) -> Vec<ProductId> {
    let Context { package, index, .. } = context;
    let redlined = context.every::<BomLine>().filter(|(of, _)| of.0.as_a::<Product>().is_none());
    let references = redlined
        .flat_map(|(_, it)| it.substitutes.iter().map(|it| &it.product).chain([&it.child]))
        .chain(context.every::<Unit>().map(|(_, it)| &it.product))
        .chain(context.every::<Installation>().map(|(_, it)| &it.product))
        .chain(package.baselines.iter().flat_map(|it| &it.contents))
        .chain(package.configuration_items.iter().flat_map(|it| &it.products));
    let affected = context.every::<AffectedItem>().flat_map(|(_, it)| {
        let after = context.revision(&it.product, &it.new_revision);
        after.into_iter().chain(index.resolve(&it.product))
    });
    references.filter_map(|it| index.resolve(it)).chain(affected).collect()
}

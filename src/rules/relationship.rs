//! A relationship joins two items of the kinds that it is for.

use foldhash::HashSet;

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::{BomLine, Index, Product, Reference, Substitute};

rules! {
    /// A substitute cannot stand in for the item that it is listed for.
    ///
    /// It is that item itself, it is listed twice, or it is a document where a part is needed or
    /// a part where a document is. A substitute always has a preferred item that it replaces.
    /// (MIL-STD-2549 Appendix D, IPC-2578 clause 8)
    ///
    /// Help: remove the substitute, or correct its number
    BAD_SUBSTITUTE: Warning = "bom" / "bad-substitute";

    /// An item is related to one of the wrong kind.
    ///
    /// What defines an item is a document, and what it is made from is another part or a material.
    /// Items that are not in the package are not checked. (MIL-STD-2549 Appendix D)
    ///
    /// Help: correct the number of the related item, or its kind
    BAD_RELATIONSHIP: Warning = "item" / "bad-relationship";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let index = &context.index;
    for (subject, line) in context.every::<BomLine>().filter(|(_, it)| !it.substitutes.is_empty()) {
        let preferred = (&line.child, index.target(&line.child));
        check_substitutes(index, subject, preferred, &line.substitutes, findings);
    }
    for product in &context.package.products {
        if !product.substitutes.is_empty() {
            let preferred = (&product.reference(), Some(product));
            check_substitutes(index, Subject(product), preferred, &product.substitutes, findings);
        }
        check_kinds(index, product, findings);
    }
}

fn check_substitutes(
    index: &Index,
    subject: Subject,
    (named, preferred): (&Reference, Option<&Product>),
    substitutes: &[Substitute],
    findings: &mut Findings,
) {
    let identity = |named: &Reference, found: Option<&Product>| {
        let it = found.map_or_else(|| named.clone(), Product::reference);
        (it.source, it.number, it.revision)
    };
    let is_document = |it: &Product| it.sort().is_document();
    let mut seen = HashSet::default();
    for substitute in substitutes {
        let found = index.target(&substitute.product);
        let its = identity(&substitute.product, found);
        let fault = match (preferred.map(is_document), found.map(is_document)) {
            _ if its.1.is_empty() => continue,
            _ if its == identity(named, preferred) => "is that item itself",
            _ if !seen.insert(its) => "is listed twice",
            (Some(false), Some(true)) => "is a document",
            (Some(true), Some(false)) => "is not a document",
            _ => continue,
        };
        let name = found.map_or_else(|| substitute.product.title(), Product::title);
        let replaced = match preferred {
            Some(it) if subject.is(it) => it.title(),
            _ => format!("{} in {subject}", named.title()),
        };
        let message = format!("the substitute {name} for {replaced} {fault}");
        findings.push(subject.finding(&BAD_SUBSTITUTE, substitute, "product", message));
    }
}

fn check_kinds(index: &Index, product: &Product, findings: &mut Findings) {
    let subject = Subject(product);
    let mut report = |field, fault: String| {
        let message = format!("{subject} {fault}");
        findings.push(subject.finding(&BAD_RELATIONSHIP, product, field, message));
    };
    if !product.defined_by.is_unset() {
        let drawing = Reference { kind: "DOCUMENT".into(), ..(*product.defined_by).clone() };
        // A part often has the number of a drawing that is not in the package.
        let is_wrong = |it: &&Product| !it.sort().is_document() && it.number != product.number;
        let is_document = product.defined_by.kind.meaning().is_some_and(|it| it.is_document());
        if let Some(part) = index.target(&drawing).filter(is_wrong).filter(|_| !is_document) {
            report("defined_by", format!("is defined by {}, which is no document", part.title()));
        }
    }
    for stock in product.made_from.iter().filter_map(|it| index.target(it)) {
        if subject.is(stock) {
            report("made_from", "is made from itself".into());
        } else if stock.sort().is_document() {
            report("made_from", format!("is made from {}, which is a document", stock.title()));
        }
    }
}

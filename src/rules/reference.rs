//! References to items must lead somewhere, and to the item that they name.

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::reflect::Record;
use crate::model::{AffectedItem, BomLine, Installation, Product, Reference, Substitute, Unit};
use crate::words::quoted;

rules! {
    /// A reference to an item leads nowhere.
    ///
    /// It gives no part number, and no unique identifier that an item has. Or it gives the number
    /// of an item in the package with an identifier that no item has, so that it is unclear whether
    /// that item is meant. To name an item that is not in the package is no fault.
    ///
    /// Help: give the item's number, and correct or remove the unique identifier
    REFERENCE_TO_NOTHING: Error = "item" / "reference-to-nothing";

    /// A reference gives one item's number and another item's unique identifier.
    ///
    /// Programs differ on which they follow, so two receivers could build different products.
    /// cmconv follows the identifier.
    ///
    /// Help: correct the number or the identifier, so that both mean the same item
    NUMBER_MISMATCH: Error = "item" / "number-mismatch";

    /// A BOM line asks for a revision other than the one that the package has.
    ///
    /// The receiver has the data of one revision and is told to fit another. cmconv takes the line
    /// to mean the item that is there. A line with no revision means the latest.
    ///
    /// Help: correct the line's revision, or send the revision that it asks for
    REVISION_MISMATCH: Warning = "item" / "revision-mismatch";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let mut check = |subject, record: &dyn Record, field, reference: &Reference, is_needed| {
        if is_needed || !reference.id.is_empty() {
            follow(context, subject, record, field, reference, findings);
        }
    };
    for (subject, it) in context.every::<BomLine>() {
        check(subject, it, "child", &it.child, true);
    }
    for (subject, it) in context.every::<Substitute>() {
        check(subject, it, "product", &it.product, true);
    }
    for (subject, it) in context.every::<AffectedItem>() {
        check(subject, it, "product", &it.product, true);
    }
    for (subject, it) in context.every::<Unit>() {
        check(subject, it, "product", &it.product, false);
    }
    for (subject, it) in context.every::<Installation>() {
        check(subject, it, "product", &it.product, false);
    }
    for it in &context.package.products {
        check(Subject(it), it, "defined_by", &it.defined_by, false);
        it.made_from.iter().for_each(|stock| check(Subject(it), stock, "made_from", stock, true));
    }
    for it in &context.package.configuration_items {
        it.products.iter().for_each(|item| check(Subject(it), item, "products", item, true));
    }
    for it in &context.package.baselines {
        it.contents.iter().for_each(|item| check(Subject(it), item, "contents", item, true));
    }
    check_revisions(context, findings);
}

fn check_revisions(context: &Context, findings: &mut Findings) {
    for (id, product) in context.index.products() {
        for (line, child) in product.bom.iter().zip(context.children(id)) {
            let Some(child) = child.map(|id| context.index.product(id)) else { continue };
            let (wanted, sent) = (line.child.revision.label(), child.revision.label());
            if !wanted.is_empty() && !sent.is_empty() && !wanted.eq_ignore_ascii_case(sent) {
                let (subject, number) = (Subject(product), &child.number);
                let message =
                    format!("{subject} asks for {number} rev {wanted}, but the item is rev {sent}");
                findings.push(subject.finding(&REVISION_MISMATCH, line, "revision", message));
            }
        }
    }
}

fn follow(
    Context { index, .. }: &Context,
    subject: Subject,
    record: &dyn Record,
    field: &str,
    Reference { number, id, .. }: &Reference,
    findings: &mut Findings,
) {
    let has_number = !number.trim().is_empty();
    let (rule, fault) = match index.keyed(id).map(|id| index.product(id)) {
        None if id.is_empty() && has_number => return,
        None if id.is_empty() => (&REFERENCE_TO_NOTHING, "names no item".to_owned()),
        None if !has_number => {
            (&REFERENCE_TO_NOTHING, format!("points to {}, which is no item", quoted(id)))
        }
        None if index.numbered(number).is_empty() => return,
        None => {
            let fault = format!("names {number} but points to {}, which is no item", quoted(id));
            (&REFERENCE_TO_NOTHING, fault)
        }
        Some(it) if !has_number || it.number.trim().eq_ignore_ascii_case(number.trim()) => return,
        Some(it) => (&NUMBER_MISMATCH, format!("names {number} but points to {}", it.title())),
    };
    let noun =
        if record.as_a::<Product>().is_some() { "drawing reference" } else { record.shape().noun };
    let message = format!("this {noun} of {subject} {fault}");
    findings.push(subject.finding(rule, record, field, message));
}

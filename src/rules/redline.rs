//! A redline must have the rows that its kind needs, and must fit the bill that it edits.

use foldhash::{HashMap, HashSet};
use rust_decimal::Decimal;

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::reflect::Record;
use crate::model::{AffectedItem, BomLine, Edit, EditCode, Index, ProductId};

rules! {
    /// A redline does not have the rows that its kind needs.
    ///
    /// `Add` has only a new row, `Delete` only an old one, and `Modify` both. `NoChange` has an old
    /// row, and may repeat it as the new one. (IPC-2578 clauses 15 to 17)
    ///
    /// Help: correct the kind of the redline, or add the row that it lacks
    REDLINE_ROWS: Departure = "change" / "redline-rows";

    /// A redline does not fit the bill of material that it edits.
    ///
    /// Its old row is not on the revision before the change, or its new row is not on the revision
    /// after it. Rows are compared by part number, find number and quantity. A revision that is
    /// not in the package with its bill is not checked, nor is a change that keeps the revision.
    ///
    /// Help: check that the change was drawn up against this revision, and was worked in whole
    REDLINE_MISMATCH: Warning = "change" / "redline-mismatch";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let mut bills = HashMap::default();
    for (subject, item) in context.every::<AffectedItem>() {
        let mut check = |redline: &dyn Record, edit, old: bool, new: bool| {
            if let Some(fault) = fault(edit, old, new) {
                let (noun, name) = (redline.shape().noun, item.product.title());
                let message = format!("this {noun} of {name} in {subject} is {edit} but {fault}");
                findings.push(subject.finding(&REDLINE_ROWS, redline, "edit", message));
            }
        };
        for it in &item.bom_redlines {
            check(it, &it.edit, it.old.is_some(), it.new.is_some());
        }
        for it in &item.manufacturer_redlines {
            check(it, &it.edit, it.old.is_some(), it.new.is_some());
        }
        for it in &item.attachment_redlines {
            check(it, &it.edit, it.old.is_some(), it.new.is_some());
        }
        check_against_bills(context, subject, item, &mut bills, findings);
    }
}

fn fault(edit: &EditCode, has_old: bool, has_new: bool) -> Option<&'static str> {
    match (edit.meaning()?, has_old, has_new) {
        (Edit::Add, true, _) => Some("has an old row"),
        (Edit::Delete, _, true) => Some("has a new row"),
        (Edit::Modify | Edit::Delete | Edit::NoChange, false, _) => Some("has no old row"),
        (Edit::Add | Edit::Modify, _, false) => Some("has no new row"),
        _ => None,
    }
}

/// A line's part number, find number and quantity.
type ComparedLine<'a> = (&'a str, &'a str, Option<Decimal>);

fn row<'a>(index: &Index<'a>, line: &'a BomLine) -> ComparedLine<'a> {
    let number = index.target(&line.child).map_or(&line.child.number, |it| &it.number);
    (number.trim(), line.find_number.trim(), line.quantity.value())
}

/// Every way to state a line of a bill. A redline may leave out the find number or the quantity.
fn rows<'a>(index: &Index<'a>, id: ProductId) -> HashSet<ComparedLine<'a>> {
    let rows = index.product(id).bom.iter().map(|line| row(index, line));
    rows.flat_map(|(part, place, count)| {
        [(part, place, count), (part, "", count), (part, place, None), (part, "", None)]
    })
    .collect()
}

fn check_against_bills<'a>(
    context: &Context<'a>,
    subject: Subject,
    item: &'a AffectedItem,
    bills: &mut HashMap<ProductId, HashSet<ComparedLine<'a>>>,
    findings: &mut Findings,
) {
    let (index, before, after) = (&context.index, &item.product.revision, &item.new_revision);
    if item.bom_redlines.is_empty() || before.label() == after.label() {
        return;
    }
    for (revision, is_old) in [(before, true), (after, false)] {
        let id = context.revision(&item.product, revision);
        let Some(id) = id.filter(|&id| !index.product(id).bom.is_empty()) else { continue };
        let bill = bills.entry(id).or_insert_with(|| rows(index, id));
        let lines = item.bom_redlines.iter().map(|it| if is_old { &it.old } else { &it.new });
        for line in lines.flatten() {
            let (part, place, count) = row(index, line);
            let lacking = match count {
                _ if bill.contains(&(part, place, count)) => continue,
                _ if !bill.contains(&(part, "", None)) => part.to_owned(),
                Some(count) if bill.contains(&(part, place, None)) => {
                    format!("{part} with the quantity {count}")
                }
                _ => format!("{part} at find number {place}"),
            };
            let (verb, name) =
                (if is_old { "edits" } else { "calls for" }, index.product(id).title());
            let message = format!("{subject} {verb} {lacking}, which {name} does not have");
            findings.push(subject.finding(&REDLINE_MISMATCH, &**line, "child", message));
        }
    }
}

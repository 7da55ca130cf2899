//! Reference designators: one for each part that is fitted, and one part in each place.

use rust_decimal::Decimal;

use super::context::{Context, Subject};
use super::span::{Span, overlaps};
use crate::findings::{Findings, rules};
use crate::model::{BomLine, Designator, Product};
use crate::words::{counted, listed};

rules! {
    /// A line's quantity is not the number of its designators.
    ///
    /// With a quantity of 1 for `R7` and `R8`, the buyer orders too few, or the assembler fits too
    /// many. A designator such as `R1-R4` counts as four. Lines with no designators, a quantity of
    /// 0 (not fitted) or a fractional quantity (wire, adhesive) are not checked.
    ///
    /// Help: correct the quantity, or the list of designators
    DESIGNATOR_COUNT: Warning = "bom" / "designator-count";

    /// A designator is used twice in one assembly.
    ///
    /// A place holds one part. Two assemblies may each have an `R1`. Lines may share a designator
    /// if their effectivities do not overlap, or if all but one have a quantity of 0.
    ///
    /// Help: rename one of them, or make one part a substitute for the other
    DUPLICATE_DESIGNATOR: Error = "bom" / "duplicate-designator";
}

/// A designator on its line.
type Use<'a> = (&'a Designator, &'a BomLine);

pub fn check(context: &Context, findings: &mut Findings) {
    for (subject, line) in context.every::<BomLine>() {
        check_count(subject, line, findings);
    }
    let mut uses: Vec<Use> = Vec::new();
    for product in &context.package.products {
        uses.clear();
        let is_fitted = |line: &&BomLine| line.quantity.value() != Some(Decimal::ZERO);
        for line in product.bom.iter().filter(|it| !it.designators.is_empty()).filter(is_fitted) {
            let named = line.designators.iter().filter(|it| !it.name.trim().is_empty());
            uses.extend(named.map(|designator| (designator, line)));
        }
        uses.sort_by_key(|(designator, _)| designator.name.trim());
        for sharing in uses.chunk_by(|(a, _), (b, _)| a.name.trim() == b.name.trim()) {
            check_shared(product, sharing, findings);
        }
    }
}

fn check_count(subject: Subject, line: &BomLine, findings: &mut Findings) {
    let places: usize = line.designators.iter().map(|it| places(&it.name)).sum();
    let quantity = (places > 0).then(|| line.quantity.value()).flatten();
    let Some(quantity) = quantity.filter(|it| it.is_integer() && *it > Decimal::ZERO) else {
        return;
    };
    if quantity != places.into() && quantity != line.designators.len().into() {
        let names = listed(line.designators.iter().map(|it| &it.name), 4);
        let (what, places) = (subject.line(line), counted(places, "designator"));
        let message = format!("{what} has the quantity {quantity} but {places}: {names}");
        findings.push(subject.finding(&DESIGNATOR_COUNT, line, "quantity", message));
    }
}

/// How many places a name stands for. Some systems write a list or a range as one name.
fn places(name: &str) -> usize {
    fn split(name: &str) -> Option<(&str, u32)> {
        let prefix = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((prefix, name[prefix.len()..].parse().ok()?))
    }
    let range = |name: &str| {
        let (first, last) = name.split_once('-')?;
        let ((prefix, first), (repeated, last)) = (split(first.trim())?, split(last.trim())?);
        (repeated.is_empty() || repeated == prefix).then(|| last.checked_sub(first))?
    };
    let names = name.split([',', ';']).filter(|name| !name.trim().is_empty());
    names.map(|name| 1 + range(name).unwrap_or(0) as usize).sum()
}

fn check_shared(product: &Product, sharing: &[Use], findings: &mut Findings) {
    if sharing.len() < 2 {
        return;
    }
    let always = sharing.iter().position(|(_, line)| line.effectivity.is_empty());
    let clashes = if let Some(always) = always {
        (0..sharing.len()).filter(|&at| at != always).map(|at| (always, at)).collect()
    } else {
        let spans = sharing.iter().enumerate().flat_map(|(at, (_, line))| {
            line.effectivity.iter().filter_map(move |it| Some((Span::of(it)?, at)))
        });
        let mut clashes = overlaps(spans.collect());
        clashes.retain(|(a, b)| a != b);
        clashes.dedup();
        clashes
    };
    for (a, b) in clashes {
        let ((_, first), (designator, line)) = (sharing[a.min(b)], sharing[a.max(b)]);
        let (name, title, child) = (designator.name.trim(), product.title(), line.child.title());
        let message = match first.child.title() {
            first if first == child => format!("{name} of {title} is listed twice for {child}"),
            first => format!("{name} of {title} is both {first} and {child}"),
        };
        let record = if designator.origin.line > 0 { designator as _ } else { line as _ };
        findings.push(Subject(product).finding(
            &DUPLICATE_DESIGNATOR,
            record,
            "designators",
            message,
        ));
    }
}

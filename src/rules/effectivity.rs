//! Effectivity must say, for each unit, lot or day, one thing.

use super::context::{Context, Subject};
use super::span::{Span, overlaps};
use crate::findings::{Findings, rules};
use crate::model::reflect::Record;
use crate::model::{AffectedItem, Basis, BomLine, Effectivity, Product};

rules! {
    /// An effectivity range ends before it starts.
    ///
    /// It then applies to nothing. Serial numbers are ordered as people count, so `SN9` is before
    /// `SN10`. Lots are not checked, since lot numbers need not count upwards.
    ///
    /// Help: swap or correct the ends of the range
    REVERSED_EFFECTIVITY: Error = "change" / "reversed-effectivity";

    /// Two effectivity ranges cover the same units or days.
    ///
    /// They are ranges of one line or one affected item, or of two lines with the same find
    /// number, so that two parts are called for in one place. One range of dates may end on the
    /// day that the next begins.
    ///
    /// Help: end the earlier range before the later one starts
    OVERLAPPING_EFFECTIVITY: Warning = "change" / "overlapping-effectivity";
}

pub fn check(context: &Context, findings: &mut Findings) {
    for (subject, line) in context.every::<BomLine>().filter(|(_, it)| !it.effectivity.is_empty()) {
        check_ranges(subject, line, &line.child.title(), &line.effectivity, findings);
    }
    for (subject, it) in context.every::<AffectedItem>() {
        check_ranges(subject, it, &it.product.title(), &it.effectivity, findings);
    }
    context.package.products.iter().for_each(|product| check_find_numbers(product, findings));
}

fn words(Effectivity { basis, first, last, .. }: &Effectivity) -> String {
    let basis = basis.to_lowercase();
    match (first.is_empty(), last.is_empty()) {
        (_, true) => format!("{basis} {first} onwards"),
        (true, _) => format!("up to {basis} {last}"),
        _ => format!("{basis} {first} to {last}"),
    }
}

fn spans(ranges: &[Effectivity]) -> impl Iterator<Item = (Span<'_>, &Effectivity)> {
    ranges.iter().filter_map(|it| Some((Span::of(it)?, it)))
}

fn check_ranges(
    subject: Subject,
    record: &dyn Record,
    name: &str,
    ranges: &[Effectivity],
    findings: &mut Findings,
) {
    let mut report = |rule, fault: String| {
        let message = format!("the effectivity of {name} in {subject} {fault}");
        findings.push(subject.finding(rule, record, "effectivity", message));
    };
    for (span, it) in spans(ranges) {
        if span.is_reversed() && it.basis.meaning() != Some(Basis::Lot) {
            report(&REVERSED_EFFECTIVITY, format!("runs backwards: {}", words(it)));
        }
    }
    for (a, b) in overlaps(spans(ranges).collect()) {
        report(
            &OVERLAPPING_EFFECTIVITY,
            format!("overlaps itself: {}, and {}", words(a), words(b)),
        );
    }
}

fn check_find_numbers(product: &Product, findings: &mut Findings) {
    let is_placed = |line: &&BomLine| !line.effectivity.is_empty() && !line.find_number.is_empty();
    let mut lines: Vec<_> = product.bom.iter().filter(is_placed).collect();
    lines.sort_by_key(|line| line.find_number.trim());
    for sharing in lines.chunk_by(|a, b| a.find_number.trim() == b.find_number.trim()) {
        let ranges = sharing.iter().flat_map(|&line| {
            spans(&line.effectivity).map(move |(span, range)| (span, (line, range)))
        });
        for ((first, a), (line, b)) in overlaps(ranges.collect()) {
            if first.child != line.child {
                let (subject, place) = (Subject(product), &line.find_number);
                let [a, b] = [(first, a), (line, b)]
                    .map(|(line, range)| format!("{} ({})", line.child.title(), words(range)));
                let message = format!("find number {place} of {subject} is both {a} and {b}");
                findings.push(subject.finding(
                    &OVERLAPPING_EFFECTIVITY,
                    line,
                    "effectivity",
                    message,
                ));
            }
        }
    }
}

//! A serial number stands for one unit, and a unit is in one place at a time.

use foldhash::{HashMap, HashSet};
use rust_decimal::Decimal;

use super::context::{Context, Subject, on_line};
use super::span::{Span, overlaps};
use crate::findings::{Findings, rules};
use crate::model::reflect::Record;
use crate::model::{Basis, BomLine, Installation, Reference, SerialNumbers, SerialRange, Unit};
use crate::words::quoted;

rules! {
    /// A range of serial numbers cannot be counted through.
    ///
    /// Its last number is before its first, or its increment is not a whole number above 0.
    ///
    /// Help: correct the ends of the range, or its increment
    BAD_SERIAL_RANGE: Warning = "unit" / "bad-serial-range";

    /// A serial number would be given to two units.
    ///
    /// Two of the ranges or numbers that are set aside for an item overlap, or an as-built report
    /// has two units of one item with the same number. Ranges with an increment above 1 may
    /// interleave, and are not checked.
    ///
    /// Help: correct one of the numbers
    DUPLICATE_SERIAL: Warning = "unit" / "duplicate-serial";

    /// A serialized unit is installed in two places at once.
    ///
    /// It may move on the day that it is removed. An installation with no date of removal lasts.
    ///
    /// Help: record its removal from the first place, or correct the serial number
    INSTALLED_TWICE: Error = "unit" / "installed-twice";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let of_items = context.package.products.iter().map(|it| (Subject(it), &it.serial_numbers));
    let of_lines = context.every::<BomLine>().map(|(subject, it)| (subject, &it.serial_numbers));
    for (subject, numbers) in of_items.chain(of_lines) {
        numbers.iter().for_each(|numbers| check_set_aside(subject, numbers, findings));
    }
    for build in &context.package.builds {
        let mut seen = HashSet::default();
        for unit in build.units.iter().filter(|it| !it.serial.trim().is_empty()) {
            if !seen.insert(identity(&unit.product, &unit.manufacturer, &unit.serial)) {
                let message = format!("{} is reported twice", title(&unit.product, &unit.serial));
                findings.push(Subject(build).finding(&DUPLICATE_SERIAL, unit, "serial", message));
            }
        }
    }
    check_installations(context, findings);
}

fn check_set_aside(subject: Subject, numbers: &SerialNumbers, findings: &mut Findings) {
    let mut spans: Vec<(Span, (&dyn Record, &str))> = Vec::new();
    for range @ SerialRange { first, last, increment, .. } in &numbers.ranges {
        let Some(span) = Span::new(Basis::Serial, first, last) else { continue };
        let step = if increment.trim().is_empty() { Some(Decimal::ONE) } else { increment.value() };
        let (field, fault) = match step.filter(|it| it.is_integer() && *it > Decimal::ZERO) {
            _ if span.is_reversed() => ("last", format!("run backwards, from {first} to {last}")),
            None => ("increment", format!("have the increment {}", quoted(increment))),
            // Where an open range ends is not known.
            Some(step) if step > Decimal::ONE || first.is_empty() || last.is_empty() => continue,
            Some(_) => {
                spans.push((span, (range, first)));
                continue;
            }
        };
        let message = format!("serial numbers of {subject} {fault}");
        findings.push(subject.finding(&BAD_SERIAL_RANGE, range, field, message));
    }
    for it in numbers.singles.iter().filter(|it| !it.serial.trim().is_empty()) {
        let span = Span::new(Basis::Serial, &it.serial, &it.serial);
        spans.extend(span.map(|span| (span, (it as _, it.serial.as_str()))));
    }
    for ((earlier, _), (record, serial)) in overlaps(spans) {
        let place = on_line(earlier);
        let message = format!("the serial number {serial} of {subject} is taken already{place}");
        findings.push(subject.finding(&DUPLICATE_SERIAL, record, "serial", message));
    }
}

fn identity<'a>(product: &'a Reference, maker: &'a str, serial: &'a str) -> [&'a str; 4] {
    [&product.source, product.number.or(&product.id), maker, serial].map(str::trim)
}

fn title(product: &Reference, serial: &str) -> String {
    format!("{} serial {serial}", product.number.or(&product.id))
}

fn check_installations(context: &Context, findings: &mut Findings) {
    type Stay<'a> = (Subject<'a>, &'a Unit, &'a Installation);
    let mut stays: Vec<Vec<(Span, Stay)>> = Vec::new();
    let mut positions = HashMap::default();
    for (subject, unit) in context.every::<Unit>() {
        for it in unit.installed.iter().filter(|it| !it.serial.trim().is_empty()) {
            let key = identity(&it.product, &it.manufacturer, &it.serial);
            let at = *positions.entry(key).or_insert_with(|| {
                stays.push(Vec::new());
                stays.len() - 1
            });
            let span = Span::new(Basis::Date, &it.installed, &it.removed);
            stays[at].extend(span.map(|span| (span, (subject, unit, it))));
        }
    }
    let place = |unit: &Unit, it: &Installation| {
        let host = title(&unit.product, unit.serial.or(&unit.lot));
        if it.place.is_empty() { host } else { format!("{host} at {}", it.place) }
    };
    for ((_, host, earlier), (subject, unit, it)) in stays.into_iter().flat_map(overlaps) {
        let (first, second) = (place(host, earlier), place(unit, it));
        // A unit as built and the same unit as maintained both list what has stayed in it.
        if first != second {
            let name = title(&it.product, &it.serial);
            let message = format!("{name} is both in {first} and in {second}");
            findings.push(subject.finding(&INSTALLED_TWICE, it, "serial", message));
        }
    }
}

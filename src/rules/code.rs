//! The forms of CAGE codes, stock numbers and units.

use super::context::{Context, Subject};
use crate::findings::{Findings, rules};
use crate::model::reflect::Record;
use crate::model::{BomLine, Product, Text, is_cage_code, same_word};
use crate::words::quoted;

rules! {
    /// A CAGE code does not have the form of one.
    ///
    /// It is five digits and capitals. It has no O, and has an I only at the start, as the codes of
    /// international bodies do. A spreadsheet often drops the leading zero. Whether the code was
    /// ever assigned is not checked.
    ///
    /// Help: look the code up, and watch for 0 and 1 mistaken for O and I
    BAD_CAGE_CODE: Warning = "value" / "bad-cage-code";

    /// A national stock number does not have the form of one.
    ///
    /// It is 13 characters, as in `5905-01-234-5678`, with or without the dashes. The first four
    /// are digits, and the rest nearly always are.
    ///
    /// Help: give the whole number, with its four-digit supply class
    BAD_STOCK_NUMBER: Warning = "value" / "bad-stock-number";

    /// A unit of measure has several meanings, or none.
    ///
    /// The lists of codes disagree: `GR` is grain, gross or gram, `KT` is metric ton or kit, and
    /// `CM` is centimetre or cubic metre. A unit that is only a number is probably a misplaced
    /// quantity. cmconv never translates such a unit.
    ///
    /// Help: agree on the meaning with the receiver, or spell the unit out
    UNCLEAR_UNIT: Warning = "value" / "unclear-unit";

    /// A line measures a part in another way than the part's own record does.
    ///
    /// One counts pieces and the other gives a length, say, so the quantity to order cannot be
    /// worked out. Feet against metres is no fault, nor is a unit of packing such as a reel.
    ///
    /// Help: correct one of the units, or tell the buyer how they convert
    UNIT_MISMATCH: Warning = "value" / "unit-mismatch";
}

/// What people enter where a field does not apply.
const NOT_APPLICABLE: [&str; 5] = ["", "NA", "none", "TBD", "unknown"];

const AMBIGUOUS_UNITS: [(&str, &str); 3] = [
    ("GR", "grain, gross or gram"),
    ("KT", "metric ton or kit"),
    ("CM", "centimetre or cubic metre"),
];

const DIMENSIONS: [(&str, &[&str]); 4] = [
    ("a count", &["EA", "each", "PC", "PCS", "piece", "pieces"]),
    ("a length", &["MM", "M", "IN", "FT", "YD", "meter", "metre", "inch", "foot", "feet"]),
    ("a mass", &["MG", "G", "KG", "LB", "gram", "kilogram", "pound"]),
    ("a volume", &["ML", "L", "GAL", "QT", "liter", "litre", "gallon"]),
];

pub fn check(context: &Context, findings: &mut Findings) {
    for (id, product) in context.index.products() {
        let subject = Subject(product);
        check_source(product, findings);
        if is_given(&product.stock_number) && !is_stock_number(&product.stock_number) {
            let number = quoted(&product.stock_number);
            let message =
                format!("the stock number {number} of {subject} is not of the form 4-2-3-4");
            findings.push(subject.finding(&BAD_STOCK_NUMBER, product, "stock_number", message));
        }
        check_unit(subject, product, &product.unit, findings);
        for (line, child) in product.bom.iter().zip(context.children(id)) {
            check_unit(subject, line, &line.unit, findings);
            child
                .inspect(|&id| check_dimension(subject, line, context.index.product(id), findings));
        }
    }
    for it in context.package.contacts.iter().filter(|it| is_given(&it.cage)) {
        check_cage(it, "cage", &it.cage, findings);
    }
    for it in context.package.changes.iter().filter(|it| is_cage_code(&it.source)) {
        check_cage(it, "source", &it.source, findings);
    }
}

fn is_given(value: &str) -> bool {
    !value.is_empty() && !NOT_APPLICABLE.iter().any(|word| same_word(value, word))
}

/// A source may be a name, so only one that looks like a code is held to the form. An attribute
/// that is called a CAGE code always is.
fn check_source(product: &Product, findings: &mut Findings) {
    if is_cage_code(&product.source) {
        return check_cage(product, "source", &product.source, findings);
    }
    let is_cage = |name: &str| ["CAGE", "CAGE Code"].iter().any(|it| it.eq_ignore_ascii_case(name));
    let attributes = product.attributes.iter().flat_map(|group| &group.values);
    for it in attributes.filter(|it| is_cage(&it.name) && is_given(&it.value)) {
        check_cage(product, "source", &it.value, findings);
    }
}

fn check_cage(record: &dyn Record, field: &str, code: &Text, findings: &mut Findings) {
    let fault = if !is_cage_code(code) {
        "is not five digits and capitals"
    } else if code.contains('O') || code[1..].contains('I') {
        "has the letter I or O"
    } else {
        return;
    };
    let subject = Subject(record);
    let message = format!("the CAGE code {} of {subject} {fault}", quoted(code));
    findings.push(subject.finding(&BAD_CAGE_CODE, record, field, message));
}

fn is_stock_number(text: &str) -> bool {
    let characters = || text.bytes().filter(|byte| !matches!(byte, b'-' | b' '));
    characters().count() == 13
        && characters().take(4).all(|byte| byte.is_ascii_digit())
        && characters().all(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase())
}

fn check_unit(subject: Subject, record: &dyn Record, unit: &str, findings: &mut Findings) {
    let unit = unit.trim();
    let fault = match AMBIGUOUS_UNITS.iter().find(|(code, _)| *code == unit) {
        Some((_, meanings)) => format!("may be {meanings}"),
        None if unit.parse().is_ok_and(f64::is_finite) => "is a number".into(),
        None => return,
    };
    let name = record.as_a().map_or_else(|| subject.to_string(), |line| subject.line(line));
    let message = format!("the unit {} of {name} {fault}", quoted(unit));
    findings.push(subject.finding(&UNCLEAR_UNIT, record, "unit", message));
}

fn check_dimension(subject: Subject, line: &BomLine, part: &Product, findings: &mut Findings) {
    let dimension = |unit: &str| {
        let is_it = |word: &&str| word.eq_ignore_ascii_case(unit.trim());
        DIMENSIONS.iter().find(|(_, units)| units.iter().any(is_it)).map(|(name, _)| *name)
    };
    if !part.unit.is_empty()
        && line.unit != part.unit
        && let Some((used, own)) = dimension(&line.unit).zip(dimension(&part.unit))
        && used != own
    {
        let (name, unit, its) = (subject.line(line), &line.unit, &part.unit);
        let message = format!("{name} is given as {used} ({unit}), but the part as {own} ({its})");
        findings.push(subject.finding(&UNIT_MISMATCH, line, "unit", message));
    }
}

//! When two spellings are one value.

use crate::analysis::totals::unit_key;
use crate::model::{Flag, Quantity, Text, parse_date};

/// What is the same for every spelling of `value`, in the field called `field` of a `noun`.
pub fn key(noun: &str, field: &str, value: &Text) -> Text {
    let known = match field {
        "quantity" | "size" | "minus" | "plus" | "lower" | "upper" | "increment" => number(value),
        "value" if noun == "measured characteristic" => number(value),
        // In a measurement, `mW` is not `MW`.
        "unit" if !noun.ends_with("characteristic") => Some(unit_key(value)),
        "top_level" if Flag::from(value).value() == Some(false) => Some(Text::EMPTY),
        "top_level" | "serialized" | "certified" | "included" => {
            Flag::from(value).value().map(|it| Text::clone(&Flag::of(it)))
        }
        "kind" | "lifecycle" | "status" | "decision" | "edit" | "basis" | "make_or_buy" => {
            Some(value.trim().to_lowercase().into())
        }
        "created" | "modified" | "released" | "incorporated" | "effective" | "obsolete"
        | "date" | "status_date" | "built" | "installed" | "removed" | "established"
        | "classified_on" | "declassify_on" | "controlled_since" | "rights_expire" => day(value),
        _ => None,
    };
    known.unwrap_or_else(|| words(value))
}

/// Text without the space around it, and with one kind of line end.
pub fn words(value: &Text) -> Text {
    match value.trim() {
        text if text.contains('\r') => text.replace("\r\n", "\n").into(),
        text => value.part(text),
    }
}

fn number(value: &Text) -> Option<Text> {
    Some(Quantity::from(value).value()?.normalize().to_string().into())
}

/// A date that has no time.
fn day(value: &Text) -> Option<Text> {
    let is_bare = value.trim().len() <= "12-MAR-2024".len();
    Some(parse_date(value).filter(|_| is_bare)?.to_string().into())
}

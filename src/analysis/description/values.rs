//! When two spellings are one value.

use crate::analysis::totals::unit_key;
use crate::model::reflect::{Field, Kind, Role, Syntax, field};
use crate::model::{Flag, Quantity, Text, parse_date};

/// What is the same for every spelling of `value`, in a field of the model or in none.
pub fn key(field: Option<Field>, value: &Text) -> Text {
    let known = field.and_then(|field| match (field.declared().kind, field.declared().role) {
        (Kind::Text(Syntax::Number), _) => number(value),
        (Kind::Text(Syntax::Date), _) => day(value),
        (Kind::Text(Syntax::Flag), _) => match Flag::from(value).value()? {
            false if field == field!(Product.top_level) => Some(Text::EMPTY),
            answer => Some(Text::clone(&Flag::of(answer))),
        },
        (Kind::Text(Syntax::Code), _) | (_, Role::Code) => Some(value.trim().to_lowercase().into()),
        (_, Role::Unit) => Some(unit_key(value)),
        _ => None,
    });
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

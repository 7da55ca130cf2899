//! The place of a kept value: a name from its standard, and in brackets which one is meant.
//!
//! `210.HAZMAT210[P-100|1ABC5]` is a column and the key of a row. `Note[2]/NoteText` is a term in
//! the second element of a name. A backslash makes the character after it plain.

use crate::model::Extra;

/// The place with this name and selector.
pub fn join(name: &str, selector: &str) -> String {
    let plain = |text: &str| text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    format!("{}[{}]", plain(name), plain(selector))
}

/// What is outside the brackets, and what is inside them. It undoes [`join`].
pub fn split(place: &str) -> (String, String) {
    let (mut parts, mut is_inside) = ([String::new(), String::new()], false);
    let mut characters = place.chars();
    while let Some(c) = characters.next() {
        match c {
            '[' | ']' => is_inside = c == '[',
            '\\' => parts[usize::from(is_inside)].extend(characters.next()),
            _ => parts[usize::from(is_inside)].push(c),
        }
    }
    parts.into()
}

/// A place without its selectors, as the account names it.
pub fn name(place: &str) -> String {
    split(place).0
}

/// The places of a record's kept values, each without its last selector unless another has the same
/// name. A row's key changes with its record's revision, while the value stays the same one.
pub fn shortest(values: &[Extra]) -> impl Iterator<Item = &str> {
    fn stem(place: &str) -> &str {
        let stem = place.split_once('[').filter(|(stem, _)| !stem.contains('\\'));
        stem.filter(|_| place.ends_with(']')).map_or(place, |(stem, _)| stem)
    }
    let mut counts = foldhash::HashMap::<_, usize>::default();
    values.iter().for_each(|value| *counts.entry(stem(&value.name)).or_default() += 1);
    values
        .iter()
        .map(move |Extra { name, .. }| if counts[stem(name)] == 1 { stem(name) } else { name })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_and_selector_come_apart_again() {
        for (name, selector) in [("210.HAZMAT210", "P-1|1ABC5"), ("a[1]\\", "]\\|["), ("", "")] {
            assert_eq!(split(&join(name, selector)), (name.into(), selector.into()));
        }
        assert_eq!(name("Note[2]/NoteText"), "Note/NoteText");
    }
}

//! The wording that messages share.

use std::borrow::Cow;

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// A count with its noun: `1 item`, `3,916 additional attributes`.
pub fn counted(count: usize, noun: &str) -> String {
    let takes_es = ["us", "ss", "x", "is", "ias"].iter().any(|end| noun.ends_with(end));
    let noun = match noun {
        _ if noun.ends_with('s') && !takes_es => {
            return format!("{} of {noun}", counted(count, "set"));
        }
        _ if count == 1 => noun.to_owned(),
        _ if takes_es => format!("{noun}es"),
        _ if noun.ends_with('y') && !noun.ends_with("ey") && !noun.ends_with("uy") => {
            format!("{}ies", &noun[..noun.len() - 1])
        }
        _ => format!("{noun}s"),
    };
    format!("{} {noun}", grouped(count as u64))
}

/// The first `most` of `items` and how many more there are: `R1, R2 and 7 more`.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let last = match items.count() {
        0 => shown.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

/// A user's value in quotes, cut short if it is long.
pub fn quoted(value: &str) -> String {
    match value.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &value[..end]),
        None => format!("\"{value}\""),
    }
}

/// Text that is safe on a terminal: control characters are shown as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let shown = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(shown).collect::<String>().into()
}

/// `; did you mean "x"?` if one of `known` is close to `word`, or else nothing.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let likeness = |name: &str| strsim::jaro_winkler(&word.to_lowercase(), &name.to_lowercase());
    let best = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let close = best.filter(|name| likeness(name) > 0.85);
    close.map(|name| format!("; did you mean \"{name}\"?")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_read_as_english() {
        assert_eq!(counted(1, "item"), "1 item");
        assert_eq!(counted(3916, "history entry"), "3,916 history entries");
        assert_eq!(counted(2, "status"), "2 statuses");
        assert_eq!(counted(1, "characteristics"), "1 set of characteristics");
        assert_eq!(listed(["a", "b", "c"], 3), "a, b and c");
        assert_eq!(listed(["a", "b", "c"], 1), "a and 2 more");
    }
}

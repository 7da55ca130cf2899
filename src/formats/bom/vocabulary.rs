//! Looks headings up in `headings.txt`, and words in `words.txt`.

use std::sync::LazyLock;

use foldhash::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

use super::role::Role;

/// One thing that a heading can mean.
#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub role: Role,
    /// Lower ranks are tried first.
    pub rank: usize,
    /// The test that the column's values must pass, or nothing.
    pub test: &'static str,
    /// Whether a part of the heading had to be left out to find it.
    pub is_partial: bool,
}

static HEADINGS: LazyLock<HashMap<String, Vec<Meaning>>> = LazyLock::new(|| {
    let mut all = HashMap::<_, Vec<_>>::default();
    let mut add = |heading, role, rank, test| {
        all.entry(key(heading)).or_default().push(Meaning { role, rank, test, is_partial: false });
    };
    for (rank, (section, line)) in lines(include_str!("headings.txt")).enumerate() {
        let role = Role::named(section).expect("each section is a role");
        let tested = line.strip_prefix("if ").and_then(|rest| rest.split_once(": "));
        let (test, headings) = tested.unwrap_or(("", line));
        headings.split(", ").for_each(|heading| add(heading, role, rank, test));
    }
    // An edited sheet of ours may have lost the columns that it is known by.
    for &role in &Role::ALL[Role::CORE.len()..] {
        if role.heading().contains(' ') {
            add(role.heading(), role, usize::MAX, "");
        }
    }
    all
});

static WORDS: LazyLock<HashMap<&str, HashSet<String>>> = LazyLock::new(|| {
    let mut all = HashMap::<_, HashSet<_>>::default();
    for (section, line) in lines(include_str!("words.txt")) {
        all.entry(section).or_default().extend(line.split(", ").map(key));
    }
    all
});

/// Each line of a word list, with the name of its section.
fn lines(text: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut section = "";
    text.lines().filter(|line| !line.is_empty() && !line.starts_with(';')).filter_map(move |line| {
        let name = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        section = name.unwrap_or(section);
        name.is_none().then_some((section, line))
    })
}

/// A heading or a word without what its spellings differ in.
pub fn key(text: &str) -> String {
    const SHORT: [(&str, &str); 10] = [
        ("#", "no"),
        ("number", "no"),
        ("partnum", "partno"),
        ("nr", "no"),
        ("partno", "pn"),
        ("quantity", "qty"),
        ("manufacturer", "mfr"),
        ("mfgr", "mfr"),
        ("mfg", "mfr"),
        ("manf", "mfr"),
    ];
    let letters = text.nfkd().filter(|c| c.is_alphanumeric() || *c == '#');
    let key: String = letters.flat_map(char::to_lowercase).collect();
    let shorten = |key: String, (long, short): &(&str, &str)| {
        if key.contains(long) { key.replace(long, short) } else { key }
    };
    SHORT.iter().fold(key, shorten)
}

/// What a heading can mean.
pub fn meanings(heading: &str) -> Vec<Meaning> {
    const LONGEST: usize = 80;
    let find = |text: &str| HEADINGS.get(&key(text)).cloned();
    if heading.is_empty() || heading.len() > LONGEST {
        return Vec::new();
    }
    let numbered = || {
        let found = find(&heading.replace(|c: char| c.is_ascii_digit(), ""))?;
        Some(found.into_iter().filter(|it| it.role.repeats()).collect())
    };
    // `Qty (pcs)`, or a heading in two languages.
    let partial = || {
        let unqualified = heading.split(['(', '[', '（', '\n']).next().unwrap_or_default();
        let is_ideograph = |c: char| c >= '\u{2E80}';
        let found = find(unqualified).or_else(|| {
            find(&heading.replace(is_ideograph, ""))
                .filter(|_| find(&heading.replace(|c| !is_ideograph(c), "")).is_some())
        })?;
        Some(found.into_iter().map(|it| Meaning { is_partial: true, ..it }).collect())
    };
    find(heading).or_else(numbered).or_else(partial).unwrap_or_default()
}

/// Whether `text` is one of the words of a section of `words.txt`.
pub fn is(section: &str, text: &str) -> bool {
    const LONGEST: usize = 24;
    !text.is_empty() && text.len() <= LONGEST && WORDS[section].contains(&key(text))
}

/// Whether one of the words of a section is a word of `text`.
pub fn has_word(section: &str, text: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric()).any(|word| is(section, word))
}

/// Whether one of the words of a section is anywhere in `text`.
pub fn has_part(section: &str, text: &str) -> bool {
    let text = key(text);
    WORDS[section].iter().any(|word| text.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_are_found_in_any_spelling() {
        let cases = [
            ("QTY.", Role::Quantity),
            ("Qty (pcs)", Role::Quantity),
            ("数量 Qty", Role::Quantity),
            ("QUANTITE", Role::Quantity),
            ("Mfg_Part#", Role::Mpn),
            ("Manufacturer 2 Part Number", Role::Mpn),
            ("P/N", Role::Number),
            ("${DNP}", Role::NotFitted),
        ];
        for (heading, role) in cases {
            assert_eq!(meanings(heading).first().map(|it| it.role), Some(role), "{heading}");
        }
        assert!(meanings("Qty 100").is_empty());
    }

    #[test]
    fn no_listed_word_is_punctuation_alone() {
        assert!(!HEADINGS.contains_key(""));
        assert!(WORDS.values().all(|words| !words.contains("")));
    }
}

//! Tells whether a value of an input has reached the package, for a reader that keeps nothing.
//!
//! It goes by the values themselves, and so also finds one that was read and then dropped.

use std::cell::OnceCell;

use foldhash::HashSet;

use crate::model::Package;
use crate::model::reflect::{Record, View};

/// The values that are anywhere in a package.
pub struct Present<'a> {
    values: HashSet<&'a str>,
    words: OnceCell<HashSet<String>>,
}

impl<'a> Present<'a> {
    pub fn of(package: &'a Package) -> Self {
        let mut values = HashSet::default();
        (package as &dyn Record).walk(&mut |record| {
            for (_, view) in record.fields() {
                if let View::Text(text) = view {
                    values.insert(text.as_str());
                }
            }
        });
        Self { values, words: OnceCell::new() }
    }

    /// Whether the package has `value`, or else each of its words that is not `excused`. A value
    /// may have been joined to others, or taken apart. Words are compared in lower case.
    pub fn has(&self, value: &str, excused: impl Fn(&str) -> bool) -> bool {
        let all =
            || self.words.get_or_init(|| self.values.iter().flat_map(|it| words(it)).collect());
        self.values.contains(value)
            || words(value).all(|word| excused(&word) || all().contains(&word))
    }
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).map(str::to_lowercase)
}

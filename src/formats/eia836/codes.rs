//! Translates between the model's words and the dictionary's codes, by `codes.txt`.

use std::sync::LazyLock;

use crate::model::{Text, same_word};

static LISTS: LazyLock<Vec<(&str, Codes)>> = LazyLock::new(|| {
    let texts = |list: &str| list.split(',').map(|it| Text::from(it.trim())).collect();
    let line = |line: &str| line.split_once('=').map(|(words, codes)| [texts(words), texts(codes)]);
    let codes = |lines: Vec<_>| Codes(lines.into_iter().filter_map(line).collect());
    sections(include_str!("codes.txt")).map(|(name, _, lines)| (name, codes(lines))).collect()
});

/// The sections of a table: the name in brackets, what follows it, and the lines below.
pub fn sections(table: &str) -> impl Iterator<Item = (&str, &str, Vec<&str>)> {
    table.split("\n[").skip(1).filter_map(|section| {
        let mut lines = section.lines().filter(|it| !it.is_empty() && !it.starts_with('#'));
        let (name, rest) = lines.next()?.split_once(']')?;
        Some((name, rest.trim(), lines.collect()))
    })
}

/// Lines of words and the codes that they stand for.
pub struct Codes(Vec<[Vec<Text>; 2]>);

impl Codes {
    pub fn named(name: &str) -> Option<&'static Self> {
        LISTS.iter().find(|(its, _)| *its == name).map(|(_, codes)| codes)
    }

    /// The code for a word, if the list has the word. It is empty where nothing is to be written.
    pub fn code(&self, word: &str) -> Option<&Text> {
        self.translate(word, 0)
    }

    pub fn word(&self, code: &str) -> Option<&Text> {
        self.translate(code, 1)
    }

    fn translate(&self, text: &str, side: usize) -> Option<&Text> {
        let line = |is_it: &dyn Fn(&Text) -> bool| {
            self.0.iter().find(|line| line[side].iter().any(|it| !it.is_empty() && is_it(it)))
        };
        let line = line(&|it| it == text).or_else(|| line(&|it| same_word(it, text)))?;
        line[1 - side].first()
    }
}

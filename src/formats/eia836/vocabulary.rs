//! The dictionary's terms, and where the DTD lets each one stand.

use std::fmt;
use std::sync::LazyLock;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::terms::{self, Term};
use crate::io::dtd::{Content, Dtd};

macro_rules! modules {
    ($($name:literal)*) => {
        &[$((
            concat!($name, ".dtd"),
            include_str!(concat!("../../../dtd/eia-836/", $name, ".dtd")),
        )),*]
    };
}

const MODULES: &[(&str, &str)] = modules!(
    "BusinessObjects" "Core" "Entities" "Protection" "Identification" "Products" "Documents"
    "Release" "Structure" "Units" "Baselines" "Changes" "Variances" "Impact" "Implementation"
    "Relationships" "Actions" "Extensions"
);

pub const ROOT: &str = "BusinessObjects";
pub const HEADER: &str = "BusinessObjectHeader";
/// The two elements that are not the dictionary's.
pub const EXTENSION: &str = "Extension";
pub const CARRIED: &str = "Carried";

pub static DTD: LazyLock<Dtd> = LazyLock::new(|| Dtd::built_in(MODULES));
static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(Vocabulary::new);

/// The DTD as one file.
pub fn schema() -> String {
    let lines = MODULES.iter().flat_map(|(_, text)| text.lines().chain([""]));
    let lines = lines.filter(|line| !line.starts_with("<!ENTITY %") && !line.starts_with('%'));
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// A term, whether the DTD makes it an element or an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u16);

/// A place for a term in an element.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub name: Name,
    /// Children stand in the order of their ranks. Attributes have [`Slot::ATTRIBUTE`].
    pub rank: u8,
    pub repeats: bool,
}

impl Slot {
    pub const ATTRIBUTE: u8 = 0;
}

#[derive(Default)]
struct Vocabulary {
    entries: Vec<Definition>,
    by_word: HashMap<&'static str, Name>,
    by_letters: HashMap<String, Name>,
}

struct Definition {
    word: &'static str,
    slots: Vec<Slot>,
    /// What its value may be, if it has one.
    term: Option<Term>,
    takes_extension: bool,
}

impl Vocabulary {
    fn new() -> Self {
        let mut all = Self::default();
        all.add(ROOT);
        for element in DTD.elements.iter().filter(|it| ![EXTENSION, CARRIED].contains(&&*it.name)) {
            let at = usize::from(all.add(&element.name).0);
            for attribute in &element.attributes {
                let slot = Slot { name: all.add(&attribute.name), rank: 0, repeats: false };
                all.entries[at].slots.push(slot);
                all.entries[usize::from(slot.name.0)].term.get_or_insert_default();
            }
            for (rank, (child, repeats)) in (1..).zip(element.children()) {
                if DTD[child].name == EXTENSION {
                    all.entries[at].takes_extension = true;
                    continue;
                }
                // The business objects come in any order.
                let rank = if element.name == ROOT { rank.min(2) } else { rank };
                let slot = Slot { name: all.add(&DTD[child].name), rank, repeats };
                all.entries[at].slots.push(slot);
            }
            if matches!(element.content, Some(Content::Mixed(_))) {
                all.entries[at].term.get_or_insert_default();
            }
        }
        for (word, term) in terms::catalog() {
            all.entries[usize::from(all.by_word[word].0)].term = Some(term);
        }
        all
    }

    fn add(&mut self, word: &'static str) -> Name {
        *self.by_word.entry(word).or_insert_with(|| {
            let name = Name(self.entries.len() as u16);
            self.entries.push(Definition {
                word,
                slots: Vec::new(),
                term: None,
                takes_extension: false,
            });
            self.by_letters.insert(letters(word), name);
            name
        })
    }
}

fn letters(word: &str) -> String {
    word.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase()).collect()
}

pub type Path = SmallVec<[Name; 8]>;

/// The steps of a path. Splitting at a `char` costs more to set up than so short a text takes.
pub fn steps(path: &str) -> impl Iterator<Item = &str> {
    path.split(['/'])
}

impl Name {
    pub const fn root() -> Self {
        Self(0)
    }

    /// The term that the program's own code or tables call `word`.
    ///
    /// # Panics
    /// If there is none.
    pub fn of(word: &str) -> Self {
        Self::find(word).unwrap_or_else(|| panic!("{word} is not a term"))
    }

    /// The terms of a path such as `UnitOfMeasure/@UnitOfMeasureCode`, as [`Self::of`] gives them.
    pub fn path(path: &str) -> Path {
        let steps = steps(path).filter(|step| *step != ".");
        steps.map(|step| Self::of(step.trim_start_matches('@'))).collect()
    }

    /// The term that is spelled `word`, but for case and punctuation.
    #[inline]
    pub fn find(word: &str) -> Option<Self> {
        let Vocabulary { by_word, by_letters, .. } = &*VOCABULARY;
        by_word.get(word).or_else(|| by_letters.get(&letters(word))).copied()
    }

    #[inline]
    fn entry(self) -> &'static Definition {
        &VOCABULARY.entries[usize::from(self.0)]
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        self.entry().word
    }

    /// What its value may be, unless it only holds other terms.
    #[inline]
    pub fn term(self) -> Option<&'static Term> {
        self.entry().term.as_ref()
    }

    pub fn slots(self) -> &'static [Slot] {
        &self.entry().slots
    }

    #[inline]
    pub fn slot(self, child: Self) -> Option<Slot> {
        self.slots().iter().find(|slot| slot.name == child).copied()
    }

    pub fn takes_extension(self) -> bool {
        self.entry().takes_extension
    }

    pub fn is_business_object(self) -> bool {
        Self::root().slot(self).is_some_and(|slot| slot.repeats)
    }
}

impl PartialEq<&str> for Name {
    fn eq(&self, word: &&str) -> bool {
        self.as_str() == *word
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

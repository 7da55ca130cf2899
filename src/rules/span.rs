//! Ranges of serial numbers, lots or days, and which of them overlap.

use std::cmp::Ordering;

use jiff::civil::Date;

use crate::model::{Basis, Effectivity, natural_order, parse_date};

/// A range whose ends can be compared.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    basis: Basis,
    first: End<'a>,
    last: End<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End<'a> {
    Beginning,
    Day(Date),
    Number(Number<'a>),
    Open,
}

/// A serial or lot number, ordered as people count.
#[derive(Clone, Copy)]
struct Number<'a>(&'a str);

impl Ord for Number<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        natural_order(self.0, other.0)
    }
}

impl PartialOrd for Number<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number<'_> {}

impl<'a> Span<'a> {
    /// The range from `first` to `last`, unless a date in it cannot be read.
    pub fn new(basis: Basis, first: &'a str, last: &'a str) -> Option<Self> {
        let end = |text: &'a str, absent| match text.trim() {
            "" => Some(absent),
            text if basis == Basis::Date => parse_date(text).map(End::Day),
            text => Some(End::Number(Number(text))),
        };
        Some(Self { basis, first: end(first, End::Beginning)?, last: end(last, End::Open)? })
    }

    pub fn of(Effectivity { basis, first, last, .. }: &'a Effectivity) -> Option<Self> {
        Self::new(basis.meaning()?, first, last)
    }

    /// Whether it ends before it starts. Numbers of two patterns, such as `999` and `A001`, have
    /// no known order.
    pub fn is_reversed(&self) -> bool {
        let starts_with_digit = |it: Number| it.0.starts_with(|c: char| c.is_ascii_digit());
        match (self.first, self.last) {
            (End::Number(a), End::Number(b)) if starts_with_digit(a) != starts_with_digit(b) => {
                false
            }
            (first, last) => first > last,
        }
    }

    /// Whether it reaches into a range that starts no earlier. It is usual for one thing to end on
    /// the day that the next begins.
    fn reaches(&self, later: &Self) -> bool {
        self.basis == later.basis
            && (self.last > later.first || (self.last == later.first && self.basis != Basis::Date))
    }
}

/// For each range that overlaps one that starts no later, the tags of that one and of itself.
pub fn overlaps<T: Copy>(mut spans: Vec<(Span, T)>) -> Vec<(T, T)> {
    spans.retain(|(span, _)| span.first <= span.last);
    spans.sort_by_key(|(span, _)| (span.basis.word(), span.first));
    let mut pairs = Vec::new();
    let mut furthest: Option<(Span, T)> = None;
    for (span, tag) in spans {
        let reaching = furthest.filter(|(earlier, _)| earlier.reaches(&span));
        pairs.extend(reaching.map(|(_, earlier)| (earlier, tag)));
        furthest = reaching.filter(|(earlier, _)| earlier.last >= span.last).or(Some((span, tag)));
    }
    pairs
}

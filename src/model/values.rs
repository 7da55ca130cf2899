//! Typed views of text. A value keeps its spelling (`.001`, `007`); its type says how to read it.

use std::cmp::Ordering;
use std::str::FromStr;

use jiff::civil::Date;
use rust_decimal::Decimal;

/// Declares a type that is [`Text`] with methods of its own.
macro_rules! text_type {
    ($(#[$doc:meta])* $name:ident: $syntax:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $name($crate::model::Text);

        const _: () = {
            use $crate::model::Text;
            use $crate::model::reflect::{FieldType, Kind, Syntax, View, ViewMut};

            impl std::ops::Deref for $name {
                type Target = Text;

                fn deref(&self) -> &Text {
                    &self.0
                }
            }

            impl<T: Into<Text>> From<T> for $name {
                fn from(text: T) -> Self {
                    Self(text.into())
                }
            }

            impl std::fmt::Display for $name {
                fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                    self.0.fmt(out)
                }
            }

            impl FieldType for $name {
                const KIND: Kind = Kind::Text(Syntax::$syntax);

                fn view(&self) -> View<'_> {
                    View::Text(&self.0)
                }

                fn view_mut(&mut self) -> ViewMut<'_> {
                    ViewMut::Text(&mut self.0)
                }
            }
        };
    };
}
pub(super) use text_type;

text_type! {
    /// An exact number: a count, an amount or a measurement.
    Quantity: Number
}

impl Quantity {
    /// The number, if the text is one. A decimal comma is not: `1,000` has two readings.
    pub fn value(&self) -> Option<Decimal> {
        let text = self.trim();
        // `Decimal` also takes digit separators, which no source of ours means as such.
        if text.contains('_') || !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        Decimal::from_str(text).or_else(|_| Decimal::from_scientific(text)).ok()
    }

    /// Whether it says that as much is used as is needed.
    pub(crate) fn is_as_required(&self) -> bool {
        ["AR", "ASREQUIRED", "ASREQD", "ASNEEDED"].iter().any(|word| same_word(self, word))
    }

    /// Whether it is one of the words that parts lists use in place of a number, such as `AR`.
    pub fn is_unmeasured(&self) -> bool {
        self.is_as_required() || ["REF", "BULK", "X"].iter().any(|word| same_word(self, word))
    }
}

text_type! {
    /// A date, with or without a time.
    Timestamp: Date
}

impl Timestamp {
    /// The calendar day as written, from `2024-03-12`, `20240312` or `12-MAR-2024`, each with or
    /// without a time after it. `03/12/2024` has two readings and gives none.
    pub fn date(&self) -> Option<Date> {
        parse_date(self)
    }
}

pub(crate) fn parse_date(text: &str) -> Option<Date> {
    const MONTHS: [&str; 12] =
        ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
    fn number<T: FromStr>(digits: &str) -> Option<T> {
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
    }
    fn without_time(text: &str) -> &str {
        text.split(['T', ' ', 'Z', '+']).next().unwrap_or(text)
    }

    let (year, month, day) = match *text.as_bytes() {
        [_, _, _, _, b'-', _, _, b'-', _, _] | [_, _, _, _, b'-', _, _, b'-', _, _, b'T', ..] => {
            (&text[..4], &text[5..7], &text[8..10])
        }
        _ => ("", "", ""),
    };
    // The usual form needs no search for its parts.
    if let (Some(year), Some(month), Some(day)) = (number(year), number(month), number(day)) {
        return Date::new(year, month, day).ok();
    }

    let mut parts = text.trim().splitn(3, ['-', '/', '.', ' ']);
    let first = parts.next()?;
    let (year, month, day) = if first.len() >= 8 {
        let digits = without_time(first);
        if ![8, 12, 14].contains(&digits.len()) {
            return None;
        }
        (digits.get(..4)?, number(digits.get(4..6)?)?, digits.get(6..8)?)
    } else {
        let (month, last) = (parts.next()?, without_time(parts.next()?));
        match MONTHS.iter().position(|name| name.eq_ignore_ascii_case(month)) {
            Some(index) if first.len() <= 2 => (last, index as i8 + 1, first),
            Some(index) => (first, index as i8 + 1, last),
            None => (first, number(month)?, last),
        }
    };
    if year.len() != 4 {
        return None;
    }
    Date::new(number(year)?, month, number(day)?).ok()
}

text_type! {
    /// A revision.
    Revision: Words
}

impl Revision {
    /// The revision as people say it. Oracle Agile writes `A        43927`, the revision padded
    /// and followed by the change that released it; the label of that is `A`.
    pub fn label(&self) -> &str {
        let text = self.trim();
        match text.split_once("  ") {
            Some((label, change)) if !change.trim_start().contains(' ') => label,
            _ => text,
        }
    }

    /// The order of issue: a dash first, then `9` before `10` and `Z` before `AA`.
    pub fn issue_order(&self, other: &Self) -> Ordering {
        natural_order(self.label(), other.label())
    }
}

/// Compares runs of digits by value and runs of letters by length first, as revisions, serial
/// numbers and designators count.
pub(crate) fn natural_order(left: &str, right: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
        let class = |byte: &u8| (byte.is_ascii_digit(), byte.is_ascii_alphabetic());
        text.as_bytes().chunk_by(move |a, b| class(a) == class(b)).map(|run| {
            let zeros = run[..run.len() - 1].iter().take_while(|&&byte| byte == b'0').count();
            (run.len() - zeros, &run[zeros..])
        })
    }
    runs(left).cmp(runs(right))
}

text_type! {
    /// Yes, no, or not stated.
    Flag: Flag
}

impl Flag {
    /// The flag for `value`.
    pub fn of(value: bool) -> Self {
        Self(if value { "Yes" } else { "No" }.into())
    }

    /// The answer, if one is stated.
    pub fn value(&self) -> Option<bool> {
        let is = |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(self.trim()));
        let (yes, no) = (is(["yes", "y", "true", "1"]), is(["no", "n", "false", "0"]));
        (yes || no).then_some(yes)
    }

    /// Whether the answer is yes.
    pub fn is_yes(&self) -> bool {
        self.value() == Some(true)
    }
}

/// Whether two codes or headings differ only in case, spacing and punctuation.
pub(crate) fn same_word(left: &str, right: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        text.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
    }
    letters(left).eq(letters(right))
}

/// Whether `text` has the form of a CAGE code: five digits or capitals, with a digit among them.
pub(crate) fn is_cage_code(text: &str) -> bool {
    text.len() == 5
        && text.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase())
        && text.bytes().any(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_are_exact_and_never_guessed() {
        let value = |text| Quantity::from(text).value().map(|number| number.to_string());
        assert_eq!(value(".001").as_deref(), Some("0.001"));
        assert_eq!(value(" 007 ").as_deref(), Some("7"));
        assert_eq!(value("1.0E-3").as_deref(), Some("0.0010"));
        for text in ["1,000", "1_000", "two", ".", "", "NaN", "1 2"] {
            assert_eq!(value(text), None, "{text}");
        }
    }

    #[test]
    fn dates_are_read_only_where_they_have_one_reading() {
        let same_day = [
            "1998-03-12",
            "1998-03-12T23:30:00-08:00",
            "19980312",
            "19980312T101500.000Z",
            "12-MAR-1998",
            "12 Mar 1998",
            "1998/03/12 10:15",
        ];
        for text in same_day {
            assert_eq!(parse_date(text), Some(Date::constant(1998, 3, 12)), "{text}");
        }
        for text in ["03/12/1998", "12-MAR-98", "1998-02-30", "199803", "日本語のテキスト", ""]
        {
            assert_eq!(parse_date(text), None, "{text}");
        }
    }

    #[test]
    fn a_revision_label_drops_the_releasing_change() {
        assert_eq!(Revision::from("A        43927").label(), "A");
        assert_eq!(Revision::from("Rev A").label(), "Rev A");
    }

    #[test]
    fn revisions_and_serials_count_naturally() {
        for pair in [["-", "A"], ["Z", "AA"], ["9", "10"], ["SN009", "SN10"], ["1.9", "1.10"]] {
            assert_eq!(natural_order(pair[0], pair[1]), Ordering::Less, "{pair:?}");
        }
    }
}

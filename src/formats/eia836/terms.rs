//! The type, size and code list of each term that has a value, from `terms.tsv`.

use super::{TERM_CODE, TERM_TOO_LONG, TERM_TYPE};
use crate::Finding;
use crate::model::{Flag, Quantity, Text, parse_date, same_word};
use crate::words::{listed, quoted};

/// What a term's value may be.
#[derive(Debug, Default)]
pub struct Term {
    kind: Kind,
    /// The most characters.
    size: Option<usize>,
    /// Whether it is prose, which still says something when it is cut short.
    is_prose: bool,
}

#[derive(Debug, Default)]
enum Kind {
    #[default]
    Text,
    OneOf(Vec<&'static str>),
    Boolean,
    Integer,
    Number,
    Date,
    Time,
    Timestamp,
}

pub fn catalog() -> impl Iterator<Item = (&'static str, Term)> {
    include_str!("terms.tsv").lines().skip(1).map(|line| {
        let mut cells = line.split('\t');
        let [word, kind, size, list, codes] = [(); 5].map(|()| cells.next().unwrap_or_default());
        let kind = match (kind, list) {
            ("code", "closed") => Kind::OneOf(codes.split('|').collect()),
            ("code" | "text", _) => Kind::Text,
            ("boolean", _) => Kind::Boolean,
            ("integer", _) => Kind::Integer,
            ("number", _) => Kind::Number,
            ("date", _) => Kind::Date,
            ("time", _) => Kind::Time,
            ("timestamp", _) => Kind::Timestamp,
            _ => panic!("{word} has the unknown type {kind}"),
        };
        let size = size.parse().ok();
        let is_prose = ["Text", "Name", "Place"].iter().any(|end| word.ends_with(end));
        (word, Term { kind, size, is_prose: is_prose && size > Some(10) })
    })
}

impl Term {
    /// What is wrong with `value` as the value of the term `word`, if anything.
    #[inline]
    pub fn check(&self, word: &str, value: &str) -> Option<Finding> {
        let finding = if !value.is_empty() && !self.kind.allows(value.trim_ascii()) {
            let rule = if let Kind::OneOf(_) = self.kind { &TERM_CODE } else { &TERM_TYPE };
            rule.finding(format!("{word} is {}, and must be {}", quoted(value), self.kind.wants()))
        } else {
            let (value, size) = (self.overflow(value).map(|_| value)?, self.size?);
            let (shown, count) = (quoted(value), value.chars().count());
            TERM_TOO_LONG
                .finding(format!("{word} {shown} has {count} characters, and may have {size}"))
        };
        Some(finding.in_field(word))
    }

    /// The offset of the first character past the size.
    #[inline]
    fn overflow(&self, value: &str) -> Option<usize> {
        let size = self.size.filter(|size| value.len() > *size)?;
        value.char_indices().nth(size).map(|(offset, _)| offset)
    }

    /// The nearest thing to `value` that the term can hold, if anything is near.
    #[inline]
    pub fn fit(&self, value: &Text) -> Option<Text> {
        let value =
            if self.kind.allows(value) { value.clone() } else { self.kind.respell(value)? };
        match self.overflow(&value) {
            Some(end) => self.is_prose.then(|| value[..end].into()),
            None => Some(value),
        }
    }
}

impl Kind {
    /// The forms are those of XML Schema, which the dictionary cites.
    #[inline]
    fn allows(&self, value: &str) -> bool {
        let unsigned = || value.strip_prefix(['+', '-']).unwrap_or(value);
        match self {
            Self::Text => true,
            Self::OneOf(codes) => codes.contains(&value),
            Self::Boolean => matches!(value, "true" | "false" | "1" | "0"),
            Self::Integer => is_digits(unsigned()),
            Self::Number => match unsigned().split_once('.') {
                Some(("", digits) | (digits, "")) => is_digits(digits),
                Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
                None => is_digits(unsigned()),
            },
            Self::Date => after_date(value).is_some_and(is_zone),
            Self::Time => is_time(value),
            Self::Timestamp => after_date(value)
                .is_some_and(|rest| rest.strip_prefix('T').map_or_else(|| is_zone(rest), is_time)),
        }
    }

    fn respell(&self, value: &Text) -> Option<Text> {
        let spelled = match self {
            Self::OneOf(codes) => (*codes.iter().find(|code| same_word(code, value))?).to_owned(),
            Self::Boolean => Flag::from(value).value()?.to_string(),
            Self::Integer | Self::Number => Quantity::from(value).value()?.to_string(),
            Self::Date | Self::Timestamp => parse_date(value)?.to_string(),
            Self::Text | Self::Time => return None,
        };
        self.allows(&spelled).then(|| spelled.into())
    }

    fn wants(&self) -> String {
        match self {
            Self::OneOf(codes) => format!("one of {}", listed(codes, 12).replace(" and ", " or ")),
            Self::Text => "text".into(),
            Self::Boolean => "true or false".into(),
            Self::Integer => "a whole number".into(),
            Self::Number => "a number such as 2 or 0.5".into(),
            Self::Date => "a date such as 2024-03-12".into(),
            Self::Time => "a time such as 15:20:00".into(),
            Self::Timestamp => "a date and time such as 2024-03-12T15:20:00Z".into(),
        }
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What follows the start of `text`, if that has the form of `pattern`, where `9` is any digit.
fn after<'a>(text: &'a str, pattern: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(pattern.len())?;
    let fits = |(byte, wanted): (u8, u8)| byte == wanted || wanted == b'9' && byte.is_ascii_digit();
    start.bytes().zip(pattern.bytes()).all(fits).then_some(rest)
}

fn after_date(text: &str) -> Option<&str> {
    after(text, "9999-99-99").filter(|_| parse_date(&text[..10]).is_some())
}

fn is_time(text: &str) -> bool {
    let Some(rest) = after(text, "99:99:99") else { return false };
    let zone =
        after(rest, ".9").map_or(rest, |it| it.trim_start_matches(|c: char| c.is_ascii_digit()));
    &text[..2] < "24" && &text[3..5] < "60" && &text[6..8] <= "60" && is_zone(zone)
}

fn is_zone(text: &str) -> bool {
    ["", "Z", "+99:99", "-99:99"].iter().any(|pattern| after(text, pattern) == Some(""))
}

#[cfg(test)]
mod tests {
    use super::super::vocabulary::Name;

    #[test]
    fn values_are_fitted_to_their_terms_or_withheld() {
        let long = "Department of Very Long Names, Second Floor";
        for (word, value, fitted) in [
            ("ComponentQuantityPerProduct", ".001", Some(".001")),
            ("ComponentQuantityPerProduct", "1.5E-3", Some("0.0015")),
            ("ComponentQuantityPerProduct", "AR", None),
            ("ReleaseDate", "2015-10-27T15:48:00Z", Some("2015-10-27")),
            ("ReleaseDate", "2015-02-30", None),
            ("DateTime", "2015-10-27T15:48:00.25-05:00", Some("2015-10-27T15:48:00.25-05:00")),
            ("DateTime", "2015-10-27T25:48:00", Some("2015-10-27")),
            ("TraceableItemIndicator", "Yes", Some("true")),
            ("FileTypeCode", "pdf", Some("PDF")),
            ("FileTypeCode", "sldprt", None),
            ("Part-MaterialTypeCode", "Anything", Some("Anything")),
            ("OrganizationName", long, Some(&long[..30])),
            ("RegionName", "Nevada", None),
        ] {
            let term = Name::of(word).term().unwrap();
            assert_eq!(term.fit(&value.into()).as_deref(), fitted, "{word} {value}");
            assert_eq!(term.check(word, value).is_none(), fitted == Some(value), "{word} {value}");
        }
    }
}

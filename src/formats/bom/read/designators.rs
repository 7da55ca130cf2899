//! Lists and ranges of reference designators.

use crate::model::Text;

/// The longest range that is spelled out.
const LONGEST_RANGE: u32 = 10_000;
/// How many designators the ranges of one cell may come to, where no quantity vouches for more.
const UNVOUCHED: usize = 1_000;

/// The designators in a cell. The line's `quantity` settles what has two readings.
pub fn split(cell: &str, quantity: Option<usize>) -> Vec<Text> {
    let pieces = cell.split([',', ';', '\n', '\r', '\t', '|', '，', '、', '；']);
    let pieces: Vec<_> = pieces.map(str::trim).filter(|piece| !piece.is_empty()).collect();
    let is_counted = quantity == Some(pieces.len());
    let has_count_of_words =
        quantity == Some(pieces.iter().flat_map(|it| it.split_whitespace()).count());
    let most = quantity.unwrap_or(0).max(UNVOUCHED);
    let mut names = Vec::new();
    let mut add = |name: &str| match Range::of(name) {
        // `J1-2` may be a pin, or a gate.
        Some(range) if !(range.is_short && is_counted) && names.len() + range.len() <= most => {
            names.extend(range.names());
        }
        _ => names.push(Text::from(name)),
    };
    for piece in pieces {
        let words = || piece.split_whitespace();
        let are_names = words().all(|word| is_usual(word) || Range::of(word).is_some());
        let most_are = words().filter(|word| is_usual(word)).count() > 1 && !is_counted;
        if Range::of(piece).is_none() && (are_names || most_are || has_count_of_words) {
            words().for_each(&mut add);
        } else {
            add(piece);
        }
    }
    names
}

/// A name's letters and its number: `R` and `12`.
fn parts(name: &str) -> Option<(&str, &str)> {
    let prefix = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (prefix.len() < name.len()).then(|| name.split_at(prefix.len()))
}

/// Whether a name has the usual form of a designator: `R1`, `LED12`, `U3A`, `SW_4`.
pub fn is_usual(name: &str) -> bool {
    let name = name.strip_suffix(|c: char| c.is_ascii_uppercase()).unwrap_or(name);
    parts(name).is_some_and(|(class, number)| {
        let class = class.trim_end_matches(['_', '$']);
        (1..=6).contains(&class.len())
            && class.chars().all(char::is_alphabetic)
            && number.len() <= 4
    })
}

/// Whether a cell starts with a designator of a class that nearly every circuit has.
pub fn has_common_class(cell: &str) -> bool {
    const CLASSES: [&str; 12] = ["R", "C", "L", "D", "Q", "U", "J", "K", "IC", "SW", "LED", "CN"];
    cell.split_once(|c: char| c.is_ascii_digit()).is_some_and(|(class, _)| CLASSES.contains(&class))
}

struct Range<'a> {
    class: &'a str,
    numbers: std::ops::RangeInclusive<u32>,
    /// How many digits a number is padded to.
    width: usize,
    /// Whether the class is not repeated at the end.
    is_short: bool,
}

impl<'a> Range<'a> {
    fn of(text: &'a str) -> Option<Self> {
        const MARKS: [&str; 9] = ["-", "–", "~", "～", "...", "..", "…", " to ", " thru "];
        let (first, last) = MARKS.iter().find_map(|mark| text.split_once(mark))?;
        let ((class, first), (repeated, last)) = (parts(first.trim())?, parts(last.trim())?);
        let numbers = first.parse().ok()?..=last.parse().ok()?;
        let length = u32::checked_sub(*numbers.end(), *numbers.start())?;
        let is_one_class =
            !class.is_empty() && !class.contains(' ') && ["", class].contains(&repeated);
        let width = if first.starts_with('0') { first.len() } else { 0 };
        (is_one_class && (1..LONGEST_RANGE).contains(&length)).then_some(Self {
            class,
            numbers,
            width,
            is_short: repeated.is_empty(),
        })
    }

    fn len(&self) -> usize {
        (self.numbers.end() - self.numbers.start()) as usize + 1
    }

    fn names(self) -> impl Iterator<Item = Text> {
        let Self { class, numbers, width, .. } = self;
        numbers.map(move |number| format!("{class}{number:0width$}").into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_are_spelled_out_and_names_are_not() {
        let cases = [
            ("R1, R2;R3,", None, "R1|R2|R3"),
            ("C1 C2 C5-C7", None, "C1|C2|C5|C6|C7"),
            ("R08 - R10", Some(3), "R08|R09|R10"),
            ("D1~3", Some(3), "D1|D2|D3"),
            ("J1-2", Some(1), "J1-2"),
            ("R1-C4,R9-R2", None, "R1-C4|R9-R2"),
            ("USB-UART1", Some(1), "USB-UART1"),
            ("SN Label", Some(1), "SN Label"),
            ("GND VCC", Some(2), "GND|VCC"),
            ("R1-R4000000000", None, "R1-R4000000000"),
        ];
        for (cell, quantity, names) in cases {
            assert_eq!(split(cell, quantity).join("|"), names);
        }
    }
}

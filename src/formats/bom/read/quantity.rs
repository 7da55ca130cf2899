//! Quantities as people write them: with a decimal comma, grouped digits or a unit.

use crate::formats::bom::vocabulary::is;
use crate::model::Quantity;

/// What groups digits and is never a decimal mark.
const GAPS: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '’'];

/// A cell's number and its unit, if it is a number with a known unit or none.
pub fn split(cell: &str) -> Option<(&str, &str)> {
    let is_numeric = |c: char| c.is_ascii_digit() || ['.', ','].contains(&c) || GAPS.contains(&c);
    let cell = cell.strip_prefix(['x', '×']).unwrap_or(cell).trim_start();
    let (number, unit) = cell.split_at(cell.find(|c| !is_numeric(c)).unwrap_or(cell.len()));
    let unit = if ["x", "X", "×"].contains(&unit) { "" } else { unit };
    let is_unit = unit.is_empty() || unit.starts_with(char::is_alphabetic) && is("units", unit);
    let number = number.trim_end();
    (is_unit && number.ends_with(|c: char| c.is_ascii_digit())).then_some((number, unit))
}

pub fn is_number(cell: &str) -> bool {
    split(cell).is_some() || Quantity::from(cell).value().is_some()
}

/// `number` with a decimal point and no grouping, if it can be read with this decimal `mark`.
fn read(number: &str, mark: char) -> Option<String> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = number.split_once(mark).unwrap_or((number, ""));
    let groups: Vec<_> = whole.split(|c: char| !c.is_ascii_digit()).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let point = if fraction.is_empty() { "" } else { "." };
    ((groups.len() == 1 || is_grouped) && is_digits(fraction))
        .then(|| format!("{}{point}{fraction}", groups.concat()))
}

/// What a table shows of its decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    point: bool,
    comma: bool,
    /// Whether the file's separator is that of the countries with a decimal comma.
    semicolons: bool,
}

impl Marks {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, separator: Option<u8>) -> Self {
        let mut marks = Self { semicolons: separator == Some(b';'), ..Self::default() };
        for (number, _) in cells.filter(|cell| cell.contains(['.', ','])).filter_map(split) {
            let (point, comma) = (read(number, '.').is_some(), read(number, ',').is_some());
            marks.point |= point && !comma;
            marks.comma |= comma && !point;
        }
        marks
    }

    /// The number in the model's spelling, or as it is where it is none. The error is the two
    /// readings of one that has two.
    pub fn read(self, number: &str) -> Result<String, [String; 2]> {
        match (read(number, '.'), read(number, ',')) {
            (Some(point), Some(comma)) if point != comma => match (self.point, self.comma) {
                (true, false) => Ok(point),
                (false, true) if number.contains(',') => Ok(comma),
                (false, false) if number.contains('.') && !self.semicolons => Ok(point),
                _ => Err([point, comma]),
            },
            (point, comma) => Ok(point.or(comma).unwrap_or_else(|| number.to_owned())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(cells: &[&str], separator: u8) -> String {
        let marks = Marks::of(cells.iter().copied(), Some(separator));
        let read = |cell: &&str| marks.read(cell).unwrap_or_else(|both| both.join(" or "));
        cells.iter().map(read).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn a_number_with_one_reading_is_read_anywhere() {
        let cells = ["1,5", "0,125", ".001", "007", "1.234,5", "1,234.5", "12 000", "1,2,3"];
        assert_eq!(column(&cells, b','), "1.5|0.125|.001|007|1234.5|1234.5|12000|1,2,3");
    }

    #[test]
    fn a_number_with_two_readings_needs_another_that_shows_the_mark() {
        assert_eq!(column(&["1,250"], b';'), "1250 or 1.250");
        assert_eq!(column(&["1,250", "0,5"], b';'), "1.250|0.5");
        assert_eq!(column(&["1,250", "0.5"], b','), "1250|0.5");
        assert_eq!(column(&["1.250"], b','), "1.250");
        assert_eq!(column(&["1.250"], b';'), "1.250 or 1250");
        assert_eq!(column(&["1.250", "0,5"], b','), "1.250 or 1250|0.5");
    }

    #[test]
    fn only_a_known_unit_is_split_off() {
        assert_eq!(split("1,5 m"), Some(("1,5", "m")));
        assert_eq!(split("4x"), Some(("4", "")));
        assert_eq!([split("10k"), split("2-3"), split("1/2 in")], [None; 3]);
    }
}

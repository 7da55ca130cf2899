//! The two kinds of value that are not read verbatim: dates, and words that stand for a blank.

use jiff::civil::Date;

use crate::findings::Findings;
use crate::formats::mil2549::catalog::{Column, Role, Table};
use crate::formats::mil2549::dump::Grid;
use crate::formats::mil2549::rules::{NULL_MARKER, UNCLEAR_DATE};
use crate::model::reflect::Origin;
use crate::model::{Text, parse_date};
use crate::words::quoted;

/// The word that the exporter wrote for a blank, if the tables leave no doubt of it.
pub fn null_marker(
    tables: &[(&Table, &Grid)],
    has_blanks: bool,
    findings: &mut Findings,
) -> Option<&'static str> {
    let occurs = |word: &str, is_meant: &dyn Fn(&Column) -> bool| {
        tables.iter().any(|(table, grid)| {
            let mut meant = table.columns.iter().enumerate().filter(|(_, it)| is_meant(it));
            meant.any(|(at, _)| grid.values(at).iter().any(|value| *value == word))
        })
    };
    let marker = ["\\N", "NULL", "null", "(null)"].into_iter().find(|word| {
        occurs(word, &|it| it.is_date || (!has_blanks && it.role == Role::Optional))
            && !occurs(word, &|it| it.role == Role::Key)
    })?;
    findings.push(NULL_MARKER.finding(format!("{marker} is read as a blank in every table")));
    Some(marker)
}

/// Rewrites each date as CCYYMMDD, or reports why it cannot.
pub fn normalize_dates(table: &Table, grid: &mut Grid, findings: &mut Findings) {
    for (at, column) in table.columns.iter().enumerate().filter(|(_, it)| it.is_date) {
        let (mut written, mut read) = (Text::EMPTY, Ok(Text::EMPTY));
        for row in 0..grid.len() {
            let origin = Origin::new(table.number, grid.line(row), row as u32);
            let cell = grid.cell(row, at);
            if *cell != written {
                (written, read) = (cell.clone(), normalized(cell));
            }
            match &read {
                Ok(date) => grid.set(row, at, date.clone()),
                Err(problem) => {
                    let message = format!("{} in table {table} {problem}", quoted(cell));
                    findings.push(UNCLEAR_DATE.finding(message).at(origin).in_field(column.code));
                }
            }
        }
    }
}

fn normalized(written: &Text) -> Result<Text, &'static str> {
    let text = written.trim();
    if text.is_empty() {
        return Ok(Text::EMPTY);
    }
    let (day, time) = split_time(text);
    let date = parse_date(day).map_or_else(|| with_year_last(day), Ok)?;
    if !is_midnight(time) {
        return Err("has a time of day, which a date cannot hold");
    }
    let digits = format!("{:04}{:02}{:02}", date.year(), date.month(), date.day());
    Ok(if *written == *digits { written.clone() } else { digits.into() })
}

/// The day, and whatever follows it.
fn split_time(text: &str) -> (&str, &str) {
    if text.bytes().take_while(u8::is_ascii_digit).count() >= 8 {
        return text.split_at(8);
    }
    let third = text.splitn(3, ['-', '/', '.', ' ']).nth(2).unwrap_or_default();
    text.split_at(text.len() - third.trim_start_matches(|c: char| c.is_ascii_digit()).len())
}

/// Whether `time` is nothing, or what databases write after a date that has no time.
fn is_midnight(time: &str) -> bool {
    let twelve = time.strip_suffix("AM").and_then(|it| it.trim_start().strip_prefix("12"));
    twelve.unwrap_or(time).chars().all(|c| "0:.+TZ ".contains(c))
}

/// `25/03/1998` or `03/25/1998`, where only one order of day and month gives a date.
fn with_year_last(text: &str) -> Result<Date, &'static str> {
    const NO_DATE: &str = "is not a date";
    let parts: Vec<_> = text.split(['-', '/', '.', ' ']).collect();
    let [first, second, year] = parts[..] else { return Err(NO_DATE) };
    if year.len() == 2 && first.len() <= 2 {
        return Err("does not say which century it is in");
    }
    let date = |month: &str, day: &str| parse_date(&format!("{year}-{month}-{day}"));
    match (date(first, second), date(second, first)) {
        (Some(one), Some(other)) if one != other => Err("may have the day or the month first"),
        (one, other) => one.or(other).ok_or(NO_DATE),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_with_one_reading_is_normalized() {
        let spellings = [
            "19981025",
            "1998-10-25",
            "25-OCT-1998",
            "25 Oct 1998",
            "10/25/1998 12:00:00 AM",
            "25.10.1998",
            "1998-10-25T00:00:00Z",
            "1998-10-25 00:00:00.000",
        ];
        for text in spellings {
            assert_eq!(normalized(&text.into()), Ok("19981025".into()), "{text}");
        }
    }

    #[test]
    fn any_other_date_is_not_guessed() {
        let problems = [
            ("03/12/1998", "may have the day or the month first"),
            ("12-MAR-98", "does not say which century it is in"),
            ("19980230", "is not a date"),
            ("昨日", "is not a date"),
            ("1998-03-12 10:15", "has a time of day, which a date cannot hold"),
            ("199803121015", "has a time of day, which a date cannot hold"),
        ];
        for (text, problem) in problems {
            assert_eq!(normalized(&text.into()), Err(problem), "{text}");
        }
    }
}

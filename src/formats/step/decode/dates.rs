//! Dates and times, as ISO 8601 text.

use std::fmt::Write;

use jiff::civil::{Date, ISOWeekDate, Weekday};

use crate::formats::step::part21::Node;
use crate::formats::step::terms::NO_YEAR;
use crate::model::Timestamp;

/// A date, or a date and time. A placeholder or an impossible date gives none.
pub fn timestamp(node: Option<Node>) -> Timestamp {
    let text = node.and_then(|node| {
        let mut text = date(node.link("date_component").unwrap_or(node))?.to_string();
        text.extend(node.link("time_component").and_then(time));
        Some(text)
    });
    text.unwrap_or_default().into()
}

fn date(node: Node) -> Option<Date> {
    let year = node.integer("year_component").filter(|year| *year > NO_YEAR)?;
    let day: i16 = node.integer("day_component")?;
    if let Some(month) = node.integer("month_component") {
        Date::new(year, month, day.try_into().ok()?).ok()
    } else if let Some(week) = node.integer("week_component") {
        let day = Weekday::from_monday_one_offset(day.try_into().ok()?).ok()?;
        ISOWeekDate::new(year, week, day).ok().map(ISOWeekDate::date)
    } else {
        Date::new(year, 1, 1).ok()?.with().day_of_year(day).build().ok()
    }
}

/// A date must have a time, and a time a zone. A zero without minutes stands for none of either.
fn time(node: Node) -> Option<String> {
    let clock = |node: Node, hour, minute| match (node.integer(hour)?, node.integer(minute)) {
        (0, None) => None,
        (hour @ 0..24, minute @ (None | Some(0..60))) => {
            Some::<(u8, u8)>((hour, minute.unwrap_or(0)))
        }
        _ => None,
    };
    let (hour, minute) = clock(node, "hour_component", "minute_component")?;
    let second: u8 = node.integer("second_component").unwrap_or(0);
    let mut text = format!("T{hour:02}:{minute:02}:{:02}", second.min(59));
    let zone = node.link("zone");
    match zone.and_then(|zone| clock(zone, "hour_offset", "minute_offset")) {
        None => {}
        Some((0, 0)) => text.push('Z'),
        Some((hours, minutes)) => {
            let sign = if *node.text_of("zone", "sense") == "BEHIND" { '-' } else { '+' };
            _ = write!(text, "{sign}{hours:02}:{minutes:02}");
        }
    }
    Some(text)
}

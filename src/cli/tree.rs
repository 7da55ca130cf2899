//! `cmconv tree`: the indented bill of material. `where-used` draws the same table upward.

use std::fmt::Write;

use anstyle::Style;
use anyhow::{Result, bail};

use super::settings::Settings;
use super::{Status, args, console, contents};
use crate::Document;
use crate::analysis::{Branch, Direction, Part, PartId, Structure, TreeRow, is_unfitted};
use crate::formats::Purpose;
use crate::render::text::STRONG;
use crate::words::{grouped, listed, printable, quoted, suggestion};

const FAINT: Style = Style::new().dimmed();

/// Rows that are deeper than this are indented no further, and state their level.
const DEEPEST: usize = 20;

/// A cell that is longer than this does not widen its column.
const WIDEST: usize = 80;

pub fn run(args: &args::Tree) -> Result<Status> {
    let document = open(&args.input, &args.reading)?;
    let structure = Structure::new(&document.package);
    let starts = match &args.part {
        Some(part) => find(&document, &structure, part)?,
        None => structure.roots(),
    };
    let table = table(&structure, &starts, Direction::Down, args.depth);
    console::print(&(markings(&document) + &table))?;
    Ok(Status::Done)
}

pub fn open(input: &std::path::Path, reading: &args::Reading) -> Result<Document> {
    Ok(Document::open(input, &Settings::for_reading(reading)?.options, Purpose::Viewing)?)
}

/// A line for each restriction on the data, since what is printed falls under it too.
pub fn markings(document: &Document) -> String {
    let line = |it: &String| format!("{STRONG}Marked: {}{STRONG:#}\n", printable(it));
    contents::restrictions(document).iter().map(line).collect()
}

/// The parts that a user means: by number, by `NUMBER rev A`, or by a manufacturer's number.
pub fn find(document: &Document, structure: &Structure, wanted: &str) -> Result<Vec<PartId>> {
    let is_wanted = |name: &str| name.trim().eq_ignore_ascii_case(wanted.trim());
    let tests: [&dyn Fn(&Part) -> bool; 3] = [
        &|part| *part.number == wanted,
        &|part| is_wanted(part.number) || is_wanted(&part.title()),
        &|part| {
            part.product.iter().flat_map(|it| &it.manufacturers).any(|it| is_wanted(&it.number))
        },
    ];
    for test in tests {
        let ids = 0..structure.parts.len();
        let found: Vec<_> = ids.filter(|&id| test(&structure.parts[id])).collect();
        if !found.is_empty() {
            return Ok(found);
        }
    }
    let hint = suggestion(wanted, structure.parts.iter().map(|part| part.number.as_str()));
    bail!("{}: no part is numbered {}{hint}", document.files.source.name, quoted(wanted))
}

/// The walk from `starts`, in columns. A column in which no row has a value is left out.
pub fn table(
    structure: &Structure,
    starts: &[PartId],
    direction: Direction,
    depth: Option<usize>,
) -> String {
    if starts.is_empty() {
        return "The package has no items.\n".into();
    }
    let mut rows = vec![["Part", "Rev", "Qty", "Find", "Name", "Notes"].map(String::from)];
    // The rows that the current one hangs from.
    let mut above = Vec::<TreeRow>::new();
    for row in structure.walk_to(starts, direction, depth.unwrap_or(usize::MAX)) {
        above.truncate(row.depth);
        let part = &structure.parts[row.part];
        let used = above.last().filter(|_| direction == Direction::Up);
        let used = used.map_or(part, |it| &structure.parts[it.part]);
        let quantity = row.line.map(|line| used.quantity(line)).unwrap_or_default();
        let find = row.line.map_or("", |line| &line.find_number);
        let (number, notes) = (indent(&above, row) + part.number, notes(part, row, direction));
        let cells = [&*number, &part.revision, &quantity, find, part.name, &notes];
        rows.push(cells.map(|cell| printable(cell).into_owned()));
        above.push(row);
    }

    let widths: [_; 6] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        let is_used = rows[1..].iter().any(|row| !row[column].is_empty());
        widths.filter(|width| is_used && *width <= WIDEST).max()
    });
    let mut text = String::new();
    for (at, row) in rows.iter().enumerate() {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            _ = match (column, widths[column]) {
                (_, None) => continue,
                (2 | 3, Some(width)) => write!(line, "{cell:>width$}  "),
                (5, _) if at > 0 && !cell.is_empty() => write!(line, "{FAINT}{cell}{FAINT:#}"),
                (_, Some(width)) => write!(line, "{cell:width$}  "),
            };
        }
        let style = if at == 0 { STRONG } else { Style::new() };
        _ = writeln!(text, "{style}{}{style:#}", line.trim_end());
    }
    text
}

fn indent(above: &[TreeRow], row: TreeRow) -> String {
    let trunks =
        above.iter().take(DEEPEST).skip(1).map(|it| if it.is_last { "   " } else { "│  " });
    let twig = match row.depth {
        0 => String::new(),
        1..=DEEPEST => if row.is_last { "└─ " } else { "├─ " }.into(),
        level => format!("[{}] ", grouped(level as u64)),
    };
    trunks.collect::<String>() + &twig
}

fn notes(part: &Part, row: TreeRow, direction: Direction) -> String {
    let designators = row.line.iter().flat_map(|line| &line.designators);
    let designators = listed(designators.map(|it| &it.name), 6);
    let remark = match row.branch {
        Branch::Cycle => "(cycle: it contains itself)",
        Branch::Repeat => "(continued above)",
        Branch::Leaf if !part.links(direction).is_empty() => "(more levels)",
        _ if row.line.is_some_and(is_unfitted) => "(do not fit)",
        _ if part.product.is_none() => "(not in the package)",
        _ => "",
    };
    format!("{designators} {remark}").trim().into()
}

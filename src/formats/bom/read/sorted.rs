//! Puts the BOM sheet of our own workbook back in its order, after someone has sorted it.
//!
//! A row's level says which assembly it is in only while the rows stand as they were written.

use std::cmp::Ordering;

use foldhash::HashMap;

use super::columns::is_ours;
use super::hierarchy::level;
use super::listed::lines;
use crate::findings::Findings;
use crate::formats::bom::role::Role;
use crate::formats::bom::rules::SORTED_SHEET;
use crate::formats::bom::sheet::{Sheet, SheetRow};
use crate::formats::bom::{lists, parts};
use crate::model::{Text, natural_order};

pub fn restore_order(sheets: &mut [Sheet], findings: &mut Findings) {
    let used_in =
        lines(sheets, lists::PARTS).map(|it| (it.cell(parts::NUMBER), it.cell(parts::USED_IN)));
    let used_in: HashMap<_, _> = used_in.collect();
    for sheet in sheets {
        let Some(at) = sheet.rows.iter().take(super::tables::TITLES).position(is_ours) else {
            continue;
        };
        let (header, rows) = sheet.rows[at..].split_first_mut().expect("the headings are a row");
        let column =
            |heading: &str| header.filled().find(|(_, cell)| *cell == heading).map(|(at, _)| at);
        let [stated, levels, numbers] =
            [lists::POSITION, Role::Level.heading(), Role::Number.heading()].map(column);
        let positions = match (stated, levels.zip(numbers)) {
            (Some(stated), _) => stated_positions(rows, stated),
            (None, Some(columns)) if !used_in.is_empty() => {
                positions_by_use(rows, columns, &used_in)
            }
            _ => continue,
        };
        let is_moved = stated.is_some() && is_one_move(&positions) && !is_sorted_by_a_column(rows);
        // The positions are not data.
        let all = rows.iter_mut().chain([&mut *header]);
        all.filter_map(|row| row.cells.get_mut(stated?)).for_each(|cell| *cell = Text::EMPTY);
        if positions.is_sorted() {
            continue;
        } else if is_moved {
            let message = "rows have been moved, and were read where they now stand";
            findings.push(SORTED_SHEET.finding(message).at_line(header.line));
            continue;
        }
        let message = "the rows have been sorted, and were read in the order they were written in";
        findings.push(SORTED_SHEET.finding(message).at_line(header.line));
        let mut placed: Vec<_> =
            positions.into_iter().zip(rows.iter_mut().map(std::mem::take)).collect();
        placed.sort_by_key(|(position, _)| *position);
        rows.iter_mut().zip(placed).for_each(|(row, (_, sorted))| *row = sorted);
    }
}

/// The position that each row states. A row that someone has added stays below the one above.
fn stated_positions(rows: &[SheetRow], column: usize) -> Vec<usize> {
    let mut last = 0;
    let position = |row: &SheetRow| {
        last = row.get(column).parse().unwrap_or(last);
        last
    };
    rows.iter().map(position).collect()
}

/// Whether moving or copying one block of rows gives this order. That steps back just once.
fn is_one_move(positions: &[usize]) -> bool {
    positions.windows(2).filter(|pair| pair[0] > pair[1]).count() == 1
}

/// Whether the cells of some column differ, and rise or fall. Blanks may stand at either end.
fn is_sorted_by_a_column(rows: &[SheetRow]) -> bool {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    (0..width).any(|column| {
        let mut cells: Vec<_> = rows.iter().map(|row| row.get(column).to_lowercase()).collect();
        cells.dedup();
        let is_varied = cells.len() > 1;
        let filled = cells.strip_suffix(&[String::new()]).or(cells.strip_prefix(&[String::new()]));
        let filled = filled.unwrap_or(&cells);
        let is_steady = |order: fn(&str, &str) -> Ordering| {
            filled.windows(3).all(|it| order(&it[0], &it[1]) == order(&it[1], &it[2]))
        };
        is_varied
            && !filled.contains(&String::new())
            && (is_steady(natural_order) || is_steady(str::cmp))
    })
}

/// The positions in a workbook that has no column for them, if it has been sorted by level. The Parts
/// sheet says which assemblies use each part.
fn positions_by_use(
    rows: &[SheetRow],
    (levels, numbers): (usize, usize),
    used_in: &HashMap<Text, Text>,
) -> Vec<usize> {
    let levels: Option<Vec<_>> = rows.iter().map(|row| level(row.get(levels))).collect();
    let Some(levels) = levels.filter(|levels| levels.is_sorted()) else { return Vec::new() };
    let (mut children, mut tops) = (vec![Vec::new(); rows.len()], Vec::new());
    let mut by_number = HashMap::<_, Vec<usize>>::default();
    let mut turns = HashMap::<_, usize>::default();
    for (at, (row, &level)) in rows.iter().zip(&levels).enumerate() {
        let number = row.get(numbers);
        let users = used_in
            .get(number)
            .into_iter()
            .flat_map(|it| it.split(", ").flat_map(|it| it.split(" and ")));
        let above = level.checked_sub(1);
        let users = users.filter_map(|user| by_number.get(&(user, above?))).flatten();
        let mut users: Vec<_> = users.copied().collect();
        users.sort_unstable();
        // A sort keeps equal rows in order, so the rows of one part go to its assemblies in turn.
        let turn = turns.entry((number, level)).and_modify(|turn| *turn += 1).or_default();
        let nearest = || levels.partition_point(|other| *other < level).checked_sub(1);
        let parent = users.get(*turn).or(users.last()).copied().or_else(nearest);
        parent.map_or(&mut tops, |parent| &mut children[parent]).push(at);
        by_number.entry((number, level)).or_default().push(at);
    }
    // Each row comes before its children, and they before its next sibling.
    let (mut positions, mut waiting) =
        (vec![0; rows.len()], Vec::from_iter(tops.into_iter().rev()));
    for position in 0.. {
        let Some(row) = waiting.pop() else { break };
        positions[row] = position;
        waiting.extend(children[row].iter().rev());
    }
    positions
}

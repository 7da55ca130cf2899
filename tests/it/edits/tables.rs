//! Edits to the tables of a dump. A partner saves and sorts the supplemental ones too.

use std::path::Path;

use super::edit::{Edit, NEW_REVISION, shuffle};
use crate::dump_routes::tables;
use crate::random_pdx::Random;

pub fn edit_dump(folder: &Path, edit: &Edit, random: &mut Random) {
    // What the standard has no field for can only be edited where it is carried.
    let (all, is_own) = (tables(folder), |name: &str| !name.starts_with('X'));
    let mut cells = all.iter().filter(|(name, _)| is_own(name)).flat_map(|(_, rows)| rows.concat());
    let is_carried = matches!(edit, Edit::Replace(_)) && !cells.any(|mut it| edit.replace(&mut it));
    for (name, mut rows) in all {
        let (header, body) = rows.split_first_mut().unwrap();
        match edit {
            Edit::Sort => shuffle(body, random),
            Edit::Resave => body.iter_mut().flatten().for_each(|cell| *cell = resaved(cell)),
            _ if is_own(&name) == is_carried => {}
            _ => body.iter_mut().for_each(|row| edit_row(header, row, edit)),
        }
        let mark = if matches!(edit, Edit::Resave) { "\u{FEFF}" } else { "" };
        let mut writer = csv::Writer::from_writer(mark.as_bytes().to_vec());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        std::fs::write(folder.join(name), writer.into_inner().unwrap()).unwrap();
    }
}

fn edit_row(header: &[String], row: &mut [String], edit: &Edit) {
    if let Edit::Revision { number, old } = edit {
        // A component's number stands beside the revision of its assembly.
        let is_subject = |(name, cell): (&String, &String)| cell == number && name != "PARNUM210";
        if header.iter().zip(&*row).any(is_subject) {
            let cells = header.iter().zip(&mut *row);
            let revisions = cells.filter(|(name, cell)| {
                (name.contains("REV") || *name == "DOCCRV266") && *cell == old
            });
            revisions.for_each(|(_, cell)| *cell = NEW_REVISION.into());
        }
    }
    row.iter_mut().for_each(|cell| _ = edit.replace(cell));
}

/// A cell as a spreadsheet program saves it, having taken it for a number, a date or a truth value.
fn resaved(cell: &str) -> String {
    let parts: Vec<_> = cell.split('-').map(str::parse::<u16>).collect();
    match (cell.parse::<f64>(), &parts[..]) {
        (Ok(number), _) if number.is_finite() && number >= 1e11 => format!("{number:.5E}"),
        (Ok(number), _) if number.is_finite() => number.to_string(),
        (_, [Ok(year), Ok(month), Ok(day)]) => format!("{month}/{day}/{year}"),
        _ if cell.eq_ignore_ascii_case("true") => "TRUE".into(),
        _ => cell.into(),
    }
}

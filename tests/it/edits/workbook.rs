//! Edits to a workbook, which is read and written anew by other libraries' plain calls.

use std::path::Path;

use calamine::Reader;

use super::edit::{Edit, NEW_REVISION};
use crate::random_pdx::Random;

pub fn edit_workbook(path: &Path, edit: &Edit, random: &mut Random) {
    let (mut saved, mut opened) =
        (rust_xlsxwriter::Workbook::new(), calamine::open_workbook_auto(path).unwrap());
    for (name, range) in opened.worksheets() {
        let mut rows: Vec<Vec<_>> = range.rows().map(<[_]>::to_vec).collect();
        let is_heading = |cell: &calamine::Data| cell == "Part Number" || cell == "Change";
        let top = rows.iter().position(|row| row.iter().any(is_heading)).unwrap_or(0);
        let (header, body) = rows[top..].split_first_mut().unwrap();
        let column = random.below(header.len());
        match edit {
            Edit::Sort => body.sort_by_key(|row| row[column].to_string()),
            _ => body.iter_mut().for_each(|row| edit_row(header, row, edit)),
        }
        let sheet = saved.add_worksheet().set_name(name).unwrap();
        for (row, cells) in (0..).zip(&rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    calamine::Data::Float(number) => sheet.write(row, column, *number).unwrap(),
                    other => sheet.write(row, column, other.to_string()).unwrap(),
                };
            }
        }
    }
    saved.save(path).unwrap();
}

fn edit_row(header: &[calamine::Data], row: &mut [calamine::Data], edit: &Edit) {
    let is_about_it = |row: &[calamine::Data], at: usize| matches!(edit, Edit::Revision { number, .. } if at > 0 && row[at - 1] == **number);
    for at in 0..row.len() {
        let mut text = row[at].to_string();
        if header[at].to_string().ends_with("Revision") && is_about_it(row, at) {
            row[at] = calamine::Data::String(NEW_REVISION.into());
        } else if edit.replace(&mut text) {
            row[at] = calamine::Data::String(text);
        }
    }
}

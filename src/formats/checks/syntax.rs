//! Finds and replaces the values of a file by its syntax alone, without any of cmconv's readers.

use std::fs;
use std::path::Path;

use serde_json::Value;

/// Takes a value's place and the value, and may give another value to put there. The place of a
/// cell ends in its row, as in `Quantity#5`.
pub type Visit<'a> = &'a mut dyn FnMut(&str, &str) -> Option<String>;

/// Visits each value in a file or a folder. Gives false for an archive or a database.
pub fn visit_values(path: &Path, visit: Visit) -> bool {
    if path.is_dir() {
        let mut files: Vec<_> = path.read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        files.sort();
        return files.iter().filter(|it| it.is_file()).all(|file| visit_values(file, visit));
    }
    #[cfg(feature = "workbook")]
    if path.extension().is_some_and(|it| it == "xlsx") {
        workbook(path, visit);
        return true;
    }
    let Some(text) = fs::read_to_string(path).ok().filter(|it| !it.contains('\0')) else {
        return false;
    };
    let edited = match text.trim_start_matches('\u{FEFF}') {
        text if text.starts_with("<!doctype html") => page(text, visit),
        text if text.starts_with('<') => xml(text, visit),
        text if text.starts_with('{') => json(text, visit),
        text if text.starts_with("ISO-10303-21") => part21(text, visit),
        text => delimited(path.file_stem().unwrap().to_str().unwrap(), text, visit),
    };
    fs::write(path, edited).unwrap();
    true
}

/// Places are `Item/@description` and `NoteText`.
fn xml(text: &str, visit: Visit) -> String {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options).unwrap();
    let mut edits = Vec::new();
    for node in document.descendants() {
        for attribute in node.attributes() {
            let place = format!("{}/@{}", node.tag_name().name(), attribute.name());
            edits.extend(visit(&place, attribute.value()).map(|it| (attribute.range_value(), it)));
        }
        if let Some(value) = node.text().filter(|it| node.is_text() && !it.trim().is_empty()) {
            let place = node.parent().unwrap().tag_name().name();
            edits.extend(visit(place, value).map(|it| (node.range(), it)));
        }
    }
    let mut text = text.to_owned();
    edits.into_iter().rev().for_each(|(range, value)| text.replace_range(range, &value));
    text
}

/// A place is the nearest key.
fn json(text: &str, visit: Visit) -> String {
    fn walk(value: &mut Value, place: &str, visit: Visit) {
        match value {
            Value::Object(fields) => fields.iter_mut().for_each(|(key, it)| walk(it, key, visit)),
            Value::Array(members) => members.iter_mut().for_each(|it| walk(it, place, visit)),
            Value::String(text) => *text = visit(place, text).unwrap_or(text.clone()),
            _ => {}
        }
    }
    let mut document = serde_json::from_str(text).unwrap();
    walk(&mut document, "", visit);
    document.to_string()
}

/// A page has its data as JSON.
fn page(text: &str, visit: Visit) -> String {
    let (_, rest) = text.split_once("type=\"application/json\"").unwrap();
    json(rest.split_once('>').unwrap().1.split_once("</script>").unwrap().0, visit);
    text.into()
}

/// A place is an entity. Only strings are values.
fn part21(text: &str, visit: Visit) -> String {
    let pattern =
        regex_lite::Regex::new(r"(?s)/\*.*?\*/|([A-Z_0-9]+)\s*\(|'((?:[^']|'')*)'").unwrap();
    let mut entity = String::new();
    let replace = |found: &regex_lite::Captures| {
        let is_type = |name: &str| name.ends_with("_MEASURE") || name == "IDENTIFIER";
        found
            .get(1)
            .filter(|name| !is_type(name.as_str()))
            .inspect(|it| entity = it.as_str().into());
        let new = found.get(2).and_then(|value| visit(&entity, value.as_str()));
        new.map_or(found[0].to_owned(), |new| format!("'{new}'"))
    };
    pattern.replace_all(text, replace).into()
}

/// Places are `225.QUANTY225` in a file whose name starts with a table's number, or else headings.
fn delimited(name: &str, text: &str, visit: Visit) -> String {
    let separator = if text.contains('\t') { b'\t' } else { b',' };
    let mut reader = csv::ReaderBuilder::new();
    let reader =
        reader.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut rows: Vec<Vec<String>> = reader.into_deserialize().map(Result::unwrap).collect();
    let table = name.split_once('_').map_or(String::new(), |(number, _)| format!("{number}."));
    grid(&table, &mut rows, visit);
    let mut writer =
        csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(Vec::new());
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// The headings are the first of the fullest rows.
fn grid(prefix: &str, rows: &mut [Vec<String>], visit: Visit) {
    let filled = |at: &usize| rows[*at].iter().filter(|it| !it.is_empty()).count();
    let top = (0..rows.len()).rev().max_by_key(filled).unwrap_or(0);
    let Some((header, body)) = rows[top..].split_first_mut() else { return };
    for (line, row) in (top + 2..).zip(body) {
        for (heading, cell) in header.iter().zip(row) {
            *cell = visit(&format!("{prefix}{heading}#{line}"), cell).unwrap_or(cell.clone());
        }
    }
}

#[cfg(feature = "workbook")]
fn workbook(path: &Path, visit: Visit) {
    use calamine::Reader;
    let mut saved = rust_xlsxwriter::Workbook::new();
    for (name, range) in calamine::open_workbook_auto(path).unwrap().worksheets() {
        let cells = |row: &[calamine::Data]| row.iter().map(ToString::to_string).collect();
        let mut rows: Vec<_> = range.rows().map(cells).collect();
        grid(&format!("{name}."), &mut rows, visit);
        saved.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows).unwrap();
    }
    saved.save(path).unwrap();
}

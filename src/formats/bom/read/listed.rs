//! Reads the manufacturers, changes and attachments of our own workbook.

use foldhash::HashMap;

use crate::findings::Findings;
use crate::formats::bom::Place;
use crate::formats::bom::lists::*;
use crate::formats::bom::rules::SKIPPED_ROW;
use crate::formats::bom::sheet::{Row, Sheet};
use crate::model::{
    AffectedItem, ApprovedManufacturer, Attachment, Change, Index, Package, Text, ThinVec,
};
use crate::words::quoted;

pub const SHEETS: [&str; 3] = [MANUFACTURERS, CHANGES, ATTACHMENTS];

/// A row, and the headings above it.
#[derive(Clone, Copy)]
struct Line<'a> {
    sheet: &'a str,
    header: &'a Row,
    row: &'a Row,
}

impl Line<'_> {
    fn cell(self, heading: &str) -> Text {
        let column = self.header.filled().find(|(_, cell)| *cell == heading);
        column.map(|(at, _)| self.row.text(at)).unwrap_or_default()
    }

    fn item(self) -> ([Text; 3], bool) {
        let [number, revision, source, kind] = ITEM.map(|role| self.cell(role.heading()));
        ([number, revision, source], !kind.is_empty())
    }

    fn skip(self, findings: &mut Findings) {
        let (words, sheet, row) = (quoted(&self.row.words()), self.sheet, self.row.line);
        let message =
            format!("row {row} of the sheet {sheet}, {words}, is about nothing in the workbook");
        findings.push(SKIPPED_ROW.finding(message));
    }
}

fn lines<'a>(sheets: &'a [Sheet], name: &'a str) -> impl Iterator<Item = Line<'a>> {
    sheets.iter().filter(move |sheet| sheet.name == name).flat_map(move |sheet| {
        // The rows of markings above the headings have one cell.
        let mut rows = sheet.rows.iter().skip_while(|row| row.filled().count() < 2);
        let header = rows.next();
        rows.filter_map(move |row| Some(Line { sheet: name, header: header?, row }))
    })
}

pub fn read(sheets: &[Sheet], package: &mut Package, findings: &mut Findings) {
    let (index, mut items) = (Index::new(package), HashMap::default());
    for (id, it) in index.products() {
        let identity = [it.number.clone(), index.revision_label(it), it.source.clone()];
        items.insert((identity, it.sort().is_document()), id.index());
    }
    // A revision that was changed on the BOM alone leaves no doubt where the number has only one.
    let by_number = |line: Line| match index.numbered(&line.item().0[0]) {
        [only] => Some(only.index()),
        _ => None,
    };
    let item = |line: Line| items.get(&line.item()).copied().or_else(|| by_number(line));
    let [makers, files] = [MANUFACTURERS, ATTACHMENTS]
        .map(|name| lines(sheets, name).map(|line| (line, item(line))).collect::<Vec<_>>());

    for (line, item) in makers {
        let origin = Place::ListedManufacturer.in_row(line.row.line);
        let row = ApprovedManufacturer { origin, ..MANUFACTURER.record(|it| line.cell(it)) };
        match item {
            Some(item) => package.products[item].manufacturers.push(row),
            None => line.skip(findings),
        }
    }
    package.changes = changes(sheets);
    let changes: HashMap<_, _> =
        package.changes.iter().enumerate().map(|(at, it)| (it.number.clone(), at)).collect();
    for (line, item) in files.into_iter().filter(|(line, _)| line.cell(OF_OTHER).is_empty()) {
        let origin = Place::Attachment.in_row(line.row.line);
        let file = Attachment { origin, ..ATTACHMENT.record(|it| line.cell(it)) };
        let change = line.cell(OF_CHANGE);
        match (item, changes.get(&change)) {
            _ if change.is_empty() && line.item().0[0].is_empty() => package.attachments.push(file),
            (Some(item), _) => package.products[item].attachments.push(file),
            (None, Some(&change)) => package.changes[change].attachments.push(file),
            (None, None) => line.skip(findings),
        }
    }
}

/// A change has a row for each item that it affects.
fn changes(sheets: &[Sheet]) -> ThinVec<Change> {
    let (mut changes, mut known) = (ThinVec::<Change>::new(), HashMap::default());
    for line in lines(sheets, CHANGES) {
        let origin = Place::Change.in_row(line.row.line);
        let change = Change { origin, ..CHANGE.record(|it| line.cell(it)) };
        let identity =
            [&change.source, &change.number, &change.revision, &change.kind].map(Text::clone);
        let at = *known.entry(identity).or_insert_with(|| {
            changes.push(change);
            changes.len() - 1
        });
        let affected: AffectedItem = AFFECTED.record(|it| line.cell(it));
        if affected != AffectedItem::default() {
            let origin = Place::Affected.in_row(line.row.line);
            changes[at].affected.push(AffectedItem { origin, ..affected });
        }
    }
    changes
}

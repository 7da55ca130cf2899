//! Reads the manufacturers, changes and attachments of our own workbook.

use foldhash::HashMap;

use crate::analysis::Structure;
use crate::findings::Findings;
use crate::formats::bom::lists::*;
use crate::formats::bom::rules::{SHEETS_DISAGREE, SKIPPED_ROW};
use crate::formats::bom::sheet::{Sheet, SheetRow};
use crate::formats::bom::{RowPart, parts};
use crate::model::{
    AffectedItem, ApprovedManufacturer, Attachment, Change, Index, Package, Text, ThinVec,
};
use crate::words::quoted;

pub const SHEETS: [&str; 3] = [MANUFACTURERS, CHANGES, ATTACHMENTS];

/// A row, and the headings above it.
#[derive(Clone, Copy)]
pub struct ListedRow<'a> {
    sheet: &'a str,
    header: &'a SheetRow,
    row: &'a SheetRow,
}

impl ListedRow<'_> {
    pub fn cell(self, heading: &str) -> Text {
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
        findings.push(SKIPPED_ROW.finding(message).losing(self.place(), 1));
    }

    fn place(self) -> String {
        format!("sheet {}, row {}", self.sheet, self.row.line)
    }

    /// Reports a cell that is not read, because another place says otherwise.
    fn disagree(self, heading: &str, other: &str, taken: &str, findings: &mut Findings) {
        let (place, value, taken) = (self.place(), quoted(&self.cell(heading)), quoted(taken));
        let message =
            format!("{place} has {value} as {heading}, but {other} gives {taken}, which is taken");
        findings
            .push(SHEETS_DISAGREE.finding(message).losing(format!("{place}, column {heading}"), 1));
    }
}

pub fn lines<'a>(sheets: &'a [Sheet], name: &'a str) -> impl Iterator<Item = ListedRow<'a>> {
    sheets.iter().filter(move |sheet| sheet.name == name).flat_map(move |sheet| {
        // The rows of markings above the headings have one cell.
        let mut rows = sheet.rows.iter().skip_while(|row| row.filled().count() < 2);
        let header = rows.next();
        rows.filter_map(move |row| Some(ListedRow { sheet: name, header: header?, row }))
    })
}

pub fn read(sheets: &[Sheet], package: &mut Package, findings: &mut Findings) {
    let (index, mut items) = (Index::new(package), HashMap::default());
    for (id, it) in index.products() {
        let identity = [it.number.clone(), index.revision_label(it), it.source.clone()];
        items.insert((identity, it.sort().is_document()), id.index());
    }
    // A revision that was changed on the BOM alone leaves no doubt where the number has only one.
    let by_number = |line: ListedRow| match index.numbered(&line.item().0[0]) {
        [only] => Some(only.index()),
        _ => None,
    };
    let item = |line: ListedRow| items.get(&line.item()).copied().or_else(|| by_number(line));
    let [makers, files] = [MANUFACTURERS, ATTACHMENTS]
        .map(|name| lines(sheets, name).map(|line| (line, item(line))).collect::<Vec<_>>());

    for (line, item) in makers {
        let origin = RowPart::ListedManufacturer.in_row(line.row.line);
        let row = ApprovedManufacturer { origin, ..MANUFACTURER.record(|it| line.cell(it)) };
        match item {
            Some(item) => package.products[item].manufacturers.push(row),
            None => line.skip(findings),
        }
    }
    package.changes = changes(sheets, findings);
    let changes: HashMap<_, _> =
        package.changes.iter().enumerate().map(|(at, it)| (it.number.clone(), at)).collect();
    for (line, item) in files {
        let origin = RowPart::Attachment.in_row(line.row.line);
        let file = Attachment { origin, ..ATTACHMENT.record(|it| line.cell(it)) };
        let change = line.cell(OF_CHANGE);
        match (item, changes.get(&change)) {
            _ if !line.cell(OF_OTHER).is_empty() => line.skip(findings),
            _ if change.is_empty() && line.item().0[0].is_empty() => package.attachments.push(file),
            (Some(item), _) => package.products[item].attachments.push(file),
            (None, Some(&change)) => package.changes[change].attachments.push(file),
            (None, None) => line.skip(findings),
        }
    }
    check_parts(sheets, package, findings);
}

/// Reports the edits on the Parts sheet. It only repeats the other sheets, which are what is read.
fn check_parts(sheets: &[Sheet], package: &Package, findings: &mut Findings) {
    let is_edited = |line: &ListedRow| {
        let cells = parts::HEADINGS.map(|heading| line.cell(heading));
        line.cell(parts::CHECK)
            != parts::check(parts::HEADINGS.into_iter().zip(cells.iter().map(Text::as_str)))
    };
    let edited: Vec<_> = lines(sheets, PARTS).filter(is_edited).collect();
    if edited.is_empty() {
        return;
    }
    let (structure, mut by_number) = (Structure::new(package), HashMap::<_, Vec<_>>::default());
    for row in parts::rows(&structure, &structure.roots()) {
        by_number.entry(row[0].clone()).or_default().push(row);
    }
    for line in edited {
        let number = line.cell(parts::NUMBER);
        let items = structure.index.numbered(&number).iter().map(|id| structure.index.product(*id));
        let mut sources = items.flat_map(|item| &item.manufacturers);
        let has_source = sources.any(|it| {
            it.number == line.cell(parts::MPN)
                && it.manufacturer.name == line.cell(parts::MANUFACTURER)
        });
        let differences = |row: &Vec<Text>| -> Vec<_> {
            let cells = parts::HEADINGS.into_iter().zip(row.clone());
            let differs = |(heading, cell): &(&str, Text)| match *heading {
                parts::KIND => false,
                parts::MANUFACTURER | parts::MPN if has_source => false,
                _ => line.cell(heading) != cell.trim(),
            };
            cells.filter(differs).collect()
        };
        match by_number.get(&number).into_iter().flatten().map(differences).min_by_key(Vec::len) {
            Some(cells) => cells.iter().for_each(|(heading, cell)| {
                line.disagree(heading, "the rest of the workbook", cell, findings)
            }),
            None => line.skip(findings),
        }
    }
}

/// A change has a row for each item that it affects.
fn changes(sheets: &[Sheet], findings: &mut Findings) -> ThinVec<Change> {
    let (mut changes, mut known) = (ThinVec::<Change>::new(), HashMap::default());
    for line in lines(sheets, CHANGES) {
        let origin = RowPart::Change.in_row(line.row.line);
        let change = Change { origin, ..CHANGE.record(|it| line.cell(it)) };
        let identity =
            [&change.source, &change.number, &change.revision, &change.kind].map(Text::clone);
        let cells = CHANGE.cells(&change);
        let at = *known.entry(identity).or_insert_with(|| {
            changes.push(change);
            changes.len() - 1
        });
        for ((heading, first), cell) in CHANGE.headings().zip(CHANGE.cells(&changes[at])).zip(cells)
        {
            if !cell.is_empty() && cell != first {
                line.disagree(heading, "the change's first row", &first, findings);
            }
        }
        let affected: AffectedItem = AFFECTED.record(|it| line.cell(it));
        if affected != AffectedItem::default() {
            let origin = RowPart::Affected.in_row(line.row.line);
            changes[at].affected.push(AffectedItem { origin, ..affected });
        }
    }
    changes
}

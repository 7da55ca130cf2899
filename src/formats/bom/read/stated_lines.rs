//! Sorts the rows of a table into BOM lines, their continuations, and what is neither.

use super::columns::Columns;
use super::designators;
use super::quantity::{self, Marks};
use super::tables::Table;
use crate::findings::Findings;
use crate::formats::bom::RowPart;
use crate::formats::bom::role::Role::{self, *};
use crate::formats::bom::rules::*;
use crate::formats::bom::sheet::SheetRow;
use crate::formats::bom::vocabulary::{has_word, is};
use crate::model::{self, ApprovedManufacturer, Party, Text};
use crate::words::{counted, quoted};

/// The line type of a part that is not to be fitted.
const DO_NOT_FIT: &str = "Do not fit";

/// How many values of a line a further row is compared with.
const COMPARED: usize = 200;

/// What the sheet says of one BOM line and its part.
#[derive(Clone, Debug)]
pub struct StatedLine {
    pub line: u32,
    values: [Text; Role::ALL.len()],
    /// How many spaces its part number starts with.
    pub indent: usize,
    pub designators: Vec<Text>,
    pub manufacturers: Vec<ApprovedManufacturer>,
    /// The values that have no field, by column.
    pub others: Vec<(usize, Text)>,
}

impl std::ops::Index<Role> for StatedLine {
    type Output = Text;

    fn index(&self, role: Role) -> &Text {
        &self.values[role as usize]
    }
}

impl std::ops::IndexMut<Role> for StatedLine {
    fn index_mut(&mut self, role: Role) -> &mut Text {
        &mut self.values[role as usize]
    }
}

impl StatedLine {
    pub fn new(line: u32) -> Self {
        let (designators, manufacturers, others) = Default::default();
        Self { line, values: [Text::EMPTY; _], indent: 0, designators, manufacturers, others }
    }

    fn has_any(&self, roles: &[Role]) -> bool {
        roles.iter().any(|role| !self[*role].is_empty())
    }

    /// Whether each of these values is left out, or repeats that of the entry `above`.
    fn repeats(&self, above: &Self, roles: &[Role]) -> bool {
        roles.iter().all(|role| self[*role].is_empty() || self[*role] == above[*role])
    }

    /// Odoo writes a product as `[number] name`.
    fn split_label(&mut self, role: Role) {
        let label = self[role].clone();
        if let Some((number, name)) = label.strip_prefix('[').and_then(|it| it.split_once("] ")) {
            self[role] = number.into();
            let place = match role {
                Parent => ParentName,
                _ if self[Name].is_empty() => Name,
                _ => Description,
            };
            self[place] = self[place].or(&name.into()).clone();
        }
    }
}

/// A table's rows, sorted.
#[derive(Default)]
pub struct Sorted<'a> {
    pub entries: Vec<StatedLine>,
    /// Totals and rules.
    pub footers: Vec<&'a SheetRow>,
    /// The rows that go on with the line above.
    pub continued: Vec<&'a SheetRow>,
    /// The other rows that are no lines.
    pub skipped: Vec<&'a SheetRow>,
}

pub fn sort<'a>(table: &Table<'a>, findings: &mut Findings) -> Sorted<'a> {
    let Table { columns, rows, .. } = table;
    let is_counted = |row: &&SheetRow| quantity::is_number(columns.get(row, Quantity));
    let last_counted = rows.iter().copied().rfind(is_counted).map_or(u32::MAX, |row| row.line);
    let (mut sorted, mut is_unfitted_section) = (Sorted::default(), false);
    let (mut previous, mut is_past_gap) = (table.header.line, false);
    for &row in rows {
        is_past_gap |= row.line > last_counted && row.line > previous + 1;
        previous = row.line;
        let mut entry = entry(row, columns);
        if is_footer(row, &entry, columns) {
            sorted.footers.push(row);
        } else if let Some(above) =
            sorted.entries.last_mut().filter(|it| continues(row, &entry, it, columns))
        {
            join(above, entry);
            sorted.continued.push(row);
        } else if is_line(row, &entry, columns, is_past_gap) {
            if is_unfitted_section {
                entry[Usage] = DO_NOT_FIT.into();
            }
            check_width(row, table, findings);
            check_repeat(&entry, sorted.entries.last(), findings);
            sorted.entries.push(entry);
        } else {
            let title = row.words();
            is_unfitted_section =
                is("not-fitted", &title) || title.ends_with(':') && has_word("not-fitted", &title);
            sorted.skipped.push(row);
        }
    }
    count(&mut sorted.entries, table, findings);
    sorted
}

fn entry(row: &SheetRow, columns: &Columns) -> StatedLine {
    let mut entry = StatedLine::new(row.line);
    let is_absent = |cell: &str| {
        let is_blank =
            !cell.contains(char::is_alphanumeric) || is("absent", cell) || is("not-fitted", cell);
        !columns.are_ours && is_blank
    };
    let mut is_unfitted = false;
    for (at, cell) in row.filled() {
        let role = columns.all[at].role.unwrap_or(Other);
        let (answer, is_kept) = match role {
            NotFitted | Fitted if is("not-fitted", cell) => (true, false),
            NotFitted | Fitted if is("yes", cell) => (role == NotFitted, false),
            NotFitted | Fitted => (role == Fitted && is("no", cell), !is("no", cell)),
            Value => (has_word("not-fitted", cell) || is("not-fitted", cell), false),
            // KiCad writes `~` in a field that is empty.
            _ if cell == "~" && !columns.are_ours => continue,
            Number | Mpn | Manufacturer => (is("not-fitted", cell), is_absent(cell)),
            Name | Notes | Quantity => (is("not-fitted", cell), false),
            Other | SupplierNumber => (is("not-fitted", cell), true),
            _ => (false, false),
        };
        is_unfitted |= answer && (!columns.are_ours || matches!(role, NotFitted | Fitted));
        if is_kept {
            entry.others.push((at, row.text(at)));
        }
        if entry[role].is_empty() && (!is_kept || role == SupplierNumber && !is_absent(cell)) {
            entry[role] = row.text(at);
        }
    }
    if is_unfitted {
        entry[Usage] = DO_NOT_FIT.into();
    }
    if !columns.are_ours {
        [Number, Parent].into_iter().for_each(|role| entry.split_label(role));
    }
    let number = columns.at(Number).and_then(|at| row.cells.get(at));
    entry.indent = number.map_or(0, |cell| cell.len() - cell.trim_start_matches(' ').len());

    let (mut makers, mut numbers) = (columns.every(Manufacturer), columns.every(Mpn));
    for rank in 0.. {
        let pair = [makers.next(), numbers.next()];
        let stated = |at: Option<usize>| at.map(|at| row.text(at)).filter(|it| !is_absent(it));
        let [maker, number] = pair.map(|at| stated(at).unwrap_or_default());
        if pair == [None, None] {
            break;
        } else if !maker.is_empty() || !number.is_empty() {
            let (manufacturer, origin) =
                (Party::named(maker), RowPart::Manufacturer(rank).in_row(row.line));
            entry.manufacturers.push(ApprovedManufacturer {
                manufacturer,
                number,
                origin,
                ..Default::default()
            });
        }
    }
    entry
}

fn is_footer(row: &SheetRow, entry: &StatedLine, columns: &Columns) -> bool {
    let is_rule = row.filled().all(|(_, cell)| !cell.contains(char::is_alphanumeric));
    let is_placed = entry[Level].contains(|c: char| c.is_ascii_digit())
        || quantity::is_number(&entry[Find]) && entry.has_any(&[Number, Mpn])
        || entry[Designators].contains(|c: char| c.is_ascii_digit())
            && !quantity::is_number(&entry[Designators]);
    let mut words = row.filled().filter(|(_, cell)| cell.contains(char::is_alphabetic));
    let is_total = match words.next() {
        Some((_, first)) => {
            is("footer", first) || first.ends_with([':', '：']) && row.filled().count() == 2
        }
        None => {
            columns.has(Quantity)
                && row
                    .filled()
                    .all(|(at, _)| columns.all[at].role.is_none_or(|role| role == Quantity))
        }
    };
    is_rule || is_total && !is_placed
}

/// Whether a row only adds designators or a manufacturer to the entry `above`.
fn continues(row: &SheetRow, entry: &StatedLine, above: &StatedLine, columns: &Columns) -> bool {
    if row.filled().count() == 1 && !entry[Designators].is_empty() {
        let names = designators::split(&entry[Designators], None);
        let is_open = above[Designators].ends_with(',');
        return is_open
            || !above[Quantity].is_empty() && names.iter().all(|it| designators::is_usual(it));
    }
    if is_wrapped(entry, above) {
        return true;
    }
    let same_line = [Level, Find, Parent, Number, Revision, Quantity, Designators];
    if entry.manufacturers.is_empty()
        || !entry.repeats(above, &same_line)
        || columns.are_ours && entry.has_any(&[Level])
    {
        return false;
    }
    let is_same_part = entry.repeats(above, &[Name, Value, Footprint]);
    match entry.has_any(&[Quantity]) {
        true => {
            entry.has_any(&[Find, Designators])
                && entry.manufacturers != above.manufacturers
                && (is_same_part || entry.has_any(&[Number]))
        }
        false if entry.has_any(&[Number]) => above.has_any(&[Quantity]) || is_same_part,
        false => {
            (above.has_any(&[Number]) && row.filled().count() > 1)
                || is_same_part
                    && above.has_any(&[Quantity, Designators, Number])
                    && (entry.has_any(&[Mpn]) && !entry[Mpn].contains(' ')
                        || row.filled().count() > 1)
        }
    }
}

/// Whether a row has the rest of the cells `above`, which a report has broken to fit its columns.
/// That shows by designators that the quantity above calls for.
fn is_wrapped(entry: &StatedLine, above: &StatedLine) -> bool {
    let is_short = |quantity: usize| {
        let cells = above.designators.iter().chain([&above[Designators]]);
        cells.map(|cell| designators::split(cell, None).len()).sum::<usize>() < quantity
    };
    entry.has_any(&[Designators])
        && !entry.has_any(&[Level, Find, Number, Quantity, Mpn, Manufacturer])
        && above.has_any(&[Find])
        && above.designators.len() < COMPARED
        && above[Quantity].parse().is_ok_and(is_short)
}

fn join(above: &mut StatedLine, mut entry: StatedLine) {
    if entry.manufacturers.is_empty() {
        for role in [Name, Description, Value, Footprint, Library, Notes] {
            if !entry.repeats(above, &[role]) {
                above[role] = format!("{} {}", above[role], entry[role]).trim().into();
            }
        }
        above.others.append(&mut entry.others);
        // The pieces are split into names once the quantity is known.
        return above.designators.push(entry[Designators].clone());
    }
    let differing = [Name, Description, Value, Footprint, Notes].into_iter();
    let differing = differing.filter(|role| !entry.repeats(above, &[*role]));
    let notes: Vec<_> = differing.map(|role| entry[role].as_str()).collect();
    entry.manufacturers[0].description = notes.join("; ").into();
    above.manufacturers.append(&mut entry.manufacturers);
    let own = above.others.len().min(COMPARED);
    entry.others.retain(|other| !above.others[..own].contains(other));
    above.others.append(&mut entry.others);
}

fn is_line(row: &SheetRow, entry: &StatedLine, columns: &Columns, is_past_gap: bool) -> bool {
    let is_counted = quantity::is_number(&entry[Quantity]);
    let is_placed = entry[Designators].contains(|c: char| c.is_ascii_digit());
    let is_named = Role::ALL.iter().any(|role| role.identifies() && !entry[*role].is_empty());
    match row.filled().count() {
        _ if columns.are_ours && quantity::is_number(&entry[Level]) => true,
        1 if is_placed => designators::is_usual(&entry[Designators]),
        1 => {
            let is_code = entry[Number].contains(|c: char| c.is_ascii_digit())
                && !entry[Number].contains(' ');
            is_code && !is_past_gap
        }
        _ if is_counted => is_named || entry.has_any(&[Designators]) || !entry.others.is_empty(),
        filled if is_past_gap && !is_placed && filled * 2 <= columns.all.len() => false,
        _ => is_placed || is_named,
    }
}

fn check_width(row: &SheetRow, table: &Table, findings: &mut Findings) {
    let width = table.header.cells.len();
    if table.sheet.separator.is_none() || row.filled().all(|(at, _)| at < width) {
        return;
    }
    let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|it| it.is_ascii_digit());
    let halves = table.columns.at(Quantity).map(|at| [row.get(at), row.get(at + 1)]);
    let lead = format!(
        "this row has {} under {}",
        counted(row.cells.len(), "cell"),
        counted(width, "heading")
    );
    let finding = match halves
        .filter(|it| table.sheet.separator == Some(b',') && it.iter().all(|it| is_digits(it)))
    {
        Some([whole, fraction]) => AMBIGUOUS_ROW
            .finding(format!("{lead}, so its quantity is {whole} or {whole},{fraction}")),
        None => EXTRA_CELLS.finding(lead),
    };
    findings.push(finding.at_line(row.line));
}

fn check_repeat(entry: &StatedLine, above: Option<&StatedLine>, findings: &mut Findings) {
    let same = [Level, Find, Parent, Number, Revision, Quantity, Designators];
    if let Some(above) = above.filter(|it| same.iter().all(|role| it[*role] == entry[*role]))
        && [entry, above].iter().all(|it| !it[Number].is_empty() && !it[Mpn].is_empty())
        && entry[Mpn] != above[Mpn]
    {
        let message = format!(
            "{} is repeated with another manufacturer's part: a second source, or a second line",
            entry[Number]
        );
        findings.push(AMBIGUOUS_ROW.finding(message).at_line(entry.line).about(&entry[Number]));
    }
}

/// `REF**` and `R?` stand for places that have no designator yet. They count, and name nothing.
fn set_aside_unassigned(entry: &mut StatedLine, column: usize) {
    let (count, is_unassigned) = (entry.designators.len(), |it: &Text| it.ends_with(['*', '?']));
    if entry.designators.iter().any(is_unassigned) {
        entry.designators.retain(|it| !is_unassigned(it));
        entry.others.push((column, entry[Designators].clone()));
        entry[Quantity] = entry[Quantity].or(&count.to_string().into()).clone();
    }
}

/// Puts each quantity in the model's spelling, and spells out the designators.
fn count(entries: &mut [StatedLine], table: &Table, findings: &mut Findings) {
    let quantities = entries.iter().map(|it| it[Quantity].as_str());
    // A price such as 0,25 shows the decimal mark too, where `1,2` might be a list.
    let others = entries.iter().flat_map(|it| &it.others).map(|(_, it)| it.as_str());
    let marks = Marks::of(
        quantities.chain(others.filter(|it| it.starts_with("0,"))),
        table.sheet.separator,
    );
    for entry in entries.iter_mut() {
        let cell = entry[Quantity].clone();
        let agrees =
            |(_, unit): &(_, &str)| unit.is_empty() || ["", unit].contains(&entry[Unit].as_str());
        if let Some((number, unit)) = quantity::split(&cell).filter(agrees) {
            entry[Unit] = entry[Unit].or(&unit.into()).clone();
            match marks.read(number) {
                Ok(number) => entry[Quantity] = number.into(),
                // The rule on quantities reports a comma that is left.
                Err(_) if number.contains(',') => entry[Quantity] = number.into(),
                Err([a, b]) => {
                    let message = format!("the quantity {} could be {a} or {b}", quoted(&cell));
                    let finding = AMBIGUOUS_ROW.finding(message).at_line(entry.line);
                    findings.push(finding.in_field(&table.columns.heading(Quantity)));
                }
            }
        } else if !table.columns.are_ours && is("not-fitted", &cell) {
            entry[Quantity] = "0".into();
        } else if !table.columns.are_ours && !cell.contains(char::is_alphanumeric) {
            entry[Quantity] = Text::EMPTY;
        }
        let number = model::Quantity::from(&entry[Quantity]).value().filter(|it| it.is_integer());
        entry.designators.insert(0, entry[Designators].clone());
        let list = entry.designators.join(",");
        let is_list =
            table.columns.are_ours || list.contains(char::is_alphanumeric) && !is("absent", &list);
        entry.designators = designators::split(
            if is_list { &list } else { "" },
            number.and_then(|it| it.try_into().ok()),
        );
        if let Some(column) = table.columns.at(Designators).filter(|_| !table.columns.are_ours) {
            set_aside_unassigned(entry, column);
        }
    }
    let mut unfitted = entries.iter().filter(|it| it[Usage] == DO_NOT_FIT);
    if let Some(first) = unfitted.next() {
        let message = format!("marked as not fitted: {}", counted(unfitted.count() + 1, "line"));
        findings.push(NOT_FITTED.finding(message).at_line(first.line));
    }
}

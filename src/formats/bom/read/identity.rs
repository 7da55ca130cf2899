//! Numbers for the parts that have none. Rows get the same one only if they say the same of the part.

use foldhash::{HashMap, HashSet};

use super::columns::Columns;
use super::hierarchy::Parents;
use super::stated_lines::StatedLine;
use crate::findings::Findings;
use crate::formats::bom::role::Role::{self, *};
use crate::formats::bom::rules::ASSUMED_NUMBER;
use crate::formats::bom::vocabulary::is;
use crate::model::Text;
use crate::words::{counted, listed, quoted};

pub fn assume(
    entries: &mut [StatedLine],
    parents: &Parents,
    columns: &Columns,
    findings: &mut Findings,
) {
    if columns.are_ours || entries.iter().all(|it| !it[Number].is_empty()) {
        return;
    }
    let sorts = sorts(entries, parents, columns);
    let mut taken: HashSet<_> = entries.iter().map(|it| it[Number].clone()).collect();
    let (mut numbers, mut twins) = (HashMap::default(), HashMap::<_, usize>::default());
    let (mut first, mut bases) = (None, Vec::new());
    for (entry, sort) in entries.iter_mut().zip(sorts).filter(|(it, _)| it[Number].is_empty()) {
        let (label, basis) = label(entry);
        let number = numbers.entry(sort).or_insert_with(|| {
            let (mut number, count) =
                (Text::from(&*label), twins.entry(label.clone()).or_insert(1));
            while !taken.insert(number.clone()) {
                *count += 1;
                number = format!("{label} ({count})").into();
            }
            number
        });
        (entry[Number], entry[MadeFrom]) = (number.clone(), (&*basis).into());
        first.get_or_insert((entry.line, number.clone()));
        if !bases.contains(&basis) {
            bases.push(basis);
        }
    }
    if let Some((line, example)) = first {
        let (count, bases) =
            (counted(numbers.len(), "part number"), listed(bases, 4).replace(" and ", ", or "));
        let message = format!("assumed {count}, such as {}, from the {bases}", quoted(&example));
        findings.push(ASSUMED_NUMBER.finding(message).at_line(line));
    }
}

/// The number to give a part, and what it is made from.
fn label(entry: &StatedLine) -> (String, String) {
    // KiCad puts the library's name before that of a footprint or a symbol.
    let bare = |role: Role| match role {
        Footprint | Library => entry[role].split_once(':').map_or(&*entry[role], |(_, name)| name),
        _ => &entry[role],
    };
    // A value may be 0.
    let is_telling =
        |text: &str| text == "0" || text.contains(char::is_alphanumeric) && !is("absent", text);
    let first = |roles: &[Role]| roles.iter().copied().find(|role| is_telling(bare(*role)));
    let mut roles = Vec::from_iter(first(&[Mpn]));
    if roles.is_empty() {
        roles.extend(first(&[Value, Library, Name, Description, SupplierNumber]));
        let form = first(&[Footprint, Library]);
        roles.extend(form.filter(|form| roles.iter().all(|role| bare(*role) != bare(*form))));
    }
    if roles.is_empty() {
        return match entry.designators.first() {
            Some(name) => (name.to_string(), "designator".into()),
            None => (format!("SheetRow {}", entry.line), "row".into()),
        };
    }
    let words = roles.iter().flat_map(|role| bare(*role).split_whitespace());
    let basis = roles.iter().map(|role| match role {
        Mpn => "manufacturer part number",
        SupplierNumber => "supplier part number",
        Library => "library part",
        role => role.name(),
    });
    (words.collect::<Vec<_>>().join(" "), basis.collect::<Vec<_>>().join(" with "))
}

/// For each entry, a number that it shares with those that are the same part.
fn sorts(entries: &[StatedLine], parents: &Parents, columns: &Columns) -> Vec<usize> {
    let (mut sorts, mut known) = (vec![0; entries.len()], HashMap::default());
    let mut contents = vec![Vec::new(); entries.len()];
    // A parent column names an assembly, so its name alone must tell which it is.
    let has_contents = !columns.has(Parent) || columns.has(Level);
    let mut is_assembly = vec![false; entries.len()];
    parents.iter().flatten().for_each(|parent| is_assembly[*parent] = true);
    // An assembly's lines follow it, so going backwards meets them first.
    for (at, entry) in entries.iter().enumerate().rev() {
        let key = (
            description(entry, columns),
            std::mem::take(&mut contents[at]),
            has_contents && is_assembly[at],
        );
        let next = known.len();
        sorts[at] = *known.entry(key).or_insert(next);
        if let Some(parent) = parents[at].filter(|_| has_contents) {
            contents[parent].push((sorts[at], &entry[Quantity]));
        }
    }
    sorts
}

/// All that a row says of which part it is.
fn description<'a>(entry: &'a StatedLine, columns: &Columns) -> Vec<(usize, &'a Text)> {
    let roles: &[Role] = match (entry[Number].is_empty(), entry[Mpn].is_empty()) {
        (false, _) => &[Number, Revision],
        (true, false) => &[Mpn, Manufacturer, Revision, Value, Footprint],
        (true, true) => {
            &[Manufacturer, Revision, Value, Footprint, Library, Name, Description, Notes]
        }
    };
    let mut all: Vec<_> = roles.iter().map(|role| (*role as usize, &entry[*role])).collect();
    if entry[Number].is_empty() && entry[Mpn].is_empty() {
        let others = entry.others.iter().filter(|(at, _)| {
            !columns.all[*at].is_incidental && columns.at(Designators) != Some(*at)
        });
        all.extend(others.map(|(at, value)| (Role::ALL.len() + at, value)));
        // Of a row that says nothing, nothing shows that it is the same part as another.
        if all.iter().all(|(_, value)| value.is_empty()) {
            all.push((entry.line as usize, &entry[Designators]));
        }
    }
    all
}

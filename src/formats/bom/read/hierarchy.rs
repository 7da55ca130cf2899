//! Finds the assembly that each row is in: by level, dotted index, parent column or indentation.

use foldhash::{HashMap, HashSet};

use super::columns::Columns;
use super::stated_lines::StatedLine;
use crate::findings::Findings;
use crate::formats::bom::role::Role::{self, *};
use crate::formats::bom::rules::{ASSUMED_ASSEMBLY, BROKEN_HIERARCHY, REPEATED_INDEX};
use crate::model::{self, Text};
use crate::words::quoted;

/// The entry of each entry's assembly. A top-level item has none.
pub type Parents = Vec<Option<usize>>;

/// The name for an assembly that has no row.
pub struct Top {
    pub number: Text,
    /// Whether the user gave it.
    pub is_stated: bool,
}

/// A level as reports write it: `2`, `..2`, `+2`, `L2`, `2.0` or `**`.
pub fn level(cell: &str) -> Option<usize> {
    let digits = cell.trim_start_matches(['.', '…', '+', '-', '*', '>', '_', ' ', 'L']);
    match digits.trim_end_matches(['.', ' ']) {
        "" => Some(cell.chars().count()).filter(|count| *count > 0),
        digits => {
            let number = model::Quantity::from(digits).value().filter(|it| it.is_integer());
            number?.try_into().ok()
        }
    }
}

/// The steps of an index such as `1.10.2`. A last step of 0 only fills the place.
pub fn steps(cell: &str) -> Option<Vec<&str>> {
    let mut steps: Vec<_> = cell.trim_end_matches('.').split(['.', ',']).collect();
    let is_step = |step: &&str| !step.is_empty() && step.bytes().all(|byte| byte.is_ascii_digit());
    while steps.len() > 1 && steps.last() == Some(&"0") {
        steps.pop();
    }
    steps.iter().all(is_step).then_some(steps)
}

/// The number that a find number such as `4`, `4a` or `4.2` starts with.
pub fn position(cell: &str) -> Option<u32> {
    steps(cell.strip_suffix(char::is_alphabetic).unwrap_or(cell))?[0].parse().ok()
}

/// Places every entry, and adds entries for the assemblies that have no row.
pub fn place(
    entries: &mut Vec<StatedLine>,
    columns: &Columns,
    top: Top,
    findings: &mut Findings,
) -> Parents {
    let is_dotted = |role: Role| {
        let indices: Vec<_> = entries.iter().filter_map(|it| steps(&it[role])).collect();
        let known: HashSet<_> = indices.iter().map(Vec::as_slice).collect();
        indices.iter().any(|it| it.len() > 1 && known.contains(&it[..it.len() - 1]))
    };
    let has_levels = columns.has(Level) && !is_dotted(Level);
    let dotted = [Level, Find].into_iter().find(|role| !columns.are_ours && is_dotted(*role));
    let mut parents = if has_levels {
        let levels: Vec<_> = entries.iter().map(|it| level(&it[Level])).collect();
        by_level(entries, &levels, findings)
    } else if let Some(role) = dotted {
        restore_zeros(entries, role, findings);
        by_index(entries, role, findings)
    } else if columns.has(Parent) {
        by_parent(entries)
    } else if let Some(levels) = indentation(entries, columns) {
        by_level(entries, &levels, findings)
    } else {
        vec![None; entries.len()]
    };
    // The last step of an index is the find number in the row's own assembly.
    if let Some(role) = dotted.filter(|role| *role == Find || !columns.has(Find)) {
        for entry in entries.iter_mut() {
            let last = steps(&entry[role]).and_then(|mut it| it.pop()).map(Text::from);
            entry[Find] = last.unwrap_or_else(|| entry[role].clone());
        }
    }
    adopt_orphans(entries, &mut parents, top, findings);
    parents
}

fn by_level(entries: &[StatedLine], levels: &[Option<usize>], findings: &mut Findings) -> Parents {
    let mut open: Vec<(usize, usize)> = Vec::new();
    let highest = levels.iter().flatten().min().copied().unwrap_or(0);
    let place = |(at, (entry, stated)): (usize, (&StatedLine, &Option<usize>))| {
        // The top item's own row often has no level.
        let Some(level) = stated.map(|it| it.saturating_add(1)).or((at == 0).then_some(highest))
        else {
            let message = format!("the level of this row is {}", quoted(&entry[Level]));
            findings.push(BROKEN_HIERARCHY.finding(message).at_line(entry.line));
            return open.iter().rev().nth(1).map(|(_, parent)| *parent);
        };
        open.truncate(open.partition_point(|(above, _)| *above < level));
        let parent = open.last().copied();
        if level - parent.map_or(highest, |(above, _)| above) > 1 {
            let message = format!(
                "this row is at level {}, and none above it is at level {}",
                level - 1,
                level - 2
            );
            findings.push(BROKEN_HIERARCHY.finding(message).at_line(entry.line));
        }
        open.push((level, at));
        parent.map(|(_, parent)| parent)
    };
    entries.iter().zip(levels).enumerate().map(place).collect()
}

/// A spreadsheet that takes `1.10` for a number saves it as `1.1`. After `1.9` it can be nothing else.
fn restore_zeros(entries: &mut [StatedLine], role: Role, findings: &mut Findings) {
    let mut next = String::new();
    for entry in entries {
        if next.ends_with('0') && entry[role].replace(',', ".") == next.trim_end_matches('0') {
            let message = format!("the index {} is repeated, and was taken as {next}", entry[role]);
            findings.push(REPEATED_INDEX.finding(message).at_line(entry.line));
            entry[role] = next.as_str().into();
        }
        if let Some([first, last]) = steps(&entry[role]).as_deref() {
            next = last
                .parse::<u32>()
                .map_or(String::new(), |it| format!("{first}.{}", u64::from(it) + 1));
        }
    }
}

fn by_index(entries: &[StatedLine], role: Role, findings: &mut Findings) -> Parents {
    let indices: Vec<_> = entries.iter().map(|it| steps(&it[role])).collect();
    let numbered =
        || indices.iter().enumerate().filter_map(|(at, it)| Some((&it.as_ref()?[..], at)));
    // The nearest row above with each index, or else the first below.
    let mut rows: HashMap<_, _> = numbered().rev().collect();
    let (mut parents, mut indexed) = (Vec::new(), None);
    for (at, (entry, index)) in entries.iter().zip(&indices).enumerate() {
        let mut report = |rule: &'static crate::Rule, message| {
            findings.push(rule.finding(message).at_line(entry.line))
        };
        let Some(index) = index else {
            // SolidWorks leaves the pieces of a weldment unnumbered, and indents them.
            if let Some(owner) = indexed.filter(|it: &usize| entries[*it].indent < entry.indent) {
                parents.push(Some(owner));
                continue;
            }
            // The top item's own row often has no index.
            if at > 0 {
                report(
                    &BROKEN_HIERARCHY,
                    format!("the index of this row is {}", quoted(&entry[role])),
                );
            }
            parents.push(parents.last().copied().flatten());
            continue;
        };
        indexed = Some(at);
        if let Some(earlier) = rows.insert(index, at).filter(|earlier| *earlier < at) {
            let line = entries[earlier].line;
            report(&REPEATED_INDEX, format!("row {line} has the index {} too", entry[role]));
        }
        let above = &index[..index.len() - 1];
        let parent = rows.get(above).copied();
        if parent.is_none() && !above.is_empty() {
            report(
                &BROKEN_HIERARCHY,
                format!("no row has the index {}, which {} is in", above.join("."), entry[role]),
            );
        }
        let has_top_row = indices[0].as_ref().is_none_or(|first| *first == ["0"]);
        let nearest = || rows.get(&index[..1]).copied().filter(|_| !above.is_empty());
        parents.push(parent.or_else(nearest).or((has_top_row && at > 0).then_some(0)));
    }
    parents
}

fn by_parent(entries: &mut [StatedLine]) -> Parents {
    // Some exports name an assembly only on the first of its rows.
    let repeats =
        |pair: &[StatedLine]| !pair[0][Parent].is_empty() && pair[0][Parent] == pair[1][Parent];
    let named: HashSet<_> = entries.iter().map(|it| it[Parent].clone()).collect();
    if !entries[0][Parent].is_empty() && !entries.windows(2).any(repeats) {
        for at in 1..entries.len() {
            let is_top = entries[at][Quantity].is_empty()
                && named.contains(entries[at][Number].or(&entries[at][Name]));
            if entries[at][Parent].is_empty() && !is_top {
                for role in [Parent, ParentRevision, ParentName] {
                    entries[at][role] = entries[at - 1][role].clone();
                }
            }
        }
    }
    let is_named_by =
        |role: &Role| entries.iter().any(|it| !it[*role].is_empty() && named.contains(&it[*role]));
    let role = [Number, Name, Find].into_iter().find(is_named_by).unwrap_or(Number);
    let keys = |at: usize| {
        [Text::EMPTY, entries[at][Revision].clone()]
            .map(|revision| ((entries[at][role].clone(), revision), at))
    };
    let mut rows: HashMap<_, _> = (0..entries.len()).rev().flat_map(keys).collect();
    let place = |(at, entry): (usize, &StatedLine)| {
        let parent = rows.get(&(entry[Parent].clone(), entry[ParentRevision].clone())).copied();
        rows.extend(keys(at));
        parent.filter(|_| !entry[Parent].is_empty())
    };
    entries.iter().enumerate().map(place).collect()
}

/// The levels that SolidWorks shows by spaces before the part number. The find numbers must bear
/// them out: those of a subassembly are left out, or start again.
fn indentation(entries: &[StatedLine], columns: &Columns) -> Option<Vec<Option<usize>>> {
    let step = entries.iter().map(|it| it.indent).filter(|it| *it > 0).min()?;
    let agrees = |pair: &[StatedLine]| {
        pair[1].indent.is_multiple_of(step)
            && (pair[1].indent <= pair[0].indent || ["", "1"].contains(&&*pair[1][Find]))
    };
    (columns.has(Find) && entries[0].indent == 0 && entries.windows(2).all(agrees))
        .then(|| entries.iter().map(|it| Some(it.indent / step)).collect())
}

/// Gives an assembly to the entries that have none, unless they are top-level items themselves.
fn adopt_orphans(
    entries: &mut Vec<StatedLine>,
    parents: &mut Parents,
    top: Top,
    findings: &mut Findings,
) {
    let assemblies: HashSet<_> = parents.iter().flatten().copied().collect();
    let orphans: Vec<_> = (0..entries.len()).filter(|at| parents[*at].is_none()).collect();
    let is_single = |it: &StatedLine| {
        it[Quantity].is_empty() || model::Quantity::from(&it[Quantity]).value() == Some(1.into())
    };
    let is_whole = |at: &usize| assemblies.contains(at) && is_single(&entries[*at]);
    let are_tops = !top.is_stated
        && orphans.iter().filter(|at| entries[**at][Parent].is_empty()).all(is_whole);
    let mut added = HashMap::default();
    for at in orphans {
        let entry = &entries[at];
        let is_top = level(&entry[Level]) == Some(0)
            || entry[Parent].is_empty()
                && assemblies.contains(&at)
                && (are_tops || entry[Number] == top.number);
        if is_top {
            continue;
        }
        let (line, revision, name) =
            (entry.line, entry[ParentRevision].clone(), entry[ParentName].clone());
        let (is_named, mut number) =
            (!entry[Parent].is_empty(), entry[Parent].or(&top.number).clone());
        parents[at] = Some(*added.entry((number.clone(), revision.clone())).or_insert_with(|| {
            if !is_named && !top.is_stated {
                // A file is often called after its main part.
                if entries.iter().any(|it| it[Number] == number) {
                    number = format!("{number} assembly").into();
                }
                let message = format!("the assembly is named {}, after the file", quoted(&number));
                findings.push(ASSUMED_ASSEMBLY.finding(message).about(&number));
            }
            let mut assembly = StatedLine::new(if is_named { line } else { 0 });
            (assembly[Number], assembly[Revision], assembly[Name]) = (number, revision, name);
            if !is_named && !top.is_stated {
                assembly[MadeFrom] = "file name".into();
            }
            entries.push(assembly);
            entries.len() - 1
        }));
    }
    parents.resize(entries.len(), None);
}

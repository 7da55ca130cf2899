//! Makes items and their BOMs of the placed entries.

use foldhash::{HashMap, HashSet};

use super::columns::{Column, Columns};
use super::hierarchy::Parents;
use super::stated_lines::StatedLine;
use crate::findings::Findings;
use crate::formats::bom::role::Role::{self, *};
use crate::formats::bom::rules::{CONFLICTING_BOMS, CONFLICTING_ROWS, UNSTATED_QUANTITY};
use crate::formats::bom::{RowPart, attributes, cell_text};
use crate::model::{self, BomLine, Designator, Flag, Product, Reference, Text, ThinVec};
use crate::words::{counted, quoted};

/// The roles whose values are an item's, and so must agree from row to row.
const OF_ITEM: [Role; 7] = [Name, Value, Footprint, Library, Class, Lifecycle, Markings];

pub fn assemble(
    entries: &[StatedLine],
    parents: &Parents,
    columns: &Columns,
    findings: &mut Findings,
) -> ThinVec<Product> {
    let mut items = Items::default();
    // An assembly without a row was added last, and is to come first.
    let (tops, rest) =
        (0..entries.len()).partition::<Vec<_>, _>(|at| parents[*at].is_none() && !columns.are_ours);
    let mut item_of = vec![0; entries.len()];
    for at in tops.into_iter().chain(rest) {
        item_of[at] = items.add(&entries[at]);
    }

    let twins: Vec<_> = items.products.iter().map(|it| items.has_twin(it)).collect();
    let mut listings = vec![ThinVec::new(); entries.len()];
    for (at, entry) in entries.iter().enumerate() {
        let kept = kept(entry, items.firsts[item_of[at]], columns, findings);
        let product = &mut items.products[item_of[at]];
        match parents[at] {
            Some(parent) => listings[parent].push(line(entry, product, twins[item_of[at]], kept)),
            None => make_top(product, entry, kept, columns),
        }
    }
    for (at, lines) in listings.into_iter().enumerate().filter(|(_, it)| !it.is_empty()) {
        let may_be_scattered = columns.has(Parent) && !columns.has(Level);
        add_listing(&mut items.products[item_of[at]], lines, may_be_scattered, findings);
    }
    if !columns.are_ours {
        count_designators(&mut items.products, columns, findings);
    }
    items.products
}

#[derive(Default)]
struct Items<'a> {
    products: ThinVec<Product>,
    /// The entry that each product was made of.
    firsts: Vec<&'a StatedLine>,
    by_identity: HashMap<([Text; 3], bool), usize>,
    sources: HashSet<(usize, &'a Text, &'a Text)>,
}

impl<'a> Items<'a> {
    /// The position of an entry's product, which is made if it is new.
    fn add(&mut self, entry: &'a StatedLine) -> usize {
        let product = product(entry);
        let (name, markings) = (product.name.clone(), product.markings.clone());
        let at = *self
            .by_identity
            .entry((identity(&product), product.sort().is_document()))
            .or_insert_with(|| {
                self.products.push(product);
                self.firsts.push(entry);
                self.products.len() - 1
            });
        // What the first row leaves out, a later one may say.
        let product = &mut self.products[at];
        product.name = product.name.or(&name).clone();
        if !markings.is_unset() {
            product.markings = product.markings.within(&markings).into();
        }
        for (rank, row) in entry.manufacturers.iter().enumerate() {
            // Two columns may give the same number, one of them without its manufacturer.
            let is_bare = row.manufacturer.name.is_empty() && entry[Mpn] == row.number;
            let is_restated = is_bare && rank > 0;
            if !is_restated && self.sources.insert((at, &row.manufacturer.name, &row.number)) {
                self.products[at].manufacturers.push(row.clone());
            }
        }
        at
    }

    /// Whether a document has the identity of a part, so that a line must say which it means.
    fn has_twin(&self, product: &Product) -> bool {
        product.sort().is_document() && self.by_identity.contains_key(&(identity(product), false))
    }
}

fn identity(product: &Product) -> [Text; 3] {
    [&product.source, &product.number, &product.revision].map(Text::clone)
}

fn product(entry: &StatedLine) -> Product {
    // An edit to the revision wins over its longer form.
    let full = model::Revision::from(&entry[FullRevision]);
    let stated = Role::ATTRIBUTES.map(|role| (role.heading().into(), entry[role].clone()));
    Product {
        source: entry[Source].clone(),
        number: entry[Number].clone(),
        revision: if entry[Revision] == full.label() { full } else { (&entry[Revision]).into() },
        name: entry[Name].or(&entry[Description]).or(&entry[Value]).clone(),
        kind: (&entry[Kind]).into(),
        classification: (&entry[Class]).into(),
        lifecycle: (&entry[Lifecycle]).into(),
        markings: cell_text::read_markings(&entry[Markings]).into(),
        attributes: attributes(stated),
        origin: RowPart::Item.in_row(entry.line),
        ..Product::default()
    }
}

/// The values of a row that have no field, and those that differ from the item's `first` row.
fn kept(
    entry: &StatedLine,
    first: &StatedLine,
    columns: &Columns,
    findings: &mut Findings,
) -> Vec<(Text, Text)> {
    let others = entry.others.iter().map(|(at, value)| match &columns.all[*at] {
        // Under its own heading, `N/A` would be taken for a part number when it is read again.
        Column {
            heading,
            role: Some(Number | Designators | Mpn | Manufacturer | NotFitted | Fitted),
            ..
        } => (format!("Stated {heading}").into(), value.clone()),
        Column { heading, .. } => (heading.clone(), value.clone()),
    });
    let mut kept: Vec<_> = others.collect();
    for role in OF_ITEM.into_iter().filter(|it| !entry[*it].is_empty() && entry[*it] != first[*it])
    {
        if !first[role].is_empty() && entry[MadeFrom].is_empty() {
            let (number, ours, theirs) =
                (&entry[Number], quoted(&entry[role]), quoted(&first[role]));
            let message = format!(
                "the {} of {number} is {ours} here, and {theirs} in row {}",
                role.name(),
                first.line
            );
            findings.push(CONFLICTING_ROWS.finding(message).at_line(entry.line).about(number));
        }
        kept.push((columns.heading(role), entry[role].clone()));
    }
    kept
}

fn line(entry: &StatedLine, child: &Product, has_twin: bool, kept: Vec<(Text, Text)>) -> BomLine {
    let kind = if has_twin { child.sort().into() } else { Text::EMPTY };
    let is_name = entry[Name].is_empty() && entry[Description] == child.name;
    // An edit to the quantity wins over its spelling in the source.
    let [given, quantity] = [GivenQuantity, Quantity].map(|it| model::Quantity::from(&entry[it]));
    let is_same = given.value().is_some() && given.value() == quantity.value();
    BomLine {
        child: Reference { kind: kind.into(), ..child.reference() },
        quantity: if is_same { given } else { quantity },
        unit: entry[Unit].clone(),
        find_number: entry[Find].clone(),
        kind: entry[Usage].clone(),
        description: if is_name { Text::EMPTY } else { entry[Description].clone() },
        notes: entry[Notes].clone(),
        designators: entry.designators.iter().map(Designator::named).collect(),
        substitutes: cell_text::read_substitutes(&entry[Substitutes], entry.line),
        effectivity: cell_text::read_effectivity(&entry[Effectivity]),
        attributes: attributes(kept),
        origin: RowPart::Line.in_row(entry.line),
        ..BomLine::default()
    }
}

/// A top-level item is on no line, so it keeps what its row says of one.
fn make_top(product: &mut Product, entry: &StatedLine, kept: Vec<(Text, Text)>, columns: &Columns) {
    let is_telling = |role: &Role| match role {
        Quantity => model::Quantity::from(&entry[Quantity]).value() != Some(1.into()),
        Description => entry[Description] != product.name,
        _ => true,
    };
    let of_line = [Quantity, Designators, Usage, Description, Notes, Effectivity, Substitutes];
    let of_line = of_line.into_iter().filter(is_telling);
    let of_line = of_line.map(|role| (columns.heading(role), entry[role].clone()));
    let stated = product.attributes.iter().flat_map(|group| &group.values);
    let stated = stated.map(|it| (it.name.clone(), it.value.clone()));
    if product.top_level.is_empty() {
        product.attributes = attributes(stated.chain(of_line).chain(kept));
        (product.top_level, product.unit) = (Flag::of(true), entry[Unit].clone());
    }
}

/// Gives an assembly the lines that are listed under one use of it.
fn add_listing(
    product: &mut Product,
    lines: ThinVec<BomLine>,
    may_be_scattered: bool,
    findings: &mut Findings,
) {
    fn gist(line: &BomLine) -> impl Ord {
        let amount = line.quantity.value().ok_or(line.quantity.as_str());
        let places: Vec<_> = line.designators.iter().map(|it| &it.name).collect();
        (&line.child.number, line.child.revision.as_str(), amount, &line.unit, places)
    }
    fn gists(lines: &[BomLine]) -> Vec<impl Ord> {
        let mut gists: Vec<_> = lines.iter().map(gist).collect();
        gists.sort();
        gists
    }
    if product.bom.is_empty() {
        return product.bom = lines;
    }
    let is_same = || product.bom.len() == lines.len() && gists(&product.bom) == gists(&lines);
    let are_new = || {
        let children: HashSet<_> = product.bom.iter().map(|it| &it.child.number).collect();
        lines.iter().all(|it| !children.contains(&it.child.number))
    };
    if may_be_scattered && are_new() {
        product.bom.extend(lines);
    } else if !is_same() {
        let (title, row) = (product.title(), product.bom[0].origin.line);
        let message =
            format!("the lines of {title} from here on differ from those from row {row} on");
        findings.push(CONFLICTING_BOMS.finding(message).at(lines[0].origin).about(&product.number));
    }
}

/// Gives the lines without a quantity the number of their designators.
fn count_designators(products: &mut [Product], columns: &Columns, findings: &mut Findings) {
    let (mut placed, mut bare) = (Vec::new(), Vec::new());
    for line in products.iter_mut().flat_map(|it| &mut it.bom).filter(|it| it.quantity.is_empty()) {
        if line.designators.is_empty() {
            bare.push(line.origin.line);
        } else {
            line.quantity = line.designators.len().to_string().into();
            placed.push(line.origin.line);
        }
    }
    let lacking =
        if columns.has(Quantity) { "no quantity is stated" } else { "no column has quantities" };
    for (lines, outcome) in [(placed, "counted the designators of"), (bare, "left it empty on")] {
        if let Some(first) = lines.iter().min() {
            let message = format!("{lacking}: {outcome} {}", counted(lines.len(), "line"));
            findings.push(UNSTATED_QUANTITY.finding(message).at_line(*first));
        }
    }
}

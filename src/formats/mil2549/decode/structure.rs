//! Parts lists (220 to 225), designators (208) and effectivity (237 to 239).

use foldhash::{HashMap, HashSet};

use super::{Decoder, Name, cells};
use crate::formats::mil2549::codes::{self, COMPONENTS, Component, TRACKING, known};
use crate::formats::mil2549::dump::Row;
use crate::formats::mil2549::place::beside;
use crate::formats::mil2549::{ITEM, NAME, SEQUENCE};
use crate::model::reflect::Record;
use crate::model::{
    BomLine, Designator, Effectivity, Extra, Substitute, Text, ThinVec, natural_order,
};

/// The key of 220 to 223, as 224 and as 225 spell it.
const OF_ENTRY: [&str; 5] = ["ASSYNO224", "DESCAG050", "DOCREV051", "FINDID219", "PLSEQN224"];
const OF_USE: [&str; 5] = ["ASSYNO224", "DESCAG225", "DOCREV051", "FINDID219", "PLSEQN224"];

/// A find number on a revision of a drawing.
type Find<'a> = [&'a str; 4];

/// The effectivity of each item in each assembly.
type Ranges<'a> = HashMap<[Name<'a>; 2], ThinVec<Effectivity>>;

/// A line under a find number.
#[derive(Clone, Copy)]
struct Use<'a> {
    row: Row<'a>,
    product: usize,
    line: usize,
}

impl<'a> Decoder<'a> {
    pub(super) fn structure(&mut self) {
        let alternates = self.rows(224).filter(|entry| *entry.get("ALTFLG224") == "Y");
        let alternates: Vec<_> = alternates.map(|entry| (cells(entry, OF_ENTRY), entry)).collect();
        let mut unused: HashSet<_> = alternates.iter().map(|(key, _)| *key).collect();
        let is_alternate = |row: &Row<'a>| unused.contains(&cells(*row, OF_USE));
        let (of_alternates, primary): (Vec<_>, Vec<_>) = self.rows(225).partition(is_alternate);

        let ranges = self.ranges();
        let mut finds = HashMap::<Find, Vec<Use>>::default();
        for row in primary {
            let used = self.line(row, &ranges);
            finds.entry(find_of(cells(row, OF_USE))).or_default().push(used);
        }
        let sequence = |it: &Use<'a>| it.row.get("PLSEQN224");
        for uses in finds.values_mut() {
            uses.sort_by(|a, b| natural_order(sequence(a), sequence(b)));
        }
        // An alternate takes the place of a line. Counting it as one would double the quantity.
        for row in of_alternates {
            let (key, assembly) = (cells(row, OF_USE), row.get("PARNUM210"));
            unused.remove(&key);
            let uses = finds.entry(find_of(key)).or_default();
            let (place, mut nearest) = around(uses, key[4]);
            let own = nearest.find(|it| it.row.get("PARNUM210") == assembly);
            drop(nearest);
            match own {
                Some(used) => self.substitute(key, row, used),
                None => uses.insert(place, self.line(row, &ranges)),
            }
        }
        for (key, entry) in alternates.into_iter().filter(|(key, _)| unused.contains(key)) {
            if let Some(used) = finds.get(&find_of(key)).and_then(|it| around(it, key[4]).1.next())
            {
                self.substitute(key, entry, used);
            }
        }
        self.designators(&finds);
        self.note_sequences();
    }

    fn ranges(&self) -> Ranges<'a> {
        let mut ranges = Ranges::default();
        for Component { table, used, ranged, .. } in &COMPONENTS {
            for row in ranged.iter().flat_map(|ranged| self.rows(*ranged)) {
                let Some(usage) = used.and_then(|used| row.parent(used)) else { continue };
                let name = |parent| {
                    let link = usage.table().links.iter().find(|link| link.parent == parent);
                    Name::linked(usage, link.expect("a use links an assembly and an item"))
                };
                ranges.entry([name(53), name(*table)]).or_default().extend(effectivity(row));
            }
        }
        ranges
    }

    /// What the entry with this key calls for.
    fn called_for(&self, key: [&str; 5]) -> Option<Name<'a>> {
        COMPONENTS.iter().find_map(|it| Some(Name::of(self.dump.find(it.listed, &key)?, it.table)))
    }

    /// The line that a row of 225 is, without its designators.
    pub(super) fn bare_line(&self, row: Row<'a>) -> BomLine {
        let child = self.called_for(cells(row, OF_USE)).map(|name| self.reference(name));
        BomLine {
            child: child.unwrap_or_default(),
            quantity: row.get("QUANTY225").into(),
            unit: known(row.get("UOMCOD225")),
            find_number: row.get("FINDID219").clone(),
            origin: row.origin(),
            ..BomLine::default()
        }
    }

    /// The place of the assembly that a row of 225 is a line of.
    pub(super) fn assembly(&mut self, row: Row<'a>) -> usize {
        let name = Name::part(row, "DESCAG225", "PARNUM210");
        self.part(name, row.get("DOCREV051"), beside(row.origin()))
    }

    fn line(&mut self, row: Row<'a>, ranges: &Ranges<'a>) -> Use<'a> {
        let product = self.assembly(row);
        let mut line = self.bare_line(row);
        if !ranges.is_empty()
            && let Some(child) = self.called_for(cells(row, OF_USE))
        {
            let assembly = Name::part(row, "DESCAG225", "PARNUM210");
            line.effectivity = ranges.get(&[assembly, child]).cloned().unwrap_or_default();
        }
        let bom = &mut self.package.products[product].bom;
        bom.push(line);
        Use { row, product, line: bom.len() - 1 }
    }

    /// Gives an alternate entry to a line.
    fn substitute(&mut self, key: [&str; 5], row: Row<'a>, used: Use<'a>) {
        let product = self.called_for(key).map(|name| self.reference(name)).unwrap_or_default();
        let line = &mut self.package.products[used.product].bom[used.line];
        line.substitutes.push(Substitute {
            product,
            origin: row.origin(),
            ..Substitute::default()
        });
    }

    fn designators(&mut self, finds: &HashMap<Find<'a>, Vec<Use<'a>>>) {
        let mut places = HashMap::<Find, Vec<Row>>::default();
        for row in self.rows(208) {
            let find = cells(row, ["DOCNUM020", "DESCAG050", "DOCREV051", "FINDID219"]);
            places.entry(find).or_default().push(row);
        }
        for (find @ [_, cage, revision, _], rows) in places {
            // The dash numbers of a drawing share its find numbers. Items that are named as we
            // name them tell whose designator is whose.
            let suffix = format!(" REV {revision}");
            let is_ours = |row: &Row| row.get("CINOMN690").ends_with(&suffix);
            let mut served = HashSet::default();
            for used in
                finds.get(&find).into_iter().flatten().filter(|it| served.insert(it.product))
            {
                let designation = codes::designation(cage, used.row.get("PARNUM210"), revision);
                let is_own = |row: &Row| row.get("CINOMN690").ends_with(&designation);
                let is_alone = finds[&find].len() == 1;
                let mut names = HashSet::default();
                let rows = rows.iter().filter(|row| is_alone || is_own(row) || !is_ours(row));
                let rows: Vec<_> = rows.filter(|row| names.insert(row.get("REFDES208"))).collect();

                let line = &mut self.package.products[used.product].bom[used.line];
                let designator = |row: &&Row| Designator {
                    name: row.get("REFDES208").clone(),
                    origin: row.origin(),
                };
                line.designators = rows.iter().map(designator).collect();
                if let Some(first) = rows.first().filter(|row| !is_own(row)) {
                    (line as &mut dyn Record)
                        .add_extra(NAME, Extra::new(ITEM, first.get("CINOMN690")));
                }
            }
        }
    }

    /// Notes each entry's sequence number where counting would not give it again.
    fn note_sequences(&mut self) {
        let dump = self.dump;
        let mut counts = HashMap::<Find, usize>::default();
        let mut note = |record: &mut dyn Record| {
            let row = dump.row(record.origin().part, record.origin().index as usize);
            let key = cells(row, if row.table().number == 225 { OF_USE } else { OF_ENTRY });
            let count = counts.entry(find_of(key)).and_modify(|it| *it += 1).or_insert(1);
            if key[4].starts_with(['0', '+']) || key[4].parse() != Ok(*count) {
                record.add_extra(NAME, Extra::new(SEQUENCE, key[4]));
            }
        };
        for product in &mut self.package.products {
            product.bom.shrink_to_fit();
            for line in &mut product.bom {
                note(line);
                line.substitutes.iter_mut().for_each(|substitute| note(substitute));
            }
        }
    }
}

/// The place of a sequence number among the `uses` of a find number, and those uses from the one
/// before it backwards, then from the one after it on.
fn around<'a>(uses: &[Use<'a>], sequence: &str) -> (usize, impl Iterator<Item = Use<'a>>) {
    let place = uses.partition_point(|it| natural_order(it.row.get("PLSEQN224"), sequence).is_lt());
    (place, uses[..place].iter().rev().chain(&uses[place..]).copied())
}

fn find_of([number, cage, revision, find, _]: [&str; 5]) -> Find<'_> {
    [number, cage, revision, find]
}

pub(super) fn effectivity(row: Row<'_>) -> Option<Effectivity> {
    let end = |stem| row.get(&format!("{stem}{}", row.table().number)).clone();
    Some(Effectivity {
        basis: Text::from(TRACKING.meaning(row.get("TRKTYP515"))?).into(),
        first: end("STREFF"),
        last: end("ENDEFF"),
        origin: row.origin(),
    })
}

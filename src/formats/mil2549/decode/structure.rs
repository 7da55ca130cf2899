//! Parts lists (220 to 225), designators (208) and effectivity (237 to 239).

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::{Children, Decoder, Name, cells};
use crate::formats::mil2549::codes::{self, COMPONENTS, Component, TRACKING, known};
use crate::formats::mil2549::dump::{Dump, Index, Row};
use crate::formats::mil2549::place::beside;
use crate::formats::mil2549::{DESIGNATION, ITEM, NAME, SEQUENCE, binding, catalog};
use crate::keep::Layout;
use crate::model::reflect::Record;
use crate::model::{
    BomLine, Designator, Effectivity, Extra, Substitute, Text, ThinVec, natural_order,
};

/// The key of 220 to 223, as 224 and as 225 spell it.
const OF_ENTRY: [&str; 5] = ["ASSYNO224", "DESCAG050", "DOCREV051", "FINDID219", "PLSEQN224"];
const OF_USE: [&str; 5] = ["ASSYNO224", "DESCAG225", "DOCREV051", "FINDID219", "PLSEQN224"];

/// A find number on a revision of a drawing: the key of 220 to 223 without the sequence number.
type Find<'a> = [&'a Text; 4];

/// The lines under each find number. The first row of 225 that has a find number stands for it.
struct Finds<'a> {
    dump: &'a Dump,
    index: Index,
    uses: Vec<SmallVec<[Use; 1]>>,
}

impl<'a> Finds<'a> {
    fn new(dump: &'a Dump) -> Self {
        let columns = OF_USE.map(|code| catalog::table(225).column(code));
        let index = Index::new(dump.grid(225), &columns[..4]);
        Self { dump, index, uses: vec![SmallVec::new(); dump.rows(225).len()] }
    }

    fn first(&self, find: Find) -> Option<Row<'a>> {
        let values = find.into_iter().map(Text::as_str);
        Some(self.dump.row(225, self.index.find(self.dump.grid(225), values)?))
    }

    /// The place in `uses` for a row of 225.
    fn place(&self, row: Row) -> usize {
        self.first(find_of(cells(row, OF_USE))).expect("every row is indexed").index()
    }
}

/// The effectivity of each item in each assembly.
type Ranges<'a> = HashMap<[Name<'a>; 2], ThinVec<Effectivity>>;

/// A line under a find number.
#[derive(Clone, Copy)]
struct Use {
    /// Its row in 225.
    row: usize,
    product: usize,
    line: usize,
}

impl Use {
    fn get<'a>(self, dump: &'a Dump, code: &str) -> &'a Text {
        dump.row(225, self.row).get(code)
    }
}

impl<'a> Decoder<'a> {
    pub(super) fn structure(&mut self) {
        let alternates = self.rows(224).filter(|entry| *entry.get("ALTFLG224") == "Y");
        let alternates: Vec<_> = alternates.map(|entry| (cells(entry, OF_ENTRY), entry)).collect();
        let mut unused: HashSet<_> = alternates.iter().map(|(key, _)| *key).collect();
        let is_alternate = |row: &Row<'a>| unused.contains(&cells(*row, OF_USE));
        let (of_alternates, primary): (Vec<_>, Vec<_>) = self.rows(225).partition(is_alternate);

        let (dump, ranges, mut finds) = (self.dump, self.ranges(), Finds::new(self.dump));
        for row in primary {
            let place = finds.place(row);
            finds.uses[place].push(self.line(row, &ranges));
        }
        for uses in &mut finds.uses {
            uses.sort_by(|a, b| natural_order(a.get(dump, "PLSEQN224"), b.get(dump, "PLSEQN224")));
        }
        // An alternate takes the place of a line. Counting it as one would double the quantity.
        for row in of_alternates {
            let (key, assembly, find) =
                (cells(row, OF_USE), row.get("PARNUM210"), finds.place(row));
            unused.remove(&key);
            let uses = &mut finds.uses[find];
            let (place, mut nearest) = around(dump, uses, key[4]);
            let own = nearest.find(|it| it.get(dump, "PARNUM210") == assembly);
            drop(nearest);
            match own {
                Some(used) => self.substitute(key, row, used),
                None => uses.insert(place, self.line(row, &ranges)),
            }
        }
        for (key, entry) in alternates.into_iter().filter(|(key, _)| unused.contains(key)) {
            let uses = finds.first(find_of(key)).map(|first| &finds.uses[first.index()]);
            if let Some(used) = uses.and_then(|uses| around(dump, uses, key[4]).1.next()) {
                self.substitute(key, entry, used);
            }
        }
        self.designators(&finds);
        self.note_sequences(&finds);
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
    fn called_for(&self, key: [&Text; 5]) -> Option<Name<'a>> {
        COMPONENTS.iter().find_map(|it| Some(Name::of(self.dump.find(it.listed, &key)?, it.table)))
    }

    /// The line that a row of 225 is, without its designators.
    pub(super) fn bare_line(&self, row: Row<'a>) -> BomLine {
        let child = self.called_for(cells(row, OF_USE)).map(|name| self.reference(name));
        let line = BomLine {
            child: child.unwrap_or_default(),
            unit: known(row.get("UOMCOD225")),
            find_number: row.get("FINDID219").clone(),
            origin: row.origin(),
            ..BomLine::default()
        };
        binding::read(row, line)
    }

    /// The place of the assembly that a row of 225 is a line of.
    pub(super) fn assembly(&mut self, row: Row<'a>) -> usize {
        let name = Name::part(row, "DESCAG225", "PARNUM210");
        self.part(name, row.get("DOCREV051"), beside(row.origin()))
    }

    fn line(&mut self, row: Row<'a>, ranges: &Ranges<'a>) -> Use {
        let product = self.assembly(row);
        let mut line = self.bare_line(row);
        if !ranges.is_empty()
            && let Some(child) = self.called_for(cells(row, OF_USE))
        {
            let assembly = Name::part(row, "DESCAG225", "PARNUM210");
            line.effectivity = ranges.get(&[assembly, child]).cloned().unwrap_or_default();
        }
        let bom = &mut self.package.products[product].bom;
        bom.reserve_exact(usize::from(bom.is_empty()));
        bom.push(line);
        Use { row: row.index(), product, line: bom.len() - 1 }
    }

    /// Gives an alternate entry to a line.
    fn substitute(&mut self, key: [&Text; 5], row: Row<'a>, used: Use) {
        let product = self.called_for(key).map(|name| self.reference(name)).unwrap_or_default();
        let line = &mut self.package.products[used.product].bom[used.line];
        line.substitutes.push(Substitute {
            product,
            origin: row.origin(),
            ..Substitute::default()
        });
    }

    fn designators(&mut self, finds: &Finds<'a>) {
        let of_place = ["DOCNUM020", "DESCAG050", "DOCREV051", "FINDID219"];
        let places = Children::by(self.dump, 208, |row| finds.first(cells(row, of_place)));
        let (mut served, mut names) = (HashSet::default(), HashSet::default());
        for (first, uses) in self.dump.rows(225).zip(&finds.uses) {
            let rows = places.of(first);
            for used in uses.iter().filter(|_| !rows.is_empty()) {
                if uses.len() > 1 && !served.insert([first.index(), used.product]) {
                    continue;
                }
                // The dash numbers of a drawing share its find numbers. Items that are named as we
                // name them tell whose designator is whose.
                let [cage, number, revision] =
                    ["DESCAG225", "PARNUM210", "DOCREV051"].map(|it| used.get(self.dump, it));
                let designation = codes::designation(cage, number, revision);
                let is_own = |row: &Row| row.get("CINOMN690").ends_with(&designation);
                let is_ours = |row: &Row| {
                    let rest = row.get("CINOMN690").strip_suffix(&**revision);
                    rest.is_some_and(|rest| rest.ends_with(" REV "))
                };
                let rows = rows.iter().filter(|it| uses.len() == 1 || is_own(it) || !is_ours(it));
                let rows: Vec<_> = rows.filter(|row| names.insert(row.get("REFDES208"))).collect();
                rows.iter().for_each(|row| _ = names.remove(row.get("REFDES208")));

                let line = &mut self.package.products[used.product].bom[used.line];
                let designator = |row: &&Row| Designator {
                    name: row.get("REFDES208").clone(),
                    origin: row.origin(),
                    ..Designator::default()
                };
                line.designators = ThinVec::with_capacity(rows.len());
                line.designators.extend(rows.iter().map(designator));
                if let Some(first) = rows.first().filter(|row| !is_own(row))
                    && let Some(extras) = (line as &mut dyn Record).extras_mut(NAME)
                {
                    // One of ours that does not fit is from before the assembly was renumbered.
                    match first.get("CINOMN690") {
                        name if codes::is_designation(name) => {
                            extras.layout.push(Layout::Spelling.at(DESIGNATION, name));
                        }
                        name => extras.values.push(Extra::new(ITEM, name)),
                    }
                }
            }
        }
    }

    /// Notes each entry's sequence number where counting would not give it again.
    fn note_sequences(&mut self, finds: &Finds) {
        let mut counts = vec![0_usize; finds.uses.len()];
        let mut note = |record: &mut dyn Record| {
            let row = finds.dump.row(record.origin().part, record.origin().index as usize);
            let key = cells(row, if row.table().number == 225 { OF_USE } else { OF_ENTRY });
            let first = finds.first(find_of(key)).expect("an entry was read with a line");
            let count = &mut counts[first.index()];
            *count += 1;
            if (key[4].starts_with(['0', '+']) || key[4].parse() != Ok(*count))
                && let Some(extras) = record.extras_mut(NAME)
            {
                extras.layout.push(Layout::Spelling.at(SEQUENCE, key[4]));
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
fn around(dump: &Dump, uses: &[Use], sequence: &str) -> (usize, impl Iterator<Item = Use>) {
    let place =
        uses.partition_point(|it| natural_order(it.get(dump, "PLSEQN224"), sequence).is_lt());
    (place, uses[..place].iter().rev().chain(&uses[place..]).copied())
}

fn find_of([number, cage, revision, find, _]: [&Text; 5]) -> Find<'_> {
    [number, cage, revision, find]
}

pub(super) fn effectivity(row: Row<'_>) -> Option<Effectivity> {
    let end = |stem| row.get(&format!("{stem}{}", row.table().number)).clone();
    Some(Effectivity {
        basis: Text::from(TRACKING.meaning(row.get("TRKTYP515"))?).into(),
        first: end("STREFF"),
        last: end("ENDEFF"),
        origin: row.origin(),
        ..Effectivity::default()
    })
}

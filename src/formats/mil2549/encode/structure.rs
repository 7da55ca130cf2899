//! Parts lists (219 to 225), designators (208), and what follows from them (234 to 239).

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::cell::{Cell, assumed, assumed_as, derived, or_unknown, stated};
use super::rows::Added;
use super::{Encoder, Placed};
use crate::account::Subject;
use crate::formats::mil2549::codes::{self, COMPONENTS, Component, TRACKING};
use crate::formats::mil2549::{DESIGNATION, FIND, ITEM, NAME, SEQUENCE};
use crate::keep::{self, Layout};
use crate::model::reflect::{Origin, Record, Spot, field};
use crate::model::{BomLine, Effectivity, Product, Text};

pub(super) const FIND_NUMBER: Subject = Subject::Values(field!(BomLine.find_number));
/// Designators are unique within a configuration item, so each assembly that has any is made one.
const CONFIGURATION_ITEM: Subject =
    Subject::things("item.configuration_item", "configuration item");

/// For each use of an item in an assembly (234 to 236): the assembly (053), the table of its ranges,
/// and the effectivity that all its lines share, if they do.
type Shared<'a> = BTreeMap<Spot, (Origin, u16, Option<&'a [Effectivity]>)>;

impl<'a> Encoder<'a> {
    pub(super) fn structure(&mut self) {
        let mut lines = self.package.products.iter().flat_map(|product| &product.bom);
        let (mut shared, has_ranges) = (Shared::new(), lines.any(|it| !it.effectivity.is_empty()));
        for (id, product) in self.index.products() {
            if let Some(Placed { on_drawing: Some(assembly), .. }) = self.placed[id.index()]
                && !product.bom.is_empty()
            {
                self.parts_list(product, assembly, has_ranges.then_some(&mut shared));
            }
        }
        // The tables speak of every use of an item in an assembly, and not of one line.
        for ((part, index), (assembly, table, ranges)) in shared {
            let of_part = ["DESCAG053", "PARNUM210"].map(|code| self.cell(assembly, code));
            for range in ranges.into_iter().flatten() {
                self.effectivity(table, Origin::new(part, 0, index), &of_part, range);
            }
        }
    }

    fn parts_list(
        &mut self,
        product: &'a Product,
        assembly: Origin,
        mut shared: Option<&mut Shared<'a>>,
    ) {
        let (drawing, part) = (self.parent(assembly, 51), self.parent(assembly, 53));
        let form =
            if self.cell(drawing, "DOCTYP010") == "PL" { derived("S") } else { assumed("I") };
        self.set(drawing, "SEPCOD051", form);
        let mut sequences = HashMap::default();
        for (line, number) in product.bom.iter().zip(find_numbers(product.bom.iter())) {
            self.begin(line);
            let is_own = number == line.find_number;
            let number = if is_own { stated(&number) } else { assumed_as(&FIND_NUMBER, &number) };
            let find = self.add(219, &[drawing], &[("FINDID219", number)]);
            let last = sequences.entry(find.index).or_insert(0);
            let item = self.item(&line.child);
            let entry = self.entry(find, item, "N", line, last, Some(assembly));
            let unit = [("UOMCOD225", self.unit_of_measure(line))];
            let row = self.add_for(Some(line), 225, &[entry, assembly], &unit).row();
            self.anchor(line, row);
            self.designators(line, find, product, assembly);

            if let Component { used: Some(used), ranged: Some(ranged), .. } = *component(item) {
                let usage = self.add(used, &[part, item], &[]).spot();
                if let Some(shared) = &mut shared {
                    let first = (part, ranged, Some(&line.effectivity[..]));
                    shared
                        .entry(usage)
                        .or_insert(first)
                        .2
                        .take_if(|it| **it != line.effectivity[..]);
                }
            }
            for substitute in &line.substitutes {
                self.begin(substitute);
                let item = self.item(&substitute.product);
                let row = self.entry(find, item, "Y", substitute, last, None);
                self.anchor(substitute, row);
            }
        }
    }

    /// The entry (224) that calls for `item` under a find number. The dash numbers of a drawing
    /// share their entries, so one that is there is used if `assembly` does not have it yet.
    fn entry(
        &mut self,
        find: Origin,
        item: Origin,
        is_alternate: &str,
        record: &dyn Record,
        last: &mut u32,
        assembly: Option<Origin>,
    ) -> Origin {
        let Component { code, listed, .. } = component(item);
        let noted = keep::note(record, NAME, Layout::Spelling, SEQUENCE);
        let mut noted = noted.map(|note| note.value.to_string());
        let kind = self.copy(find, "DOCTYP010");
        loop {
            let sequence = noted.take().unwrap_or_else(|| {
                *last += 1;
                last.to_string()
            });
            let values = [
                ("PLSEQN224", derived(&sequence)),
                ("DOCTYP010", kind.cell()),
                ("ALTFLG224", derived(is_alternate)),
                ("COMPTY224", derived(code)),
            ];
            match self.add_for(None, 224, &[find], &values) {
                Added::New(entry) => {
                    self.add(*listed, &[entry, item], &[]);
                    return entry;
                }
                Added::Existing(entry)
                    if assembly.is_some_and(|it| self.can_share(entry, item, it)) =>
                {
                    return entry;
                }
                Added::Existing(_) => {}
            }
        }
    }

    fn can_share(&self, entry: Origin, item: Origin, assembly: Origin) -> bool {
        let (dump, part) = (&self.out.dump, self.cell(assembly, "PARNUM210"));
        let [number, cage, revision, find, sequence] =
            ["ASSYNO224", "DESCAG050", "DOCREV051", "FINDID219", "PLSEQN224"]
                .map(|it| self.cell(entry, it));
        let listed =
            dump.find(component(item).listed, &[&number, &cage, &revision, &find, &sequence]);
        listed
            .and_then(|it| it.parent(item.part))
            .is_some_and(|it| it.index() == item.index as usize)
            && self.cell(entry, "ALTFLG224") == "N"
            && dump.find(225, &[&number, &cage, &revision, &find, &part, &sequence]).is_none()
    }

    /// A line's unit, or else its part's. A whole number with neither is taken as a count.
    pub(super) fn unit_of_measure(&self, line: &'a BomLine) -> Cell<'a> {
        let of_child = || self.index.target(&line.child).map_or("", |child| &child.unit);
        let is_count = || line.quantity.value().is_some_and(|quantity| quantity.is_integer());
        match if line.unit.is_empty() { of_child() } else { &line.unit } {
            "" if is_count() => assumed_as(&Subject::Values(field!(BomLine.unit)), "EA"),
            unit => derived(unit),
        }
    }

    fn designators(&mut self, line: &BomLine, find: Origin, product: &Product, assembly: Origin) {
        let mut names = line.designators.iter().filter(|it| !it.name.trim().is_empty()).peekable();
        if names.peek().is_some() {
            let [cage, number, revision] =
                ["DESCAG054", "PARNUM210", "DOCREV051"].map(|it| self.cell(assembly, it));
            let mut kept =
                line.extras.iter().filter(|it| it.format == NAME).flat_map(|it| &it.values);
            let earlier = keep::note(line, NAME, Layout::Spelling, DESIGNATION);
            let earlier = earlier.and_then(|note| note.value.rsplit_once(", "));
            let item = match (kept.find(|it| it.name == ITEM), earlier) {
                (Some(name), _) => self.add(690, &[], &[("CINOMN690", stated(&name.value))]),
                (_, Some((name, designation))) => self.nomenclature(&name.into(), designation),
                (None, None) => {
                    self.nomenclature(&product.name, &codes::designation(&cage, &number, &revision))
                }
            };
            names.for_each(|it| {
                _ = self.add(208, &[item, find], &[("REFDES208", stated(&it.name))])
            });
        }
    }

    /// Adds the name of a configuration item (690).
    pub(super) fn nomenclature(&mut self, name: &Text, designation: &str) -> Origin {
        let name = or_unknown(name, &Subject::Required);
        self.add(209, &[], &[("PARNAM209", name)]);
        self.add(693, &[], &[("CIDESG693", assumed_as(&CONFIGURATION_ITEM, designation))]);
        let both = format!("{}, {designation}", name.text);
        self.add(690, &[], &[("CINOMN690", assumed_as(&CONFIGURATION_ITEM, &both))])
    }

    /// Adds to `table` a range of the units of a part, given by CAGE code and number, for `owner`.
    pub(super) fn effectivity(
        &mut self,
        table: u16,
        owner: Origin,
        [cage, number]: &[Text; 2],
        range: &Effectivity,
    ) {
        let Some(kind) =
            TRACKING.code(range.basis.meaning()).filter(|_| !range.first.trim().is_empty())
        else {
            return;
        };
        let ends = [&range.first, &range.last].into_iter().filter(|end| !end.trim().is_empty());
        let ends = ends.map(|end| self.tracked([cage, number], assumed(cage), kind, end, None));
        let parents: Vec<_> = std::iter::once(owner).chain(ends).collect();
        self.add(table, &parents, &[]);
    }
}

pub(super) fn component(item: Origin) -> &'static Component {
    COMPONENTS.iter().find(|it| it.table == item.part).expect("an item is in a component table")
}

/// A find number for each line: its own where it can have that.
///
/// Designators belong to a find number, so a line that has any cannot share one.
pub fn find_numbers<'t>(lines: impl Iterator<Item = &'t BomLine> + Clone) -> Vec<Text> {
    // One that was assumed before stays, so that the line's rows keep their keys.
    let find = |line: &'t BomLine| {
        let noted = || keep::note(line, NAME, Layout::Spelling, FIND).map(|note| &note.value);
        line.find_number.is_empty().then(noted).flatten().unwrap_or(&line.find_number)
    };
    let mut taken: HashSet<Text> = lines.clone().map(|line| find(line).clone()).collect();
    let mut is_exclusive = HashMap::<&str, bool>::default();
    let mut counter = 0;
    let number = |line: &'t BomLine| {
        let (own, needs_own) = (find(line), !line.designators.is_empty());
        let clashes = is_exclusive.get(&**own).is_some_and(|first| *first || needs_own);
        is_exclusive.entry(own).or_insert(needs_own);
        while own.trim().is_empty() || clashes {
            counter += 1;
            let other = if own.trim().is_empty() {
                counter.to_string()
            } else {
                format!("{own}.{counter}")
            };
            if taken.insert(other.as_str().into()) {
                return other.into();
            }
        }
        own.clone()
    };
    lines.map(number).collect()
}

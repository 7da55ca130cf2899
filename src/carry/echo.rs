//! Compares a package with what comes back from a format's own fields.

use foldhash::{HashMap, HashMapExt, HashSet};

use super::{ASSUMED_RECORD, Difference, Field, POSITION, Packer, REPLACEMENT};
use super::{fingerprint_records, key_field};
use crate::model::reflect::{Kind, List, Record, Shape, Spot, View};
use crate::model::{Extras, Package};

/// The row or element that an encoder made of each record.
#[derive(Debug, Default)]
pub struct Anchors(HashMap<usize, Spot>);

impl Anchors {
    pub fn set(&mut self, record: &dyn Record, spot: Spot) {
        self.0.insert(record.address(), spot);
    }

    pub fn get(&self, record: &dyn Record) -> Option<Spot> {
        self.0.get(&record.address()).copied()
    }
}

/// A package, paired record by record with what a reader makes of its native encoding.
///
/// Each owner that comes back must have a [`Spot`] of its own as its origin. It is the host of the
/// entries for itself, and for whatever in it did not come back.
pub struct Echo<'a> {
    hosts: Vec<Host<'a>>,
    /// Where in `hosts` each is.
    by_spot: HashMap<Spot, u32>,
    /// The addresses of the owners that did not come back, though others of their list did.
    strays: HashSet<usize>,
    /// The format's name. Its own extras are put back natively, so they are not carried.
    format: &'a str,
}

struct Host<'a> {
    echo: &'a dyn Record,
    /// None where the format needed a record that the package lacks.
    original: Option<&'a dyn Record>,
    /// The original's place, where the format did not keep the order.
    position: Option<u32>,
}

impl<'a> Echo<'a> {
    pub fn new(package: &'a Package, echo: &'a Package, anchors: Anchors, format: &'a str) -> Self {
        let hosts = Vec::with_capacity(anchors.0.len() + 1);
        let by_spot = HashMap::with_capacity(hosts.capacity());
        let mut paired = Self { hosts, by_spot, strays: HashSet::default(), format };
        paired.add(echo, Some(package));
        paired.pair_fields(package, echo, &anchors);
        paired
    }

    fn add(&mut self, echo: &'a dyn Record, original: Option<&'a dyn Record>) {
        let earlier = self.by_spot.insert(echo.origin().spot(), self.hosts.len() as u32);
        debug_assert!(earlier.is_none(), "two {} share a spot", echo.shape().noun);
        self.hosts.push(Host { echo, original, position: None });
    }

    fn pair_fields(&mut self, original: &'a dyn Record, echo: &'a dyn Record, anchors: &Anchors) {
        for index in original.shape().lists_with_owners() {
            let (_, Kind::List(shape)) = original.shape().fields[index] else { continue };
            let (View::List(ours), View::List(theirs)) = (original.field(index), echo.field(index))
            else {
                continue;
            };
            if theirs.len() > 0 && shape.is_owner() {
                self.pair_owners(ours, theirs, anchors);
            } else if theirs.len() > 0 && is_paired_in_order(shape, ours, theirs) {
                let pairs = ours.members().zip(theirs.members());
                pairs.for_each(|(a, b)| self.pair_fields(a, b, anchors));
            }
        }
    }

    fn pair_owners(&mut self, originals: &'a dyn List, echoes: &'a dyn List, anchors: &Anchors) {
        let first = self.hosts.len();
        echoes.members().for_each(|echo| self.add(echo, None));
        let list = first..self.hosts.len();
        for (position, original) in (0..).zip(originals.members()) {
            let at = anchors.get(original).and_then(|spot| self.place(spot));
            let host = at.filter(|at| list.contains(at)).map(|at| &mut self.hosts[at]);
            match host.filter(|it| it.original.is_none()) {
                Some(host) => (host.original, host.position) = (Some(original), Some(position)),
                None => _ = self.strays.insert(original.address()),
            }
        }
        let is_in_order = self.hosts[list.clone()].iter().filter_map(|it| it.position).is_sorted();
        for at in list {
            self.hosts[at].position.take_if(|_| is_in_order);
            if let Host { echo, original: Some(original), .. } = self.hosts[at] {
                self.pair_fields(original, echo, anchors);
            }
        }
    }

    /// Where in `hosts` the one at `spot` is, if one is there.
    fn place(&self, spot: Spot) -> Option<usize> {
        self.by_spot.get(&spot).map(|at| *at as usize)
    }

    /// Every host, in the order of its rows or elements.
    pub fn spots(&self) -> impl Iterator<Item = Spot> + use<> {
        let mut spots: Vec<_> = self.by_spot.keys().copied().collect();
        spots.sort_unstable();
        spots.into_iter()
    }

    /// Packs the entries of the record at `spot`, if one is there.
    pub fn pack(&self, spot: Spot, packer: &mut Packer) {
        let Some(at) = self.place(spot) else { return };
        let Host { echo, original, position } = self.hosts[at];
        let noun = echo.shape().noun;
        let Some(original) = original else {
            let field = Field::new(noun, "").counting(noun);
            packer.count(Difference { field, exact: "", native: "" }, true, 1);
            let native = fingerprint_records([echo].into_iter());
            return packer.within(ASSUMED_RECORD, |packer| packer.emit("", "", &native));
        };
        if let Some(position) = position {
            let field = Field::new(noun, "order");
            packer.count(Difference { field, exact: "", native: "" }, false, 1);
            packer.within(POSITION, |packer| packer.emit("", &position.to_string(), ""));
        }
        self.pack_fields(Field::new(noun, ""), original, echo, packer);
    }

    fn pack_fields(
        &self,
        within: Field,
        original: &dyn Record,
        echo: &dyn Record,
        packer: &mut Packer,
    ) {
        let key = key_field(echo.shape()).filter(|_| !within.group.is_empty());
        let key = if let Some(View::Text(key)) = key.map(|at| echo.field(at)) { key } else { "" };
        for (index, &(name, kind)) in original.shape().fields.iter().enumerate() {
            let field = Field { name, ..within };
            match (original.field(index), echo.field(index), kind) {
                (View::Text(exact), View::Text(native), _) if exact != native => {
                    packer.value(field, exact, native, key)
                }
                (View::Group(ours), View::Group(theirs), _) if !std::ptr::addr_eq(ours, theirs) => {
                    let within = Field { group: name, ..within };
                    packer.within(name, |packer| self.pack_fields(within, ours, theirs, packer));
                }
                (View::List(ours), View::List(theirs), Kind::List(shape))
                    if ours.len() + theirs.len() > 0 =>
                {
                    self.pack_list(field, shape, ours, theirs, packer);
                }
                _ => {}
            }
        }
    }

    fn pack_list(
        &self,
        field: Field,
        shape: &Shape,
        ours: &dyn List,
        theirs: &dyn List,
        packer: &mut Packer,
    ) {
        if field.name == "extras" {
            let is_ours = |it: &Extras| it.format == self.format;
            packer.members(field, ours, |_, extras| !extras.as_a().is_some_and(is_ours));
        } else if theirs.len() == 0 {
            packer.members(field, ours, |_, _| true);
        } else if shape.is_owner() {
            packer.members(field, ours, |_, member| self.strays.contains(&member.address()));
        } else if is_paired_in_order(shape, ours, theirs) {
            let within = Field::new(shape.noun, "");
            for (at, (a, b)) in ours.members().zip(theirs.members()).enumerate() {
                let pack = |packer: &mut Packer| self.pack_fields(within, a, b, packer);
                packer.within(field.name, |packer| packer.within_native(at, pack));
            }
        } else if !View::List(ours).same_as(&View::List(theirs)) {
            // Plain values have no identity to match them by, so the list is carried as a whole.
            let native = fingerprint_records(theirs.members());
            packer.within(field.name, |it| it.within(REPLACEMENT, |it| it.emit("", "", &native)));
            if ours.len() == 0 {
                let field = field.counting(shape.noun);
                packer.count(Difference { field, exact: "", native: "" }, true, theirs.len());
            }
            packer.members(field, ours, |_, _| true);
        }
    }
}

/// Whether a list's members are not owners, but hold owners that must be paired: redlines.
fn is_paired_in_order(shape: &Shape, ours: &dyn List, theirs: &dyn List) -> bool {
    ours.len() == theirs.len() && shape.lists_with_owners().next().is_some()
}

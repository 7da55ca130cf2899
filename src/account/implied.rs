//! The one policy for differences that are neither a loss nor an assumption.
//!
//! A value that the output lacks is implied only if the output states it elsewhere. One that the
//! output adds is implied only if the source states it elsewhere, or the user supplied it.

use std::sync::OnceLock;

use foldhash::HashSet;
use jiff::fmt::temporal::Pieces;

use crate::model::reflect::{Field, Record, RecordType, Role, Syntax, View, field};
use crate::model::{
    Attachment, BomLine, Build, Contact, Edit, Flag, Index, Installation, Markings, Package,
    Product, ProductKindCode, Reference, Text, Timestamp,
};

/// A value that the target's own fields do not give back as it was.
#[derive(Clone, Copy)]
pub struct Difference<'a> {
    pub field: Field,
    /// The record in the package, and as it reads back from the output.
    pub original: &'a dyn Record,
    pub written: &'a dyn Record,
}

/// Judges the differences between a package and what reads back from its output.
pub struct Implied<'a> {
    source: Side<'a>,
    /// None where the output is read back record by record. Its links are then the source's.
    output: Option<Side<'a>>,
    markings: OnceLock<HashSet<(Field, &'a Text)>>,
    /// The unit that each line gives, with the position of its product.
    line_units: OnceLock<HashSet<(usize, &'a Text)>>,
    /// The serial number, lot and maker of each built unit.
    makers: OnceLock<HashSet<[&'a Text; 3]>>,
}

struct Side<'a> {
    package: &'a Package,
    index: OnceLock<Index<'a>>,
    /// The records of the products that no line uses.
    roots: OnceLock<HashSet<Option<usize>>>,
}

impl<'a> Side<'a> {
    fn new(package: &'a Package) -> Self {
        Self { package, index: OnceLock::new(), roots: OnceLock::new() }
    }

    fn index(&self) -> &Index<'a> {
        self.index.get_or_init(|| Index::new(self.package))
    }

    fn roots(&self) -> &HashSet<Option<usize>> {
        let record = |id| self.index().product(id).record_id.get();
        self.roots.get_or_init(|| self.index().roots().into_iter().map(record).collect())
    }
}

impl<'a> Implied<'a> {
    /// The records of `output` have the numbers of their originals.
    pub fn new(source: &'a Package, output: Option<&'a Package>) -> Self {
        let (markings, line_units, makers) = Default::default();
        Self {
            source: Side::new(source),
            output: output.map(Side::new),
            markings,
            line_units,
            makers,
        }
    }

    fn output(&self) -> &Side<'a> {
        self.output.as_ref().unwrap_or(&self.source)
    }

    /// Whether a difference needs no entry in the account.
    pub fn covers(&self, difference: Difference) -> bool {
        let Difference { field, original, written } = difference;
        let (exact, native) = (field.text(original), field.text(written));
        if field.is(Role::Bookkeeping) || self.repeats_product(difference) {
            true
        } else if exact.is_empty() {
            self.source_states(difference, native)
        } else {
            self.output_states(difference, exact, native)
        }
    }

    /// Whether it is a reference's field that only repeats what is said of the product itself. That
    /// is accounted for once, at the product.
    fn repeats_product(&self, Difference { field, original, written }: Difference) -> bool {
        let [Some(before), Some(after)] = [original, written].map(|it| reference(field, it)) else {
            return false;
        };
        let Some(reached) = self.output().index().target(after) else { return false };
        let Some(meant) = self.source.index().target(before) else {
            return field.text(original).is_empty() && !field.is(Role::Name);
        };
        let exact = field.text(original);
        let is_products = match field.in_own_type() {
            _ if exact.is_empty() || field.is(Role::Link) => true,
            own if own == field!(Reference.source) => *exact == meant.source,
            own if own == field!(Reference.number) => *exact == meant.number,
            own if own == field!(Reference.revision) => {
                *exact == *meant.revision || *exact == meant.revision.label()
            }
            _ => ProductKindCode::from(exact).meaning() == Some(meant.sort()),
        };
        is_products && reached.record_id.get() == meant.record_id.get()
    }

    /// Whether the output states elsewhere a value that is not in its own place there.
    fn output_states(&self, difference: Difference, exact: &Text, native: &Text) -> bool {
        let Difference { field, original, .. } = difference;
        if field.declared().has_syntax(Syntax::Date) && is_same_moment(exact, native) {
            true
        } else if field == field!(Product.top_level) {
            let roots = self.output().roots();
            let is_root = roots.contains(&original.record_id().get());
            match Flag::from(exact).value() {
                Some(true) => Flag::from(native).is_yes() || (is_root && roots.len() == 1),
                Some(false) => !is_root && native.is_empty(),
                None => false,
            }
        } else {
            field.group() == Some(field!(Package.markings)) && self.all_are_marked(field, exact)
        }
    }

    /// Whether each record of the output has a marking of the package, or one that overrides it.
    fn all_are_marked(&self, field: Field, of_package: &Text) -> bool {
        let Package { products, changes, .. } = self.output().package;
        let restricts = |code: &str| Markings::restricts(field.declared().name, code);
        let has_it = |markings: &Markings| {
            let own = field.in_own_type().text(markings);
            own == of_package || restricts(own) || !(own.is_empty() || restricts(of_package))
        };
        match products.is_empty() {
            true => !changes.is_empty() && changes.iter().all(|change| has_it(&change.markings)),
            false => products.iter().all(|product| has_it(&product.markings)),
        }
    }

    /// Whether the source, or the user, states a value that the output has in a field of its own.
    fn source_states(&self, difference: Difference, native: &Text) -> bool {
        let (Difference { field, original, written }, package) = (difference, self.source.package);
        if field.is(Role::Key) || field.is(Role::Link) || *native == package.supplied.cage {
            true
        } else if field.is(Role::Markings) {
            let own = field.in_own_type();
            let is_declared = || own.text(&Markings::unrestricted()) == native;
            (package.supplied.unrestricted.is_yes() && is_declared())
                || self.markings().contains(&(own, native))
        } else if let Some((product, back)) = original.as_a().zip(written.as_a::<Product>()) {
            self.product_states(field, product, back)
        } else if let Some(line) = original.as_a::<BomLine>() {
            let child = || self.source.index().target(&line.child);
            (field == field!(BomLine.unit) && child().is_some_and(|child| child.unit == *native))
                || (field == field!(BomLine.quantity_basis) && line.quantity.is_as_required())
        } else if let Some(Installation { serial, lot, .. }) = original.as_a() {
            field == field!(Installation.manufacturer)
                && self.makers().contains(&[serial, lot, native])
        } else {
            record_states(field, original, native)
        }
    }

    fn product_states(&self, field: Field, product: &Product, back: &Product) -> bool {
        let record = product.record_id.get();
        if field == field!(Product.kind) {
            product.sort() == back.sort()
        } else if field == field!(Product.top_level) {
            back.top_level.is_yes() && self.source.roots().contains(&record)
        } else {
            field == field!(Product.unit)
                && record.is_some_and(|record| self.line_units().contains(&(record, &back.unit)))
        }
    }

    /// Every marking that is anywhere in the source. Those of a record pass to what is in it.
    fn markings(&self) -> &HashSet<(Field, &'a Text)> {
        self.markings.get_or_init(|| {
            let mut all = HashSet::default();
            (self.source.package as &dyn Record).walk_owners(&mut |record| {
                if let Some(markings) = record.markings().filter(|it| !it.is_empty()) {
                    all.extend(
                        Field::leaves(RecordType::Markings).map(|it| (it, it.text(markings))),
                    );
                }
            });
            all
        })
    }

    fn line_units(&self) -> &HashSet<(usize, &'a Text)> {
        let lines = self.source.package.products.iter().flat_map(|product| &product.bom);
        let unit = |line: &'a BomLine| {
            Some((self.source.index().target(&line.child)?.record_id.get()?, &line.unit))
        };
        self.line_units.get_or_init(|| lines.filter_map(unit).collect())
    }

    fn makers(&self) -> &HashSet<[&'a Text; 3]> {
        let units = self.source.package.builds.iter().flat_map(|build| &build.units);
        let makers = units.map(|unit| [&unit.serial, &unit.lot, &unit.manufacturer]);
        self.makers.get_or_init(|| makers.collect())
    }
}

/// Whether another field of the same record states what the output has in `field`.
fn record_states(field: Field, record: &dyn Record, native: &Text) -> bool {
    if let Some(Attachment { name, location, .. }) = record.as_a() {
        // A reader sees whether the file is there.
        field == field!(Attachment.included)
            || (field == field!(Attachment.name) && native == location)
            || (field == field!(Attachment.location) && native == name)
    } else if let Some(Contact { organization, .. }) = record.as_a() {
        field == field!(Contact.name) && native == organization
    } else if let Some(Build { units, .. }) = record.as_a() {
        field == field!(Build.number) && units.iter().any(|unit| unit.product.number == *native)
    } else {
        Edit::implied_by(record).is_some_and(|edit| *native == edit.word())
    }
}

/// The reference that `field` is part of, if it is part of one.
fn reference(field: Field, record: &dyn Record) -> Option<&Reference> {
    match field.group().map(|group| group.view(record)) {
        Some(View::Group(group)) => group.as_a(),
        _ => record.as_a(),
    }
}

/// Whether `native` is the day and time of `exact`, in another spelling.
fn is_same_moment(exact: &str, native: &str) -> bool {
    let moment = |it: Pieces| (it.date(), it.time(), it.to_numeric_offset());
    let Ok(native) = Pieces::parse(native).map(moment) else { return false };
    match Pieces::parse(exact) {
        Ok(exact) => moment(exact) == native,
        Err(_) => !exact.contains(':') && Timestamp::from(exact).date() == Some(native.0),
    }
}

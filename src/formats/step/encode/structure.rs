//! Assembly usage with its quantities, substitutes and effectivity; make-from; alternates.

use foldhash::HashMap;
use rust_decimal::Decimal;

use super::products::Version;
use super::{ABSENT, Encoder, optional, stated};
use crate::account::Subject;
use crate::formats::step::part21::{Id, Raw, record};
use crate::formats::step::terms::{AS_REQUIRED, NOT_STATED, PARTS, THROUGH, noted};
use crate::model::reflect::{RecordType, field};
use crate::model::{Basis, BomLine, Effectivity, Product, Text};

/// What one usage says of a line.
#[derive(Clone, Copy)]
struct Occurrence<'a> {
    id: &'a str,
    child: Version,
    designator: Option<&'a str>,
    /// None is "as required".
    quantity: Option<Decimal>,
}

/// The `CONFIGURATION_DESIGN` of each formation that has one.
type Designs = HashMap<Id, Id>;

impl Encoder<'_> {
    pub(super) fn structure(&mut self) {
        let mut designs = self.configuration_items();
        let mut alternates = HashMap::default();
        for (at, product) in self.package.products.iter().enumerate() {
            let version = self.catalog.versions[at];
            for (position, line) in product.bom.iter().enumerate() {
                self.line(version, position + 1, line, &mut designs);
            }
            for (position, stock) in product.made_from.iter().enumerate() {
                let (id, stock) = ((position + 1).to_string(), self.meant(stock).definition);
                self.out.add(
                    "DESIGN_MAKE_FROM_RELATIONSHIP",
                    &[&&*id, &"make from", &"", &stock, &version.definition],
                );
            }
            self.alternates(product, version, &mut alternates);
        }
    }

    /// A line is one usage, or one for each of its designators. Their ids are `3`, or `3.1` on.
    fn line(&mut self, parent: Version, number: usize, line: &BomLine, designs: &mut Designs) {
        let (child, value) = (self.meant(&line.child), line.quantity.value());
        let total = match line.quantity.is_empty() {
            true => Some(Decimal::ONE),
            false => value.map(|it| it.normalize()),
        };
        let spelling = match total.map_or_else(|| "AR".into(), |it| it.to_string()) {
            native if *line.quantity == *native => Text::EMPTY,
            _ => self.required(&line.quantity, field!(BomLine.quantity)),
        };
        let places = line.designators.len().max(1);
        let is_one_each = total == Some(places.into());
        let mut first = None;
        for place in 0..places {
            let id = match place {
                0 if places == 1 => noted(&number.to_string(), &spelling),
                0 => noted(&format!("{number}.1"), &spelling),
                _ => format!("{number}.{}", place + 1),
            };
            let quantity = match place {
                _ if is_one_each => Some(Decimal::ONE),
                0 => total,
                _ => Some(Decimal::ZERO),
            };
            let designator = line.designators.get(place).map(|it| it.name.as_str());
            let occurrence = Occurrence { id: &id, child, designator, quantity };
            let usage = self.usage(parent, line, occurrence);
            for range in &line.effectivity {
                self.effectivity(range, usage, parent, designs);
            }
            for (rank, substitute) in line.substitutes.iter().enumerate() {
                let id = &format!("{number}.{}/{}", place + 1, rank + 1);
                let child = self.meant(&substitute.product);
                let other = self.usage(parent, line, Occurrence { id, child, ..occurrence });
                let name = noted("substitute", &substitute.preference);
                let relationship = self
                    .out
                    .add("ASSEMBLY_COMPONENT_USAGE_SUBSTITUTE", &[&&*name, &"", &usage, &other]);
                if place == 0 {
                    self.anchors.set(substitute, relationship.spot());
                }
            }
            self.anchors.set(line, first.get_or_insert(usage).spot());
        }
    }

    fn usage(&mut self, parent: Version, line: &BomLine, occurrence: Occurrence) -> Id {
        let Occurrence { id, child, designator, quantity } = occurrence;
        let BomLine { find_number, description, unit, .. } = line;
        let (relating, related) = (&parent.definition, &child.definition);
        let usage = if quantity == Some(Decimal::ONE) && unit.is_empty() {
            self.out.add(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
                &[&id, find_number, description, relating, related, &designator],
            )
        } else {
            let measure = self.measure(quantity, unit);
            self.out.complex(&mut [
                record(
                    "PRODUCT_DEFINITION_RELATIONSHIP",
                    &[&id, find_number, description, relating, related],
                ),
                record("PRODUCT_DEFINITION_USAGE", &[]),
                record("ASSEMBLY_COMPONENT_USAGE", &[&designator]),
                record("NEXT_ASSEMBLY_USAGE_OCCURRENCE", &[]),
                record("QUANTIFIED_ASSEMBLY_COMPONENT_USAGE", &[&measure]),
            ])
        };
        self.classify(parent.classification, usage);
        usage
    }

    /// A unit keeps the source's code as its name, as codes are never translated by guess.
    fn measure(&mut self, quantity: Option<Decimal>, unit: &Text) -> Id {
        let value = match quantity {
            None => record("DESCRIPTIVE_MEASURE", &[&AS_REQUIRED]),
            Some(count) if count.is_integer() => format!("COUNT_MEASURE({count}.)"),
            Some(amount) => format!("CONTEXT_DEPENDENT_MEASURE({amount})"),
        };
        let dimensions = self.out.share("DIMENSIONAL_EXPONENTS", &[&Raw("0.,0.,0.,0.,0.,0.,0.")]);
        let name = optional(unit).unwrap_or(PARTS);
        let unit = self.out.share("CONTEXT_DEPENDENT_UNIT", &[&dimensions, &name]);
        self.out.share("MEASURE_WITH_UNIT", &[&Raw(value), &unit])
    }

    fn effectivity(
        &mut self,
        range: &Effectivity,
        usage: Id,
        parent: Version,
        designs: &mut Designs,
    ) {
        let Effectivity { basis, first, last, .. } = range;
        let bounds = match basis.meaning() {
            Some(Basis::Serial) => {
                record("SERIAL_NUMBERED_EFFECTIVITY", &[&stated(first), &optional(last)])
            }
            Some(Basis::Lot) => {
                let lots = if first == last {
                    first.to_string()
                } else {
                    format!("{first}{THROUGH}{last}")
                };
                let size = Subject::values("effectivity.lot_size", "effectivity lot size");
                self.assume(size, "LOT_EFFECTIVITY.effectivity_lot_size");
                record("LOT_EFFECTIVITY", &[&&*lots, &self.measure(None, &Text::EMPTY)])
            }
            Some(Basis::Date) => {
                let end = optional(last).map(|last| self.moment(&last.into()));
                record("DATED_EFFECTIVITY", &[&self.moment(&first.into()), &end])
            }
            None => return,
        };
        let design = *designs.entry(parent.formation).or_insert_with(|| {
            self.assume(Subject::Records(RecordType::ConfigurationItem), "CONFIGURATION_ITEM");
            let item = self.configuration_item(&NOT_STATED.into(), &Text::EMPTY, &Text::EMPTY);
            self.out.add("CONFIGURATION_DESIGN", &[&item, &parent.formation])
        });
        let id = self.unique("EFFECTIVITY", basis);
        let effectivity = self.out.complex(&mut [
            record("EFFECTIVITY", &[&id]),
            record("PRODUCT_DEFINITION_EFFECTIVITY", &[&usage]),
            record("CONFIGURATION_EFFECTIVITY", &[&design]),
            bounds,
        ]);
        self.leave_unapproved(effectivity);
    }

    fn configuration_items(&mut self) -> Designs {
        let mut designs = Designs::default();
        for item in &self.package.configuration_items {
            let id = self.configuration_item(&item.identifier, &item.name, &item.purpose);
            self.anchors.set(item, id.spot());
            for product in &item.products {
                let formation = self.meant(product).formation;
                let design = self.out.share("CONFIGURATION_DESIGN", &[&id, &formation]);
                designs.entry(formation).or_insert(design);
            }
        }
        designs
    }

    fn configuration_item(&mut self, id: &Text, name: &Text, purpose: &Text) -> Id {
        let id = self.unique("CONFIGURATION_ITEM", id);
        let market =
            self.out.share("PRODUCT_CONCEPT_CONTEXT", &[&"", &self.application, &NOT_STATED]);
        let concept = self.out.add("PRODUCT_CONCEPT", &[&id, name, &"", &market]);
        let item =
            self.out.add("CONFIGURATION_ITEM", &[&id, name, &ABSENT, &concept, &optional(purpose)]);
        let manager = self.nobody();
        self.appoint(manager, "configuration_manager", item);
        self.leave_unapproved(item);
        item
    }

    /// Alternates belong to a `PRODUCT`, so its versions share the list in `written`.
    fn alternates(
        &mut self,
        product: &Product,
        version: Version,
        written: &mut HashMap<Id, Vec<Id>>,
    ) {
        for substitute in &product.substitutes {
            let (base, other) = (version.product, self.meant(&substitute.product).product);
            if other == base {
                continue;
            }
            let others = written.entry(base).or_default();
            let position = others.iter().position(|it| *it == other).unwrap_or_else(|| {
                let name = noted("alternate", &substitute.preference);
                self.out.add(
                    "ALTERNATE_PRODUCT_RELATIONSHIP",
                    &[&&*name, &"", &other, &base, &NOT_STATED],
                );
                others.push(other);
                others.len() - 1
            });
            self.anchors.set(substitute, version.formation.spot_of(position));
        }
    }
}

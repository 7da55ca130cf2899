//! Assembly usage with its quantities, substitutes and effectivity; make-from; alternates.

use foldhash::{HashMap, HashSet};
use rust_decimal::Decimal;

use super::dates::timestamp;
use super::dialect::{Dialect, is_first_edition};
use super::{Decoder, Version};
use crate::formats::step::ENTITY_SKIPPED;
use crate::formats::step::part21::Node;
use crate::formats::step::terms::{AS_REQUIRED, NOT_STATED, PARTS, THROUGH, label_and_note};
use crate::model::reflect::Origin;
use crate::model::{
    Basis, BomLine, Designator, Effectivity, Quantity, Reference, Substitute, Text, ThinVec,
    same_word,
};

impl<'a> Decoder<'a> {
    pub(super) fn structure(&mut self) {
        // A usage that stands in for another is no line. Of two that do so for each other, the
        // first is.
        let mut stand_ins = HashSet::default();
        for relationship in self.exchange.all("ASSEMBLY_COMPONENT_USAGE_SUBSTITUTE") {
            if relationship.link("base").is_some_and(|base| !stand_ins.contains(&base.id())) {
                stand_ins.extend(relationship.link("substitute").map(Node::id));
            }
        }
        // For each assembly, the definition that gives its structure, and its lines by their keys.
        let mut assemblies = HashMap::<usize, (u64, HashMap<Text, usize>)>::default();
        for node in self.exchange.all("PRODUCT_DEFINITION_RELATIONSHIP") {
            let is_line = node.is("ASSEMBLY_COMPONENT_USAGE");
            let is_option = node.is("MAKE_FROM_USAGE_OPTION");
            if !is_line && !is_option && !node.is("DESIGN_MAKE_FROM_RELATIONSHIP") {
                self.skip(node, "relates two definitions in a way that cmconv does not know");
                continue;
            }
            // A higher usage is a path through usages that are there already.
            if stand_ins.contains(&node.id()) || node.is("SPECIFIED_HIGHER_USAGE_OCCURRENCE") {
                continue;
            }
            let Some([(view, relating), (_, related)]) = self.ends(node) else { continue };
            if is_line {
                let (first, lines) =
                    assemblies.entry(relating).or_insert((view, HashMap::default()));
                match *first == view {
                    true => self.usage(node, relating, related, lines),
                    false => self.skip(node, "is a usage in a second view of its assembly"),
                }
            } else {
                // The first edition of AP203 has the stock first, and the later protocols last.
                let (part, stock) =
                    if is_option { (relating, related) } else { (related, relating) };
                let stock = self.used(stock);
                self.versions[part].product.made_from.push(stock);
            }
        }
        self.alternates();
    }

    fn skip(&mut self, node: Node, why: &str) {
        let message = format!("#{} {why}, and is not converted", node.id());
        self.findings.push(ENTITY_SKIPPED.finding(message).at(node.origin()));
    }

    /// The two definitions of a relationship, each with the place of its version.
    fn ends(&mut self, node: Node) -> Option<[(u64, usize); 2]> {
        let end = |attribute| node.link(attribute).and_then(|it| Some((it.id(), self.place(it)?)));
        let ends = end("relating").zip(end("related"));
        if ends.is_none() {
            self.dangles(node, "a product definition");
        }
        ends.map(Into::into)
    }

    /// Adds a usage to the line of `parent` that it is an occurrence of.
    fn usage(
        &mut self,
        node: Node<'a>,
        parent: usize,
        child: usize,
        lines: &mut HashMap<Text, usize>,
    ) {
        let mut line =
            BomLine { child: self.used(child), origin: node.origin(), ..BomLine::default() };
        (line.quantity, line.unit) = self.quantity(node);
        line.effectivity = self.effectivity(node);
        line.substitutes = self.substitutes(node);
        if node.is("PROMISSORY_USAGE_OCCURRENCE") {
            line.kind = "promissory".into();
        }
        let (id, spelling) = label_and_note(node.text("id"));
        let key = if self.dialect == Dialect::Ours {
            line.find_number = node.text("name").clone();
            line.description = node.text("description").clone();
            respell(&mut line.quantity, spelling);
            format!("{child} {}", id.split('.').next().unwrap_or(id))
        } else {
            let ranges = line.effectivity.iter().map(|it| (&*it.basis, &it.first, &it.last));
            let others = line.substitutes.iter().map(|it| it.product.title());
            let (ranges, others): (Vec<_>, Vec<_>) = (ranges.collect(), others.collect());
            let is_number = line.quantity.value().is_some();
            format!("{:?}", (child, &line.unit, &line.kind, is_number, ranges, others))
        };
        let name = self.dialect.designator(node, &self.versions[child].product);

        let product = &mut self.versions[parent].product;
        let at = *lines.entry(key.into()).or_insert(product.bom.len());
        match product.bom.get_mut(at) {
            None => product.bom.push(line),
            Some(first) => add(&mut first.quantity, &line.quantity),
        }
        if !name.is_empty() {
            product.bom[at].designators.push(Designator {
                name,
                origin: node.origin(),
                ..Designator::default()
            });
        }
    }

    fn quantity(&mut self, usage: Node<'a>) -> (Quantity, Text) {
        if !usage.is("QUANTIFIED_ASSEMBLY_COMPONENT_USAGE") {
            return ("1".into(), Text::EMPTY);
        }
        let Some(measure) = self.needed(usage, "quantity", "a quantity") else {
            return Default::default();
        };
        let written = Quantity::from(measure.text("value_component"));
        let quantity = match written.value().or_else(|| real(&written)) {
            Some(number) => number.normalize().to_string().into(),
            None if same_word(&written, AS_REQUIRED) => "AR".into(),
            None => written,
        };
        let unit = measure.link("unit_component").map(unit).unwrap_or_default();
        let is_count = self.dialect != Dialect::Ours
            && ["each", "count"].iter().any(|it| same_word(it, &unit));
        (
            quantity,
            if is_count || unit == PARTS { Text::EMPTY } else { self.dialect.fact(&unit.into()) },
        )
    }

    fn effectivity(&self, usage: Node) -> ThinVec<Effectivity> {
        let range = |node: Node| {
            let (basis, first, last) = if node.is("SERIAL_NUMBERED_EFFECTIVITY") {
                let end = |attribute| self.fact(node, attribute);
                (Basis::Serial, end("effectivity_start_id"), end("effectivity_end_id"))
            } else if node.is("LOT_EFFECTIVITY") {
                let lot = self.fact(node, "effectivity_lot_id");
                let (first, last) = lot.split_once(THROUGH).unwrap_or((&lot, &lot));
                (Basis::Lot, first.into(), last.into())
            } else if node.is("DATED_EFFECTIVITY") {
                let [a, b] =
                    ["first_date", "second_date"].map(|it| (*timestamp(node.link(it))).clone());
                if is_first_edition(self.exchange) {
                    (Basis::Date, a, b)
                } else {
                    (Basis::Date, b, a)
                }
            } else {
                return None;
            };
            Some(Effectivity {
                basis: basis.into(),
                first,
                last,
                origin: node.origin(),
                ..Effectivity::default()
            })
        };
        usage
            .users("usage")
            .chain(usage.assigned("assigned_effectivity"))
            .filter_map(range)
            .collect()
    }

    fn substitutes(&mut self, usage: Node<'a>) -> ThinVec<Substitute> {
        let mut substitutes = ThinVec::new();
        for relationship in usage.users("base") {
            let other = self.needed(relationship, "substitute", "a usage");
            if let Some([_, (_, place)]) = other.and_then(|other| self.ends(other)) {
                let product = self.used(place);
                substitutes.push(self.substitute(relationship, product));
            }
        }
        substitutes
    }

    fn substitute(&self, node: Node, product: Reference) -> Substitute {
        let mut substitute = Substitute { product, origin: node.origin(), ..Substitute::default() };
        if self.dialect == Dialect::Ours {
            substitute.preference = label_and_note(node.text("name")).1.into();
        } else {
            for attribute in ["definition", "basis"] {
                super::keep(&mut substitute.attributes, attribute, self.fact(node, attribute));
            }
        }
        substitute
    }

    /// An alternate is a product's, so every version of that product has it.
    fn alternates(&mut self) {
        for base in 0..self.versions.len() {
            let Version { node: version, of, .. } = self.versions[base];
            for (position, node) in of.users("base").enumerate() {
                let Some(place) = node.link("alternate").and_then(|it| self.place(it)) else {
                    self.dangles(node, "a product");
                    continue;
                };
                let product = Reference { revision: Default::default(), ..self.used(place) };
                let origin = Origin { line: node.origin().line, ..version.origin_of(position) };
                let substitute = Substitute { origin, ..self.substitute(node, product) };
                self.versions[base].product.substitutes.push(substitute);
            }
        }
    }
}

/// A real with a point and no digit before its exponent: `1.E-3`.
fn real(text: &str) -> Option<Decimal> {
    Decimal::from_scientific(&text.replace(".E", "E")).ok()
}

/// The name of a unit. That of a derived one is its factors with their powers: `metre^2`.
fn unit(node: Node) -> String {
    let named = |node: Node| match node.is("SI_UNIT") {
        true => format!("{}{}", node.text("prefix"), node.text("name")).to_lowercase(),
        false => node.text("name").to_string(),
    };
    let power =
        |it: Node| Some(format!("{}^{}", named(it.link("unit")?), it.integer::<i8>("exponent")?));
    named(node) + &node.links("elements").filter_map(power).collect::<Vec<_>>().join(" ")
}

fn add(total: &mut Quantity, more: &Quantity) {
    let more = more.value().filter(|more| !more.is_zero());
    if let Some(sum) = total.value().zip(more).and_then(|(a, b)| a.checked_add(b)) {
        *total = sum.normalize().to_string().into();
    }
}

/// Gives a quantity the spelling that the writer noted, unless it has been edited since.
fn respell(quantity: &mut Quantity, spelling: &str) {
    let noted = Quantity::from(spelling);
    match spelling {
        "" => {}
        NOT_STATED if **quantity == "1" => *quantity = Quantity::default(),
        NOT_STATED => {}
        _ if noted.value() == quantity.value() => *quantity = noted,
        _ => {}
    }
}

//! Extended quantities: how much of each part it takes to build an assembly.
//!
//! Each line is visited once, however often its assembly is used. Sums are exact, and a use that
//! cannot be counted is named beside the sum and never left out of it silently.

use std::fmt;

use foldhash::HashMap;
use rust_decimal::Decimal;

use super::structure::{PartId, Structure};
use crate::model::{BomLine, Text, same_word};

/// Why a use of a part cannot be counted.
#[derive(Clone, Copy)]
enum Gap {
    /// A word such as `AR` stands for the quantity, or it is not per assembly.
    AsRequired,
    /// The line has no quantity, or one that is no number.
    Unstated,
    /// An assembly above it is counted in units that cannot be added.
    MixedUnits,
    /// The exact number has more than 28 digits.
    Overflow,
    /// It is in or below an assembly that contains itself.
    Cycle,
}

/// What each [`Gap`] is called.
const GAPS: [&str; 5] = ["AR", "unstated", "mixed units", "overflow", "cycle"];

/// An extended quantity. It shows as `12`, `12 + AR`, `up to 3` or `overflow`.
#[derive(Clone, Copy, Default)]
pub struct Amount {
    /// The sum of the uses that can be counted.
    sum: Decimal,
    /// A bit for each [`Gap`] among the others.
    gaps: u8,
    /// Whether some of the uses are not fitted, or only in some units, lots or dates.
    varies: bool,
}

impl Amount {
    const ONE: Self = Self { sum: Decimal::ONE, gaps: 0, varies: false };

    /// The number, if that is all there is to say.
    pub fn value(self) -> Option<Decimal> {
        (self.gaps == 0 && !self.varies).then_some(self.sum)
    }

    /// The exact sum of `numbers`.
    pub(super) fn sum(numbers: impl Iterator<Item = Decimal>) -> Self {
        numbers.map(|sum| Self { sum, ..Self::default() }).fold(Self::default(), Self::plus)
    }

    fn gap(gap: Gap) -> Self {
        Self { gaps: 1 << gap as u8, ..Self::default() }
    }

    fn of(line: &BomLine) -> Self {
        let basis = &line.quantity_basis;
        let is_per_assembly = basis.is_empty() || same_word(basis, "PerAssembly");
        let varies = !line.effectivity.is_empty() || is_unfitted(line);
        match line.quantity.value() {
            _ if line.quantity.is_unmeasured() || !is_per_assembly => Self::gap(Gap::AsRequired),
            Some(sum) => Self { sum: sum.normalize(), gaps: 0, varies },
            None => Self::gap(Gap::Unstated),
        }
    }

    // `Decimal`'s own operators round what does not fit, so these work on its digits.

    fn plus(self, other: Self) -> Self {
        let scale = self.sum.scale().max(other.sum.scale());
        let digits = |it: Decimal| it.mantissa().checked_mul(10_i128.pow(scale - it.scale()));
        let sum = digits(self.sum).zip(digits(other.sum)).and_then(|(a, b)| a.checked_add(b));
        self.joined(other, sum, scale)
    }

    fn times(self, other: Self) -> Self {
        if [self, other].iter().any(|it| it.sum.is_zero() && it.gaps == 0) {
            return Self::default();
        }
        let product = self.sum.mantissa().checked_mul(other.sum.mantissa());
        self.joined(other, product, self.sum.scale() + other.sum.scale())
    }

    fn joined(self, other: Self, digits: Option<i128>, scale: u32) -> Self {
        let sum = digits.and_then(|it| Decimal::try_from_i128_with_scale(it, scale).ok());
        let overflow = if sum.is_none() { Self::gap(Gap::Overflow).gaps } else { 0 };
        Self {
            sum: sum.unwrap_or_default().normalize(),
            gaps: self.gaps | other.gaps | overflow,
            varies: self.varies || other.varies,
        }
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        if self.gaps == 0 || !self.sum.is_zero() {
            write!(out, "{}{}", if self.varies { "up to " } else { "" }, self.sum)?;
            separator = " + ";
        }
        for (_, gap) in GAPS.iter().enumerate().filter(|(bit, _)| self.gaps >> bit & 1 == 1) {
            write!(out, "{}{gap}", std::mem::replace(&mut separator, " + "))?;
        }
        Ok(())
    }
}

/// How much of a part is needed in one unit.
#[derive(Clone, Copy)]
pub struct Total<'a> {
    /// The unit as a line or the product spells it, if any does.
    pub unit: &'a str,
    pub amount: Amount,
}

/// `0.7 m`, or `12` for pieces.
impl fmt::Display for Total<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match unit_key(self.unit).is_empty() {
            true => self.amount.fmt(out),
            false => write!(out, "{} {}", self.amount, self.unit.trim()),
        }
    }
}

/// Whether a line is listed, but is to be left off the assembly.
pub fn is_unfitted(line: &BomLine) -> bool {
    ["do not fit", "DNF", "DNP"].iter().any(|word| same_word(&line.kind, word))
}

/// What is the same for the spellings of one unit. Pieces, however spelled, give empty text.
pub fn unit_key(unit: &str) -> Text {
    const PIECES: [&str; 7] = ["", "EA", "each", "pc", "pcs", "piece", "pieces"];
    let is_pieces = PIECES.iter().any(|word| word.eq_ignore_ascii_case(unit.trim()));
    // Codes such as `KG` are written in either case, but the case of a prefix can be all that
    // tells `mg` from `Mg`. So a unit in mixed case keeps it where it starts with such a prefix.
    let unit = unit.trim();
    let is_mega_or_peta =
        unit.starts_with(['M', 'P']) && unit.len() <= 3 && unit[1..].contains(char::is_lowercase);
    match () {
        () if is_pieces => Text::EMPTY,
        () if is_mega_or_peta => format!("{}{}", &unit[..1], unit[1..].to_lowercase()).into(),
        () => unit.to_lowercase().into(),
    }
}

impl<'a> Structure<'a> {
    /// For each of [`Structure::parts`], its totals by unit in one each of `roots`. A part that
    /// they do not lead to has none.
    pub fn totals(&self, roots: &[PartId]) -> Vec<Vec<Total<'a>>> {
        let mut totals = vec![Vec::<Total>::new(); self.parts.len()];
        let mut places = HashMap::default();
        let mut add = |totals: &mut [Vec<Total<'a>>], id: PartId, unit: &'a str, amount| {
            let place = *places.entry((id, unit_key(unit))).or_insert_with(|| {
                totals[id].push(Total { unit, amount: Amount::default() });
                totals[id].len() - 1
            });
            let total = &mut totals[id][place];
            total.amount = total.amount.plus(amount);
            if total.unit.is_empty() {
                total.unit = unit;
            }
        };
        for &root in roots {
            let unit = self.parts[root].product.map_or("", |it| &it.unit);
            add(&mut totals, root, unit, Amount::ONE);
        }

        // In this order every assembly comes before its parts, but for a line that closes a cycle.
        let mut order = self.below(roots, &mut vec![false; self.parts.len()]);
        order.reverse();
        let mut ranks = vec![None; self.parts.len()];
        order.iter().enumerate().for_each(|(rank, &id)| ranks[id] = Some(rank));
        for id in order {
            let part = &self.parts[id];
            for link in part.parents.iter().filter(|link| ranks[link.part] >= ranks[id]) {
                add(&mut totals, id, part.unit(link.line), Amount::gap(Gap::Cycle));
            }
            let count = match totals[id][..] {
                [only] => only.amount,
                _ => Amount::gap(Gap::MixedUnits),
            };
            for link in part.children.iter().filter(|link| ranks[link.part] > ranks[id]) {
                let unit = self.parts[link.part].unit(link.line);
                add(&mut totals, link.part, unit, count.times(Amount::of(link.line)));
            }
        }
        totals
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::structure::tests::{doubling, package};
    use crate::model::Package;

    fn total(package: &Package, number: &str) -> String {
        let structure = Structure::new(package);
        let id = structure.parts.iter().position(|it| *it.number == number).unwrap();
        let totals = &structure.totals(&structure.roots())[id];
        let shown = totals.iter().map(Total::to_string);
        shown.collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn quantities_multiply_down_and_add_up_by_unit() {
        let package = package("A B 3; A C 2; C B 2 EA; B x .1 m; A x 0.2 M; A x 1 ft");
        assert_eq!(total(&package, "B"), "7");
        assert_eq!(total(&package, "x"), "0.9 M, 1 ft");
    }

    #[test]
    fn what_cannot_be_counted_is_named() {
        for (lines, expected) in [
            ("A x 2; A B AR; B x 3", "2 + AR"),
            ("A x", "unstated"),
            ("A B 0; B x AR", "0"),
            ("A B 1 kg; A B 1 l; B x 1", "mixed units"),
            ("A B 1; B C 1; C B 1; C x 2", "2 + cycle"),
            ("A B 1e-20; B x 1e-20", "overflow"),
            ("A x 1e27; A x .001", "overflow"),
        ] {
            assert_eq!(total(&package(lines), "x"), expected, "{lines}");
        }
    }

    #[test]
    fn lines_that_are_not_always_fitted_give_a_bound() {
        let mut package = package("A x 2; A x 3; A y 4");
        package.products[0].bom[2].kind = "Do not fit".into();
        package.products[0].bom[0].effectivity.push(Default::default());
        assert_eq!([total(&package, "x"), total(&package, "y")], ["up to 5", "up to 4"]);
    }

    #[test]
    fn heavy_sharing_is_counted_without_being_expanded() {
        let package = doubling(200);
        assert_eq!(total(&package, "90"), (1_u128 << 90).to_string());
        assert_eq!(total(&package, "200"), "overflow");
    }
}

//! Notices of revision (300 to 323): the redlines of a parts list.

use foldhash::HashMap;

use super::Encoder;
use super::cell::{Cell, assumed, assumed_as, derived, or_unknown, stated};
use super::documents::Document;
use super::products::NUMBER;
use super::structure::{FIND_NUMBER, component, find_numbers};
use crate::formats::mil2549::codes::{self, EDITS, UNKNOWN};
use crate::formats::mil2549::place::beside;
use crate::model::reflect::Origin;
use crate::model::{AffectedItem, BomLine, BomRedline, Edit, Text};

/// A redline as a notice has it.
#[derive(Clone, Copy)]
struct Redline<'a> {
    /// Its change type.
    code: &'static str,
    /// The line as it will be, or as it was if it is deleted.
    line: &'a BomLine,
    /// The line on the parts list, unless it is added.
    old: Option<&'a BomLine>,
}

impl<'a> Redline<'a> {
    fn of(BomRedline { edit, old, new, .. }: &'a BomRedline) -> Option<Self> {
        let edit = edit.meaning().unwrap_or_else(|| Edit::implied(old.is_some(), new.is_some()));
        let line = if edit == Edit::Delete { old } else { new }.as_deref()?;
        let old = old.as_deref().filter(|_| edit != Edit::Add);
        Some(Self { code: EDITS.code(Some(edit))?, line, old })
    }
}

impl<'a> Encoder<'a> {
    /// Adds the notice that takes the drawing revision `before` to the next, under `proposal`.
    pub(super) fn notice(
        &mut self,
        affected: &'a AffectedItem,
        document: Document,
        proposal: Origin,
        before: Origin,
    ) {
        let Some(row) = self.document(document).if_new() else { return };
        let numbered = self.add(20, &[self.parent(row, 10)], &[]);
        let caged = self.add(22, &[numbered], &[]);
        self.add(300, &[caged, self.parent(proposal, 250)], &[]);
        let notice = self.revision_of(None, row, 301, &[("ADOCTY301", derived("DWG"))]);
        let drawing = self.subtype(before, 51);
        let picture = self.add(61, &[drawing], &[]);
        self.add(303, &[proposal, notice], &[]);
        self.add(306, &[notice, picture], &[]);
        let revised = self.add(302, &[notice, drawing], &[]);

        let product = self.index.target(&affected.product);
        let number = product.map_or(&affected.product.number, |it| &it.number);
        let number = or_unknown(number, &NUMBER);
        let assembly =
            self.add(317, &[revised], &[("PARNUM317", number), ("CHGTYP317", derived("N"))]);

        let listed = self.listed(product.map_or(&[], |it| &it.bom), revised);
        let redlines: Vec<_> = affected.bom_redlines.iter().filter_map(Redline::of).collect();
        let spare = find_numbers(redlines.iter().map(|it| it.line));
        for (redline @ Redline { line, old, .. }, spare) in redlines.iter().copied().zip(spare) {
            self.begin(line);
            let used = old.and_then(|old| listed.get(&[&old.child.number, &old.find_number]));
            let [find, sequence] = match used {
                Some(&used) => ["FINDID219", "PLSEQN224"].map(|code| self.cell(used, code)),
                None if line.find_number.trim().is_empty() => [spare, Text::EMPTY],
                None => [line.find_number.clone(), Text::EMPTY],
            };
            let is_own = [Some(line), old].into_iter().flatten().any(|it| it.find_number == find);
            let find = if is_own { stated(&find) } else { assumed_as(&FIND_NUMBER, &find) };
            let row = self.redline(redline, find, &sequence, revised, assembly);
            self.anchor(line, row);
            if let Some(old) = old.filter(|_| redline.code == "C") {
                self.anchor(old, beside(row));
            }
        }
    }

    /// The rows (225) of those `lines` that are on the `revised` drawing, by child and find number.
    fn listed(&self, lines: &'a [BomLine], revised: Origin) -> HashMap<[&'a Text; 2], Origin> {
        let row = |line: &'a BomLine| {
            let (table, index) = self.out.anchors.get(line)?;
            let row = self.out.dump.row(table, index as usize);
            let is_revised = *row.get("DOCREV051") == self.cell(revised, "DOCREV051");
            is_revised.then(|| ([&line.child.number, &line.find_number], row.origin()))
        };
        lines.iter().rev().filter_map(row).collect()
    }

    /// Adds a redline at a find number, and at a sequence number if it has one.
    fn redline(
        &mut self,
        redline: Redline<'a>,
        find: Cell,
        sequence: &Text,
        revised: Origin,
        assembly: Origin,
    ) -> Origin {
        let Redline { code, line, .. } = redline;
        let [cage, number, revision] =
            ["DESCAG050", "DWGNUM050", "DOCREV051"].map(|it| self.cell(revised, it));
        let is_new = code == "A"
            && self.out.dump.find(219, &[find.text, &cage, &number, &revision]).is_none();
        let change = if is_new { "A" } else { "N" };
        let place =
            self.add(315, &[revised], &[("FINDID315", find), ("CHGTYP315", derived(change))]);
        let item = self.item(&line.child);
        let kind = component(item);

        let counted = (1_u32..).map(|it| Text::from(it.to_string()));
        let mut sequences =
            std::iter::once(sequence.clone()).filter(|it| !it.is_empty()).chain(counted);
        let entry = sequences.find_map(|sequence| {
            let is_taken = self
                .out
                .dump
                .find(224, &[&*sequence, &number, &cage, &revision, find.text])
                .is_some();
            let values = [
                ("PLSEQN316", derived(&sequence)),
                ("ALTFLG316", derived("N")),
                ("CHGTYP316", derived(code)),
                ("COMPTY316", derived(kind.code)),
            ];
            (code != "A" || !is_taken).then(|| self.add_new(316, &[place], &values))?
        });
        let entry = entry.expect("some sequence number is free");
        self.add(kind.redlined, &[entry, item], &[]);

        // A notice lists the designators that come or go, which is not all that a changed line has.
        let part = self.cell(assembly, "PARNUM317");
        for designator in
            line.designators.iter().filter(|it| code != "C" && !it.name.trim().is_empty())
        {
            let name =
                self.out.dump.find(210, &[&part, &cage]).map(|it| it.get("PARNAM209").clone());
            let designation = codes::designation(&cage, &part, &revision);
            let item = self.nomenclature(&name.unwrap_or_default(), &designation);
            let values = [("REFDES323", stated(&designator.name)), ("CHGTYP323", derived(code))];
            self.add(323, &[place, item], &values);
        }

        // The standard gives software and documents no quantity here, and a zero no unit.
        let quantity = if matches!(kind.code, "P" | "M") { line.quantity.trim() } else { "" };
        let has_unit = !quantity.is_empty() && line.quantity.value().is_none_or(|it| !it.is_zero());
        let unit = match has_unit.then(|| self.unit_of_measure(line)) {
            Some(Cell { text: "", .. }) => assumed(UNKNOWN),
            unit => unit.unwrap_or(derived("")),
        };
        self.add(
            318,
            &[entry, assembly],
            &[("CHGTYP318", derived(code)), ("QUANTY318", derived(quantity)), ("UOMCOD318", unit)],
        )
    }
}

//! Built units (240, 500 to 521) and what is installed in them (242).

use super::Encoder;
use super::cell::{Cell, OwnedCell, assumed, assumed_as, derived, stated};
use super::rows::Added;
use crate::account::Subject;
use crate::formats::mil2549::codes::{self, UNKNOWN_DATE, UNKNOWN_TIME};
use crate::formats::mil2549::place::beside;
use crate::model::reflect::{Origin, field};
use crate::model::{Installation, Reference, Text, Unit};

const DATE: Subject = Subject::values("built_unit.date", "built unit date");

impl<'a> Encoder<'a> {
    pub(super) fn builds(&mut self) {
        let mut assemblies = Vec::new();
        for build in &self.package.builds {
            let first = assemblies.len();
            for unit in &build.units {
                self.begin(unit);
                let Unit { product, serial, lot, manufacturer, built, .. } = unit;
                let date = self.required_date(built, &DATE);
                let added = self.unit_row(product, serial, lot, manufacturer, Some(date.cell()));
                if let Some(Added::New(row)) = added {
                    self.anchor(unit, row);
                    assemblies.push((unit, row));
                }
            }
            if let Some(&(_, row)) = assemblies.get(first) {
                self.anchor(build, beside(row));
            }
        }
        // Only now, so that a unit which is also installed somewhere has its own date.
        for (unit, row) in assemblies {
            unit.installed.iter().for_each(|installation| self.installation(installation, row));
        }
    }

    /// Adds a serial number, a lot or a date code (515), counted within one part number.
    pub(super) fn tracked(
        &mut self,
        [source, number]: [&Text; 2],
        maker: Cell,
        kind: &str,
        id: &Text,
        date: Option<Cell>,
    ) -> Origin {
        let base = codes::tracking_base(source, number);
        let is_stated = *source != codes::UNKNOWN_CAGE;
        let base = if is_stated { derived(&base) } else { assumed_as(&Subject::Repeated, &base) };
        let base = self.add(505, &[], &[("BASNUM500", base)]);
        let values = [
            ("TRKIDN515", stated(id)),
            ("TRKTYP515", derived(kind)),
            ("MFRCAG515", maker),
            ("MFRDAT515", date.unwrap_or(assumed_as(&DATE, UNKNOWN_DATE))),
        ];
        self.add(515, &[self.parent(base, 500)], &values)
    }

    /// Adds a unit to 240, if it is a part with a serial number or a lot.
    fn unit_row(
        &mut self,
        product: &'a Reference,
        serial: &Text,
        lot: &Text,
        maker: &'a Text,
        date: Option<Cell>,
    ) -> Option<Added> {
        let (kind, id) =
            [("M", serial), ("L", lot)].into_iter().find(|(_, id)| !id.trim().is_empty())?;
        let part = Some(self.item(product)).filter(|item| item.part == 210)?;
        let [source, number] = ["DESENT210", "PARNUM210"].map(|code| self.cell(part, code));
        let maker = self.cage(maker);
        let tracked = self.tracked([&source, &number], maker, kind, id, date);
        if kind == "M" {
            let (base, serial) = (self.copy(tracked, "BASNUM500"), format!("M{id}"));
            let values =
                [("BASNUM500", base.cell()), ("MFRCAG515", maker), ("MSNNUM516", derived(&serial))];
            self.add(521, &[part], &values);
        }
        Some(self.add_for(None, 240, &[part, tracked], &[]))
    }

    fn installation(&mut self, installation: &'a Installation, assembly: Origin) {
        self.begin(installation);
        let Installation { product, serial, lot, manufacturer, installed, removed, .. } =
            installation;
        let Some(component) = self.unit_row(product, serial, lot, manufacturer, None) else {
            return;
        };
        let [ours, theirs] = [assembly, component.row()].map(|row| {
            let [source, maker, number, kind, id] =
                ["DESENT210", "MFRCAG515", "PARNUM210", "TRKTYP515", "TRKIDN515"]
                    .map(|code| self.copy(row, code));
            [source, maker, number, OwnedCell(format!("{}{}", kind.0, id.0).into(), None)]
        });
        let columns = [
            "AENTID242",
            "AMFRCG242",
            "APARNO242",
            "ATRKID242",
            "CENTID242",
            "CMFRCG242",
            "CPARNO242",
            "CTRKID242",
        ];
        let pair: Vec<_> =
            columns.into_iter().zip(ours.iter().chain(&theirs).map(OwnedCell::cell)).collect();
        let installed =
            self.required_date(installed, &Subject::Values(field!(Installation.installed)));
        // A serial number is one unit. Of a lot, any number may be installed.
        let [quantity, unit] =
            ["1", "EA"].map(if serial.trim().is_empty() { assumed } else { derived });
        let mut event = |status: &str, date: Cell| {
            let values = [
                ("STATCD242", derived(status)),
                ("STATDT242", date),
                ("STATTM242", assumed(UNKNOWN_TIME)),
                ("QUANTY242", quantity),
                ("UOMCOD242", unit),
            ];
            self.add_new(242, &[], &[&pair[..], &values].concat())
        };
        let Some(row) = event("I", installed.cell()) else { return };
        if !removed.is_empty() {
            let date = codes::write_date(removed);
            event("R", if date.is_empty() { assumed(UNKNOWN_DATE) } else { derived(&date) });
        }
        self.anchor(installation, row);
    }
}

//! Built units (240, 500 to 521) and what is installed in them (242).

use super::Encoder;
use crate::carry::Field;
use crate::formats::mil2549::codes::{self, UNKNOWN_DATE, UNKNOWN_TIME};
use crate::formats::mil2549::place::beside;
use crate::model::reflect::Origin;
use crate::model::{Installation, Reference, Text, Unit};

impl<'a> Encoder<'a> {
    pub(super) fn builds(&mut self) {
        let mut assemblies = Vec::new();
        for build in &self.package.builds {
            let first = assemblies.len();
            for unit in &build.units {
                self.begin(unit);
                let Unit { product, serial, lot, manufacturer, built, .. } = unit;
                let date = self.required_date(built, Field::new("built unit", "date"));
                if let Some(Ok(row)) = self.unit_row(product, serial, lot, manufacturer, &date) {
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
        source: &str,
        number: &str,
        maker: &str,
        kind: &str,
        id: &str,
        date: &str,
    ) -> Origin {
        let base = self.add(505, &[], &[("BASNUM500", &codes::tracking_base(source, number))]);
        let date = if date.is_empty() { UNKNOWN_DATE } else { date };
        let values =
            [("TRKIDN515", id), ("TRKTYP515", kind), ("MFRCAG515", maker), ("MFRDAT515", date)];
        self.add(515, &[self.parent(base, 500)], &values)
    }

    /// Adds a unit to 240, if it is a part with a serial number or a lot.
    fn unit_row(
        &mut self,
        product: &'a Reference,
        serial: &str,
        lot: &str,
        maker: &'a Text,
        date: &str,
    ) -> Option<Result<Origin, Origin>> {
        let (kind, id) =
            [("M", serial), ("L", lot)].into_iter().find(|(_, id)| !id.trim().is_empty())?;
        let part = Some(self.item(product)).filter(|item| item.part == 210)?;
        let [source, number] = ["DESENT210", "PARNUM210"].map(|code| self.cell(part, code));
        let maker = self.cage(maker, "built unit");
        let tracked = self.tracked(&source, &number, maker, kind, id, date);
        if kind == "M" {
            let base = self.cell(tracked, "BASNUM500");
            let values =
                [("BASNUM500", &*base), ("MFRCAG515", maker), ("MSNNUM516", &format!("M{id}"))];
            self.add(521, &[part], &values);
        }
        Some(self.try_add(240, &[part, tracked], &[]))
    }

    fn installation(&mut self, installation: &'a Installation, assembly: Origin) {
        self.begin(installation);
        let Installation { product, serial, lot, manufacturer, installed, removed, .. } =
            installation;
        let Some(component) = self.unit_row(product, serial, lot, manufacturer, "") else { return };
        let [ours, theirs] = [assembly, component.unwrap_or_else(|existing| existing)].map(|row| {
            let [source, maker, number, kind, id] =
                ["DESENT210", "MFRCAG515", "PARNUM210", "TRKTYP515", "TRKIDN515"]
                    .map(|code| self.cell(row, code));
            [source, maker, number, format!("{kind}{id}").into()]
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
            columns.into_iter().zip(ours.iter().chain(&theirs).map(Text::as_str)).collect();
        let installed = self.required_date(installed, Field::new("installed unit", "date"));
        let mut event = |status: &str, date: &str| {
            let values = [
                ("STATCD242", status),
                ("STATDT242", date),
                ("STATTM242", UNKNOWN_TIME),
                ("QUANTY242", "1"),
                ("UOMCOD242", "EA"),
            ];
            self.try_add(242, &[], &[&pair[..], &values].concat())
        };
        let Ok(row) = event("I", &installed) else { return };
        if !removed.is_empty() {
            let date = codes::write_date(removed);
            _ = event("R", if date.is_empty() { UNKNOWN_DATE } else { &date });
        }
        self.anchor(installation, row);
    }
}

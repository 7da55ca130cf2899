//! Built units (240, 515) and what is installed in them (242, 243).

use foldhash::{HashMap, HashSet};

use super::{Children, Decoder, Name, cells};
use crate::formats::mil2549::codes::{TRACKING, known, read_date};
use crate::formats::mil2549::dump::Row;
use crate::formats::mil2549::place::beside;
use crate::model::{Basis, Build, Installation, Lot, Text, ThinVec, Unit};

const ASSEMBLY: [&str; 4] = ["AENTID242", "AMFRCG242", "APARNO242", "ATRKID242"];
const COMPONENT: [&str; 4] = ["CENTID242", "CMFRCG242", "CPARNO242", "CTRKID242"];

impl<'a> Decoder<'a> {
    pub(super) fn builds(&mut self) {
        let events = Children::by(self.dump, 242, |event| self.unit_in(event, ASSEMBLY));
        let components = self.rows(242).filter_map(|event| self.unit_in(event, COMPONENT));
        let components: HashSet<_> = components.map(Row::index).collect();
        let lots = Children::by(self.dump, 243, |event| {
            self.unit_in(event, ["AENTID243", "AMFRCG243", "APARNO243", "ATRKID243"])
        });
        let mut builds = HashMap::default();
        for row in self.rows(240) {
            let unit = Unit {
                installed: self.installations(events.of(row)),
                lots: self.lots(lots.of(row)),
                ..self.unit(row)
            };
            // Such a row says no more than the installation that needs it.
            if unit.built.is_empty()
                && unit.installed.is_empty()
                && unit.lots.is_empty()
                && components.contains(&row.index())
            {
                continue;
            }
            let all = &mut self.package.builds;
            let at = *builds.entry(Name::of(row, 210)).or_insert_with(|| {
                let (number, origin) = (unit.product.number.clone(), beside(row.origin()));
                all.push(Build { number, origin, ..Build::default() });
                all.len() - 1
            });
            all[at].units.push(unit);
        }
    }

    fn unit(&self, row: Row<'a>) -> Unit {
        let id = row.get("TRKIDN515").clone();
        let (serial, lot) = match TRACKING.meaning(row.get("TRKTYP515")) {
            Some(Basis::Lot | Basis::Date) => (Text::EMPTY, id),
            _ => (id, Text::EMPTY),
        };
        Unit {
            product: self.reference(Name::of(row, 210)),
            serial,
            lot,
            manufacturer: known(row.get("MFRCAG515")),
            built: row.parent(515).map(|it| read_date(it.get("MFRDAT515"))).unwrap_or_default(),
            origin: row.origin(),
            ..Unit::default()
        }
    }

    /// The unit (240) at one end of an event.
    fn unit_in(&self, event: Row<'a>, end: [&str; 4]) -> Option<Row<'a>> {
        let [source, maker, number, joined] = cells(event, end);
        readings(joined)
            .find_map(|(id, kind)| self.dump.find(240, &[source, maker, number, id, kind]))
    }

    /// The lots of material (243) that went into a unit and have not been taken out.
    fn lots(&self, events: &[Row<'a>]) -> ThinVec<Lot> {
        const LOT: [&str; 5] = ["CENTID243", "CMATGI243", "CMATID243", "CMFRCG243", "CTRKID243"];
        let when = |event: &Row<'a>| cells(*event, ["STATDT243", "STATTM243"]);
        let mut in_order = events.to_vec();
        in_order.sort_by_key(when);
        let latest: HashMap<_, _> =
            in_order.iter().map(|it| (cells(*it, LOT), it.index())).collect();
        let is_in =
            |it: &&Row<'a>| *it.get("STATCD243") != "R" && latest[&cells(**it, LOT)] == it.index();
        let lot = |event: &Row<'a>| {
            let [source, generic, variant, maker, joined] = cells(*event, LOT);
            let find =
                |(id, kind)| self.dump.find(241, &[&**source, generic, variant, maker, id, kind]);
            let tracked = readings(joined).find_map(find)?;
            Some(Lot {
                number: tracked.get("TRKIDN515").clone(),
                product: Name::of(tracked, 200).number(),
                quantity: event.get("QUANTY243").into(),
                unit: known(event.get("UOMCOD243")),
                origin: event.origin(),
                ..Lot::default()
            })
        };
        events.iter().filter(is_in).filter_map(lot).collect()
    }

    fn installations(&self, events: &[Row<'a>]) -> ThinVec<Installation> {
        let when = |event: Row<'a>| cells(event, ["STATDT242", "STATTM242"]);
        let with_status =
            |code| events.iter().copied().filter(move |it| *it.get("STATCD242") == code);
        let mut removals = HashMap::<_, Vec<_>>::default();
        with_status("R").for_each(|it| removals.entry(cells(it, COMPONENT)).or_default().push(it));
        let installation = |event: Row<'a>| {
            let Unit { product, serial, lot, manufacturer, .. } =
                self.unit(self.unit_in(event, COMPONENT)?);
            let later = removals.get(&cells(event, COMPONENT)).into_iter().flatten();
            let removal = later.filter(|it| when(**it) >= when(event)).min_by_key(|it| when(**it));
            Some(Installation {
                product,
                serial,
                lot,
                manufacturer,
                installed: read_date(event.get("STATDT242")),
                removed: removal.map(|it| read_date(it.get("STATDT242"))).unwrap_or_default(),
                origin: event.origin(),
                ..Installation::default()
            })
        };
        with_status("I").filter_map(installation).collect()
    }
}

/// The numbers and types of number that a tracking identifier may stand for. The standard strings
/// the two together, and does not say in which order or with what between them.
fn readings(joined: &str) -> impl Iterator<Item = (&str, &str)> {
    let type_first = joined.split_at_checked(1).map(|(kind, id)| (id, kind));
    let type_last = joined.split_at_checked(joined.len().saturating_sub(1));
    let both = [type_first, type_last].into_iter().flatten();
    both.flat_map(|(id, kind)| {
        [(id, kind), (id.trim_matches([' ', '/', '|', ':', ',', '-']), kind)]
    })
}

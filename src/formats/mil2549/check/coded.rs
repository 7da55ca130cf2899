//! The assertions that the catalog's expressions cannot state. Its `code` lines describe them.

use foldhash::HashMap;
use rust_decimal::Decimal;

use super::checker::Checker;
use super::finder::Finder;
use super::plan::PLAN;
use super::{Fault, Faults};
use crate::formats::mil2549::catalog::{self, Link};
use crate::formats::mil2549::dump::{Index, Row};
use crate::model::Text;
use crate::words::counted;

pub type Function = for<'a> fn(&'a Checker<'a>) -> Faults<'a>;

/// The function with this name, the column that it finds fault with, and the tables that it needs.
pub fn named(name: &str) -> (Function, &'static str, &'static [u16]) {
    match name {
        "installed-once" => (installed_twice, "CTRKID242", &[]),
        "part-lot-quantity" => (|it| overdrawn(it, 242, [523, 529]), "QUANTY242", &[]),
        "material-lot-quantity" => (|it| overdrawn(it, 243, [526, 530]), "QUANTY243", &[]),
        "mixture-lot-quantity" => (|it| overdrawn(it, 244, [526, 530]), "QUANTY244", &[]),
        "designation-has-one-nomenclature" => (designation, "CIDESG693", &[690]),
        "office-address-enterprise" => (office_address, "DIVADD942", &[940, 941]),
        "contract-number" => (contract_number, "CONIDN950", &[20, 977]),
        "contract-revision" => (contract_revision, "CONMOD951", &[20, 21]),
        "resubmittal-source" => (resubmittal_source, "RSUBSR956", &[972]),
        _ => panic!("no function enforces {name}"),
    }
}

/// The rows of an as-built table (242 to 244) that put a component where it is now.
fn installed<'a>(checker: &'a Checker<'a>, table: u16) -> impl Iterator<Item = Row<'a>> {
    // The key starts with the status, its date and its time. The rest names the two units.
    let (dump, units) = (checker.dump, &catalog::table(table).key()[3..]);
    let status = |row: Row<'a>| row.cell(0).as_str();
    let when = |row: Row<'a>| [row.cell(1), row.cell(2)].map(Text::as_str);
    let rows = dump.rows(table);
    let example = rows.clone().min_by_key(|row| (status(*row) != "I", when(*row)));
    let is_installation = move |row| example.map(status) == Some(status(row));
    let pairs = Index::new(dump.grid(table), units);
    rows.filter_map(move |row| {
        let first = pairs.find(dump.grid(table), units.iter().map(|&it| row.cell(it).as_str()));
        first.filter(|first| *first == row.index())?;
        let later = pairs.repeats_of(row.index()).iter().map(|it| dump.row(table, *it as usize));
        // Of an installation and a removal at one time, the removal counts.
        let latest = later.chain([row]).max_by_key(|it| (when(*it), !is_installation(*it)));
        latest.filter(|it| is_installation(*it))
    })
}

fn installed_twice<'a>(checker: &'a Checker<'a>) -> Faults<'a> {
    let component = PLAN.of(catalog::table(242)).references.last().expect("it has a component");
    let mut homes = HashMap::default();
    let install = |row: Row<'a>| {
        let unit = checker.follow(row, component)?;
        let home = *homes.entry(unit.index()).or_insert(row);
        let is_serialized = matches!(unit.get("TRKTYP515").as_str(), "G" | "M");
        (is_serialized && home.index() != row.index()).then(|| {
            let [part, serial] = ["APARNO242", "ATRKID242"].map(|code| home.get(code));
            Fault { row, detail: Some(format!("it is also in {part} {serial}")) }
        })
    };
    installed(checker, 242).filter_map(install).collect()
}

/// The rows of `uses` at which more of a lot or a date code is used up than `lots` says there is.
fn overdrawn<'a>(checker: &'a Checker<'a>, uses: u16, lots: [u16; 2]) -> Faults<'a> {
    let (dump, table) = (checker.dump, catalog::table(uses));
    let component = PLAN.of(table).references.last().expect("the component follows the assembly");
    let mut stocks = HashMap::default();
    for lot in lots.into_iter().flat_map(|lots| dump.rows(lots)) {
        if let Some(tracked) = tracked(checker, lot, component.link) {
            stocks.entry(tracked.index()).or_insert((lot, Decimal::ZERO));
        }
    }
    let draw = |row: Row<'a>| {
        let (lot, used) = stocks.get_mut(&checker.follow(row, component)?.index())?;
        let ((held, its_unit), (quantity, unit)) = (amount(*lot)?, amount(row)?);
        if unit != its_unit || *used > held {
            return None;
        }
        *used = used.saturating_add(quantity);
        let detail = || format!("with this row, {used} {unit} of {held} are used");
        (*used > held).then(|| Fault { row, detail: Some(detail()) })
    };
    installed(checker, uses).filter_map(draw).collect()
}

/// The row of 240 or 241, which `component` refers to, for the product and the lot of `lot`.
fn tracked<'a>(checker: &'a Checker<'a>, lot: Row<'a>, component: &Link) -> Option<Row<'a>> {
    let follow = |row: Row<'a>, parents: &[u16]| {
        let mut references = PLAN.of(row.table()).references.iter();
        checker.follow(row, references.find(|it| parents.contains(&it.link.parent))?)
    };
    let identifier = follow(follow(lot, &[518, 519])?, &[515])?;
    let value =
        |code| if lot.table().position(code).is_some() { lot } else { identifier }.get(code);
    let table = catalog::table(component.parent);
    let key: Vec<_> = table.codes(table.key().iter().copied()).into_iter().map(value).collect();
    checker.dump.find(table.number, &key)
}

fn amount(row: Row<'_>) -> Option<(Decimal, &Text)> {
    let own = |stem: &str| row.get(&format!("{stem}{}", row.table().number));
    Some((own("QUANTY").trim().parse().ok()?, own("UOMCOD")))
}

/// Gives the rows of `table` whose key a text contains, but for the column `except`.
fn keys_in<'a>(
    checker: &'a Checker<'a>,
    table: u16,
    except: Option<&str>,
) -> impl Fn(&str) -> Vec<Row<'a>> {
    let (dump, table) = (checker.dump, catalog::table(table));
    let mut key = table.key().to_vec();
    key.retain(|column| Some(table.columns[*column].code) != except);
    let finder = Finder::new(dump.grid(table.number), &[], &key);
    move |text| finder.rows(text).into_iter().map(|row| dump.row(table.number, row)).collect()
}

fn failing<'a>(checker: &Checker<'a>, table: u16, passes: impl Fn(Row<'a>) -> bool) -> Faults<'a> {
    let rows = checker.dump.rows(table).filter(|row| !passes(*row));
    rows.map(|row| Fault { row, detail: None }).collect()
}

fn designation<'a>(checker: &'a Checker<'a>) -> Faults<'a> {
    let designations = keys_in(checker, 693, None);
    let mut uses = HashMap::<_, usize>::default();
    for row in checker.dump.rows(690) {
        if let Some(longest) = designations(row.get("CINOMN690")).first() {
            *uses.entry(longest.get("CIDESG693")).or_default() += 1;
        }
    }
    let fault = |row: Row<'a>| {
        let count = uses.get(row.get("CIDESG693")).copied().unwrap_or(0);
        let is_standard = ["1812", "196", "787", "MAV"].contains(&row.get("CISTND693").as_str());
        let detail = || format!("it is in {}", counted(count, "nomenclature"));
        (is_standard && count != 1).then(|| Fault { row, detail: Some(detail()) })
    };
    checker.dump.rows(693).filter_map(fault).collect()
}

fn office_address<'a>(checker: &'a Checker<'a>) -> Faults<'a> {
    let searches = [940, 941].map(|table| keys_in(checker, table, None));
    failing(checker, 942, |row| {
        let [addresses, offices] = searches.each_ref().map(|search| search(row.get("DIVADD942")));
        let is_owner = |office: &Row<'_>| {
            addresses.iter().any(|address| address.get("ENTIDN002") == office.get("ENTIDN002"))
        };
        addresses.is_empty() || offices.is_empty() || offices.iter().any(is_owner)
    })
}

fn contract_number<'a>(checker: &'a Checker<'a>) -> Faults<'a> {
    let documents = keys_in(checker, 20, None);
    let is_contract = |it: &Row<'_>| {
        *it.get("DOCTYP010") == "CONTRCT"
            && checker.dump.find(977, &[it.get("DOCNUM020")]).is_some()
    };
    failing(checker, 950, |row| {
        let documents = documents(row.get("CONIDN950"));
        documents.is_empty() || documents.iter().any(is_contract)
    })
}

fn contract_revision<'a>(checker: &'a Checker<'a>) -> Faults<'a> {
    let (documents, revisions) = (keys_in(checker, 20, None), catalog::table(21));
    let codes = revisions.codes(revisions.key().iter().copied());
    failing(checker, 951, |row| {
        let has_revision = |document: &Row<'a>| {
            let value = |code: &&str| match *code {
                "DOCREV011" => row.get("CONMOD951"),
                code => document.get(code),
            };
            checker.dump.find(21, &codes.iter().map(value).collect::<Vec<_>>()).is_some()
        };
        let documents = documents(row.get("CONIDN950"));
        documents.is_empty() || documents.iter().any(has_revision)
    })
}

fn resubmittal_source<'a>(checker: &'a Checker<'a>) -> Faults<'a> {
    let disapprovals = keys_in(checker, 972, Some("SUBSTA956"));
    failing(checker, 956, |row| {
        let source = row.get("RSUBSR956");
        source.is_empty() || disapprovals(source).iter().any(|it| *it.get("RSUBRQ972") == "Y")
    })
}

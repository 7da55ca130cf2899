//! Writes the model as a document that is valid against the DTD, whatever the data.

use super::decode::decode;
use super::encode::{Encoded, Encoder, Manner, REPORTS, encode};
use super::follow::{follow, revive};
use super::kinds::STRUCTURES;
use super::print::{Printer, is_derived};
use super::tree::Tree;
use super::vocabulary::HEADER;
use super::{DOCUMENT, FILES, NAME, residue, select};
use crate::Result;
use crate::carry::{self, Difference, Echo, Fate, Field, Ledger, Packer};
use crate::formats::{UNMARKED, Writing};
use crate::io::release;
use crate::io::xml::Markup;
use crate::model::reflect::{Kind, Record, View};
use crate::model::{Markings, Package};
use crate::words::counted;

pub fn write(writing: &mut Writing) -> Result<()> {
    let (package, options) = (writing.package, writing.options);
    let object = options.object.as_deref().map(select::object).transpose()?;
    let report = REPORTS.iter().find(|(element, _)| object.is_some_and(|it| it == *element));
    let is_declared = residue::is_declared(package, options.markings.is_some());
    let mut markings = residue::header_markings(package, is_declared);
    let mut encoded = match report {
        Some((element, fill)) => {
            markings = select::report_markings(package, markings, writing.ledger);
            let manner = Manner { markings: &markings, names_products: true };
            Encoder::run(package, manner, |encoder| fill(encoder, element))
        }
        None => {
            let names_products = object.is_some_and(|it| it == STRUCTURES[0].0);
            let mut encoded = encode(package, Manner { markings: &markings, names_products });
            put_back(writing, &mut encoded);
            encoded
        }
    };
    writing.findings.extend(std::mem::take(&mut encoded.findings));
    if !package.supplied.unrestricted.is_yes() && !is_marked(package) {
        writing
            .findings
            .push(UNMARKED.finding("the data has no markings, so ProductProtection is left out"));
    }

    let tree = &mut encoded.tree;
    object.map(|name| select::narrow(tree, name)).transpose()?;
    let lone = tree.lone_object();
    let root_header = tree.at(Tree::ROOT, HEADER);
    if let Some(header) = root_header.filter(|_| lone.is_some() && object.is_some()) {
        tree.detach(header);
    }

    let echo = decode(&encoded.tree).package;
    follow(package, &echo, &mut encoded.anchors);
    let paired = Echo::new(package, &echo, encoded.anchors, NAME);
    let carries = !options.no_carry && report.is_none();
    let printer = Printer::new(&encoded.tree, &paired, carries, is_declared);
    let mut own = Markup::at_depth(1);
    match object {
        Some(_) => leave_out(package, &echo, &paired, report.is_some(), writing.ledger),
        None => printer.extension(Tree::ROOT, &mut own, writing.ledger),
    }
    let is_bare =
        object.is_some() || (residue::has(package, residue::BARE) && root_header.is_none());
    let top = lone.filter(|_| is_bare && own.bytes.is_empty()).unwrap_or(Tree::ROOT);

    writing.sink.entry(DOCUMENT, |out| printer.document(top, &own, out, writing.ledger))?;
    drop(printer);
    drop(paired);
    release((encoded.tree, echo), package.is_large());
    writing.attach(FILES)
}

fn put_back(writing: &mut Writing, encoded: &mut Encoded) {
    let header = encoded.tree.at(Tree::ROOT, HEADER);
    let unapplied = residue::put_back(writing.package, encoded);
    revive(writing.package, encoded, header);
    writing.lose(Field::new("package", "extras").counting("format-specific value"), unapplied.lost);
    if unapplied.edited > 0 {
        let values = counted(unapplied.edited, "value");
        let message = format!("edits to the data took the place of {values} kept from EIA-836");
        writing.findings.push(carry::EDITED.finding(message));
    }
}

fn is_marked(package: &Package) -> bool {
    package.any_owner(|record| {
        let markings = record.shape().position("markings").map(|at| record.field(at));
        markings.is_some_and(|markings| !markings.is_empty())
    })
}

/// Accounts for the package itself, where only one kind of its objects is written. The records
/// that are left out take their markings with them. A report tells of records, and holds none in full.
fn leave_out(
    package: &Package,
    echo: &Package,
    paired: &Echo,
    is_report: bool,
    ledger: &mut Ledger,
) {
    let is_excused = |it: Difference| match it.field.group {
        "markings" => Markings::restricts(it.field.name, it.native) || is_derived(it),
        _ => is_report || !it.field.things.is_empty(),
    };
    paired.pack((0, Tree::ROOT), &mut Packer::new(ledger, None, &is_excused));
    for (at, &(name, kind)) in package.shape().fields.iter().enumerate() {
        if let (Kind::List(shape), View::List(all), View::List(written)) =
            (kind, package.field(at), echo.field(at))
        {
            let field = Field::new("package", name).counting(match name {
                "products" if is_report => "full item record",
                "changes" if is_report => "full change record",
                "builds" if is_report => "full as-built record",
                _ => shape.noun,
            });
            let is_data = name != "extras"
                || package.extras.iter().any(|it| it.values.iter().any(|it| !it.is_layout()));
            ledger.count(
                is_data.then_some(Fate::Lost),
                field,
                all.len().saturating_sub(written.len()),
            );
        }
    }
}

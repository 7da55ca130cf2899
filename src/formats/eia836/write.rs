//! Writes the model as a document that is valid against the DTD, whatever the data.

use super::decode::decode;
use super::encode::{Encoded, Encoder, Manner, REPORTS, encode};
use super::kinds::STRUCTURES;
use super::print::Printer;
use super::stand_ins::{add_what_edits_need, anchor_at_stand_ins};
use super::tree::Tree;
use super::vocabulary::HEADER;
use super::{DOCUMENT, FILES, NAME, kept, select};
use crate::Result;
use crate::account::{Fate, Implied, Ledger, Subject};
use crate::carry::{self, Packer, Pair, Pairs};
use crate::formats::{UNMARKED, Writing};
use crate::io::release;
use crate::io::xml::Markup;
use crate::model::reflect::{Field, Kind, Record, RecordType, Shaped, field};
use crate::model::{Flag, Package};

pub fn write(writing: &mut Writing) -> Result<()> {
    let (package, options) = (writing.package, writing.options);
    let object = options.object.as_deref().map(select::object).transpose()?;
    let report = REPORTS.iter().find(|(element, _)| object.is_some_and(|it| it == *element));
    let is_declared = kept::is_declared(package, options.markings.is_some());
    let mut markings = kept::header_markings(package, is_declared);
    let mut encoded = match report {
        Some((element, fill)) => {
            markings = select::report_markings(package, markings, writing.ledger);
            let manner = Manner { markings: &markings, names_products: true };
            Encoder::run(package, manner, |encoder| fill(encoder, element))
        }
        None => {
            let names_products = object.is_some_and(|it| it == STRUCTURES[0].0);
            let mut encoded = encode(package, Manner { markings: &markings, names_products });
            put_back(writing, &mut encoded, is_declared);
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

    let mut written = decode(&encoded.tree).package;
    // Of what the user has supplied, this format carries only the declaration.
    written.supplied = package.supplied.clone();
    if is_declared {
        written.supplied.unrestricted = Flag::default();
    }
    anchor_at_stand_ins(package, &written, &mut encoded.anchors);
    carry::match_up(package, &mut written, &encoded.anchors);
    let (pairs, implied) = (Pairs::new(package, &written), Implied::new(package, Some(&written)));
    let carries = !options.no_carry && report.is_none();
    let printer = Printer::new(&encoded.tree, &pairs, &implied, carries);
    let (mut own, mut ledger) = (Markup::at_depth(1), Ledger::default());
    match object {
        Some(_) => leave_out(package, &written, &implied, report.is_some(), &mut ledger),
        None => printer.extension(Tree::ROOT, &mut own, &mut ledger),
    }
    let is_bare = object.is_some() || (kept::was_bare(package) && root_header.is_none());
    let top = lone.filter(|_| is_bare && own.bytes.is_empty()).unwrap_or(Tree::ROOT);

    writing.sink.entry(DOCUMENT, |out| printer.document(top, &own, out, &mut ledger))?;
    drop(printer);
    drop(implied);
    release(encoded.tree, package.is_large());
    writing.finish_with(written, carries && object.is_none() && !ledger.has(Fate::Lost));
    writing.ledger.merge(ledger);
    writing.attach(FILES)
}

fn put_back(writing: &mut Writing, encoded: &mut Encoded, is_declared: bool) {
    let header = encoded.tree.at(Tree::ROOT, HEADER);
    let unapplied = kept::put_back(writing.package, encoded, is_declared);
    add_what_edits_need(writing.package, encoded, header);
    writing.account_for_kept(unapplied);
}

fn is_marked(package: &Package) -> bool {
    package.any_owner(|record| record.markings().is_some_and(|markings| !markings.is_empty()))
}

/// Accounts for the package itself, where only one kind of its objects is written. The records
/// that are left out take their markings with them. A report tells of records, and holds none in full.
fn leave_out(
    package: &Package,
    written: &Package,
    implied: &Implied,
    is_report: bool,
    ledger: &mut Ledger,
) {
    const IN_PART: [(Field, Subject); 3] = [
        (field!(Package.products), Subject::things("package.products", "full item record")),
        (field!(Package.changes), Subject::things("package.changes", "full change record")),
        (field!(Package.builds), Subject::things("package.builds", "full as-built record")),
    ];
    let pair = Pair { written, original: Some(package), position: None };
    Packer::new(ledger, implied, NAME).skipping(&|_| true).pack(pair);
    for field in Package::SHAPE.lists_with_owners().map(|at| Field::at(RecordType::Package, at)) {
        let Kind::List(member) = field.declared().kind else { continue };
        let in_part = IN_PART.iter().find(|(list, _)| is_report && *list == field);
        let subject = in_part.map_or(Subject::Members(field, member.of), |(_, subject)| *subject);
        let count = field.list(package).len().saturating_sub(field.list(written).len());
        ledger.count(Fate::Lost, subject, count);
    }
}

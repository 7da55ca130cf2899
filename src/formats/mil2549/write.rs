//! Writes the model as a dump, and accounts for what its tables do not give back.

use super::carried::{self, Carrier};
use super::catalog::{self, Role};
use super::decode::decode;
use super::dump::Dump;
use super::encode::{Encoded, encode};
use super::store::store;
use super::{FILES, NAME, binding, kept};
use crate::Result;
use crate::account::{Fate, Implied};
use crate::carry::{self, Pairs};
use crate::formats::{UNMARKED, Writing};
use crate::io::{beside, release};
use crate::model::reflect::RecordType;
use crate::words::counted;

pub fn write(writing: &mut Writing) -> Result<()> {
    let package = writing.package;
    let mut encoded = encode(package, package.has_extras_from(NAME));
    let (unapplied, had) = kept::put_back(package, &mut encoded);
    writing.account_for_kept(unapplied);
    let Writing { files, options, form, sink, findings, ledger, .. } = writing;
    encoded.count_assumed(|row| row.maker().get().is_some_and(|it| had.contains(&it)), ledger);
    let Encoded { mut dump, anchors, .. } = encoded;
    dump.shrink();

    let read_back = || decode(&dump, form.holds_files.then_some(files));
    let (stored, mut written) = beside(|| store(&dump, &carried::NAMES, sink), read_back);
    stored?;
    dump.shrink();
    carry::match_up(package, &mut written, &anchors);
    drop(anchors);
    let (pairs, implied) = (Pairs::new(package, &written), Implied::new(package, Some(&written)));
    let carrier = Carrier { dump: &dump, written: &written, pairs: &pairs, implied: &implied };
    if options.no_carry {
        ledger.merge(carrier.lose_all());
    } else if ledger.has(Fate::Assumed) || carrier.has_values() {
        // The tables also tell a reader that the placeholders are ours.
        ledger.merge(carrier.store(sink)?);
    }

    let unmarked = unmarked(&dump, 11) + unmarked(&dump, 900);
    if unmarked > 0 {
        let rows = counted(unmarked, "row");
        let message = format!("the required markings are empty in {rows} of documents and files");
        findings.push(UNMARKED.finding(message));
    }
    drop(implied);
    release(dump, package.is_large());
    let is_whole = !options.no_carry;
    writing.finish_with(written, is_whole);
    writing.attach(FILES)
}

/// How many rows of a table lack a marking that the standard requires.
fn unmarked(dump: &Dump, table: u16) -> usize {
    let markings = binding::plain(RecordType::Markings, table).iter().map(|plain| plain.column);
    let is_required =
        |column: &usize| catalog::table(table).columns[*column].role == Role::Mandatory;
    let required: Vec<_> = markings.filter(is_required).collect();
    dump.rows(table).filter(|row| required.iter().any(|at| row.cell(*at).is_empty())).count()
}

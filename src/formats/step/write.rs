//! Writes the model as AP203, and accounts for what that does not give back.

use encoding_rs::UTF_8;
use jiff::fmt::temporal::Pieces;

use super::NAME;
use super::decode::decode;
use super::encode::{Encoded, encode};
use super::part21::scan;
use crate::Result;
use crate::carry::{Difference, Echo, Field, Packer};
use crate::formats::{UNMARKED, Writing};
use crate::io::release;
use crate::model::reflect::{Record, View};
use crate::model::{Package, Timestamp};
use crate::words::counted;

pub fn write(writing: &mut Writing) -> Result<()> {
    let Writing { package, sink, findings, ledger, .. } = writing;
    let Encoded { text, anchors, ledger: placeholders, unmarked } = encode(package);
    ledger.merge(placeholders);

    let (back, _) = decode(&scan(text.as_bytes(), UTF_8)?);
    let echo = Echo::new(package, &back, anchors, NAME);
    let held: Vec<_> = held_markings(&back).collect();
    let is_derived = |difference: Difference| is_derived(package, &held, difference);
    let mut packer = Packer::new(ledger, None, &is_derived);
    echo.spots().for_each(|spot| echo.pack(spot, &mut packer));

    if unmarked > 0 {
        let versions = counted(unmarked, "version");
        findings.push(UNMARKED.finding(format!(
            "AP203 requires a security level, so that of {versions} reads \"unclassified\", \
             in an unapproved classification named \"not stated\""
        )));
    }
    sink.entry("", |out| Ok(out.write_all(text.as_bytes())?))?;
    release((text, back), package.is_large());
    Ok(())
}

/// The markings that every product has. AP203 marks versions, and not a file as a whole.
fn held_markings(back: &Package) -> impl Iterator<Item = &'static str> {
    let fields = back.markings.shape().fields.iter().enumerate();
    fields.filter_map(|(index, (name, _))| {
        let mut values = back.products.iter().map(|it| it.markings.field(index));
        (values.len() > 0 && !values.any(|it| View::is_empty(&it))).then_some(*name)
    })
}

/// Whether a difference follows from the data or from what the user supplied.
fn is_derived(package: &Package, held: &[&str], difference: Difference) -> bool {
    let Difference { field: Field { noun, group, name, .. }, exact, native } = difference;
    let is_reference = matches!(group, "child" | "product" | "defined_by");
    match (noun, group, name) {
        (_, _, "order") => true,
        ("package", "markings", _) => held.contains(&name),
        ("item", _, "top_level") => exact.is_empty() || native.is_empty() && exact == "No",
        // A reference repeats what is said of the product itself.
        (_, _, "id" | "kind") if is_reference => true,
        (_, _, "source" | "revision" | "number") if is_reference && exact.is_empty() => true,
        (_, _, "source") => exact.is_empty() && package.supplied.cage == native,
        ("attachment", _, "included") => exact.is_empty(),
        _ => is_same_moment(exact, native),
    }
}

fn is_same_moment(exact: &str, native: &str) -> bool {
    let moment = |it: Pieces| (it.date(), it.time(), it.to_numeric_offset());
    let Ok(native) = Pieces::parse(native).map(moment) else { return false };
    match Pieces::parse(exact) {
        Ok(exact) => moment(exact) == native,
        Err(_) => !exact.contains(':') && Timestamp::from(exact).date() == Some(native.0),
    }
}

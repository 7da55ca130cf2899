//! Writes the model as AP203, and accounts for what that does not give back.

use encoding_rs::UTF_8;

use super::decode::decode;
use super::encode::{Encoded, encode};
use super::part21::scan;
use crate::Result;
use crate::account::{Fate, Subject};
use crate::formats::{UNMARKED, Writing};
use crate::io::release;
use crate::model::reflect::field;
use crate::words::counted;

pub fn write(writing: &mut Writing) -> Result<()> {
    let package = writing.package;
    let Encoded { text, anchors, ledger, unmarked } = encode(package, writing.options.source_date);
    writing.ledger.merge(ledger);
    if package.created.date().is_none() {
        let created = Subject::Values(field!(Package.created));
        writing.ledger.count_at(Fate::Assumed, created, "FILE_NAME.time_stamp", 1);
    }
    let (written, _) = decode(&scan(text.as_bytes(), UTF_8)?);
    writing.account_for(written, &anchors);

    if unmarked > 0 {
        let versions = counted(unmarked, "version");
        writing.findings.push(UNMARKED.finding(format!(
            "AP203 requires a security level, so that of {versions} reads \"unclassified\", \
             in an unapproved classification named \"not stated\""
        )));
    }
    writing.sink.entry("", |out| Ok(out.write_all(text.as_bytes())?))?;
    release(text, package.is_large());
    Ok(())
}

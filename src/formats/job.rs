//! What a reader and a writer are given, and the steps that they all share.

use super::{Form, Format};
use crate::account::{Implied, Ledger};
use crate::carry::{self, Anchors, Packer, Pairs};
use crate::findings::Findings;
use crate::io::dtd::Dtd;
use crate::io::{EntryId, Files, Sink, Source};
use crate::keep::Unapplied;
use crate::model::Package;
use crate::words::listed;
use crate::{Options, Result};

/// What a package is read for. A reader may skip what that does not need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It may be written, so everything is kept.
    Writing,
    /// It is only checked or shown.
    Viewing,
    /// Only the format's own fields are wanted, without what is carried beside them.
    NativeFields,
}

/// What a reader is given.
pub struct Reading<'a> {
    pub source: &'a Source,
    /// The entry that the format was recognized by.
    pub entry: EntryId,
    pub options: &'a Options,
    /// The DTD to check against in place of the format's own.
    pub dtd: Option<&'a Dtd>,
    pub purpose: Purpose,
    /// A finding on something that was not read says so with `losing` or `skipping`.
    pub findings: &'a mut Findings,
    pub files: &'a mut Files,
}

/// What a writer is given.
pub struct Writing<'a> {
    /// Its records are numbered.
    pub package: &'a Package,
    pub files: &'a Files,
    pub options: &'a Options,
    pub format: &'static Format,
    pub form: &'static Form,
    pub sink: &'a mut Sink,
    /// What was found in the package. A writer may add to it.
    pub findings: &'a mut Findings,
    pub ledger: &'a mut Ledger,
    pub expected: &'a mut Expected,
}

/// What `--verify` must find in an output.
#[derive(Default)]
pub enum Expected {
    /// The package, exactly.
    #[default]
    Package,
    /// The package as this format's reader arranges it.
    Arranged(Box<Package>),
    /// This in the format's own fields. The account says how it differs from the package.
    NativeFields(Box<Package>),
}

impl Writing<'_> {
    /// Copies the attached files into `folder` of the output, if its form holds files.
    pub fn attach(&mut self, folder: &str) -> Result<()> {
        if self.form.holds_files { self.sink.attach(self.files, folder) } else { Ok(()) }
    }

    /// Accounts for an output that carries nothing. `written` is what reads back from it.
    pub fn account_for(&mut self, mut written: Package, anchors: &Anchors) {
        carry::match_up(self.package, &mut written, anchors);
        let implied = Implied::new(self.package, Some(&written));
        let mut packer = Packer::new(self.ledger, &implied, self.format.name);
        Pairs::new(self.package, &written).iter().for_each(|pair| packer.pack(pair));
        drop(implied);
        self.finish_with(written, false);
    }

    /// Takes what reads back from the output's own fields, once that is accounted for. The output
    /// `is_whole` if all that those lack is carried.
    pub fn finish_with(&mut self, written: Package, is_whole: bool) {
        if self.options.verify && !is_whole {
            *self.expected = Expected::NativeFields(Box::new(written));
        } else {
            crate::io::release(written, self.package.is_large());
        }
    }

    /// Accounts for the values that were kept from this format and did not go back.
    pub fn account_for_kept(&mut self, Unapplied { superseded, ledger }: Unapplied) {
        self.ledger.merge(ledger);
        if !superseded.is_empty() {
            let (places, title) = (listed(superseded, 8), self.format.title);
            let message =
                format!("edits to the data took the place of {places}, kept from {title}");
            self.findings.push(carry::EDITED.finding(message));
        }
    }
}

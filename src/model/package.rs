//! The package: everything that one input holds.

use rayon::prelude::*;

use super::reflect::{List, Record, RecordId, Shaped, View, record};
use super::{
    Attachment, Baseline, Board, Build, Change, ConfigurationItem, Contact, Event, Flag,
    ManufacturerPart, Markings, Party, Product, Sparse, SupplierPart, Text, ThinVec, Timestamp,
};

record! {
    /// Everything that one input holds, apart from the bytes of its attached files.
    pub owner Package as "package" {
        /// The sender's identifier for this transfer.
        identifier: Text as Name,
        /// What the package is about.
        description: Text,
        /// The sender's word for its purpose.
        kind: Text as Code,
        /// When it was made.
        created: Timestamp,
        /// When it was last changed.
        modified: Timestamp,
        /// Who made it.
        originator: Party,
        /// The system that it came from.
        system: Text,
        /// Its copyright notice.
        copyright: Text,
        /// The markings of everything in it that has none of its own.
        markings: Sparse<Markings> as Markings,
        /// Parts, documents and other products, one per revision.
        products: ThinVec<Product>,
        /// Changes and variances.
        changes: ThinVec<Change>,
        /// The parts that approved manufacturer lists point to.
        manufacturer_parts: ThinVec<ManufacturerPart>,
        /// The parts that approved supplier lists point to.
        supplier_parts: ThinVec<SupplierPart>,
        /// Organizations and people.
        contacts: ThinVec<Contact>,
        /// What was built.
        builds: ThinVec<Build>,
        /// The products that are managed as a unit.
        configuration_items: ThinVec<ConfigurationItem>,
        /// Agreed states of the design.
        baselines: ThinVec<Baseline>,
        /// The boards that decide on changes.
        boards: ThinVec<Board>,
        /// What happened to the package.
        history: ThinVec<Event>,
        /// Files that belong to the package as a whole.
        attachments: ThinVec<Attachment>,
        /// What was filled in when the input was written.
        supplied: Sparse<Supplied> as Bookkeeping,
    }
}

impl Package {
    /// Whether work on it is worth another thread.
    pub(crate) fn is_large(&self) -> bool {
        self.products.len() > 2_000
    }

    /// Calls `visit` with every owner in it, on every core and so in no particular order.
    pub(crate) fn visit_owners(&mut self, visit: impl Fn(&mut dyn Record) + Sync) {
        let mut products = std::mem::take(&mut self.products);
        (self as &mut dyn Record).walk_owners_mut(&mut |record| visit(record));
        products.par_iter_mut().with_min_len(256).for_each(|product| {
            (product as &mut dyn Record).walk_owners_mut(&mut |record| visit(record));
        });
        self.products = products;
    }

    /// Whether it, or any owner in it, passes `test`. It looks on every core.
    pub(crate) fn any_owner(&self, test: impl Fn(&dyn Record) -> bool + Sync) -> bool {
        let any_in = |list: &dyn List, at: usize| {
            let mut found = false;
            list.member(at).walk_owners(&mut |record| found = found || test(record));
            found
        };
        test(self)
            || Self::SHAPE.lists_with_owners().any(|index| {
                let View::List(list) = self.field(index) else { return false };
                (0..list.len()).into_par_iter().with_min_len(256).any(|at| any_in(list, at))
            })
    }

    pub(crate) fn has_extras_from(&self, format: &str) -> bool {
        self.any_owner(|record| record.extras_from(format).is_some())
    }

    /// Gives each owner its [`RecordId`], and says how many there are. It must be called again
    /// after records are added or copied.
    pub(crate) fn number_records(&mut self) -> usize {
        let mut count = 0;
        (self as &mut dyn Record).walk_owners_mut(&mut |record| {
            record.set_record_id(RecordId::at(count));
            count += 1;
        });
        count
    }

    /// Every attachment record, wherever it is.
    pub(crate) fn all_attachments(&self) -> Vec<&Attachment> {
        let mut all = Vec::new();
        let mut add = |record| all.extend(<dyn Record>::as_a::<Attachment>(record));
        (self as &dyn Record).walk_owners(&mut add);
        all
    }
}

record! {
    /// Values that a user gave for fields that a format requires and the data lacks.
    ///
    /// They are not facts of the data. A format that needs them remembers them, so that its
    /// files can be rewritten unchanged; the others leave them behind.
    pub struct Supplied as "supplied value" {
        /// The CAGE code for products that have no source.
        cage: Text,
        /// Whether unmarked data was declared unclassified and unrestricted.
        unrestricted: Flag,
        /// The date for required dates that the data lacks.
        date: Timestamp,
    }
}

//! Makes the model from the standard's rows.
//!
//! Each record gets the row that stands for it as its origin. Rows are found by their keys rather
//! than through their parents wherever that is possible, so a partial dump gives what it has.

mod changes;
mod control;
mod documents;
mod products;
mod structure;
mod units;

use foldhash::{HashMap, HashMapExt};
use smallvec::SmallVec;

use super::catalog::{self, Link};
use super::codes::{self, known};
use super::dump::{Dump, Row};
use crate::io::Files;
use crate::model::reflect::Record;
use crate::model::{Index, Package, Reference, Text};

/// `files` are those that the dump holds, if it can hold any.
pub fn decode(dump: &Dump, files: Option<&Files>) -> Package {
    let mut decoder = Decoder {
        dump,
        files,
        package: Package::default(),
        holders: vec![None; dump.rows(11).len()],
        access: Children::new(dump, 19, 11),
        revisions: HashMap::with_capacity(dump.rows(11).len()),
        named: HashMap::with_capacity(dump.rows(11).len()),
    };
    decoder.products();
    decoder.structure();
    decoder.changes();
    decoder.attachments();
    decoder.builds();
    decoder.control();
    drop_needless_keys(&mut decoder.package);
    decoder.package
}

/// Leaves a key in a reference only where its names lead elsewhere, as other readers do.
fn drop_needless_keys(package: &mut Package) {
    if package.products.iter().all(|product| product.id.is_empty()) {
        return;
    }
    let (index, mut needless) = (Index::new(package), Vec::new());
    (package as &dyn Record).walk_owners(&mut |record| {
        needless.push(record.reference().is_some_and(|it| index.resolve(it) == index.named(it)));
    });
    let mut needless = needless.into_iter();
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        if needless.next() == Some(true)
            && let Some(reference) = record.reference_mut()
        {
            reference.id = Text::EMPTY;
        }
    });
}

struct Decoder<'a> {
    dump: &'a Dump,
    files: Option<&'a Files>,
    package: Package,
    /// The record that each document revision (011) became, or is folded into.
    holders: Vec<Option<Holder>>,
    /// The access limits (019) of each document revision.
    access: Children<'a>,
    /// The product that each part is at each revision, by source, number and revision.
    revisions: HashMap<[&'a Text; 3], usize>,
    /// The products that a parts list may mean by a name: one for each revision.
    named: HashMap<Name<'a>, SmallVec<[usize; 1]>>,
}

#[derive(Clone, Copy)]
enum Holder {
    Product(usize),
    Change(usize),
}

/// What the dump calls a product in any revision.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Name<'a> {
    source: &'a Text,
    number: &'a Text,
    family: Family<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family<'a> {
    Part,
    /// With its variant.
    Material(&'a Text),
    /// With its type. Software is a type of document.
    Document(&'a str),
}

impl<'a> Name<'a> {
    fn part(row: Row<'a>, source: &str, number: &str) -> Self {
        Self { source: row.get(source), number: row.get(number), family: Family::Part }
    }

    /// What a row names in the columns that the component table `table` has as its key.
    fn of(row: Row<'a>, table: u16) -> Self {
        Self::from(table, |code| row.get(code))
    }

    /// What a row names by one of its links, whether or not the dump has that.
    fn linked(row: Row<'a>, link: &'static Link) -> Self {
        let parent = catalog::table(link.parent);
        Self::from(link.parent, |code| {
            let mut values = link.targets().zip(row.reference(link));
            values.find(|(at, _)| *at == parent.column(code)).expect("a link has the key").1
        })
    }

    fn from(table: u16, cell: impl Fn(&str) -> &'a Text) -> Self {
        let (source, number, family) = match table {
            53 => ("DESCAG053", "PARNUM210", Family::Part),
            210 => ("DESENT210", "PARNUM210", Family::Part),
            200 => ("DESENT200", "MATGID200", Family::Material(cell("MATIDN200"))),
            170 => ("SWSORC170", "SWIDEN170", Family::Document("SW")),
            _ => ("SRCIDN010", "DOCIDN010", Family::Document(cell("DOCTYP010"))),
        };
        Self { source: cell(source), number: cell(number), family }
    }

    fn number(self) -> Text {
        match self.family {
            Family::Material(variant) if *variant != codes::DASH => {
                format!("{} {variant}", self.number).into()
            }
            _ => known(self.number),
        }
    }
}

impl<'a> Decoder<'a> {
    /// The rows of a table, without those that repeat a key.
    fn rows(&self, table: u16) -> impl Iterator<Item = Row<'a>> + use<'a> {
        distinct(self.dump, table)
    }

    /// A reference to a product. A parts list names no revision, so one is given only where the
    /// dump has no other.
    fn reference(&self, name: Name<'a>) -> Reference {
        let mut reference =
            Reference { source: known(name.source), number: name.number(), ..Reference::default() };
        let products = self.named.get(&name).map_or(&[][..], SmallVec::as_slice);
        let products = products.iter().map(|&at| &self.package.products[at]);
        if let Some(latest) = products.clone().max_by(|a, b| a.revision.issue_order(&b.revision)) {
            reference.id = latest.id.clone();
            if products.len() == 1 {
                reference.revision = latest.revision.clone();
            }
        }
        if let Family::Document(kind) = name.family {
            reference.kind = codes::document_kind(kind).into();
        }
        reference
    }
}

fn distinct(dump: &Dump, table: u16) -> impl Iterator<Item = Row<'_>> {
    let repeats = dump.index(table, 0).repeats();
    let is_first = move |row: &Row| repeats.binary_search_by_key(&row.index(), |it| it.0).is_err();
    dump.rows(table).filter(is_first)
}

/// The rows of one table, by the row of another that they refer to.
struct Children<'a> {
    /// Those of each parent together.
    rows: Vec<Row<'a>>,
    /// Where in `rows` those of each parent start, and where the last end.
    starts: Vec<u32>,
}

impl<'a> Children<'a> {
    fn new(dump: &'a Dump, table: u16, parent: u16) -> Self {
        Self::by(dump, table, |row| row.parent(parent))
    }

    fn by(dump: &'a Dump, table: u16, parent: impl Fn(Row<'a>) -> Option<Row<'a>>) -> Self {
        let pairs = distinct(dump, table).filter_map(|row| Some((parent(row)?.index(), row)));
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_by_key(|(parent, _)| *parent);
        let mut starts = Vec::new();
        (0..).zip(&pairs).for_each(|(at, (parent, _))| starts.resize(parent + 1, at));
        starts.push(pairs.len() as u32);
        Self { rows: pairs.into_iter().map(|(_, row)| row).collect(), starts }
    }

    fn of(&self, parent: Row<'_>) -> &[Row<'a>] {
        match self.starts.get(parent.index()..) {
            Some(&[start, end, ..]) => &self.rows[start as usize..end as usize],
            _ => &[],
        }
    }
}

/// The values of some columns of a row.
fn cells<'a, const N: usize>(row: Row<'a>, codes: [&str; N]) -> [&'a Text; N] {
    codes.map(|code| row.get(code))
}

//! What the rules share: the package with its references followed, and its records by type.

use crate::findings::{Finding, Rule};
use crate::io::Files;
use crate::model::reflect::{Record, RecordType, Role, Shaped, View};
use crate::model::{BomLine, Index, Package, Product, ProductId, Reference, Revision};

pub struct Context<'a> {
    pub package: &'a Package,
    pub files: &'a Files,
    pub index: Index<'a>,
    /// For each product, what each of its lines uses.
    children: Vec<Vec<Option<ProductId>>>,
    owners: Owners<'a>,
}

/// Every owner, in the package's order within each type.
type Owners<'a> = Vec<(RecordType, Vec<(Subject<'a>, &'a dyn Record)>)>;

fn owners(package: &Package) -> Owners<'_> {
    let mut all = vec![(RecordType::Package, vec![(Subject(package), package as &dyn Record)])];
    for list in Package::SHAPE.lists_with_owners() {
        let View::List(list) = package.field(list) else { continue };
        for top in list.members() {
            top.walk_owners(&mut |record| {
                let kind = record.record_type();
                match all.iter_mut().find(|(its, _)| *its == kind) {
                    Some((_, owners)) => owners.push((Subject(top), record)),
                    None => all.push((kind, vec![(Subject(top), record)])),
                }
            });
        }
    }
    all
}

impl<'a> Context<'a> {
    pub fn new(package: &'a Package, files: &'a Files) -> Self {
        let follow = || {
            let index = Index::new(package);
            let resolve =
                |it: &Product| it.bom.iter().map(|line| index.resolve(&line.child)).collect();
            let children = package.products.iter().map(resolve).collect();
            (index, children)
        };
        let ((index, children), owners) = rayon::join(follow, || owners(package));
        Self { package, files, index, children, owners }
    }

    /// Every owner of one type, wherever it is: a BOM line in a redline is a BOM line too.
    pub fn every<T: Shaped>(&self) -> impl Iterator<Item = (Subject<'a>, &'a T)> {
        let owners = self.owners.iter().filter(|(kind, _)| *kind == T::SHAPE.of);
        let owners = owners.flat_map(|(_, owners)| owners);
        owners.filter_map(|&(subject, record)| Some((subject, record.as_a()?)))
    }

    /// What each line of a product uses, where that is in the package.
    pub fn children(&self, id: ProductId) -> &[Option<ProductId>] {
        &self.children[id.index()]
    }

    /// The product that `reference` means, at exactly this revision, if the package has that.
    pub fn revision(&self, reference: &Reference, revision: &Revision) -> Option<ProductId> {
        let known = self.index.target(reference)?;
        let (kind, revision) = (known.sort().into(), revision.clone());
        let wanted = Reference { kind, revision, ..known.reference() };
        let is_it = |&id: &_| self.index.product(id).revision.label() == wanted.revision.label();
        self.index.named(&wanted).filter(is_it)
    }

    /// For each product, whether it is one of `starts` or `next` leads to it from one.
    pub fn reach<I: Iterator<Item = ProductId>>(
        &self,
        mut starts: Vec<ProductId>,
        next: impl Fn(ProductId) -> I,
    ) -> Vec<bool> {
        let mut reached = vec![false; self.package.products.len()];
        while let Some(id) = starts.pop() {
            if !std::mem::replace(&mut reached[id.index()], true) {
                starts.extend(next(id));
            }
        }
        reached
    }
}

/// The member of the package that a finding is about: an item, a change, a contact.
#[derive(Clone, Copy)]
pub struct Subject<'a>(pub &'a dyn Record);

impl Subject<'_> {
    /// Its business name, by which a waiver picks it.
    fn name(&self) -> &str {
        if self.0.as_a::<Package>().is_some() {
            return "";
        }
        match self.0.as_a::<Product>() {
            Some(product) => product.number.or(&product.name),
            None => self.0.text_with(Role::Name).map_or("", |name| name),
        }
    }

    /// Whether it is this product. Two that agree in all that names them count as one.
    pub fn is(self, product: &Product) -> bool {
        self.0.as_a::<Product>().is_some_and(|own| own.reference() == product.reference())
    }

    /// A finding on `record`, which is this subject or a part of it.
    pub fn finding(
        self,
        rule: &'static Rule,
        record: &dyn Record,
        field: &str,
        message: String,
    ) -> Finding {
        // A record that was carried has no line of its own.
        let origin = if record.origin().line > 0 { record.origin() } else { self.0.origin() };
        rule.finding(message).about(self.name()).at(origin).in_field(field)
    }

    /// One of its lines, for messages: `200-1001 in 100-2001 rev B`.
    pub fn line(self, line: &BomLine) -> String {
        format!("{} in {self}", line.child.title())
    }
}

impl std::fmt::Display for Subject<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let noun = self.0.shape().noun;
        match (self.0.as_a::<Product>(), self.name()) {
            (Some(product), _) => out.write_str(&product.title()),
            _ if self.0.as_a::<Package>().is_some() => out.write_str("the package"),
            (None, "") => write!(out, "an unnamed {noun}"),
            (None, name) => write!(out, "{noun} {name}"),
        }
    }
}

/// `, on line 12`, to point from a finding to another record, if that has a line.
pub fn on_line(record: &dyn Record) -> String {
    match record.origin().line {
        0 => String::new(),
        line => format!(", on line {line}"),
    }
}

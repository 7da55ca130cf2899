//! Following references from one product to another.

use foldhash::{HashMap, HashMapExt};
use smallvec::SmallVec;

use super::{Package, Product, ProductKind, Reference, Text};

/// The position of a product in [`Package::products`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProductId(u32);

impl ProductId {
    /// The position.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Finds the products that references mean.
///
/// It borrows the package, so it cannot go stale when the package is edited.
#[derive(Debug)]
pub struct Index<'a> {
    package: &'a Package,
    by_id: HashMap<&'a str, ProductId>,
    by_number: HashMap<&'a str, SmallVec<[ProductId; 2]>>,
    /// Spares a search through every revision of a number that has many.
    by_identity: HashMap<[&'a str; 3], ProductId>,
    /// The same for a reference that is not exact: the products of such a number by revision label,
    by_label: HashMap<[&'a str; 2], Vec<ProductId>>,
    /// and the latest part and the latest document of each source that has the number.
    latest: HashMap<&'a str, Vec<ProductId>>,
}

/// How many products of one number are simply searched.
const FEW: usize = 8;

impl<'a> Index<'a> {
    /// Indexes `package`.
    pub fn new(package: &'a Package) -> Self {
        let mut index = Self {
            package,
            by_id: HashMap::with_capacity(package.products.len()),
            by_number: HashMap::with_capacity(package.products.len()),
            by_identity: HashMap::default(),
            by_label: HashMap::default(),
            latest: HashMap::default(),
        };
        for (id, product) in index.products() {
            if !product.id.is_empty() {
                index.by_id.entry(product.id.trim()).or_insert(id);
            }
            let namesakes = index.by_number.entry(&product.number).or_default();
            namesakes.push(id);
            if namesakes.len() > 1 {
                let identity = [&*product.source, &product.number, &product.revision];
                index.by_identity.entry(identity).or_insert(id);
            }
        }
        index.shortlist();
        index
    }

    fn shortlist(&mut self) {
        let products = &self.package.products;
        for (&number, namesakes) in self.by_number.iter().filter(|(_, it)| it.len() > FEW) {
            let mut latest = HashMap::default();
            for (id, it) in namesakes.iter().map(|&id| (id, &products[id.index()])) {
                self.by_label.entry([number, it.revision.label()]).or_default().push(id);
                let best = latest.entry((&it.source, it.sort().is_document())).or_insert(id);
                if it.revision.issue_order(&products[best.index()].revision).is_gt() {
                    *best = id;
                }
            }
            self.latest.insert(number, latest.into_values().collect());
        }
    }

    /// The indexed package.
    pub fn package(&self) -> &'a Package {
        self.package
    }

    /// Every product, in the package's order.
    pub fn products(&self) -> impl Iterator<Item = (ProductId, &'a Product)> + use<'a> {
        (0..).map(ProductId).zip(&self.package.products)
    }

    /// The product at `id`.
    pub fn product(&self, id: ProductId) -> &'a Product {
        &self.package.products[id.index()]
    }

    /// The products that have this number, whatever their source and revision.
    pub fn numbered(&self, number: &str) -> &[ProductId] {
        self.by_number.get(number).map_or(&[], SmallVec::as_slice)
    }

    /// The product that `reference` means, if it is in the package: the one with its key, or else
    /// the one that it names.
    pub fn resolve(&self, reference: &Reference) -> Option<ProductId> {
        self.keyed(&reference.id).or_else(|| self.named(reference))
    }

    /// As [`resolve`](Self::resolve), giving the product itself.
    pub fn target(&self, reference: &Reference) -> Option<&'a Product> {
        self.resolve(reference).map(|id| self.product(id))
    }

    pub(crate) fn keyed(&self, key: &Text) -> Option<ProductId> {
        self.by_id.get(Some(key).filter(|key| !key.is_empty())?.trim()).copied()
    }

    /// The best match for a reference's source, number, kind and revision. Where it names no
    /// revision, or one that the package lacks, that is the latest.
    pub(crate) fn named(&self, reference: &Reference) -> Option<ProductId> {
        let Reference { source, number, revision, .. } = reference;
        let namesakes = (!number.is_empty()).then(|| self.numbered(number))?;
        if let &[only] = namesakes {
            let its = &self.product(only).source;
            return (its == source || its.is_empty() || source.is_empty()).then_some(only);
        }
        let wants_document = reference.kind.meaning().is_some_and(ProductKind::is_document);
        let right_kind = |it: &Product| it.sort().is_document() == wants_document;
        let exact = |it: &Product| it.source == *source && it.revision == *revision;

        let later = std::iter::once_with(|| self.by_identity.get(&[&**source, number, revision]));
        let likely = namesakes.first().into_iter().chain(later.flatten());
        let mut likely = likely.copied().map(|id| (id, self.product(id)));
        if let Some((id, _)) = likely.find(|(_, it)| exact(it) && right_kind(it)) {
            return Some(id);
        }
        let fit = |it: &Product| {
            let same_label = it.revision.label() == revision.label();
            (it.source == *source, it.revision == *revision, same_label, right_kind(it))
        };
        let labelled =
            self.by_label.get(&[number.as_str(), revision.label()]).into_iter().flatten();
        let shortlist = self.latest.get(number.as_str()).map_or(namesakes, Vec::as_slice);
        let candidates = shortlist.iter().chain(labelled).map(|&id| (id, self.product(id)));
        candidates
            .filter(|(_, it)| it.source == *source || it.source.is_empty() || source.is_empty())
            .max_by(|(a_id, a), (b_id, b)| {
                fit(a).cmp(&fit(b)).then(a.revision.issue_order(&b.revision)).then(b_id.cmp(a_id))
            })
            .map(|(id, _)| id)
    }

    /// The products that no bill of material in the package uses.
    pub fn roots(&self) -> Vec<ProductId> {
        let used = self.used();
        self.products().map(|(id, _)| id).filter(|id| !used[id.index()]).collect()
    }

    /// For each product, whether a bill of material in the package uses it.
    pub(crate) fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.package.products.len()];
        let lines = self.package.products.iter().flat_map(|product| &product.bom);
        for id in lines.filter_map(|line| self.resolve(&line.child)) {
            used[id.index()] = true;
        }
        used
    }

    /// The revision to show for a product: its label, unless another revision of the same
    /// product has that label too.
    pub(crate) fn revision_label(&self, product: &Product) -> Text {
        let label = product.revision.label();
        if label.len() == product.revision.len() {
            return (*product.revision).clone();
        }
        let collides = |other: &Product| {
            other.source == product.source
                && other.revision != product.revision
                && other.revision.label() == label
        };
        let labelled = self.by_label.get(&[product.number.as_str(), label]).map(Vec::as_slice);
        let namesakes = labelled.unwrap_or_else(|| self.numbered(&product.number));
        let mut namesakes = namesakes.iter().map(|&id| self.product(id));
        if namesakes.any(collides) { (*product.revision).clone() } else { label.into() }
    }
}

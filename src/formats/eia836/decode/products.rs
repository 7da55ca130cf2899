//! Products, from their detail records, the structures that list them, and their serial numbers.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::super::codes::Codes;
use super::super::kinds::{Aspect, Class, DOCUMENT, DOCUMENT_KINDS, HARDWARE, SERIALS, STRUCTURES};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::Decoder;
use crate::model::{Basis, Product, ProductKind, Reference, Text, ThinVec};

/// The products so far, and which have each number.
struct Products {
    all: ThinVec<Product>,
    by_number: HashMap<Text, Places>,
    by_identity: HashMap<Identity, Places>,
}

type Places = SmallVec<[usize; 1]>;
type Identity = (ProductKind, [Text; 3]);

fn identity(class: &Class, it: &Reference) -> Identity {
    (class.kind, [it.source.clone(), it.number.clone(), (*it.revision).clone()])
}

impl Products {
    fn new(all: ThinVec<Product>) -> Self {
        let mut products = Self {
            by_number: HashMap::with_capacity(all.len()),
            by_identity: HashMap::with_capacity(all.len()),
            all,
        };
        (0..products.all.len()).for_each(|at| products.index(at));
        products
    }

    fn push(&mut self, product: Product) -> usize {
        self.all.push(product);
        self.index(self.all.len() - 1);
        self.all.len() - 1
    }

    fn index(&mut self, at: usize) {
        let (product, class) = (&self.all[at], Class::of(self.all[at].sort()));
        self.by_number.entry(product.number.clone()).or_default().push(at);
        self.by_identity.entry(identity(class, &product.reference())).or_default().push(at);
    }

    /// The products that an identification means: those that it gives exactly, or else the only
    /// one with its number, if nothing that it does give speaks against that.
    fn meant(&self, class: &'static Class, named: &Reference) -> &[usize] {
        let agrees = |stated: &Text, own: &Text| stated.is_empty() || stated == own;
        let fits = |it: &Product| {
            (class == HARDWARE || class == Class::of(it.sort()))
                && (it.source.is_empty() || agrees(&named.source, &it.source))
                && agrees(&named.revision, &it.revision)
        };
        let lone = || {
            self.by_number.get(&named.number).filter(|it| it.len() == 1 && fits(&self.all[it[0]]))
        };
        self.by_identity.get(&identity(class, named)).or_else(lone).map_or(&[], Places::as_slice)
    }
}

/// What an identification says: the product, its class and its name.
type Subject = (Reference, &'static Class, Text);

/// Drops each record that a set or a transfer only repeats. `subjects` starts with their own.
fn drop_repeated(tree: &Tree, records: &mut Vec<(NodeId, &Class)>, subjects: &[Subject]) {
    let is_top = |node: NodeId| tree[node].parent() == Some(Tree::ROOT);
    if records.iter().all(|(node, _)| is_top(*node)) {
        return;
    }
    let mut identities = subjects.iter().map(|(reference, class, _)| identity(class, reference));
    let tops = records.iter().zip(identities.clone()).filter(|((node, _), _)| is_top(*node));
    let mut defined: HashSet<_> = tops.map(|(_, identity)| identity).collect();
    records.retain(|(node, _)| {
        identities.next().is_some_and(|it| is_top(*node) || defined.insert(it))
    });
}

impl Decoder<'_> {
    pub(super) fn products(&mut self, found: &[NodeId]) -> ThinVec<Product> {
        let tree = self.tree;
        let named = |word| {
            let name = Name::of(word);
            found.iter().copied().filter(move |&id| tree[id].name == name)
        };
        let is_record = |&id: &NodeId| tree[id].name.is_business_object();
        let records = found.iter().copied().filter(is_record);
        let mut records: Vec<_> =
            records.filter_map(|id| Some((id, Class::with(tree[id].name.as_str())?))).collect();
        let assemblies = || STRUCTURES.iter().flat_map(|(_, element)| named(element));

        let holders: Vec<_> = records.iter().map(|(id, _)| *id).chain(assemblies()).collect();
        let mut subjects = vec![(Reference::default(), HARDWARE, Text::EMPTY); holders.len()];
        self.each(subjects.par_iter_mut().zip(holders), |decoder, (subject, holder)| {
            *subject = decoder.peek(|it| it.subject(holder));
        });
        drop_repeated(tree, &mut records, &subjects);
        let mut known = HashMap::with_capacity(records.len());
        for (reference, class, name) in subjects {
            let (its, _) = known.entry(reference.number).or_insert((Some(class), name));
            its.take_if(|its| its.kind != class.kind);
        }
        self.known = Arc::new(known);

        let mut all: ThinVec<_> = records.iter().map(|_| Product::default()).collect();
        self.each(all.par_iter_mut().zip(records), |decoder, (product, (node, class))| {
            *product = decoder.detail(node, class);
        });
        let mut products = Products::new(all);
        let lists: HashMap<_, _> = assemblies()
            .filter_map(|node| Some((self.assembly(node, &mut products)?, node)))
            .collect();
        self.each(products.all.par_iter_mut().enumerate(), |decoder, (at, product)| {
            if let Some(&node) = lists.get(&at) {
                decoder.fields(product, node, tree[node].name.as_str());
            }
        });
        named(SERIALS).for_each(|node| self.serials(node, &mut products));
        self.components(&mut products);
        products.all
    }

    fn subject(&mut self, holder: NodeId) -> Subject {
        let tree = self.tree;
        let within =
            tree.at(holder, "ProductIdentification").and_then(|id| tree.children(id).next());
        let Some(node) = within.or_else(|| tree.at(holder, DOCUMENT.identification)) else {
            return (Reference::default(), HARDWARE, Text::EMPTY);
        };
        let (reference, class) = self.identity(node);
        (reference, class, self.get(node, class.title))
    }

    /// The product that `holder` identifies, as a record that `host` is the element of.
    fn product(&mut self, holder: NodeId, host: NodeId) -> Product {
        let (Reference { source, number, revision, .. }, class, name) = self.subject(holder);
        let kind = if class == HARDWARE { <_>::default() } else { class.kind.into() };
        let origin = self.tree.origin(host);
        Product { source, number, revision, name, kind, origin, ..Product::default() }
    }

    fn detail(&mut self, node: NodeId, class: &'static Class) -> Product {
        let mut product = self.product(node, node);
        self.fields(&mut product, node, class.record);
        self.inherit(&mut product.markings, node);

        let stated = self.tree.at(node, "ProductType/ProductClass");
        let stated = stated.filter(|&id| class == HARDWARE && self.tree[id].text == "Hardware");
        stated.inspect(|&id| self.note_read(id));
        let finer = DOCUMENT_KINDS.iter().find(|(_, path)| self.tree.at(node, path).is_some());
        let by_class = product.classification.meaning().filter(|kind| Class::of(*kind) == class);
        product.kind = match finer.map(|(kind, _)| *kind) {
            Some(kind) => kind.into(),
            None if class != HARDWARE => by_class.unwrap_or(class.kind).into(),
            None if stated.is_some() || Class::of(product.sort()) != class => {
                ProductKind::Part.into()
            }
            None => <_>::default(),
        };
        product
    }

    /// The product that `holder` means and that has no element in a `role` yet. It is made if the
    /// document has no such product at all.
    fn claim(
        &mut self,
        holder: NodeId,
        node: NodeId,
        role: Aspect,
        products: &mut Products,
    ) -> Result<usize, NodeId> {
        let (reference, class, name) = self.peek(|it| it.subject(holder));
        let taken = |&at: &usize| self.aspects.get(&(products.all[at].origin.index, role)).copied();
        let meant = products.meant(class, &reference);
        let at = match meant.iter().find(|at| taken(at).is_none()) {
            Some(&at) => at,
            None => match meant.first().and_then(taken) {
                Some(earlier) => return Err(earlier),
                None => self.add(holder, node, products),
            },
        };
        let product = &mut products.all[at];
        if product.name.is_empty() || product.name == name || name.is_empty() {
            let (.., name) = self.subject(holder);
            product.name = product.name.or(&name).clone();
        }
        self.aspects.insert((product.origin.index, role), node);
        Ok(at)
    }

    fn add(&mut self, holder: NodeId, host: NodeId, products: &mut Products) -> usize {
        let mut product = self.product(holder, host);
        self.inherit(&mut product.markings, host);
        products.push(product)
    }

    /// The product that an assembly gives the structure of, if it is to be read.
    fn assembly(&mut self, node: NodeId, products: &mut Products) -> Option<usize> {
        let (tree, name) = (self.tree, self.tree[node].name);
        let lines =
            |id| tree.children(id).filter(|&id| tree[id].name.as_str().ends_with("Component"));
        let is_same = |earlier| {
            lines(node).count() == lines(earlier).count()
                && lines(node).zip(lines(earlier)).all(|(a, b)| tree.is_same(a, tree, b))
        };
        match self.claim(node, node, Aspect::Structure, products) {
            Ok(at) => Some(at),
            // The plan for a product that has a design is kept, and so is a mere repetition.
            Err(earlier) if tree[earlier].name != name || is_same(earlier) => None,
            Err(_) if lines(node).next().is_none() => None,
            Err(_) => {
                self.aspects.insert((node, Aspect::Structure), node);
                Some(self.add(node, node, products))
            }
        }
    }

    fn serials(&mut self, node: NodeId, products: &mut Products) {
        let tree = self.tree;
        let prefixes =
            tree.all(node, &Name::path("AssigningTrackingIdentifiers/TrackingIdentifierPrefix"));
        let basis = |id: NodeId| Codes::named("bases")?.word(&tree[id].text).map(Text::as_str);
        let is_serial = prefixes.iter().all(|&id| basis(id) == Some(Basis::Serial.word()));
        let holder = tree.at(node, "TrackingIdentifierBasis");
        if let Some(holder) =
            holder.filter(|&id| is_serial && tree.at(id, "ProductIdentification").is_some())
            && let Ok(at) = self.claim(holder, node, Aspect::Serials, products)
        {
            products.all[at].serial_numbers = Some(Box::new(self.record(node, SERIALS)));
        }
    }

    /// Adds the products that have nothing but a name in a component.
    fn components(&mut self, products: &mut Products) {
        let tree = self.tree;
        let lines = products.all.iter().flat_map(|product| &product.bom);
        let unknown =
            lines.filter(|line| !line.child.number.is_empty()).map(|line| line.origin.index);
        for line in unknown.collect::<Vec<_>>() {
            let Some(host) = tree.at(line, "ProductIdentification") else { continue };
            let title = tree
                .children(host)
                .next()
                .and_then(|id| tree.at(id, Class::with(tree[id].name.as_str())?.title));
            if title.is_some_and(|id| !tree[id].text.is_empty()) {
                let (reference, class, _) = self.peek(|it| it.subject(line));
                let is_latest = reference.revision.is_empty()
                    && products.by_number.contains_key(&reference.number);
                if !is_latest && products.meant(class, &reference).is_empty() {
                    self.aspects.insert((host, Aspect::Mention), host);
                    self.add(line, host, products);
                }
            }
        }
    }
}

//! Products, from their detail records, the structures that list them, and their serial numbers.

use foldhash::{HashMap, HashSet};

use super::super::codes::Codes;
use super::super::kinds::{Class, DOCUMENT, DOCUMENT_KINDS, HARDWARE, Role, SERIALS, STRUCTURES};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::Decoder;
use crate::model::{Basis, Product, ProductKind, Reference, Text, ThinVec};

/// The products so far, and which have each number.
#[derive(Default)]
struct Products {
    all: ThinVec<Product>,
    by_number: HashMap<Text, Vec<usize>>,
    by_identity: HashMap<Identity, Vec<usize>>,
}

type Identity = (&'static Class, [Text; 3]);

fn identity(class: &'static Class, it: &Reference) -> Identity {
    (class, [it.source.clone(), it.number.clone(), (*it.revision).clone()])
}

impl Products {
    fn push(&mut self, product: Product) -> usize {
        let (at, class) = (self.all.len(), Class::of(product.sort()));
        self.by_number.entry(product.number.clone()).or_default().push(at);
        self.by_identity.entry(identity(class, &product.reference())).or_default().push(at);
        self.all.push(product);
        at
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
        self.by_identity.get(&identity(class, named)).or_else(lone).map_or(&[], Vec::as_slice)
    }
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
        let records: Vec<_> =
            records.filter_map(|id| Some((id, Class::with(tree[id].name.as_str())?))).collect();
        let assemblies = || STRUCTURES.iter().flat_map(|(_, element)| named(element));

        let mut defined = HashSet::default();
        for node in records.iter().map(|(id, _)| *id).chain(assemblies()) {
            let (reference, class, name) = self.peek(|it| it.subject(node));
            let known = self.known.entry(reference.number.clone()).or_insert((Some(class), name));
            known.0.take_if(|known| *known != class);
            defined.extend(
                (tree[node].parent() == Some(Tree::ROOT)).then(|| identity(class, &reference)),
            );
        }

        let mut products = Products::default();
        products.all.reserve(records.len());
        for (node, class) in records {
            // A set or a transfer may repeat a record that is given elsewhere.
            let is_new = tree[node].parent() == Some(Tree::ROOT) || {
                let (reference, class, _) = self.peek(|it| it.subject(node));
                defined.insert(identity(class, &reference))
            };
            if is_new {
                products.push(self.detail(node, class));
            }
        }
        assemblies().for_each(|node| self.assembly(node, &mut products));
        named(SERIALS).for_each(|node| self.serials(node, &mut products));
        self.components(&mut products);
        products.all
    }

    /// What the identification in an element says: the product, its class and its name.
    fn subject(&mut self, holder: NodeId) -> (Reference, &'static Class, Text) {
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
        role: Role,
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

    fn assembly(&mut self, node: NodeId, products: &mut Products) {
        let (tree, name) = (self.tree, self.tree[node].name);
        let lines =
            |id| tree.children(id).filter(|&id| tree[id].name.as_str().ends_with("Component"));
        let is_same = |earlier| {
            lines(node).count() == lines(earlier).count()
                && lines(node).zip(lines(earlier)).all(|(a, b)| tree.is_same(a, tree, b))
        };
        let at = match self.claim(node, node, Role::Structure, products) {
            Ok(at) => at,
            // The plan for a product that has a design is kept, and so is a mere repetition.
            Err(earlier) if tree[earlier].name != name || is_same(earlier) => return,
            Err(_) if lines(node).next().is_none() => return,
            Err(_) => {
                self.aspects.insert((node, Role::Structure), node);
                self.add(node, node, products)
            }
        };
        self.fields(&mut products.all[at], node, name.as_str());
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
            && let Ok(at) = self.claim(holder, node, Role::Serials, products)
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
                    self.aspects.insert((host, Role::Mention), host);
                    self.add(line, host, products);
                }
            }
        }
    }
}

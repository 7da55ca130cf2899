//! Finds the place of a term that a partner's document does not have where the DTD does.
//!
//! The term goes to the nearest slot that takes it, and the elements on the way there are implied.
//! So `CAGECode` on a component becomes the source in its identification.

use std::cmp::Reverse;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::tree::{NodeId, Tree};
use super::vocabulary::{Name, Slot};

/// The repeating elements that may be implied. Any other would state something that the sender
/// did not, such as that a second part number is a substitute.
const IMPLIABLE: &[&str] = &[
    "AsDesignedProductStructure",
    "AsDesignedProduct",
    "ProductComponent",
    "AsPlannedProductStructure",
    "AsMfrProduct",
    "MfrProductComponent",
    "AsBuiltConfiguration",
    "AsBuiltConfigurationRecord",
    "InstalledInHigherProduct",
    "AffectedProduct",
    "ApprovalProcessStatus",
    "Effectivity",
    "StockIdentification",
    "DistributionRestriction",
    "DataRights",
    "Address",
];

/// The single elements that are never implied, as they name something other than their record.
const ASIDES: &[&str] = &[
    "EffectivityBaseProduct",
    "TrackingIdentifierBasis",
    "SecClassGuideDocument",
    "DistributionAuthority",
    "DataRightsAuthority",
    "ContractIdentification",
];

/// A general term, and the narrower one that it means where only that has a place.
const SYNONYMS: &[(&str, &str)] = &[
    ("RevisionIdentifier", "Part-MaterialRevisionIdentifier"),
    ("RevisionIdentifier", "SWRevisionNumber"),
    ("RevisionIdentifier", "ProcessRevisionIdentifier"),
    ("Quantity", "ComponentQuantityPerProduct"),
    ("ProductQuantity", "ComponentQuantityPerProduct"),
    ("ProductQtyPerNextHigherProduct", "ComponentQuantityPerProduct"),
    ("MfrQuantityPerNextHigherProduct", "ComponentQuantityPerProduct"),
    ("ProductComponent", "MfrProductComponent"),
    ("MfrProductComponent", "ProductComponent"),
];

/// How many steps a route may have.
const LONGEST: usize = 7;

type Route = Vec<Slot>;

#[derive(Default)]
pub struct Placer {
    routes: HashMap<(Name, Name), Rc<[Route]>>,
    /// The implied elements that further terms may still join.
    open: HashSet<NodeId>,
}

/// How a route can be followed: from which node, and which of its steps are still to be made.
struct Plan<'a> {
    from: NodeId,
    steps: &'a [Slot],
    /// The innermost implied record that it goes through.
    joined: Option<NodeId>,
}

impl Placer {
    /// Adds a term to `parent`, or else as near to it as the DTD allows.
    #[inline]
    pub fn place(&mut self, tree: &mut Tree, parent: NodeId, name: Name) -> Option<NodeId> {
        tree.try_add(parent, name).or_else(|| self.place_nearby(tree, parent, name))
    }

    /// Ends the implied elements from `first` on, so that the next term starts new ones.
    pub fn close_since(&mut self, first: NodeId, tree: &Tree) {
        (first..tree.len() as NodeId).for_each(|id| _ = self.open.remove(&id));
    }

    fn place_nearby(&mut self, tree: &mut Tree, mut parent: NodeId, name: Name) -> Option<NodeId> {
        loop {
            let routes = self.routes(tree[parent].name, name);
            // If its nearest place is taken, the term starts another record or is one too many.
            let is_full = routes.first().is_some_and(|nearest| {
                let taken = nearest.iter().try_fold(parent, |id, slot| tree.last(id, slot.name));
                taken.is_some_and(|id| !self.open.contains(&id))
            });
            let is_line = |slot: &Slot| slot.name.as_str().ends_with("ProductComponent");
            let usable = routes.iter().enumerate();
            let usable =
                usable.filter(|(at, route)| !is_full || *at == 0 || route.iter().any(is_line));
            let plans = usable.filter_map(|(_, route)| self.plan(tree, parent, route));
            // It joins the latest record that has room, and only otherwise starts one.
            let cost = |Plan { steps, joined, .. }: &Plan| {
                (steps.iter().filter(|it| it.repeats).count(), Reverse(*joined), steps.len())
            };
            if let Some(Plan { mut from, steps, .. }) = plans.min_by_key(cost) {
                for (at, slot) in steps.iter().enumerate() {
                    from = tree.try_add(from, slot.name)?;
                    self.open.extend((at + 1 < steps.len()).then_some(from));
                }
                return Some(from);
            }
            // A value may leave a group for the record that has it. Only a record may leave that.
            let outer = tree[parent].parent()?;
            let is_record = tree[outer].name.slot(tree[parent].name)?.repeats;
            let is_free = name.is_business_object() || name == "AsDesignedProduct";
            if is_record && !is_free && tree[parent].name.term().is_none() {
                return None;
            }
            parent = outer;
        }
    }

    fn plan<'a>(&self, tree: &Tree, mut from: NodeId, route: &'a [Slot]) -> Option<Plan<'a>> {
        let (mut anew, mut joined) = (None, None);
        for (at, slot) in route.iter().enumerate() {
            let here = Plan { from, steps: &route[at..], joined };
            let is_last = at + 1 == route.len();
            match tree.last(from, slot.name).filter(|id| !slot.repeats || self.open.contains(id)) {
                // A product has one identification, of one kind.
                None if tree[from].name == "ProductIdentification" && tree[from].has_children() => {
                    return anew;
                }
                None => return Some(here),
                Some(_) if is_last && slot.repeats => return Some(here),
                Some(implied) if is_last && self.open.contains(&implied) && anew.is_none() => {
                    return Some(Plan { from: implied, steps: &[], joined });
                }
                Some(existing) => {
                    if slot.repeats {
                        (anew, joined) = (Some(here), Some(existing));
                    }
                    from = existing;
                }
            }
        }
        anew
    }

    /// Every way down from an element to a term or its synonyms, the shortest first.
    fn routes(&mut self, from: Name, to: Name) -> Rc<[Route]> {
        let find = || {
            let is_goal =
                |name: Name| name == to || SYNONYMS.contains(&(to.as_str(), name.as_str()));
            let (mut found, mut level) = (Vec::new(), vec![Route::new()]);
            for _ in 0..LONGEST {
                for route in std::mem::take(&mut level) {
                    for &slot in route.last().map_or(from, |slot| slot.name).slots() {
                        let longer = || route.iter().copied().chain([slot]).collect::<Route>();
                        let word = slot.name.as_str();
                        let is_implied = if slot.repeats {
                            IMPLIABLE.contains(&word)
                        } else {
                            !ASIDES.contains(&word)
                        };
                        let is_new =
                            slot.name != from && route.iter().all(|it| it.name != slot.name);
                        if is_goal(slot.name) {
                            found.push(longer());
                        } else if is_implied && is_new && slot.name.term().is_none() {
                            level.push(longer());
                        }
                    }
                }
            }
            found.truncate(64);
            found.into()
        };
        self.routes.entry((from, to)).or_insert_with(find).clone()
    }
}

//! Changes and variances, with the redlines of their revision notices.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::super::kinds::{Aspect, CHANGES, NOTICE, PROPOSAL};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::Decoder;
use crate::model::{AffectedItem, Change, Edit, ThinVec};

/// Where a change gives the effectivity of every item that has none of its own.
const EFFECTIVITIES: [&str; 4] = [
    "ChangeProposalEffectivity/ProductionEffectivity/Effectivity",
    "ChangeEffectivity/ProductionEffectivity/Effectivity",
    "DesiredVarianceApplicability/Effectivity",
    "DesiredEffectivity/Effectivity",
];

impl Decoder<'_> {
    pub(super) fn changes(&mut self, found: &[NodeId]) -> ThinVec<Change> {
        let mut changes = ThinVec::new();
        for &node in found {
            let Some(mut change) = self.change(node) else { continue };
            let others = self.notices(&mut change, node);
            changes.push(change);
            changes.extend(others.into_iter().filter_map(|notice| self.change(notice)));
        }
        changes
    }

    fn change(&mut self, node: NodeId) -> Option<Change> {
        let tree = self.tree;
        let &(plain_kind, element) = CHANGES.iter().find(|(_, it)| tree[node].name == *it)?;
        let mut change: Change = self.record(node, element);
        self.inherit(&mut change.markings, node);

        // A proposal stands in for any kind. Another object's type code can only refine its own.
        let is_refined =
            change.kind.meaning().is_some_and(|kind| CHANGES.contains(&(kind, element)));
        if change.kind.is_empty() || !(is_refined || element == PROPOSAL) {
            change.kind = plain_kind.into();
            let own =
                tree.children(node).find(|&id| tree[id].name.as_str().ends_with("Identification"));
            let stated = own.and_then(|id| tree.at(id, "DocumentIdentification/DocumentTypeCode"));
            stated.inspect(|&id| self.note_unread(id));
        }

        let mut shared = ThinVec::new();
        for range in EFFECTIVITIES.iter().flat_map(|path| tree.all(node, &Name::path(path))) {
            self.peek(|it| it.effectivity(range, &mut shared));
        }
        // Only these two have room for it when they are written again.
        let takes_it = |it: &&mut AffectedItem| {
            it.effectivity.is_empty() && tree[it.origin.index].name.as_str().starts_with("Affected")
        };
        change.affected.iter_mut().filter(takes_it).for_each(|it| it.effectivity = shared.clone());

        if let Some(item) = change.affected.first_mut().filter(|_| element == NOTICE) {
            self.redlines(item, node);
        }
        Some(change)
    }

    /// Gives each affected item the redlines of its notice. The other notices are changes of their
    /// own, and are given back.
    fn notices(&mut self, change: &mut Change, node: NodeId) -> Vec<NodeId> {
        let (tree, mut others) = (self.tree, Vec::new());
        let key = |it: &AffectedItem| (it.product.number.clone(), it.product.revision.clone());
        let mut waiting = HashMap::<_, VecDeque<_>>::default();
        for (at, item) in change.affected.iter().enumerate() {
            waiting.entry(key(item)).or_default().push_back(at);
        }
        for notice in tree.named(node, Name::of(NOTICE)) {
            let details =
                tree.all(notice, &Name::path("DRNRevisionDescription/RevDetailDescription"));
            let has_redlines = details.into_iter().any(|id| has_rows(tree, id));
            let is_part = has_redlines || tree.at(notice, "DRNIdentification").is_none();
            let subject = ["AssociatedProduct", "DocumentBeingRevised"]
                .into_iter()
                .find_map(|it| Some((tree.at(notice, it)?, it)));
            let named = subject.map(|(id, block)| self.peek(|it| it.record(id, block)));
            match named.filter(|_| is_part).and_then(|it| waiting.get_mut(&key(&it))?.pop_front()) {
                Some(at) => {
                    let item = &mut change.affected[at];
                    subject.inspect(|(id, block)| _ = self.record::<AffectedItem>(*id, block));
                    let stated = std::mem::take(&mut item.new_revision);
                    self.redlines(item, notice);
                    item.new_revision = stated.or(&item.new_revision).into();
                    self.aspects.insert((item.origin.index, Aspect::Notice), notice);
                }
                None => others.push(notice),
            }
        }
        others
    }

    fn redlines(&mut self, item: &mut AffectedItem, notice: NodeId) {
        self.fields(item, notice, "notice");
        // A detail without rows is about a sheet or a text, not about the bill of material.
        for detail in item.bom_redlines.extract_if(.., |it| it.old.is_none() && it.new.is_none()) {
            let nodes = self.tree.walk(detail.origin.index, |_| true);
            nodes.for_each(|id| self.note_unread(id));
        }
        for redline in item.bom_redlines.iter_mut().filter(|it| it.edit.is_empty()) {
            redline.edit = Edit::implied(redline.old.is_some(), redline.new.is_some()).into();
        }
    }
}

fn has_rows(tree: &Tree, detail: NodeId) -> bool {
    ["ReplacedProduct", "NewProduct"].iter().any(|row| tree.at(detail, row).is_some())
}

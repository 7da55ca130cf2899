//! Changes and variances, with a revision notice for each item that has redlines.

use super::super::kinds::{CHANGES, NOTICE, PROPOSAL, Role};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::{Encoder, choose};
use crate::model::{AffectedItem, Change, ChangeKind};

impl Encoder<'_> {
    pub(super) fn change(&mut self, change: &Change) {
        let usual = CHANGES.iter().find(|(kind, _)| change.kind.meaning() == Some(*kind));
        let usual = usual.filter(|(kind, _)| fits(change, *kind)).map_or(PROPOSAL, |it| it.1);
        let chosen = choose(change, Role::Own, usual, CHANGES.iter(), |it| it.1);
        let &(plain_kind, element) = chosen.unwrap_or(&CHANGES[0]);
        let node = self.record(change, Tree::ROOT, element, element);

        // The element itself says that much.
        if *change.kind == plain_kind.word() {
            let is_type = |&id: &NodeId| self.tree[id].name == "DocumentTypeCode";
            let stated = self.tree.walk(node, |_| true).find(is_type);
            if let Some(stated) = stated {
                self.tree.set_text(stated, <_>::default());
                self.tree.prune(stated, node);
            }
        }
        if element == NOTICE {
            change.affected.iter().take(1).for_each(|item| self.fields(item, node, "notice"));
        } else if self.tree[node].name.slot(Name::of(NOTICE)).is_some() {
            let redlined = change.affected.iter().filter(|item| !item.bom_redlines.is_empty());
            redlined.for_each(|item| self.notice(item, node));
        }
    }

    fn notice(&mut self, item: &AffectedItem, change: NodeId) {
        let notice = self.tree.add(change, NOTICE);
        let subject = self.tree.add(notice, "AssociatedProduct");
        self.fields(item, subject, "AssociatedProduct");
        self.fields(item, notice, "notice");
        self.aspects.extend(self.anchors.get(item).map(|(_, own)| ((own, Role::Notice), notice)));
    }
}

/// Whether the business object for a kind has room for what a change says of its items. If not, a
/// `ChangeProposal` that states the kind is written.
fn fits(change: &Change, kind: ChangeKind) -> bool {
    let mut items = change.affected.iter();
    match kind {
        ChangeKind::Notice => {
            items.skip(1).all(|it| it.new_revision.is_empty() && it.bom_redlines.is_empty())
        }
        ChangeKind::Release => {
            change.status.is_empty()
                && change.markings.is_unset()
                && items.all(|it| it.product.revision.is_empty() && it.bom_redlines.is_empty())
        }
        _ => true,
    }
}

//! Changes and variances, with a revision notice for each item that has redlines.

use super::super::kinds::{Aspect, CHANGES, NOTICE, PROPOSAL};
use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::{Encoder, choose};
use crate::model::{AffectedItem, Change, ChangeKind, Markings};

impl Encoder<'_> {
    pub(super) fn change(&mut self, change: &Change) {
        let usual = CHANGES.iter().find(|(kind, _)| change.kind.meaning() == Some(*kind));
        let usual = usual.filter(|(kind, _)| fits(change, *kind)).map_or(PROPOSAL, |it| it.1);
        let chosen = choose(change, Aspect::Own, usual, CHANGES.iter(), |it| it.1);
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
            change.affected.iter().take(1).for_each(|item| self.redlines(item, node));
        } else if self.tree[node].name.slot(Name::of(NOTICE)).is_some() {
            let redlined = change.affected.iter().filter(|item| is_redlined(item));
            redlined.for_each(|item| self.notice(item, node));
        }
    }

    fn notice(&mut self, item: &AffectedItem, change: NodeId) {
        let notice = self.tree.add(change, NOTICE);
        let subject = self.tree.add(notice, "AssociatedProduct");
        self.fields(item, subject, "AssociatedProduct");
        self.redlines(item, notice);
        self.aspects.extend(self.anchors.get(item).map(|(_, own)| ((own, Aspect::Notice), notice)));
    }

    /// The dictionary has terms for a bill's rows only. The other redlines are put in words.
    fn redlines(&mut self, item: &AffectedItem, notice: NodeId) {
        self.fields(item, notice, "notice");
        let sources = item.manufacturer_redlines.iter().map(|it| {
            was_is("Approved manufacturer", [&it.old, &it.new], |row| {
                [row.manufacturer.name.as_str(), &row.number, &row.status]
            })
        });
        let files = item.attachment_redlines.iter().map(|it| {
            was_is("File", [&it.old, &it.new], |row| [row.name.or(&row.location), &row.version])
        });
        for words in sources.chain(files) {
            let list = self.tree.reach(notice, &[Name::of("DRNRevisionDescription")]);
            let detail = self.tree.add(list, "RevDetailDescription");
            self.set(detail, "@RevDetailTypeCode", &"From-ToDescription".into());
            self.set(detail, "ChangeWas-IsDescriptionText", &words.into());
        }
    }
}

fn was_is<T, const N: usize>(
    what: &str,
    rows: [&Option<Box<T>>; 2],
    cells: fn(&T) -> [&str; N],
) -> String {
    let [was, is] = rows.map(|row| match row {
        Some(row) => Vec::from_iter(cells(row).into_iter().filter(|it| !it.is_empty())).join(", "),
        None => "none".into(),
    });
    format!("{what} was: {was}; is: {is}")
}

fn is_redlined(item: &AffectedItem) -> bool {
    item.bom_redlines.len() + item.manufacturer_redlines.len() + item.attachment_redlines.len() > 0
}

/// Whether the business object for a kind has room for what a change says of its items. If not, a
/// `ChangeProposal` that states the kind is written.
fn fits(change: &Change, kind: ChangeKind) -> bool {
    let mut items = change.affected.iter();
    match kind {
        ChangeKind::Notice => {
            items.skip(1).all(|it| it.new_revision.is_empty() && !is_redlined(it))
        }
        ChangeKind::Release => {
            change.status.is_empty()
                && *change.markings == Markings::default()
                && items.all(|it| it.product.revision.is_empty() && !is_redlined(it))
        }
        _ => true,
    }
}

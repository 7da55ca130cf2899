//! What a document has beyond the model, [kept](crate::keep) so that it can be written again.
//!
//! Each record keeps what differs in its own elements. A place is a path from such an element, and
//! `Name[2]` counts only the siblings that are no record's element themselves.

mod find;
mod put_back;

pub use find::{keep, keep_foreign};
pub use put_back::put_back;

use super::NAME;
use super::encode::{Encoded, Manner, encode};
use super::kinds::Aspect;
use super::tree::NodeId;
use super::vocabulary::Name;
use crate::keep::{self, Layout};
use crate::model::reflect::Record;
use crate::model::{Index, Markings, Package, Text};

/// The place of the package's note that the root was not `BusinessObjects`.
pub const ROOT: &str = "root element";
/// The place of the package's note that nobody had declared the document unrestricted.
pub const DECLARATION: &str = "declaration";

/// What an element can be to its record, and what the places in it start with.
const ASPECTS: [(Aspect, &str); 4] = [
    (Aspect::Own, ""),
    (Aspect::Structure, "structure/"),
    (Aspect::Serials, "serials/"),
    (Aspect::Notice, "notice/"),
];

/// An element of the encoding that belongs to a record.
#[derive(Clone, Copy)]
struct OwnElement<'a> {
    record: &'a dyn Record,
    aspect: Aspect,
    prefix: &'static str,
    node: NodeId,
}

/// Every element of a record, and for each node whether it is one.
fn own_elements<'a>(package: &'a Package, encoded: &Encoded) -> (Vec<OwnElement<'a>>, Vec<bool>) {
    let (mut own_elements, mut is_own) = (Vec::new(), vec![false; encoded.tree.len()]);
    (package as &dyn Record).walk_owners(&mut |record| {
        for (aspect, prefix) in ASPECTS {
            if let Some(node) = element(encoded, record, aspect)
                && !std::mem::replace(&mut is_own[node as usize], true)
            {
                own_elements.push(OwnElement { record, aspect, prefix, node });
            }
        }
    });
    (own_elements, is_own)
}

fn element(encoded: &Encoded, record: &dyn Record, aspect: Aspect) -> Option<NodeId> {
    let (_, own) = encoded.anchors.get(record)?;
    if aspect == Aspect::Own { Some(own) } else { encoded.aspects.get(&(own, aspect)).copied() }
}

/// A record's [guard](crate::guard). Its elements also repeat the package's header, and the names of
/// the products that it refers to.
pub fn guard(record: &dyn Record, index: &Index) -> Text {
    let mut repeated = vec![record, index.package()];
    record.walk_own(&mut |part| {
        repeated.extend(part.as_a().and_then(|it| index.target(it)).map(|it| it as &dyn Record));
    });
    crate::guard::of_records(repeated)
}

/// Calls `visit` with each element of each record of a numbered package: the record, what the places
/// in the element start with, and the terms and values that are written there.
pub fn visit_elements(
    package: &Package,
    mut visit: impl FnMut(&dyn Record, &str, Vec<(&str, &str)>),
) {
    let markings = header_markings(package, is_declared(package, false));
    let encoded = encode(package, Manner { markings: &markings, names_products: false });
    let ((own_elements, is_own), tree) = (own_elements(package, &encoded), &encoded.tree);
    for OwnElement { record, prefix, node, .. } in own_elements {
        let is_plain = |id: NodeId| !is_own[id as usize];
        let nodes = tree.walk(node, is_plain).filter(|&id| is_plain(id));
        visit(record, prefix, nodes.map(|id| (tree[id].name.as_str(), &*tree[id].text)).collect());
    }
}

/// What orders siblings that have no position of their own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Encoded(NodeId),
    /// The count in its path, and its name.
    Added(usize, Name),
    Moved(NodeId),
}

/// The element that a record had in an `aspect`, if that was not the `usual` one.
pub fn element_read<'a>(record: &'a dyn Record, aspect: Aspect, usual: &str) -> Option<&'a str> {
    let (_, prefix) = ASPECTS.iter().find(|(its, _)| *its == aspect)?;
    let note = keep::note(record, NAME, Layout::Home, prefix)?;
    (note.replaces == usual).then_some(&note.value)
}

/// Whether the package was read from a document whose root is one business object.
pub fn was_bare(package: &Package) -> bool {
    keep::note(package, NAME, Layout::Absent, ROOT).is_some()
}

/// Whether the headers are to say that the data is unclassified. A declaration that was made for
/// another format on the way does not alter a document that had none.
pub fn is_declared(package: &Package, is_declared_now: bool) -> bool {
    let was_undeclared = keep::note(package, NAME, Layout::Absent, DECLARATION).is_some();
    package.supplied.unrestricted.is_yes() && (is_declared_now || !was_undeclared)
}

/// The markings of the headers.
pub fn header_markings(package: &Package, is_declared: bool) -> Markings {
    let mut markings = (*package.markings).clone();
    if is_declared {
        markings.security = markings.security.or(&Markings::unrestricted().security).clone();
    }
    markings
}

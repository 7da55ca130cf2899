//! What a document has beyond the model, kept as extras so that it can be written again.
//!
//! The reader encodes the package that it has just decoded, and keeps the difference between that
//! and the document. The writer encodes, and applies the difference. So neither needs to know which
//! terms the model lacks.
//!
//! Each record keeps what differs in its own elements, which are called units here. An extra's name
//! is a path from the unit, and `Name[2]` counts only siblings that are not units themselves:
//!
//! | name          | meaning                                                                     |
//! |---------------|-----------------------------------------------------------------------------|
//! | `path`        | a value that the model lacks, or has only roughly                           |
//! | `~set/path`   | a value that the model has, in another place or spelling                    |
//! | `~drop/path`  | something that the document did not have                                    |
//! | `~while`      | a fingerprint of the unit: `~set` and `~drop` apply only until it is edited |
//! | `~as`         | the unit's element, where the record could take several                     |
//! | `~place`      | the unit's parent: the `~label` of a unit, a colon, and a path from there   |
//! | `~at/path`    | a position among siblings                                                   |

mod keep;
mod put_back;

pub use keep::{keep, keep_foreign};
pub use put_back::put_back;

use super::NAME;
use super::encode::Encoded;
use super::kinds::Role;
use super::tree::{NodeId, Tree};
use super::vocabulary::Name;
use crate::carry;
use crate::model::reflect::{Record, View};
use crate::model::{Index, Markings, Package};

/// The package's extra that says that the root was not `BusinessObjects`.
pub const BARE: &str = "~bare";
/// The package's extra that says that nobody had declared the document unrestricted.
const UNDECLARED: &str = "~undeclared";

/// The roles that units have, and what the names of their extras start with.
const ROLES: [(Role, &str); 4] = [
    (Role::Own, ""),
    (Role::Structure, "structure/"),
    (Role::Serials, "serials/"),
    (Role::Notice, "notice/"),
];

/// An element of the encoding that belongs to a record.
#[derive(Clone, Copy)]
struct Unit<'a> {
    record: &'a dyn Record,
    role: Role,
    prefix: &'static str,
    node: NodeId,
}

/// Every unit, and for each node whether it is one.
fn units<'a>(package: &'a Package, encoded: &Encoded) -> (Vec<Unit<'a>>, Vec<bool>) {
    let (mut units, mut is_unit) = (Vec::new(), vec![false; encoded.tree.len()]);
    (package as &dyn Record).walk_owners(&mut |record| {
        for (role, prefix) in ROLES {
            if let Some(node) = element(encoded, record, role)
                && !std::mem::replace(&mut is_unit[node as usize], true)
            {
                units.push(Unit { record, role, prefix, node });
            }
        }
    });
    (units, is_unit)
}

fn element(encoded: &Encoded, record: &dyn Record, role: Role) -> Option<NodeId> {
    let (_, own) = encoded.anchors.get(record)?;
    if role == Role::Own { Some(own) } else { encoded.aspects.get(&(own, role)).copied() }
}

impl Unit<'_> {
    /// A code that changes when the record is edited.
    fn fingerprint(&self, tree: &Tree, is_unit: &[bool], index: &Index) -> String {
        let is_plain = |id: NodeId| !is_unit[id as usize];
        let nodes = tree.walk(self.node, is_plain).filter(|&id| is_plain(id));
        let written = nodes.map(|id| (tree[id].name.as_str(), tree[id].text.as_str()));
        // A value that its term cannot hold shows only in the record.
        let held = self.record.fields().filter_map(|(name, view)| match view {
            View::Text(text) if name != "id" => Some((name, text.as_str())),
            // The document may have repeated the name of a product that the record refers to.
            View::Group(group) => Some((name, index.target(group.as_a()?)?.name.as_str())),
            _ => None,
        });
        carry::fingerprint(written.chain(held))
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

/// The element that a record had in a `role`, if that was not the `usual` one.
pub fn element_read<'a>(record: &'a dyn Record, role: Role, usual: &str) -> Option<&'a str> {
    let (_, prefix) = ROLES.iter().find(|(its, _)| *its == role)?;
    let mut extras = record.extras_from(NAME).iter();
    let extra = extras.find(|it| it.name.strip_prefix(prefix) == Some("~as"))?;
    (extra.replaces == usual).then_some(&extra.value)
}

pub fn has(package: &Package, name: &str) -> bool {
    crate::model::extra(&package.extras, NAME, name).is_some()
}

/// Whether the headers are to say that the data is unclassified. A declaration that was made for
/// another format on the way does not alter a document that had none.
pub fn is_declared(package: &Package, is_declared_now: bool) -> bool {
    package.supplied.unrestricted.is_yes() && (is_declared_now || !has(package, UNDECLARED))
}

/// The markings of the headers.
pub fn header_markings(package: &Package, is_declared: bool) -> Markings {
    let mut markings = (*package.markings).clone();
    if is_declared {
        markings.security = markings.security.or(&Markings::unrestricted().security).clone();
    }
    markings
}

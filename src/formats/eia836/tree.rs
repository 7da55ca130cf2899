//! A document in memory. It takes only what the DTD allows, and keeps it in the DTD's order, so
//! whatever is written from it is valid.

use std::iter::successors;
use std::ops::Index;

use super::vocabulary::{HEADER, Name, Slot, steps};
use crate::model::Text;
use crate::model::reflect::Origin;

/// The position of a node in its tree. Nodes are numbered in the order in which they were made.
pub type NodeId = u32;

/// Stands for no node in a link.
const NONE: NodeId = NodeId::MAX;

const BLOCK: usize = 1 << 10;

/// An element or an attribute.
pub struct Node {
    pub name: Name,
    /// That of its [`Slot`].
    pub rank: u8,
    pub text: Text,
    parent: NodeId,
    /// Its first and last children.
    ends: [NodeId; 2],
    /// Its next and previous siblings.
    beside: [NodeId; 2],
}

impl Node {
    fn new(name: Name) -> Self {
        let (ends, beside) = ([NONE; 2], [NONE; 2]);
        Self { name, rank: 1, text: Text::EMPTY, parent: NONE, ends, beside }
    }

    pub fn is_attribute(&self) -> bool {
        self.rank == Slot::ATTRIBUTE
    }

    pub fn has_children(&self) -> bool {
        self.ends[0] != NONE
    }

    pub fn parent(&self) -> Option<NodeId> {
        link(self.parent)
    }
}

#[inline]
fn link(id: NodeId) -> Option<NodeId> {
    (id != NONE).then_some(id)
}

/// The root is always `BusinessObjects`, even where a document has one object as its root.
pub struct Tree {
    /// [`BLOCK`] nodes each, so that growing moves nothing.
    blocks: Vec<Vec<Node>>,
    /// Where each node was read, if the tree was.
    lines: Vec<u32>,
    /// The line that new nodes get.
    pub line: u32,
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.blocks[id as usize / BLOCK][id as usize % BLOCK]
    }
}

impl Tree {
    pub const ROOT: NodeId = 0;

    pub fn new(line: u32) -> Self {
        Self { blocks: vec![vec![Node::new(Name::root())]], lines: vec![line], line }
    }

    /// How many nodes have been made.
    pub fn len(&self) -> usize {
        (self.blocks.len() - 1) * BLOCK + self.blocks.last().map_or(0, Vec::len)
    }

    pub fn origin(&self, id: NodeId) -> Origin {
        Origin::new(0, self.lines.get(id as usize).copied().unwrap_or(0), id)
    }

    #[inline]
    fn node(&mut self, id: NodeId) -> &mut Node {
        &mut self.blocks[id as usize / BLOCK][id as usize % BLOCK]
    }

    #[inline]
    fn along(&self, parent: NodeId, way: usize) -> impl Iterator<Item = NodeId> + Clone {
        successors(link(self[parent].ends[way]), move |&id| link(self[id].beside[way]))
    }

    #[inline]
    pub fn children(&self, parent: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.along(parent, 0)
    }

    pub fn named(&self, parent: NodeId, name: Name) -> impl Iterator<Item = NodeId> {
        self.children(parent).filter(move |&id| self[id].name == name)
    }

    /// The last child called `name`. It is sought from both ends, so that a long run of other
    /// children, such as the lines of a large assembly, is not walked through.
    #[inline]
    pub fn last(&self, parent: NodeId, name: Name) -> Option<NodeId> {
        let rank = self[parent].name.slot(name)?.rank;
        let mut found = None;
        for (front, back) in self.along(parent, 0).zip(self.along(parent, 1)) {
            if self[back].name == name {
                return Some(back);
            } else if self[front].name == name {
                found = Some(front);
            } else if self[front].rank > rank || self[back].rank < rank {
                break;
            }
        }
        found
    }

    /// The node at a path of terms, such as `ProductInstance/TrackingIdentifier`.
    pub fn at(&self, from: NodeId, path: &str) -> Option<NodeId> {
        steps(path).try_fold(from, |id, step| self.last(id, Name::of(step)))
    }

    /// Gives `take` each node at `path`, until it answers.
    pub fn find<T>(
        &self,
        from: NodeId,
        path: &[Name],
        take: &mut impl FnMut(NodeId) -> Option<T>,
    ) -> Option<T> {
        let Some((&name, rest)) = path.split_first() else { return take(from) };
        self.named(from, name).find_map(|child| self.find(child, rest, take))
    }

    /// Every node at `path`.
    pub fn all(&self, from: NodeId, path: &[Name]) -> Vec<NodeId> {
        let mut all = Vec::new();
        self.find(from, path, &mut |id| {
            all.push(id);
            None::<()>
        });
        all
    }

    pub fn objects(&self) -> impl Iterator<Item = NodeId> {
        self.children(Self::ROOT).filter(|&id| self[id].name != HEADER)
    }

    /// The business object, if the root has exactly one.
    pub fn lone_object(&self) -> Option<NodeId> {
        self.objects().next().filter(|_| self.objects().nth(1).is_none())
    }

    /// A node, its parent, and so on.
    pub fn ancestry(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(id), |&id| self[id].parent())
    }

    /// `top` and the nodes under it in document order, but for those under one that it does not
    /// `enter`.
    pub fn walk(
        &self,
        top: NodeId,
        enter: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = NodeId> {
        successors(Some(top), move |&id| {
            let first = link(self[id].ends[0]).filter(|_| id == top || enter(id));
            let mut open = self.ancestry(id).take_while(|&id| id != top);
            first.or_else(|| open.find_map(|id| link(self[id].beside[0])))
        })
    }

    /// Whether two nodes have the same name and content.
    pub fn is_same(&self, id: NodeId, other: &Self, other_id: NodeId) -> bool {
        fn outline(tree: &Tree, top: NodeId) -> impl Iterator<Item = (Name, &Text, [bool; 2])> {
            tree.walk(top, |_| true).map(move |id| {
                let Node { name, text, ends, beside, .. } = &tree[id];
                (*name, text, [ends[0] == NONE, id == top || beside[0] == NONE])
            })
        }
        outline(self, id).eq(outline(other, other_id))
    }

    pub fn set_text(&mut self, id: NodeId, text: Text) {
        self.node(id).text = text;
    }

    /// Adds a child, if the DTD has room for it.
    #[inline]
    pub fn try_add(&mut self, parent: NodeId, name: Name) -> Option<NodeId> {
        let slot = self.room(parent, name)?;
        let id = self.len() as NodeId;
        if (id as usize).is_multiple_of(BLOCK) {
            self.blocks.push(Vec::with_capacity(BLOCK));
        }
        self.blocks[id as usize / BLOCK].push(Node::new(name));
        if self.line > 0 {
            self.lines.resize(id as usize + 1, self.line);
        }
        self.insert(parent, id, slot.rank);
        Some(id)
    }

    /// Adds a child that the DTD is known to have room for.
    pub fn add(&mut self, parent: NodeId, word: &str) -> NodeId {
        let added = self.try_add(parent, Name::of(word));
        added.unwrap_or_else(|| panic!("{} has no room for {word}", self[parent].name))
    }

    /// The node at a path that the DTD is known to allow, which is made as far as it is missing.
    #[inline]
    pub fn reach(&mut self, from: NodeId, path: &[Name]) -> NodeId {
        path.iter().fold(from, |parent, &name| {
            let child = self.last(parent, name).or_else(|| self.try_add(parent, name));
            child.unwrap_or_else(|| panic!("{} cannot hold {name}", self[parent].name))
        })
    }

    /// Copies a node and everything in it to `parent`, if that has room.
    pub fn copy(&mut self, top: NodeId, parent: NodeId) -> Option<NodeId> {
        let copy = self.try_add(parent, self[top].name)?;
        let mut open = vec![(top, copy)];
        while let Some((from, to)) = open.pop() {
            self.set_text(to, self[from].text.clone());
            let mut next = link(self[from].ends[0]);
            while let Some(child) = next {
                open.extend(self.try_add(to, self[child].name).map(|made| (child, made)));
                next = link(self[child].beside[0]);
            }
        }
        Some(copy)
    }

    #[inline]
    fn room(&self, parent: NodeId, name: Name) -> Option<Slot> {
        self[parent].name.slot(name).filter(|it| it.repeats || self.last(parent, name).is_none())
    }

    /// Gives a detached node a parent, if that has room for it and is not inside it.
    pub fn attach(&mut self, id: NodeId, parent: NodeId) -> bool {
        let slot = self.room(parent, self[id].name);
        let slot = slot.filter(|_| self.ancestry(parent).all(|outer| outer != id));
        slot.map(|slot| self.insert(parent, id, slot.rank)).is_some()
    }

    #[inline]
    fn insert(&mut self, parent: NodeId, id: NodeId, rank: u8) {
        let previous = self.along(parent, 1).find(|&other| self[other].rank <= rank);
        let next = previous.map_or(self[parent].ends[0], |previous| self[previous].beside[0]);
        let node = self.node(id);
        (node.parent, node.rank, node.beside) = (parent, rank, [next, previous.unwrap_or(NONE)]);
        self.point(id, [id, id]);
    }

    /// Makes what precedes `id` lead to `to[0]`, and what follows it lead back to `to[1]`.
    #[inline]
    fn point(&mut self, id: NodeId, to: [NodeId; 2]) {
        let Node { parent, beside, .. } = self[id];
        for way in 0..2 {
            match link(beside[1 - way]) {
                Some(sibling) => self.node(sibling).beside[way] = to[way],
                None => self.node(parent).ends[way] = to[way],
            }
        }
    }

    /// Takes a node, with everything in it, out of its parent.
    pub fn detach(&mut self, id: NodeId) {
        if self[id].parent != NONE {
            self.point(id, self[id].beside);
            let node = self.node(id);
            (node.parent, node.beside) = (NONE, [NONE; 2]);
        }
    }

    /// Detaches a node if it is empty, and then likewise its ancestors below `top`.
    pub fn prune(&mut self, mut id: NodeId, top: NodeId) {
        while id != top && !self[id].has_children() && self[id].text.is_empty() {
            let parent = self[id].parent;
            self.detach(id);
            id = parent;
        }
    }

    /// Orders the children of each rank by `key`.
    pub fn sort<K: Ord>(&mut self, parent: NodeId, key: impl Fn(NodeId) -> K) {
        let mut children: Vec<_> = self.children(parent).collect();
        children.sort_by_cached_key(|&id| (self[id].rank, key(id)));
        self.node(parent).ends = [NONE; 2];
        children.into_iter().for_each(|id| self.insert(parent, id, self[id].rank));
    }
}

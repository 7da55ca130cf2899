//! The bills of material of a package as one graph, and indented walks through it.
//!
//! Nothing here recurses, and no walk grows without bound, whatever the depth, the sharing or the
//! cycles.

use foldhash::HashMap;

use super::totals::unit_key;
use crate::model::{BomLine, Index, Package, Product, Reference, Text};

/// How many rows a walk may spend on showing shared subassemblies at every use.
const SPARE_ROWS: usize = 50_000;

/// The position of a part in [`Structure::parts`]. For a product, that is its place in the package.
pub type PartId = usize;

/// A product of the package, or one that a line names and the package lacks.
pub struct Part<'a> {
    /// None if it is not in the package.
    pub product: Option<&'a Product>,
    pub source: &'a Text,
    pub number: &'a Text,
    /// The revision as people say it.
    pub revision: Text,
    /// The product's name, or else the description on the first line that names it.
    pub name: &'a Text,
    /// Its lines, in the source's order.
    pub children: Vec<Link<'a>>,
    /// The lines that use it, each with its assembly.
    pub parents: Vec<Link<'a>>,
}

/// A BOM line, and the part at its other end.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub part: PartId,
    pub line: &'a BomLine,
}

/// The way that a walk follows lines.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// From an assembly to what it is made of.
    Down,
    /// From a part to the assemblies that use it.
    Up,
}

impl<'a> Part<'a> {
    pub fn links(&self, direction: Direction) -> &[Link<'a>] {
        match direction {
            Direction::Down => &self.children,
            Direction::Up => &self.parents,
        }
    }

    /// The unit that `line` counts this part in: the line's, or else the product's.
    pub fn unit(&self, line: &'a BomLine) -> &'a Text {
        self.product.map_or(&line.unit, |product| line.unit.or(&product.unit))
    }

    /// How much of this part `line` calls for, with the unit unless that is pieces.
    pub fn quantity(&self, line: &'a BomLine) -> String {
        let unit = Some(self.unit(line).as_str()).filter(|unit| !unit_key(unit).is_empty());
        format!("{} {}", line.quantity.trim(), unit.unwrap_or_default()).trim().into()
    }

    /// Its number and revision.
    pub fn title(&self) -> String {
        let revision = self.revision.clone().into();
        Reference { number: self.number.clone(), revision, ..Reference::default() }.title()
    }
}

/// Every part of a package, with the lines between them.
pub struct Structure<'a> {
    pub index: Index<'a>,
    /// The package's products in their order, and then the parts that it lacks.
    pub parts: Vec<Part<'a>>,
}

impl<'a> Structure<'a> {
    pub fn new(package: &'a Package) -> Self {
        let index = Index::new(package);
        let part = |product, source, number, revision, name| {
            let (children, parents) = (Vec::new(), Vec::new());
            Part { product, source, number, revision, name, children, parents }
        };
        let products = package.products.iter();
        let mut parts: Vec<_> = products
            .map(|it| part(Some(it), &it.source, &it.number, index.revision_label(it), &it.name))
            .collect();
        let mut absent = HashMap::default();
        for (parent, product) in package.products.iter().enumerate() {
            for line in &product.bom {
                let Reference { source, number, revision, id, .. } = &line.child;
                let (number, revision) = (number.or(id), revision.label());
                let child = match index.resolve(&line.child) {
                    Some(id) => id.index(),
                    None => *absent.entry((source, number, revision)).or_insert_with(|| {
                        parts.push(part(None, source, number, revision.into(), &line.description));
                        parts.len() - 1
                    }),
                };
                parts[parent].children.push(Link { part: child, line });
                parts[child].parents.push(Link { part: parent, line });
            }
        }
        Self { index, parts }
    }

    /// The parts from which every other is reached: those that nothing uses, and one part of each
    /// cycle that hangs from none of them. Top-level items come first, then other assemblies.
    pub fn roots(&self) -> Vec<PartId> {
        let rank = |&id: &PartId| {
            let Part { product, children, .. } = &self.parts[id];
            (!product.is_some_and(|it| it.top_level.is_yes()), children.is_empty(), id)
        };
        let mut all: Vec<_> = (0..self.parts.len()).collect();
        all.sort_by_cached_key(rank);
        // A part is finished after all that it leads to, so the later a part is finished, the
        // less can lead to it.
        let finished = self.below(&all, &mut vec![false; all.len()]);
        let mut seen = vec![false; all.len()];
        let is_root = |&id: &PartId| !self.below(&[id], &mut seen).is_empty();
        let mut roots: Vec<_> = finished.into_iter().rev().filter(is_root).collect();
        roots.sort_by_cached_key(rank);
        roots
    }

    /// The parts at and below `starts` that were not yet `seen`, each after those below it.
    pub(super) fn below(&self, starts: &[PartId], seen: &mut [bool]) -> Vec<PartId> {
        let (mut finished, mut path) = (Vec::new(), Vec::new());
        for &start in starts {
            let mut next = Some(start);
            loop {
                if let Some(id) = next.filter(|&id| !std::mem::replace(&mut seen[id], true)) {
                    path.push((id, self.parts[id].children.iter()));
                }
                let Some((id, links)) = path.last_mut() else { break };
                next = links.next().map(|link| link.part);
                if next.is_none() {
                    finished.push(*id);
                    path.pop();
                }
            }
        }
        finished
    }

    /// The rows of an indented list that starts at each of `starts`.
    ///
    /// A shared part is followed at every use if the whole stays modest. If not, it is followed
    /// once, and its later uses are [`Branch::Repeat`]s, so that there is one row per line.
    pub fn walk<'s>(&'s self, starts: &'s [PartId], direction: Direction) -> Walk<'s, 'a> {
        self.walk_to(starts, direction, usize::MAX)
    }

    /// As [`walk`](Self::walk), where every row at the `deepest` level is a leaf.
    pub fn walk_to<'s>(
        &'s self,
        starts: &'s [PartId],
        direction: Direction,
        deepest: usize,
    ) -> Walk<'s, 'a> {
        let walk = |repeats| Walk {
            deepest,
            parts: &self.parts,
            direction,
            repeats,
            starts: starts.iter(),
            path: Vec::new(),
            marks: vec![Branch::Open; self.parts.len()],
        };
        let least = walk(Branch::Repeat).count();
        let is_modest = walk(Branch::Open).nth(least + SPARE_ROWS).is_none();
        walk(if is_modest { Branch::Open } else { Branch::Repeat })
    }
}

/// One row of an indented list.
#[derive(Clone, Copy)]
pub struct TreeRow<'a> {
    /// 0 for a part that the walk starts at.
    pub depth: usize,
    pub part: PartId,
    /// The line that leads here, unless the walk starts here.
    pub line: Option<&'a BomLine>,
    /// Whether no later row hangs from the same row as this one.
    pub is_last: bool,
    pub branch: Branch,
}

/// What follows a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Branch {
    /// The part has no lines to follow.
    Leaf,
    /// Its lines follow.
    Open,
    /// Its lines were shown at an earlier row.
    Repeat,
    /// It is among the rows that this one hangs from.
    Cycle,
}

/// See [`Structure::walk`].
pub struct Walk<'s, 'a> {
    parts: &'s [Part<'a>],
    direction: Direction,
    deepest: usize,
    /// What a part is once its lines have been shown.
    repeats: Branch,
    starts: std::slice::Iter<'s, PartId>,
    /// The open parts, each with the lines that it has left.
    path: Vec<(PartId, std::slice::Iter<'s, Link<'a>>)>,
    /// What each part will be when it is next met, if it has lines.
    marks: Vec<Branch>,
}

impl<'a> Iterator for Walk<'_, 'a> {
    type Item = TreeRow<'a>;

    fn next(&mut self) -> Option<TreeRow<'a>> {
        while let Some((done, _)) = self.path.pop_if(|(_, links)| links.len() == 0) {
            self.marks[done] = self.repeats;
        }
        let depth = self.path.len();
        let (part, line, left) = match self.path.last_mut() {
            Some((_, links)) => links.next().map(|it| (it.part, Some(it.line), links.len()))?,
            None => (*self.starts.next()?, None, self.starts.len()),
        };
        let links = self.parts[part].links(self.direction);
        let is_leaf = links.is_empty() || depth == self.deepest;
        let branch = if is_leaf { Branch::Leaf } else { self.marks[part] };
        if branch == Branch::Open {
            self.marks[part] = Branch::Cycle;
            self.path.push((part, links.iter()));
        }
        Some(TreeRow { depth, part, line, is_last: left == 0, branch })
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// A package from lines of `PARENT CHILD QUANTITY UNIT`. Lower-case parts are left out of it.
    pub fn package(lines: &str) -> Package {
        let (mut package, mut places) = (Package::default(), HashMap::default());
        for line in lines.split(';').filter(|line| !line.is_empty()) {
            let mut words = line.split_whitespace();
            let [parent, child, quantity, unit] = [(); 4].map(|()| words.next().unwrap_or(""));
            for number in [parent, child].into_iter().filter(|it| *it == it.to_uppercase()) {
                places.entry(number).or_insert_with(|| {
                    package.products.push(Product { number: number.into(), ..Product::default() });
                    package.products.len() - 1
                });
            }
            package.products[places[parent]].bom.push(BomLine {
                child: Reference { number: child.into(), ..Reference::default() },
                quantity: quantity.into(),
                unit: unit.into(),
                ..BomLine::default()
            });
        }
        package
    }

    /// Each level uses the next twice.
    pub fn doubling(levels: usize) -> Package {
        package(&(0..levels).map(|at| format!("{at} {} 1;", at + 1).repeat(2)).collect::<String>())
    }

    fn outline(package: &Package) -> Vec<String> {
        let structure = Structure::new(package);
        let shown = |row: TreeRow| {
            format!("{} {} {:?}", row.depth, structure.parts[row.part].number, row.branch)
        };
        structure.walk(&structure.roots(), Direction::Down).map(shown).collect()
    }

    #[test]
    fn a_shared_assembly_is_shown_at_every_use_while_the_whole_is_modest() {
        let rows = ["0 A Open", "1 B Open", "2 x Leaf", "1 C Open", "2 B Open", "3 x Leaf"];
        assert_eq!(outline(&package("B x; A B; A C; C B")), rows);
    }

    #[test]
    fn heavy_sharing_gives_one_row_per_line() {
        let rows = outline(&doubling(200));
        assert_eq!((rows.len(), rows[400].as_str()), (401, "1 1 Repeat"));
    }

    #[test]
    fn a_cycle_is_cut_and_what_only_it_reaches_is_shown() {
        let rows = ["0 A Open", "1 B Open", "2 A Cycle", "2 C Open", "3 D Leaf"];
        assert_eq!(outline(&package("C D; A B; B A; B C")), rows);
    }

    #[test]
    fn depth_takes_no_stack() {
        let lines: String = (0..50_000).map(|at| format!("{at} {};", at + 1)).collect();
        assert_eq!(outline(&package(&lines)).last().unwrap(), "50000 50000 Leaf");
    }
}

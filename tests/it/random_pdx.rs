//! Seeded PDX documents that are valid against the DTD, and between them use all of it.
//!
//! The DTD is read here by a few lines of their own, so the generator shares no code with the
//! program.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};
use std::sync::LazyLock;

pub const ROOT: &str = "ProductDataeXchangePackage";

/// A document. Seed 0 has every optional part.
pub fn package(seed: u64) -> String {
    tree(seed).document()
}

/// Whether a seed's document breaks business rules, and so needs `--ignore-errors`.
pub fn has_errors(seed: u64) -> bool {
    seed % 4 == 3
}

pub fn tree(seed: u64) -> Node {
    let mut random = Random(seed);
    let count = 4 + random.below(4);
    let mut items: Vec<_> = (0..count).map(|at| Item::new(&mut random, at)).collect();
    // Two revisions of one part.
    items[count - 1].number = items[count - 2].number.clone();
    items[count - 1].revision = "Z".into();
    if has_errors(seed) {
        items[count - 1].revision = items[count - 2].revision.clone();
    }
    Generator { random, seed, items, item: 0, serial: 0 }.element(ROOT, 0)
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Text of the kinds that get damaged on the way. It repeats, as real values do.
    pub fn text(&mut self) -> String {
        const TEXTS: [&str; 20] = [
            "Resistor",
            "two\nlines",
            "DOS\r\nlines\r",
            "a\ttab",
            "  padded ",
            " ",
            "3.5\" disk, 'new'",
            "a,b;c|d",
            "R & D <lab> ]]>",
            "&amp; &#10;",
            "Ø 10 µm ±5 %",
            "抵抗器",
            "Конденсатор",
            "مقاومة 🔧",
            "007",
            "1.50",
            "=SUM(A1)",
            "C:\\new\\u{41}",
            "NULL",
            "Other",
        ];
        match self.below(60) {
            0 => "A long value. ".repeat(20 + self.below(400)),
            1..20 => format!("{} {}", self.pick(&TEXTS), self.below(100)),
            _ => self.pick(&TEXTS).into(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    /// Markup that stands before the children, as it is.
    pub content: String,
    pub children: Vec<Node>,
}

impl Node {
    pub fn document(&self) -> String {
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{self}")
    }

    /// This element and all those in it.
    pub fn all(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::all)).collect()
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "<{}", self.name)?;
        for (name, value) in &self.attributes {
            write!(out, " {name}=\"")?;
            value.chars().try_for_each(|c| match c {
                '&' | '<' | '"' | '\t' | '\r' | '\n' => write!(out, "&#{};", u32::from(c)),
                _ => out.write_char(c),
            })?;
            out.write_char('"')?;
        }
        write!(out, ">{}", self.content)?;
        self.children.iter().try_for_each(|child| child.fmt(out))?;
        writeln!(out, "</{}>", self.name)
    }
}

#[derive(Default)]
pub struct Declaration {
    /// Each child's name, with its `?`, `*` or `+`.
    children: Vec<&'static str>,
    pub attributes: Vec<Attribute>,
}

pub struct Attribute {
    pub name: &'static str,
    /// `CDATA`, `ID`, `IDREF`, or the values that it may have.
    pub kind: Vec<&'static str>,
    is_required: bool,
}

/// The elements of the DTD. `Role` is left out, since no element may hold it.
pub static DECLARATIONS: LazyLock<BTreeMap<&str, Declaration>> = LazyLock::new(|| {
    let mut all = BTreeMap::<_, Declaration>::new();
    for text in include_str!("../../dtd/pdx/pdx.dtd").split("<!") {
        let words = text.split(|c: char| c.is_whitespace() || "(,|)>".contains(c));
        match &words.filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
            ["ELEMENT", "Role", ..] | ["ELEMENT", _, "EMPTY"] => {}
            ["ELEMENT", name, children @ ..] => {
                all.entry(*name).or_default().children = children.to_vec();
            }
            ["ATTLIST", name, words @ ..] => {
                let attributes = words.split_inclusive(|word| word.starts_with('#')).map(|it| {
                    let (kind, is_required) = (&it[1..it.len() - 1], it.contains(&"#REQUIRED"));
                    Attribute { name: it[0], kind: kind.to_vec(), is_required }
                });
                all.entry(*name).or_default().attributes = attributes.collect();
            }
            _ => {}
        }
    }
    all
});

#[derive(Clone)]
struct Item {
    number: String,
    revision: String,
    id: String,
}

impl Item {
    fn new(random: &mut Random, at: usize) -> Self {
        let stem = random.pick(&["00", "100-20", "PN ", "部品", "a/b,\"c\"#", " X"]);
        let revision = random.pick(&["A", "B", "-", "01", "", "C        4711", "rev 1.0"]);
        Self { number: format!("{stem}{at}"), revision: revision.into(), id: format!("I.{at}") }
    }
}

struct Generator {
    random: Random,
    seed: u64,
    items: Vec<Item>,
    /// The item that is being made. Its lines use only later ones, so that there is no cycle.
    item: usize,
    /// Makes values distinct.
    serial: usize,
}

impl Generator {
    fn includes(&mut self) -> bool {
        self.seed == 0 || self.random.below(100) < [40, 60, 80][self.seed as usize % 3]
    }

    /// The element that stands at `position` among those of its name.
    fn element(&mut self, name: &str, position: usize) -> Node {
        let mut node = Node { name: name.into(), ..Node::default() };
        if name == "Changes" {
            self.item = 0;
        }
        let settled = self.identity(name, position);
        for attribute in &DECLARATIONS[name].attributes {
            let value = match settled.iter().find(|(its, _)| *its == attribute.name) {
                Some((_, value)) => Some(value.clone()).filter(|value| !value.is_empty()),
                None => self.attribute(&node, attribute, position),
            };
            node.attributes.extend(value.map(|value| (attribute.name.into(), value)));
        }
        for child in &DECLARATIONS[name].children {
            let name = child.trim_end_matches(['?', '*', '+']);
            let count = match (name, &child[name.len()..]) {
                ("Item", _) => self.items.len(),
                ("BillOfMaterial", _) if self.item + 2 >= self.items.len() => 0,
                ("Contact" | "ManufacturerPart", _) => 2,
                ("Items" | "Contacts" | "ManufacturerParts", _) | (_, "") => 1,
                (_, "?" | "*") if !self.includes() => 0,
                (_, "?") => 1,
                _ => 1 + usize::from(self.random.one_in(3)) * (1 + self.random.below(2)),
            };
            node.children.extend((0..count).map(|position| self.element(name, position)));
        }
        node
    }

    /// The attributes that say which item an element is, or is about. An empty one is left out.
    fn identity(&mut self, element: &str, position: usize) -> Vec<(&'static str, String)> {
        let plain = |revision| ["itemIdentifier", "itemUniqueIdentifier", revision];
        let names = match element {
            "Item" | "AlternateItem" => plain("revisionIdentifier"),
            "AffectedItem" => plain("oldRevision"),
            "ProductInstance" => plain("productRevision"),
            "BillOfMaterialItem" => [
                "billOfMaterialItemIdentifier",
                "billOfMaterialItemUniqueIdentifier",
                "revisionIdentifier",
            ],
            _ => return Vec::new(),
        };
        let is_faulty = has_errors(self.seed) && self.random.one_in(4);
        let first = if is_faulty { 0 } else { (self.item + 1).min(self.items.len() - 1) };
        let mut item = self.random.pick(&self.items[first..]);
        match (element, self.random.below(10)) {
            ("Item", _) => (self.item, item) = (position, self.items[position].clone()),
            _ if is_faulty => item.number = self.random.pick(&self.items).number,
            ("AlternateItem" | "BillOfMaterialItem", 0) => item.number.clear(),
            ("AlternateItem", _) => {}
            (_, 1) => item.id.clear(),
            (_, 2) => item.revision = self.random.pick(&["", "Y"]).into(),
            (_, 3) => (item.number, item.id) = ("NOT-SENT".into(), String::new()),
            _ => {}
        }
        names.into_iter().zip([item.number, item.id, item.revision]).collect()
    }

    fn attribute(&mut self, node: &Node, attribute: &Attribute, position: usize) -> Option<String> {
        let Attribute { name, kind, is_required } = attribute;
        let is_linked = node.name == "ManufacturerPart" && kind[..] == ["ID"];
        let follows_other = node.attributes.last().is_some_and(|(_, value)| value == "Other");
        let is_present = match name.ends_with("Other") {
            true if follows_other => !self.random.one_in(10),
            true => self.random.one_in(20),
            false => *is_required || is_linked || self.includes(),
        };
        self.serial += 1;
        is_present.then(|| match kind[..] {
            ["ID"] if is_linked => format!("M.{position}"),
            ["ID"] if node.name == "Contact" => format!("C.{position}"),
            ["ID"] => format!("_é{}", self.serial),
            ["IDREF"] if name.contains("Contact") => format!("C.{}", self.random.below(2)),
            ["IDREF"] => format!("M.{}", self.random.below(2)),
            ["CDATA"] => self.text(&node.name, name),
            [.., "Other"] if self.random.one_in(3) => "Other".into(),
            _ => self.random.pick(kind).into(),
        })
    }

    fn text(&mut self, element: &str, name: &str) -> String {
        const DATES: [&str; 5] =
            ["2024-03-12", "2019-12-31T23:30:00-08:00", "20010203T040506.000Z", "3/4/05", "soon"];
        let is_faulty = has_errors(self.seed) && self.random.one_in(3);
        let usual: &[&str] = match (element, name) {
            (_, "referenceDesignatorName") if is_faulty => return "R1".into(),
            (_, "referenceDesignatorName") => return format!("R{}", self.serial),
            ("Change", "changeNumber") if is_faulty => return "ECO-1".into(),
            ("Change", "changeNumber") => return format!("{}{}", self.random.text(), self.serial),
            _ if name.ends_with("Quantity") => {
                let valid = ["1", "2", "0", ".001", "007", "1.50", "1E3", "AR", " 4 "];
                let choices: &[_] = if is_faulty { &["-1", "1,5", "many"] } else { &valid };
                return self.random.pick(choices).into();
            }
            ("AdditionalAttribute", "name") => &["UOM", "CAGE", "NSN", "Color"],
            ("AdditionalAttribute", "value") => &["EA", "1ABC5", "5905-01-234-5678"],
            (_, "globalProductTypeCode" | "itemClassification") => &["PART", "Document", "SW"],
            (_, "changeType") => &["ECO", "ECR", "ECP", "Deviation", "Problem Report"],
            (_, "proprietarySequenceIdentifier" | "fileSize") => &["1", "2", "010", "0"],
            _ if name.contains("UnitOfMeasure") => &["EA", "each", "FT", "GR"],
            _ if name.contains("Date") => &DATES,
            _ => &[],
        };
        match self.random.below(20) {
            0 => String::new(),
            1..14 if !usual.is_empty() => self.random.pick(usual).into(),
            _ => self.random.text(),
        }
    }
}

/// How many seeds the routes try. They are enough to use the whole DTD.
pub const SEEDS: u64 = 24;

#[test]
fn the_seeds_use_every_element_and_attribute() {
    let mut unused = BTreeSet::new();
    for (element, declaration) in DECLARATIONS.iter() {
        unused.insert(element.to_string());
        unused.extend(declaration.attributes.iter().map(|it| format!("{element}/@{}", it.name)));
    }
    assert_eq!(unused.len(), 66 + 279);
    for seed in 0..SEEDS {
        for Node { name, attributes, .. } in tree(seed).all() {
            unused.remove(name);
            for (attribute, _) in attributes.iter().filter(|(_, value)| !value.is_empty()) {
                unused.remove(&format!("{name}/@{attribute}"));
            }
        }
    }
    assert!(unused.is_empty(), "{unused:?}");
}

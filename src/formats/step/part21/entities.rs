//! The entities that the reader knows, from `entities.txt`.

use std::sync::LazyLock;

use foldhash::HashMap;

/// How the names start of entities that are not kept, though they are data about a product.
const UNREAD: [&str; 16] = [
    "ACTION",
    "APPLIED_",
    "APPROVAL_",
    "AUTO_DESIGN_",
    "CC_DESIGN_",
    "CERTIFICATION",
    "CONFIGUR",
    "CONTRACT",
    "DOCUMENT_PRODUCT_",
    "DOCUMENT_RELATIONSHIP",
    "DOCUMENT_USAGE_",
    "EXECUTED_ACTION",
    "ORGANIZATION",
    "PRODUCT_DEFINITION_FORMATION_",
    "PRODUCT_DEFINITION_SUBSTITUTE",
    "SUPPLIED_PART_",
];

#[derive(Debug, Default)]
pub struct Entity {
    /// The names of its supertypes, and last its own.
    pub lineage: Vec<&'static str>,
    /// Its supertypes' attributes, and then its own.
    attributes: Vec<&'static str>,
    inherited: usize,
}

impl Entity {
    pub fn named(name: &[u8]) -> Option<&'static Self> {
        static ALL: LazyLock<HashMap<&[u8], Entity>> = LazyLock::new(parse);
        ALL.get(name)
    }

    pub fn name(&self) -> &'static str {
        self.lineage.last().copied().unwrap_or_default()
    }

    /// The attributes that a record lists. As part of a complex instance, it lists only its own.
    pub fn attributes(&self, is_part: bool) -> &[&'static str] {
        &self.attributes[if is_part { self.inherited } else { 0 }..]
    }
}

/// Whether an entity that is not kept holds something other than shape and its presentation.
pub fn is_product_data(name: &[u8]) -> bool {
    UNREAD.iter().any(|start| name.starts_with(start.as_bytes()))
}

fn parse() -> HashMap<&'static [u8], Entity> {
    let mut all = HashMap::<_, Entity>::default();
    let lines = include_str!("entities.txt").lines().filter(|line| !line.starts_with('#'));
    for (head, own) in lines.filter_map(|line| line.split_once(':')) {
        let (name, mut lineage, mut attributes) = match head.split_once(" < ") {
            Some((name, supertype)) => {
                let supertype = &all[supertype.as_bytes()];
                (name, supertype.lineage.clone(), supertype.attributes.clone())
            }
            None => (head, Vec::new(), Vec::new()),
        };
        let inherited = attributes.len();
        lineage.push(name);
        attributes.extend(own.split_whitespace());
        all.insert(name.as_bytes(), Entity { lineage, attributes, inherited });
    }
    all
}

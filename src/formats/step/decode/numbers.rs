//! Gives products that have no id, or that share one, numbers that keep them apart.

use foldhash::{HashMap, HashSet};

use super::{Decoder, Version, keep};
use crate::formats::step::UNCLEAR_PRODUCT_ID;
use crate::model::Text;
use crate::words::quoted;

/// What must differ between two versions.
fn identity(Version { product, .. }: &Version) -> (Text, Text, Text, bool) {
    let (source, number) = (product.source.clone(), product.number.clone());
    (source, number, (*product.revision).clone(), product.sort().is_document())
}

fn tally<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = K>) -> HashMap<K, usize> {
    let mut counts = HashMap::default();
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

impl Decoder<'_> {
    pub(super) fn tell_apart(&mut self) {
        let mut seen = HashSet::default();
        let products: Vec<_> = self.versions.iter().filter(|it| seen.insert(it.of.id())).collect();
        let names = tally(products.iter().map(|it| it.product.name.clone()));
        let identities = tally(self.versions.iter().map(identity));

        let mut taken: HashSet<Text> =
            products.iter().map(|it| it.product.number.clone()).collect();
        let mut counts = HashMap::<_, usize>::default();
        // The versions of a product that has no id get one number between them.
        let mut given = HashMap::<_, Text>::default();
        for version in &mut self.versions {
            let key = identity(version);
            let product = &mut version.product;
            let (id, name) = (product.number.clone(), product.name.clone());
            if !id.is_empty() && identities[&key] == 1 {
                continue;
            }
            let (of, is_alone) = (version.of.id(), identities[&key] == 1);
            if let Some(number) = given.get(&of).filter(|_| is_alone) {
                product.number = number.clone();
                continue;
            }
            if names.get(&name) == Some(&1) && !name.is_empty() && taken.insert(name.clone()) {
                product.number = name;
            } else {
                let stem = if id.or(&name).is_empty() { "unnamed" } else { id.or(&name) };
                let count = counts.entry((Text::from(stem), key)).or_default();
                product.number = loop {
                    *count += 1;
                    let number = match *count {
                        1 => Text::from(stem),
                        _ => format!("{stem} ({count})").into(),
                    };
                    if number == id || taken.insert(number.clone()) {
                        break number;
                    }
                };
            }
            given.insert(of, product.number.clone());
            let fault = match id.as_str() {
                _ if product.number == id => continue,
                "" => "has no id".to_owned(),
                id => format!("shares the id {} with another", quoted(id)),
            };
            let (at, number) = (version.of, &product.number);
            let message =
                format!("product #{} {fault}, and is numbered {}", at.id(), quoted(number));
            self.findings.push(UNCLEAR_PRODUCT_ID.finding(message).at(at.origin()).about(number));
            keep(&mut product.attributes, "id", id);
        }
    }
}

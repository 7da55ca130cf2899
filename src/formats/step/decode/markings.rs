//! Security classifications. None that restricts is dropped, whatever it is assigned to.

use super::Decoder;
use super::dates::timestamp;
use super::dialect::Dialect;
use crate::formats::step::part21::Node;
use crate::formats::step::terms::{LEVELS, PROPRIETARY, security};
use crate::model::{Markings, Sparse, same_word};

const ASSIGNMENTS: [&str; 2] =
    ["CC_DESIGN_SECURITY_CLASSIFICATION", "APPLIED_SECURITY_CLASSIFICATION_ASSIGNMENT"];

impl<'a> Decoder<'a> {
    /// Marks the versions, and gives the restrictions on anything else, which mark the package.
    pub(super) fn markings(&mut self) -> Sparse<Markings> {
        let (exchange, mut of_package) = (self.exchange, Sparse::default());
        for assignment in ASSIGNMENTS.into_iter().flat_map(|entity| exchange.all(entity)) {
            let Some(stated) = self.classification(assignment) else { continue };
            let mut is_placed = assignment.link("items").is_some();
            for item in assignment.links("items") {
                // A usage marks its assembly, and a product each of its versions.
                let owners =
                    item.users("of_product").chain([item.link("relating").unwrap_or(item)]);
                for place in owners.map(|owner| self.place(owner)).collect::<Vec<_>>() {
                    match place {
                        Some(at) => tighten(&mut self.versions[at].product.markings, &stated),
                        None => is_placed = false,
                    }
                }
            }
            if !is_placed && stated.is_restrictive() {
                tighten(&mut of_package, &stated);
            }
        }
        of_package
    }

    fn classification(&mut self, assignment: Node<'a>) -> Option<Markings> {
        let what = "a security classification";
        let node = self.needed(assignment, "assigned_security_classification", what)?;
        let level = self.needed(node, "security_level", "a security level")?;
        let level = self.fact(level, "name");
        let officer = self.holder(node, "classification_officer");
        let date = |role| timestamp(node.assigned_as("assigned_date", role));
        let mut markings = Markings::default();
        if same_word(&level, PROPRIETARY) {
            (markings.proprietary, markings.rights_holder) = ("P".into(), officer.source());
            return Some(markings);
        }
        markings.security = security(&level);
        if markings.is_restrictive() {
            markings.classified_by = officer.party().name;
            markings.classified_on = date("classification_date");
            markings.declassify_on = date("declassification_date");
            return Some(markings);
        }
        // AP203 has no level for "not stated", so every exporter says "unclassified". It is
        // believed only if the classification has a name, or an organization stands behind it.
        let is_meant = !self.fact(node, "name").is_empty() || !officer.source().is_empty();
        (is_meant && self.dialect != Dialect::Filler).then_some(markings)
    }
}

/// Adds `stated` to `markings`. Where both have a level, the stricter holds.
fn tighten(markings: &mut Sparse<Markings>, stated: &Markings) {
    let rank = |it: &Markings| match LEVELS.iter().position(|(code, _)| it.security == *code) {
        None if it.security.is_empty() => 0,
        position => 1 + position.unwrap_or(LEVELS.len()),
    };
    *markings = match rank(stated) > rank(markings) {
        true => stated.within(markings).into(),
        false => markings.within(stated).into(),
    };
}

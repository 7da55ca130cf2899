//! Compares a package with what was read back from its output, field by field.

use foldhash::HashSet;

use crate::carry::Field;
use crate::model::reflect::{Kind, List, Record, View};
use crate::model::{Attribute, Extras, Package};
use crate::words::{counted, quoted};

/// The first difference between two packages that is in none of the `explained` fields.
///
/// `format` is the output's. Its own extras are worked out anew on reading, so they are left out.
pub fn unexplained(
    original: &Package,
    back: &Package,
    format: &str,
    explained: impl Iterator<Item = Field>,
) -> Option<String> {
    let explained = explained.map(|field| (field.noun, field.group, field.name)).collect();
    Comparison { format, explained }.records(Field::new("package", ""), original, back)
}

struct Comparison<'a> {
    format: &'a str,
    explained: HashSet<(&'a str, &'a str, &'a str)>,
}

impl Comparison<'_> {
    fn records(&self, within: Field, ours: &dyn Record, theirs: &dyn Record) -> Option<String> {
        let mut fields = ours.shape().fields.iter().enumerate();
        fields.find_map(|(index, &(name, kind))| {
            let field = Field { name, ..within };
            match (ours.field(index), theirs.field(index), kind) {
                (View::Text(a), View::Text(b), _)
                    if a != b && !self.excuses(field, ours, theirs) =>
                {
                    Some(format!("a {} is {} and was {}", field.label(), quoted(b), quoted(a)))
                }
                (View::Group(a), View::Group(b), _) if name != "supplied" => {
                    self.records(Field { group: name, ..within }, a, b)
                }
                (View::List(a), View::List(b), Kind::List(shape)) => {
                    self.lists(field, shape.noun, a, b)
                }
                _ => None,
            }
        })
    }

    fn lists(
        &self,
        field: Field,
        noun: &'static str,
        ours: &dyn List,
        theirs: &dyn List,
    ) -> Option<String> {
        // With members lost, added or moved, there is no telling which to compare.
        let changes = [(field.noun, "", field.name), (noun, "", ""), (noun, "", "order")];
        if ours.len() + theirs.len() == 0 || changes.iter().any(|it| self.explained.contains(it)) {
            return None;
        }
        let is_compared =
            |it: &&dyn Record| it.as_a().is_none_or(|it: &Extras| it.format != self.format);
        let [ours, theirs] =
            [ours, theirs].map(|list| list.members().filter(is_compared).collect::<Vec<_>>());
        if ours.len() != theirs.len() {
            let (now, before) = (counted(theirs.len(), noun), ours.len());
            return Some(format!("a {} has {now} and had {before}", field.noun));
        }
        ours.into_iter().zip(theirs).find_map(|(a, b)| self.records(Field::new(noun, ""), a, b))
    }

    fn excuses(&self, field: Field, ours: &dyn Record, theirs: &dyn Record) -> bool {
        let is_adopted = |it: &Attribute| !it.details.field.is_empty();
        let lacks_key =
            |it: &dyn Record| it.shape().position("id").is_some_and(|at| it.field(at).is_empty());
        let mut attributes = theirs.attributes().iter().flat_map(|group| &group.values);
        self.explained.contains(&(field.noun, field.group, field.name))
            // A writer may make a key up. A reader drops one that it can work out, and may move an
            // attribute to its field.
            || matches!(field.name, "unlinked" | "field")
            || (field.name == "id" && [ours, theirs].into_iter().any(lacks_key))
            || [ours, theirs].iter().any(|it| it.as_a().is_some_and(is_adopted))
            || attributes.any(|it| it.details.field == field.name)
    }
}

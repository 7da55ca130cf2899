//! Compares what an output should hold with what was read back from it, record by record.

use crate::model::reflect::{Field, Kind, List, Record, Role, View};
use crate::model::{Extras, Index, Package, Reference};
use crate::words::{counted, quoted};

/// The first difference between two packages, in words.
///
/// `format` is the output's. Its own extras are worked out anew on reading, so they are left out.
pub fn first_difference(expected: &Package, found: &Package, format: &str) -> Option<String> {
    let indexes = [Index::new(expected), Index::new(found)];
    Comparison { format, indexes }.records(expected, found)
}

struct Comparison<'a> {
    format: &'a str,
    indexes: [Index<'a>; 2],
}

impl Comparison<'_> {
    fn records(&self, expected: &dyn Record, found: &dyn Record) -> Option<String> {
        if expected.same_as(found) {
            return None;
        }
        let mut fields = expected.fields().zip(found.fields());
        fields.find_map(|((declared, ours), (_, theirs))| match (ours, theirs, declared.kind) {
            _ if declared.role == Role::Bookkeeping => None,
            // A writer may make a key up, and a reader drops one that it can work out.
            (View::Text(a), View::Text(b), _)
                if declared.role.is_technical() && (a.is_empty() || b.is_empty()) =>
            {
                None
            }
            (View::Text(a), View::Text(b), _) => (a != b).then(|| {
                let name = Field::named(expected.record_type(), declared.name).map(Field::label);
                format!(
                    "the {} is {} and should be {}",
                    name.unwrap_or_default(),
                    quoted(b),
                    quoted(a)
                )
            }),
            (View::Group(a), View::Group(b), _) => self.records(a, b).or_else(|| self.links(a, b)),
            (View::List(a), View::List(b), Kind::List(shape)) => self.lists(shape.noun, a, b),
            _ => None,
        })
    }

    /// Whatever their keys, two references must lead to the same product.
    fn links(&self, expected: &dyn Record, found: &dyn Record) -> Option<String> {
        let (expected, found) = (expected.as_a::<Reference>()?, found.as_a::<Reference>()?);
        (self.indexes[0].resolve(expected) != self.indexes[1].resolve(found))
            .then(|| format!("the link to {} leads to another item", expected.title()))
    }

    fn lists(&self, noun: &str, expected: &dyn List, found: &dyn List) -> Option<String> {
        let is_compared =
            |it: &&dyn Record| it.as_a().is_none_or(|it: &Extras| it.format != self.format);
        let [expected, found] =
            [expected, found].map(|list| list.members().filter(is_compared).collect::<Vec<_>>());
        if expected.len() != found.len() {
            let (now, before) = (counted(found.len(), noun), expected.len());
            return Some(format!("it has {now} and should have {before}"));
        }
        expected.into_iter().zip(found).find_map(|(expected, found)| {
            let difference = self.records(expected, found)?;
            Some(format!("in {}, {difference}", format!("{noun} {}", expected.name()).trim_end()))
        })
    }
}

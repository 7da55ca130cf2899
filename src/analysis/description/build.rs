//! Makes the [`Description`] of a package.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{Description, Fact, Name, values};
use crate::keep::place;
use crate::model::reflect::{Field, List, Record, RecordType, Role, View};
use crate::model::{
    Attachment, AttributeGroup, BomLine, Designator, Extras, Index, Package, Party, Product,
    ProductKind, Reference, Text, same_word,
};

/// For each attached file, by its location, words that tell its content from any other.
pub type Contents<'a> = BTreeMap<&'a str, Text>;

/// The meaning of a package. Members keep the order that they have in it.
pub fn describe<'a>(package: &'a Package, contents: &Contents) -> Description<'a> {
    let contacts = package.contacts.iter().filter(|it| !it.id.is_empty());
    let contacts = contacts.map(|it| (&it.id, it.name.or(&it.organization))).collect();
    let builder = Builder { index: Index::new(package), contacts, contents };
    let mut entry = builder.entry("", package);

    let mut listed = HashSet::default();
    (package as &dyn Record).walk_owners(&mut |record| {
        listed.extend(record.as_a::<Attachment>().map(|it| it.location.as_str()));
    });
    for (&location, content) in contents.iter().filter(|(it, _)| !listed.contains(*it)) {
        let mut file = Description::new("files", None);
        file.state("", "location", &location.into());
        file.state("", "content", content);
        entry.members.push(file.sealed());
    }
    entry.sealed()
}

struct Builder<'a, 'c> {
    index: Index<'a>,
    /// The name of each contact, by its key.
    contacts: HashMap<&'a Text, &'a Text>,
    contents: &'c Contents<'c>,
}

impl<'a> Builder<'a, '_> {
    fn entry(&self, list: &'static str, record: &'a dyn Record) -> Description<'a> {
        let mut entry = Description::new(list, Some(record.record_type()));
        self.add_fields(&mut entry, "", record);
        if let Some(product) = record.as_a() {
            entry.add_sort(product);
        } else if let Some(line) = record.as_a() {
            self.add_implied(&mut entry, line);
        } else if let Some(Attachment { location, .. }) = record.as_a()
            && let Some(content) = self.contents.get(location.as_str())
        {
            entry.state("", "content", content);
        }
        entry.sealed()
    }

    fn add_fields(&self, entry: &mut Description<'a>, group: &'static str, record: &'a dyn Record) {
        if let Some(reference) = record.as_a() {
            return self.add_reference(entry, group, reference);
        } else if let Some(Party { name, id, .. }) = record.as_a() {
            let known = self.contacts.get(id).filter(|_| name.is_empty());
            return entry.state(group, "name", known.unwrap_or(&name));
        }
        let product = record.as_a::<Product>();
        for (field, view) in record.fields().filter(|(_, view)| !view.is_empty()) {
            let name = field.name;
            match (name, view, product) {
                _ if field.role.is_technical() => {}
                ("kind" | "classification", _, Some(_)) => {}
                ("revision", _, Some(Product { revision, .. })) => {
                    let label = revision.label();
                    entry.state("", "revision", &revision.part(label));
                    entry.state("", "release", &revision.trim()[label.len()..].trim().into());
                }
                (_, View::Text(value), _) => entry.state(group, name, value),
                (_, View::Group(inner), _) => self.add_fields(entry, name, inner),
                (_, View::List(list), _) => self.add_members(entry, name, list),
            }
        }
    }

    fn add_members(&self, entry: &mut Description<'a>, name: &'static str, list: &'a dyn List) {
        if name == "products" {
            let members = (0..list.len()).into_par_iter();
            return entry.members.par_extend(members.map(|at| self.entry(name, list.member(at))));
        }
        for member in list.members() {
            if let Some(Designator { name, .. }) = member.as_a() {
                // Some systems write a list as one name.
                let names = name.split([',', ';']).map(|it| name.part(it.trim()));
                names.for_each(|it| entry.state("", "designators", &it));
            } else if let Some(group) = member.as_a() {
                entry.add_attributes(group);
            } else if let Some(Extras { format, values, .. }) = member.as_a() {
                for (extra, name) in values.iter().zip(place::shortest(values)) {
                    entry.add_words(Name::Extra { format, name }, &extra.value);
                }
            } else {
                entry.members.push(self.entry(name, member));
            }
        }
    }

    /// A reference means the same whether it spells its product out or leaves some of it unsaid.
    fn add_reference(
        &self,
        entry: &mut Description<'a>,
        group: &'static str,
        reference: &Reference,
    ) {
        let Reference { source, number, revision, kind, id, .. } = reference;
        let target = self.index.target(reference);
        let revision = target.filter(|_| revision.is_empty()).map_or(revision, |it| &it.revision);
        entry.state(group, "source", source.or(target.map_or(source, |it| &it.source)));
        entry.state(group, "number", number.or(target.map_or(id, |it| &it.number)));
        entry.state(group, "revision", &revision.part(revision.label()));
        // A key can lead to another product than the one that is named.
        if let Some(other) =
            target.filter(|it| !number.is_empty() && it.number.trim() != number.trim())
        {
            entry.state(group, "linked_item", &other.number);
        } else if let Some(other) =
            target.filter(|it| !id.is_empty() && it.revision.label() != revision.label())
        {
            entry.state(group, "linked_revision", &other.revision.label().into());
        }
        entry.add_kind(group, target.map(Product::sort).or(kind.meaning()));
    }

    /// What a line leaves to its product or to its designators.
    fn add_implied(&self, entry: &mut Description<'a>, line: &BomLine) {
        if line.unit.is_empty()
            && let Some(product) = self.index.target(&line.child)
        {
            entry.state("", "unit", &product.unit);
        }
        if line.quantity.is_empty()
            && let places @ 1.. = entry.all(Name::DESIGNATORS).count()
        {
            entry.state("", "quantity", &places.to_string().into());
        }
    }
}

impl<'a> Description<'a> {
    fn new(list: &'static str, record: Option<RecordType>) -> Self {
        Self { list, record, facts: Vec::new(), members: Vec::new(), digest: 0 }
    }

    /// Adds the value of a field, unless that is absent.
    pub fn state(&mut self, group: &'static str, field: &'static str, value: &Text) {
        if !value.is_empty() {
            let declared = self.record.and_then(|record| match group {
                "" => Field::named(record, field),
                group => Field::named(record, group)?.inner_named(field),
            });
            let key = values::key(declared, value);
            self.facts.push(Fact { name: Name::Field(group, field), value: value.clone(), key });
        }
    }

    fn add_words(&mut self, name: Name<'a>, value: &Text) {
        if !value.is_empty() {
            self.facts.push(Fact { name, value: value.clone(), key: values::words(value) });
        }
    }

    fn add_attributes(&mut self, AttributeGroup { label: group, values, .. }: &'a AttributeGroup) {
        for attribute in values {
            let name = |detail| Name::Attribute { group, name: &attribute.name, detail };
            self.add_words(name(""), &attribute.value);
            let details = (!attribute.details.is_unset()).then_some(&*attribute.details as _);
            for (detail, view) in details.into_iter().flat_map(<dyn Record>::fields) {
                if let (View::Text(value), false) = (view, detail.role == Role::Bookkeeping) {
                    self.add_words(name(detail.name), value);
                }
            }
        }
    }

    /// A product's sort, and the source's words for it where they say more than that.
    fn add_sort(&mut self, product: &Product) {
        let sort = product.sort();
        self.add_kind("", Some(sort));
        for (field, word) in [("type", &product.kind), ("classification", &product.classification)]
        {
            if !same_word(word, sort.word()) {
                self.state("", field, word);
            }
        }
    }

    /// That a product is a part goes without saying.
    fn add_kind(&mut self, group: &'static str, kind: Option<ProductKind>) {
        if let Some(kind) = kind.filter(|it| *it != ProductKind::Part) {
            self.state(group, "kind", &kind.word().to_lowercase().into());
        }
    }
}

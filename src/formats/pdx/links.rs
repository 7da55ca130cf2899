//! PDX's unique identifiers, which link one element to another.
//!
//! The model names a product by its number and revision, and needs a key only where that is not
//! enough. So reading drops the identifiers that can be worked out, and writing works them out.

use std::fmt::Write;

use foldhash::{HashMap, HashMapExt, HashSet};

use crate::io::xml::syntax::is_name;
use crate::model::reflect::{Record, Role, View};
use crate::model::{Contact, Flag, Index, Package, Party, Product, Reference, Text};

/// What stands before the number that tells two generated identifiers apart.
const TWIN: &str = "..";

/// The identifier that a record gets where PDX requires one and it has none.
fn generated(record: &dyn Record) -> Option<Text> {
    if let Some(Product { source, number, revision, .. }) = record.as_a() {
        return Some(xml_name("ITEM", &[source, number, revision]));
    }
    let Contact { organization, name, .. } = record.as_a()?;
    Some(xml_name("CONTACT", &[organization, name]))
}

fn xml_name(prefix: &str, parts: &[&Text]) -> Text {
    let mut name = prefix.to_owned();
    for part in parts.iter().filter(|part| !part.is_empty()) {
        name.push('.');
        for byte in part.bytes() {
            match byte {
                b'-' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => name.push(byte.into()),
                _ => _ = write!(name, "_{byte:02X}"),
            }
        }
    }
    name.into()
}

/// The text of a record's `ID` attribute, if its element has one.
fn own_id(record: &dyn Record) -> Option<&Text> {
    record.text_with(Role::Key)
}

/// Where each item is, by the identifier that it has in the document.
pub fn native_ids(package: &Package) -> HashMap<Text, usize> {
    let products = package.products.iter().enumerate().rev();
    products.map(|(at, product)| (product.id.part(product.id.trim()), at)).collect()
}

/// Drops each identifier that writing would work out again, and notes each link that it would add.
pub fn simplify(package: &mut Package, native_ids: &HashMap<Text, usize>) {
    let (links, (items, contacts)) = rayon::join(
        || links(package, native_ids),
        || (with_generated_id(&package.products), with_generated_id(&package.contacts)),
    );
    if !(items.is_empty() && contacts.is_empty()) {
        let mut needed = pointed_at(package);
        needed.extend(links.iter().map(|(id, _)| id.clone()));
        let forget = |id: &mut Text| {
            if !needed.contains(id) {
                *id = Text::EMPTY;
            }
        };
        items.into_iter().for_each(|at| forget(&mut package.products[at].id));
        contacts.into_iter().for_each(|at| forget(&mut package.contacts[at].id));
    }

    let (mut links, yes) = (links.into_iter(), Flag::of(true));
    (package as &mut dyn Record).walk_owners_mut(&mut |record| {
        if let Some(reference) = record.reference_mut()
            && let Some((id, unlinked)) = links.next()
        {
            (reference.id, reference.unlinked) =
                (id, if unlinked { yes.clone() } else { Flag::default() });
        }
    });
}

/// The places of the records whose identifier is the one that writing would work out.
fn with_generated_id(records: &[impl Record]) -> Vec<usize> {
    let is_generated = |record: &dyn Record| {
        let id = own_id(record).filter(|id| id.starts_with("ITEM") || id.starts_with("CONTACT"))?;
        (generated(record)? == id.split_once(TWIN).map_or(&**id, |(stem, _)| stem)).then_some(())
    };
    (0..records.len()).filter(|&at| is_generated(&records[at]).is_some()).collect()
}

/// For each reference, the key that it needs, and whether it lacks a link that it could have.
fn links(package: &Package, native_ids: &HashMap<Text, usize>) -> Vec<(Text, bool)> {
    let (index, mut links) = (Index::new(package), Vec::new());
    (package as &dyn Record).walk_owners(&mut |record| {
        let Some(reference) = record.reference() else { return };
        let named = index.named(reference).map(|id| id.index());
        let keyed = native_ids.get(reference.id.trim()).copied();
        let keyed = keyed.or_else(|| index.keyed(&reference.id).map(|id| id.index()));
        let link = match keyed {
            // It was carried whole, and is as it was.
            _ if record.origin().is_carried => (reference.id.clone(), reference.unlinked.is_yes()),
            _ if reference.id.is_empty() => (Text::EMPTY, named.is_some()),
            Some(_) if keyed == named => (Text::EMPTY, false),
            Some(at) => (package.products[at].id.clone(), false),
            None => (reference.id.clone(), false),
        };
        links.push(link);
    });
    links
}

/// The keys that parties and manufacturer rows point to.
fn pointed_at(package: &Package) -> HashSet<Text> {
    let mut keys = HashSet::default();
    (package as &dyn Record).walk_owners(&mut |record| {
        for (field, view) in record.fields() {
            let id = match view {
                View::Group(group) => group.as_a::<Party>().map(|party| &party.id),
                View::Text(id) if field.role == Role::Link => Some(id),
                _ => None,
            };
            keys.extend(id.filter(|id| !id.is_empty()).cloned());
        }
    });
    keys
}

/// The identifiers of one document that is being written. Each is a valid and distinct XML name.
pub struct Ids<'a> {
    pub index: Index<'a>,
    /// The identifier of each record that cannot have its own, by the record's number.
    replaced: HashMap<usize, Text>,
    /// What to write for each identifier that the model has.
    written: HashMap<Text, Text>,
}

impl<'a> Ids<'a> {
    pub fn new(package: &'a Package) -> Self {
        let (mut written, mut lacking) =
            (HashMap::with_capacity(package.products.len()), Vec::new());
        (package as &dyn Record).walk_owners(&mut |record| match own_id(record) {
            Some(id) if is_name(id) && !written.contains_key(id) => {
                written.insert(id.clone(), id.clone());
            }
            Some(id) => lacking.push((record, id)),
            None => {}
        });
        let mut taken: HashSet<Text> =
            written.keys().take_while(|_| !lacking.is_empty()).cloned().collect();
        let mut replaced = HashMap::default();
        for (record, id) in lacking {
            let wanted =
                if id.is_empty() { generated(record) } else { Some(xml_name("ID", &[id])) };
            let Some(mut name) = wanted else { continue };
            while !taken.insert(name.clone()) {
                name = format!("{name}{TWIN}{}", taken.len()).into();
            }
            written.entry(id.clone()).or_insert_with(|| name.clone());
            replaced.insert(record.record_id().index(), name);
        }
        written.remove("");
        Self { index: Index::new(package), replaced, written }
    }

    /// The identifier of a record.
    pub fn of<'s>(&'s self, record: &'s dyn Record) -> &'s str {
        self.replaced
            .get(&record.record_id().index())
            .or_else(|| own_id(record))
            .map_or("", Text::as_str)
    }

    /// What to write for a reference to `id`. It is nothing where no record has that identifier.
    pub fn to(&self, id: &str) -> &str {
        self.written.get(id).or_else(|| self.written.get(id.trim())).map_or("", Text::as_str)
    }

    /// The identifier of the item that `reference` means, if it is in the package.
    pub fn to_product(&self, reference: &Reference) -> &str {
        self.index.target(reference).map_or("", |product| self.of(product))
    }
}

//! EIA-836 business objects, in cmconv's own nesting of the dictionary's terms.
//!
//! Both directions go through a [`tree::Tree`] that is always valid against the DTD:
//!
//! ```text
//! XML -> parse -> tree -> decode -> model -> encode -> tree -> write -> XML
//! ```
//!
//! `binding.txt` says which field is which term. What a document has beyond that is
//! [`kept`], and what the model has beyond it is carried in `Extension` elements.

mod binding;
mod codes;
mod decode;
mod encode;
pub(super) mod kept;
mod kinds;
mod parse;
mod place;
mod print;
mod read;
mod select;
mod stand_ins;
mod terms;
mod tree;
mod vocabulary;
mod write;

use self::vocabulary::Name;
use super::{Form, Format, FormatOption, Recognition};
use crate::Result;
use crate::io::xml::syntax::{continues_name, local};
use crate::io::{EntryId, Packing, Source, xml};

pub static FORMAT: Format = Format {
    name: NAME,
    title: "EIA-836",
    forms: &[Form::text("836.xml"), Form::new("836.zip", Packing::Zip).with_files()],
    extension: Some("Extension elements"),
    recognize,
    read: Some(read::read),
    write: write::write,
    schema: Some(vocabulary::schema),
    rules: &[RULES],
    places: &binding::PLACES,
    options: &[FormatOption::Object],
    ..Format::BASIC
};

pub(super) const NAME: &str = "eia836";
/// The names of the document and of the folder of attached files, in a zip.
const DOCUMENT: &str = "objects.836.xml";
const FILES: &str = "files/";

crate::findings::rules! {
    /// A business object has no header.
    ///
    /// The header says who made the object and when, and how it is marked. The rest is read as
    /// usual.
    ///
    /// Help: ask the sender for a BusinessObjectHeader, above all if the data may be restricted
    MISSING_HEADER: Departure = "eia836" / "missing-header";

    /// A value is not of its term's type.
    ///
    /// The dictionary makes some terms dates (`2024-03-12`), times, numbers or `true` and `false`.
    /// The value is kept as it is.
    ///
    /// Help: write the value in the form that the message gives
    TERM_TYPE: Departure = "eia836" / "term-type";

    /// A value is longer than the dictionary allows for its term.
    ///
    /// A receiver may cut it short. cmconv keeps all of it, and never shortens an identifier to
    /// fit, since two could then become one.
    ///
    /// Help: shorten the value in the source system, or agree on a longer one with the receiver
    TERM_TOO_LONG: Departure = "eia836" / "term-too-long";

    /// A code is not in its term's list.
    ///
    /// The value is kept as it is. A list that the dictionary gives only as examples takes any
    /// code.
    ///
    /// Help: use one of the listed codes
    TERM_CODE: Departure = "eia836" / "term-code";
}

fn recognize(source: &Source) -> Result<Recognition> {
    if source.packing == Packing::File {
        return judge(source, 0);
    }
    // The container of any format may have such a document among its attached files.
    let is_attached = |entry: &EntryId| source.entries[*entry].name.starts_with(FILES);
    let mut documents = source.named(|name| name.ends_with(".836.xml"));
    documents.extend(source.named(|name| name.ends_with(".xml")));
    for entry in documents.into_iter().filter(|entry| !is_attached(entry)).take(8) {
        match judge(source, entry)? {
            Recognition::No => {}
            found if source.entries[entry].name == DOCUMENT => return Ok(found),
            _ => return Ok(Recognition::Likely(entry)),
        }
    }
    Ok(Recognition::No)
}

/// Tells by the root, or else by whether the first tags are full of terms.
fn judge(source: &Source, entry: EntryId) -> Result<Recognition> {
    let head = source.head(entry)?;
    let Some(root) = xml::root_name(&head) else { return Ok(Recognition::No) };
    // Short terms such as `Document`, `File` and `Date` are in any vocabulary.
    let telling = |word: &str| Name::find(local(word)).filter(|_| local(word).len() > 12);
    if telling(&root).is_some_and(|name| name == Name::root() || name.is_business_object()) {
        return Ok(Recognition::Sure(entry));
    }
    let tags = head.split('<').filter_map(|tag| tag.split(|c| !continues_name(c)).next());
    let mut terms: Vec<_> = tags.filter_map(telling).collect();
    terms.sort_unstable();
    terms.dedup();
    Ok(if terms.len() >= 2 { Recognition::Likely(entry) } else { Recognition::No })
}

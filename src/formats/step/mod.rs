//! STEP exchange files: AP203, AP214 and AP242 in, and AP203 out. Geometry is passed over.
//!
//! ```text
//! file -> scan -> Exchange -> decode -> Package -> encode -> file
//! ```

mod decode;
mod encode;
mod part21;
mod read;
mod terms;
mod write;

use std::sync::LazyLock;

use super::{Form, Format, rows_by_field};
use crate::account::Places;

pub static FORMAT: Format = Format {
    name: "step",
    title: "STEP",
    forms: &[Form::text("stp"), Form::text("step")],
    recognize: read::recognize,
    read: Some(read::read),
    write: write::write,
    rules: &[RULES],
    places: &PLACES,
    may_be_ours: |start| start.contains(terms::PRODUCER),
    ..Format::BASIC
};

/// Where each field is, from `places.txt`.
static PLACES: LazyLock<Places> = LazyLock::new(|| {
    rows_by_field(include_str!("places.txt")).map(|(field, place)| (field, place.into())).collect()
});

crate::findings::rules! {
    /// A STEP file has geometry, which is not converted.
    ///
    /// Shapes, placements, colours and tolerances have no place in configuration data. Products,
    /// their structure and their control are read.
    ///
    /// Help: send the STEP file too, if the receiver needs the shapes
    GEOMETRY_SKIPPED: Note = "step" / "geometry-skipped";

    /// A STEP file has product data that is not converted.
    ///
    /// cmconv reads no contracts or certifications, for example, and takes the structure of a
    /// version from one of its views. What it passes over counts as lost.
    ///
    /// Help: keep the STEP file as well, if that data matters
    ENTITY_SKIPPED: Warning = "step" / "entity-skipped";

    /// Products are defined in other STEP files, which are not read.
    ///
    /// Some systems export an assembly as one file for each part. The products are listed with the
    /// names of their files, but one that is itself an assembly has no bill of material here.
    ///
    /// Help: export the assembly as a single file, or convert the other files too
    EXTERNAL_DEFINITION: Note = "step" / "external-definition";

    /// An instance that is needed refers to one that is not in the file.
    ///
    /// A usage, a version, a quantity or a security classification cannot be read without it.
    /// Such references among people, dates and geometry are common, and are not reported.
    ///
    /// Help: export the file again
    DANGLING_INSTANCE: Error = "step" / "dangling-instance";

    /// A product has no id, or has the id of another product.
    ///
    /// CAD systems write one id, such as `SOLID`, for many different parts. They are never merged.
    /// Each takes its name as its number if that tells it apart, or else a count: `SOLID (2)`.
    ///
    /// Help: give each part its own number in the CAD system
    UNCLEAR_PRODUCT_ID: Warning = "step" / "unclear-product-id";

    /// Strings hold bytes that are neither ASCII nor UTF-8.
    ///
    /// The exporter wrote its computer's code page in place of the escapes of ISO 10303-21. The
    /// file does not say which, so it is guessed from the text.
    ///
    /// Help: check the names; if they are wrong, save the file as UTF-8
    UNESCAPED_TEXT: Departure = "step" / "unescaped-text";
}

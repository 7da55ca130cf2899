//! Writes the model as JSON.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{MARK, VERSION};
use crate::Result;
use crate::formats::Writing;
use crate::model::reflect::View;

pub fn write(writing: &mut Writing) -> Result<()> {
    #[derive(serde::Serialize)]
    struct Document<'a> {
        format: &'a str,
        version: u64,
        package: Json<'a>,
    }

    // The lowest version that holds the data, so that as many readers as possible take it.
    let has_extras = writing.package.any_owner(|record| !record.all_extras().is_empty());
    let version = if has_extras { VERSION } else { 1 };
    let package = Json(View::Group(writing.package));
    writing.sink.entry("", |out| {
        let mut out = std::io::BufWriter::with_capacity(1 << 16, out);
        let document = Document { format: MARK, version, package };
        serde_json::to_writer_pretty(&mut out, &document).map_err(std::io::Error::from)?;
        std::io::Write::write_all(&mut out, b"\n")?;
        Ok(std::io::Write::flush(&mut out)?)
    })
}

struct Json<'a>(View<'a>);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            View::Text(text) => out.serialize_str(text),
            View::List(list) => out.collect_seq(list.members().map(|it| Self(View::Group(it)))),
            View::Group(record) => {
                let mut object = out.serialize_map(None)?;
                for (field, view) in record.fields().filter(|(_, view)| !view.is_empty()) {
                    object.serialize_entry(field.name, &Self(view))?;
                }
                object.end()
            }
        }
    }
}

//! BOM spreadsheets, read and written.

mod detect;
mod read;
#[cfg(feature = "workbook")]
mod workbook;
mod write;

use cmconv::model::Package;
use cmconv::{Document, Options};
use serde_json::{Value, json};

use crate::support::Scratch;

fn open(path: impl AsRef<std::path::Path>) -> Document {
    Document::read(path, &Options::default()).unwrap()
}

fn with(name: &str, content: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, content);
    scratch
}

/// A folder whose `in.json` is this package.
fn with_package(package: Value) -> Scratch {
    with("in.json", json!({"format": "cmconv", "version": 1, "package": package}).to_string())
}

/// Each BOM line as `assembly > find: part x quantity unit [designators]`.
fn lines(package: &Package) -> Vec<String> {
    let mut lines = Vec::new();
    for (product, line) in
        package.products.iter().flat_map(|it| it.bom.iter().map(move |line| (it, line)))
    {
        let named = |number: &str, revision: &str| format!("{number} {revision}").trim().to_owned();
        let mut text = named(&product.number, &product.revision) + " > ";
        if !line.find_number.is_empty() {
            text += &format!("{}: ", line.find_number);
        }
        text += &named(&line.child.number, &line.child.revision);
        text += format!(" x {} {}", line.quantity, line.unit).trim_end();
        let places: Vec<_> = line.designators.iter().map(|it| it.name.as_str()).collect();
        if !places.is_empty() {
            text += &format!(" [{}]", places.join("|"));
        }
        lines.push(text);
    }
    lines
}

/// Each level uses the next `uses` times.
fn chain(levels: usize, uses: usize) -> Value {
    let product = |level: usize| {
        let line = json!({"child": {"number": format!("P{}", level + 1)}, "quantity": "1"});
        json!({"number": format!("P{level}"), "bom": vec![line; if level < levels { uses } else { 0 }]})
    };
    json!({"products": (0..=levels).map(product).collect::<Vec<_>>()})
}

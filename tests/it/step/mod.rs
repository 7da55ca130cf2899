//! STEP: what is read from each kind of file, and what is written.

mod change_loop;
mod damage;
mod exporters;
mod read;
mod write;

use cmconv::model::{Package, Product};
use cmconv::{Conversion, Document, Options};

use crate::support::{Scratch, project};

fn open(path: impl AsRef<std::path::Path>) -> Document {
    Document::read(path, &Options::default()).unwrap()
}

fn fixture(name: &str) -> String {
    project(&format!("fixtures/step/{name}"))
}

/// A file with these instances, from the program that `preprocessor` names.
fn exchange(preprocessor: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_NAME('','',(''),(''),'{preprocessor}','{preprocessor}','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// A product as `#{at}`, with its version and its definition, which is `#{at}2`.
fn part(at: u32, names: &str, version: &str) -> String {
    format!(
        "#{at}=PRODUCT({names},());\n#{at}1=PRODUCT_DEFINITION_FORMATION({version},#{at});\n\
         #{at}2=PRODUCT_DEFINITION('design','',#{at}1,$);\n"
    )
}

fn read_bytes(bytes: impl AsRef<[u8]>) -> cmconv::Result<Document> {
    let scratch = Scratch::new();
    scratch.write("in.stp", bytes);
    Document::read(scratch.path("in.stp"), &Options::default())
}

fn product<'a>(package: &'a Package, number: &str) -> &'a Product {
    package.products.iter().rfind(|it| it.number == number).expect(number)
}

/// Each line as `parent revision > child revision: quantity unit designators`.
fn lines(package: &Package) -> Vec<String> {
    let index = cmconv::model::Index::new(package);
    let all = package.products.iter().flat_map(|it| it.bom.iter().map(move |line| (it, line)));
    all.map(|(parent, line)| {
        let child = index.target(&line.child).map_or(line.child.clone(), Product::reference);
        let places: Vec<_> = line.designators.iter().map(|it| it.name.as_str()).collect();
        let (above, below) = ((&parent.number, &parent.revision), (&child.number, &child.revision));
        let amount = format!("{} {} {}", line.quantity, line.unit, places.join(","));
        let text = format!("{} {} > {} {} : {amount}", above.0, above.1, below.0, below.1);
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    })
    .collect()
}

/// Writes a document as `out.stp`, which must read back as the writer says.
fn write(document: &mut Document, scratch: &Scratch) -> Conversion {
    let mut options = Options::default();
    (options.verify, options.force, options.ignore_errors) = (true, true, true);
    document.write(scratch.path("out.stp"), &options).unwrap()
}

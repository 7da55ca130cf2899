//! Writes the model as a spreadsheet, and accounts for what that does not give back.

mod indented;
mod listed;
mod page;

use std::collections::BTreeSet;

pub use self::page::Page;
use super::{cell_text, delimited, from_columns, read, workbook};
use crate::analysis::Structure;
use crate::carry::Anchors;
use crate::formats::Writing;
use crate::model::reflect::Record;
use crate::model::{Markings, Package, Text};
use crate::{Findings, Options, Policy, Result};

/// What is to be written. A delimited file has one page.
pub struct Book {
    #[cfg_attr(not(feature = "workbook"), expect(dead_code))]
    pub title: String,
    pub pages: Vec<Page>,
}

/// What the pages share while they are made.
struct Draft<'a> {
    structure: Structure<'a>,
    /// The rows above the headings.
    banners: Vec<Text>,
    anchors: Anchors,
    is_workbook: bool,
}

pub fn write(writing: &mut Writing) -> Result<()> {
    let Writing { package, form, .. } = *writing;
    let (restrictions, is_workbook) = (restrictions(package), form.suffix == "xlsx");
    let (structure, banners) = (Structure::new(package), banners(package, &restrictions));
    let mut draft = Draft { structure, banners, anchors: Anchors::default(), is_workbook };
    let book = draft.book();
    let bytes = match form.suffix {
        "xlsx" => workbook::write(&book)?,
        suffix => {
            delimited::write(&book.pages[0].sheet.rows, if suffix == "tsv" { b'\t' } else { b',' })
        }
    };
    writing.sink.entry("", |out| Ok(out.write_all(&bytes)?))?;

    let sheets = Vec::from_iter(book.pages.into_iter().map(|page| page.sheet));
    let findings = &mut Findings::new("", &Policy::default());
    writing.account_for(read::decode(sheets, "", &Options::default(), findings)?, &draft.anchors);
    for (field, code) in restrictions {
        if draft.banners.iter().any(|banner| banner.contains(&cell_text::marking(field, code))) {
            writing.ledger.show_marking(&Markings::describe(field, code));
        }
    }
    Ok(())
}

impl Draft<'_> {
    fn book(&mut self) -> Book {
        let roots = self.structure.roots();
        let mut pages = vec![indented::page(self, &roots)];
        if self.is_workbook {
            pages.push(listed::parts(self, &roots));
            pages.extend([
                listed::manufacturers(self),
                listed::changes(self),
                listed::attachments(self),
            ]);
        }
        let top = roots.first().and_then(|root| self.structure.parts[*root].product);
        let title = top.map(|it| format!("{} {}", it.title(), it.name)).unwrap_or_default();
        Book { title: title.trim().to_owned(), pages }
    }

    fn page(&self, name: &str, headings: impl IntoIterator<Item = impl Into<Text>>) -> Page {
        Page::new(
            name,
            &self.banners,
            headings.into_iter().map(Into::into).collect(),
            self.is_workbook,
        )
    }
}

/// Every restrictive marking of a package, wherever it is.
fn restrictions(package: &Package) -> BTreeSet<(&'static str, &Text)> {
    let mut all = BTreeSet::new();
    (package as &dyn Record).walk_owners(&mut |owner| {
        all.extend(owner.markings().into_iter().flat_map(Markings::restrictions));
    });
    all
}

fn banners(package: &Package, restrictions: &BTreeSet<(&'static str, &Text)>) -> Vec<Text> {
    let general: BTreeSet<_> = package.markings.restrictions().collect();
    let further =
        restrictions.difference(&general).map(|(field, code)| cell_text::marking(field, code));
    let rows = [
        (cell_text::MARKINGS, cell_text::markings(&package.markings)),
        (cell_text::IN_PART, further.collect::<Vec<_>>().join("; ").into()),
    ];
    let rows = rows.into_iter().filter(|(_, words)| !words.is_empty());
    let legends = from_columns(&package.attributes).filter(|it| it.name == cell_text::LEGEND);
    rows.map(|(lead, words)| format!("{lead}{words}").into())
        .chain(legends.map(|it| it.value.clone()))
        .collect()
}

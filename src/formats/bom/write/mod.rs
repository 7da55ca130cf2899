//! Writes the model as a spreadsheet, and accounts for what that does not give back.

mod indented;
mod listed;
mod page;

use std::collections::BTreeSet;

pub use self::page::Page;
use super::{FORMAT, delimited, from_columns, phrases, read, workbook};
use crate::analysis::Structure;
use crate::carry::{Anchors, Difference, Echo, Field, Packer};
use crate::formats::Writing;
use crate::model::reflect::Record;
use crate::model::{Flag, Markings, Package, Text};
use crate::{Error, ErrorKind, Findings, Options, Policy, Result};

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
    let Writing { package, options, form, sink, ledger, .. } = writing;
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
    sink.entry("", |out| Ok(out.write_all(&bytes)?))?;

    let decode = |sheets: &[_]| {
        read::decode(sheets, "", &Options::default(), &mut Findings::new("", &Policy::default()))
    };
    let echo = decode(&Vec::from_iter(book.pages.into_iter().map(|page| page.sheet)))?;
    // The general check cannot pair items whose order has changed, as an indented list changes it.
    if options.verify {
        let sheets = match is_workbook {
            true => workbook::read(&bytes)?,
            false => vec![read::parse(&delimited::decode(&bytes)?.0, &Options::default())?],
        };
        if decode(&sheets)? != echo {
            let cause = "the output does not read back: its cells differ from those written";
            return Err(Error::new(ErrorKind::Verification, cause));
        }
    }
    let echo = Echo::new(package, &echo, std::mem::take(&mut draft.anchors), FORMAT.name);
    let mut packer = Packer::new(ledger, None, &is_derived);
    echo.spots().for_each(|spot| echo.pack(spot, &mut packer));
    for (field, code) in restrictions {
        if draft.banners.iter().any(|banner| banner.contains(&phrases::marking(field, code))) {
            ledger.show_marking(&Markings::describe(field, code));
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
        let groups = owner.fields().filter_map(|(_, view)| match view {
            crate::model::reflect::View::Group(group) => group.as_a::<Markings>(),
            _ => None,
        });
        all.extend(groups.flat_map(Markings::restrictions));
    });
    all
}

fn banners(package: &Package, restrictions: &BTreeSet<(&'static str, &Text)>) -> Vec<Text> {
    let general: BTreeSet<_> = package.markings.restrictions().collect();
    let further =
        restrictions.difference(&general).map(|(field, code)| phrases::marking(field, code));
    let rows = [
        (phrases::MARKINGS, phrases::markings(&package.markings)),
        (phrases::IN_PART, further.collect::<Vec<_>>().join("; ").into()),
    ];
    let rows = rows.into_iter().filter(|(_, words)| !words.is_empty());
    let legends = from_columns(&package.attributes).filter(|it| it.name == phrases::LEGEND);
    rows.map(|(lead, words)| format!("{lead}{words}").into())
        .chain(legends.map(|it| it.value.clone()))
        .collect()
}

/// Whether a difference follows from the data.
fn is_derived(difference: Difference) -> bool {
    let Difference { field: Field { noun, group, name, .. }, exact, native } = difference;
    match (noun, group, name) {
        (_, _, "order") => true,
        // An item is top level if it is at level 0.
        ("item", _, "top_level") => {
            Flag::from(exact).value().is_none_or(|it| it != native.is_empty())
        }
        // A line repeats what is said of its item.
        ("BOM line", "child", "source" | "revision" | "kind") | ("BOM line", _, "unit") => {
            exact.is_empty()
        }
        _ => false,
    }
}

//! Fills in `page.html`.

use std::borrow::Cow;

use quick_xml::escape::escape;

use super::banner::Banner;
use super::data;
use crate::account::{Fate, Subject};
use crate::analysis::{Contents, PartId, Structure, describe};
use crate::formats::Writing;
use crate::io::names;
use crate::model::reflect::{Field, Record, Role};
use crate::model::{Package, Product};
use crate::words::{counted, listed};
use crate::{Findings, Result, Severity};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = concat!(
    include_str!("style/page.css"),
    include_str!("style/records.css"),
    include_str!("style/tree.css"),
    include_str!("style/print.css")
);
const SCRIPT: &str = concat!(
    include_str!("script/data.js"),
    include_str!("script/elements.js"),
    include_str!("script/records.js"),
    include_str!("script/outline.js"),
    include_str!("script/tree.js"),
    include_str!("script/details.js"),
    include_str!("script/sections.js"),
    include_str!("script/main.js"),
);

pub fn write(writing: &mut Writing) -> Result<()> {
    let omitted = omit(writing);
    let (package, findings) = (writing.package, &*writing.findings);
    let structure = Structure::new(package);
    let roots = structure.roots();
    let data = data::json(&describe(package, &Contents::new()), &structure, &roots, findings);
    let file = names::base(writing.files.source.name.trim_end_matches(['/', '\\']));
    let (title, name) = subject(&structure, &roots).unwrap_or((file.into(), ""));
    let banner = Banner::of(package);

    let fill = |slot| -> Cow<str> {
        match slot {
            "style" => STYLE.into(),
            "script" => SCRIPT.into(),
            "data" => data.as_str().into(),
            "version" => env!("CARGO_PKG_VERSION").into(),
            "tone" => if banner.is_restrictive { "restricted" } else { "open" }.into(),
            "banner" => escape(&banner.words),
            "title" => escape(&title),
            "name" => escape(name),
            "description" => escape(package.description.as_str()),
            "origin" => origin(package, file).into(),
            "counts" => counts(package, findings).into(),
            "omitted" => omitted.as_str().into(),
            _ => unreachable!("page.html has no slot called {slot}"),
        }
    };
    // The page is split before it is filled, so that nothing in the data is taken for a slot.
    let pieces = PAGE.split('$').enumerate();
    let pieces = pieces.map(|(at, piece)| if at % 2 == 0 { piece.into() } else { fill(piece) });
    let pieces: Vec<_> = pieces.collect();
    writing
        .sink
        .entry("", |out| Ok(pieces.iter().try_for_each(|it| out.write_all(it.as_bytes()))?))
}

/// Enters what a report leaves out in the ledger, and gives that as a sentence.
fn omit(writing: &mut Writing) -> String {
    let (files, mut keys) = (writing.files.len(), 0);
    writing.ledger.count_at(Fate::Lost, Subject::FILES, "attached files", files);
    (writing.package as &dyn Record).walk_owners(&mut |record| {
        let key = record.shape().with_role(Role::Key).map(|at| Field::at(record.record_type(), at));
        if let Some(key) = key.filter(|key| !key.text(record).is_empty()) {
            writing.ledger.count(Fate::Lost, Subject::Values(key), 1);
            keys += 1;
        }
    });
    let omissions = [(files, "attached file"), (keys, "system key")];
    let present = omissions.into_iter().filter(|(count, _)| *count > 0);
    match listed(present.map(|(count, noun)| counted(count, noun)), usize::MAX).as_str() {
        "" => String::new(),
        things => format!("It leaves out {things}."),
    }
}

/// The title and the name of the one assembly that the package is about, if there is one.
fn subject<'a>(structure: &Structure<'a>, roots: &[PartId]) -> Option<(String, &'a str)> {
    let mut parts = roots.iter().map(|&id| &structure.parts[id]);
    let first = parts.next()?;
    let rank = |it: &Product| (it.top_level.is_yes(), !it.bom.is_empty());
    let is_alone = parts.next().is_none_or(|it| it.product.map(rank) < first.product.map(rank));
    is_alone.then(|| (first.title(), first.name.as_str()))
}

fn origin(package: &Package, file: &str) -> String {
    let terms = [
        ("File", file),
        ("Package", &package.identifier),
        ("From", &package.originator.name),
        ("System", &package.system),
        ("Created", &package.created),
    ];
    let stated = terms.into_iter().filter(|(_, value)| !value.is_empty());
    stated
        .map(|(term, value)| format!("<div><dt>{term}</dt><dd>{}</dd></div>", escape(value)))
        .collect()
}

fn counts(package: &Package, findings: &Findings) -> String {
    let total = |count: fn(&Product) -> usize| package.products.iter().map(count).sum();
    let counts = [
        (package.products.len(), "item", "count"),
        (total(|it| usize::from(!it.bom.is_empty())), "assembly", "count"),
        (total(|it| it.bom.len()), "BOM line", "count"),
        (total(|it| it.manufacturers.len()), "approved source", "count"),
        (package.changes.len(), "change", "count"),
        (package.all_attachments().len(), "attachment", "count"),
        (findings.count(Severity::Warning), "warning", "warning"),
        (findings.count(Severity::Error), "error", "error"),
    ];
    let [items, others @ ..] = counts;
    let shown = [items].into_iter().chain(others.into_iter().filter(|(count, ..)| *count > 0));
    let tiles = shown.map(|(count, noun, class)| {
        format!("<li class=\"{class}\"><b>{}</li>", counted(count, noun).replacen(' ', "</b> ", 1))
    });
    tiles.collect()
}

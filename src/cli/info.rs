//! `cmconv info`: what an input holds.

use anyhow::Result;

use super::settings::Settings;
use super::{Status, args, console, contents};
use crate::Document;
use crate::formats::Purpose;
use crate::io::limits;
use crate::model::Index;
use crate::render::text::STRONG;
use crate::words::{counted, printable};

/// How many top-level items are named.
const TOPS: usize = 5;

pub fn run(args: &args::Info) -> Result<Status> {
    let settings = Settings::for_reading(&args.reading)?;
    let document = Document::open(&args.input, &settings.options, Purpose::Viewing)?;
    let package = &document.package;
    let one = |value: &str| Vec::from_iter((!value.is_empty()).then(|| value.to_owned()));
    let sections = [
        ("File", one(&document.files.source.name)),
        ("Format", one(document.format().title())),
        ("Markings", contents::restrictions(&document)),
        ("Package", one(&package.identifier)),
        ("About", one(&package.description)),
        ("From", one(&package.originator.name)),
        ("System", one(&package.system)),
        ("Created", one(&package.created)),
        ("Top level", top_level(&document)),
        ("Holds", contents::inventory(&document)),
        ("Files", vec![files(&document)]),
    ];
    let mut text = String::new();
    for (heading, lines) in sections {
        for (at, line) in lines.iter().enumerate() {
            let heading = if at == 0 { heading } else { "" };
            text += &format!("{STRONG}{heading:<11}{STRONG:#}{}\n", printable(line));
        }
    }
    console::print(&text)?;
    Ok(Status::Done)
}

fn top_level(document: &Document) -> Vec<String> {
    let index = Index::new(&document.package);
    // Substitutes and loose parts are in no BOM either, so the sender's own word counts first.
    let flagged = index.products().filter(|(_, it)| it.top_level.is_yes());
    let mut roots: Vec<_> = flagged.map(|(id, _)| id).collect();
    if roots.is_empty() {
        roots = index.roots();
        roots.sort_by_key(|id| index.product(*id).bom.is_empty());
    }
    let named = roots.iter().take(TOPS).map(|id| index.product(*id));
    let named = named.map(|it| format!("{}  {}", it.title(), it.name).trim_end().to_owned());
    named.chain((roots.len() > TOPS).then(|| format!("and {} more", roots.len() - TOPS))).collect()
}

fn files(document: &Document) -> String {
    if document.files.is_empty() {
        return match document.package.all_attachments().len() {
            0 => "none".into(),
            listed => {
                format!("none in this input, which only lists {}", counted(listed, "attachment"))
            }
        };
    }
    let size = limits::size(document.files().map(|(_, size)| size).sum());
    format!("{}, {size}", counted(document.files.len(), "attached file"))
}

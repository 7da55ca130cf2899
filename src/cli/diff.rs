//! `cmconv diff`: what differs in meaning between two inputs.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::rc::Rc;

use anstyle::{AnsiColor, Style};
use anyhow::{Result, ensure};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::settings::Settings;
use super::{Status, args, batch, console};
use crate::analysis::{
    Contents, Description, Difference, Edit, Name, Side, Step, describe, differences,
};
use crate::formats::Purpose;
use crate::io::EntryId;
use crate::model::reflect::RecordType;
use crate::model::{Index, Text};
use crate::render::text::{self, STRONG};
use crate::words::{counted, grouped, printable};
use crate::{Document, Severity};

const REMOVED: Style = AnsiColor::Red.on_default();
const ADDED: Style = AnsiColor::Green.on_default();

pub fn run(args: &args::Diff) -> Result<Status> {
    let paths = [&args.old, &args.new];
    ensure!(paths != [Path::new("-"); 2], "only one of the inputs can be standard input");
    let settings = Settings::for_reading(&args.reading)?;
    let open = |path| Document::open(path, &settings.options, Purpose::Writing);
    let (old, new) = rayon::join(|| open(&args.old), || open(&args.new));
    let documents = [old?, new?];
    let status = compare(args, &documents);
    documents.into_iter().for_each(|document| batch::release(document, true));
    status
}

fn compare(args: &args::Diff, documents @ [old, new]: &[Document; 2]) -> Result<Status> {
    let is_one_format = old.format().name() == new.format().name();
    // An input without files has lost them only if it is of the other's format and packing.
    let has_files = documents.iter().all(|it| !it.files.is_empty())
        || (is_one_format && old.files.source.packing == new.files.source.packing);
    let mut found = differences(&description(old, has_files)?, &description(new, has_files)?);
    found.retain(|it| !args.common || it.one_sided.is_none());
    if !is_one_format && found.iter().any(is_lone_top_flag) && documents.iter().all(has_unused_tops)
    {
        found.retain(|it| !is_lone_top_flag(it));
    }
    let status = if found.is_empty() { Status::Done } else { Status::Faulty };

    let names = documents.each_ref().map(|it| it.files.source.name.as_str());
    if args.format == args::DiffStyle::Json {
        let input =
            |it: &Document| json!({"path": it.files.source.name, "format": it.format().name()});
        let all = json!({
            "format": "cmconv-diff",
            "version": 1,
            "old": input(old),
            "new": input(new),
            "files_compared": has_files,
            "differences": found.iter().map(as_json).collect::<Value>(),
        });
        console::print(&format!("{all:#}\n"))?;
        return Ok(status);
    }
    console::print(&as_text(&found, names, !args.all && !is_one_format))?;
    if let Some(holder) = documents.iter().find(|it| !has_files && !it.files.is_empty()) {
        let (name, files) =
            (&holder.files.source.name, counted(holder.files.len(), "attached file"));
        let message =
            format!("only {name} holds files, so the content of {files} was not compared");
        console::say(&text::heading(Severity::Note, "", &message));
    }
    Ok(status)
}

/// Whether this is an item's top-level flag, of which the other input has none.
fn is_lone_top_flag(Difference { path, edit, one_sided }: &Difference) -> bool {
    one_sided.is_some()
        && path.last().is_some_and(|step| step.record == Some(RecordType::Product))
        && edit.as_ref().is_some_and(|edit| edit.name == Name::Field("", "top_level"))
}

/// Whether no top-level item is used, so that the flags say no more than the structure does.
fn has_unused_tops(Document { package, .. }: &Document) -> bool {
    let index = Index::new(package);
    let lines = package.products.iter().flat_map(|it| &it.bom);
    !lines.filter_map(|it| index.target(&it.child)).any(|it| it.top_level.is_yes())
}

fn description(document: &Document, with_files: bool) -> crate::Result<Description<'_>> {
    let source = &document.files.source;
    let files: Vec<_> = document.files.iter().filter(|_| with_files).collect();
    let content = |(name, id): (_, EntryId)| {
        let (size, digest) =
            (counted(source.entries[id].size as usize, "byte"), source.digest(id)?);
        Ok((name, format!("{size}, SHA-256 {digest:.16}").into()))
    };
    let contents: crate::Result<Contents> = files.into_par_iter().map(content).collect();
    Ok(describe(&document.package, &contents?))
}

fn as_json(difference: &Difference) -> Value {
    let Difference { path, edit, one_sided } = difference;
    let step = |it: &Rc<Step>| json!({"kind": it.noun, "name": it.title, "about": it.gist});
    let change = match path.last().and_then(|step| step.only) {
        Some(Side::Old) if edit.is_none() => "removed",
        Some(Side::New) if edit.is_none() => "added",
        _ => "changed",
    };
    let mut object = json!({"change": change, "path": path.iter().map(step).collect::<Value>()});
    if let Some(Edit { name, old, new, is_list }) = edit {
        let value = |values: &[Text]| match is_list {
            true => values.iter().map(Text::as_str).collect(),
            false => Value::from(values.first().map(Text::as_str)),
        };
        object["field"] = name.to_string().into();
        (object["old"], object["new"]) = (value(old), value(new));
    }
    if let Some(side) = one_sided {
        object["only_in"] = if *side == Side::Old { "old" } else { "new" }.into();
    }
    object
}

/// With `folds`, each kind of value that one side has often and the other never takes one line.
fn as_text(found: &[Difference], names: [&str; 2], folds: bool) -> String {
    if found.is_empty() {
        return String::new();
    }
    let fold = |it: &Difference| it.one_sided.filter(|_| folds).map(|side| (side, it.kind()));
    let mut folded = BTreeMap::<_, u64>::new();
    found.iter().filter_map(fold).for_each(|kind| *folded.entry(kind).or_default() += 1);
    folded.retain(|_, count| *count > 1);

    let [old, new] = names.map(printable);
    let mut text = format!("{STRONG}--- {old}\n+++ {new}{STRONG:#}\n");
    let mut open: &[Rc<Step>] = &[];
    let listed = found.iter().filter(|it| fold(it).is_none_or(|kind| !folded.contains_key(&kind)));
    for (at, Difference { path, edit, .. }) in listed.enumerate() {
        if at == 0 && path.is_empty() {
            _ = writeln!(text, "~ {STRONG}package{STRONG:#}");
        }
        let shared = open.iter().zip(path).take_while(|(a, b)| Rc::ptr_eq(a, b)).count();
        for (depth, step) in path.iter().enumerate().skip(shared) {
            _ = writeln!(text, "{}{}", "    ".repeat(depth), heading(step, depth));
        }
        if let Some(edit) = edit {
            _ = writeln!(text, "{}{}", "    ".repeat(path.len().max(1)), sentence(edit));
        }
        open = path;
    }

    let mut last = None;
    for ((side, kind), count) in &folded {
        if last.replace(side) != Some(side) {
            let name = if *side == Side::Old { &old } else { &new };
            _ = writeln!(text, "\n{STRONG}Kinds of value that only {name} has{STRONG:#}");
        }
        _ = writeln!(text, "{:>9}  {}", grouped(*count), printable(kind));
    }
    let hint =
        if last.is_some() { "; --all lists those kinds, and --common skips them" } else { "" };
    text + &format!("\n{}{hint}\n", counted(found.len(), "difference"))
}

fn heading(Step { noun, title, gist, only, .. }: &Step, depth: usize) -> String {
    let (sign, style) = match only {
        Some(Side::Old) => ('-', REMOVED),
        Some(Side::New) => ('+', ADDED),
        None => ('~', Style::new()),
    };
    let gist = if only.is_some() || depth == 0 { gist } else { "" };
    let (style, name) = (if depth == 0 { style.bold() } else { style }, format!("{noun} {title}"));
    let (name, gap) = (printable(name.trim_end()), if gist.is_empty() { "" } else { "  " });
    format!("{style}{sign} {name}{style:#}{gap}{}", printable(gist))
}

fn sentence(Edit { name, old, new, is_list }: &Edit) -> String {
    let sides = [(old, '-', REMOVED), (new, '+', ADDED)];
    let values = if *is_list {
        let signed = sides.into_iter().flat_map(|(values, sign, style)| {
            values.iter().map(move |it| format!("{style}{sign}{}{style:#}", printable(it)))
        });
        signed.collect::<Vec<_>>().join(", ")
    } else {
        let shown = sides.map(|(values, _, style)| match values.first() {
            Some(value) => format!("{style}{}{style:#}", printable(value)),
            None => "(none)".into(),
        });
        shown.join(" -> ")
    };
    format!("{}: {values}", printable(&name.to_string()))
}

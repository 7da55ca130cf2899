//! `cmconv extract`: the attached files, in a folder for each item or change that lists them.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, bail};

use super::settings::Settings;
use super::{Status, args, console};
use crate::formats::Purpose;
use crate::io::{self, EntryId, Sink, Staged, limits, names};
use crate::model::reflect::Record;
use crate::model::{Attachment, Change, Product};
use crate::words::{counted, listed, printable};
use crate::{Document, Severity, render::text};

pub fn run(args: &args::Extract) -> Result<Status> {
    let settings = Settings::for_reading(&args.reading)?;
    let document = Document::open(&args.input, &settings.options, Purpose::Viewing)?;
    let source = &document.files.source;
    let files: Vec<_> = named(&document).map(|(name, id)| (args.out_dir.join(name), id)).collect();
    for (path, _) in &files {
        if path.is_dir() {
            bail!("{}: a folder is in the way", path.display());
        } else if !args.force {
            io::check_free(path)?;
        }
    }
    document.files.check()?;
    io::make_folder(&args.out_dir)?;
    for (path, id) in &files {
        io::make_folders_within(&args.out_dir, path)?;
        let staged = Staged::replacing(path)?;
        Sink::one_file(&staged, |out| source.copy(*id, out))?;
        staged.commit()?;
        console::print(&format!("{}\n", printable(&path.to_string_lossy())))?;
    }

    let records = document.package.all_attachments().into_iter();
    let absent = records.filter(|it| document.files.find(&it.location).is_none());
    let absent: Vec<_> = absent.map(|it| it.name.or(&it.location)).collect();
    if !absent.is_empty() {
        let (count, names) = (counted(absent.len(), "file"), listed(absent, 3));
        let message = format!("{} lists {count} that it does not hold: {names}", source.name);
        console::say(&text::heading(Severity::Warning, "", &message));
    }
    let size = limits::size(document.files().map(|(_, size)| size).sum());
    let (count, folder) = (counted(files.len(), "file"), args.out_dir.display());
    console::say(&format!("Extracted {count} ({size}) to {folder}\n"));
    Ok(Status::Done)
}

/// Each file once, with a relative path that is safe and is no other's, whatever their case.
fn named(document: &Document) -> impl Iterator<Item = (String, EntryId)> {
    let listings = listings(document);
    let paths: Vec<_> = (document.files.iter())
        .map(|(location, id)| match listings.get(location) {
            Some((owner, attachment)) => (readable(owner, attachment), id),
            None => (names::portable(&location.replace('\\', "/")), id),
        })
        .collect();
    let folders = paths.iter().flat_map(|(path, _)| names::ancestors(path));
    let mut taken: HashSet<_> = folders.map(str::to_lowercase).collect();
    let mut copies = HashMap::<_, usize>::new();
    paths.into_iter().map(move |(path, id)| {
        let mut free = path.clone();
        while !taken.insert(free.to_lowercase()) {
            let copy = copies.entry(path.to_lowercase()).and_modify(|it| *it += 1).or_insert(2);
            let (stem, extension) = split_extension(&path);
            free = format!("{stem} ({copy}){extension}");
        }
        (free, id)
    })
}

/// For each location, the first record that lists it, with the number of its item or change.
fn listings(document: &Document) -> HashMap<&str, (&str, &Attachment)> {
    let package = &document.package;
    let products = package.products.iter().map(|it: &Product| (&*it.number, it as &dyn Record));
    let changes = package.changes.iter().map(|it: &Change| (&*it.number, it as &dyn Record));
    let mut listings = HashMap::new();
    for (number, owner) in products.chain(changes).chain([("", package as &dyn Record)]) {
        owner.walk_owners(&mut |record| {
            if let Some(attachment) = record.as_a::<Attachment>() {
                listings.entry(&*attachment.location).or_insert((number, attachment));
            }
        });
    }
    listings
}

/// `owner/name`. Producers often store a file under a key, and keep its name in the record.
fn readable(owner: &str, Attachment { name, location, .. }: &Attachment) -> String {
    let is_file_name = !split_extension(name).1.is_empty();
    let stored = names::base(location);
    let name = match names::base(name.trim()) {
        "" => stored.to_owned(),
        name if is_file_name || split_extension(stored).1.is_empty() => name.to_owned(),
        _ => stored.to_owned(),
    };
    let name = names::one_step(if name.is_empty() { location } else { &name });
    match owner.trim() {
        "" => name,
        owner => format!("{}/{name}", names::one_step(owner)),
    }
}

/// `a/b` and `.pdf` for `a/b.pdf`.
fn split_extension(path: &str) -> (&str, &str) {
    let extension = Path::new(path).extension().map(|it| it.len() + 1);
    path.split_at_checked(path.len() - extension.unwrap_or_default()).unwrap_or((path, ""))
}

//! Whether an output may be written where it is asked for, and what it may replace.

use std::collections::BTreeSet;
use std::path::Path;

use super::Document;
use crate::formats::{FORMATS, Format, FormatOption, Purpose, Target};
use crate::io::{self, Access, Packing, Source, names};
use crate::words::listed;
use crate::{Error, Options, Result};

/// The target for `path`, if it may be written.
pub fn check_output(path: &Path, options: &Options) -> Result<Target> {
    let target = Target::of(path, options.to.as_deref())?;
    let refuse = |cause: &str| Err(Error::usage(cause).in_file(path.display()));
    let takes_object = |format: &Format| format.options.contains(&FormatOption::Object);
    if options.object.is_some() && !takes_object(target.format) {
        let takers = FORMATS.iter().filter(|it| takes_object(it)).map(|it| it.title);
        return refuse(&format!("--object applies only to {} output", listed(takers, usize::MAX)));
    }
    if !options.force && !io::is_stream(path) {
        io::check_free(path)?;
    }
    if path.is_dir() && !is_empty_or_output(path) {
        return refuse("this folder is not a dump, so not even --force replaces it");
    }
    Ok(target)
}

/// Whether a folder has no file, or is in a format whose outputs are folders.
fn is_empty_or_output(folder: &Path) -> bool {
    let Ok(source) = Source::open(folder, Access::default()) else { return false };
    let writes_folders =
        |(format, _): (&Format, _)| format.forms.iter().any(|it| it.packing == Packing::Folder);
    source.entries.is_empty() || Format::of(&source, None).is_ok_and(writes_folders)
}

/// Fails if replacing the folder `old` by `new` would take a file that is no part of the output that
/// is there. A file is safe if `new` has it too, with the same content.
pub(super) fn check_nothing_else_goes(old: &Path, new: &Path) -> Result<()> {
    if !old.is_dir() || old.is_symlink() {
        return Ok(());
    }
    let mut at_stake = BTreeSet::new();
    for entry in walkdir::WalkDir::new(old) {
        let entry = entry.map_err(|error| Error::usage(error).in_file(old.display()))?;
        let name = entry.path().strip_prefix(old).unwrap_or(entry.path());
        let label = name.to_string_lossy().replace('\\', "/");
        if !entry.file_type().is_dir()
            && !names::is_litter(&label)
            && !io::have_same_content(entry.path(), &new.join(name))
        {
            at_stake.insert(label);
        }
    }
    if !at_stake.is_empty() {
        own_files(old).iter().for_each(|name| _ = at_stake.remove(name));
    }
    if at_stake.is_empty() {
        return Ok(());
    }
    let cause = format!(
        "it holds {}, which is not a dump's own, so not even --force replaces it",
        listed(at_stake, 3)
    );
    Err(Error::usage(cause).in_file(old.display()))
}

/// The files in an output folder that cmconv would have written: its data, and the files that the
/// data lists.
fn own_files(folder: &Path) -> Vec<String> {
    let Ok(source) = Source::open(folder, Access::default()) else { return Vec::new() };
    let Ok((format, _)) = Format::of(&source, None) else { return Vec::new() };
    let all = source.entries.iter().map(|entry| entry.name.clone());
    let (mut own, others): (Vec<_>, Vec<_>) = all.partition(|name| (format.is_data_file)(name));
    if !others.is_empty()
        && let Ok(Document { package, files, .. }) =
            Document::open(folder, &Options::default(), Purpose::Viewing)
    {
        let listed =
            package.all_attachments().into_iter().filter_map(|it| files.find(&it.location));
        own.extend(listed.map(|id| files.source.entries[id].name.clone()));
    }
    own
}

/// Whether what is at `path` is in the format of `target`, and may have been written by cmconv.
pub fn is_own_output(path: &Path, Target { format, .. }: Target) -> bool {
    let Ok(source) = Source::open(path, Access::default()) else { return false };
    let entry = match Format::of(&source, None) {
        _ if source.entries.is_empty() || path.metadata().is_ok_and(|it| it.len() == 0) => {
            return true;
        }
        _ if format.is_report() => 0,
        Ok((its, entry)) if its.name == format.name => entry,
        _ => return false,
    };
    source.head(entry).is_ok_and(|start| (format.may_be_ours)(&start))
}

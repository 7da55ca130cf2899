//! Gives each input of a batch its own output under `--out-dir`.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::inputs::Input;
use crate::formats::Target;
use crate::io::{Staged, is_stream};
use crate::{Error, Result};

/// The output of each input, or the reason that it may not be written.
///
/// An output's name depends on its input's alone. So of two inputs that would share one, the
/// later is refused rather than renamed: a resumed or a split run then agrees with a whole one.
pub fn plan(inputs: &[Input], folder: &Path, target: Target) -> Vec<Result<PathBuf>> {
    let sources: HashMap<_, _> =
        inputs.iter().filter_map(|it| Some((it.path.canonicalize().ok()?, it))).collect();
    let mut claimed = HashMap::new();
    let outputs = inputs.iter().map(|input| {
        let refuse = |cause: String| Err(Error::usage(cause).in_file(input.label()));
        if input.is_stdin() {
            return refuse("it has no name to give its output; use -o".into());
        }
        let output = folder.join(renamed(&input.relative, target));
        let shown = output.display();
        if output.canonicalize().is_ok_and(|it| sources.contains_key(&it)) {
            return refuse(format!("its output, {shown}, would replace an input"));
        }
        let first: &Input = claimed.entry(identity(&output)).or_insert(input);
        if first.path != input.path {
            return refuse(format!("its output, {shown}, is also that of {}", first.label()));
        }
        Ok(output)
    });
    outputs.collect()
}

/// Removes what a killed run left in the folders of these outputs.
pub fn sweep<'a>(outputs: impl Iterator<Item = &'a PathBuf>) {
    let folders: BTreeSet<_> =
        outputs.filter(|it| !is_stream(it)).filter_map(|it| it.parent()).collect();
    folders.into_iter().for_each(|folder| Staged::sweep(&Path::new(".").join(folder)));
}

/// `a/b.pdx` as `a/b.836.xml`.
fn renamed(input: &Path, target: Target) -> PathBuf {
    let name = input.file_name().unwrap_or_default().to_string_lossy();
    let known = Target::by_name(&name).and_then(|its| its.form.stem(&name));
    // The dot in a folder's name, or in `board-1.2`, starts no extension.
    let other = name.rsplit_once('.').filter(|(_, end)| end.chars().all(char::is_alphabetic));
    let stem = known.filter(|stem| !stem.is_empty()).or(other.map(|(stem, _)| stem));
    input.with_file_name(format!("{}.{}", stem.unwrap_or(&name), target.form.suffix))
}

/// What two paths share if they are one file on this system's usual disks.
fn identity(path: &Path) -> PathBuf {
    match cfg!(any(windows, target_os = "macos")) {
        true => path.to_string_lossy().to_lowercase().into(),
        false => path.to_owned(),
    }
}

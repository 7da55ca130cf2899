//! Turns the paths that a user gives into the list of inputs, in an order that never varies.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Result, bail};
use walkdir::{DirEntry, WalkDir};

use super::args;
use crate::error::InFile;
use crate::formats::{FormatOption, Target};
use crate::io::{Access, Packing, Source, decode};
use crate::{ErrorKind, Format, Options};

/// One file, or one folder that is a package.
pub struct Input {
    pub path: PathBuf,
    /// Its path in the tree that `--out-dir` mirrors.
    pub relative: PathBuf,
}

impl Input {
    pub fn named(path: &Path) -> Self {
        let whole = path.file_name().is_none().then(|| path.canonicalize().ok()).flatten();
        let name = whole.as_deref().unwrap_or(path).file_name().unwrap_or_default();
        Self { path: path.to_owned(), relative: name.into() }
    }

    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }

    /// What messages call it.
    pub fn label(&self) -> String {
        if self.is_stdin() { "<stdin>".into() } else { self.path.display().to_string() }
    }
}

#[derive(Default)]
pub struct Inputs {
    pub list: Vec<Input>,
    /// The files in the folders that were searched that are in none of the formats.
    pub passed_over: Vec<PathBuf>,
}

/// Lists the inputs. The folder `except` is not searched, as it holds outputs.
pub fn gather(args: &args::Inputs, options: &Options, except: Option<&Path>) -> Result<Inputs> {
    let access = Access { password: options.password.clone(), max_size: options.max_size };
    let except = except.and_then(|folder| folder.canonicalize().ok());
    let mut search = Search { access, except, found: Inputs::default() };
    for path in &args.paths {
        search.add(Input::named(path), Path::new(""));
    }
    for path in args.files_from.as_deref().map(read_list).transpose()?.unwrap_or_default() {
        let relative = mirrored(&path);
        search.add(Input { path, relative: relative.clone() }, &relative);
    }
    let mut inputs = search.found;
    let mut seen = HashSet::new();
    inputs.list.retain(|input| seen.insert(input.path.clone()));
    if inputs.list.is_empty() && args.paths.is_empty() && inputs.passed_over.is_empty() {
        bail!("the list of --files-from names no input");
    } else if inputs.list.is_empty() {
        let places = args.paths.iter().chain(&args.files_from).map(|path| path.display());
        let places = crate::words::listed(places, 3);
        bail!("{places}: there is nothing in it in any of the formats that cmconv reads");
    }
    Ok(inputs)
}

/// The paths in a file, which has one on each line, or a NUL after each.
fn read_list(file: &Path) -> Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let read = match file == Path::new("-") {
        true => io::stdin().read_to_end(&mut bytes),
        false => fs::File::open(file).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.in_file(file.display())?;
    let text = match String::from_utf8(bytes) {
        Ok(text) => text.trim_start_matches('\u{feff}').to_owned(),
        Err(error) => decode::glance(error.as_bytes()),
    };
    let ends: &[char] = if text.contains('\0') { &['\0'] } else { &['\n', '\r'] };
    Ok(text.split(ends).filter(|line| !line.trim().is_empty()).map(PathBuf::from).collect())
}

/// A listed path as seen from the current folder, with no step that leads up or to the root.
///
/// It depends on no other line of the list, so the parts of a split list agree.
fn mirrored(path: &Path) -> PathBuf {
    let within = env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    let steps = within.unwrap_or(path).components();
    steps.filter(|step| matches!(step, Component::Normal(_))).collect()
}

struct Search {
    access: Access,
    except: Option<PathBuf>,
    found: Inputs,
}

impl Search {
    /// Adds an input or, if it is a folder of inputs, those, mirrored `under` a path.
    fn add(&mut self, input: Input, under: &Path) {
        if !input.path.is_dir() || self.is_package(&input.path) {
            return self.found.list.push(input);
        }
        let mut walk = WalkDir::new(&input.path).min_depth(1).sort_by_file_name().into_iter();
        while let Some(entry) = walk.next() {
            let path = match entry {
                Ok(entry) if entry.file_type().is_dir() => {
                    let is_searched = !is_hidden(&entry) && !self.is_excepted(entry.path());
                    if is_searched && !self.is_package(entry.path()) {
                        continue;
                    }
                    walk.skip_current_dir();
                    is_searched.then(|| entry.into_path())
                }
                Ok(entry) if is_hidden(&entry) => None,
                Ok(entry) if self.is_input(entry.path()) => Some(entry.into_path()),
                Ok(entry) => {
                    self.found.passed_over.push(entry.into_path());
                    None
                }
                // Reading it fails in its turn, so it is reported with the other failures.
                Err(error) => error.path().map(Path::to_owned),
            };
            self.found.list.extend(path.map(|path| {
                let relative = under.join(path.strip_prefix(&input.path).unwrap_or(&path));
                Input { path, relative }
            }));
        }
    }

    fn is_excepted(&self, folder: &Path) -> bool {
        self.except.is_some() && folder.canonicalize().ok() == self.except
    }

    /// Whether a folder is one input: a dump, or an unpacked package with no other in it.
    fn is_package(&self, folder: &Path) -> bool {
        let Ok(top) = Source::top_of(folder) else { return false };
        let Ok((format, entry)) = Format::of(&top, None) else {
            return has_own_suffix(folder) && !self.holds_packages(folder, 0);
        };
        let name = &top.entries[entry].name;
        let is_dump = format.forms.iter().any(|form| form.packing == Packing::Folder)
            && !has_own_suffix(name.as_ref());
        let is_unpacked = format.forms.iter().any(|form| form.stem(name) == Some(""));
        is_dump || (is_unpacked && !self.holds_packages(folder, 1))
    }

    /// Whether there are more than `own` packages below a folder.
    fn holds_packages(&self, folder: &Path, own: usize) -> bool {
        let below = WalkDir::new(folder).min_depth(1).into_iter();
        let below = below.filter_entry(|it| !is_hidden(it) && !self.is_excepted(it.path()));
        let is_package = |path: &Path| {
            has_own_suffix(path)
                || (path.is_file() && self.sure(path).is_ok_and(|it| it.is_some_and(is_standard)))
        };
        below.flatten().filter(|entry| is_package(entry.path())).nth(own).is_some()
    }

    /// A name such as `x.pdx` settles it. For `x.xml` or `x.zip` the content does, and one that
    /// is too damaged to tell counts, so that it is not passed over in silence.
    fn is_input(&self, file: &Path) -> bool {
        if file.metadata().is_ok_and(|kind| !kind.is_file()) {
            return false;
        }
        let extension = file.extension().unwrap_or_default();
        let sheets = crate::formats().filter(|it| it.options.contains(&FormatOption::Columns));
        let is_sheet =
            sheets.flat_map(Format::suffixes_read).any(|it| extension.eq_ignore_ascii_case(it));
        has_own_suffix(file)
            || match self.sure(file) {
                Ok(format) => format.is_some(),
                // Few spreadsheets are BOMs.
                Err(error) => error.kind() != ErrorKind::Unrecognized && !is_sheet,
            }
    }

    /// The format that a file is in beyond doubt. It is opened only if its extension is one of ours.
    fn sure(&self, file: &Path) -> crate::Result<Option<&'static Format>> {
        let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut suffixes = crate::formats().flat_map(Format::suffixes_read);
        if !suffixes.any(|suffix| suffix.rsplit('.').next() == Some(&extension)) {
            return Ok(None);
        }
        let source = Source::open(file, self.access.clone())?;
        let (format, _) = Format::of(&source, None)?;
        Ok(format.is_sure_of(&source)?.then_some(format))
    }
}

/// Whether a format is one of the standards, whose files are seldom attached to another package.
fn is_standard(format: &Format) -> bool {
    format.schema.is_some()
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Whether a name has a suffix that only a standard's files have, as `.json` is not.
fn has_own_suffix(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Target::by_name(&name).is_some_and(|target| is_standard(target.format))
}

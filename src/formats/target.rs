//! Tells the format and form of an output by its name.

use std::path::Path;

use super::{FORMATS, Form, Format};
use crate::io::{Packing, names};
use crate::words::{listed, suggestion};
use crate::{Error, Result};

/// The format and form of an output.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub format: &'static Format,
    pub form: &'static Form,
}

impl Target {
    fn all() -> impl Iterator<Item = Self> {
        FORMATS
            .iter()
            .flat_map(|&format| format.forms.iter().map(move |form| Self { format, form }))
    }

    /// The format with this name, or the format and form with this suffix.
    pub(super) fn named(name: &str) -> Result<(&'static Format, Option<&'static Form>)> {
        let name = name.trim_start_matches('.').to_lowercase();
        let by_name =
            FORMATS.iter().find(|format| format.name == name).map(|format| (*format, None));
        let by_suffix =
            || Self::all().find(|it| it.form.suffix == name).map(|it| (it.format, Some(it.form)));
        by_name.or_else(by_suffix).ok_or_else(|| {
            let names = || FORMATS.iter().map(|format| format.name);
            let (hint, names) = (suggestion(&name, names()), listed(names(), usize::MAX));
            Error::usage(format_args!("\"{name}\" is not a format; the formats are {names}{hint}"))
        })
    }

    /// The usual form of the format with this name, or the form with this suffix.
    pub fn usual(name: &str) -> Result<Self> {
        Self::named(name)
            .map(|(format, form)| Self { format, form: form.unwrap_or(&format.forms[0]) })
    }

    /// The target whose suffix a file's name has.
    pub fn by_name(name: &str) -> Option<Self> {
        let fitting = Self::all().filter(|target| target.form.stem(name).is_some());
        fitting.max_by_key(|target| target.form.suffix.len())
    }

    /// The target for `path`, by its name unless a format is `stated`.
    pub fn of(path: &Path, stated: Option<&str>) -> Result<Self> {
        let text = path.to_string_lossy();
        let name = names::base(text.trim_end_matches(['/', '\\']));
        let Some((format, form)) = stated.map(Self::named).transpose()? else {
            return Self::by_name(name).ok_or_else(|| {
                let suffixes = Self::all().map(|target| format!(".{}", target.form.suffix));
                let suffixes = listed(suffixes, usize::MAX).replace(" and ", " or ");
                let cause = format!("the name tells no format: use --to, or end it in {suffixes}");
                Error::usage(cause).in_file(path.display())
            });
        };
        let forms = || format.forms.iter();
        let last_part = |text: &str| text.rsplit('.').next().unwrap_or_default().to_lowercase();
        let by_name = || forms().find(|form| last_part(form.suffix) == last_part(name));
        // A pipe takes text best, and cannot take a folder.
        let for_pipe = || {
            let text = forms().find(|form| form.is_text);
            text.or_else(|| forms().find(|form| form.packing != Packing::Folder))
        };
        let is_stream = crate::io::is_stream(path);
        let form = form.or_else(by_name).or_else(|| is_stream.then(for_pipe)?);
        match form.unwrap_or(&format.forms[0]) {
            form if is_stream && form.packing == Packing::Folder => {
                Ok(Self { format, form: for_pipe().unwrap_or(form) })
            }
            form => Ok(Self { format, form }),
        }
    }
}

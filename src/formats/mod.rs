//! The table of formats. Adding a format takes its own folder and one row here.

pub(crate) mod bom;
mod eia836;
mod html;
mod json;
#[cfg(test)]
mod mapping;
mod mil2549;
mod pdx;
mod step;

use std::path::Path;

use crate::carry::{Fate, Field, Ledger};
use crate::findings::{Findings, Rule};
use crate::io::dtd::Dtd;
use crate::io::{EntryId, Files, Packing, Sink, Source, names, xml};
use crate::model::Package;
use crate::words::{listed, suggestion};
use crate::{Error, Options, Result};

pub(crate) static FORMATS: &[&Format] = &[
    &pdx::FORMAT,
    &eia836::FORMAT,
    &mil2549::FORMAT,
    &step::FORMAT,
    &json::FORMAT,
    &bom::FORMAT,
    &html::FORMAT,
];

crate::findings::rules! {
    /// The data has no markings, and the target has fields for them.
    ///
    /// A security class, distribution statement, export control or rights legend is never
    /// invented, so those fields are left empty.
    ///
    /// Help: set [markings] in cmconv.toml, or give --markings none if the data is unrestricted
    UNMARKED: Warning = "conversion" / "unmarked";
}

/// A format that cmconv reads or writes. [`crate::formats()`] lists them.
#[derive(Debug)]
pub struct Format {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// The first is the usual one.
    pub(crate) forms: &'static [Form],
    /// What messages call the place where it carries values, if it has one.
    pub(crate) extension: Option<&'static str>,
    pub(crate) recognize: fn(&Source) -> Result<Recognition>,
    pub(crate) read: Option<fn(&mut Reading) -> Result<Package>>,
    pub(crate) write: fn(&mut Writing) -> Result<()>,
    pub(crate) schema: Option<fn() -> String>,
    /// The native place of each field, for the table in the docs.
    #[cfg_attr(not(test), expect(dead_code))]
    pub(crate) mapping: Option<fn() -> Places>,
    pub(crate) rules: &'static [&'static [&'static Rule]],
}

type Places = Vec<(Field, String)>;

/// One way of storing a format.
#[derive(Debug)]
pub(crate) struct Form {
    /// How the names of such files end, without the first dot.
    pub suffix: &'static str,
    pub packing: Packing,
    pub holds_files: bool,
}

impl Form {
    const fn new(suffix: &'static str, packing: Packing) -> Self {
        Self { suffix, packing, holds_files: false }
    }

    const fn with_files(self) -> Self {
        Self { holds_files: true, ..self }
    }

    /// `name` without this form's suffix, if it has it.
    pub fn stem<'a>(&self, name: &'a str) -> Option<&'a str> {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(self.suffix.len())?)?;
        let stem = stem.strip_suffix('.').or(stem.is_empty().then_some(stem))?;
        end.eq_ignore_ascii_case(self.suffix).then_some(stem)
    }
}

/// Whether an input is in a format.
pub(crate) enum Recognition {
    /// It is, and reading starts at this entry.
    Sure(EntryId),
    /// It is, unless another format is sure.
    Likely(EntryId),
    /// It is not, and this says why, should no other format know it.
    Hint(Error),
    No,
}

/// What a reader is given.
pub(crate) struct Reading<'a> {
    pub source: &'a Source,
    /// The entry that the format was recognized by.
    pub entry: EntryId,
    pub options: &'a Options,
    /// The DTD to check against in place of the format's own.
    pub dtd: Option<&'a Dtd>,
    /// Whether the package may be written. If not, what only a writer needs can be skipped.
    pub is_for_writing: bool,
    pub findings: &'a mut Findings,
    pub files: &'a mut Files,
}

/// What a writer is given.
pub(crate) struct Writing<'a> {
    pub package: &'a Package,
    pub files: &'a Files,
    pub options: &'a Options,
    pub form: &'static Form,
    pub sink: &'a mut Sink,
    /// What was found in the package. A writer may add to it.
    pub findings: &'a mut Findings,
    pub ledger: &'a mut Ledger,
}

impl Writing<'_> {
    /// Copies the attached files into `folder` of the output, if its form holds files.
    pub fn attach(&mut self, folder: &str) -> Result<()> {
        if self.form.holds_files { self.sink.attach(self.files, folder) } else { Ok(()) }
    }

    /// Enters something that the output lacks in the ledger.
    pub fn lose(&mut self, field: Field, count: usize) {
        self.ledger.count(Fate::Lost, field, count);
    }
}

impl Format {
    /// Its name on the command line, such as `pdx`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its name in prose, such as `MIL-STD-2549`.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// How the names of its files end, the usual one first.
    pub fn suffixes(&self) -> impl Iterator<Item = &'static str> {
        self.forms.iter().map(|form| form.suffix)
    }

    /// Its DTD or its SQL, if it has one.
    pub fn schema(&self) -> Option<String> {
        self.schema.map(|schema| schema())
    }

    /// The format with this name or suffix.
    pub fn named(name: &str) -> Result<&'static Self> {
        Target::named(name).map(|(format, _)| format)
    }

    /// Whether it is only written, for people to look at. Such an output shows the errors in the
    /// data, so they do not hold it back, and its writer accounts for the attached files.
    pub(crate) fn is_report(&self) -> bool {
        self.read.is_none()
    }

    /// Whether an input is in this format beyond doubt.
    pub(crate) fn is_sure_of(&self, source: &Source) -> Result<bool> {
        Ok(matches!((self.recognize)(source)?, Recognition::Sure(_)))
    }

    /// The format of an input, and the entry where reading starts.
    pub(crate) fn of(source: &Source, stated: Option<&str>) -> Result<(&'static Self, EntryId)> {
        let stated = stated.map(Self::named).transpose()?;
        let candidates =
            FORMATS.iter().filter(|it| stated.is_none_or(|stated| stated.name == it.name));
        let (mut likely, mut hint) = (None, None);
        for &format in candidates {
            match (format.recognize)(source)? {
                Recognition::Sure(entry) => return Ok((format, entry)),
                Recognition::Likely(entry) => likely = likely.or(Some((format, entry))),
                Recognition::Hint(error) => hint = hint.or(Some(error)),
                Recognition::No => {}
            }
        }
        match (likely, stated) {
            (Some(found), _) => Ok(found),
            (None, None) => Err(hint.map_or_else(|| unrecognized(source), Ok)?),
            (None, Some(stated)) => match Self::of(source, None) {
                Ok((other, _)) if other.is_sure_of(source)? => Err(Error::unrecognized(
                    format_args!("this is {}, not {}", other.title, stated.title),
                )),
                // Its reader can say best what is wrong with a file.
                _ if source.packing == Packing::File => Ok((stated, 0)),
                _ => Err(hint.unwrap_or_else(|| {
                    Error::unrecognized(format_args!("it holds no {} data", stated.title))
                })),
            },
        }
    }
}

fn unrecognized(source: &Source) -> Result<Error> {
    if let Some(archive) = source.other_archive()? {
        return Ok(Error::unrecognized(format_args!("this is a {archive} file: unpack it first")));
    }
    let is_package =
        |name: &str| Target::by_name(name).is_some_and(|it| it.format.schema.is_some());
    if let (Packing::Zip | Packing::Folder, Some(&inner)) =
        (source.packing, source.named(is_package).first())
    {
        let (inner, advice) = (
            &source.entries[inner].name,
            match source.packing {
                Packing::Zip => "unpack the zip first",
                _ => "name that, or convert them all with --to FORMAT and --out-dir DIR",
            },
        );
        let cause = format!("this is no package itself, but holds {inner}: {advice}");
        return Ok(Error::unrecognized(cause));
    }
    let what = match source.packing {
        Packing::Folder => "this folder".into(),
        Packing::Zip => "this zip".into(),
        Packing::File => match (source.head(0)?, xml::root_name(&source.head(0)?)) {
            (head, _) if head.trim().is_empty() => {
                return Err(Error::malformed("the input is empty"));
            }
            (_, Some(root)) => format!("this XML document, whose root is <{root}>,"),
            (head, None) if head.trim_start().starts_with('<') => {
                return Err(Error::malformed("the file is cut off or damaged: it has no element")
                    .at_line(head.lines().count() as u32));
            }
            _ => "this file".into(),
        },
    };
    let readable = FORMATS.iter().filter(|format| format.read.is_some());
    let titles = listed(readable.map(|format| format.title), usize::MAX);
    Ok(Error::unrecognized(format_args!(
        "{what} is in none of the formats that cmconv reads: {titles}"
    )))
}

/// The format and form of an output.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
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
    fn named(name: &str) -> Result<(&'static Format, Option<&'static Form>)> {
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
            let text = forms().find(|form| form.suffix.ends_with("xml") || form.suffix == "csv");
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

//! Tells the format of an input by its content.

use super::{FORMATS, Format, Target};
use crate::io::{EntryId, Packing, Source, xml};
use crate::words::listed;
use crate::{Error, Result};

/// Whether an input is in a format.
pub enum Recognition {
    /// It is, and reading starts at this entry.
    Sure(EntryId),
    /// It is, unless another format is sure.
    Likely(EntryId),
    /// It is not, and this says why, should no other format know it.
    Hint(Error),
    No,
}

impl Format {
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

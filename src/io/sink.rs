//! An output as a list of entries: one file, the files of a zip, or those of a folder.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use zip::CompressionMethod::Stored;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Files, Staged, names};
use crate::error::InFile;
use crate::{Error, Result};

/// How the files of one input or output are held together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    File,
    Zip,
    Folder,
}

/// Takes the entries of one output.
pub struct Sink {
    pub packing: Packing,
    path: PathBuf,
    label: String,
    zip: Option<ZipWriter<BufWriter<Labelled>>>,
    taken: HashSet<String>,
    halt: Halt,
    /// Whether a document in the zip is too large for an ordinary entry.
    is_large: bool,
}

/// Lets another thread say that an output is not wanted after all.
#[derive(Clone, Default)]
pub struct Halt(Arc<AtomicBool>);

impl Halt {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn check(&self) -> Result<()> {
        let is_set = self.0.load(Ordering::Relaxed);
        if is_set { Err(Error::usage("the output is no longer wanted")) } else { Ok(()) }
    }
}

impl Sink {
    /// Lets `write` add the entries of an output, and finishes that. The sink refuses further entries
    /// once `halt` is set.
    ///
    /// A zip entry of 4 GiB or more must be announced before it starts, in a form that old programs
    /// cannot read. So that is done only if one turns out that large, by starting again.
    pub fn fill<T>(
        staged: &Staged,
        packing: Packing,
        halt: &Halt,
        mut write: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut sink = Self::new(staged, packing, halt)?;
        let mut written = write(&mut sink);
        if sink.is_large {
            drop(sink);
            fs::remove_file(staged.path())?;
            sink = Self { is_large: true, ..Self::new(staged, packing, halt)? };
            written = write(&mut sink);
        }
        written.and_then(|value| sink.finish().map(|()| value))
    }

    /// Writes an output that is one file.
    pub fn one_file(
        staged: &Staged,
        fill: impl Fn(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        Self::fill(staged, Packing::File, &Halt::default(), |sink| sink.entry("", &fill))
    }

    fn new(staged: &Staged, packing: Packing, halt: &Halt) -> Result<Self> {
        let (path, label, halt) = (staged.path(), staged.label(), halt.clone());
        let (zip, taken, is_large) = Default::default();
        let mut sink = Self { packing, path, label, zip, taken, halt, is_large };
        if packing == Packing::Zip {
            sink.zip = Some(ZipWriter::new(sink.create(&sink.path)?).set_auto_large_file());
        }
        Ok(sink)
    }

    /// The path of a [`Packing::File`] output, for a library that opens it itself.
    pub fn path(&self) -> &Path {
        &self.path
    }

    fn create(&self, path: &Path) -> Result<BufWriter<Labelled>> {
        let made = path.parent().map_or(Ok(()), fs::create_dir_all);
        let file = made.and_then(|()| File::create_new(path)).in_file(&self.label)?;
        Ok(BufWriter::with_capacity(
            1 << 18,
            Labelled { file, label: self.label.clone(), failure: None },
        ))
    }

    /// Adds an entry. A [`Packing::File`] output takes one, whatever its name.
    pub fn entry(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let (is_limited, mut is_too_large) = (self.zip.is_some() && !self.is_large, false);
        let added =
            self.add(name, zip_options().large_file(self.is_large), |out| match is_limited {
                true => fill(&mut Limited {
                    out,
                    room: u64::from(u32::MAX) - 1,
                    is_full: &mut is_too_large,
                }),
                false => fill(out),
            });
        self.is_large |= is_too_large;
        added
    }

    fn add(
        &mut self,
        name: &str,
        options: SimpleFileOptions,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        self.halt.check()?;
        self.taken.insert(name.to_owned());
        if let Some(zip) = &mut self.zip {
            zip.start_file(name, options).in_file(&self.label)?;
            let mut out = BufWriter::with_capacity(1 << 16, zip);
            fill(&mut out)?;
            return Ok(out.into_inner().map(drop).map_err(io::IntoInnerError::into_error)?);
        }
        let in_folder = self.packing == Packing::Folder;
        let mut out =
            self.create(&if in_folder { self.path.join(name) } else { self.path.clone() })?;
        fill(&mut out)?;
        close(out)
    }

    /// Adds attached files under `folder`, each with a name that is safe there.
    pub fn attach(&mut self, files: &Files, folder: &str) -> Result<()> {
        self.halt.check()?;
        let is_zip = self.zip.is_some();
        let mut copy_all = || {
            let safe = if is_zip { names::contained } else { names::portable };
            let files_by_name: Vec<_> = files.iter().map(|(name, id)| (safe(name), id)).collect();
            let folders = files_by_name.iter().flat_map(|(name, _)| names::ancestors(name));
            self.taken.extend(folders.map(|name| format!("{folder}{name}")));
            for (mut name, id) in files_by_name {
                while self.taken.contains(&format!("{folder}{name}")) {
                    name.insert(0, '_');
                }
                let name = format!("{folder}{name}");
                if let Some(zip) = &mut self.zip
                    && files.source.copy_packed(id, zip, &name)?
                {
                    self.taken.insert(name);
                    continue;
                }
                // What is not text is mostly packed already, so it is stored as it is.
                let options = match is_zip && files.source.is_text(id)? {
                    true => zip_options(),
                    false => zip_options().compression_method(Stored).compression_level(None),
                };
                let large = files.source.entries[id].size >= u64::from(u32::MAX);
                self.add(&name, options.large_file(large), |out| files.source.copy(id, out))?;
            }
            Ok(())
        };
        if is_zip {
            let (copied, checked) = rayon::join(copy_all, || files.check());
            checked.and(copied)
        } else {
            copy_all()
        }
    }

    fn finish(self) -> Result<()> {
        match self.zip {
            Some(zip) => close(zip.finish().in_file(&self.label)?),
            None if self.packing == Packing::Folder => {
                fs::create_dir_all(&self.path).in_file(&self.label)
            }
            None => Ok(()),
        }
    }
}

/// No clock, so that the same input gives the same bytes.
fn zip_options() -> SimpleFileOptions {
    // Deflating at level 2 is three times as fast as at 6, for a third more bytes.
    let options = SimpleFileOptions::default().compression_level(Some(2));
    options.last_modified_time(zip::DateTime::DEFAULT).unix_permissions(0o644)
}

/// Takes only so many bytes.
struct Limited<'a> {
    out: &'a mut (dyn Write + Send),
    room: u64,
    is_full: &'a mut bool,
}

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(room) = self.room.checked_sub(bytes.len() as u64) else {
            *self.is_full = true;
            return Err(io::ErrorKind::FileTooLarge.into());
        };
        self.room = room;
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A file whose errors name the output, so that a full disk is not blamed on the input.
///
/// After a failed write it only moves on. The zip writer finishes its archive when it is dropped,
/// and would print a second failure on standard error.
struct Labelled {
    file: File,
    label: String,
    failure: Option<Error>,
}

fn close(mut out: BufWriter<Labelled>) -> Result<()> {
    out.flush()?;
    out.get_mut().failure.take().map_or(Ok(()), Err)
}

impl Write for Labelled {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.failure.is_some() {
            self.file.seek_relative(bytes.len() as i64)?;
        } else if let Err(error) = self.file.write_all(bytes).in_file(&self.label) {
            return Err(self.failure.insert(error).clone().into());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Labelled {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        Ok(self.file.seek(to).in_file(&self.label)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "compresses 8 GiB"]
    fn a_zipped_document_may_be_larger_than_4_gib() {
        let folder = tempfile::tempdir().unwrap();
        let (path, block) = (folder.path().join("x.zip"), vec![b' '; 1 << 20]);
        let staged = Staged::beside(&path).unwrap();
        let document =
            |out: &mut (dyn Write + Send)| Ok((0..4_097).try_for_each(|_| out.write_all(&block))?);
        Sink::fill(&staged, Packing::Zip, &Halt::default(), |sink| sink.entry("pdx.xml", document))
            .unwrap();
        staged.commit().unwrap();
        let mut zip = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
        let read = std::io::copy(&mut zip.by_name("pdx.xml").unwrap(), &mut std::io::sink());
        assert_eq!(read.unwrap(), 4_097 << 20);
    }
}

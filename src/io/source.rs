//! An input as a list of entries: one file, the files of a zip, or those of a folder.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::TempPath;

use super::interrupt::Watched;
use zip::{ZipArchive, ZipWriter};

use super::unzip::{self, Reopened};
use super::{DUPLICATE_ENTRY, LINK_NOT_FOLLOWED, Packing, limits, names, staged};
use crate::error::InFile;
use crate::findings::Findings;
use crate::{Error, Result};

/// What opening an input may need.
#[derive(Clone, Debug, Default)]
pub struct Access {
    pub password: Option<String>,
    /// Replaces the limits on inflated size.
    pub max_size: Option<u64>,
}

/// The position of an entry in its [`Source`].
pub type EntryId = usize;

#[derive(Debug)]
pub struct Entry {
    pub name: String,
    pub size: u64,
    /// What else its name may say, where the zip leaves that open.
    pub readings: Vec<String>,
    place: Place,
}

#[derive(Debug)]
enum Place {
    Disk(PathBuf),
    Zip { index: usize, packed: u64, encrypted: bool },
}

/// An opened input.
#[derive(Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    pub path: PathBuf,
    pub packing: Packing,
    pub entries: Vec<Entry>,
    archive: Option<ZipArchive<Reopened>>,
    links: Vec<String>,
    access: Access,
    /// The copy of an input that cannot be read twice. It is deleted with the source.
    _spool: Option<(TempPath, Watched)>,
}

impl Source {
    /// Opens a file, a folder, or standard input for `-`.
    pub fn open(path: &Path, access: Access) -> Result<Self> {
        Self::to_depth(path, access, usize::MAX)
    }

    /// Opens a folder as if it had no folders in it.
    pub fn top_of(folder: &Path) -> Result<Self> {
        Self::to_depth(folder, Access::default(), 1)
    }

    fn to_depth(path: &Path, access: Access, depth: usize) -> Result<Self> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
        let spool = match is_stdin {
            true => Some(spool(io::stdin().lock())),
            false => {
                let kind = fs::metadata(path).in_file(&name)?;
                (!kind.is_file() && !kind.is_dir()).then(|| spool(File::open(path)?))
            }
        };
        let spool = spool.transpose().in_file(&name)?;
        let mut source = Self {
            path: spool.as_ref().map_or(path, |(copy, _)| copy).to_owned(),
            name,
            packing: Packing::File,
            entries: Vec::new(),
            archive: None,
            links: Vec::new(),
            access,
            _spool: spool,
        };
        let listed =
            if source.path.is_dir() { source.list_folder(depth) } else { source.list_file() };
        listed.in_file(&source.name)?;
        Ok(source)
    }

    fn list_file(&mut self) -> Result<()> {
        let mut start = Vec::new();
        File::open(&self.path)?.take(4).read_to_end(&mut start)?;
        if start.is_empty() {
            return Err(Error::malformed("the input is empty"));
        }
        if [b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"].iter().any(|magic| start == **magic) {
            return self.list_zip();
        }
        let name = names::base(&self.name).to_owned();
        let size = fs::metadata(&self.path)?.len();
        self.add(name, size, Vec::new(), Place::Disk(self.path.clone()))
    }

    fn list_zip(&mut self) -> Result<()> {
        let archive = ZipArchive::new(Reopened::new(&self.path))?;
        for index in 0..archive.len() {
            let entry = archive.by_index_data(index)?;
            // Many programs write UTF-8 names without the flag that says so.
            let name =
                str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name())?;
            let readings = unzip::readings(entry.name_raw());
            let (packed, encrypted) = (entry.compressed_size(), entry.encrypted());
            if !entry.is_dir() {
                unzip::check_method(&name, entry.compression())?;
                let place = Place::Zip { index, packed, encrypted };
                // Some programs on Windows write backslashes, which the zip format forbids.
                self.add(name.replace('\\', "/"), entry.size(), readings, place)?;
            }
        }
        let total = self.entries.iter().fold(0, |sum, entry| entry.size.saturating_add(sum));
        let most = self.access.max_size.unwrap_or(limits::INFLATED);
        if total > most {
            return Err(too_large("the zip", total, most));
        }
        (self.packing, self.archive) = (Packing::Zip, Some(archive));
        Ok(())
    }

    fn list_folder(&mut self, depth: usize) -> Result<()> {
        self.packing = Packing::Folder;
        let walk = walkdir::WalkDir::new(&self.path).min_depth(1).max_depth(depth);
        // A repository's history is not for the receiver, and nor is an output under way.
        let is_private = |found: &walkdir::DirEntry| {
            let name = found.file_name().to_string_lossy();
            found.depth() == 1
                && ([".git", ".hg", ".svn"].contains(&&*name) || name.starts_with(staged::PREFIX))
        };
        for found in walk.sort_by_file_name().into_iter().filter_entry(|it| !is_private(it)) {
            let found = found.map_err(io::Error::from)?;
            let steps = found.path().strip_prefix(&self.path).unwrap_or(found.path()).iter();
            let name = steps.map(|step| step.to_string_lossy()).collect::<Vec<_>>().join("/");
            if found.file_type().is_symlink() {
                self.links.push(name);
            } else if found.file_type().is_file() {
                let size = found.metadata().map_err(io::Error::from)?.len();
                self.add(name, size, Vec::new(), Place::Disk(found.into_path()))?;
            }
        }
        Ok(())
    }

    fn add(&mut self, name: String, size: u64, readings: Vec<String>, place: Place) -> Result<()> {
        if self.entries.len() == limits::ENTRIES {
            return Err(Error::limit(format_args!("more than {} files", limits::ENTRIES)));
        }
        if !names::is_litter(&name) {
            self.entries.push(Entry { name, size, readings, place });
        }
        Ok(())
    }

    /// The kind of archive that a file is, if it is one that cannot be opened.
    pub fn other_archive(&self) -> Result<Option<&'static str>> {
        const MAGIC: [(&str, usize, &[u8]); 6] = [
            ("gzip", 0, b"\x1f\x8b\x08"),
            ("xz", 0, b"\xfd7zXZ"),
            ("Zstandard", 0, b"\x28\xb5\x2f\xfd"),
            ("7-Zip", 0, b"7z\xbc\xaf"),
            ("RAR", 0, b"Rar!\x1a"),
            ("tar", 257, b"ustar"),
        ];
        let mut start = Vec::new();
        if self.packing == Packing::File {
            File::open(&self.path)?.take(512).read_to_end(&mut start)?;
        }
        let is_at = |at: usize, magic| start.get(at..).is_some_and(|rest| rest.starts_with(magic));
        Ok(MAGIC.iter().find(|(_, at, magic)| is_at(*at, *magic)).map(|(kind, ..)| *kind))
    }

    pub fn is_encrypted(&self) -> bool {
        self.entries.iter().any(|it| matches!(it.place, Place::Zip { encrypted: true, .. }))
    }

    /// Reports what is odd about the container itself.
    pub fn report(&self, findings: &mut Findings) {
        if self.archive.as_ref().is_some_and(ZipArchive::has_duplicate_names) {
            findings.push(
                DUPLICATE_ENTRY
                    .finding("two entries of the zip have the same name")
                    .losing("a zip entry with a repeated name", 1),
            );
        }
        for link in &self.links {
            let message = format!("{link} is a link, and was left out");
            findings.push(LINK_NOT_FOLLOWED.finding(message).about(link).losing(link, 1));
        }
    }

    /// The entries whose last step, in lower case, passes `test`, the least deep first.
    pub fn named(&self, test: impl Fn(&str) -> bool) -> Vec<EntryId> {
        let name = |id: &EntryId| &self.entries[*id].name;
        let passes = |id: &EntryId| test(&names::base(name(id)).to_lowercase());
        let mut found: Vec<_> = (0..self.entries.len()).filter(passes).collect();
        found.sort_by_key(|id| name(id).matches(['/', '\\']).count());
        found
    }

    /// The start of an entry's name, up to and with its last slash.
    pub fn folder_of(&self, id: EntryId) -> &str {
        let name = &self.entries[id].name;
        &name[..name.len() - names::base(name).len()]
    }

    /// What messages call an entry.
    pub fn label(&self, id: EntryId) -> String {
        match self.packing {
            Packing::File => self.name.clone(),
            _ => format!("{}/{}", self.name.trim_end_matches('/'), self.entries[id].name),
        }
    }

    /// Gives an entry's bytes to `consume`. An error that names no file gets the entry's name.
    pub fn stream<T>(
        &self,
        id: EntryId,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> Result<T>,
    ) -> Result<T> {
        let open = || match self.entries[id].place {
            Place::Disk(ref path) => consume(&mut File::open(path)?),
            Place::Zip { index, encrypted, .. } => {
                let mut archive = self.archive();
                let inner = match &self.access.password {
                    Some(password) if encrypted => {
                        archive.by_index_decrypt(index, password.as_bytes())?
                    }
                    _ => archive.by_index(index)?,
                };
                consume(&mut limits::Exact { inner, left: self.entries[id].size })
            }
        };
        open().map_err(|error| error.in_file(self.label(id)))
    }

    /// As [`stream`](Self::stream), for an entry whose content will be held in memory.
    pub fn parse<T>(
        &self,
        id: EntryId,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> Result<T>,
    ) -> Result<T> {
        if let Entry { size, place: Place::Zip { packed, .. }, .. } = self.entries[id] {
            let usual = limits::ANY_RATIO_UP_TO.max(packed.saturating_mul(limits::RATIO));
            let most = self.access.max_size.unwrap_or(usual);
            if size > most {
                return Err(too_large("this entry", size, most).in_file(self.label(id)));
            }
        }
        self.stream(id, consume)
    }

    /// The start of an entry, as text, for telling formats apart.
    pub fn head(&self, id: EntryId) -> Result<String> {
        self.stream(id, |input| {
            let mut start = Vec::new();
            input.take(128 << 10).read_to_end(&mut start)?;
            Ok(super::decode::glance(&start))
        })
    }

    /// Whether an entry starts as text does.
    pub(super) fn is_text(&self, id: EntryId) -> Result<bool> {
        let mut start = Vec::new();
        self.stream(id, |input| Ok(input.take(512).read_to_end(&mut start)?))?;
        let is_utf8 = str::from_utf8(&start).err().is_none_or(|it| it.error_len().is_none());
        Ok(is_utf8 && !start.contains(&0))
    }

    /// Reads an entry to its end, which checks a zip's CRC.
    pub fn check(&self, id: EntryId) -> Result<()> {
        match self.entries[id].place {
            Place::Disk(_) => Ok(()),
            Place::Zip { .. } => self.copy(id, &mut io::sink()),
        }
    }

    /// Copies an entry's bytes. An error of `out` must name its own file.
    pub fn copy(&self, id: EntryId, out: &mut dyn Write) -> Result<()> {
        let capacity = buffer_size(self.entries[id].size);
        self.stream(id, |input| Ok(io::copy(&mut BufReader::with_capacity(capacity, input), out)?))
            .map(drop)
    }

    /// Copies an entry into a zip as it is packed, if it can be. That does not check its CRC.
    pub(super) fn copy_packed(
        &self,
        id: EntryId,
        zip: &mut ZipWriter<impl Write + Seek>,
        name: &str,
    ) -> Result<bool> {
        let Place::Zip { index, encrypted: false, .. } = self.entries[id].place else {
            return Ok(false);
        };
        let mut archive = self.archive();
        let entry = archive.by_index_raw(index).in_file(self.label(id))?;
        if entry.is_symlink() {
            return Ok(false);
        }
        zip.raw_copy_file_rename(entry, name).in_file(self.label(id))?;
        Ok(true)
    }

    fn archive(&self) -> ZipArchive<Reopened> {
        self.archive.clone().expect("a zip entry has an archive")
    }

    /// The SHA-256 of an entry's bytes.
    pub fn digest(&self, id: EntryId) -> Result<String> {
        self.stream(id, |input| Ok(sha256(input)?))
    }

    /// The SHA-256 of the file, or for a folder that of its `sha256sum` listing.
    pub fn sha256(&self) -> Result<String> {
        if self.packing != Packing::Folder {
            return File::open(&self.path).and_then(sha256).in_file(&self.name);
        }
        let mut listing = String::new();
        for (id, entry) in self.entries.iter().enumerate() {
            listing += &format!("{}  {}\n", self.digest(id)?, entry.name);
        }
        Ok(sha256(listing.as_bytes())?)
    }
}

fn sha256(input: impl Read) -> io::Result<String> {
    let (mut input, mut hasher) = (BufReader::with_capacity(1 << 16, input), Sha256::new());
    while let bytes @ [_, ..] = input.fill_buf()? {
        hasher.update(bytes);
        let count = bytes.len();
        input.consume(count);
    }
    Ok(names::hex(&hasher.finalize()))
}

fn buffer_size(content: u64) -> usize {
    content.clamp(1 << 10, 1 << 18) as usize
}

fn too_large(what: &str, size: u64, most: u64) -> Error {
    let (size, most) = (limits::size(size), limits::size(most));
    Error::limit(format_args!("{what} inflates to {size}, over {most}; --max-size raises that"))
}

fn spool(mut input: impl Read) -> io::Result<(TempPath, Watched)> {
    let mut file = tempfile::NamedTempFile::new()?;
    let watched = Watched::new(file.path());
    io::copy(&mut input, &mut file)?;
    Ok((file.into_temp_path(), watched))
}

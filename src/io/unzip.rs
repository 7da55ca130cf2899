//! What reading a zip needs besides the zip crate: names, plain errors, and a file for each thread.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{BIG5, EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1252};
use zip::CompressionMethod;
use zip::result::ZipError;

use crate::{Error, ErrorKind, Result};

/// What else a name may say. Windows writes it in a code page that it does not name, and some
/// such names are valid UTF-8 by chance.
pub fn readings(name: &[u8]) -> Vec<String> {
    if name.is_ascii() {
        return Vec::new();
    }
    let pages = [WINDOWS_1252, GBK, SHIFT_JIS, BIG5, EUC_KR, IBM866];
    let read = pages.map(|page| page.decode_without_bom_handling_and_without_replacement(name));
    read.into_iter().flatten().map(|name| name.replace('\\', "/")).collect()
}

pub fn check_method(name: &str, method: CompressionMethod) -> Result<()> {
    use CompressionMethod::{Deflate64, Deflated, Stored};
    if matches!(method, Stored | Deflated | Deflate64) {
        return Ok(());
    }
    Err(Error::malformed(format_args!(
        "{name} is compressed by a method that cmconv lacks: unpack the zip, and give the folder"
    )))
}

impl From<ZipError> for Error {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::Io(error) => error.into(),
            ZipError::InvalidPassword => Self::new(ErrorKind::Password, "the password is wrong"),
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Self::new(
                ErrorKind::Password,
                "it needs a password: set CMCONV_PASSWORD or use --password-file",
            ),
            ZipError::InvalidArchive(cause) if cause.contains("EOCD") => {
                Self::malformed("the zip is cut off or damaged: its directory is missing")
            }
            other => Self::malformed(format_args!("the zip cannot be read: {other}")),
        }
    }
}

/// A file whose clones each open it anew, so that threads can read one zip at the same time.
#[derive(Debug)]
pub struct Reopened {
    path: Arc<Path>,
    file: Option<BufReader<File>>,
}

impl Reopened {
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), file: None }
    }

    fn file(&mut self) -> io::Result<&mut BufReader<File>> {
        match &mut self.file {
            Some(file) => Ok(file),
            closed => Ok(closed.insert(BufReader::with_capacity(1 << 15, File::open(&self.path)?))),
        }
    }
}

impl Clone for Reopened {
    fn clone(&self) -> Self {
        Self { path: self.path.clone(), file: None }
    }
}

impl Read for Reopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file()?.read(buffer)
    }
}

impl Seek for Reopened {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file()?.seek(to)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.file()?.stream_position()
    }
}

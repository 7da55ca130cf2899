//! Safe output. It is written beside its target and renamed into place when it is whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::error::InFile;
use crate::{Error, Result};

/// How the name of the hidden folder starts.
const PREFIX: &str = ".cmconv-";
/// The file in that folder which is locked for as long as its process lives.
const LOCK: &str = "lock";
/// The output in that folder.
const NEW: &str = "new";

/// An output under way, in a hidden folder beside its target. Dropping it leaves no trace.
#[derive(Debug)]
pub struct Staged {
    _lock: File,
    folder: TempDir,
    target: PathBuf,
    /// Whether the target is written to, not replaced: standard output, a device or a pipe.
    is_stream: bool,
}

impl Staged {
    /// Prepares to write `target`, or standard output for `-`.
    pub fn beside(target: &Path) -> Result<Self> {
        let is_device = target.metadata().is_ok_and(|kind| !kind.is_file() && !kind.is_dir());
        match target == Path::new("-") || is_device {
            true => Self::within(&std::env::temp_dir(), target, true),
            false => Self::replacing(target),
        }
    }

    /// Prepares to put a file or a folder at `target`. A link there is replaced, not followed.
    pub fn replacing(target: &Path) -> Result<Self> {
        let parent = target.parent().filter(|parent| !parent.as_os_str().is_empty());
        Self::within(parent.unwrap_or(".".as_ref()), target, false)
    }

    fn within(parent: &Path, target: &Path, is_stream: bool) -> Result<Self> {
        if !parent.is_dir() {
            let cause = format!("the folder {} does not exist", parent.display());
            return Err(Error::usage(cause).in_file(target.display()));
        }
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent);
        let folder = folder.in_file(target.display())?;
        let lock = File::create(folder.path().join(LOCK)).in_file(target.display())?;
        // Where the file system has no locks, nothing is swept either.
        _ = lock.lock();
        Ok(Self { _lock: lock, folder, target: target.to_owned(), is_stream })
    }

    /// Removes what killed runs left in `folder`, as far as it can. Live ones hold their locks.
    pub fn sweep(folder: &Path) {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        for entry in entries.filter(|it| it.file_name().to_string_lossy().starts_with(PREFIX)) {
            let (path, lock) = (entry.path(), entry.path().join(LOCK));
            // A run takes its lock before it starts the output.
            let is_dead = entry.file_type().is_ok_and(|kind| kind.is_dir())
                && path.join(NEW).exists()
                && File::options().write(true).open(&lock).is_ok_and(|it| it.try_lock().is_ok());
            if is_dead && fs::remove_file(lock).is_ok() {
                _ = fs::remove_dir_all(path);
            }
        }
    }

    /// Where the output is until it is committed.
    pub fn path(&self) -> PathBuf {
        self.folder.path().join(NEW)
    }

    fn is_stdout(&self) -> bool {
        self.is_stream && self.target == Path::new("-")
    }

    /// What messages call the output.
    pub fn label(&self) -> String {
        if self.is_stdout() { "<stdout>".into() } else { self.target.display().to_string() }
    }

    /// Puts the output in place of whatever is there.
    pub fn commit(self) -> Result<()> {
        let committed = match self.is_stream {
            true if self.is_stdout() => self.send(io::stdout().lock()),
            true => File::create(&self.target).and_then(|device| self.send(device)),
            false => self.replace(&self.target),
        };
        committed.in_file(self.label())
    }

    fn send(&self, mut out: impl Write) -> io::Result<()> {
        match io::copy(&mut File::open(self.path())?, &mut out).and_then(|_| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            sent => sent,
        }
    }

    fn replace(&self, target: &Path) -> io::Result<()> {
        // Where machines do not see each other's locks, a sweep may have taken part of the output.
        if !self.folder.path().join(LOCK).exists() {
            return Err(io::Error::other("another run removed the unfinished output"));
        }
        let new = self.path();
        if target.symlink_metadata().is_err() || !(new.is_dir() || target.is_dir()) {
            return fs::rename(new, target);
        }
        // A rename cannot replace a folder. Swapping the two is one step, where the system can.
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        {
            use rustix::fs::{CWD, RenameFlags, renameat_with};
            if renameat_with(CWD, &new, CWD, target, RenameFlags::EXCHANGE).is_ok() {
                return Ok(());
            }
        }
        let old = self.folder.path().join("old");
        fs::rename(target, &old)?;
        fs::rename(new, target).or_else(|error| fs::rename(old, target).and(Err(error)))
    }
}

/// Makes a folder that the user named, and those above it.
pub fn make_folder(folder: &Path) -> Result<()> {
    if folder.is_file() {
        return Err(Error::usage("this is a file, not a folder").in_file(folder.display()));
    }
    fs::create_dir_all(folder).in_file(folder.display())
}

/// Makes the folders between `root` and `file`. None may be a link, which could lead out of `root`.
pub fn make_folders_within(root: &Path, file: &Path) -> Result<()> {
    let between: Vec<_> = file.ancestors().skip(1).take_while(|folder| *folder != root).collect();
    between.into_iter().rev().try_for_each(|folder| {
        if folder.is_symlink() {
            let cause = "this is a link, which could lead out of the output folder";
            return Err(Error::usage(cause).in_file(folder.display()));
        }
        make_folder(folder)
    })
}

//! Safe output. It is written beside its target and renamed into place when it is whole.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

#[cfg(any(target_os = "linux", target_os = "macos"))]
use rustix::fs::{CWD, RenameFlags, renameat_with};
use tempfile::TempDir;

use super::interrupt::{Watched, undisturbed};
use crate::error::InFile;
use crate::{Error, Result};

/// How the name of the hidden folder starts.
pub(super) const PREFIX: &str = ".cmconv-";
/// The file in that folder which is locked for as long as its process lives.
const LOCK: &str = "lock";
/// The output in that folder.
const NEW: &str = "new";

/// An output under way, in a hidden folder beside its target. Dropping it leaves no trace.
#[derive(Debug)]
pub struct Staged {
    _lock: File,
    folder: TempDir,
    _watched: Watched,
    target: PathBuf,
    /// Whether the target is written to, not replaced: standard output, a device or a pipe.
    is_stream: bool,
}

impl Staged {
    /// Prepares to write `target`, or standard output for `-`.
    pub fn beside(target: &Path) -> Result<Self> {
        match is_stream(target) {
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
        let _watched = Watched::new(folder.path());
        let mut lock = File::create(folder.path().join(LOCK)).in_file(target.display())?;
        // Where the file system has no locks, nothing is swept either.
        _ = lock.lock();
        // Signed only now, so that a run that is just starting is not taken for a dead one.
        lock.write_all(&signature()).in_file(target.display())?;
        Ok(Self { _lock: lock, folder, _watched, target: target.to_owned(), is_stream })
    }

    /// Removes what this machine's killed runs left in `folder`. Live ones hold their locks.
    pub fn sweep(folder: &Path) {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        for entry in entries.filter(|it| it.file_name().to_string_lossy().starts_with(PREFIX)) {
            let (path, lock) = (entry.path(), entry.path().join(LOCK));
            let is_dead = entry.file_type().is_ok_and(|kind| kind.is_dir())
                && lock.symlink_metadata().is_ok_and(|kind| kind.is_file())
                && fs::read(&lock).is_ok_and(|signed| signed == signature())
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
            true => File::options().append(true).open(&self.target).and_then(|it| self.send(it)),
            false => undisturbed(|| self.replace(&self.target)),
        };
        committed.in_file(self.label())
    }

    /// Puts the output in place, unless another run has put something there in the meantime.
    pub fn commit_new(self) -> Result<()> {
        if self.is_stream {
            return self.commit();
        }
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        if self.is_whole() && rename(&self.path(), &self.target, RenameFlags::NOREPLACE) {
            return Ok(());
        }
        check_free(&self.target)?;
        self.commit()
    }

    /// Whether no other run's sweep has taken part of the output.
    fn is_whole(&self) -> bool {
        self.folder.path().join(LOCK).exists()
    }

    fn send(&self, mut out: impl Write) -> io::Result<()> {
        match io::copy(&mut File::open(self.path())?, &mut out).and_then(|_| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            sent => sent,
        }
    }

    fn replace(&self, target: &Path) -> io::Result<()> {
        if !self.is_whole() {
            return Err(io::Error::other("another run removed the unfinished output"));
        }
        let new = self.path();
        keep_permissions(target, &new)?;
        if target.symlink_metadata().is_err() || !(new.is_dir() || target.is_dir()) {
            return fs::rename(new, target);
        }
        // A rename cannot replace a folder. Swapping the two is one step, where the system can.
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        if rename(&new, target, RenameFlags::EXCHANGE) {
            return Ok(());
        }
        let old = self.folder.path().join("old");
        fs::rename(target, &old)?;
        fs::rename(new, target).or_else(|error| fs::rename(old, target).and(Err(error)))
    }
}

/// Gives a new file or folder, and each file in it, the permissions of the one that it replaces, so
/// that a private output stays private.
fn keep_permissions(old: &Path, new: &Path) -> io::Result<()> {
    for entry in walkdir::WalkDir::new(new).contents_first(true) {
        let entry = entry?;
        let within = entry.path().strip_prefix(new).unwrap_or(entry.path());
        let before = if entry.depth() == 0 { old.to_owned() } else { old.join(within) };
        if let Some(before) = before
            .symlink_metadata()
            .ok()
            .filter(|it| it.is_dir() == entry.file_type().is_dir() && !it.is_symlink())
        {
            // Not every file system has permissions.
            _ = fs::set_permissions(entry.path(), before.permissions());
        }
    }
    Ok(())
}

/// Whether both are plain files, with the same bytes.
pub fn have_same_content(left: &Path, right: &Path) -> bool {
    let size =
        |path: &Path| path.symlink_metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
    let compare = || {
        let mut files = [File::open(left)?, File::open(right)?];
        loop {
            let mut blocks = [Vec::new(), Vec::new()];
            for (file, block) in files.iter_mut().zip(&mut blocks) {
                file.take(1 << 20).read_to_end(block)?;
            }
            if blocks[0] != blocks[1] || blocks[0].is_empty() {
                return io::Result::Ok(blocks[0] == blocks[1]);
            }
        }
    };
    size(left).is_some() && size(left) == size(right) && compare().unwrap_or(false)
}

/// What tells this machine from the others of a cluster, which may not see each other's locks.
fn signature() -> Vec<u8> {
    [b"cmconv ".to_vec(), fs::read("/proc/sys/kernel/hostname").unwrap_or_default()].concat()
}

/// Whether the rename was done. Not every file system takes these flags.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn rename(from: &Path, to: &Path, flags: RenameFlags) -> bool {
    renameat_with(CWD, from, CWD, to, flags).is_ok()
}

/// Whether `target` is written to and never replaced: standard output, a device or a pipe.
pub fn is_stream(target: &Path) -> bool {
    // These stand for the process's own streams, even where those are plain files.
    let is_own = ["-", "/dev/stdout", "/dev/stderr"].iter().any(|it| target == Path::new(it))
        || ["/dev/fd", "/proc/self/fd"].iter().any(|it| target.parent() == Some(Path::new(it)));
    is_own || target.metadata().is_ok_and(|kind| !kind.is_file() && !kind.is_dir())
}

/// Fails if anything is at `target`, even a link that leads nowhere.
pub fn check_free(target: &Path) -> Result<()> {
    match target.symlink_metadata() {
        Ok(_) => {
            Err(Error::usage("it exists already; --force replaces it").in_file(target.display()))
        }
        Err(_) => Ok(()),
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

#[cfg(test)]
mod tests {
    use super::*;

    fn staged(target: &Path, text: &str) -> Staged {
        let staged = Staged::beside(target).unwrap();
        fs::write(staged.path(), text).unwrap();
        staged
    }

    #[test]
    fn of_two_runs_with_one_output_the_later_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        let (first, second) = (staged(&target, "first"), staged(&target, "second"));
        first.commit_new().unwrap();
        assert!(second.commit_new().unwrap_err().cause().contains("exists already"));
        assert_eq!(fs::read_to_string(target).unwrap(), "first");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_sweep_takes_what_dead_runs_left_and_spares_live_ones() {
        let folder = tempfile::tempdir().unwrap();
        let live = staged(&folder.path().join("live"), "whole");
        let dead = staged(&folder.path().join("dead"), "half");
        // Its lock goes and its folder stays, as when a process is killed.
        let dead = { dead }.folder.keep();
        let remote = { staged(&folder.path().join("remote"), "half") }.folder.keep();
        fs::write(remote.join(LOCK), "cmconv on another machine").unwrap();
        Staged::sweep(folder.path());
        assert!(!dead.exists() && remote.exists());
        live.commit().unwrap();
    }
}

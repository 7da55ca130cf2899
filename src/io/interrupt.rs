//! Removes this process's temporary files when it is interrupted.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static TEMPORARY: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn temporary() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stands for a temporary file or folder, for as long as an interruption should remove it.
#[derive(Debug)]
pub struct Watched(PathBuf);

impl Watched {
    pub fn new(path: &Path) -> Self {
        temporary().insert(path.to_owned());
        Self(path.to_owned())
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        temporary().remove(&self.0);
    }
}

/// Runs `work` to its end before an interruption removes anything.
pub fn undisturbed<T>(work: impl FnOnce() -> T) -> T {
    let _held = temporary();
    work()
}

/// From now on, Ctrl-C or a request to end removes the temporary files and then ends the process.
/// This is for a program to call: a library must leave signals alone.
#[cfg(unix)]
pub fn clean_up_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let (sender, is_ready) = std::sync::mpsc::channel::<()>();
    // Without a thread, the signals keep their usual effect.
    _ = std::thread::Builder::new().spawn(move || {
        let signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]);
        drop(sender);
        let Some(signal) = signals.ok().and_then(|mut it| it.forever().next()) else { return };
        let paths = temporary();
        for path in paths.iter() {
            // Another thread may still be adding files to a folder.
            _ = (0..100).any(|_| {
                _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
                !path.exists()
            });
        }
        _ = signal_hook::low_level::emulate_default_handler(signal);
    });
    _ = is_ready.recv();
}

#[cfg(not(unix))]
pub fn clean_up_on_signals() {}

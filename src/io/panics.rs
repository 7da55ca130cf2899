//! Contains the panics of a library that meets damaged input with one.

use std::cell::Cell;
use std::panic;

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// What `work` gives, unless it panics.
#[cfg(feature = "workbook")]
pub fn contain<T>(work: impl FnOnce() -> T + panic::UnwindSafe) -> Option<T> {
    IS_CONTAINED.set(true);
    let outcome = panic::catch_unwind(work);
    IS_CONTAINED.set(false);
    outcome.ok()
}

/// Keeps contained panics off standard error. This is for a program to ask, as it holds for the
/// whole process.
pub fn silence_contained() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !IS_CONTAINED.get() {
            print(info);
        }
    }));
}

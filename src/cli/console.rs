//! The two output streams. Colour is dropped unless a terminal takes it and `NO_COLOR` is unset.

use std::io::{ErrorKind, Write};

use crate::Result;
use crate::error::InFile;

/// Prints a command's result. A reader that has gone, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.in_file("<stdout>"),
    }
}

/// Prints a message on standard error. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    _ = anstream::stderr().lock().write_all(text.as_bytes());
}

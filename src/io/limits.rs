//! The limits that keep damaged or hostile input from using up the machine.

use std::io::{self, Read};

use crate::Error;

/// How deep XML elements may nest.
pub const DEPTH: usize = 1_000;
/// How long one tag, text or row may be, in bytes.
pub const VALUE: usize = 64 << 20;
/// How much text the entities of one XML document may expand to, in bytes.
pub const ENTITY_EXPANSION: usize = 16 << 20;
/// How deep entities may refer to other entities.
pub const ENTITY_DEPTH: usize = 16;
/// How deep the groups of a DTD's content model may nest.
pub const MODEL_DEPTH: usize = 64;
/// How many attributes a DTD may declare for one element.
pub const ATTRIBUTES: usize = 1_000;
/// How many files a zip or a folder may hold.
pub const ENTRIES: usize = 1_000_000;
/// How large the contents of a zip may be once inflated, in bytes, unless the user raises it.
pub const INFLATED: u64 = 32 << 30;
/// A zipped file that is read into memory may inflate to this many bytes at any ratio...
pub const ANY_RATIO_UP_TO: u64 = 64 << 20;
/// ...and to this many times its packed size beyond that. Real exports reach about 50.
pub const RATIO: u64 = 200;

/// `67108864` as `64 MiB`.
pub fn size(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.into_iter().find(|(shift, _)| bytes >> shift > 0) {
        Some((shift, unit)) => format!("{} {unit}", bytes >> shift),
        None => format!("{bytes} bytes"),
    }
}

pub fn too_long(what: &str) -> Error {
    Error::limit(format_args!("{what} is longer than {}", size(VALUE as u64)))
}

/// Holds a zip entry to the size that the zip states, which the other limits rely on.
pub struct Exact<R> {
    pub inner: R,
    pub left: u64,
}

impl<R: Read> Read for Exact<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer).map_err(|error| match error.raw_os_error() {
            None if self.left == 0 => {
                Error::malformed("damaged: its bytes do not match the zip's checksum").into()
            }
            _ => error,
        })?;
        let ends_early = count == 0 && self.left > 0 && !buffer.is_empty();
        match self.left.checked_sub(count as u64) {
            Some(left) if !ends_early => self.left = left,
            _ => return Err(Error::malformed("damaged: not the size that the zip states").into()),
        }
        Ok(count)
    }
}

//! Records of attached files. The bytes stay in their container.

use super::reflect::record;
use super::{Flag, Markings, Quantity, Sparse, Text, Timestamp};

record! {
    /// A file that belongs to a record.
    pub owner Attachment as "attachment" {
        /// The file's name in the package, or the address where it can be had.
        location: Text as Name,
        /// Whether the package says that it holds the file.
        included: Flag,
        /// The name to show for it.
        name: Text,
        /// What it is.
        description: Text,
        /// The source system's number for it.
        identifier: Text,
        /// The file's version.
        version: Text,
        /// Its size in bytes.
        size: Quantity,
        /// Its checksum, by a method that the sender chose.
        checksum: Text,
        /// Its media type, or just its extension.
        media_type: Text,
        /// When it was last changed.
        modified: Timestamp,
        /// Its security, distribution and rights markings.
        markings: Sparse<Markings> as Markings,
    }
}

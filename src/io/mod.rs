//! Bytes in and out: containers, encodings, XML and safe output. Nothing here knows a format.

pub mod decode;
pub mod dtd;
pub mod escape;
mod files;
pub mod interrupt;
pub mod limits;
pub mod names;
pub mod panics;
mod sink;
mod source;
mod staged;
pub mod table;
mod threads;
mod unzip;
pub mod xml;

pub use files::Files;
pub use sink::{Halt, Packing, Sink};
pub use source::{Access, EntryId, Source};
pub use staged::{
    Staged, check_free, have_same_content, is_stream, make_folder, make_folders_within,
};
pub use threads::{beside, in_order, release};

crate::findings::rules! {
    /// A file is not in the encoding that it declares.
    ///
    /// Text that is not valid UTF-8 is read in the likeliest code page, mostly Windows-1252.
    ///
    /// Help: check the accented and special characters, and save the file as UTF-8
    WRONG_ENCODING: Departure = "dtd" / "wrong-encoding";

    /// A value holds a control character that XML forbids.
    ///
    /// These come with text that was pasted from another program, and make most XML readers refuse
    /// the whole file. The value is kept. In XML output the character is shown by its symbol, such
    /// as `␋`, and the exact value is carried.
    ///
    /// Help: remove the character in the source system
    CONTROL_CHARACTER: Departure = "dtd" / "control-character";

    /// Something stands before the XML declaration.
    ///
    /// XML allows nothing there, not even a blank line.
    ///
    /// Help: remove what is before `<?xml`
    MISPLACED_DECLARATION: Departure = "dtd" / "misplaced-declaration";

    /// An XML document has comments, which are not converted.
    ///
    /// A comment is not data, so it does not count as lost.
    ///
    /// Help: check that the comments hold nothing that the receiver needs, such as a marking
    COMMENTS_SKIPPED: Note = "conversion" / "comments-skipped";

    /// A zip has two entries with the same name.
    ///
    /// Programs differ on which they take. cmconv takes the last.
    ///
    /// Help: ask the sender for a package in which each name occurs once
    DUPLICATE_ENTRY: Error = "attachment" / "duplicate-entry";

    /// A folder holds a link, which is not followed.
    ///
    /// A link can lead to any file on the machine, and that file would be sent on with the package.
    ///
    /// Help: put a copy of the file in its place
    LINK_NOT_FOLLOWED: Warning = "attachment" / "link-not-followed";

    /// The input has a password, and the output has none.
    ///
    /// cmconv opens encrypted zips, and writes none.
    ///
    /// Help: protect the output before you send it on
    DECRYPTED: Warning = "conversion" / "decrypted";
}

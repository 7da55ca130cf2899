//! The files that a package lists must be those that it holds.

use foldhash::HashSet;

use super::context::Context;
use crate::findings::{Findings, rules};
use crate::model::Attachment;
use crate::words::{counted, quoted};

rules! {
    /// A file that is marked as included is not in the package.
    ///
    /// Names are matched in any case, with either kind of slash, and as URLs. The record is kept.
    ///
    /// Help: ask the sender for the file
    MISSING_ATTACHMENT: Warning = "attachment" / "missing-attachment";

    /// A file does not have the size that its record gives.
    ///
    /// It may be another version than the one that was released, or have been altered on the way.
    ///
    /// Help: ask the sender whether this is the right file
    ATTACHMENT_SIZE: Warning = "attachment" / "attachment-size";

    /// The package holds a file that no record lists.
    ///
    /// It is kept in every output that can hold files, but a receiver's program may not show it.
    ///
    /// Help: nothing is needed, unless the file was not meant to be sent
    UNLISTED_FILE: Note = "attachment" / "unlisted-file";

    /// The input lists files as included, but is of a form that cannot hold any.
    ///
    /// A `pdx.xml` that was taken out of its zip is like this. The records are kept.
    ///
    /// Help: if you need the files, give the whole package or the folder that it was unpacked in
    FILES_LEFT_BEHIND: Note = "attachment" / "files-left-behind";
}

pub fn check(context: &Context, findings: &mut Findings) {
    let files = context.files;
    let attachments = || context.every::<Attachment>();
    if !files.has_container() {
        let included = attachments().filter(|(_, it)| it.included.is_yes());
        let names: HashSet<_> = included.map(|(_, it)| &it.location).collect();
        if !names.is_empty() {
            let count = counted(names.len(), "attached file");
            let message = format!("the input lists {count}, but holds only the data");
            findings.push(FILES_LEFT_BEHIND.finding(message));
        }
        return;
    }

    for (subject, it) in attachments() {
        let name = || quoted(it.location.or(&it.name));
        match (files.size(&it.location), it.size.value()) {
            (None, _) if it.included.is_yes() => {
                let message = format!("the file {} of {subject} is not in the package", name());
                findings.push(subject.finding(&MISSING_ATTACHMENT, it, "location", message));
            }
            // A record that is not included may be that of an earlier version with the same name.
            (Some(size), Some(listed))
                if listed != size.into() && it.included.value() != Some(false) =>
            {
                let (name, size) = (name(), counted(size as usize, "byte"));
                let message = format!("the file {name} of {subject} has {size}, not {listed}");
                findings.push(subject.finding(&ATTACHMENT_SIZE, it, "size", message));
            }
            _ => {}
        }
    }
    let listed: HashSet<_> = attachments().map(|(_, it)| it.location.as_str()).collect();
    for (name, _) in files.iter().filter(|(name, _)| !listed.contains(name)) {
        let message = format!("no record lists the file {}", quoted(name));
        findings.push(UNLISTED_FILE.finding(message).about(name));
    }
}

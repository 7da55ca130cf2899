//! File names that are safe to write, whatever a package calls its files.

use std::fmt::Write;

use sha2::{Digest, Sha256};
use unicode_normalization::UnicodeNormalization;

/// The longest name of one file or folder that every file system takes, with room to spare.
const LONGEST: usize = 200;

/// `name` for a zip entry: unchanged, unless it could lead out of the folder it is unpacked in.
pub fn contained(name: &str) -> String {
    let has_drive = name.as_bytes().get(1) == Some(&b':');
    let odd_step = name.split(['/', '\\']).any(|step| ["", ".", ".."].contains(&step));
    if has_drive || odd_step || name.contains('\0') || name.len() > 4_000 {
        one_step(name)
    } else {
        name.to_owned()
    }
}

/// `name` as a relative path that Linux, macOS and Windows all take.
pub fn portable(name: &str) -> String {
    let name = contained(name);
    if name.matches('/').count() > 16 {
        return one_step(&name);
    }
    name.split('/').map(one_step).collect::<Vec<_>>().join("/")
}

/// `name` as the name of one file. What a file system would refuse is percent-encoded.
pub fn one_step(name: &str) -> String {
    let stem = name.split('.').next().unwrap_or_default().to_ascii_uppercase();
    let device = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_device = match stem.len() {
        3 => ["CON", "PRN", "AUX", "NUL"].contains(&device),
        4 => ["COM", "LPT"].contains(&device),
        _ => false,
    };
    let mut safe = String::new();
    for (at, c) in name.char_indices() {
        let bad_end = at + 1 == name.len() && matches!(c, '.' | ' ');
        if c.is_ascii_control() || r#"/\:*?"<>|"#.contains(c) || bad_end || (is_device && at == 0) {
            _ = write!(safe, "%{:02X}", c as u32);
        } else {
            safe.push(c);
        }
    }
    if safe.is_empty() {
        safe.push('_');
    } else if safe.len() > LONGEST {
        let digest = hex(&Sha256::digest(name)[..6]);
        let (start, end) =
            (safe.floor_char_boundary(150), safe.ceil_char_boundary(safe.len() - 20));
        safe = format!("{}~{digest}~{}", &safe[..start], &safe[end..]);
    }
    safe
}

/// `name` in the form in which two spellings of it compare equal.
pub fn folded(name: &str) -> String {
    // macOS stores an accent apart from its letter.
    let name = name.trim().nfc().collect::<String>().replace('\\', "/").to_lowercase();
    let name = name.strip_prefix("file:").unwrap_or(&name);
    name.trim_start_matches("./").trim_start_matches('/').to_owned()
}

/// Whether it is one of the files that desktops leave about.
pub fn is_litter(name: &str) -> bool {
    name.starts_with("__MACOSX/") || [".DS_Store", "Thumbs.db"].contains(&base(name))
}

/// The last step of a path with either kind of slash.
pub fn base(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// `a` and `a/b` for `a/b/c`.
pub fn ancestors(name: &str) -> impl Iterator<Item = &str> {
    name.match_indices('/').map(|(at, _)| &name[..at])
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leads_out_of_its_folder() {
        for name in ["../x", "/etc/x", "C:\\x", "a/../../x", "..", "..\\x", "a//b", "."] {
            let safe = portable(name);
            assert!(!safe.contains(['/', '\\', ':']) && !safe.ends_with('.'), "{name}: {safe}");
            assert_eq!(contained(name), safe);
        }
    }

    #[test]
    fn ordinary_names_stay_as_they_are() {
        for name in ["Drawing [rev A].pdf", "docs/図面.pdf", "100%.txt", "console.log"] {
            assert_eq!(portable(name), name);
        }
        assert_eq!(portable("nul.txt"), "%6Eul.txt");
    }

    #[test]
    fn long_names_stay_apart() {
        let [a, b] = ["a", "b"].map(|it| one_step(&format!("{0}{it}{0}.pdf", "é".repeat(200))));
        assert!(a != b && a.len() <= LONGEST && a.ends_with(".pdf"));
    }
}

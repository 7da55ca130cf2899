//! The banner of a report: every restriction that is on anything in the package.

use std::collections::BTreeSet;

use crate::model::Package;
use crate::model::reflect::Record;

pub struct Banner {
    pub words: String,
    pub is_restrictive: bool,
}

impl Banner {
    pub fn of(package: &Package) -> Self {
        let (mut restrictions, mut is_stated, mut has_others) = (BTreeSet::new(), false, false);
        (package as &dyn Record).walk_owners(&mut |record| {
            if let Some(markings) = record.markings().filter(|markings| !markings.is_empty()) {
                is_stated = true;
                restrictions.extend(
                    markings.restrictions().map(|(field, code)| legend(field, code.trim())),
                );
            }
            has_others |= record.all_extras().iter().any(|extras| extras.marked.is_yes());
        });
        let mut legends: Vec<_> = restrictions.into_iter().map(|(_, words)| words).collect();
        legends
            .extend(has_others.then(|| "Restrictive markings in the source's own fields".into()));
        // Words that may be a marking, as the title rows of a spreadsheet can have.
        let attributes = package.attributes.iter().flat_map(|group| &group.values);
        legends.extend(attributes.filter(|it| it.name == "Legend").map(|it| it.value.to_string()));
        let words = match &legends[..] {
            [] if package.supplied.unrestricted.is_yes() => "Unclassified and unrestricted".into(),
            [] if is_stated => "No restrictive marking is stated".into(),
            [] => "Unmarked: no markings are stated for this data".into(),
            legends => legends.join(" · "),
        };
        Self { words, is_restrictive: !legends.is_empty() }
    }
}

/// A restriction in words, after its rank in the banner.
fn legend(field: &str, code: &str) -> (u8, String) {
    match (field, code) {
        ("security", "TS") => (0, "TOP SECRET".into()),
        ("security", "S") => (1, "SECRET".into()),
        ("security", "C") => (2, "CONFIDENTIAL".into()),
        ("security", _) => (3, format!("Security class {code}")),
        ("access", _) => (4, format!("Access {code}")),
        ("distribution", _) => (5, format!("Distribution statement {code}")),
        ("export_control", _) => (6, format!("Export control {code}")),
        ("data_rights", _) => (7, format!("Data rights {code}")),
        _ => (8, format!("Proprietary claim {code}")),
    }
}

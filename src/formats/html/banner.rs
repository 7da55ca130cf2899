//! The banner of a report: every restriction that is on anything in the package.

use std::collections::BTreeSet;

use crate::model::reflect::{Record, View};
use crate::model::{Extras, Markings, Package};

pub struct Banner {
    pub words: String,
    pub is_restrictive: bool,
}

impl Banner {
    pub fn of(package: &Package) -> Self {
        let (mut restrictions, mut is_stated, mut has_others) = (BTreeSet::new(), false, false);
        (package as &dyn Record).walk_owners(&mut |record| {
            for (name, view) in record.fields() {
                match (name, view) {
                    ("markings", View::Group(group)) if !group.is_empty() => {
                        is_stated = true;
                        let own = group.as_a().into_iter().flat_map(Markings::restrictions);
                        restrictions.extend(own.map(|(field, code)| legend(field, code.trim())));
                    }
                    ("extras", View::List(list)) => {
                        let mut all = list.members().filter_map(|it| it.as_a::<Extras>());
                        has_others |= all.any(|it| it.marked.is_yes());
                    }
                    _ => {}
                }
            }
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

//! Markings: who may see and use the data. The codes are those of the US Department of Defense.

use super::reflect::{Record, Role, View, ViewMut, record};
use super::{Text, Timestamp};

record! {
    /// Security, distribution and rights markings. An absent marking is unknown, not "none".
    pub struct Markings as "marking" {
        /// The security class, such as `U`, `C` or `S`.
        security: Text,
        /// The distribution statement, `A` to `F` or `X`, or `N` for none.
        distribution: Text,
        /// The export control, or `N` for none.
        export_control: Text,
        /// The government's rights in the data: `U` is unlimited, `N` is not applicable.
        data_rights: Text,
        /// The owner's proprietary claim, or `N` for none.
        proprietary: Text,
        /// Further limits on access, such as `NOFORN`, separated by spaces.
        access: Text,
        /// Who or what classified it.
        classified_by: Text,
        /// When it was classified.
        classified_on: Timestamp,
        /// When it is to be declassified.
        declassify_on: Timestamp,
        /// The event that declassifies it.
        declassify_event: Text,
        /// Who controls its distribution.
        controlled_by: Text,
        /// The office there.
        controlling_office: Text,
        /// When its distribution was limited.
        controlled_since: Timestamp,
        /// Who claims rights in it.
        rights_holder: Text,
        /// The contract that sets the government's rights.
        rights_contract: Text,
        /// When the limit on those rights ends.
        rights_expire: Timestamp,
        /// Who holds the copyright.
        copyright_holder: Text,
    }
}

impl Markings {
    /// The markings of data that is unclassified and unrestricted.
    pub fn unrestricted() -> Self {
        Self {
            security: "U".into(),
            distribution: "N".into(),
            export_control: "N".into(),
            data_rights: "N".into(),
            proprietary: "N".into(),
            ..Self::default()
        }
    }

    /// Each marking that limits who may have the data, with the name of its field. A code that
    /// is not known to be harmless counts as a limit.
    pub fn restrictions(&self) -> impl Iterator<Item = (&'static str, &Text)> {
        (self as &dyn Record).fields().filter_map(|(field, view)| match view {
            View::Text(code) if Self::restricts(field.name, code) => Some((field.name, code)),
            _ => None,
        })
    }

    /// Whether `code` in the field called `field` limits who may have the data.
    pub(crate) fn restricts(field: &str, code: &str) -> bool {
        let harmless: &[&str] = match field {
            _ if code.is_empty() => return false,
            "security" => &["U", "unclassified"],
            "distribution" => &["A", "N", "none"],
            "export_control" | "proprietary" => &["N", "none"],
            "data_rights" => &["U", "N", "unlimited", "none"],
            "access" => &[],
            _ => return false,
        };
        !harmless.iter().any(|word| word.eq_ignore_ascii_case(code.trim()))
    }

    /// One marking in words, such as `the security marking "S"`.
    pub(crate) fn describe(field: &str, code: &str) -> String {
        format!("the {} marking \"{code}\"", field.replace('_', " "))
    }

    /// Whether any marking limits who may have the data.
    pub fn is_restrictive(&self) -> bool {
        self.restrictions().next().is_some()
    }

    /// These markings, with each absent one taken from `outer`.
    pub fn within(&self, outer: &Self) -> Self {
        let mut merged = self.clone();
        for index in 0..self.shape().fields.len() {
            if let (ViewMut::Text(own), View::Text(outer)) =
                (merged.field_mut(index), outer.field(index))
            {
                *own = own.or(outer).clone();
            }
        }
        merged
    }

    /// The restrictions in words, such as `security S, distribution D`.
    pub(crate) fn summary(&self) -> String {
        let words = self.restrictions().map(|(name, code)| format!("{name} {code}"));
        words.collect::<Vec<_>>().join(", ").replace('_', " ")
    }
}

impl dyn Record {
    /// This record's own markings, if it can have any.
    pub(crate) fn markings(&self) -> Option<&Markings> {
        self.group_with(Role::Markings)
    }
}

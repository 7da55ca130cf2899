//! A kind of finding, with its documentation.

use super::{Finding, Severity};

/// A kind of finding. [`crate::rules()`] lists them all.
#[derive(Debug)]
pub struct Rule {
    pub(crate) name: &'static str,
    pub(crate) group: &'static str,
    pub(crate) level: Level,
    pub(crate) page: &'static str,
}

/// A rule's severity before any policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    /// An error that only its own name can switch off.
    Critical,
    Error,
    /// A breach of the standard whose meaning is clear: a warning, or an error when strict.
    Departure,
    Warning,
    Note,
}

impl Rule {
    /// The name, such as `bom-cycle`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The group, such as `bom`.
    pub fn group(&self) -> &'static str {
        self.group
    }

    /// The severity of its findings, unless a policy says otherwise.
    pub fn severity(&self) -> Severity {
        match self.level {
            Level::Critical | Level::Error => Severity::Error,
            Level::Departure | Level::Warning => Severity::Warning,
            Level::Note => Severity::Note,
        }
    }

    /// Whether it finds departures from a standard, which strict checking makes errors.
    pub fn is_departure(&self) -> bool {
        self.level == Level::Departure
    }

    /// What it finds, in one line.
    pub fn summary(&self) -> &'static str {
        self.page.lines().next().unwrap_or_default().trim()
    }

    /// What to do about a finding, in one line.
    pub fn help(&self) -> &'static str {
        self.page.rsplit_once("Help: ").map_or("", |(_, help)| help.trim())
    }

    /// What it finds, why that matters, and what to do, as Markdown.
    pub fn explanation(&self) -> String {
        let lines = self.page.lines().map(|line| line.strip_prefix(' ').unwrap_or(line));
        lines.collect::<Vec<_>>().join("\n")
    }

    /// The rule whose name covers this one too: `assumed` for `assumed-number`.
    pub(super) fn family(&self) -> &'static str {
        if self.name.starts_with("assumed-") { "assumed" } else { self.name }
    }

    /// Whether `name` is its own or its group's, or is `warnings` and it gives those.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        [self.name, self.family(), self.group].contains(&name)
            || (name == "warnings" && self.severity() == Severity::Warning)
    }

    pub(crate) fn finding(&'static self, message: impl Into<String>) -> Finding {
        Finding {
            rule: self,
            severity: self.severity(),
            message: message.into(),
            subject: None,
            file: "".into(),
            line: None,
            field: None,
            help: self.help(),
            part: None,
            left_out: Vec::new(),
        }
    }
}

/// Declares rules, and `RULES`, the list of them.
///
/// A rule's doc comment is the user's page: a summary line, an explanation, and a last line that
/// starts with `Help:`.
macro_rules! rules {
    ($($(#[doc = $line:literal])* $id:ident: $level:ident = $group:literal / $name:literal;)*) => {
        $(
            $(#[doc = $line])*
            pub(crate) static $id: $crate::findings::Rule = $crate::findings::Rule {
                name: $name,
                group: $group,
                level: $crate::findings::Level::$level,
                page: concat!($($line, "\n",)*),
            };
        )*
        pub(crate) static RULES: &[&$crate::findings::Rule] = &[$(&$id,)*];
    };
}
pub(crate) use rules;

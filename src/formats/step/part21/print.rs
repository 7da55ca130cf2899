//! Writes instances as the lines of a data section.

use std::fmt::Write;

use foldhash::HashMap;

use super::entities::Entity;
use super::strings::quote;
use crate::formats::step::terms::NOT_STATED;
use crate::model::Text;
use crate::model::reflect::Spot;

/// An instance that has been written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    /// The spot of the record that a reader makes of it.
    pub fn spot(self) -> Spot {
        (0, self.0)
    }

    /// The spot of the record at `position` among several that a reader makes of it.
    pub fn spot_of(self, position: usize) -> Spot {
        (Self::part(position), self.0)
    }

    pub(super) fn part(position: usize) -> u16 {
        u16::try_from(position + 1).unwrap_or(u16::MAX)
    }
}

/// The value of an attribute.
pub trait Parameter {
    fn print(&self, out: &mut String);

    /// Whether it stands for a text that the data lacks.
    fn is_placeholder(&self) -> bool {
        false
    }
}

/// A value that is written as it is: a number, an enumeration's item, or `$`.
pub struct Raw<T>(pub T);

impl<T: std::fmt::Display> Parameter for Raw<T> {
    fn print(&self, out: &mut String) {
        _ = write!(out, "{}", self.0);
    }
}

impl Parameter for Id {
    fn print(&self, out: &mut String) {
        _ = write!(out, "#{}", self.0);
    }
}

impl Parameter for &str {
    fn print(&self, out: &mut String) {
        quote(self, out);
    }

    fn is_placeholder(&self) -> bool {
        self.starts_with(NOT_STATED)
    }
}

impl Parameter for Text {
    fn print(&self, out: &mut String) {
        quote(self, out);
    }

    fn is_placeholder(&self) -> bool {
        self.starts_with(NOT_STATED)
    }
}

impl<T: Parameter> Parameter for Option<T> {
    fn print(&self, out: &mut String) {
        match self {
            Some(value) => value.print(out),
            None => out.push('$'),
        }
    }
}

impl<T: Parameter> Parameter for Vec<T> {
    fn print(&self, out: &mut String) {
        out.push('(');
        for (at, member) in self.iter().enumerate() {
            match at {
                0 => {}
                _ if at % 12 == 0 => out.push_str(",\n  "),
                _ => out.push(','),
            }
            member.print(out);
        }
        out.push(')');
    }
}

/// An entity's name with its parameters.
pub fn record(entity: &str, parameters: &[&dyn Parameter]) -> String {
    let mut out = String::new();
    print_record(entity, parameters, &mut out);
    out
}

fn print_record(entity: &str, parameters: &[&dyn Parameter], out: &mut String) {
    out.extend([entity, "("]);
    for (at, parameter) in parameters.iter().enumerate() {
        if at > 0 {
            out.push(',');
        }
        parameter.print(out);
    }
    out.push(')');
}

#[derive(Debug, Default)]
pub struct Printer {
    pub text: String,
    count: u32,
    shared: HashMap<String, Id>,
    /// The instance that is being made.
    body: String,
    /// How many placeholders have been written, by entity and position of the attribute.
    placeholders: HashMap<(&'static str, usize), usize>,
}

impl Printer {
    fn draft(&mut self, entity: &str, parameters: &[&dyn Parameter]) {
        self.body.clear();
        print_record(entity, parameters, &mut self.body);
    }

    fn count_placeholders(&mut self, entity: &'static str, parameters: &[&dyn Parameter]) {
        for at in (0..parameters.len()).filter(|at| parameters[*at].is_placeholder()) {
            *self.placeholders.entry((entity, at)).or_default() += 1;
        }
    }

    /// The placeholders that have been written, each place as `ENTITY.attribute` with its count.
    pub fn placeholders(&self) -> impl Iterator<Item = (String, usize)> {
        self.placeholders.iter().map(|(&(entity, at), &count)| {
            let attribute =
                Entity::named(entity.as_bytes()).and_then(|it| it.attributes(false).get(at));
            (attribute.map_or(entity.into(), |name| format!("{entity}.{name}")), count)
        })
    }

    fn line(&mut self) -> Id {
        self.count += 1;
        _ = writeln!(self.text, "#{}={};", self.count, self.body);
        Id(self.count)
    }

    pub fn add(&mut self, entity: &'static str, parameters: &[&dyn Parameter]) -> Id {
        self.count_placeholders(entity, parameters);
        self.draft(entity, parameters);
        self.line()
    }

    /// As [`add`](Self::add), but an instance that was shared before serves again.
    pub fn share(&mut self, entity: &'static str, parameters: &[&dyn Parameter]) -> Id {
        self.draft(entity, parameters);
        self.shared.get(&self.body).copied().unwrap_or_else(|| {
            self.count_placeholders(entity, parameters);
            let id = self.line();
            self.shared.insert(self.body.clone(), id);
            id
        })
    }

    /// Adds an instance of several entities, from a [`record`] of each.
    pub fn complex(&mut self, records: &mut [String]) -> Id {
        records.sort();
        self.body = format!("({})", records.concat());
        self.line()
    }
}

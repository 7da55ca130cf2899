//! Writes instances as the lines of a data section.

use std::fmt::Write;

use foldhash::HashMap;

use super::strings::quote;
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
}

impl Parameter for Text {
    fn print(&self, out: &mut String) {
        quote(self, out);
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
}

impl Printer {
    fn draft(&mut self, entity: &str, parameters: &[&dyn Parameter]) {
        self.body.clear();
        print_record(entity, parameters, &mut self.body);
    }

    fn line(&mut self) -> Id {
        self.count += 1;
        _ = writeln!(self.text, "#{}={};", self.count, self.body);
        Id(self.count)
    }

    pub fn add(&mut self, entity: &str, parameters: &[&dyn Parameter]) -> Id {
        self.draft(entity, parameters);
        self.line()
    }

    /// As [`add`](Self::add), but an instance that was shared before serves again.
    pub fn share(&mut self, entity: &str, parameters: &[&dyn Parameter]) -> Id {
        self.draft(entity, parameters);
        self.shared.get(&self.body).copied().unwrap_or_else(|| {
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

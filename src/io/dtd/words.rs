//! The words that a declaration is made of.

use crate::io::xml::syntax::{continues_name, is_name};

/// The unread part of a declaration. A method that does not find what it is for reads nothing.
#[derive(Clone, Copy)]
pub struct Words<'a>(pub &'a str);

impl<'a> Words<'a> {
    pub fn eat(&mut self, sign: &str) -> bool {
        self.0.trim_ascii_start().strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    /// As [`eat`](Self::eat), where no space may come first.
    pub fn eat_attached(&mut self, sign: &str) -> bool {
        self.0.starts_with(sign) && self.eat(sign)
    }

    /// Itself, if a space comes next, as it must between the parts of a declaration.
    pub fn spaced(&mut self) -> Option<&mut Self> {
        self.0.starts_with(|c: char| c.is_ascii_whitespace()).then_some(self)
    }

    /// A run of the characters that names have, which may start with a digit.
    pub fn token(&mut self) -> Option<&'a str> {
        let text = self.0.trim_ascii_start();
        let (token, rest) = text.split_at(text.find(|c| !continues_name(c)).unwrap_or(text.len()));
        (!token.is_empty()).then(|| self.0 = rest).map(|()| token)
    }

    pub fn name(&mut self) -> Option<&'a str> {
        { *self }.token().filter(|token| is_name(token)).and_then(|_| self.token())
    }

    pub fn literal(&mut self) -> Option<&'a str> {
        let text = self.0.trim_ascii_start();
        let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let (literal, rest) = text[1..].split_once(quote)?;
        self.0 = rest;
        Some(literal)
    }

    /// Reads `SYSTEM "location"` or `PUBLIC "name" "location"`, and gives the location if there is
    /// one. Only a notation may lack it.
    pub fn external(&mut self) -> Option<Option<&'a str>> {
        let is_public =
            |c: char| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c);
        match (self.spaced()?.name()?, self.spaced()?.literal()?) {
            ("SYSTEM", location) => Some(Some(location)),
            ("PUBLIC", name) if name.chars().all(is_public) => {
                Some(self.spaced().and_then(Self::literal))
            }
            _ => None,
        }
    }

    pub fn is_done(&self) -> bool {
        self.0.trim_ascii_start().is_empty()
    }
}

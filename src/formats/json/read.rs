//! Reads JSON straight into the model, with no tree between.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::io::{self, BufRead, Read};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{MARK, VERSION};
use crate::formats::{Reading, scheme1};
use crate::io::WRONG_ENCODING;
use crate::io::decode::{Decoded, not_utf8};
use crate::model::reflect::{Origin, Record, ViewMut};
use crate::model::{Flag, Interner, Package};
use crate::words::{quoted, suggestion};
use crate::{Error, Result};

pub fn read(reading: &mut Reading) -> Result<Package> {
    reading.source.parse(reading.entry, |input| {
        let (progress, mut package) = (Progress::default(), Package::default());
        let input = Watched { input: Decoded::new(input)?, progress: &progress, in_number: false };
        let mut json = serde_json::Deserializer::from_reader(input);
        let context =
            &mut Context { interner: Interner::default(), progress: &progress, version: 0 };
        let read = json.deserialize_map(Document(&mut package, context)).and_then(|()| json.end());
        read.map_err(|error| explain(error, &progress).at_line(progress.line()))?;
        let finding = |(line, guess)| not_utf8(&WRONG_ENCODING, guess).at_line(line);
        reading.findings.extend(progress.bad_line.get().map(finding));
        if context.version == 1 {
            scheme1::upgrade_kept(&mut package);
        }
        Ok(package)
    })
}

fn explain(error: serde_json::Error, progress: &Progress) -> Error {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    match error.classify() {
        serde_json::error::Category::Io => io::Error::from(error).into(),
        serde_json::error::Category::Eof => Error::malformed("the file is cut off"),
        _ if progress.last.get() == b'/' => Error::malformed("JSON allows no comments"),
        _ if cause == NOT_OURS => Error::unrecognized(cause),
        _ => Error::malformed(cause),
    }
}

const NOT_OURS: &str = "this JSON is not cmconv's, which has a format, a version and a package";

/// What the parser does not tell of the text that it has read.
#[derive(Default)]
struct Progress {
    line_ends: Cell<u32>,
    last: Cell<u8>,
    /// The first line that is not UTF-8, and the code page that it was read in.
    bad_line: Cell<Option<(u32, &'static encoding_rs::Encoding)>>,
    /// The last number as it was spelt: `1.50` must not become `1.5`.
    number: RefCell<String>,
}

impl Progress {
    fn line(&self) -> u32 {
        self.line_ends.get().saturating_add(1)
    }
}

/// Notes the progress of the parser, which reads a byte at a time and at most one byte ahead.
struct Watched<'a, R> {
    input: Decoded<R>,
    progress: &'a Progress,
    in_number: bool,
}

impl<R: Read> Read for Watched<'_, R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some(&byte), Some(slot)) = (self.input.fill_buf()?.first(), buffer.first_mut()) else {
            return Ok(0);
        };
        let (progress, was_in_number) = (self.progress, std::mem::take(&mut self.in_number));
        match byte {
            b'\n' => progress.line_ends.set(progress.line()),
            b'"' => self.input.start_token(),
            b'0'..=b'9' | b'-' if !was_in_number => {
                let mut number = progress.number.borrow_mut();
                number.clear();
                number.push(byte.into());
                self.in_number = true;
            }
            b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E' if was_in_number => {
                progress.number.borrow_mut().push(byte.into());
                self.in_number = true;
            }
            0x80.. if self.input.first_bad_byte == Some(self.input.consumed()) => {
                progress.bad_line.set(self.input.guess.map(|guess| (progress.line(), guess)));
            }
            _ => {}
        }
        self.input.consume(1);
        progress.last.set(byte);
        *slot = byte;
        Ok(1)
    }
}

struct Context<'a> {
    interner: Interner,
    progress: &'a Progress,
    version: u64,
}

struct Document<'a, 'c>(&'a mut Package, &'a mut Context<'c>);

impl<'de> Visitor<'de> for Document<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let mut missing = vec!["format", "version", "package"];
        while let Some(key) = object.next_key::<String>()? {
            match key.as_str() {
                _ if !missing.contains(&key.as_str()) => return Err(de::Error::custom(NOT_OURS)),
                "package" => object.next_value_seed(Value(ViewMut::Group(self.0), self.1))?,
                key => match (key, object.next_value::<serde_json::Value>()?) {
                    ("format", mark) if mark == MARK => {}
                    ("version", version) if let Some(known) = known(&version) => {
                        self.1.version = known
                    }
                    ("version", version) if !missing.contains(&"format") => {
                        let cause = match number(&version) > Some(VERSION as f64) {
                            true => format!("version {version} needs a later release of cmconv"),
                            false => {
                                format!("the version is {version}, and must be 1 or {VERSION}")
                            }
                        };
                        return Err(de::Error::custom(cause));
                    }
                    _ => return Err(de::Error::custom(NOT_OURS)),
                },
            }
            missing.retain(|it| *it != key);
        }
        if missing.is_empty() { Ok(()) } else { Err(de::Error::custom(NOT_OURS)) }
    }
}

/// The version that a value names, if this release reads it.
fn known(version: &serde_json::Value) -> Option<u64> {
    (1..=VERSION).find(|known| number(version) == Some(*known as f64))
}

/// A number, whether it is written as one or as a string.
fn number(value: &serde_json::Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

/// Fills one field.
struct Value<'a, 'c>(ViewMut<'a>, &'a mut Context<'c>);

impl Value<'_, '_> {
    fn number<E: de::Error>(self) -> Result<(), E> {
        let spelling = self.1.progress.number.borrow();
        self.visit_str(&spelling)
    }
}

impl<'de> DeserializeSeed<'de> for Value<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.0 {
            ViewMut::Text(_) => "a string",
            ViewMut::Group(_) => "an object",
            ViewMut::List(_) => "an array",
        })
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<(), E> {
        let ViewMut::Text(text) = self.0 else {
            return Err(E::invalid_type(de::Unexpected::Str(value), &self));
        };
        *text = self.1.interner.intern(value);
        Ok(())
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.visit_str(&Flag::of(value))
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<(), E> {
        self.number()
    }

    fn visit_i64<E: de::Error>(self, _: i64) -> Result<(), E> {
        self.number()
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<(), E> {
        self.number()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        let ViewMut::List(list) = self.0 else {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        };
        while array.next_element_seed(Member(list, self.1))?.is_some() {}
        list.shrink();
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let ViewMut::Group(record) = self.0 else {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        };
        record.set_origin(Origin::line(self.1.progress.line()));
        while let Some(index) = object.next_key_seed(Key(record))? {
            object.next_value_seed(Value(record.field_mut(index), self.1))?;
        }
        Ok(())
    }
}

/// Adds one member to a list.
struct Member<'a, 'c>(&'a mut dyn crate::model::reflect::List, &'a mut Context<'c>);

impl<'de> DeserializeSeed<'de> for Member<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        let member =
            self.0.push().ok_or_else(|| de::Error::custom("this array holds one at most"))?;
        json.deserialize_map(Value(ViewMut::Group(member), self.1))
    }
}

/// Finds the field that a key names.
struct Key<'a>(&'a dyn Record);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<usize, D::Error> {
        json.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = usize;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a field name")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        let shape = self.0.shape();
        match shape.position(name) {
            Some(index) if self.0.field(index).is_empty() => Ok(index),
            Some(_) => {
                Err(E::custom(format_args!("this {} has {} twice", shape.noun, quoted(name))))
            }
            None => {
                let hint = suggestion(name, shape.fields.iter().map(|field| field.name));
                Err(E::custom(format_args!(
                    "{} is not a field of this {}{hint}",
                    quoted(name),
                    shape.noun
                )))
            }
        }
    }
}

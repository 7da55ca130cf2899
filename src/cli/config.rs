//! Reads `cmconv.toml`. A mistake in it is an error that gives the line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde::Deserialize;
use toml::{Spanned, Value};

use super::settings::parse_size;
use crate::error::InFile;
use crate::model::Markings;
use crate::model::reflect::{Record, ViewMut};
use crate::words::suggestion;
use crate::{AttributeRoles, Error, Options, Policy, Result, Waiver};

const NAME: &str = "cmconv.toml";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Config {
    cage: Option<Spanned<String>>,
    express: bool,
    max_size: Option<Spanned<Value>>,
    strict: bool,
    select: Vec<Spanned<String>>,
    allow: Vec<Spanned<String>>,
    deny: Vec<Spanned<String>>,
    markings: BTreeMap<Spanned<String>, Value>,
    attributes: AttributeRoles,
    assembly: Option<String>,
    columns: BTreeMap<Spanned<String>, Headings>,
    #[serde(alias = "waivers", alias = "waive")]
    waiver: Vec<Spanned<Waiver>>,
}

#[derive(Deserialize)]
struct Headings(#[serde(deserialize_with = "crate::options::one_or_more")] Vec<String>);

/// The settings file in the current folder, or in the nearest one above it.
pub fn find() -> Option<PathBuf> {
    let here = env::current_dir().ok()?;
    let file = here.ancestors().map(|folder| folder.join(NAME)).find(|file| file.is_file())?;
    Some(file.strip_prefix(&here).unwrap_or(&file).to_owned())
}

pub fn read(file: &Path) -> Result<Options> {
    let bytes = fs::read(file).in_file(file.display())?;
    let text = crate::io::decode::glance(&bytes);
    let toml = Toml(&text);
    let options = match text.find(char::REPLACEMENT_CHARACTER) {
        Some(at) => Err(Error::usage("this is not UTF-8; save it as that").at_line(toml.line(at))),
        None => toml.options(),
    };
    options.in_file(file.display())
}

struct Toml<'a>(&'a str);

impl Toml<'_> {
    fn options(&self) -> Result<Options> {
        let config: Config = toml::from_str(self.0).map_err(|error| {
            let cause = error.message().replace("unknown field", "unknown key");
            Error::usage(cause).at_line(self.line(error.span().unwrap_or_default().start))
        })?;
        let names = |names: &[Spanned<String>]| -> Result<_> {
            let known =
                |name: &String| crate::registry::check_rule_name(name).map(|()| name.clone());
            names.iter().map(|name| self.parse(name, known)).collect()
        };
        let waivers = config.waiver.iter().map(|it| self.parse(it, waiver));
        let cage = config.cage.map(|it| self.parse(&it, |code| crate::options::cage_code(code)));
        let size = |value: &Value| parse_size(&plain(value)).map_err(Error::usage);
        Ok(Options {
            cage: cage.transpose()?,
            express: config.express,
            max_size: config.max_size.map(|it| self.parse(&it, size)).transpose()?,
            markings: self.markings(&config.markings)?,
            attributes: config.attributes,
            assembly: config.assembly.filter(|number| !number.trim().is_empty()),
            headings: self.headings(&config.columns)?,
            policy: Policy {
                select: names(&config.select)?,
                allow: names(&config.allow)?,
                deny: names(&config.deny)?,
                strict: config.strict,
                waivers: waivers.collect::<Result<_>>()?,
            },
            ..Options::default()
        })
    }

    fn headings(
        &self,
        table: &BTreeMap<Spanned<String>, Headings>,
    ) -> Result<Vec<(String, String)>> {
        let mut all = Vec::new();
        for (role, Headings(headings)) in table {
            self.parse(role, |role| crate::registry::check_column_role(role))?;
            all.extend(headings.iter().map(|heading| (role.get_ref().clone(), heading.clone())));
        }
        Ok(all)
    }

    /// The keys of `[markings]` are the model's own fields.
    fn markings(&self, table: &BTreeMap<Spanned<String>, Value>) -> Result<Option<Markings>> {
        let mut markings = Markings::default();
        let shape = markings.shape();
        for (key, value) in table {
            self.parse(key, |key| {
                let field = shape.position(&key.replace('-', "_"));
                match (field.map(|at| markings.field_mut(at)), value) {
                    (Some(ViewMut::Text(text)), Value::String(_) | Value::Datetime(_)) => {
                        *text = plain(value).into();
                        Ok(())
                    }
                    (Some(_), _) => Err(Error::usage(format_args!("`{key}` takes text in quotes"))),
                    (None, _) => {
                        let hint = suggestion(key, shape.fields.iter().map(|field| field.name));
                        let hint = hint.replace('_', "-");
                        Err(Error::usage(format_args!("unknown key `{key}` in [markings]{hint}")))
                    }
                }
            })?;
        }
        Ok((!markings.is_empty()).then_some(markings))
    }

    /// Gives a failure of `parse` the line of `value`.
    fn parse<T, U>(&self, value: &Spanned<T>, parse: impl FnOnce(&T) -> Result<U>) -> Result<U> {
        parse(value.get_ref()).map_err(|error| error.at_line(self.line(value.span().start)))
    }

    fn line(&self, offset: usize) -> u32 {
        1 + self.0.bytes().take(offset).filter(|byte| *byte == b'\n').count() as u32
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Datetime(time) => time.to_string(),
        other => other.to_string(),
    }
}

fn waiver(waiver: &Waiver) -> Result<Waiver> {
    crate::registry::check_rule_name(&waiver.rule)?;
    if !crate::rules().iter().any(|rule| rule.name() == waiver.rule) {
        return Err(Error::usage("a waiver names one rule; `allow` takes a group"));
    }
    if waiver.reason.trim().is_empty() {
        return Err(Error::usage("a waiver needs a reason"));
    }
    Ok(waiver.clone())
}

//! The arguments, the environment and `cmconv.toml`, resolved once. They win in that order.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use super::{args, config, console};
use crate::error::InFile;
use crate::model::Markings;
use crate::render::text::Detail;
use crate::{Format, Options};

pub struct Settings {
    pub options: Options,
    pub detail: Detail,
    /// The settings file that was read.
    file: Option<PathBuf>,
}

impl Settings {
    pub fn for_reading(args: &args::Reading) -> Result<Self> {
        let file = args.config.clone().or_else(config::find);
        let mut options = file.as_deref().map(config::read).transpose()?.unwrap_or_default();
        args.from.as_deref().map(Format::named).transpose()?;
        options.from = args.from.clone();
        options.columns = args.column.clone();
        options.assembly = args.assembly.clone().or(options.assembly);
        options.max_size = args.max_size.or(options.max_size);
        options.password = match &args.password_file {
            Some(file) => Some(first_line(file)?),
            None => variable("CMCONV_PASSWORD"),
        };
        Ok(Self { options, detail: Detail::Grouped, file })
    }

    pub fn for_validating(args: &args::Validate) -> Result<Self> {
        let mut settings = Self::for_checking(&args.reading, &args.checking)?;
        settings.options.dtd = args.dtd.clone();
        Ok(settings)
    }

    pub fn for_converting(args: &args::Convert) -> Result<Self> {
        let mut settings = Self::for_checking(&args.reading, &args.checking)?;
        let from_file = settings.options;
        let declared = args.markings.as_ref().map(|_| Markings::unrestricted());
        settings.options = Options {
            to: args.to.clone(),
            cage: args.cage.clone().or(from_file.cage),
            markings: declared.or(from_file.markings),
            source_date: source_date()?,
            no_carry: args.no_carry,
            verify: args.verify,
            ignore_errors: args.ignore_errors,
            force: args.force,
            express: args.express || from_file.express,
            object: args.object.clone(),
            ..from_file
        };
        settings.options.cage.as_deref().map(crate::options::cage_code).transpose()?;
        if settings.detail == Detail::Grouped {
            settings.detail = Detail::Brief;
        }
        Ok(settings)
    }

    fn for_checking(reading: &args::Reading, args: &args::Checking) -> Result<Self> {
        let mut settings = Self::for_reading(reading)?;
        let policy = &mut settings.options.policy;
        if !args.select.is_empty() {
            policy.select = args.select.clone();
        }
        policy.deny.retain(|name| !args.allow.contains(name));
        policy.deny.extend_from_slice(&args.deny);
        policy.allow.extend_from_slice(&args.allow);
        policy.strict |= args.strict;
        crate::registry::check_policy(policy)?;
        settings.detail = match (args.quiet, args.all) {
            (true, _) => Detail::Errors,
            (false, true) => Detail::All,
            (false, false) => Detail::Grouped,
        };
        Ok(settings)
    }

    /// Names the settings file, which may have been found unasked and can change the verdict.
    pub fn announce(&self) {
        if let Some(file) = self.file.as_ref().filter(|_| !self.is_quiet()) {
            console::say(&format!("Using the settings in {}\n", file.display()));
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.detail == Detail::Errors
    }
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn first_line(file: &Path) -> Result<String> {
    let text = crate::io::decode::glance(&fs::read(file).in_file(file.display())?);
    Ok(text.lines().next().unwrap_or_default().to_owned())
}

fn source_date() -> Result<Option<i64>> {
    let parse = |text: String| {
        let seconds = text.trim().parse().ok();
        seconds.filter(|it| jiff::Timestamp::from_second(*it).is_ok()).with_context(|| {
            format!("SOURCE_DATE_EPOCH is \"{text}\", which is not a time in seconds since 1970")
        })
    };
    variable("SOURCE_DATE_EPOCH").map(parse).transpose()
}

/// `ROLE=HEADING`.
pub fn parse_column(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').filter(|(_, heading)| !heading.trim().is_empty());
    let (role, heading) = parts.ok_or("expected a role and a heading, such as quantity=Need")?;
    crate::registry::check_column_role(role).map_err(|error| error.to_string())?;
    Ok((role.to_owned(), heading.trim().to_owned()))
}

/// `500M`, `64GiB` or a number of bytes. The units are powers of 1,024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_lowercase();
    let unit = unit.trim_end_matches("ib").trim_end_matches('b');
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == unit);
    let number = number.trim().parse::<f64>().ok().filter(|number| *number > 0.0);
    match number.zip(power) {
        Some((number, power)) => Ok((number * 1024_f64.powi(power as i32)) as u64),
        None => Err(format!("\"{text}\" is not a size, such as 500M or 64G")),
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_the_usual_units() {
        let sizes = ["12", "2k", "1.5 MB", "64GiB"].map(|text| parse_size(text).unwrap());
        assert_eq!(sizes, [12, 2048, 3 << 19, 64 << 30]);
        for text in ["", "G", "-1G", "3 apples"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}

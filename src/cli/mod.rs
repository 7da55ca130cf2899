//! The command line: the only code that prints or exits. It is not part of the library's API.

mod args;
mod batch;
mod config;
mod console;
mod contents;
mod convert;
mod diff;
mod extract;
mod info;
mod inputs;
mod outputs;
mod report;
mod rules;
mod schema;
mod settings;
mod shell;
mod tree;
mod validate;
mod where_used;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;

use crate::render::text;

/// How a command ended. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// The data has errors, or two inputs differ.
    Faulty = 1,
    /// The usage is wrong, or an input or an output cannot be read or written.
    Failed = 2,
}

/// Runs the command that the process's arguments give.
pub fn run() -> ExitCode {
    crate::io::panics::silence_contained();
    crate::io::interrupt::clean_up_on_signals();
    let ended = match Cli::parse().command {
        Command::Convert(args) => convert::run(&args),
        Command::Validate(args) => validate::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Tree(args) => tree::run(&args),
        Command::WhereUsed(args) => where_used::run(&args),
        Command::Extract(args) => extract::run(&args),
        Command::Rules { rule, markdown } => rules::run(rule.as_deref(), markdown),
        Command::Schema { format } => schema::run(&format),
        Command::Completions { shell } => shell::completions(shell),
        Command::Man => shell::man(),
    };
    let status = ended.unwrap_or_else(|error| {
        console::say(&text::failure(format_args!("{error:#}")));
        Status::Failed
    });
    ExitCode::from(status as u8)
}

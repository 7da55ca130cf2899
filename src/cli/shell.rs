//! `cmconv completions` and `cmconv man`, both made from the definition of the arguments.

use anyhow::Result;
use clap::CommandFactory;
use clap::builder::PossibleValuesParser;
use clap_mangen::Man;

use super::args::Cli;
use super::{Status, console};

pub fn completions(shell: clap_complete::Shell) -> Result<Status> {
    // The parser takes any word for these, so that cmconv's own message can make a suggestion.
    let offer = |arg: clap::Arg| match arg.get_id().as_str() {
        "select" | "allow" | "deny" | "rule" => {
            arg.value_parser(PossibleValuesParser::new(crate::registry::rule_names()))
        }
        "from" | "to" => {
            arg.value_parser(PossibleValuesParser::new(crate::formats().map(|it| it.name())))
        }
        _ => arg,
    };
    let mut command = Cli::command().mut_subcommands(|command| command.mut_args(offer));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "cmconv", &mut script);
    console::print(&String::from_utf8(script)?)?;
    Ok(Status::Done)
}

/// One page for the whole program, with a section for each command.
pub fn man() -> Result<Status> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let (whole, mut page) = (Man::new(program.clone()), Vec::new());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    for command in program.get_subcommands() {
        let (part, mut body) = (Man::new(command.clone()), Vec::new());
        part.render_synopsis_section(&mut body)?;
        part.render_description_section(&mut body)?;
        part.render_options_section(&mut body)?;
        let body = String::from_utf8(body)?.replace("\n.SH ", "\n.SS ");
        page.extend(
            format!(".SH \"CMCONV {}\"\n{body}", command.get_name().to_uppercase()).bytes(),
        );
    }
    let notes = program.get_after_help().map(ToString::to_string).unwrap_or_default();
    page.extend(format!(".SH NOTES\n.nf\n{}\n.fi\n", notes.replace('-', "\\-")).bytes());
    console::print(&String::from_utf8(page)?)?;
    Ok(Status::Done)
}

//! The arguments as they are typed. Their doc comments are the help and the man page.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::settings::{parse_column, parse_size};

const EXAMPLES: &str = "\
Examples:
  cmconv convert board.pdx -o board.836.xml
  cmconv convert board.pdx -o board.2549 --cage 1ABC5
  cmconv convert parts.xlsx -o board.pdx --assembly 100-1000
  cmconv convert frame.step -o frame.html
  cmconv convert archive --to eia836 --out-dir converted
  cmconv validate board.pdx --strict
  cmconv diff march.pdx april.pdx

Exit codes:
  0  done; there may be warnings
  1  the data has errors, and convert wrote nothing; or diff found differences
  2  wrong usage, or an input or an output that cannot be read or written";

const CONVERT_USAGE: &str = "\
cmconv convert [OPTIONS] <INPUT> -o <OUTPUT>
       cmconv convert [OPTIONS] <INPUT>... --to <FORMAT> --out-dir <DIR>";

/// Converts, validates and compares product configuration data: IPC-2578 PDX, EIA-836,
/// MIL-STD-2549, BOM spreadsheets and STEP
#[derive(Parser)]
#[command(name = "cmconv", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Convert to another format, and say what was carried, assumed and lost
    #[command(override_usage = CONVERT_USAGE, after_help = output_names())]
    Convert(Convert),
    /// Check against the format's standard and the business rules
    Validate(Validate),
    /// Show what an input holds
    Info(Info),
    /// Compare two inputs by meaning, whatever their formats
    Diff(Diff),
    /// Show the indented bill of material
    Tree(Tree),
    /// Show the assemblies that use a part
    WhereUsed(WhereUsed),
    /// Write out the attached files, under safe and readable names
    Extract(Extract),
    /// List the rules, or explain one
    Rules {
        /// A rule to explain, or a group to list
        rule: Option<String>,
        /// Print the pages of the rules, as Markdown
        #[arg(long)]
        markdown: bool,
    },
    /// Print a format's DTD or SQL
    Schema {
        /// The format: pdx, eia836 or mil2549
        format: String,
    },
    /// Print the script that completes commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The file or folder to write, or - for standard output. Its name tells the format
    #[arg(short, long, conflicts_with_all = ["out_dir", "files_from"])]
    pub output: Option<PathBuf>,
    /// The folder to write into, mirroring the folders of the inputs
    #[arg(long, value_name = "DIR", requires = "to")]
    pub out_dir: Option<PathBuf>,
    /// The output's format, by name (eia836) or by suffix (836.zip)
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<String>,
    /// The CAGE code for items that have none, where the target requires one
    #[arg(long, value_name = "CODE")]
    pub cage: Option<String>,
    /// State that data without markings is unclassified and unrestricted
    #[arg(long, value_name = "none", value_parser = ["none"], hide_possible_values = true)]
    pub markings: Option<String>,
    /// Write only the target's own fields, and report the rest as lost
    #[arg(long)]
    pub no_carry: bool,
    /// Read the output back and compare it with the input before putting it in place
    #[arg(long)]
    pub verify: bool,
    /// Write the output even though the data has errors
    #[arg(long)]
    pub ignore_errors: bool,
    /// Replace an output that exists
    #[arg(long)]
    pub force: bool,
    /// Pass over an input whose output exists, which resumes an interrupted run
    #[arg(long, conflicts_with = "force")]
    pub skip_existing: bool,
    /// Write what was carried, assumed and lost to FILE, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Write PDX with its optional attributes present and empty, as Agile eXpress wants
    #[arg(long)]
    pub express: bool,
    /// Write one EIA-836 business object or report as the root
    #[arg(long, value_name = "NAME")]
    pub object: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub checking: Checking,
}

#[derive(Args)]
pub struct Validate {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Check XML against this DTD in place of the format's own
    #[arg(long, value_name = "FILE")]
    pub dtd: Option<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub checking: Checking,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Style {
    #[default]
    Text,
    Json,
    Sarif,
    Junit,
    Github,
}

#[derive(Args)]
pub struct Info {
    /// A file, a folder, or - for standard input
    pub input: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Diff {
    /// The earlier input: a file, a folder, or - for standard input
    pub old: PathBuf,
    /// The later input
    pub new: PathBuf,
    /// How to print the differences
    #[arg(long, value_enum, default_value_t)]
    pub format: DiffStyle,
    /// List the kinds of value that only one input has, which are otherwise counted
    #[arg(long)]
    pub all: bool,
    /// Compare only the kinds of value that both inputs have
    #[arg(long, conflicts_with = "all")]
    pub common: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum DiffStyle {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
pub struct Tree {
    /// A file, a folder, or - for standard input
    pub input: PathBuf,
    /// The assembly to start at, as NUMBER or "NUMBER rev A" [default: every top one]
    pub part: Option<String>,
    /// Go down only N levels
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct WhereUsed {
    /// A file, a folder, or - for standard input
    pub input: PathBuf,
    /// The part, as NUMBER, as "NUMBER rev A", or by a manufacturer's number
    pub part: String,
    /// Go up only N levels
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Extract {
    /// A file, a folder, or - for standard input
    pub input: PathBuf,
    /// The folder to write into
    #[arg(long, value_name = "DIR")]
    pub out_dir: PathBuf,
    /// Replace files that exist
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Inputs {
    /// Files, folders to search, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "files_from")]
    pub paths: Vec<PathBuf>,
    /// Take further inputs from FILE, one on each line, or from standard input for -
    #[arg(long, value_name = "FILE")]
    pub files_from: Option<PathBuf>,
    /// How many threads to work on [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The input's format [default: told by its content]
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,
    /// What a spreadsheet's column holds, such as number=Code or quantity=Need
    #[arg(long, value_name = "ROLE=HEADING", value_parser = parse_column)]
    pub column: Vec<(String, String)>,
    /// The assembly that a spreadsheet lists the parts of [default: the file's name]
    #[arg(long, value_name = "NUMBER", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub assembly: Option<String>,
    /// Take a zip's password from the first line of FILE [default: $CMCONV_PASSWORD]
    #[arg(long, value_name = "FILE")]
    pub password_file: Option<PathBuf>,
    /// Let a zip inflate to SIZE, such as 100G, in place of the usual limits
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_size: Option<u64>,
    /// The settings file [default: cmconv.toml, here or in a folder above]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Findings (X is a rule, a group of rules, or \"warnings\")")]
pub struct Checking {
    /// Run only X
    #[arg(long, value_name = "X", value_delimiter = ',')]
    pub select: Vec<String>,
    /// Do not report X
    #[arg(long, value_name = "X", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Report X as an error, such as lost or assumed
    #[arg(long, value_name = "X", value_delimiter = ',')]
    pub deny: Vec<String>,
    /// Report every departure from a standard as an error
    #[arg(long)]
    pub strict: bool,
    /// Show every finding, not just the first few of each rule
    #[arg(long)]
    pub all: bool,
    /// Show errors only
    #[arg(short, long)]
    pub quiet: bool,
}

fn output_names() -> String {
    let rows = crate::formats().map(|format| {
        let names: Vec<_> = format.suffixes().map(|suffix| format!("x.{suffix}")).collect();
        format!("\n  {:<9}{}", format.name(), names.join(", "))
    });
    format!("Formats and the names of their outputs:{}", rows.collect::<String>())
}

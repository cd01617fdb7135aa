//! The command line: one file a subcommand, each with its `Args` and a `run`.

mod batch;
mod check;
mod common;
mod compare;
mod completions;
mod compose;
mod console;
mod convert;
mod cut;
mod flatten;
mod info;
mod input_lines;
mod masks;
mod neighbours;
mod op;
mod outline;
mod plot;
mod reading;
mod run;
mod stitch;
mod strokes;
mod trace;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::base::{Error, Result};
use batch::Batch;
use common::Common;

const EXAMPLES: &str = "\
Examples:
  mapsketch drawing.mapsketch            open the editor
  mapsketch convert clip.wmf -o clip.svg
  mapsketch help convert

Lengths are millimetres, with y up. Exit status: 0 done; 1 check or compare found something;
2 bad input or usage.";

/// A vector editor on an exact planar map: draw across, erase pieces, click to fill
#[derive(Debug, Parser)]
#[command(name = "mapsketch", version, after_help = EXAMPLES)]
#[command(override_usage = "mapsketch [FILE]\n       mapsketch <COMMAND> [OPTIONS]")]
struct Cli {
    /// The file to open in the editor. If it does not exist yet, it is where the drawing is saved
    file: Option<PathBuf>,
    #[command(subcommand)]
    task: Option<Task>,
    #[command(flatten)]
    common: Common,
}

#[derive(Debug, Subcommand)]
enum Task {
    Run(run::Args),
    Info(info::Args),
    Convert(convert::Args),
    Flatten(flatten::Args),
    Trace(trace::Args),
    Op(op::Args),
    Check(check::Args),
    Cut(cut::Args),
    Plot(plot::Args),
    Stitch(stitch::Args),
    Compose(compose::Args),
    Outline(outline::Args),
    Compare(compare::Args),
    Completions(completions::Args),
}

/// How a subcommand that did its work ends. An error is exit status 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Done = 0,
    /// A check or a comparison found something.
    Found = 1,
}

/// Runs the `mapsketch` program with this process's arguments.
pub fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    let usage_error = |usage: clap::Error| mistyped_subcommand().unwrap_or(usage).exit();
    let matches = grammar().try_get_matches_from(&words).unwrap_or_else(usage_error);
    let run = |matches: &ArgMatches| Cli::from_arg_matches(matches).unwrap_or_else(|usage| usage.exit()).run();
    let outcome = match Batch::of(&grammar(), &matches, &words) {
        Some(batch) => batch.run(|words| run(&grammar().get_matches_from(words))),
        None => run(&matches),
    };
    match outcome {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            console::error(&error);
            ExitCode::from(2)
        }
    }
}

/// All subcommands and options.
fn grammar() -> clap::Command {
    fn with_negative_values(command: clap::Command) -> clap::Command {
        command.allow_negative_numbers(true).mut_subcommands(with_negative_values)
    }
    with_negative_values(Cli::command()).mut_subcommands(batch::with_many_inputs)
}

/// A mistyped subcommand passes for the editor's FILE. Without that in the grammar, clap suggests what was meant.
fn mistyped_subcommand() -> Option<clap::Error> {
    let error = Task::augment_subcommands(clap::Command::new("mapsketch")).try_get_matches().err()?;
    (error.kind() == ErrorKind::InvalidSubcommand && error.get(ContextKind::SuggestedSubcommand).is_some())
        .then_some(error)
}

impl Cli {
    fn run(self) -> Result<Status> {
        match (self.file, self.task) {
            (file, None) => edit(file).map(|()| Status::Done),
            (None, Some(task)) => task.run(&self.common),
            (Some(file), Some(_)) => Err(Error::new(format!("put {} after the subcommand", file.display()))),
        }
    }
}

impl Task {
    fn run(self, common: &Common) -> Result<Status> {
        console::with_progress(|| match self {
            Self::Run(args) => args.run(common),
            Self::Info(args) => args.run(common),
            Self::Convert(args) => args.run(common),
            Self::Flatten(args) => args.run(common),
            Self::Trace(args) => args.run(common),
            Self::Op(args) => args.run(common),
            Self::Check(args) => args.run(common),
            Self::Cut(args) => args.run(common),
            Self::Plot(args) => args.run(common),
            Self::Stitch(args) => args.run(common),
            Self::Compose(args) => args.run(common),
            Self::Outline(args) => args.run(common),
            Self::Compare(args) => args.run(common),
            Self::Completions(args) => args.run(),
        })
    }
}

#[cfg(feature = "gui")]
use crate::app::run as edit;

#[cfg(not(feature = "gui"))]
fn edit(_: Option<PathBuf>) -> Result<()> {
    Err(Error::new("this mapsketch was built without the editor: see `mapsketch --help` for its subcommands"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_subcommand_has_examples_that_parse() {
        grammar().debug_assert();
        for subcommand in grammar().get_subcommands() {
            let help = subcommand.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  mapsketch ")).collect();
            assert!(!examples.is_empty(), "{} has no example", subcommand.get_name());
            for example in examples {
                // Two spaces set off a remark.
                let command = example.trim().split("  ").next().unwrap();
                let words = command.split(' ').take_while(|word| !["<", ">", "|"].contains(word));
                grammar().try_get_matches_from(words).unwrap_or_else(|error| panic!("{example}: {error}"));
            }
        }
    }
}

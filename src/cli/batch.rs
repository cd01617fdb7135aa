//! Several inputs in one command. Each is run as a command line of its own, with `{}` in the name
//! of the output standing for the input's name.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::{ArgAction, ArgMatches, Command};
use rustc_hash::FxHashSet;

use super::{Status, console};
use crate::base::{Error, Result};
use crate::formats;

/// The ids that subcommands give these arguments.
const INPUT: &str = "input";
const OUTPUT: &str = "output";
const PLACEHOLDER: &str = "{}";

/// Lets a subcommand that reads one file be given several.
pub fn with_many_inputs(subcommand: Command) -> Command {
    if subcommand.get_positionals().map(|arg| arg.get_id().as_str()).ne([INPUT]) {
        return subcommand;
    }
    subcommand.mut_arg(INPUT, |input| {
        let help = input.get_help().map(ToString::to_string).unwrap_or_default();
        input
            .action(ArgAction::Append)
            .help(format!("{help}. `-` is standard input. Give several with -o 'folder/{{}}.EXT'"))
    })
}

pub struct Batch {
    /// The whole command line.
    words: Vec<OsString>,
    /// Where the inputs are in it.
    places: Vec<usize>,
    output: Option<OsString>,
    /// Whether the results are printed for people, who need to be told which is which.
    has_headings: bool,
}

impl Batch {
    /// `None` for a command with one input and a plain output.
    pub fn of(grammar: &Command, matches: &ArgMatches, words: &[OsString]) -> Option<Self> {
        let (name, matches) = matches.subcommand()?;
        let raw = |id| matches.try_get_raw(id).ok().flatten().into_iter().flatten();
        let output = raw(OUTPUT).next().map(OsStr::to_owned);
        let mut inputs = raw(INPUT).peekable();
        let options: Vec<_> = grammar.get_arguments().chain(grammar.find_subcommand(name)?.get_arguments()).collect();
        let takes_value = |word: &OsStr| {
            options.iter().filter(|option| option.get_action().takes_values()).any(|option| {
                option.get_long().is_some_and(|long| word == format!("--{long}").as_str())
                    || option.get_short().is_some_and(|short| word == format!("-{short}").as_str())
            })
        };
        let first = words.iter().position(|word| word == name)? + 1;
        let is_input = |&place: &usize| !takes_value(&words[place - 1]) && inputs.next_if_eq(&&*words[place]).is_some();
        let places: Vec<usize> = (first..words.len()).filter(is_input).collect();
        let is_pattern = output.as_ref().is_some_and(|output| output.to_string_lossy().contains(PLACEHOLDER));
        let is_json = matches.try_get_one::<bool>("json").is_ok_and(|json| json == Some(&true));
        let has_headings = output.is_none() && !is_json;
        (places.len() > 1 || (places.len() == 1 && is_pattern)).then(|| Self {
            words: words.to_vec(),
            places,
            output,
            has_headings,
        })
    }

    /// Runs each input's command line. One that fails does not stop the others.
    pub fn run(&self, run: impl Fn(Vec<OsString>) -> Result<Status>) -> Result<Status> {
        if self.output.as_ref().is_some_and(|output| !output.to_string_lossy().contains(PLACEHOLDER)) {
            return Err(Error::new(
                "several inputs need several outputs: put {} in the name, as in -o 'folder/{}.svg'",
            ));
        }
        let (mut status, mut failures, mut outputs) = (Status::Done, 0, FxHashSet::default());
        for &place in &self.places {
            if self.has_headings {
                console::print(format_args!("{}:", self.words[place].display()))?;
            }
            match self.command_line(place, &mut outputs).and_then(&run) {
                Ok(Status::Done) => {}
                Ok(found) => status = found,
                Err(error) => {
                    console::error(&error);
                    failures += 1;
                }
            }
        }
        match failures {
            0 => Ok(status),
            _ => Err(Error::new(format!("{failures} of the {} inputs failed", self.places.len()))),
        }
    }

    /// The command line for one input. Its output's folder is made if it is missing.
    fn command_line(&self, own: usize, outputs: &mut FxHashSet<PathBuf>) -> Result<Vec<OsString>> {
        let input = Path::new(&self.words[own]);
        let mut words = self.words.clone();
        if let Some(pattern) = &self.output {
            let (pattern, name) = (pattern.to_string_lossy(), formats::name_of(input));
            let output = PathBuf::from(pattern.replace(PLACEHOLDER, &name));
            let is_another_input = self.places.iter().any(|&other| other != own && self.words[other] == output);
            if is_another_input || !outputs.insert(output.clone()) {
                let cause = format!("left out, since another input is or goes to {}", output.display());
                return Err(Error::new(cause).at(input.display()));
            }
            if let Some(folder) = output.parent() {
                std::fs::create_dir_all(folder).map_err(|cause| Error::new(cause).at(folder.display()))?;
            }
            // The pattern may be joined to its option, as in `--output={}.svg`.
            for word in words.iter_mut().filter(|word| word.to_string_lossy().ends_with(&*pattern)) {
                *word = word.to_string_lossy().replace(PLACEHOLDER, &name).into();
            }
        }
        for &other in self.places.iter().rev().filter(|&&other| other != own) {
            words.remove(other);
        }
        Ok(words)
    }
}

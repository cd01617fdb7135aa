//! `mapsketch run`

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::common::output;
use super::input_lines::{self, InputLines};
use super::{Common, Status, console};
use crate::base::{Result, typed};
use crate::formats;
use crate::script::{self, Files, Session};

const EXAMPLES: &str = "\
Examples:
  mapsketch run plan.txt -o plan.svg
  mapsketch run -                        type commands, or pipe them in";

/// Carry out a script of drawing commands
#[derive(Debug, clap::Args)]
#[command(after_help = help())]
pub struct Args {
    /// The script, or `-` to carry out each line of standard input as it arrives
    script: PathBuf,
    /// Where to write the drawing, in the format that the extension names
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: Option<PathBuf>,
}

fn help() -> String {
    format!("Script commands:\n  {}\n\n{EXAMPLES}", script::usages().collect::<Vec<_>>().join("\n  "))
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let folder = self.script.parent().map(Path::to_owned);
        let mut session = Session::with_files(Files { folder, ..common.files() });
        if self.script == Path::new("-") {
            follow_input(&mut session)?;
        } else {
            let bytes = formats::read_bytes(&self.script)?;
            if bytes.is_empty() {
                console::warn(format_args!("{}: the script is empty", self.script.display()));
            }
            let text = formats::decode_file(&bytes, None).map_err(|error| error.at(self.script.display()))?;
            typed::lines(&text).try_for_each(|line| carry_out(&mut session, line, self.script.display()))?;
        }
        if let Some(output) = &self.output {
            common.write_document(output, &session.into_document())?;
        }
        Ok(Status::Done)
    }
}

/// A slip at the keyboard does not cost the drawing, but an error from a pipe ends the run.
fn follow_input(session: &mut Session) -> Result<()> {
    let mut lines = InputLines::default();
    while let Some(line) = lines.next("> ")? {
        match carry_out(session, &line, input_lines::NAME) {
            Err(error) if InputLines::are_typed() => console::error(&error),
            result => result?,
        }
    }
    Ok(())
}

fn carry_out(session: &mut Session, line: &str, source: impl Display) -> Result<()> {
    let reply = session.line(line).map_err(|error| error.at(&source))?;
    reply.warnings.iter().for_each(|warning| console::warn(format_args!("{source}: {warning}")));
    reply.output.map_or(Ok(()), console::print)
}

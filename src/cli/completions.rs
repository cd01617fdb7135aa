//! `mapsketch completions`

use clap_complete::Shell;

use super::{Status, console, grammar};
use crate::base::Result;

/// Print the code that lets a shell complete subcommands and options
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  mapsketch completions bash > ~/.local/share/bash-completion/completions/mapsketch")]
pub struct Args {
    #[arg(value_enum, ignore_case = true)]
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let mut code = Vec::new();
        clap_complete::generate(self.shell, &mut grammar(), "mapsketch", &mut code);
        console::print(String::from_utf8_lossy(&code).trim_end())?;
        Ok(Status::Done)
    }
}

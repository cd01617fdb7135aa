//! The command line.

/// Runs the `mapsketch` program with this process's arguments.
pub fn main() -> std::process::ExitCode {
    todo!()
}

//! The `mapsketch` program: the editor and its command line.

fn main() -> std::process::ExitCode {
    mapsketch::main()
}

//! Results on standard output; warnings, errors and progress on standard error.
//!
//! Subcommands print only through here, since `println!` panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::progress::ProgressHandle;
use crate::base::{Error, Result};
use crate::picture::Notes;

const TICK: Duration = Duration::from_millis(100);
/// Work that is done sooner shows no progress.
const QUIET_TICKS: u32 = 5;

/// The spinner, and how long it is since anything was printed or read. Whoever holds it has the terminal.
struct Spinner {
    bar: Option<ProgressBar>,
    ticks: u32,
}

/// Takes the terminal, with the spinner wiped off it.
fn terminal() -> MutexGuard<'static, Spinner> {
    let mut spinner = spinner();
    spinner.bar.take().inspect(|bar| bar.finish_and_clear());
    spinner.ticks = 0;
    spinner
}

fn spinner() -> MutexGuard<'static, Spinner> {
    static SPINNER: Mutex<Spinner> = Mutex::new(Spinner { bar: None, ticks: 0 });
    SPINNER.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Spinner {
    fn tick(&mut self, stage: &'static str) {
        self.ticks += 1;
        if self.ticks >= QUIET_TICKS {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {msg} {elapsed}").expect("the template is valid");
                ProgressBar::new_spinner().with_style(style)
            });
            bar.set_message(stage);
            bar.tick();
        }
    }
}

/// Does some work, showing its stages if it takes long and standard error is a terminal.
pub fn with_progress<T>(work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let watch = &ProgressHandle::default();
    std::thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                spinner().tick(watch.stage());
            }
            drop(terminal());
        });
        watch.run(work)
    })
}

/// Waits for input, with no spinner in the way of what is typed. `wait` must not print.
pub fn waiting<T>(prompt: &str, wait: impl FnOnce() -> T) -> T {
    let _terminal = terminal();
    to_stderr(prompt);
    wait()
}

/// Prints and flushes a result. If nobody reads any more, the work still goes on to write its files.
pub fn print(line: impl Display) -> Result<()> {
    let _terminal = terminal();
    let mut stdout = io::stdout().lock();
    match stdout.write_all(format!("{line}\n").as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(cause).at("standard output")),
        _ => Ok(()),
    }
}

/// Prints a result as one line of JSON.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string(value).map_err(Error::new)?)
}

pub fn warn(warning: impl Display) {
    let _terminal = terminal();
    to_stderr(&format!("warning: {warning}\n"));
}

/// Warns of what was approximated or left out in a file.
pub fn notes(file: &Path, notes: &Notes) {
    notes.lines().iter().for_each(|note| warn(format_args!("{}: {note}", file.display())));
}

/// Gives the first of a file's warnings, and says how many more there are.
pub fn warnings(file: &Path, warnings: impl IntoIterator<Item = impl Display>) {
    const MOST: usize = 100;
    let mut warnings = warnings.into_iter();
    for warning in warnings.by_ref().take(MOST) {
        warn(format_args!("{}: {warning}", file.display()));
    }
    if let more @ 1.. = warnings.count() {
        warn(format_args!("{}: and {more} more", file.display()));
    }
}

pub fn error(error: &Error) {
    let _terminal = terminal();
    to_stderr(&format!("error: {error}\n"));
}

fn to_stderr(text: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = io::stderr().write_all(text.as_bytes());
}

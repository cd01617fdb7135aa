//! The script language: one command a line, each carried out as the editor's tools would.
//!
//! Invariant: a line that fails changes nothing, and each line that draws, edits or chooses ink
//! is exactly one undo step, even if it had no effect.

mod arrange;
pub mod case;
mod colors;
mod draw;
mod edit;
mod files;
mod layers;
mod nodes;
mod polygon;
mod query;
mod shapes;
mod strands;
mod text;
mod verbs;
mod words;

use std::path::PathBuf;

pub use files::Files;
pub use verbs::{recognises, usages};

use crate::base::{Error, Result};
use crate::document::{Command, Document};
use crate::picture::{Color, Pen};
use words::Words;

/// A drawing that a script is working on. By default the script can neither read nor write files.
#[derive(Debug, Default)]
pub struct Session {
    /// The faces that the last command emptied.
    spills: Vec<crate::document::Spill>,
    document: Document,
    files: Option<Files>,
    nib: Nib,
    /// The nib before each step that can be undone, and after each that can be redone.
    nibs_done: Vec<Nib>,
    nibs_undone: Vec<Nib>,
    lines_read: usize,
}

/// What a line has to say.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Reply {
    /// One line for standard output.
    pub output: Option<String>,
    pub warnings: Vec<String>,
}

/// What the next curve or text is drawn with. The pen outlasts `ink none`.
#[derive(Clone, Debug)]
struct Nib {
    color: Option<Color>,
    pen: Pen,
    font: text::Font,
}

impl Default for Nib {
    fn default() -> Self {
        Self { color: Some(Color::BLACK), pen: Pen::default(), font: text::Font::default() }
    }
}

/// What a line asks for. Nothing happens until the whole line has been understood.
enum Action {
    Apply(Command),
    /// With warnings from working out the command.
    ApplyAndWarn(Command, Vec<String>),
    ChooseNib(Nib),
    Undo,
    Redo,
    Save(PathBuf),
    Print(String),
}

impl Action {
    /// An undo step that changes nothing.
    fn skip(why: &str) -> Self {
        Self::ApplyAndWarn(Command::Batch(Vec::new()), vec![why.to_owned()])
    }
}

/// The drawing that a script makes, without reading or writing any file.
#[cfg(any(feature = "gui", feature = "internals", test))]
pub fn run(script: &str) -> Result<Document> {
    let mut session = Session::default();
    crate::base::typed::lines(script).try_for_each(|line| session.line(line).map(drop))?;
    Ok(session.into_document())
}

impl Session {
    /// A session in which `import` and `save` work.
    pub fn with_files(files: Files) -> Self {
        Self { files: Some(files), ..Self::default() }
    }

    pub fn into_document(self) -> Document {
        self.document
    }

    /// Carries out the next line. Errors and warnings name it by its number.
    pub fn line(&mut self, line: &str) -> Result<Reply> {
        self.lines_read += 1;
        let place = format!("line {}", self.lines_read);
        let mut reply = match verbs::interpret(self, Words::new(line)) {
            Ok(Some(action)) => self.perform(action),
            Ok(None) => Ok(Reply::default()),
            Err(error) => Err(error),
        }
        .map_err(|error| error.at(&place))?;
        reply.warnings.iter_mut().for_each(|warning| *warning = format!("{place}: {warning}"));
        Ok(reply)
    }

    fn perform(&mut self, action: Action) -> Result<Reply> {
        let warnings = match action {
            Action::Apply(command) => self.step(command)?,
            Action::ApplyAndWarn(command, warnings) => [warnings, self.step(command)?].concat(),
            Action::ChooseNib(nib) => {
                let warnings = self.step(Command::Batch(Vec::new()))?;
                self.nib = nib;
                warnings
            }
            Action::Undo if self.document.undo() => {
                self.nibs_undone.extend(self.nibs_done.pop().map(|nib| std::mem::replace(&mut self.nib, nib)));
                Vec::new()
            }
            Action::Redo if self.document.redo() => {
                self.nibs_done.extend(self.nibs_undone.pop().map(|nib| std::mem::replace(&mut self.nib, nib)));
                Vec::new()
            }
            Action::Undo => vec!["there is nothing to undo".to_owned()],
            Action::Redo => vec!["there is nothing to redo".to_owned()],
            Action::Save(file) => self.files()?.save(&file, &self.document)?,
            Action::Print(line) => return Ok(Reply { output: Some(line), warnings: Vec::new() }),
        };
        Ok(Reply { output: None, warnings })
    }

    /// Applies a command as one undo step, and returns its warnings.
    fn step(&mut self, command: Command) -> Result<Vec<String>> {
        let outcome = self.document.apply(command)?;
        if !outcome.changed {
            self.document.mark_step();
        }
        self.nibs_done.push(self.nib.clone());
        self.nibs_undone.clear();
        let mut warnings = outcome.warnings;
        for spill in &outcome.spills {
            let opening = spill.openings[0].midpoint();
            let [x, y] = [opening.x, opening.y].map(|at| crate::base::typed::decimal(at, 3));
            warnings.push(format!("this opens a painted face at {x} {y}, so its paint lies dormant until it closes"));
        }
        self.spills = outcome.spills;
        Ok(warnings)
    }

    fn files(&self) -> Result<&Files> {
        self.files.as_ref().ok_or_else(|| Error::new("this script may not read or write files"))
    }
}

//! The commands that read and write files.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{Action, Session, Words};
use crate::base::Result;
use crate::document::{Command, Document};
use crate::formats::{self, ReadOptions, Strokes, WriteOptions};
use crate::picture::Notes;

/// How files are read and written.
#[derive(Clone, Debug)]
pub struct Files {
    /// Where to look for a file to import that is not in the working folder.
    pub folder: Option<PathBuf>,
    pub read: ReadOptions,
    pub write: WriteOptions,
}

impl Files {
    /// Reads a file of any format as a document, with warnings that name the file.
    pub fn open(&self, file: &Path, strokes: Strokes) -> Result<(Document, Vec<String>)> {
        let beside =
            self.folder.as_ref().map(|folder| folder.join(file)).filter(|other| !file.exists() && other.exists());
        let file = beside.as_deref().unwrap_or(file);
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let input = formats::read(file, &self.read)?;
        let (document, notes) = input.into_document(&name, strokes).map_err(|error| error.at(file.display()))?;
        Ok((document, warnings(file, &notes)))
    }

    /// Writes a document in the format that the extension names, and returns warnings that name the file.
    pub fn save(&self, file: &Path, document: &Document) -> Result<Vec<String>> {
        Ok(warnings(file, &formats::write(file, document, &self.write)?))
    }
}

fn warnings(file: &Path, notes: &Notes) -> Vec<String> {
    notes.lines().into_iter().map(|note| format!("{}: {note}", file.display())).collect()
}

/// A drawing of several layers brings them all.
pub(super) fn import(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let strokes = words.last_if(|word| Strokes::from_str(word, true).ok()).unwrap_or_default();
    let (document, warnings) = session.files()?.open(Path::new(words.text("a file name")?), strokes)?;
    let layers = document.into_layers().into_iter().map(|layer| Command::AddLayer(Box::new(layer)));
    Ok(Action::ApplyAndWarn(Command::Batch(layers.collect()), warnings))
}

pub(super) fn save(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Save(words.text("a file name")?.into()))
}

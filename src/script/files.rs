//! The commands that read and write files, and say how a drawing is measured.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{Action, Session, Words};
use crate::base::Result;
use crate::document::{Command, Document, Measure};
use crate::formats::{self, Input, ReadOptions, Scale, Strokes, WriteOptions};
use crate::picture::{Notes, Picture};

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
        self.open_with(file, strokes, |_| Ok(()))
    }

    /// The same, but a picture goes through `prepare` first.
    pub fn open_with(
        &self,
        file: &Path,
        strokes: Strokes,
        prepare: fn(&mut Picture) -> Result<()>,
    ) -> Result<(Document, Vec<String>)> {
        let file = &self.find(file);
        let mut input = formats::read(file, &self.read)?;
        let prepared = if let Input::Picture(picture) = &mut input { prepare(picture) } else { Ok(()) };
        let opened = prepared.and_then(|()| input.into_document(&formats::name_of(file), strokes));
        let (document, notes) = opened.map_err(|error| error.at(file.display()))?;
        Ok((document, warnings(file, &notes)))
    }

    pub fn bytes(&self, file: &Path) -> Result<Vec<u8>> {
        formats::read_bytes(&self.find(file))
    }

    fn find(&self, file: &Path) -> PathBuf {
        let beside = self.folder.as_ref().map(|folder| folder.join(file));
        beside.filter(|other| !file.exists() && other.exists()).unwrap_or_else(|| file.to_owned())
    }

    /// Writes a document in the format that the extension names, and returns warnings that name the file.
    pub fn save(&self, file: &Path, document: &Document) -> Result<Vec<String>> {
        Ok(warnings(file, &formats::write(file, document, &self.write)?))
    }
}

fn warnings(file: &Path, notes: &Notes) -> Vec<String> {
    notes.lines().into_iter().map(|note| format!("{}: {note}", file.display())).collect()
}

/// A drawing of our own brings all its layers. A picture is one, unless `layers` is said.
pub(super) fn import(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let layers_word = |word: &str| word.eq_ignore_ascii_case("layers").then_some(());
    let after = words.last_if(layers_word);
    let strokes = words.last_if(|word| Strokes::from_str(word, true).ok()).unwrap_or_default();
    let keeps_layers = after.or_else(|| words.last_if(layers_word)).is_some();
    // The script itself may be what standard input holds.
    let file = Path::new(Some(words.text("a file name")?).filter(|&name| name != "-").unwrap_or("./-"));
    let files = session.files()?;
    let (document, warnings) = if keeps_layers {
        files.open(file, strokes)?
    } else {
        files.open_with(file, strokes, Picture::merge_layers)?
    };
    let layers = document.into_layers().into_iter().map(|layer| Command::AddLayer(Box::new(layer)));
    Ok(Action::ApplyAndWarn(Command::Batch(layers.collect()), warnings))
}

pub(super) fn save(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Save(words.text("a file name")?.into()))
}

/// Says how the editor shows lengths. A script's own numbers are always millimetres on paper.
pub(super) fn units(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    let unit = if words.keyword("none") { None } else { Some(words.parsed("a unit")?) };
    let scale = words.optional(|words| words.parsed::<Scale>("a scale"))?.map_or(1.0, |scale| scale.factor);
    Ok(Action::Apply(Command::SetMeasure(Measure { scale, unit })))
}

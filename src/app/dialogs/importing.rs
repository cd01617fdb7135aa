//! What the import dialog works out for its choices.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use egui::TextureHandle;

use super::thumbnail;
use crate::base::Result;
use crate::document::{Document, Measure};
use crate::formats::{self, Flattening, Input, ReadOptions, Scale};
use crate::picture::{Color, Picture, Selector};

/// A file's picture as its reader yields it.
#[derive(Clone)]
pub struct Source {
    /// For the new layers.
    pub name: String,
    /// Where it can be read again with other options.
    pub file: Option<PathBuf>,
    pub options: ReadOptions,
    pub picture: Arc<Picture>,
}

#[derive(Clone, PartialEq)]
pub struct Choices {
    /// Those that the format's reader heeds.
    pub reading: ReadOptions,
    pub skipped_layers: BTreeSet<usize>,
    pub skipped_colors: BTreeSet<Color>,
    pub merges_layers: bool,
    /// Corrects the true size.
    pub factor: f64,
    /// It is then drawn to this scale.
    pub measure: Measure,
    /// In true millimetres.
    pub close: f64,
    pub flatten: bool,
    /// Its strokes apply without flattening too.
    pub flattening: Flattening,
}

pub struct Imported {
    pub source: Source,
    pub document: Document,
    pub preview: TextureHandle,
    pub summary: String,
    pub notes: Vec<String>,
}

impl Source {
    fn read_with(self, options: &ReadOptions) -> Result<Self> {
        let Some(file) = self.file.as_ref().filter(|_| *options != self.options) else { return Ok(self) };
        let picture = match formats::read(file, options)? {
            Input::Picture(picture) => picture,
            other => other.into_picture()?,
        };
        Ok(Self { options: options.clone(), picture: Arc::new(picture), ..self })
    }
}

impl Choices {
    pub fn import(self, source: Source, tolerance: f64, ctx: &egui::Context) -> Result<Imported> {
        let source = source.read_with(&self.reading)?;
        let mut picture = self.chosen_from(&source.picture)?;
        let (name, mut notes) = (&source.name, std::mem::take(&mut picture.notes));
        let document = if self.flatten {
            let (mut flat, more) = self.flattening.apply(picture, tolerance)?;
            notes.merge(more);
            match &mut flat.layers[..] {
                [only] => only.name.clone_from(name),
                plates => plates.iter_mut().for_each(|plate| plate.name = format!("{name} {}", plate.name)),
            }
            flat.to_document()?
        } else {
            picture.to_layers(name, self.flattening.strokes, tolerance, &mut notes)?
        };
        let shown = Picture::of(&document);
        let frame = shown.bounds().map_or(shown.frame(), |drawn| drawn.union(shown.frame()));
        let (summary, preview) = (summary(&shown), thumbnail::render(ctx, shown, frame)?);
        Ok(Imported { source, document, preview, summary, notes: notes.lines() })
    }

    fn chosen_from(&self, whole: &Picture) -> Result<Picture> {
        let mut picture = whole.clone();
        picture.keep_layers(&(0..whole.layers.len()).map(|i| !self.skipped_layers.contains(&i)).collect::<Vec<_>>());
        let factor = self.factor * self.measure.scale;
        let options = ReadOptions {
            skip: picture
                .colors()
                .into_iter()
                .filter(|it| self.skipped_colors.contains(it))
                .map(Selector::from)
                .collect(),
            merge_layers: self.merges_layers,
            scale: (factor != 1.0).then_some(Scale { factor, is_ratio: false }),
            close: self.close * self.measure.scale,
            ..ReadOptions::default()
        };
        options.apply(&mut picture)?;
        Ok(picture)
    }
}

pub fn summary(picture: &Picture) -> String {
    let paints = picture.shapes.iter().filter_map(|shape| shape.fill.color());
    let lines = picture.shapes.iter().filter(|shape| shape.ink.is_some()).count();
    let counts =
        [(paints.clone().count(), "region"), (paints.collect::<BTreeSet<_>>().len(), "colour"), (lines, "line")];
    counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" })).join(", ")
}

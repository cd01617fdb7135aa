//! Reading and writing files.
#![allow(unused_variables)]

mod import;
mod metafile;
pub mod native;
mod picture;

use std::path::Path as FilePath;

pub use import::Strokes;
pub use picture::{Notes, Picture, Shape};

use crate::base::Result;
use crate::compose::Composition;
use crate::document::Document;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Rect};
use crate::map::{Coverage, InkRun};
use crate::style::FillRule;

/// What a file held.
#[derive(Debug)]
pub enum Input {
    Document(Document),
    Picture(Picture),
    Composition(Composition),
}

impl Input {
    /// A picture or composition becomes one layer called `name`, on its page.
    pub fn into_document(self, name: &str, strokes: Strokes) -> Result<(Document, Notes)> {
        todo!()
    }
    pub fn into_picture(self) -> Result<Picture> {
        todo!()
    }
}

/// What the writers of pictures take: sheets, bottom first.
#[derive(Clone, Debug, Default)]
pub struct Artwork {
    pub page: Option<Rect>,
    pub sheets: Vec<Sheet>,
}

/// One layer: its paint, and its ink on top.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: String,
    pub paint: Coverage,
    pub ink: Vec<InkRun>,
}

impl Artwork {
    /// The page, or else a box that fits the drawing and its ink.
    pub fn frame(&self) -> Rect {
        todo!()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct WriteOptions {
    /// The most that chords may stray from a curve.
    pub tolerance: f64,
    pub width_px: Option<u32>,
    /// For DXF and HPGL: a shared edge is cut once, in long chains, and contours do not stay closed.
    pub cut_once: bool,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self { tolerance: DEFAULT_TOLERANCE, width_px: None, cut_once: false }
    }
}

/// Reads a file of any format, told by its content. `rule` is how a GeoJSON polygon's rings fill.
pub fn read(file: &FilePath, rule: FillRule) -> Result<Input> {
    todo!()
}
/// The same from memory. `folder` is where an SVG may find the files that it names.
pub fn parse(bytes: &[u8], folder: Option<&FilePath>, rule: FillRule) -> Result<Input> {
    todo!()
}
/// A file's bytes, within the limit for size.
pub fn read_bytes(file: &FilePath) -> Result<Vec<u8>> {
    todo!()
}
/// Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252.
pub fn decode_text(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    todo!()
}
/// Writes a document in the format that the extension names.
pub fn write(file: &FilePath, document: &Document, options: &WriteOptions) -> Result<Notes> {
    todo!()
}
/// Writes artwork in the format that the extension names, building a map only for `.mapsketch`.
pub fn write_artwork(file: &FilePath, artwork: &Artwork, options: &WriteOptions) -> Result<Notes> {
    todo!()
}
/// Writes directed, unrepaired rings as GeoJSON or SVG.
pub fn write_raw(file: &FilePath, rings: &[Path], options: &WriteOptions) -> Result<()> {
    todo!()
}
/// Artwork as SVG text, for the clipboard.
pub fn svg_text(artwork: &Artwork) -> Result<String> {
    todo!()
}
/// Replaces a file whole or not at all.
pub fn write_atomically(file: &FilePath, bytes: &[u8]) -> Result<()> {
    todo!()
}

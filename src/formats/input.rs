//! Reading a file of any format, told by its content.

use std::path::Path as FilePath;
use std::sync::Arc;

use super::{Notes, Picture, Shape, Strokes, decode_text, dxf, file, geojson, metafile, native, svg};
use crate::base::{Error, Result, progress};
use crate::compose::Composition;
use crate::document::{Document, Layer, Settings};
use crate::region::Coat;
use crate::style::FillRule;

/// The extensions that files we can read usually have, for dialogs.
pub const INPUT_EXTENSIONS: &[&str] =
    &["mapsketch", "svg", "svgz", "wmf", "emf", "apm", "clp", "wmz", "emz", "geojson", "json", "dxf", "compose"];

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
        let settings = Settings::default();
        let (page, layer, notes) = match self {
            Self::Document(document) => return Ok((document, Notes::default())),
            Self::Picture(picture) => {
                (picture.page, Layer::new(name, picture.to_map(strokes, settings.tolerance)?), picture.notes)
            }
            Self::Composition(composition) => {
                (Some(composition.window()), Layer::composed(name, Arc::new(composition))?, Notes::default())
            }
        };
        Ok((Document::new(vec![layer], Settings { page, ..settings }), notes))
    }

    pub fn into_picture(self) -> Result<Picture> {
        Ok(match self {
            Self::Document(document) => Picture::of(&document),
            Self::Picture(picture) => picture,
            Self::Composition(composition) => {
                let shape = |Coat { paths, rule, color, clip }| Shape {
                    paths,
                    fill: Some((color, rule)),
                    clip,
                    ..Shape::default()
                };
                let shapes = composition.coats()?.into_iter().map(shape).collect();
                Picture { page: Some(composition.window()), shapes, notes: Notes::default() }
            }
        })
    }
}

/// Reads a file of any format. `rule` is how a GeoJSON polygon's rings fill. An error names the file.
pub fn read(file: &FilePath, rule: FillRule) -> Result<Input> {
    parse(&file::read_bytes(file)?, file.parent(), rule).map_err(|error| error.at(file.display()))
}

/// Reads a file for the areas that it paints. A DXF file that paints none gives those inside its
/// closed contours. An error names the file.
pub fn read_operand(file: &FilePath, rule: FillRule) -> Result<Picture> {
    let input = parse_with(&file::read_bytes(file)?, file.parent(), rule, dxf::paint_contours);
    input.and_then(Input::into_picture).map_err(|error| error.at(file.display()))
}

/// As [`read`], from memory. `folder` is where an SVG may find the files that it names.
pub fn parse(bytes: &[u8], folder: Option<&FilePath>, rule: FillRule) -> Result<Input> {
    parse_with(bytes, folder, rule, |_| {})
}

fn parse_with(bytes: &[u8], folder: Option<&FilePath>, rule: FillRule, finish_dxf: fn(&mut Picture)) -> Result<Input> {
    progress::stage("Reading")?;
    let unpacked = file::unpack(bytes)?;
    let bytes = unpacked.as_deref().unwrap_or(bytes);
    if metafile::recognises(bytes) {
        return metafile::read(bytes).map(Input::Picture);
    }
    let text = dxf::decode(bytes).map_or_else(|| decode_text(bytes), Into::into);
    match text.trim_start().chars().next() {
        None => Err(Error::new("the file is empty")),
        Some('{') if native::recognises(&text) => native::read(&text).map(Input::Document),
        Some('{') => geojson::read(&text, rule).map(Input::Picture),
        Some('<') => svg::read(bytes, folder).map(Input::Picture),
        _ if dxf::recognises(&text) => {
            let mut picture = dxf::read(&text)?;
            finish_dxf(&mut picture);
            Ok(Input::Picture(picture))
        }
        _ if Composition::recognises(&text) => Composition::parse(&text).map(Input::Composition),
        _ => Err(unknown_format(bytes)),
    }
}

fn unknown_format(bytes: &[u8]) -> Error {
    const UNREAD: [(&[u8], &str); 6] = [
        (b"%PDF", "a PDF file"),
        (b"%!PS", "a PostScript file"),
        (b"\x89PNG", "a PNG bitmap"),
        (b"\xff\xd8\xff", "a JPEG bitmap"),
        (b"AC10", "a DWG file"),
        (b"PK\x03\x04", "a ZIP archive"),
    ];
    let what = UNREAD.iter().find(|(magic, _)| bytes.starts_with(magic)).map_or("in an unknown format", |kind| kind.1);
    Error::new(format!(
        "this is {what}: mapsketch reads its own drawings, SVG, WMF, EMF, GeoJSON, DXF and compositions"
    ))
}

//! Reading a file of any format, told by its content.

use std::path::Path as FilePath;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::encoding::unpack;
use super::geojson::multipolygon::{self, Multipolygons};
use super::{ReadOptions, Strokes, decode_file, dxf, geojson, metafile, native, svg};
use crate::base::{Error, Result, progress};
use crate::compose::Composition;
use crate::document::{Document, Layer, Settings};
use crate::geometry::spot;
use crate::picture::{Notes, Picture, Shape};
use crate::region::check::{DesignRules, Problem};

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
                picture_of(&composition)?.check_editable()?;
                (Some(composition.window()), Layer::composed(name, Arc::new(composition))?, Notes::default())
            }
        };
        Ok((Document::new(vec![layer], Settings { page, ..settings }), notes))
    }

    pub fn into_picture(self) -> Result<Picture> {
        Ok(match self {
            Self::Document(document) => Picture::of(&document),
            Self::Picture(picture) => picture,
            Self::Composition(composition) => picture_of(&composition)?,
        })
    }
}

fn picture_of(composition: &Composition) -> Result<Picture> {
    Ok(Picture { page: Some(composition.window()), ..Picture::new(composition.coats()?) })
}

/// Reads the bytes of a file of any format. `folder` is where an SVG may find the files that it names.
pub fn parse(bytes: &[u8], folder: Option<&FilePath>, options: &ReadOptions) -> Result<Input> {
    Ok(parse_with(bytes, folder, options, dxf::read)?.0)
}

/// A file that was read for the areas that it paints.
pub struct Areas {
    pub picture: Picture,
    multipolygons: Multipolygons,
}

impl Areas {
    /// Tests the rings of each shape and the parts of each MultiPolygon, and measures their union,
    /// whose shapes it returns too.
    pub fn check(self, rules: DesignRules) -> Result<(Vec<Problem>, Vec<Shape>)> {
        let overlaps = multipolygon::overlaps(self.multipolygons.into_iter().map(|parts| &self.picture.shapes[parts]))?;
        let coats = self.picture.into_fills();
        let mut problems = rules.check(&coats)?;
        let known: FxHashSet<_> = problems.iter().map(|problem| (problem.fault.kind(), spot(problem.at))).collect();
        problems
            .extend(overlaps.into_iter().filter(|problem| !known.contains(&(problem.fault.kind(), spot(problem.at)))));
        Ok((problems, coats))
    }
}

/// As [`parse`]. A DXF file that paints no areas gives those inside its closed contours.
pub fn parse_areas(bytes: &[u8], folder: Option<&FilePath>, options: &ReadOptions) -> Result<Areas> {
    let (input, multipolygons) = parse_with(bytes, folder, options, dxf::read_areas)?;
    Ok(Areas { picture: input.into_picture()?, multipolygons })
}

fn parse_with(
    bytes: &[u8],
    folder: Option<&FilePath>,
    options: &ReadOptions,
    read_dxf: fn(&str) -> Result<Picture>,
) -> Result<(Input, Multipolygons)> {
    progress::stage("reading")?;
    let unpacked = unpack(bytes)?;
    let bytes = unpacked.as_deref().unwrap_or(bytes);
    if metafile::recognises(bytes) {
        return Ok((Input::Picture(metafile::read(bytes)?), Vec::new()));
    }
    let text = match dxf::decode(bytes)? {
        Some(text) => text.into(),
        None => decode_file(bytes, svg::declared_encoding(bytes).or_else(|| dxf::declared_encoding(bytes)))?,
    };
    let input = match text.trim_start().chars().next() {
        None => return Err(Error::new("the file is empty")),
        Some('{') if native::recognises(&text) => Input::Document(native::read(&text)?),
        Some('{') => {
            return geojson::read(&text, options.fill_rule).map(|(picture, parts)| (Input::Picture(picture), parts));
        }
        Some('<') => Input::Picture(svg::read(&text, folder)?),
        _ if dxf::recognises(&text) => Input::Picture(read_dxf(&text)?),
        _ if Composition::recognises(&text) => Input::Composition(Composition::parse(&text)?),
        _ => return Err(unknown_format(bytes)),
    };
    Ok((input, Vec::new()))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::output::encode;
    use crate::formats::{Format, WriteOptions};

    #[test]
    fn a_file_cut_at_any_byte_is_refused_or_says_so() {
        let artwork = Picture::of(&crate::script::run("layer é\npolygon 0 0 4 0 0 3\nfill 1 1 red").unwrap());
        for format in [Format::Mapsketch, Format::Svg, Format::Dxf, Format::GeoJson] {
            let bytes = encode(format, &artwork, &WriteOptions::default(), &mut Notes::default()).unwrap();
            for length in 0..bytes.trim_ascii_end().len() {
                if let Ok(input) = parse(&bytes[..length], None, &ReadOptions::default()) {
                    let notes = input.into_picture().unwrap().notes.lines();
                    assert!(notes.concat().contains("cut short"), "{format:?} at {length}");
                }
            }
        }
    }

    #[test]
    fn a_composition_cut_at_any_byte_is_refused_or_has_only_whole_definitions() {
        let text = "object o\ncl 5 5 2\neo\nnew p\ngroup g\nmember m\nobject o\nem\neg\nplot g;\nep";
        for length in (0..text.len()).filter(|&length| !text[..length].trim_end().ends_with("eo")) {
            assert!(parse(&text.as_bytes()[..length], None, &ReadOptions::default()).is_err(), "{length}");
        }
    }
}

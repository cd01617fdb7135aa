//! Reading a file of any format, told by its content.

use std::path::Path as FilePath;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::encoding::unpack;
use super::geojson::multipolygon::{self, Multipolygons};
use super::pipeline::enclosing::{Enclosure, enclose};
use super::{ReadOptions, Strokes, decode_file, dxf, geojson, metafile, native, pdf, svg};
use crate::base::{Error, Result, progress, typed};
use crate::compose::Composition;
use crate::document::{Document, Layer, Settings};
use crate::geometry::{Affine, Path, spot};
use crate::picture::{self, Notes, Picture, Shape};
use crate::region::check::{DesignRules, Problem};
use crate::trace::Bitmap;

/// The extensions that files we can read usually have, for dialogs.
pub const INPUT_EXTENSIONS: &[&str] = &[
    "mapsketch",
    "svg",
    "svgz",
    "wmf",
    "emf",
    "apm",
    "clp",
    "wri",
    "wmz",
    "emz",
    "geojson",
    "json",
    "dxf",
    "pdf",
    "ai",
    "eps",
    "ps",
    "compose",
];

/// What a file held.
#[derive(Debug)]
pub enum Input {
    Document(Document),
    Picture(Picture),
    Composition(Composition),
}

impl Input {
    /// A picture keeps its layers and its page. What is on no layer goes to one called `name`.
    pub fn into_document(self, name: &str, strokes: Strokes) -> Result<(Document, Notes)> {
        let settings = Settings::default();
        match self {
            Self::Document(document) => Ok((document, Notes::default())),
            Self::Picture(mut picture) => {
                let mut notes = std::mem::take(&mut picture.notes);
                Ok((picture.to_layers(name, strokes, settings.tolerance, &mut notes)?, notes))
            }
            Self::Composition(composition) => {
                picture_of(&composition)?.check_editable()?;
                let settings = Settings { page: Some(composition.window()), ..settings };
                Ok((Document::new(vec![Layer::composed(name, Arc::new(composition))?], settings), Notes::default()))
            }
        }
    }

    /// The layers that show.
    pub fn into_picture(self) -> Result<Picture> {
        Ok(match self {
            Self::Document(document) => Picture::of(&document),
            Self::Picture(mut picture) => {
                for layer in picture.layers.iter().filter(|layer| !layer.visible) {
                    picture.notes.add(format!("hidden layer {} left out", typed::quoted(&layer.name)));
                }
                picture.drop_hidden_layers();
                picture
            }
            Self::Composition(composition) => picture_of(&composition)?,
        })
    }

    /// What the options take of it, at the size that they ask for. A drawing or a composition becomes
    /// a picture unless only whole layers are chosen.
    pub fn chosen(self, options: &ReadOptions) -> Result<Self> {
        let mut picture = match self {
            Self::Picture(mut picture) => {
                for layer in &mut picture.layers {
                    layer.is_imported = true;
                }
                picture
            }
            Self::Composition(_) if !options.change_shapes(&[]) => return Ok(self),
            Self::Composition(composition) => picture_of(&composition)?,
            Self::Document(_) if !options.change_shapes(&[]) => return Ok(self),
            Self::Document(document) => {
                let headers: Vec<_> = document.layers().iter().map(|l| picture::Layer::named(&l.header.name)).collect();
                if !options.change_shapes(&headers) {
                    return Ok(Self::Document(chosen_layers(document, options)));
                }
                let mut picture = Picture::with_hidden(&document);
                picture.notes.add("read as it looks: edges with no ink that part no colours are left out");
                picture
            }
        };
        options.apply(&mut picture)?;
        Ok(Self::Picture(picture))
    }
}

fn chosen_layers(document: Document, options: &ReadOptions) -> Document {
    let settings = document.settings().clone();
    let mut layers = document.into_layers();
    layers.retain(|layer| options.take(&picture::Layer::named(&layer.header.name), None));
    for layer in &mut layers {
        layer.header.visible |= !options.only.is_empty();
    }
    Document::new(layers, settings)
}

fn picture_of(composition: &Composition) -> Result<Picture> {
    Ok(Picture { page: Some(composition.window()), ..Picture::new(composition.coats()?) })
}

/// Reads the bytes of a file of any format. `folder` is where an SVG may find the files that it names.
pub fn parse(bytes: &[u8], folder: Option<&FilePath>, options: &ReadOptions) -> Result<Input> {
    let mut input = parse_with(bytes, folder, options, dxf::read)?.0.chosen(options)?;
    if let Input::Picture(picture) = &mut input {
        picture.shapes.retain(|shape| !shape.paths.is_empty());
        if options.page.is_some_and(|page| page.get() > picture.page_count.unwrap_or(1)) {
            return Err(Error::new("there is no such page: the file has only one"));
        }
    }
    Ok(input)
}

/// A file that was read for the areas that it paints.
pub struct Areas {
    pub picture: Picture,
    /// What its lines enclose has become the picture, if it had no paint.
    pub enclosure: Option<Enclosure>,
    multipolygons: Multipolygons,
}

impl Areas {
    /// Tests the rings of each shape and the parts of each MultiPolygon, and measures their union,
    /// whose shapes it returns too.
    pub fn check(self, rules: DesignRules) -> Result<(Vec<Problem>, Vec<Shape>)> {
        let overlaps = multipolygon::overlaps(self.multipolygons.into_iter().map(|parts| &self.picture.shapes[parts]))?;
        let fills = self.picture.into_fills();
        let mut problems = rules.check(&fills)?;
        if let Some(enclosure) = self.enclosure {
            // These rings are the map's and not the file's, so only their measures can be at fault.
            problems.retain(|problem| problem.fault.size().is_some());
            problems.splice(0..0, enclosure.openings);
        }
        let known: FxHashSet<_> = problems.iter().map(|problem| (problem.fault.kind(), spot(problem.at))).collect();
        problems
            .extend(overlaps.into_iter().filter(|problem| !known.contains(&(problem.fault.kind(), spot(problem.at)))));
        Ok((problems, fills))
    }
}

/// As [`parse`]. A file that paints no areas gives those inside its closed contours.
pub fn parse_areas(bytes: &[u8], folder: Option<&FilePath>, options: &ReadOptions) -> Result<Areas> {
    let (input, multipolygons) = parse_with(bytes, folder, options, dxf::read_areas)?;
    let mut picture = input.chosen(options)?.into_picture()?;
    let enclosure = enclose(&mut picture)?;
    let multipolygons = if enclosure.is_some() { Vec::new() } else { multipolygons };
    Ok(Areas { picture, enclosure, multipolygons })
}

fn parse_with(
    bytes: &[u8],
    folder: Option<&FilePath>,
    options: &ReadOptions,
    read_dxf: fn(&str, &ReadOptions) -> Result<Picture>,
) -> Result<(Input, Multipolygons)> {
    progress::stage("reading")?;
    let unpacked = unpack(bytes)?;
    let bytes = unpacked.as_deref().unwrap_or(bytes);
    // Says so if the options ask for a size in a way that is not this format's.
    let sized_by = |own: &str, mut picture: Picture| {
        for (option, is_given) in [("--dpi", options.dpi.is_some()), ("--units", options.unit.is_some())] {
            if is_given && option != own {
                picture.notes.add(format!("`{option}` changes nothing in this format: use `--scale`"));
            }
        }
        Input::Picture(picture)
    };
    if metafile::recognises(bytes) {
        return Ok((sized_by("", metafile::read_with(bytes, options.bitmaps)?), Vec::new()));
    }
    if pdf::postscript::recognises(bytes) {
        return Ok((sized_by("", pdf::postscript::read(bytes, options)?), Vec::new()));
    }
    if pdf::recognises(bytes) {
        return Ok((sized_by("", pdf::read(bytes, options)?), Vec::new()));
    }
    let text = match dxf::decode(bytes)? {
        Some(text) => text.into(),
        None => decode_file(bytes, svg::declared_encoding(bytes).or_else(|| dxf::declared_encoding(bytes)))?,
    };
    // In a GeoJSON text sequence, each object follows a record separator.
    let text = if text.starts_with("\x1e{") { text.replace('\x1e', " ").into() } else { text };
    let input = match text.trim_start().chars().next() {
        None => return Err(Error::new("the file is empty")),
        Some('{') if native::recognises(&text) => Input::Document(native::read(&text)?),
        Some('{') => {
            let (mut picture, parts) = geojson::read(&text, options.fill_rule)?;
            if let Some(unit) = options.unit {
                picture.transform(Affine::scale(unit));
                picture.paths().try_for_each(Path::check)?;
            }
            return Ok((sized_by("--units", picture), parts));
        }
        Some('<') => sized_by("--dpi", svg::read(&text, folder, options)?),
        _ if dxf::recognises(&text) => sized_by("--units", read_dxf(&text, options)?),
        _ if Composition::recognises(&text) => Input::Composition(Composition::parse(&text)?),
        _ => return Err(unknown_format(bytes)),
    };
    Ok((input, Vec::new()))
}

fn unknown_format(bytes: &[u8]) -> Error {
    const UNREAD: [(&[u8], &str); 2] = [(b"AC10", "a DWG file"), (b"PK\x03\x04", "a ZIP archive")];
    if Bitmap::is_one(bytes) {
        return Error::new("this is a bitmap: give it to `mapsketch trace`, or to File > Trace a bitmap in the editor");
    }
    let what = UNREAD.iter().find(|(magic, _)| bytes.starts_with(magic)).map_or("in an unknown format", |kind| kind.1);
    Error::new(format!(
        "this is {what}: mapsketch reads its own drawings, SVG, PDF, AI, EPS, WMF, EMF, GeoJSON, DXF and compositions"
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

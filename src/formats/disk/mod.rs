//! Drawings from and to named files. Every error here names its file.

mod bytes;

use std::path::Path as FilePath;

use bytes::STANDARD_INPUT;
pub(super) use bytes::write_export;
pub use bytes::{read_bytes, write_atomically};

use super::input::{Areas, Input, parse, parse_areas};
use super::output::{encode, no_composition};
use super::{Format, Layout, ReadOptions, WriteOptions, geojson, native, svg};
use crate::base::{Error, Result, limits, progress};
use crate::document::Document;
use crate::geometry::Path;
use crate::picture::{Notes, Picture};

/// A file's name without its folder and extension, to name what is made from it.
pub fn name_of(file: &FilePath) -> String {
    if file == STANDARD_INPUT {
        "stdin".to_owned()
    } else {
        file.file_stem().unwrap_or_default().to_string_lossy().into()
    }
}

/// Where the files are that a file names.
fn folder_of(file: &FilePath) -> Option<&FilePath> {
    file.parent().filter(|_| file != STANDARD_INPUT)
}

/// Reads a file of any format.
pub fn read(file: &FilePath, options: &ReadOptions) -> Result<Input> {
    parse(&read_bytes(file)?, folder_of(file), options).map_err(|error| error.at(file.display()))
}

/// Reads a file for the areas that it paints or encloses.
pub fn read_areas(file: &FilePath, options: &ReadOptions) -> Result<Areas> {
    parse_areas(&read_bytes(file)?, folder_of(file), options).map_err(|error| error.at(file.display()))
}

/// The picture of [`read_areas`].
pub fn read_operand(file: &FilePath, options: &ReadOptions) -> Result<Picture> {
    Ok(read_areas(file, options)?.picture)
}

/// Writes a document in the format that the extension names.
pub fn write(file: &FilePath, document: &Document, options: &WriteOptions) -> Result<Notes> {
    match Format::of(file)? {
        Format::Mapsketch if options.layout == Layout::default() => write_drawing(file, document),
        Format::Compose => {
            let mut layers = std::iter::once(document.layer()).chain(document.layers().iter().rev());
            let composition = layers.find_map(|layer| layer.header.composition.as_ref());
            save(file, composition.ok_or_else(|| no_composition().at(file.display()))?.to_source().as_bytes())
        }
        Format::GeoJson => write_picture(file, &Picture::edge_by_edge(document), options),
        format if format.hides_layers() => write_picture(file, &Picture::with_hidden(document), options),
        _ => write_picture(file, &Picture::of(document), options),
    }
}

/// Writes a document in our own format, whatever the file is called.
pub fn write_drawing(file: &FilePath, document: &Document) -> Result<Notes> {
    save(file, &native::write(document))
}

/// Writes what is meant to be opened again, and warns if it cannot be.
fn save(file: &FilePath, bytes: &[u8]) -> Result<Notes> {
    // A save that was cancelled must not land after a later one.
    progress::stage("writing")?;
    let mut notes = Notes::default();
    if let Err(error) = limits::FILE_SIZE.check(bytes.len()) {
        notes.add(format!("the file cannot be opened again, since it is {error}: save its layers apart"));
    }
    write_atomically(file, bytes).map(|()| notes)
}

/// Writes a finished picture in the format that the extension names, building a map only for `.mapsketch`.
pub fn write_picture(file: &FilePath, picture: &Picture, options: &WriteOptions) -> Result<Notes> {
    let format = Format::of(file)?;
    let mut notes = Notes::default();
    let bytes = encode(format, picture, options, &mut notes).map_err(|error| error.at(file.display()))?;
    if format == Format::Mapsketch { save(file, &bytes) } else { write_export(file, &bytes).map(|()| notes) }
}

/// Writes directed, unrepaired rings as GeoJSON or SVG.
pub fn write_raw(file: &FilePath, rings: &[Path], options: &WriteOptions) -> Result<()> {
    let bytes = match Format::of(file)? {
        Format::GeoJson => geojson::write_raw(rings, options.tolerance),
        Format::Svg => Ok(svg::write_raw(rings, options.tolerance).into_bytes()),
        other => Err(Error::new(format!("raw rings can be written as GeoJSON or SVG, but not as {}", other.name()))),
    };
    write_export(file, &bytes.map_err(|error| error.at(file.display()))?)
}

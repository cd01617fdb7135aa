//! Writing a file in the format that its extension names.

use std::path::Path as FilePath;

use super::file::{write_atomically, write_export};
use super::{Artwork, ExportLayer, Notes, dxf, geojson, hpgl, metafile, native, png, print, svg};
use crate::base::{Error, Result, limits, progress};
use crate::document::Document;
use crate::geometry::{DEFAULT_TOLERANCE, Path};

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Mapsketch,
    Svg,
    Pdf,
    Eps,
    Png,
    Emf,
    Wmf,
    Dxf,
    Hpgl,
    GeoJson,
    Compose,
}

impl Format {
    /// Each format with its name and its extensions, the usual one first.
    const TABLE: [(Self, &str, &[&str]); 11] = [
        (Self::Mapsketch, "mapsketch drawing", &["mapsketch"]),
        (Self::Svg, "SVG", &["svg"]),
        (Self::Pdf, "PDF", &["pdf"]),
        (Self::Eps, "EPS", &["eps"]),
        (Self::Png, "PNG", &["png"]),
        (Self::Emf, "EMF", &["emf"]),
        (Self::Wmf, "WMF", &["wmf", "apm"]),
        (Self::Dxf, "DXF", &["dxf"]),
        (Self::Hpgl, "HPGL", &["hpgl", "plt", "hpg"]),
        (Self::GeoJson, "GeoJSON", &["geojson", "json"]),
        (Self::Compose, "Composition", &["compose"]),
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::TABLE.into_iter().map(|(format, ..)| format)
    }

    pub fn name(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.extensions()[0]
    }

    pub fn extensions(self) -> &'static [&'static str] {
        Self::TABLE[self as usize].2
    }

    /// The format that a file's extension names, in either letter case. An error names the file.
    pub fn of(file: &FilePath) -> Result<Self> {
        let extension = file.extension().unwrap_or_default();
        let named = Self::TABLE.iter().find(|(.., known)| known.iter().any(|k| extension.eq_ignore_ascii_case(k)));
        named.map(|&(format, ..)| format).ok_or_else(|| {
            let known: Vec<_> = Self::all().map(Self::extension).collect();
            Error::new(format!("the extension names no format: use .{}", known.join(", ."))).at(file.display())
        })
    }
}

/// The choices that some formats offer.
#[derive(Clone, Debug, PartialEq)]
pub struct WriteOptions {
    /// The most that chords may stray from a curve.
    pub tolerance: f64,
    pub width_px: Option<u32>,
    /// For DXF and HPGL: a shared edge is cut once, in long chains, and contours do not stay closed.
    pub cut_once: bool,
    /// For SVG and PDF: nothing but the contours, with no lines beneath them to hide seams on a screen.
    pub bare: bool,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self { tolerance: DEFAULT_TOLERANCE, width_px: None, cut_once: false, bare: false }
    }
}

/// Writes a document in the format that the extension names. An error names the file.
pub fn write(file: &FilePath, document: &Document, options: &WriteOptions) -> Result<Notes> {
    match Format::of(file)? {
        Format::Mapsketch => write_drawing(file, document),
        Format::Compose => {
            let mut layers = std::iter::once(document.layer()).chain(document.layers().iter().rev());
            let composition = layers.find_map(|layer| layer.header.composition.as_ref());
            save(file, composition.ok_or_else(|| no_composition().at(file.display()))?.to_source().as_bytes())
        }
        Format::GeoJson => write_artwork(file, &Artwork::by(ExportLayer::edge_by_edge, document), options),
        _ => write_artwork(file, &Artwork::of(document), options),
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

/// Writes artwork in the format that the extension names, building a map only for `.mapsketch`.
pub fn write_artwork(file: &FilePath, artwork: &Artwork, options: &WriteOptions) -> Result<Notes> {
    let format = Format::of(file)?;
    let mut notes = Notes::default();
    let bytes = encode(format, artwork, options, &mut notes).map_err(|error| error.at(file.display()))?;
    if format == Format::Mapsketch { save(file, &bytes) } else { write_export(file, &bytes).map(|()| notes) }
}

/// The bytes of a file.
pub(super) fn encode(format: Format, artwork: &Artwork, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>> {
    progress::stage("writing")?;
    match format {
        Format::Mapsketch => Ok(native::write(&artwork.to_document()?)),
        Format::Svg => svg::write(artwork, options).map(String::into_bytes),
        Format::Png => png::write(artwork, options.width_px),
        Format::Emf => metafile::write_emf(artwork, options.tolerance, notes),
        Format::Wmf => metafile::write_wmf(artwork, options.tolerance, notes),
        Format::GeoJson => geojson::write(artwork, options.tolerance),
        Format::Pdf => print::write_pdf(artwork, options),
        Format::Eps => print::write_eps(artwork, options.tolerance, notes),
        Format::Dxf => dxf::write(artwork, options, notes),
        Format::Hpgl => hpgl::write(artwork, options, notes),
        Format::Compose => Err(no_composition()),
    }
}

fn no_composition() -> Error {
    Error::new("only a composition can be written as .compose, and this drawing has none")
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extensions_name_formats_in_either_case() {
        for format in Format::all() {
            let name = format!("a b.{}", format.extension().to_uppercase());
            assert_eq!(Format::of(name.as_ref()), Ok(format));
        }
        let refusal = Format::of("out.bmp".as_ref()).unwrap_err().to_string();
        assert!(refusal.starts_with("out.bmp: ") && refusal.contains(".svg, .pdf"), "{refusal}");
    }
}

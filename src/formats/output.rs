//! The formats that can be written, and the bytes of a finished picture in each.

use std::borrow::Cow;
use std::path::Path as FilePath;

use super::{Layout, dxf, geojson, hpgl, metafile, native, png, print, svg};
use crate::base::{Error, Result, progress};
use crate::geometry::DEFAULT_TOLERANCE;
use crate::picture::{Notes, Picture};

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

    /// Whether it can hold a layer that does not show.
    pub fn hides_layers(self) -> bool {
        matches!(self, Self::Mapsketch | Self::Svg | Self::Pdf | Self::Dxf)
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
    pub dxf: dxf::DxfOptions,
    /// For SVG: a file for a client, with whole paths, and no more decimals than the tolerance needs.
    pub clean: bool,
    pub layout: Layout,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self {
            tolerance: DEFAULT_TOLERANCE,
            width_px: None,
            cut_once: false,
            bare: false,
            clean: false,
            dxf: Default::default(),
            layout: Layout::default(),
        }
    }
}

/// The bytes of a file.
pub(super) fn encode(format: Format, picture: &Picture, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>> {
    progress::stage("writing")?;
    let mut picture = Cow::Borrowed(picture);
    if options.layout != Layout::default() {
        options.layout.apply(picture.to_mut())?;
    }
    if matches!(format, Format::Png | Format::Eps | Format::Emf | Format::Wmf) && !picture.has_plain_layers() {
        picture.to_mut().make_layers_plain(options.tolerance)?;
    }
    let has_only_flat_colors =
        !matches!(format, Format::Mapsketch | Format::Svg | Format::Pdf | Format::Eps | Format::Png);
    if has_only_flat_colors && picture.has_gradients() {
        picture.to_mut().replace_gradients(notes);
    }
    let picture = &*picture;
    match format {
        Format::Mapsketch => Ok(native::write(&picture.to_document()?)),
        Format::Svg => svg::write(picture, options).map(String::into_bytes),
        Format::Png => png::write(picture, options.width_px),
        Format::Emf => metafile::write_emf(picture, options.tolerance, notes),
        Format::Wmf => metafile::write_wmf(picture, options.tolerance, notes),
        Format::GeoJson => geojson::write(picture, options.tolerance),
        Format::Pdf => print::write_pdf(picture, options),
        Format::Eps => print::write_eps(picture, options.tolerance, notes),
        Format::Dxf => dxf::write(picture, options, notes),
        Format::Hpgl => hpgl::write(picture, options, notes),
        Format::Compose => Err(no_composition()),
    }
}

pub(super) fn no_composition() -> Error {
    Error::new("only a composition can be written as .compose, and this drawing has none")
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

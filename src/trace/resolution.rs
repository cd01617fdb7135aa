//! The resolution that a bitmap's header states, which the decoders do not report.

use image::ImageFormat;

use super::tiff::{Tags, number};

const INCHES_PER_METRE: f64 = 1000.0 / 25.4;
const CENTIMETRES_PER_INCH: f64 = 2.54;

/// Pixels to the inch, across and down as they are stored. `exif` is the file's EXIF block, if it has one.
pub fn dots_per_inch(format: ImageFormat, bytes: &[u8], exif: Option<&[u8]>) -> Option<[f64; 2]> {
    let stated = match format {
        ImageFormat::Png => of_png(bytes),
        ImageFormat::Jpeg => of_jfif(bytes),
        ImageFormat::Bmp => of_bmp(bytes),
        ImageFormat::Tiff => of_tiff(bytes),
        _ => None,
    };
    // Writers that know no resolution put 0 or 1.
    let is_meant = |dpi: &[f64; 2]| dpi.iter().all(|value| (2.0..1e6).contains(value));
    stated.filter(is_meant).or_else(|| of_tiff(exif?).filter(is_meant))
}

/// Whole pixels to the metre cannot say 300 to the inch exactly, but that is what is meant.
fn from_metric(per_metre: usize) -> f64 {
    let dpi = per_metre as f64 / INCHES_PER_METRE;
    if (dpi - dpi.round()).abs() < 1.0 / INCHES_PER_METRE { dpi.round() } else { dpi }
}

fn of_png(bytes: &[u8]) -> Option<[f64; 2]> {
    const SIGNATURE: usize = 8;
    /// A chunk's length, type and checksum.
    const CHUNK_FRAME: usize = 12;
    const METRE: u8 = 1;
    let mut chunk = bytes.get(SIGNATURE..)?;
    while chunk.get(4..8)? != b"pHYs" {
        chunk = chunk.get(number(chunk, 0, 4, true)?.checked_add(CHUNK_FRAME)?..)?;
    }
    (*chunk.get(16)? == METRE).then_some([number(chunk, 8, 4, true)?, number(chunk, 12, 4, true)?].map(from_metric))
}

fn of_jfif(bytes: &[u8]) -> Option<[f64; 2]> {
    let units_per_inch = match (bytes.get(6..11)?, bytes.get(13)?) {
        (b"JFIF\0", 1) => 1.0,
        (b"JFIF\0", 2) => CENTIMETRES_PER_INCH,
        _ => return None,
    };
    Some([number(bytes, 14, 2, true)?, number(bytes, 16, 2, true)?].map(|density| density as f64 * units_per_inch))
}

fn of_bmp(bytes: &[u8]) -> Option<[f64; 2]> {
    /// The size of the first header that has a resolution.
    const INFO_HEADER: usize = 40;
    let per_metre = [number(bytes, 38, 4, false)?, number(bytes, 42, 4, false)?];
    (number(bytes, 14, 4, false)? >= INFO_HEADER).then(|| per_metre.map(from_metric))
}

/// Of a TIFF file or an EXIF block, which is laid out alike.
fn of_tiff(bytes: &[u8]) -> Option<[f64; 2]> {
    const X_RESOLUTION: usize = 282;
    const Y_RESOLUTION: usize = 283;
    const RESOLUTION_UNIT: usize = 296;
    let tags = Tags(bytes.strip_prefix(b"Exif\0\0").unwrap_or(bytes));
    let units_per_inch = match tags.short(RESOLUTION_UNIT) {
        None | Some(2) => 1.0,
        Some(3) => CENTIMETRES_PER_INCH,
        Some(_) => return None,
    };
    Some([tags.fraction(X_RESOLUTION)?, tags.fraction(Y_RESOLUTION)?].map(|density| density * units_per_inch))
}

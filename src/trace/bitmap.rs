//! A decoded picture, the right way up.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::raster::{Pixel, Raster};
use super::tone::Premultiplied;
use super::{resolution, tiff};
use crate::base::{Error, Result, limits, progress};
use crate::geometry::Rect;

/// The resolution of a bitmap that states none.
const USUAL_DPI: f64 = 96.0;
const FORMATS: [ImageFormat; 6] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Gif, ImageFormat::Tiff, ImageFormat::WebP];

#[derive(Clone, Debug)]
pub struct Bitmap {
    pub(super) pixels: Raster<Premultiplied>,
    /// Pixels to the inch, across and down, if the file says.
    pub dpi: Option<[f64; 2]>,
    /// It comes from a JPEG.
    pub(super) is_lossy: bool,
}

impl Bitmap {
    /// The extensions of the files that can be read.
    pub const EXTENSIONS: [&str; 8] = ["png", "jpg", "jpeg", "bmp", "gif", "tif", "tiff", "webp"];

    /// Whether a file begins as a bitmap that can be read does.
    pub fn is_one(bytes: &[u8]) -> bool {
        format_of(bytes).is_some()
    }

    /// Reads a file's first picture. One that has too many pixels is refused from its header.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        progress::stage("decoding the picture")?;
        let format =
            format_of(bytes).ok_or_else(|| Error::new("it is not a PNG, JPEG, BMP, GIF, TIFF or WebP picture"))?;
        let damaged = |cause: image::ImageError| {
            Error::new(format!("cannot be read as a {}: {cause}", format.extensions_str()[0].to_uppercase()))
        };
        let indexed = (format == ImageFormat::Tiff).then(|| tiff::without_palette(bytes)).flatten();
        let bytes = indexed.as_ref().map_or(bytes, |(greys, _)| greys);
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        let mut room = image::Limits::no_limits();
        // Four channels of 32 bits are the most that a pixel takes.
        room.max_alloc = Some(16 * limits::PIXELS.most as u64);
        reader.limits(room);
        let mut decoder = reader.into_decoder().map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        check_size(width as usize, height as usize)?;
        let exif = decoder.exif_metadata().ok().flatten();
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut dpi = resolution::dots_per_inch(format, bytes, exif.as_deref());
        let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        image.apply_orientation(orientation);
        use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
        if matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH) {
            dpi = dpi.map(|[across, down]| [down, across]);
        }
        let color = |&pixel: &[u8; 4]| indexed.as_ref().map_or(pixel, |(_, palette)| palette[usize::from(pixel[0])]);
        let bitmap = Self::from_rgba(image.width() as usize, image.into_rgba8().as_chunks().0.iter().map(color))?;
        Ok(Self { dpi, is_lossy: format == ImageFormat::Jpeg, ..bitmap })
    }

    /// From rows of pixels with straight alpha, the top row first.
    pub fn from_rgba(width: usize, pixels: impl IntoIterator<Item = [u8; 4]>) -> Result<Self> {
        let premultiplied = |[r, g, b, a]: [u8; 4]| {
            let [r, g, b] = [r, g, b].map(|level| ((u16::from(level) * u16::from(a) + 127) / 255) as u8);
            [r, g, b, a]
        };
        let mut cells: Vec<Premultiplied> = pixels.into_iter().map(premultiplied).collect();
        let height = cells.len().checked_div(width).unwrap_or(0);
        check_size(width, height)?;
        cells.truncate(width * height);
        Ok(Self { pixels: Raster { width: width as i32, height: height as i32, cells }, dpi: None, is_lossy: false })
    }

    /// The part within a rectangle of pixels, if there is any.
    pub fn cropped(self, part: Rect) -> Option<Self> {
        let whole = Rect::new(0.0, 0.0, self.pixels.width.into(), self.pixels.height.into());
        let part = part.abs().round().intersect(whole);
        if part == whole {
            return Some(self);
        }
        let corner = Pixel::holding(part.origin());
        let pixels = || Raster::from_fn(part.width() as i32, part.height() as i32, |pixel| self.pixels[corner + pixel]);
        (part.area() > 0.0).then(|| Self { pixels: pixels(), ..self })
    }

    /// Its width and height in pixels.
    pub fn size(&self) -> [usize; 2] {
        [self.pixels.width as usize, self.pixels.height as usize]
    }

    /// The rectangle that it fills in millimetres, at `dpi` if that is given, and else at its own resolution.
    pub fn page(&self, dpi: Option<f64>) -> Rect {
        let [across, down] = dpi.map(|dpi| [dpi; 2]).or(self.dpi).unwrap_or([USUAL_DPI; 2]);
        Rect::new(0.0, 0.0, f64::from(self.pixels.width) * 25.4 / across, f64::from(self.pixels.height) * 25.4 / down)
    }

    /// The size and the premultiplied pixels of a copy that has no side longer than `longest_side`.
    pub fn thumbnail(&self, longest_side: usize) -> ([usize; 2], Vec<[u8; 4]>) {
        let [width, height] = self.size();
        let small = self.reduced(width.max(height).div_ceil(longest_side) as i32);
        ([small.width as usize, small.height as usize], small.cells)
    }

    /// Each square of `factor` by `factor` pixels as their mean.
    pub(super) fn reduced(&self, factor: i32) -> Raster<Premultiplied> {
        let full = &self.pixels;
        Raster::from_fn((full.width - 1) / factor + 1, (full.height - 1) / factor + 1, |cell| {
            let (corner, mut sums, mut count) = (cell * factor, [0_u64; 4], 0);
            for y in corner.1..(corner.1 + factor).min(full.height) {
                for x in corner.0..(corner.0 + factor).min(full.width) {
                    sums = std::array::from_fn(|channel| sums[channel] + u64::from(full[Pixel(x, y)][channel]));
                    count += 1;
                }
            }
            sums.map(|sum| ((sum + count / 2) / count) as u8)
        })
    }
}

fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    // Text may well begin with "BM", but it has no zero bytes.
    image::guess_format(bytes)
        .ok()
        .filter(|format| FORMATS.contains(format) && (*format != ImageFormat::Bmp || bytes.contains(&0)))
}

fn check_size(width: usize, height: usize) -> Result<()> {
    if width == 0 || height == 0 {
        return Err(Error::new("the picture has no pixels"));
    }
    limits::PIXELS.check(width.saturating_mul(height)).map_err(|error| error.at(format!("{width} by {height} pixels")))
}

//! Packed bitmaps: a sample of their pixels, for an average colour, or all of them, for tracing.

use super::fields::{Fields, Played, damaged};
use crate::base::limits;
use crate::geometry::Rect;
use crate::picture::Color;
use crate::trace::Bitmap;

/// The most rows, and the most columns, that are looked at.
const SAMPLES: usize = 64;

/// Stands in for a pattern whose pixels cannot be read.
pub const UNKNOWN_PATTERN: Color = Color::rgb(128, 128, 128);

/// Rows of packed pixels.
pub struct Raster<'a> {
    pub width: usize,
    pub height: usize,
    pub stride: usize,
    pub bits_per_pixel: usize,
    pub bytes: &'a [u8],
}

impl Raster<'_> {
    /// The values of all pixels of a small raster, or of some spread over a large one. Never empty.
    pub fn samples(&self) -> Played<Vec<u32>> {
        self.check()?;
        // An odd step meets both colours of a dither.
        let spread = |count: usize| (0..count).step_by(count.div_ceil(SAMPLES) | 1);
        Ok(spread(self.height).flat_map(|y| spread(self.width).map(move |x| self.value(x, y))).collect())
    }

    /// All of it, given the colour of each value.
    pub fn bitmap(&self, is_bottom_up: bool, color: impl Fn(u32) -> Option<Color>) -> Option<Bitmap> {
        self.check().ok()?;
        limits::PIXELS.check(self.width * self.height).ok()?;
        let rows = (0..self.height).map(|row| if is_bottom_up { self.height - 1 - row } else { row });
        let colors = rows.flat_map(|y| (0..self.width).map(move |x| self.value(x, y))).map(color);
        let pixels: Option<Vec<_>> = colors.map(|color| color.map(|Color { r, g, b, a }| [r, g, b, a])).collect();
        Bitmap::from_rgba(self.width, pixels?).ok()
    }

    fn check(&self) -> Played {
        let depth = self.bits_per_pixel;
        let fits = self.stride.checked_mul(self.height).is_some_and(|size| size > 0 && size <= self.bytes.len())
            && (1..=self.stride.saturating_mul(8)).contains(&self.width.saturating_mul(depth));
        if !fits || ![1, 2, 4, 8, 16, 24, 32].contains(&depth) {
            return damaged(format!("does not hold its bitmap of {} by {} pixels", self.width, self.height));
        }
        Ok(())
    }

    fn value(&self, x: usize, y: usize) -> u32 {
        let depth = self.bits_per_pixel;
        let bytes = &self.bytes[y * self.stride + x * depth / 8..];
        if depth < 8 {
            u32::from(bytes[0] >> (8 - depth - x * depth % 8)) & ((1 << depth) - 1)
        } else {
            bytes[..depth / 8].iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
        }
    }
}

/// A colour stored as 0xAARRGGBB.
pub fn from_argb(value: u32) -> Color {
    let [b, g, r, a] = value.to_le_bytes();
    Color { r, g, b, a }
}

/// A colour whose channels were stored multiplied by its alpha.
pub fn demultiplied(color: Color) -> Color {
    let [r, g, b] = [color.r, color.g, color.b].map(|c| (255.0 * f64::from(c) / f64::from(color.a)).round() as u8);
    Color { r, g, b, ..color }
}

/// What a bitmap's colour table holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Colors,
    /// Indices into the selected palette.
    Indices,
    /// There is no table, and the pixels themselves are such indices.
    Absent,
}

impl Usage {
    pub fn of(code: impl Into<u32>) -> Self {
        match code.into() {
            1 => Self::Indices,
            2 => Self::Absent,
            _ => Self::Colors,
        }
    }
}

/// A device-independent bitmap.
pub struct Dib<'a> {
    raster: Raster<'a>,
    /// The colour table, or the masks of the three channels.
    table: Fields<'a>,
    usage: Usage,
    entry_size: usize,
    compression: u32,
    /// The header and the table.
    info: &'a [u8],
    is_bottom_up: bool,
    /// The pixels that a blit takes, with y down, if it says.
    part: Option<Rect>,
}

const UNCOMPRESSED: u32 = 0;
const RUN_LENGTHS: [u32; 2] = [1, 2];
const BIT_FIELDS: u32 = 3;
const JPEG_OR_PNG: [u32; 2] = [4, 5];

impl<'a> Dib<'a> {
    /// `bits` is `None` if the pixels follow the table.
    pub fn parse(info: &'a [u8], bits: Option<&'a [u8]>, usage: Usage) -> Played<Self> {
        let mut header = Fields::new(info);
        let size = header.count()?;
        let core = size == 12;
        let mut side = || if core { header.count16() } else { header.i32().map(|side| side.unsigned_abs() as usize) };
        let (width, height) = (side()?, side()?);
        let bits_per_pixel = header.skip(2)?.count16()?;
        let (compression, used) = if core { (UNCOMPRESSED, 0) } else { (header.u32()?, header.skip(12)?.count()?) };
        let entry_size = match usage {
            Usage::Colors => 4 - usize::from(core),
            Usage::Indices => 2,
            Usage::Absent => 0,
        };
        let entries = if used == 0 && bits_per_pixel <= 8 { 1 << bits_per_pixel } else { used };
        let table_at = if compression == BIT_FIELDS { 40 } else { size };
        let table_end = if compression == BIT_FIELDS { size.max(52) } else { size };
        let after = header.at(table_end.saturating_add(entries.saturating_mul(entry_size)));
        let stride = width.saturating_mul(bits_per_pixel).div_ceil(32) * 4;
        let raster = Raster { width, height, stride, bits_per_pixel, bytes: bits.unwrap_or(after.rest()) };
        let is_bottom_up = core || header.at(8).i32()? > 0;
        let (table, info) = (Fields::new(header.at(table_at).rest()), &info[..info.len() - after.rest().len()]);
        Ok(Self { raster, table, usage, entry_size, compression, info, is_bottom_up, part: None })
    }

    /// Only a part of it. If `counts_stored_rows`, y runs from the first row in the file, which is usually the lowest.
    pub fn part(self, part: Rect, counts_stored_rows: bool) -> Self {
        let height = self.raster.height as f64;
        let upright = Rect { y0: height - part.y1, y1: height - part.y0, ..part };
        Self { part: Some(if counts_stored_rows && self.is_bottom_up { upright } else { part }), ..self }
    }

    /// Its pixels, given the colour of each value. Those of a compressed bitmap keep their own colours.
    pub fn bitmap(&self, color: impl Fn(u32) -> Option<Color>) -> Option<Bitmap> {
        const FILE_HEADER: usize = 14;
        let whole = if JPEG_OR_PNG.contains(&self.compression) {
            Bitmap::decode(self.raster.bytes).ok()?
        } else if RUN_LENGTHS.contains(&self.compression) && self.usage == Usage::Colors {
            let start = u32::try_from(FILE_HEADER + self.info.len()).ok()?.to_le_bytes();
            Bitmap::decode(&[b"BM\0\0\0\0\0\0\0\0", &start[..], self.info, self.raster.bytes].concat()).ok()?
        } else if [UNCOMPRESSED, BIT_FIELDS].contains(&self.compression) {
            self.raster.bitmap(self.is_bottom_up, color)?
        } else {
            return None;
        };
        match self.part {
            Some(part) => whole.cropped(part),
            None => Some(whole),
        }
    }

    /// The pixels' values; `None` if they are compressed.
    pub fn samples(&self) -> Played<Option<Vec<u32>>> {
        [UNCOMPRESSED, BIT_FIELDS].contains(&self.compression).then(|| self.raster.samples()).transpose()
    }

    /// The value of the only pixels there are, if the bitmap is small and all of them are alike.
    pub fn plain_value(&self) -> Option<u32> {
        let values = (self.raster.width.max(self.raster.height) <= SAMPLES).then(|| self.samples().ok())???;
        values.iter().all(|&value| value == values[0]).then_some(values[0])
    }

    pub fn is_monochrome(&self) -> bool {
        self.raster.bits_per_pixel == 1
    }

    pub fn has_alpha(&self) -> bool {
        self.raster.bits_per_pixel == 32
    }

    /// The opaque colour of a pixel's value.
    pub fn color(&self, value: u32, palette: impl Fn(u16) -> Color) -> Played<Color> {
        let mut table = self.table;
        if self.raster.bits_per_pixel <= 8 {
            let mut entry = table.at(value as usize * self.entry_size);
            return match self.usage {
                Usage::Colors => entry.array().map(|[b, g, r]| Color::rgb(r, g, b)),
                Usage::Indices => entry.u16().map(palette),
                Usage::Absent => Ok(palette(value as u16)),
            };
        }
        let masks = match (self.compression, self.raster.bits_per_pixel) {
            (BIT_FIELDS, _) => [table.u32()?, table.u32()?, table.u32()?],
            (_, 16) => [0x7c00, 0x3e0, 0x1f],
            _ => [0xff_0000, 0xff00, 0xff],
        };
        let [r, g, b] = masks.map(|mask| (255.0 * f64::from(value & mask) / f64::from(mask)).round() as u8);
        Ok(Color::rgb(r, g, b))
    }
}

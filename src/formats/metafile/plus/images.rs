//! The images of EMF+. A metafile is played, and a bitmap is traced or gives its average colour.

use std::sync::Arc;

use super::objects::Object;
use super::records::{Flags, Kind};
use super::{Plus, from_rect, onto};
use crate::base::{Result, limits};
use crate::formats::Bitmaps;
use crate::formats::metafile::budget::Budget;
use crate::formats::metafile::canvas::{Canvas, Fill, SCREEN_PIXEL, Stroke};
use crate::formats::metafile::fields::{Fields, Number::Float, Played, damaged};
use crate::formats::metafile::pixels::{Raster, demultiplied, from_argb};
use crate::formats::metafile::{emf, read_within};
use crate::geometry::{Affine, Path, Rect};
use crate::picture::{Color, FillRule, Ink, Picture, Shape};
use crate::trace::Bitmap;

/// What reading a metafile inside another counts for, in points, besides its size. It may be read
/// several times at each level, and this keeps the product within bounds.
const NESTING_COST: usize = 500;
/// The most pixels of a PNG that is unpacked for its average.
const MOST_PIXELS: usize = 1 << 20;

pub enum Image {
    /// With the transform from its page to its own pixels.
    Metafile(Picture, Affine),
    /// Some of the pixels, if they are in a form that we read, and all of them if they are to be traced.
    Pixels(Vec<Color>, Option<Bitmap>),
    Compressed(Vec<u8>),
}

impl Image {
    pub fn read(fields: &mut Fields, budget: &mut Budget) -> Played<Self> {
        if fields.skip(4)?.u32()? == 2 {
            return Self::metafile(fields.skip(8)?.rest(), budget);
        }
        let (width, height, stride, format) = (fields.count()?, fields.count()?, fields.count()?, fields.u32()?);
        if fields.u32()? == 1 {
            return Ok(Self::Compressed(fields.rest().to_vec()));
        }
        let [_, bits_per_pixel, traits, _] = format.to_le_bytes();
        let [indexed, has_alpha, premultiplied] = [1, 4, 8].map(|bit| traits & bit != 0);
        let entries = if indexed { fields.skip(4)?.count()? } else { 0 };
        let palette = fields.list((entries, "colours"), 4, Fields::u32)?;
        let raster = Raster { width, height, stride, bits_per_pixel: bits_per_pixel.into(), bytes: fields.rest() };
        let color = |value: u32| match bits_per_pixel {
            _ if indexed => palette.get(value as usize).copied().map(from_argb),
            32 if premultiplied => Some(demultiplied(from_argb(value))),
            24 | 32 => Some(from_argb(if has_alpha { value } else { value | 0xff00_0000 })),
            _ => None,
        };
        let bitmap = (budget.bitmaps != Bitmaps::Skip).then(|| raster.bitmap(false, color)).flatten();
        Ok(Self::Pixels(raster.samples().unwrap_or_default().into_iter().filter_map(color).collect(), bitmap))
    }

    fn metafile(bytes: &[u8], budget: &mut Budget) -> Played<Self> {
        limits::NESTING.check(budget.depth + 1)?;
        budget.spend(NESTING_COST + bytes.len() / 16)?;
        budget.depth += 1;
        let picture = read_within(bytes, budget);
        budget.depth -= 1;
        // If it was the budget that ran out, this fails too.
        budget.spend(0)?;
        let picture = picture.or_else(|error| damaged(format!("in its metafile: {error}")))?;
        let page = picture.page.unwrap_or_default();
        let frame = emf::frame_in_pixels(bytes).unwrap_or(page.scale_from_origin(1.0 / SCREEN_PIXEL));
        let upright = from_rect(Rect { y0: page.y1, y1: page.y0, ..page }).unwrap_or_default();
        Ok(Self::Metafile(picture, onto(frame) * upright))
    }

    /// The mean colour of a bitmap, if it can be had.
    pub fn average(&self, budget: &mut Budget) -> Result<Option<Color>> {
        let pixels = match self {
            Self::Metafile(..) => return Ok(None),
            Self::Pixels(pixels, _) => pixels,
            Self::Compressed(bytes) => &png_pixels(bytes, budget)?,
        };
        Ok((!pixels.is_empty()).then(|| Color::average(pixels.iter().map(|&color| (color, 1.0)))))
    }
}

/// Empty unless the bytes are a small PNG.
fn png_pixels(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Color>> {
    let side = |at| Fields::new(bytes).at(at).array().map_or(usize::MAX, |side| u32::from_be_bytes(side) as usize);
    let count = side(16).saturating_mul(side(20));
    if count > MOST_PIXELS || bytes.get(12..16) != Some(b"IHDR") {
        return Ok(Vec::new());
    }
    budget.spend(count / 64)?;
    let Ok(pixmap) = tiny_skia::Pixmap::decode_png(bytes) else { return Ok(Vec::new()) };
    let pixels = pixmap.pixels().iter().map(|pixel| pixel.demultiply());
    Ok(pixels.map(|c| Color { r: c.red(), g: c.green(), b: c.blue(), a: c.alpha() }).collect())
}

impl Plus {
    pub(super) fn draw_image(&self, kind: Kind, flags: Flags, fields: &mut Fields, canvas: &mut Canvas) -> Played {
        let unit = self.pixels_from(fields.skip(4)?.u32()?);
        let source = unit.transform_rect_bbox(fields.sized_rect(Float)?);
        let target = if kind == Kind::DrawImage {
            onto(flags.rect(fields)?)
        } else if let [origin, right, below] = flags.counted_points(fields)?[..] {
            let (across, down) = (right - origin, below - origin);
            Affine::new([across.x, across.y, down.x, down.y, origin.x, origin.y])
        } else {
            return damaged("does not have three corners");
        };
        let target = self.transform() * target;
        let Some(Object::Image(Image::Metafile(picture, pixels_from_page))) = self.objects.get(flags.low()) else {
            let decode = || match self.objects.get(flags.low())? {
                Object::Image(Image::Pixels(_, bitmap)) => bitmap.clone()?.cropped(source),
                Object::Image(Image::Compressed(bytes)) => Bitmap::decode(bytes).ok()?.cropped(source),
                _ => None,
            };
            return Ok(canvas.bitmap(decode, target, &self.state.visible)?);
        };
        let shown = canvas.narrowed(&self.state.visible, Some(Rect::new(0.0, 0.0, 1.0, 1.0)), target)?;
        let transform = target * from_rect(source)? * *pixels_from_page;
        let moved =
            |paths: &mut dyn Iterator<Item = &Path>| paths.map(|p| p.transformed(transform)).collect::<Vec<_>>();

        canvas.budget.spend(picture.notes.lines().len())?;
        canvas.notes.merge(picture.notes.clone());
        for shapes in
            picture.shapes.chunk_by(|a, b| a.clip.as_ref().map(Arc::as_ptr) == b.clip.as_ref().map(Arc::as_ptr))
        {
            let mut clip = shown.clone();
            if let Some(region) = &shapes[0].clip {
                let area = canvas.enclosed(&moved(&mut region.rings()), FillRule::NonZero)?;
                clip = canvas.intersect(&clip, &area)?;
            }
            for Shape { paths, fill, rule, ink, hairline, .. } in shapes {
                let stroke = ink.as_ref().map(|ink| {
                    let pen = ink.pen.scaled(transform.determinant().abs().sqrt());
                    if *hairline {
                        canvas.hairline(ink.color, pen.dashes)
                    } else {
                        Stroke { ink: Ink { color: ink.color, pen }, hairline: false }
                    }
                });
                canvas.draw(
                    moved(&mut paths.iter()),
                    fill.color().map(|color| (Fill::Solid(color), *rule)),
                    stroke,
                    &clip,
                )?;
            }
        }
        Ok(())
    }
}

//! PNG out.
//!
//! Each pixel gets the exact share of it that each face covers, so no background shows between
//! neighbours, and a face thinner than a pixel is an even faint line.

use rayon::prelude::*;
use tiny_skia::{IntSize, Pixmap};

use super::PointCount;
use crate::base::{Error, Result, limits};
use crate::geometry::{Affine, Path, Rect};
use crate::picture::{Paint, Pen, Picture, Soundness};
use crate::render::{BORDER_TOLERANCE, Chord, Raster, chords_within};
use crate::stroke;

/// The pixels on the longer side, unless a width is asked for.
const DEFAULT_SIDE: f64 = 1024.0;
/// Ink is drawn at least this many pixels wide, so that it never vanishes from a large plan.
const THINNEST_INK: f64 = 0.4;
/// How far the chords of ink may stray from its outline, in pixels.
const INK_TOLERANCE: f64 = 0.03;
/// The rows that one thread draws at a time.
const BAND: usize = 128;
/// The bytes of the signature and the header chunk.
const HEADER: usize = 33;

/// Something filled, in pixels with y up.
struct Blot {
    paint: Paint,
    chords: Vec<Chord>,
    /// Its lowest and highest y.
    heights: [f32; 2],
    layer: usize,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It overlaps no other fill of its layer.
    Face,
    Fill,
    Ink,
}

/// The picture's frame on a transparent background, with its physical size recorded.
pub fn write(picture: &Picture, width_px: Option<u32>) -> Result<Vec<u8>> {
    let frame = picture.frame();
    let pixmap = rasterise(picture, frame, width_px)?;
    let mut bytes = pixmap.encode_png().map_err(Error::new)?;
    let per_metre = ((f64::from(pixmap.width()) / frame.width() * 1000.0).round() as u32).clamp(1, u32::MAX / 2);
    let chunk = [&b"pHYs"[..], &per_metre.to_be_bytes(), &per_metre.to_be_bytes(), &[1]].concat();
    let mut crc = flate2::Crc::new();
    crc.update(&chunk);
    bytes.splice(HEADER..HEADER, [&9u32.to_be_bytes()[..], &chunk, &crc.sum().to_be_bytes()].concat());
    Ok(bytes)
}

/// What lies in `frame`, as pixels.
pub fn rasterise(picture: &Picture, frame: Rect, width_px: Option<u32>) -> Result<Pixmap> {
    let per_mm = width_px.map_or(DEFAULT_SIDE / frame.size().max_side(), |width| f64::from(width) / frame.width());
    let [width, height] = [frame.width(), frame.height()].map(|side| (side * per_mm).round().max(1.0) as usize);
    limits::PIXELS.check(width.saturating_mul(height))?;
    let scale = Affine::scale_non_uniform(width as f64 / frame.width(), height as f64 / frame.height());
    let pixels_from_mm = scale * Affine::translate((-frame.x0, -frame.y0));
    let blots = blots(picture, frame, pixels_from_mm)?;
    let mut pixels = vec![0; width * height * 4];
    pixels.par_chunks_mut(width * 4 * BAND).enumerate().for_each(|(band, rows)| {
        let size = [width, rows.len() / (width * 4)];
        let drawn = draw_band(&blots, size, height - band * BAND - size[1], pixels_from_mm);
        rows[..drawn.pixels.len() * 4].copy_from_slice(drawn.pixels.as_flattened());
    });
    let size = IntSize::from_wh(width as u32, height as u32);
    size.and_then(|size| Pixmap::from_vec(pixels, size)).ok_or_else(|| limits::PIXELS.exceeded())
}

/// All paint and ink in `frame`, bottom first.
fn blots(picture: &Picture, frame: Rect, pixels_from_mm: Affine) -> Result<Vec<Blot>> {
    let pixel = 1.0 / pixels_from_mm.as_coeffs()[0];
    let clip = pixels_from_mm.transform_rect_bbox(frame).inflate(1.0, 1.0);
    let (mut blots, mut dashed) = (Vec::new(), PointCount::default());
    for shape in &picture.shapes {
        let blot = |paint: Paint, rings: &[Path], kind: Kind| {
            let tolerance = if kind == Kind::Ink { INK_TOLERANCE } else { BORDER_TOLERANCE };
            let chords = chords_within(rings, pixels_from_mm, clip, tolerance);
            let heights =
                chords.iter().fold([f32::MAX, f32::MIN], |[low, high], [[_, y], _]| [low.min(*y), high.max(*y)]);
            Blot { paint, chords, heights, layer: shape.layer, kind }
        };
        match &shape.ink {
            None => {
                let kind =
                    if picture.layer_of(shape).soundness >= Soundness::Disjoint { Kind::Face } else { Kind::Fill };
                blots.push(blot(shape.fill.clone(), &shape.paths, kind));
            }
            Some(ink) if ink.pen.width > 0.0 => {
                let pen = Pen { width: ink.pen.width.max(THINNEST_INK * pixel), ..ink.pen.clone() };
                let outline = stroke::raw_outline(&shape.paths, &pen, INK_TOLERANCE * pixel)?;
                dashed.add(outline.iter().filter(|_| !pen.dashes.is_empty()))?;
                blots.push(blot(ink.color.into(), &outline, Kind::Ink));
            }
            Some(_) => {}
        }
    }
    Ok(blots)
}

/// The rows from `bottom` up.
fn draw_band(blots: &[Blot], size: [usize; 2], bottom: usize, pixels_from_mm: Affine) -> Raster {
    let blank = Raster::new(size, pixels_from_mm.inverse() * Affine::translate((0.0, bottom as f64)));
    let (low, high) = (bottom as f32, (bottom + size[1]) as f32);
    let in_band = |blot: &Blot| -> Vec<Chord> {
        let level = blot.chords.iter().filter(|[p, q]| p[1].max(q[1]) > low && p[1].min(q[1]) < high);
        level.map(|chord| chord.map(|[x, y]| [x, y - low])).collect()
    };
    let near: Vec<&Blot> = blots.iter().filter(|blot| blot.heights[0] < high && blot.heights[1] > low).collect();
    let mut band = blank.clone();
    // Fills are gathered apart from what lies beneath them, which would otherwise show between them.
    for together in near.chunk_by(|p, q| (p.layer, p.kind) == (q.layer, q.kind)) {
        let (mut fills, chords): (_, Vec<Vec<Chord>>) =
            (blank.clone(), together.iter().map(|blot| in_band(blot)).collect());
        let shapes = together.iter().zip(&chords).map(|(blot, chords)| (&blot.paint, &chords[..]));
        match together[0].kind {
            Kind::Face => fills.add_faces(shapes),
            Kind::Ink => shapes.for_each(|(paint, chords)| band.fill(paint, chords)),
            Kind::Fill if together.len() == 1 => shapes.for_each(|(paint, chords)| band.fill(paint, chords)),
            Kind::Fill => {
                for (paint, chords) in shapes {
                    if paint.is_opaque() { fills.fill_beside(paint, chords) } else { fills.fill(paint, chords) }
                }
            }
        }
        band.cover_with(fills);
    }
    band
}

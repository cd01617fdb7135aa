//! PNG out.
//!
//! Shapes are drawn without smoothing on a finer grid, which is then averaged. Each sample belongs
//! to exactly one of two neighbouring faces, so no background shows between them.

use rayon::prelude::*;
use tiny_skia::{FillRule, IntSize, Paint, PathBuilder, Pixmap, Shader, SpreadMode, Transform};

use super::PointCount;
use crate::base::{Error, Result, limits};
use crate::geometry::{Affine, Path, Rect, boxes_meet};
use crate::picture::{Color, Gradient, Pen, Picture};
use crate::{render, stroke};

/// The pixels on the longer side, unless a width is asked for.
const DEFAULT_SIDE: f64 = 1024.0;
/// Samples along each side of a pixel.
const SAMPLES: usize = 4;
/// The pixels along each side of a tile, whose samples are held at one time.
const TILE: usize = 256;
/// The bytes of the signature and the header chunk.
const HEADER: usize = 33;

/// A filled polygon, measured in samples with y down.
struct Blot {
    path: tiny_skia::Path,
    shader: Shader<'static>,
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
    let [across, down] = [(width, frame.width()), (height, frame.height())].map(|(n, mm)| (n * SAMPLES) as f64 / mm);
    let samples_from_mm = Affine::scale_non_uniform(across, -down) * Affine::translate((-frame.x0, -frame.y1));
    let blots = blots(picture, frame, samples_from_mm)?;
    let mut pixels = vec![0; width * height * 4];
    pixels.par_chunks_mut(width * 4 * TILE).enumerate().for_each(|(band, rows)| {
        for left in (0..width).step_by(TILE) {
            draw_tile(&blots, [left, band * TILE], width, rows);
        }
    });
    let size = IntSize::from_wh(width as u32, height as u32);
    size.and_then(|size| Pixmap::from_vec(pixels, size)).ok_or_else(|| limits::PIXELS.exceeded())
}

/// All paint and ink in `frame`, bottom first.
fn blots(picture: &Picture, frame: Rect, samples_from_mm: Affine) -> Result<Vec<Blot>> {
    let sample = 1.0 / samples_from_mm.as_coeffs()[0];
    // The rasteriser drops a shape that reaches too far, so what is outside is pressed onto the rim.
    let clip = samples_from_mm.transform_rect_bbox(frame).inflate(1.0, 1.0);
    let blot = |shader: Shader<'static>, rings: &[Path]| {
        let mut builder = PathBuilder::new();
        for ring in rings {
            for (index, [x, y]) in render::trace(ring, samples_from_mm, clip).into_iter().enumerate() {
                let step = if index == 0 { PathBuilder::move_to } else { PathBuilder::line_to };
                step(&mut builder, x, y);
            }
        }
        builder.finish().map(|path| Blot { path, shader })
    };
    let (mut blots, mut dashed) = (Vec::new(), PointCount::default());
    for shape in &picture.shapes {
        match &shape.ink {
            None => {
                let graded = shape.fill.gradient().and_then(|gradient| shader(gradient, samples_from_mm));
                blots.extend(blot(graded.unwrap_or(Shader::SolidColor(skia_color(shape.color()))), &shape.paths));
            }
            Some(ink) if ink.pen.width > 0.0 => {
                // Ink any thinner could slip between the samples.
                let pen = Pen { width: ink.pen.width.max(sample), ..ink.pen.clone() };
                let outline = stroke::raw_outline(&shape.paths, &pen, sample / 4.0)?;
                dashed.add(outline.iter().filter(|_| !pen.dashes.is_empty()))?;
                blots.extend(blot(Shader::SolidColor(skia_color(ink.color)), &outline));
            }
            Some(_) => {}
        }
    }
    Ok(blots)
}

fn skia_color(Color { r, g, b, a }: Color) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(r, g, b, a)
}

fn shader(gradient: &Gradient, samples_from_mm: Affine) -> Option<Shader<'static>> {
    let [a, b, c, d, e, f] = (samples_from_mm * gradient.drawing_from_gradient).as_coeffs().map(|it| it as f32);
    let (transform, point) = (Transform::from_row(a, b, c, d, e, f), tiny_skia::Point::from_xy);
    let stop = |&(offset, color): &(f64, Color)| tiny_skia::GradientStop::new(offset as f32, skia_color(color));
    let stops = gradient.stops.iter().map(stop).collect();
    if gradient.is_radial {
        let focus = point(gradient.focus[0] as f32, gradient.focus[1] as f32);
        tiny_skia::RadialGradient::new(focus, 0.0, point(0.0, 0.0), 1.0, stops, SpreadMode::Pad, transform)
    } else {
        tiny_skia::LinearGradient::new(point(0.0, 0.0), point(1.0, 0.0), stops, SpreadMode::Pad, transform)
    }
}

/// Draws one tile into its band of `rows`, each `width` pixels long.
fn draw_tile(blots: &[Blot], [left, top]: [usize; 2], width: usize, rows: &mut [u8]) {
    let (columns, lines) = (TILE.min(width - left), rows.len() / (width * 4));
    let [x, y, w, h] = [left, top, columns, lines].map(|pixels| (pixels * SAMPLES) as f64);
    let Some(mut tile) = Pixmap::new(w as u32, h as u32) else { return };
    let mut is_blank = true;
    for Blot { path, shader } in blots {
        let b = path.bounds();
        let bounds = Rect::new(b.left().into(), b.top().into(), b.right().into(), b.bottom().into());
        if boxes_meet(bounds, Rect::new(x, y, x + w, y + h)) {
            let paint = Paint { shader: shader.clone(), anti_alias: false, ..Paint::default() };
            tile.fill_path(path, &paint, FillRule::Winding, Transform::from_translate(-x as f32, -y as f32), None);
            is_blank = false;
        }
    }
    if is_blank {
        return;
    }
    for (row, samples) in rows.chunks_mut(width * 4).zip(tile.data().chunks(columns * SAMPLES * SAMPLES * 4)) {
        let (blocks, _) = samples.as_chunks::<{ SAMPLES * 4 }>();
        for (column, pixel) in row[left * 4..][..columns * 4].chunks_mut(4).enumerate() {
            pixel.copy_from_slice(&average(std::array::from_fn(|line| &blocks[line * columns + column])));
        }
    }
}

/// The mean of a pixel's samples, which are given line by line.
fn average(lines: [&[u8; SAMPLES * 4]; SAMPLES]) -> [u8; 4] {
    let first = lines[0];
    if first[4..] == first[..first.len() - 4] && lines == [first; SAMPLES] {
        return [first[0], first[1], first[2], first[3]];
    }
    std::array::from_fn(|channel| {
        let values = lines.iter().flat_map(|line| line[channel..].iter().step_by(4));
        let (sum, count) = (values.map(|&value| usize::from(value)).sum::<usize>(), SAMPLES * SAMPLES);
        ((sum + count / 2) / count) as u8
    })
}

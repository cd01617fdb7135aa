//! Traces a bitmap into faces of flat colour, or into centre lines.
//!
//! `color` and `lines` find where the borders and the middles of lines are, to a fraction of a pixel, and
//! `fit` makes curves of them. All of that is in pixels with y down; only [`trace`] knows of millimetres.

mod bitmap;
mod borders;
mod color;
mod fit;
mod lines;
mod raster;
mod resolution;
mod survey;
#[cfg(test)]
mod tests;
mod tiff;
mod tone;

use std::borrow::Cow;

use crate::base::{Result, progress};
use crate::geometry::{Affine, Path, Point, Rect};
use crate::picture::{Cap, Color, Ink, Join, Pen, Picture, Shape};
pub use bitmap::Bitmap;
pub use color::MOST_COLORS;
use raster::Raster;
use survey::Survey;
use tone::Premultiplied;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Faces of flat colour.
    #[default]
    Colors,
    /// Inked centre lines, and paint for solid areas.
    Lines,
}

/// What becomes of the colour that most of the picture's rim has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Background {
    /// It is painted like any other.
    #[default]
    Keep,
    /// It is left unpainted, wherever it is.
    Drop,
}

/// What is `None` is chosen to suit the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub mode: Mode,
    /// The most colours.
    pub colors: Option<usize>,
    pub background: Background,
    /// Above 1, curves follow the pixels more closely and fainter areas are kept. Within [`Options::DETAILS`].
    pub detail: f64,
    /// The area of the smallest spot that is kept, in the bitmap's pixels.
    pub speck: Option<f64>,
    /// The widest gap in a line that is bridged, in millimetres.
    pub gap: Option<f64>,
}

impl Options {
    pub const DETAILS: std::ops::RangeInclusive<f64> = 0.1..=4.0;
}

impl Default for Options {
    fn default() -> Self {
        Self { mode: Mode::Colors, colors: None, background: Background::Keep, detail: 1.0, speck: None, gap: None }
    }
}

/// The pixels that are traced, which may be fewer than the bitmap's, and the options that are measured in them.
struct Source<'a> {
    picture: Cow<'a, Raster<Premultiplied>>,
    /// The corner opposite the origin.
    extent: Point,
    survey: Survey,
    is_lossy: bool,
    speck: Option<f64>,
    gap: Option<f64>,
}

#[derive(Default)]
struct Tracing {
    /// Rings that fill by the non-zero rule. They lie over the strokes.
    areas: Vec<(Color, Vec<Path>)>,
    strokes: Vec<Stroke>,
    /// What was guessed or simplified.
    remarks: Vec<String>,
}

struct Stroke {
    path: Path,
    width: f64,
    color: Color,
}

/// The bitmap as shapes on a page that it fills.
pub fn trace(bitmap: &Bitmap, page: Rect, options: &Options) -> Result<Picture> {
    let drawing_from_unit = Affine::new([page.width(), 0.0, 0.0, -page.height(), page.x0, page.y1]);
    Ok(Picture { page: Some(page), ..trace_placed(bitmap, drawing_from_unit, options)? })
}

/// The bitmap as shapes. The transform places the unit square, in which (0, 0) is the bitmap's top left corner.
pub fn trace_placed(bitmap: &Bitmap, drawing_from_unit: Affine, options: &Options) -> Result<Picture> {
    progress::stage("surveying the picture")?;
    let survey = Survey::of(&bitmap.pixels);
    let factor = reduction(&bitmap.pixels, &survey, options.mode);
    let picture = if factor > 1 { Cow::Owned(bitmap.reduced(factor)) } else { Cow::Borrowed(&bitmap.pixels) };
    let [width, height] = bitmap.size().map(|side| side as f64 / f64::from(factor));
    let drawing_from_pixels = drawing_from_unit * Affine::scale_non_uniform(1.0 / width, 1.0 / height);
    let pixel_size = drawing_from_pixels.determinant().abs().sqrt();
    let source = Source {
        survey: if factor > 1 { Survey::of(&picture) } else { survey },
        picture,
        extent: Point::new(width, height),
        is_lossy: bitmap.is_lossy,
        speck: options.speck.map(|area| area / f64::from(factor * factor)),
        gap: options.gap.map(|gap| gap / pixel_size),
    };
    let tracing = match options.mode {
        Mode::Colors => color::trace(&source, options)?,
        Mode::Lines => lines::trace(&source, options)?,
    };

    let mut traced = Picture::default();
    for Stroke { path, width, color } in tracing.strokes {
        let pen = Pen { width: width * pixel_size, join: Join::Round, cap: Cap::Round, ..Pen::default() };
        traced.shapes.push(Shape::stroked(vec![path.transformed(drawing_from_pixels)], Ink { color, pen }));
    }
    for (color, rings) in tracing.areas {
        traced
            .shapes
            .push(Shape::filled(rings.iter().map(|ring| ring.transformed(drawing_from_pixels)).collect(), color));
    }
    for remark in tracing.remarks {
        traced.notes.add(remark);
    }
    if factor > 1 {
        traced.notes.add(format!("the picture is soft or grainy, so it was traced at 1/{factor} of its resolution"));
    }
    if traced.shapes.is_empty() {
        traced.notes.add("nothing was found to trace");
    }
    Ok(traced)
}

/// By what factor the picture is made smaller before it is traced. Soft edges lose nothing by it, and it
/// bounds the work on a photograph. Sharp, flat art is traced at its full size, however large.
fn reduction(pixels: &Raster<Premultiplied>, survey: &Survey, mode: Mode) -> i32 {
    /// Edges as wide as this are soft.
    const SOFT: f32 = 3.0;
    /// Edges are left at least so wide, and the picture so large.
    const EDGE_WIDTH: f32 = 1.25;
    const SHORTEST_SIDE: i32 = 100;
    let most_busy_pixels = if mode == Mode::Lines { 16e6 } else { 1e6 };
    let spare = ((survey.edge_width / EDGE_WIDTH) as i32).min(pixels.width.min(pixels.height) / SHORTEST_SIDE);
    let for_softness = if survey.edge_width >= SOFT { spare } else { 1 };
    let for_work = (survey.busy_share * pixels.cells.len() as f32 / most_busy_pixels).sqrt().ceil() as i32;
    for_softness.max(for_work).max(1)
}

//! The bitmaps inside a vector file, which are traced in place or left out.

use crate::base::{Result, progress, typed};
use crate::geometry::{Affine, Rect};
use crate::picture::{Notes, Shape};
use crate::trace::{self, Bitmap, Mode, Options};

const LEFT_OUT: &str = "bitmap left out";
/// A picture may be made of thousands of strips, so only so many are named with their places.
const MOST_PLACED: usize = 3;

/// Tracing so many pixels is about as much work as reading a point.
const PIXELS_PER_POINT: usize = 40;

/// What becomes of the bitmaps inside a vector file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Bitmaps {
    /// Left out, with a warning.
    #[default]
    Skip,
    /// Traced into faces of flat colour.
    Colors,
    /// Traced along the middles of their lines.
    Lines,
}

/// The shapes that stand for one bitmap.
pub struct Traced {
    pub shapes: Vec<Shape>,
    /// In points, for the reader to count towards its limit: a file can show one bitmap any number of times.
    pub cost: usize,
}

impl Bitmaps {
    /// The bitmap that `decode` gives, traced in its `frame`, which leads from the unit square with y down.
    /// `None` if it is to be left out or cannot be decoded, which the caller then notes.
    pub fn trace(
        self,
        decode: impl FnOnce() -> Option<Bitmap>,
        frame: Affine,
        notes: &mut Notes,
    ) -> Result<Option<Traced>> {
        let mode = match self {
            Self::Skip => return Ok(None),
            Self::Colors => Mode::Colors,
            Self::Lines => Mode::Lines,
        };
        let Some(bitmap) = frame.determinant().is_normal().then(decode).flatten() else {
            // Decoding also fails when the work is cancelled.
            return progress::stage("reading").map(|()| None);
        };
        let mut picture = trace::trace_placed(&bitmap, frame, &Options { mode, ..Options::default() })?;
        picture.paths().try_for_each(|path| path.check())?;
        // Lines that lie over the paint stay lines, however strokes are read.
        picture.shapes.sort_by_key(|shape| shape.ink.is_some());
        let points: usize = picture.paths().map(|path| path.segments.len()).sum();
        notes.add("bitmap traced");
        notes.merge(picture.notes);
        Ok(Some(Traced {
            shapes: picture.shapes,
            cost: points + bitmap.size().iter().product::<usize>() / PIXELS_PER_POINT,
        }))
    }
}

/// `frame` leads from the unit square to the bitmap's place in the drawing, if that is known.
pub fn note_bitmap(notes: &mut Notes, frame: Option<Affine>) {
    let bounds = frame.map(|frame| frame.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0)));
    match bounds.filter(|bounds| bounds.is_finite() && notes.kinds_like(LEFT_OUT) < MOST_PLACED) {
        Some(bounds) => {
            let [width, height, x, y] =
                [bounds.width(), bounds.height(), bounds.x0, bounds.y0].map(|mm| typed::decimal(mm, 1));
            notes.add(format!("{LEFT_OUT}: {width} x {height} mm at {x}, {y}"));
        }
        None => notes.add(LEFT_OUT),
    }
}

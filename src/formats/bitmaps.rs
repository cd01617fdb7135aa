//! The bitmaps inside a vector file, which are left out.

use crate::base::typed;
use crate::geometry::{Affine, Rect};
use crate::picture::Notes;

const LEFT_OUT: &str = "bitmap left out";
/// A picture may be made of thousands of strips, so only so many are named with their places.
const MOST_PLACED: usize = 3;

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

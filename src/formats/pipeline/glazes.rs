//! Translucent gradients over other gradients. A face has one gradient at most, so these need layers of their own.

use std::borrow::Cow;

use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};

use crate::geometry::bounds_of;
use crate::picture::{Notes, Shape};

/// The most layers that one layer's gradients are spread over.
pub const MOST_LEVELS: usize = 64;

/// The boxes of a level's shapes.
#[derive(Default)]
struct Level {
    gradients: RTree<Rectangle<[f64; 2]>>,
    all: RTree<Rectangle<[f64; 2]>>,
}

/// The shapes in up to `most` levels, bottom first, that look the same one above the other. Each
/// goes as low as it can.
pub fn levels<'a>(shapes: Vec<Cow<'a, Shape>>, most: usize, notes: &mut Notes) -> Vec<Vec<Cow<'a, Shape>>> {
    let is_glaze = |shape: &Shape| shape.fill.gradient().is_some() && !shape.fill.is_opaque();
    if !shapes.iter().any(|shape| is_glaze(shape)) {
        return vec![shapes];
    }
    let (mut levels, mut sorted) = (vec![Level::default()], vec![Vec::new()]);
    for shape in shapes {
        let Some(bounds) = bounds_of(&shape.paths) else { continue };
        let reach = shape.ink.as_ref().map_or(0.0, |ink| ink.pen.reach());
        let area = AABB::from_corners([bounds.x0 - reach, bounds.y0 - reach], [bounds.x1 + reach, bounds.y1 + reach]);
        let meets = |boxes: &RTree<Rectangle<[f64; 2]>>| boxes.locate_in_envelope_intersecting(area).next().is_some();
        let mut index = levels.iter().rposition(|level| meets(&level.all)).unwrap_or(0);
        if is_glaze(&shape) && meets(&levels[index].gradients) {
            if index + 1 < most {
                index += 1;
            } else {
                notes.add("where a translucent gradient lies over another, one of them is drawn as its average colour");
            }
        }
        if index == levels.len() {
            levels.push(Level::default());
            sorted.push(Vec::new());
        }
        levels[index].all.insert(Rectangle::from_aabb(area));
        if shape.fill.gradient().is_some() {
            levels[index].gradients.insert(Rectangle::from_aabb(area));
        }
        sorted[index].push(shape);
    }
    if sorted.len() > 1 {
        notes.add("translucent gradients that lie over other gradients have layers of their own");
    }
    sorted
}

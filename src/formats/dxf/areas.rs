//! The areas of a drawing that has only lines.

use rustc_hash::FxHashSet;

use crate::formats::cutting::chains;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Spot, bounds_of, spot};
use crate::picture::{Color, FillRule, Picture, Shape};

/// Paints what the closed contours of a drawing without paint enclose, as a cutter would see it:
/// a contour within a contour is a hole. Loose lines and arcs that meet count as contours too.
pub fn paint_contours(picture: &mut Picture) {
    if picture.shapes.iter().any(|shape| shape.fill.is_some()) {
        return;
    }
    let slack = DEFAULT_TOLERANCE.min(1e-4 * longer_side(picture));
    let paths = picture.shapes.iter_mut().flat_map(|shape| std::mem::take(&mut shape.paths));
    let (mut rings, loose): (Vec<_>, Vec<_>) = paths.partition(|path| path.closed);
    for chain in chains(loose, slack) {
        if chain.closed { rings.push(chain) } else { picture.notes.add("line that closes no contour left out") }
    }
    // By the even-odd rule, a contour and its copy would cancel out.
    let mut seen = FxHashSet::default();
    rings.retain(|ring| {
        let is_new = seen.insert(outline_key(ring, slack));
        if !is_new {
            picture.notes.add("contour that repeats another left out");
        }
        is_new
    });
    let color = picture.shapes.iter().find_map(|shape| shape.ink.as_ref()).map_or(Color::BLACK, |ink| ink.color);
    picture.shapes = vec![Shape { paths: rings, fill: color.into(), rule: FillRule::EvenOdd, ..Shape::default() }];
}

/// The start and the middle of each segment, rounded to `step`: the same for a ring in either
/// direction and from any corner.
fn outline_key(ring: &Path, step: f64) -> Vec<Spot> {
    let points = ring.segments.iter().flat_map(|segment| [segment.start(), segment.eval(0.5)]);
    let mut key: Vec<_> = points.map(|point| spot((point.to_vec2() / step).round().to_point())).collect();
    key.sort_unstable();
    key
}

fn longer_side(picture: &Picture) -> f64 {
    bounds_of(picture.shapes.iter().flat_map(|shape| &shape.paths)).map_or(0.0, |bounds| bounds.size().max_side())
}

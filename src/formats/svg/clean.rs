//! What makes an SVG pleasant to open in another editor: whole paths, and ids that are names.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::encoding::Decimals;
use crate::geometry::{Path, Point, Segment, Spot, bounds_of, spot};
use crate::picture::Shape;

/// Each region is held against every shape, and nobody edits a layer of more shapes than this by hand.
const MOST_TO_JOIN: usize = 10_000;

/// Drops the segments that would be written as one point, unless the path is only a dot.
pub fn drop_specks(path: &mut Path, decimals: Decimals) {
    let is_speck = |segment: &Segment| {
        let hull = segment.hull();
        decimals.spell(hull.x0) == decimals.spell(hull.x1) && decimals.spell(hull.y0) == decimals.spell(hull.y1)
    };
    if !path.segments.iter().all(is_speck) {
        path.segments.retain(|segment| !is_speck(segment));
    }
}

/// A layer's drawable shapes, with each region and the closed lines that are exactly its rings as one
/// shape, where that looks the same: no other region may lie against it, or later paint would cover the ink.
pub fn joined(mut shapes: Vec<Cow<'_, Shape>>) -> Vec<Cow<'_, Shape>> {
    let is_line = |shape: &Shape| shape.fill.is_none();
    let mut lines: FxHashMap<Vec<Spot>, usize> = FxHashMap::default();
    for (index, shape) in shapes.iter().enumerate().filter(|(_, shape)| is_line(shape)) {
        if let [path] = &shape.paths[..]
            && path.closed
        {
            lines.insert(corners(path), index);
        }
    }
    let reach = |shape: &Shape| {
        let reach = shape.ink.as_ref().map_or(0.0, |ink| ink.pen.width);
        bounds_of(&shape.paths).unwrap_or_default().inflate(reach, reach)
    };
    if lines.is_empty() || shapes.len() > MOST_TO_JOIN {
        return shapes;
    }
    let boxes: Vec<_> = shapes.iter().map(|shape| reach(shape)).collect();
    for region in 0..shapes.len() {
        let rings: Option<Vec<usize>> =
            shapes[region].paths.iter().map(|ring| lines.get(&corners(ring)).copied()).collect();
        let Some(rings) = rings.filter(|rings| !rings.is_empty() && !is_line(&shapes[region])) else { continue };
        let ink = shapes[rings[0]].ink.clone();
        let is_alike =
            |&line: &usize| shapes[line].ink == ink && ink.as_ref().is_some_and(|ink| ink.pen.dashes.is_empty());
        // The ink moves down to the region, past all that lies between them.
        let mut passed = (region + 1..rings.iter().copied().max().unwrap_or(0)).filter(|other| !rings.contains(other));
        let is_in_the_way = |other: usize| !shapes[other].paths.is_empty() && boxes[other].overlaps(boxes[rings[0]]);
        if rings.iter().all(is_alike) && !passed.any(is_in_the_way) {
            shapes[region].to_mut().ink = ink;
            for line in rings {
                shapes[line] = Cow::Owned(Shape::default());
            }
        }
    }
    shapes.retain(|shape| !shape.paths.is_empty());
    shapes
}

/// The same for a ring in either direction and from any corner.
fn corners(ring: &Path) -> Vec<Spot> {
    let middle = |segment: &Segment| {
        let middle = segment.eval(0.5);
        // Rounded, since the two directions may differ in the last bits.
        Point::new(f64::from(middle.x as f32), f64::from(middle.y as f32))
    };
    let mut corners: Vec<_> = ring.segments.iter().flat_map(|s| [spot(s.start()), spot(middle(s))]).collect();
    corners.sort_unstable();
    corners
}

/// A name as an id that no layer before it has.
pub fn unique_id(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut stem: String = name.chars().map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    // The writer has ids of its own for gradients.
    if !stem.starts_with(char::is_alphabetic) || stem.starts_with("gradient") {
        stem.insert(0, '_');
    }
    let mut id = stem.clone();
    for number in 2.. {
        if taken.insert(id.clone()) {
            break;
        }
        id = format!("{stem}-{number}");
    }
    id
}

//! Closing the hairline cracks that rounding leaves between shapes which were meant to meet.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Strokes;
use crate::base::{Result, progress};
use crate::geometry::{Path, Point, Rect, Segment};
use crate::picture::{Color, Coverage, Ink, Picture, Shape};
use crate::region::{Region, composite};

/// Empty space that is narrower than this, in millimetres, is a crack.
pub const WIDEST_CRACK: f64 = 0.01;
/// Two places on one ring face each other across a crack only if the way round is so many times its width.
const LEAST_DETOUR: f64 = 10.0;

/// A piece of the paint's outline.
struct Side<'a> {
    segment: &'a Segment,
    ring: usize,
    /// How far along its ring it starts, and the whole ring's length.
    along: f64,
    round: f64,
}

type Index = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

/// Gives each crack under `width` wide to a region beside it. A crack that opens into a wider space
/// is first shut off from that by a line.
pub fn close_cracks(coverage: Coverage, width: f64) -> Result<Coverage> {
    progress::stage("closing cracks")?;
    let painted = Region::painted(coverage.regions())?;
    let is_thin = |area: f64, perimeter: f64| 2.0 * area < width * perimeter;
    let mouths = mouths(&painted, width);
    let has_thin_hole = || painted.rings().any(|ring| ring.area() < 0.0 && is_thin(-ring.area(), ring.length()));
    if mouths.is_empty() && !has_thin_hole() {
        return Ok(coverage);
    }
    let sketch = Picture::new(vec![Shape::stroked(mouths, Ink::default()), painted.into_shape(Color::BLACK)]);
    // The lines end exactly on the outline, so the weld has next to nothing to do.
    let Ok(map) = sketch.to_map(Strokes::Centerline, width / 1000.0) else {
        return progress::stage("closing cracks").map(|()| coverage);
    };
    let regions = coverage.regions();
    let borders: Vec<(&Shape, &Segment)> = regions
        .iter()
        .flat_map(|r| r.paths.iter().flat_map(|ring| &ring.segments).map(move |side| (r, side)))
        .collect();
    let index = index_of(borders.iter().map(|border| border.1));
    let mut cracks = Vec::new();
    for face in map.faces().filter(|&face| map.paint(face).is_none()) {
        let rings = map.outline(face);
        let longest = rings.iter().flat_map(|ring| &ring.segments).max_by(|a, b| a.length().total_cmp(&b.length()));
        let Some(beside) = longest.map(|side| side.eval(0.5)) else { continue };
        if is_thin(map.area(face), rings.iter().map(Path::length).sum()) {
            let distances = near(&index, beside, width).map(|i| (borders[i].0, borders[i].1.nearest(beside).1));
            if let Some((region, _)) = distances.min_by(|a, b| a.1.total_cmp(&b.1)) {
                cracks.push(Shape::filled(rings, region.fill.clone()));
            }
        }
    }
    if cracks.is_empty() { Ok(coverage) } else { composite(&[coverage.into_regions(), cracks].concat()) }
}

/// A line from each corner of the outline to the nearest other part of it, where that is within `width`.
fn mouths(painted: &Region, width: f64) -> Vec<Path> {
    let mut sides = Vec::new();
    for (ring, path) in painted.rings().enumerate() {
        let (mut along, round) = (0.0, path.length());
        for segment in &path.segments {
            sides.push(Side { segment, ring, along, round });
            along += segment.length();
        }
    }
    let index = index_of(sides.iter().map(|side| side.segment));
    let mouth = |own: &Side| {
        let corner = own.segment.start();
        let facing = near(&index, corner, width).filter_map(|other| {
            let other = &sides[other];
            let (t, distance) = other.segment.nearest(corner);
            let way = (other.along + t * other.segment.length() - own.along).abs();
            let is_across = other.ring != own.ring || way.min(own.round - way) > LEAST_DETOUR * width;
            (is_across && distance > 0.0 && distance < width).then(|| (other.segment.eval(t), distance))
        });
        facing.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(across, _)| Path::polyline(&[corner, across]))
    };
    sides.iter().filter_map(mouth).collect()
}

fn index_of<'a>(segments: impl Iterator<Item = &'a Segment>) -> Index {
    let entry = |(number, segment): (usize, &Segment)| {
        let Rect { x0, y0, x1, y1 } = segment.hull();
        GeomWithData::new(Rectangle::from_corners([x0, y0], [x1, y1]), number)
    };
    RTree::bulk_load(segments.enumerate().map(entry).collect())
}

fn near(index: &Index, at: Point, reach: f64) -> impl Iterator<Item = usize> {
    let window = AABB::from_corners([at.x - reach, at.y - reach], [at.x + reach, at.y + reach]);
    index.locate_in_envelope_intersecting(window).map(|entry| entry.data)
}

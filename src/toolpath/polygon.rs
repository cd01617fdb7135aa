//! Regions as polygons that answer quickly what lies where, and helpers for polylines.

use crate::base::JaggedVec;
use crate::geometry::{Path, Point, Rect, Vec2, project};

/// A query looks at the sides in a band or a few. Bands hold about this many corners each.
const CORNERS_A_BAND: usize = 4;
/// Long sides lie in every band, so the number of bands bounds the memory.
const MOST_BANDS: usize = 1024;

/// Rings that do not cross, filled by the even-odd rule.
pub struct Polygon {
    /// No ring repeats its first point.
    pub rings: Vec<Vec<Point>>,
    bounds: Rect,
    sides: Vec<[Point; 2]>,
    /// The sides that reach into each level band.
    bands: JaggedVec<u32>,
}

impl Polygon {
    pub fn new<'a>(rings: impl IntoIterator<Item = &'a Path>, tolerance: f64) -> Self {
        let corners = |ring: &Path| ring.segments.iter().flat_map(|segment| segment.flatten(tolerance)).collect();
        Self::of_corners(rings.into_iter().map(corners).collect())
    }

    pub fn of_corners(mut rings: Vec<Vec<Point>>) -> Self {
        rings.retain(|ring| ring.len() > 2);
        let sides: Vec<[Point; 2]> = rings.iter().flat_map(|ring| sides_of(ring)).collect();
        let bounds = sides.iter().map(|&[a, b]| Rect::from_points(a, b)).reduce(|a, b| a.union(b)).unwrap_or_default();
        let count = (sides.len() / CORNERS_A_BAND).clamp(1, MOST_BANDS);
        let entries = (0..)
            .zip(&sides)
            .flat_map(|(side, &[a, b])| bands_between(bounds, count, a.y, b.y).map(move |band| (band as u32, side)));
        Self { bands: JaggedVec::new(count, entries), rings, bounds, sides }
    }

    fn sides_between(&self, y0: f64, y1: f64) -> impl Iterator<Item = [Point; 2]> {
        let bands = bands_between(self.bounds, self.bands.len(), y0, y1);
        bands.flat_map(|band| &self.bands[band]).map(|&side| self.sides[side as usize])
    }

    pub fn contains(&self, p: Point) -> bool {
        let passes_left =
            |&[a, b]: &[Point; 2]| (a.y > p.y) != (b.y > p.y) && a.x + (b.x - a.x) * (p.y - a.y) / (b.y - a.y) < p.x;
        self.bounds.contains(p) && self.sides_between(p.y, p.y).filter(passes_left).count() % 2 == 1
    }

    /// How far a ray goes in a unit direction before it meets a ring, if that is within `reach`.
    pub fn ray(&self, from: Point, direction: Vec2, reach: f64) -> Option<f64> {
        let hit = |[a, b]: [Point; 2]| {
            let across = direction.cross(b - a);
            let (distance, share) = ((a - from).cross(b - a) / across, (a - from).cross(direction) / across);
            ((0.0..=reach).contains(&distance) && (0.0..=1.0).contains(&share)).then_some(distance)
        };
        self.sides_between(from.y, from.y + reach * direction.y).filter_map(hit).reduce(f64::min)
    }
}

fn bands_between(bounds: Rect, count: usize, y0: f64, y1: f64) -> std::ops::RangeInclusive<usize> {
    // The cast takes what is below the bounds to band 0.
    let band = |y: f64| (((y - bounds.y0) / bounds.height() * count as f64) as usize).min(count - 1);
    band(y0.min(y1))..=band(y0.max(y1))
}

/// Each corner of a ring with the next.
pub fn sides_of(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    (0..ring.len()).map(|index| [ring[index], ring[(index + 1) % ring.len()]])
}

/// The points after `from` on the way to `to`, in equal steps of at most `longest`.
pub fn steps(from: Point, to: Point, longest: f64) -> impl Iterator<Item = Point> {
    let count = (from.distance(to) / longest).ceil().max(1.0);
    (1..=count as usize).map(move |step| from.lerp(to, step as f64 / count))
}

/// Some of a polyline's points, whose polyline stays within `tolerance` of it (Douglas and Peucker).
pub fn simplified(points: &[Point], tolerance: f64) -> Vec<Point> {
    let Some(&first) = points.first() else { return Vec::new() };
    let (mut kept, mut from, mut pending) = (vec![first], 0, vec![points.len() - 1]);
    while let Some(&to) = pending.last() {
        let (a, b) = (points[from], points[to]);
        let strays = (from + 1..to).map(|i| (points[i].distance(a.lerp(b, project(a, b, points[i]))), i));
        match strays.max_by(|p, q| p.0.total_cmp(&q.0)) {
            Some((stray, farthest)) if stray > tolerance => pending.push(farthest),
            _ => {
                kept.push(b);
                from = to;
                pending.pop();
            }
        }
    }
    kept
}

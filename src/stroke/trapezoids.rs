//! An area as a printer's display list: trapezoids with level tops and bottoms, which do not overlap.

use crate::geometry::{Path, Point};

/// Its corners, counter-clockwise from the bottom left. A top or a bottom may have no length.
pub type Trapezoid = [Point; 4];

/// The trapezoids of one connected part, whose curves become chords within `tolerance`. Each is
/// as tall as it can be: it ends only where one of its two sides does, or something comes between.
pub fn of_part(rings: &[Path], tolerance: f64) -> Vec<Trapezoid> {
    let mut sides: Vec<Side> = rings.iter().flat_map(|ring| sides(ring, tolerance)).collect();
    sides.sort_by(|a, b| a.low.y.total_cmp(&b.low.y));
    let mut levels: Vec<f64> = sides.iter().flat_map(|side| [side.low.y, side.high.y]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();

    let mut slots: Vec<Slot> = Vec::new();
    // The latest slot to the right of each side.
    let mut latest = vec![usize::MAX; sides.len()];
    let (mut waiting, mut active) = ((0..sides.len()).peekable(), Vec::<(f64, usize)>::new());
    for band in levels.windows(2) {
        let (bottom, top) = (band[0], band[1]);
        active.retain(|&(_, i)| sides[i].high.y > bottom);
        active.extend(std::iter::from_fn(|| waiting.next_if(|&i| sides[i].low.y <= bottom)).map(|i| (0.0, i)));
        active.iter_mut().for_each(|(order, i)| *order = sides[*i].at(bottom).x + sides[*i].at(top).x);
        active.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &[(_, left), (_, right)] in active.as_chunks().0 {
            match slots.get_mut(latest[left]) {
                Some(slot) if slot.right == right && slot.top == bottom => slot.top = top,
                _ => {
                    latest[left] = slots.len();
                    slots.push(Slot { left, right, bottom, top });
                }
            }
        }
    }
    let corners = |slot: &Slot| {
        let (left, right) = (&sides[slot.left], &sides[slot.right]);
        [left.at(slot.bottom), right.at(slot.bottom), right.at(slot.top), left.at(slot.top)]
    };
    // Ends that are level but for rounding leave a band of no real height.
    let is_real = |slot: &&Slot| slot.top - slot.bottom > tolerance * 1e-3;
    slots.iter().filter(is_real).map(corners).collect()
}

/// A trapezoid that may still grow upwards, between two sides.
struct Slot {
    left: usize,
    right: usize,
    bottom: f64,
    top: f64,
}

/// A straight piece of the boundary that is not level.
struct Side {
    low: Point,
    high: Point,
}

impl Side {
    fn at(&self, y: f64) -> Point {
        Point::new(self.low.lerp(self.high, (y - self.low.y) / (self.high.y - self.low.y)).x, y)
    }
}

/// A node where the ring carries straight on ends no side.
fn sides(ring: &Path, tolerance: f64) -> Vec<Side> {
    let points = ring.flatten(tolerance);
    let count = points.len().saturating_sub(1);
    let turns = |&i: &usize| {
        let (u, v) = (points[i] - points[(i + count - 1) % count], points[i + 1] - points[i]);
        u.cross(v).abs() >= 1e-12 * u.dot(v)
    };
    let corners: Vec<Point> = (0..count).filter(turns).map(|i| points[i]).collect();
    let pairs = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a.y != b.y);
    pairs.map(|(&a, &b)| if a.y < b.y { Side { low: a, high: b } } else { Side { low: b, high: a } }).collect()
}

//! An area as a printer's display list: trapezoids with level tops and bottoms, which do not overlap.

use crate::base::{Result, limits};
use crate::geometry::{Path, Point};
use crate::picture::{Coverage, Shape, Soundness};
use crate::region::Region;

/// Its corners, counter-clockwise from the bottom left. A top or a bottom may have no length.
pub type Trapezoid = [Point; 4];

/// The same paint with each trapezoid as a region of its own. Curves become chords within `tolerance`.
pub fn display_list(paint: &Coverage, tolerance: f64) -> Result<Coverage> {
    let mut tiles = Vec::new();
    for (color, rings) in paint.polygons(tolerance)? {
        let rings: Vec<Path> = rings.iter().map(|ring| Path::polygon(ring)).collect();
        for [a, b, c, d] in of_part(&rings, tolerance) {
            // Where the sides meet, rounding may have swapped their ends.
            let corners = match (a.x < b.x, d.x < c.x) {
                (true, true) => vec![a, b, c, d],
                (true, false) => vec![a, b, c],
                (false, true) => vec![a, c, d],
                (false, false) => continue,
            };
            tiles.push(Shape::filled(vec![Path::polygon(&corners)], color));
        }
        limits::POINTS.check(4 * tiles.len())?;
    }
    Ok(Coverage::known(tiles, Soundness::Polygons))
}

pub fn of_region(region: &Region, tolerance: f64) -> Vec<Trapezoid> {
    region.parts().iter().flat_map(|part| of_part(part, tolerance)).collect()
}

/// The trapezoids of one connected part, whose curves become chords within `tolerance`. Each is
/// as tall as it can be: it ends only where one of its two sides does, or something comes between.
pub fn of_part(rings: &[Path], tolerance: f64) -> Vec<Trapezoid> {
    let mut sides: Vec<Side> = rings.iter().flat_map(|ring| sides(ring, tolerance)).collect();
    sides.sort_by(|a, b| a.low.y.total_cmp(&b.low.y));
    let mut levels: Vec<f64> = sides.iter().flat_map(|side| [side.low.y, side.high.y]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();

    let mut tops: Vec<usize> = (0..sides.len()).collect();
    tops.sort_by(|&a, &b| sides[a].high.y.total_cmp(&sides[b].high.y));
    let (mut starting, mut ending) = ((0..sides.len()).peekable(), tops.into_iter().peekable());
    let mut sweep = Sweep { sides: &sides, active: Vec::new(), open: vec![None; sides.len()], slots: Vec::new() };
    for (index, &level) in levels.iter().enumerate() {
        let [below, above] =
            [index.saturating_sub(1), (index + 1).min(levels.len() - 1)].map(|i| levels[i].midpoint(level));
        let mut touched = Vec::new();
        while let Some(side) = ending.next_if(|&side| sides[side].high.y <= level) {
            let Some(place) = sweep.find(side, below) else { continue };
            sweep.active.remove(place);
            sweep.close(side, level);
            touched.extend(place.checked_sub(1).map(|before| sweep.active[before]));
        }
        while let Some(side) = starting.next_if(|&side| sides[side].low.y <= level) {
            let place = sweep.place(side, above);
            sweep.active.insert(place, side);
            touched.extend(&sweep.active[place.saturating_sub(1)..=place]);
        }
        touched.into_iter().filter(|&side| sides[side].high.y > level).for_each(|side| sweep.pair(side, level, above));
    }
    let slots = sweep.slots;
    let corners = |slot: &Slot| {
        let (left, right) = (&sides[slot.left], &sides[slot.right]);
        [left.at(slot.bottom), right.at(slot.bottom), right.at(slot.top), left.at(slot.top)]
    };
    // Ends that are level but for rounding leave a band of no real height.
    let is_real = |slot: &&Slot| slot.top - slot.bottom > tolerance * 1e-3;
    slots.iter().filter(is_real).map(corners).collect()
}

/// A level line that moves up. Only the sides by those that start or end are looked at again.
struct Sweep<'a> {
    sides: &'a [Side],
    /// The sides that the line meets, from left to right.
    active: Vec<usize>,
    /// The slot that is growing on the right of each side.
    open: Vec<Option<usize>>,
    slots: Vec<Slot>,
}

impl Sweep<'_> {
    /// How many active sides are left of one at a height.
    fn place(&self, side: usize, y: f64) -> usize {
        let key = |side: usize| (self.sides[side].at(y).x, self.sides[side].lean());
        self.active.partition_point(|&other| key(other) < key(side))
    }

    /// Chords of curves that nearly touch may cross, and then a side is a little out of its place.
    fn find(&self, side: usize, y: f64) -> Option<usize> {
        let guess = self.place(side, y);
        let mut around = (0..=self.active.len()).flat_map(|off| [guess + off, guess.wrapping_sub(off)]);
        around.find(|&place| self.active.get(place) == Some(&side))
    }

    fn close(&mut self, left: usize, level: f64) {
        if let Some(slot) = self.open[left].take() {
            self.slots[slot].top = level;
        }
    }

    /// Starts a slot on the right of a side, unless that is outside or has the same far side as before.
    fn pair(&mut self, left: usize, level: f64, above: f64) {
        let place = self.find(left, above).filter(|place| place % 2 == 0);
        let right = place.and_then(|place| self.active.get(place + 1).copied());
        if right != self.open[left].map(|slot| self.slots[slot].right) {
            self.close(left, level);
            if let Some(right) = right {
                self.open[left] = Some(self.slots.len());
                self.slots.push(Slot { left, right, bottom: level, top: level });
            }
        }
    }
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
    fn lean(&self) -> f64 {
        (self.high.x - self.low.x) / (self.high.y - self.low.y)
    }

    fn at(&self, y: f64) -> Point {
        if y == self.high.y {
            return self.high;
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comb_with_teeth_of_all_lengths_is_covered_once_by_two_trapezoids_a_tooth() {
        let mut rng = fastrand::Rng::with_seed(1);
        let teeth = 20_000;
        let corner = |i: u32| Point::new(f64::from(i), f64::from(i % 2) * 2.0 + 1.0 + rng.f64());
        let back = [Point::new(f64::from(2 * teeth), 0.0), Point::ZERO];
        let comb = Path::polygon(&(0..=2 * teeth).map(corner).chain(back).collect::<Vec<_>>()).reversed();
        let found = of_part(std::slice::from_ref(&comb), 1e-9);
        let area: f64 = found.iter().map(|corners| Path::polygon(corners).area()).sum();
        assert!((area - comb.area()).abs() < 1e-6, "{area} of {}", comb.area());
        assert!(found.len() <= 2 * teeth as usize + 2, "{}", found.len());
    }
}

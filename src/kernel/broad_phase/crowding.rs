//! Tells which curves need thinner capsules.
//!
//! A capsule round a quarter circle is over half a radius thick. Among many rings about one centre
//! it covers hundreds that its curve never meets, and each of those is a pair to try. Halving a curve
//! leaves a quarter of the area under its capsules, so curves are halved wherever capsules lie deep.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::FEW;
use crate::geometry::Capsule;

/// The depth at which the pairs that a capsule brings cost about as much as a second capsule does.
const DEEPEST: f32 = 3.0;
/// Halving a capsule that has under this share of the mean area in its square would not help.
const THIN: f32 = 0.25;
/// The exponent of an `f64`.
const EXPONENT: u64 = 0x7ff << 52;

/// The capsules of about one length whose middles are in one square of about that side.
#[derive(Clone, Copy, Default)]
struct Square {
    /// Their area, as a multiple of the square's.
    depth: f32,
    count: f32,
}

/// Those of `count` capsules that should be halved, in order. `capsule` gives each with no margin,
/// or `None` if it cannot be.
///
/// Halving until none is named comes to an end: a half is about half as thick for its length, and
/// a square is only deep while its capsules, which are no more than the curves, are thick enough.
pub fn crowded(count: usize, capsule: impl Fn(usize) -> Option<Capsule>) -> Vec<usize> {
    if count <= FEW {
        return Vec::new();
    }
    // Squares are hashed. Two that collide count as one, which at worst halves a few curves needlessly.
    let mut squares = vec![Square::default(); count.next_power_of_two()];
    let mask = squares.len() - 1;
    let footprint = |index: usize| {
        let Capsule { a, b, radius } = capsule(index).filter(|capsule| capsule.radius > 0.0)?;
        let length = (b - a).length() + radius;
        let scale = f64::from_bits((2.0 * length).to_bits() & EXPONENT).recip();
        let middle = a.midpoint(b).to_vec2() * scale;
        let square = FxBuildHasher.hash_one((scale.to_bits() >> 52, middle.x as i64, middle.y as i64));
        Some((square as usize & mask, (2.0 * radius * length * scale * scale) as f32, middle))
    };
    let mut is_any_deep = false;
    for (square, area, _) in (0..count).filter_map(footprint) {
        squares[square].depth += area;
        is_any_deep |= squares[square].depth > DEEPEST;
    }
    if !is_any_deep {
        return Vec::new();
    }

    // Copies of one curve stay close however thin their capsules are, so they must count once.
    squares.fill(Square::default());
    let mut seen = FxHashSet::default();
    for (square, area, middle) in (0..count).filter_map(footprint) {
        if seen.insert([middle.x, middle.y].map(|v| (v * f64::from(1 << 20)).round() as i64)) {
            squares[square].depth += area;
            squares[square].count += 1.0;
        }
    }
    let is_crowded = |&index: &usize| {
        footprint(index).is_some_and(|(square, area, _)| {
            let Square { depth, count } = squares[square];
            depth > DEEPEST && area * count > THIN * depth
        })
    };
    (0..count).filter(is_crowded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{CircularArc, Point, Segment};

    fn crowded_among(center: impl Fn(f64) -> Point, radius: impl Fn(f64) -> f64) -> usize {
        let arc = |i: f64| Segment::from(CircularArc::new(center(i), radius(i), 0.0, 1.5));
        crowded(500, |i| Some(arc(i as f64).stretch(0.0, 1.0).capsule)).len()
    }

    #[test]
    fn rings_are_crowded_but_neither_dots_nor_copies_are() {
        assert_eq!(crowded_among(|_| Point::ZERO, |i| 100.0 + i / 10.0), 500);
        assert_eq!(crowded_among(|i| Point::new(3.0 * i, 0.0), |_| 1.0), 0);
        assert_eq!(crowded_among(|_| Point::ZERO, |_| 100.0), 0);
    }
}

//! Finds where two parts of a boundary face each other across less than a given distance.
//!
//! Two sides face each other if they are less than [`SHARP`] from parallel. A corner stands for
//! every direction between those of its sides, so it faces a wall that it points at.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use smallvec::SmallVec;

use super::boundary::{Boundary, MOST_BEND, Spot, angle_between};
use crate::geometry::{Point, Rect, Segment, bracketed_root};

/// A wedge sharper than this is narrow. It is just under 45°, so that a mitre cut is not.
const SHARP: f64 = FRAC_PI_4 - 1e-3;

/// Material lies on the left of a boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Material,
    Gap,
}

impl Side {
    fn leftwards(self) -> f64 {
        if self == Self::Material { 1.0 } else { -1.0 }
    }
}

/// A short way across from boundary to boundary.
#[derive(Clone, Copy, Debug)]
pub struct Narrow {
    pub ends: [Spot; 2],
    pub middle: Point,
    pub length: f64,
    /// The diameter of the disc that fits right behind it: its length if the sides are parallel,
    /// and more in a wedge. This is held against the limit, so that no short chord of a wide
    /// disc counts.
    pub clearance: f64,
}

/// A boundary's pieces, indexed by place and by heading, so that a search passes over all that does
/// not run the opposite way.
pub struct Facings<'a> {
    boundary: &'a Boundary,
    /// The range of headings of each piece and the corner at its start.
    headings: Vec<(f64, f64)>,
    index: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
}

impl<'a> Facings<'a> {
    pub fn new(boundary: &'a Boundary) -> Self {
        let range = |piece: usize| {
            let (segment, turn) = (&boundary.pieces[piece].segment, boundary.turn(Spot { piece, t: 0.0 }));
            let (heading, bend) = (segment.tangent(0.0).atan2(), if segment.is_line() { 0.0 } else { MOST_BEND });
            (heading - turn.max(bend), heading - turn.min(-bend))
        };
        let headings: Vec<_> = (0..boundary.pieces.len()).into_par_iter().map(range).collect();
        let entry = |(piece, &(low, high)): (usize, _)| {
            let Rect { x0, y0, x1, y1 } = boundary.pieces[piece].segment.hull();
            GeomWithData::new(Rectangle::from_corners([x0, y0, low], [x1, y1, high]), piece)
        };
        Self { boundary, index: RTree::bulk_load(headings.iter().enumerate().map(entry).collect()), headings }
    }

    /// The narrowest way across from each corner and each piece, where it is under `limit`.
    pub fn narrows(&self, side: Side, limit: f64) -> Vec<Narrow> {
        let of_piece = |piece| [self.at_corner(piece, side, limit), self.along_piece(piece, side, limit)];
        (0..self.boundary.pieces.len())
            .into_par_iter()
            .flat_map_iter(|piece| of_piece(piece).into_iter().flatten())
            .collect()
    }

    fn at_corner(&self, piece: usize, side: Side, limit: f64) -> Option<Narrow> {
        let (boundary, corner) = (self.boundary, Spot { piece, t: 0.0 });
        let at = boundary.point(corner);
        if boundary.turn(corner) * side.leftwards() > PI - SHARP {
            return Some(Narrow { ends: [corner; 2], middle: at, length: 0.0, clearance: 0.0 });
        }
        self.narrowest(piece, Rect::from_points(at, at), limit, |other| {
            self.across(corner, boundary.spot(other, foot(&boundary.pieces[other].segment, at)), side)
        })
    }

    fn along_piece(&self, piece: usize, side: Side, limit: f64) -> Option<Narrow> {
        let (boundary, segment) = (self.boundary, &self.boundary.pieces[piece].segment);
        self.narrowest(piece, segment.hull(), limit, |other| {
            let facing = &boundary.pieces[other].segment;
            let from =
                |t| self.across(boundary.spot(piece, t), boundary.spot(other, foot(facing, segment.eval(t))), side);
            common_normals(segment, facing).into_iter().chain([0.5]).filter_map(from).min_by(by_clearance)
        })
    }

    /// The best that `measure` finds among the pieces that may face `piece` near `area`. The search
    /// widens in steps, so that its cost follows the width that it finds rather than the limit.
    fn narrowest(
        &self,
        piece: usize,
        area: Rect,
        limit: f64,
        measure: impl Fn(usize) -> Option<Narrow>,
    ) -> Option<Narrow> {
        let (low, high) = self.headings[piece];
        let mut reach = limit.min(4.0 * self.boundary.pieces[piece].length);
        loop {
            let Rect { x0, y0, x1, y1 } = area.inflate(reach, reach);
            let opposite = [-PI - TAU, -PI, PI, PI + TAU].into_iter().flat_map(|shift| {
                let window = rstar::AABB::from_corners([x0, y0, low + shift - SHARP], [x1, y1, high + shift + SHARP]);
                self.index.locate_in_envelope_intersecting(window)
            });
            match opposite.filter_map(|entry| measure(entry.data)).min_by(by_clearance) {
                Some(best) if best.clearance < reach - self.boundary.noise => return Some(best),
                _ if reach >= limit => return None,
                _ => reach = limit.min(3.0 * reach),
            }
        }
    }

    /// The way between two spots, if they face each other across `side`.
    fn across(&self, a: Spot, b: Spot, side: Side) -> Option<Narrow> {
        let boundary = self.boundary;
        let (from, to) = (boundary.point(a), boundary.point(b));
        let (ends, middle, length) = ([a, b], from.midpoint(to), from.distance(to));
        if length <= boundary.noise {
            // Where two rings touch, both the material and the gap shrink to nothing.
            return (!boundary.adjoin(a.piece, b.piece)).then_some(Narrow {
                ends,
                middle,
                length: 0.0,
                clearance: 0.0,
            });
        }
        let mut wedge = 0.0;
        for (spot, way) in [(a, to - from), (b, from - to)] {
            let normal = boundary.pieces[spot.piece].segment.tangent(spot.t).turn_90() * side.leftwards();
            let half_turn = boundary.turn(spot) / 2.0;
            let from_bisector = (angle_between(normal, way) + half_turn + PI).rem_euclid(TAU) - PI;
            wedge += (from_bisector.abs() - half_turn.abs()).max(0.0);
            if wedge >= SHARP {
                return None;
            }
        }
        Some(Narrow { ends, middle, length, clearance: length * (FRAC_PI_4 + wedge / 4.0).tan() })
    }
}

fn by_clearance(a: &Narrow, b: &Narrow) -> std::cmp::Ordering {
    a.clearance.total_cmp(&b.clearance)
}

/// Where the way from `p` meets a piece at a right angle, or else the piece's nearer end.
fn foot(piece: &Segment, p: Point) -> f64 {
    if piece.is_line() {
        return piece.nearest(p).0;
    }
    let slant = |t: f64| (piece.eval(t) - p).dot(piece.tangent(t));
    let (first, last) = (slant(0.0), slant(1.0));
    if (first < 0.0) != (last < 0.0) {
        bracketed_root(slant, (0.0, first), (1.0, last))
    } else if first < 0.0 {
        1.0
    } else {
        0.0
    }
}

/// The parameters on `a` from which the way to `b` is at a right angle to both.
fn common_normals(a: &Segment, b: &Segment) -> SmallVec<[f64; 3]> {
    if a.is_line() && b.is_line() {
        return SmallVec::new();
    }
    let slant = |t: f64| (b.eval(foot(b, a.eval(t))) - a.eval(t)).dot(a.tangent(t));
    let mut stops = [0.0, foot(a, b.start()), foot(a, b.end()), 1.0];
    stops.sort_by(f64::total_cmp);
    let stops = stops.map(|t| (t, slant(t)));
    let brackets = stops.windows(2).filter(|pair| (pair[0].1 < 0.0) != (pair[1].1 < 0.0));
    brackets.map(|pair| bracketed_root(slant, pair[0], pair[1])).collect()
}

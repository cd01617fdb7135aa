//! Finds where two parts of a boundary face each other across less than a given distance.
//!
//! Two sides face each other if they are less than [`SHARP`] from parallel. A corner stands for
//! every direction between those of its sides, so it faces a wall that it points at.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use smallvec::SmallVec;

use super::boundary::{Boundary, MOST_BEND, Spot, angle_between};
use crate::base::{in_batches, joined, tabulate};
use crate::geometry::{Capsule, Point, Rect, Segment, boxes_meet, bracketed_root, unit};
use crate::kernel::broad_phase::{Bound, CapsuleTree};

/// A wedge sharper than this is narrow. It is just under 45°, so that a mitre cut is not.
const SHARP: f64 = FRAC_PI_4 - 1e-3;
/// A piece whose corners turn by less than this faces only what is on one side of its chord: with
/// [`SHARP`] and [`MOST_BEND`] it makes a right angle.
const SLIGHT_TURN: f64 = PI / 6.0;
/// A search first reaches so many lengths of its piece, and then each time so many times as far.
const FIRST_REACH: f64 = 4.0;
const WIDENING: f64 = 3.0;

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
    /// The angle by which the boundary turns to the left at the start of each piece.
    turns: Vec<f64>,
    /// The tags are the [`sectors`] of the headings.
    index: CapsuleTree,
}

/// A piece that may face another, and the least that a way across to it can be.
#[derive(Clone, Copy)]
struct Candidate {
    piece: usize,
    from_piece: f64,
    from_corner: f64,
}

impl<'a> Facings<'a> {
    pub fn new(boundary: &'a Boundary) -> Self {
        let turns = tabulate(boundary.pieces.len(), |piece| boundary.turn(Spot { piece, t: 0.0 }));
        let bound = |piece: usize| {
            let (low, high) = headings(&boundary.pieces[piece].segment, turns[piece]);
            Bound { capsule: capsule(boundary, piece), tags: sectors(low, high) }
        };
        Self { boundary, index: CapsuleTree::new(tabulate(turns.len(), bound).into_iter()), turns }
    }

    /// The narrowest way across from each corner and each piece, where it is under `limit`.
    pub fn narrows(&self, side: Side, limit: f64) -> Vec<Narrow> {
        joined(in_batches(self.boundary.pieces.len(), |pieces| {
            let mut candidates = Vec::new();
            pieces.flat_map(|piece| self.narrowest(piece, side, limit, &mut candidates)).flatten().collect()
        }))
    }

    /// The narrowest ways across from the corner at the start of a piece, and from along it. The search
    /// widens in steps, so that its cost follows the width that it finds rather than the limit.
    fn narrowest(&self, piece: usize, side: Side, limit: f64, candidates: &mut Vec<Candidate>) -> [Option<Narrow>; 2] {
        let (boundary, corner) = (self.boundary, Spot { piece, t: 0.0 });
        let (at, segment) = (boundary.point(corner), &boundary.pieces[piece].segment);
        let from_corner =
            |other: usize| self.across(corner, boundary.spot(other, foot(&boundary.pieces[other].segment, at)), side);
        let from_piece = |other: usize| {
            let facing = &boundary.pieces[other].segment;
            let from =
                |t| self.across(boundary.spot(piece, t), boundary.spot(other, foot(facing, segment.eval(t))), side);
            common_normals(segment, facing).into_iter().chain([0.5]).filter_map(from).min_by(by_clearance)
        };
        let is_spike = self.turns[piece] * side.leftwards() > PI - SHARP;
        let mut at_corner = is_spike.then_some(Narrow { ends: [corner; 2], middle: at, length: 0.0, clearance: 0.0 });
        let (mut along, mut reach) = (None, limit.min(FIRST_REACH * boundary.pieces[piece].length));
        loop {
            self.find_candidates(piece, side, reach, candidates);
            let bound = reach - boundary.noise;
            at_corner = at_corner.or_else(|| best(candidates, |candidate| candidate.from_corner, bound, from_corner));
            along = along.or_else(|| best(candidates, |candidate| candidate.from_piece, bound, from_piece));
            if reach >= limit || (at_corner.is_some() && along.is_some()) {
                return [at_corner, along];
            }
            reach = limit.min(WIDENING * reach);
        }
    }

    /// The pieces within `reach` of one that run the opposite way, and may be across `side` from it.
    fn find_candidates(&self, piece: usize, side: Side, reach: f64, candidates: &mut Vec<Candidate>) {
        let own = capsule(self.boundary, piece);
        let (low, high) = headings(&self.boundary.pieces[piece].segment, self.turns[piece]);
        let (opposite, near) = (sectors(low + PI - SHARP, high + PI + SHARP), own.grown(reach));
        let (around, is_in_front) = (near.bounds(), self.front(piece, own, side));
        let may_face = |bound: &Bound, area: Rect| {
            boxes_meet(area, around)
                && bound.tags & opposite != 0
                && is_in_front(&bound.capsule)
                && !near.is_beside(&bound.capsule)
        };
        candidates.clear();
        self.index.search(&may_face, &mut |other, capsule| {
            let from_piece = own.gap_to(capsule);
            if from_piece < reach && self.front(other, *capsule, side)(&own) {
                candidates.push(Candidate { piece: other, from_piece, from_corner: capsule.distance_to(own.a) });
            }
        });
    }

    /// Tells whether a capsule reaches to where a piece can face it across `side`.
    fn front(&self, piece: usize, own: Capsule, side: Side) -> impl Fn(&Capsule) -> bool + use<> {
        let is_smooth = [piece, self.boundary.next(piece)].iter().all(|&i| self.turns[i].abs() < SLIGHT_TURN);
        let normal = unit(own.b - own.a).turn_90() * side.leftwards();
        move |other| {
            !is_smooth || normal.dot(other.a - own.a).max(normal.dot(other.b - own.a)) + other.radius >= -own.radius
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
            let half_turn = if spot.t > 0.0 { 0.0 } else { self.turns[spot.piece] / 2.0 };
            let from_bisector = (angle_between(normal, way) + half_turn + PI).rem_euclid(TAU) - PI;
            wedge += (from_bisector.abs() - half_turn.abs()).max(0.0);
            if wedge >= SHARP {
                return None;
            }
        }
        Some(Narrow { ends, middle, length, clearance: length * (FRAC_PI_4 + wedge / 4.0).tan() })
    }
}

/// Holds a piece, and the corners that its spots may be moved to.
fn capsule(boundary: &Boundary, piece: usize) -> Capsule {
    let segment = &boundary.pieces[piece].segment;
    Capsule { a: segment.start(), b: segment.end(), radius: segment.bulge(0.0, 1.0) + 2.0 * boundary.noise }
}

/// The range of headings of a piece and of the corner at its start.
fn headings(segment: &Segment, turn: f64) -> (f64, f64) {
    let (heading, bend) = (segment.tangent(0.0).atan2(), if segment.is_line() { 0.0 } else { MOST_BEND });
    (heading - turn.max(bend), heading - turn.min(-bend))
}

/// One bit for each 64th of a turn that a range of headings reaches into.
fn sectors(low: f64, high: f64) -> u64 {
    let [first, last] = [low, high].map(|heading| (heading / TAU * 64.0).floor() as i32);
    (u64::MAX >> (63 - (last - first).clamp(0, 63))).rotate_left(first.rem_euclid(64) as u32)
}

/// The narrowest way that `measure` finds to any candidate, if it is under `bound`. Measuring is
/// slow, so the nearest go first, until the `least` that is left to find is no better.
fn best(
    candidates: &mut [Candidate],
    least: impl Fn(&Candidate) -> f64,
    mut bound: f64,
    measure: impl Fn(usize) -> Option<Narrow>,
) -> Option<Narrow> {
    candidates.sort_unstable_by(|a, b| least(a).total_cmp(&least(b)).then(a.piece.cmp(&b.piece)));
    let mut best = None;
    for candidate in candidates.iter() {
        if least(candidate) >= bound {
            break;
        }
        if let Some(narrow) = measure(candidate.piece).filter(|narrow| narrow.clearance < bound) {
            (best, bound) = (Some(narrow), narrow.clearance);
        }
    }
    best
}

fn by_clearance(a: &Narrow, b: &Narrow) -> std::cmp::Ordering {
    a.clearance.total_cmp(&b.clearance)
}

/// Where the way from `p` meets a piece at a right angle, or else the piece's nearer end.
fn foot(piece: &Segment, p: Point) -> f64 {
    if piece.is_line() {
        return piece.nearest(p).0;
    }
    let [first, last] = [0.0, 1.0].map(|t| (piece.eval(t) - p).dot(piece.tangent(t)));
    if (first < 0.0) != (last < 0.0) {
        match piece {
            Segment::Bezier(bezier) => {
                let slant = |t: f64| {
                    let (at, derivative) = bezier.eval(t);
                    (at - p).dot(unit(derivative))
                };
                bracketed_root(slant, (0.0, first), (1.0, last))
            }
            // The way from beyond an arc's centre passes through it.
            Segment::Arc(arc) if first >= 0.0 => piece.nearest(arc.center + (arc.center - p)).0,
            _ => piece.nearest(p).0,
        }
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

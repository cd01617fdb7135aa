//! Rings cut into pieces that bend so little that none can meet or face itself.

use std::f64::consts::PI;
use std::ops::Range;

use crate::base::{Result, limits};
use crate::geometry::{Path, Point, Segment, Vec2, bounds_of};

/// The most that the direction changes along one piece.
pub const MOST_BEND: f64 = PI / 12.0;

/// What rounding to the kernel's grid may do, as a share of the extent: a few steps.
pub const GRID_ROUNDING: f64 = 1.0 / (1 << 26) as f64;

/// Part of a ring, still a true curve.
pub struct Piece {
    pub segment: Segment,
    pub ring: usize,
    pub length: f64,
}

/// A point of a boundary. A corner always belongs to the piece that starts there, so `t < 1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub piece: usize,
    pub t: f64,
}

pub struct Boundary {
    pub pieces: Vec<Piece>,
    /// The pieces of each ring. Rings too short to enclose anything are left out.
    pub rings: Vec<Range<usize>>,
    /// Lengths up to this are rounding.
    pub noise: f64,
}

impl Boundary {
    /// An open path is closed by a line. The noise is the share `rounding` of the extent, or that of `f64`.
    pub fn new<'a>(paths: impl IntoIterator<Item = &'a Path>, rounding: f64) -> Result<Self> {
        let paths: Vec<_> = paths.into_iter().collect();
        paths.iter().try_for_each(|path| path.check())?;
        let noise = bounds_of(paths.iter().copied()).map_or(0.0, |bounds| {
            let farthest = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(f64::abs).into_iter().fold(0.0, f64::max);
            (bounds.size().max_side() * rounding).max(farthest * 2f64.powi(-49))
        });
        let mut boundary = Self { pieces: Vec::new(), rings: Vec::new(), noise };
        for path in paths {
            let first = boundary.pieces.len();
            let closing = path.ends().map(|(start, end)| Segment::Line(end, start));
            path.segments.iter().chain(&closing).for_each(|segment| boundary.add(segment.clone(), 16));
            limits::POINTS.check(boundary.pieces.len())?;
            if boundary.pieces[first..].len() < 3
                && boundary.pieces[first..].iter().all(|piece| piece.segment.is_line())
            {
                boundary.pieces.truncate(first);
            } else {
                boundary.rings.push(first..boundary.pieces.len());
            }
        }
        Ok(boundary)
    }

    fn add(&mut self, segment: Segment, halvings_left: u32) {
        if segment.hull().size().max_side() <= self.noise {
            return;
        }
        if halvings_left > 0 && bend(&segment) > MOST_BEND {
            segment.divided(2).into_iter().for_each(|half| self.add(half, halvings_left - 1));
        } else {
            self.pieces.push(Piece { length: segment.length(), segment, ring: self.rings.len() });
        }
    }

    pub fn next(&self, piece: usize) -> usize {
        let ring = &self.rings[self.pieces[piece].ring];
        if piece + 1 == ring.end { ring.start } else { piece + 1 }
    }

    pub fn previous(&self, piece: usize) -> usize {
        let ring = &self.rings[self.pieces[piece].ring];
        if piece == ring.start { ring.end - 1 } else { piece - 1 }
    }

    /// Whether two pieces are the same or follow each other.
    pub fn adjoin(&self, a: usize, b: usize) -> bool {
        a == b || self.next(a) == b || self.next(b) == a
    }

    /// The spot at parameter `t` of a piece, or the corner that lies within the noise of it.
    pub fn spot(&self, piece: usize, t: f64) -> Spot {
        let segment = &self.pieces[piece].segment;
        let near = |corner: Point| (corner - segment.eval(t)).hypot2() <= self.noise * self.noise;
        if t >= 1.0 || (t > 0.5 && near(segment.end())) {
            Spot { piece: self.next(piece), t: 0.0 }
        } else {
            Spot { piece, t: if near(segment.start()) { 0.0 } else { t } }
        }
    }

    pub fn point(&self, spot: Spot) -> Point {
        self.pieces[spot.piece].segment.eval(spot.t)
    }

    /// The piece and parameter by which the ring arrives at a spot.
    fn arrival(&self, spot: Spot) -> (&Piece, f64) {
        if spot.t > 0.0 { (&self.pieces[spot.piece], spot.t) } else { (&self.pieces[self.previous(spot.piece)], 1.0) }
    }

    /// How far the ring runs before and after a spot without a corner: the lesser of the two.
    pub fn room(&self, spot: Spot) -> f64 {
        let (before, t) = self.arrival(spot);
        (before.length * t).min(self.pieces[spot.piece].length * (1.0 - spot.t))
    }

    /// The ways back and on from a spot: `step` along a curve, or all the way along a line.
    pub fn arms(&self, spot: Spot, step: f64) -> [Vec2; 2] {
        [(self.arrival(spot), -step), ((&self.pieces[spot.piece], spot.t), step)].map(|((piece, t), step)| {
            let Piece { segment, length, .. } = piece;
            let tip = match segment {
                Segment::Line(..) => f64::from(step > 0.0),
                _ => segment.parameter_at(segment.part(0.0, t).length() + step, *length),
            };
            segment.eval(tip) - segment.eval(t)
        })
    }

    /// The angle by which the ring turns to the left at a spot.
    pub fn turn(&self, spot: Spot) -> f64 {
        if spot.t > 0.0 {
            return 0.0;
        }
        let before = &self.pieces[self.previous(spot.piece)].segment;
        let turn = angle_between(before.tangent(1.0), self.pieces[spot.piece].segment.tangent(0.0));
        if turn.abs() < PI - 1e-2 {
            return turn;
        }
        // At a cusp only the way in which the two sides part tells left from right.
        let [back, on] = self.arms(spot, self.room(spot) / 2.0);
        turn.copysign(on.cross(back))
    }
}

/// The angle from `a` to `b`, counter-clockwise, between -π and π.
pub fn angle_between(a: Vec2, b: Vec2) -> f64 {
    a.cross(b).atan2(a.dot(b))
}

/// No less than the angle that a segment turns through.
fn bend(segment: &Segment) -> f64 {
    match segment {
        Segment::Line(..) => 0.0,
        Segment::Arc(arc) => arc.sweep.abs(),
        Segment::Bezier(bezier) => {
            let legs = bezier.points().windows(2).map(|pair| pair[1] - pair[0]);
            let legs: Vec<_> = legs.filter(|&leg| leg != Vec2::ZERO).collect();
            legs.windows(2).map(|pair| angle_between(pair[0], pair[1]).abs()).sum()
        }
    }
}

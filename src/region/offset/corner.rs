//! How the offset gets from one leg to the next: joins, caps and inner corners.
//!
//! At an inner corner the offset goes in to the corner and out again. Between two lines it may
//! instead turn where their offsets cross, which takes one off the winding number in a kite. That is
//! safe if the kite lies in both rectangles: a point in a run of k kites is then in k + 1
//! rectangles. Only a run all the way round has as many kites as rectangles, so none is allowed.

use std::f64::consts::{PI, TAU};

use smallvec::{SmallVec, smallvec};

use super::{Leg, Offsetter, Trace, right_of};
use crate::geometry::{Point, Segment, Vec2, unit};
use crate::picture::{Cap, Join};

/// A turn of less than this angle is no corner.
pub const SMOOTH: f64 = 1e-6;

/// The angle of the join on the right between two legs, or `None` if that is the inner side.
/// Both sides of a reversal are outer.
pub fn outer_turn(before: &Leg, after: &Leg) -> Option<f64> {
    let (sin, cos) = (before.last.cross(after.first), before.last.dot(after.first));
    // Curves that meet in a horn may be welded a little past their common tangent.
    let doubt = if before.segment.is_line() && after.segment.is_line() { 1e-9 } else { 1e-3 };
    (sin > 0.0 || (cos < 0.0 && sin > -doubt)).then(|| sin.atan2(cos).rem_euclid(TAU))
}

pub struct Corner {
    /// Where the offset of the leg before ends.
    pub leave: Point,
    /// Where the offset of the leg after starts.
    pub enter: Point,
    way: Way,
}

enum Way {
    Through(SmallVec<[Point; 2]>),
    Around {
        center: Point,
        sweep: f64,
    },
    /// The offsets of two lines, cut short where they cross.
    Kite,
}

impl Corner {
    /// The corner after each leg of a closed walk.
    pub fn all_of(legs: &[Leg], caps: Option<[Cap; 2]>, offsetter: &Offsetter) -> Vec<Self> {
        let mut corners: Vec<Self> = Vec::with_capacity(legs.len());
        for (i, before) in legs.iter().enumerate() {
            let last = i + 1 == legs.len();
            let meeting = Meeting { before, after: &legs[if last { 0 } else { i + 1 }], offsetter };
            let closes_a_run = last && corners.iter().all(|corner| matches!(corner.way, Way::Kite));
            corners.push(match caps {
                Some([start, _]) if last => meeting.cap(start),
                Some([_, end]) if i + 1 == legs.len() / 2 => meeting.cap(end),
                _ => meeting.join(offsetter.trims && !closes_a_run),
            });
        }
        corners
    }

    pub fn trace(&self, distance: f64, trace: &mut Trace) {
        match &self.way {
            Way::Through(points) => points.iter().chain([&self.enter]).for_each(|&p| trace.line_to(p)),
            Way::Around { center, sweep } => trace.arc_to(*center, distance, *sweep, self.enter),
            Way::Kite => {}
        }
    }
}

struct Meeting<'a> {
    before: &'a Leg,
    after: &'a Leg,
    offsetter: &'a Offsetter,
}

impl Meeting<'_> {
    fn pivot(&self) -> Point {
        self.after.segment.start()
    }

    /// The point at the offset's distance, times the length of `direction`.
    fn out(&self, direction: Vec2) -> Point {
        self.pivot() + direction * self.offsetter.distance
    }

    fn by(&self, way: Way) -> Corner {
        Corner { leave: self.out(right_of(self.before.last)), enter: self.out(right_of(self.after.first)), way }
    }

    fn through(&self, points: &[Point]) -> Corner {
        self.by(Way::Through(points.into()))
    }

    /// By way of a point straight on from each leg, which a line reaches without a node.
    fn extended(&self, first: Point, second: Point) -> Corner {
        let corner = self.through(&[first, second]);
        let leave = if self.before.segment.is_line() { first } else { corner.leave };
        let enter = if self.after.segment.is_line() { second } else { corner.enter };
        Corner { leave, enter, ..corner }
    }

    fn cap(&self, cap: Cap) -> Corner {
        let ahead = self.before.last;
        match cap {
            Cap::Flat => self.through(&[]),
            Cap::Square => self.extended(self.out(ahead + right_of(ahead)), self.out(ahead - right_of(ahead))),
            Cap::Round => self.by(Way::Around { center: self.pivot(), sweep: PI }),
            Cap::Triangular => self.through(&[self.out(ahead)]),
        }
    }

    fn join(&self, may_trim: bool) -> Corner {
        let Offsetter { distance, miter_limit, tolerance, .. } = *self.offsetter;
        let (u, v) = (self.before.last, self.after.first);
        let (sin, cos) = (u.cross(v), u.dot(v));
        let segments = [&self.before.segment, &self.after.segment];
        let fitted = segments.iter().any(|segment| matches!(segment, Segment::Bezier(_)));
        if cos > 0.0 && (sin.abs() < SMOOTH || (fitted && sin.abs() * distance < tolerance / 4.0)) {
            let rigid = matches!(segments, [Segment::Bezier(_), _] | [_, Segment::Arc(_)]);
            let shared = self.out(right_of(if rigid { v } else { u }));
            return Corner { leave: shared, enter: shared, way: Way::Through(smallvec![]) };
        }
        let miter = || self.out(right_of(u + v) / (1.0 + cos));
        let Some(sweep) = outer_turn(self.before, self.after) else {
            let holds_kite = |segment: &&Segment| segment.is_line() && segment.length() >= -sin * distance;
            return match may_trim && cos >= 0.0 && segments.iter().all(holds_kite) {
                true => Corner { leave: miter(), enter: miter(), way: Way::Kite },
                false => self.through(&[self.pivot()]),
            };
        };
        match if self.before.cusps[1] { Join::Round } else { self.offsetter.join } {
            Join::Round => self.by(Way::Around { center: self.pivot(), sweep }),
            Join::Triangular => self.through(&[self.out(unit(u - v + right_of(u + v)))]),
            Join::Miter if sin > SMOOTH && (1.0 + cos) * miter_limit * miter_limit >= 2.0 => {
                self.extended(miter(), miter())
            }
            _ if sin < 0.0 => self.through(&[self.pivot()]),
            Join::Miter | Join::Bevel => self.through(&[]),
        }
    }
}

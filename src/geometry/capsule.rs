//! Thick straight pieces that stand in for curves in quick tests.

use std::f64::consts::{FRAC_PI_4, PI};

use super::{Bezier, Point, Rect, Segment, project};

/// All points within `radius` of the straight piece from `a` to `b`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capsule {
    pub a: Point,
    pub b: Point,
    pub radius: f64,
}

impl Capsule {
    pub fn grown(self, by: f64) -> Self {
        Self { radius: self.radius + by, ..self }
    }

    #[inline]
    pub fn bounds(&self) -> Rect {
        let ordered = |p: f64, q: f64| if p < q { (p, q) } else { (q, p) };
        let ((x0, x1), (y0, y1)) = (ordered(self.a.x, self.b.x), ordered(self.a.y, self.b.y));
        Rect::new(x0 - self.radius, y0 - self.radius, x1 + self.radius, y1 + self.radius)
    }

    pub fn contains(&self, p: Point) -> bool {
        let foot = self.a.lerp(self.b, project(self.a, self.b, p));
        foot.distance_squared(p) <= self.radius * self.radius
    }

    /// How far a point is from the capsule: negative inside it.
    pub fn distance_to(&self, p: Point) -> f64 {
        self.a.lerp(self.b, project(self.a, self.b, p)).distance_squared(p).sqrt() - self.radius
    }

    /// How far apart two capsules are: not positive if they meet.
    pub fn gap_to(&self, other: &Self) -> f64 {
        let parts = |line: &Self, ends: &Self| {
            let along = line.b - line.a;
            along.cross(ends.a - line.a) * along.cross(ends.b - line.a) < 0.0
        };
        let from_ends = |line: &Self, ends: &Self| line.distance_to(ends.a).min(line.distance_to(ends.b)) - ends.radius;
        if parts(self, other) && parts(other, self) { 0.0 } else { from_ends(self, other).min(from_ends(other, self)) }
    }

    /// Whether one lies wholly to one side of the other's line. Two that do not may still be apart.
    #[inline]
    pub fn is_beside(&self, other: &Self) -> bool {
        let reach = self.radius + other.radius;
        let beside = |line: &Self, ends: &Self| {
            let along = line.b - line.a;
            let (p, q) = (along.cross(ends.a - line.a), along.cross(ends.b - line.a));
            let least = reach * reach * along.hypot2();
            (p * q > 0.0) & (p * p > least) & (q * q > least)
        };
        beside(self, other) || beside(other, self)
    }

    /// Whether the capsule may reach into a box.
    pub fn may_meet(&self, area: Rect) -> bool {
        let along = self.b - self.a;
        let half = area.size() / 2.0;
        let reach = along.x.abs() * (half.height + self.radius) + along.y.abs() * (half.width + self.radius);
        super::boxes_meet(self.bounds(), area) && along.cross(area.center() - self.a).abs() <= reach
    }
}

/// A stretch of a segment, with how far it is from straight.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub t0: f64,
    pub t1: f64,
    /// Holds the stretch, and ends where it does.
    pub capsule: Capsule,
    /// No tangent is at a greater angle than this to the chord.
    pub spread: f64,
}

impl Segment {
    /// The point at `t`, as the curve was before a weld moved the ends of an arc.
    #[inline]
    pub fn unwelded(&self, t: f64) -> Point {
        if let Self::Arc(arc) = self { arc.on_circle(t) } else { self.eval(t) }
    }

    /// How far a weld has moved the ends of an arc from its circle.
    pub fn weld_shift(&self) -> f64 {
        if let Self::Arc(arc) = self { arc.weld_shift() } else { 0.0 }
    }

    /// The stretch from `t0` to `t1` of the unwelded curve.
    pub fn stretch(&self, t0: f64, t1: f64) -> Stretch {
        let (capsule, spread) = match self {
            Self::Bezier(bezier) => {
                with_controls(bezier, t0, t1, |controls| (capsule_of(controls), spread_of(controls)))
            }
            _ => {
                let sweep = if let Self::Arc(arc) = self { arc.sweep * (t1 - t0) } else { 0.0 };
                (Capsule { a: self.unwelded(t0), b: self.unwelded(t1), radius: self.bulge(t0, t1) }, sweep.abs() / 2.0)
            }
        };
        Stretch { t0, t1, capsule, spread }
    }

    /// The radius of a stretch's capsule.
    pub fn bulge(&self, t0: f64, t1: f64) -> f64 {
        match self {
            Self::Line(..) => 0.0,
            Self::Arc(arc) => arc.radius * ((arc.sweep * (t1 - t0)).powi(2) / 8.0).min(2.0),
            Self::Bezier(bezier) => with_controls(bezier, t0, t1, capsule_of).radius,
        }
    }

    /// Covers `t0` to `t1` with stretches that turn gently, or are smaller than `speck`.
    pub fn gentle_stretches(&self, t0: f64, t1: f64, speck: f64, found: &mut impl FnMut(Stretch)) {
        let whole = self.stretch(t0, t1);
        if whole.is_gentle() || whole.is_within(speck) {
            return found(whole);
        }
        let middle = t0.midpoint(t1);
        self.gentle_stretches(t0, middle, speck, found);
        self.gentle_stretches(middle, t1, speck, found);
    }

    /// How often the segment crosses the ray that goes left from `p`, downwards counting +1.
    /// Summed over a ring, this is the ring's winding number.
    pub fn winding_number(&self, p: Point) -> i32 {
        match self {
            Self::Line(a, b) => line_wraps(*a, *b, p),
            _ => {
                let ends = line_wraps(self.start(), self.unwelded(0.0), p);
                ends + self.stretch_wraps(0.0, 1.0, p) + line_wraps(self.unwelded(1.0), self.end(), p)
            }
        }
    }

    fn stretch_wraps(&self, t0: f64, t1: f64, p: Point) -> i32 {
        let capsule = self.stretch(t0, t1).capsule;
        if t1 - t0 < 1e-9 || !capsule.grown(capsule.radius).contains(p) {
            return line_wraps(capsule.a, capsule.b, p);
        }
        let middle = t0.midpoint(t1);
        self.stretch_wraps(t0, middle, p) + self.stretch_wraps(middle, t1, p)
    }

    /// The parameter of the point nearest to `p` among those around `guess`.
    pub fn nearest_from(&self, p: Point, guess: f64) -> f64 {
        match self {
            Self::Line(a, b) => project(*a, *b, p),
            Self::Arc(arc) if arc.sweep == 0.0 => guess,
            Self::Arc(arc) => {
                // Measured from the guess, since a whole circle has both its ends at one point.
                let (spoke, towards) = (arc.on_circle(guess) - arc.center, p - arc.center);
                (guess + spoke.cross(towards).atan2(spoke.dot(towards)) / arc.sweep).clamp(0.0, 1.0)
            }
            Self::Bezier(bezier) => {
                let (mut t, mut here) = (guess, bezier.eval(guess));
                for _ in 0..8 {
                    let next = (t + (p - here.0).dot(here.1) / here.1.hypot2()).clamp(0.0, 1.0);
                    let there = bezier.eval(next);
                    if next.is_nan() || there.0.distance_squared(p) >= here.0.distance_squared(p) {
                        break;
                    }
                    (t, here) = (next, there);
                }
                t
            }
        }
    }
}

/// Hands `work` the control points of a stretch, whose ends are just those that [`Segment::eval`] gives.
#[inline]
fn with_controls<R>(bezier: &Bezier, t0: f64, t1: f64, work: impl FnOnce(&[Point]) -> R) -> R {
    let points = bezier.points();
    if (t0, t1) == (0.0, 1.0) {
        return work(points);
    }
    let end = |t: f64| {
        let (at, derivative) = bezier.eval(t);
        let at = if t <= 0.0 {
            points[0]
        } else if t >= 1.0 {
            points[points.len() - 1]
        } else {
            at
        };
        (at, derivative * ((t1 - t0) / (points.len() - 1) as f64))
    };
    let ((a, ahead), (b, behind)) = (end(t0), end(t1));
    match points.len() {
        3 => work(&[a, a + ahead, b]),
        4 => work(&[a, a + ahead, b - behind, b]),
        count => {
            let mut controls = bezier.controls(t0, t1);
            (controls[0], controls[count - 1]) = (a, b);
            work(&controls)
        }
    }
}

#[inline]
fn capsule_of(controls: &[Point]) -> Capsule {
    let (a, b) = (controls[0], controls[controls.len() - 1]);
    let away = |&p: &Point| a.lerp(b, project(a, b, p)).distance_squared(p);
    // The inner control points never have more than this share of the weight.
    let (inner, share) = (&controls[1..controls.len() - 1], 1.0 - 4.0 / f64::from(1 << controls.len()));
    Capsule { a, b, radius: share * inner.iter().map(away).fold(0.0, f64::max).sqrt() }
}

/// The greatest angle between the chord and a leg of the control polygon that is more than rounding.
#[inline]
fn spread_of(controls: &[Point]) -> f64 {
    let chord = controls[controls.len() - 1] - controls[0];
    let legs = controls.windows(2).map(|pair| pair[1] - pair[0]);
    let slope = (legs.filter(|leg| leg.hypot2() > 1e-16 * chord.hypot2()))
        .map(|leg| if leg.dot(chord) > 0.0 { leg.cross(chord).abs() / leg.dot(chord) } else { f64::MAX })
        .fold(0.0, f64::max);
    if slope == f64::MAX { PI } else { slope.atan() }
}

impl Stretch {
    /// Whether it turns no more than a quarter circle does.
    pub fn is_gentle(&self) -> bool {
        self.spread <= FRAC_PI_4 * 1.001
    }

    /// Whether the whole stretch is smaller than `size`, or too short in its parameter to halve.
    pub fn is_within(&self, size: f64) -> bool {
        let Capsule { a, b, radius } = self.capsule;
        (radius <= size / 2.0 && a.distance_squared(b) <= size * size) || (self.t1 - self.t0).abs() < 1e-12
    }
}

/// A ray at the height of an end passes just above it.
fn line_wraps(a: Point, b: Point, p: Point) -> i32 {
    match (a.y <= p.y, b.y <= p.y) {
        (false, true) => i32::from((a - b).cross(p - b) < 0.0),
        (true, false) => -i32::from((b - a).cross(p - a) < 0.0),
        _ => 0,
    }
}

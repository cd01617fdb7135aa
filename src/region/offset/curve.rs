//! The offset of one smooth segment.
//!
//! Where a curve bends to the right more tightly than the distance, neighbouring spokes cross, and
//! what they sweep folds over at the centres of curvature. The offset then follows those centres,
//! and the sheet beyond them is a [`Fold`], with a ring of its own so that it too counts positively.

use std::f64::consts::TAU;

use kurbo::{ParamCurve, ParamCurveDeriv};
use smallvec::SmallVec;

use super::{Offsetter, Trace, right_of};
use crate::geometry::{Bezier, CircularArc, CubicBez, Path, Point, Segment, Vec2, bracketed_root, unit};

/// How many equal steps of a Bézier's parameter are searched for changes of sign.
const SEARCH_STEPS: usize = 32;

/// How often a stretch of a Bézier may be halved.
const DEEPEST: u32 = 24;

/// What the spokes of a tight stretch sweep beyond its centres of curvature.
pub struct Fold<'a> {
    segment: &'a Segment,
    range: (f64, f64),
    /// From the offset's point at the start, along the centres, to its point at the end.
    crease: Vec<Point>,
}

impl Fold<'_> {
    pub fn ring(&self, offsetter: &Offsetter) -> Path {
        let start = self.crease[0];
        let mut trace = Trace::starting_at(start);
        self.crease.iter().for_each(|&p| trace.line_to(p));
        match self.segment {
            Segment::Line(..) => {}
            Segment::Arc(arc) => trace.arc_to(arc.center, offsetter.distance - arc.radius, -arc.sweep, start),
            // Inside a fold the offset runs against the curve, so backwards it has the curve's direction.
            Segment::Bezier(bezier) => {
                Parallel::new(self.segment, bezier, offsetter).fit((self.range.1, self.range.0), start, 0, &mut trace);
            }
        }
        trace.close()
    }
}

/// Carries `trace` along the offset of `segment` to `end`.
pub fn trace<'a>(segment: &'a Segment, end: Point, offsetter: &Offsetter, trace: &mut Trace) -> Vec<Fold<'a>> {
    let mut folds = Vec::new();
    let mut fold = |range, crease: Vec<Point>, trace: &mut Trace| {
        crease.iter().for_each(|&p| trace.line_to(p));
        folds.push(Fold { segment, range, crease });
    };
    match segment {
        Segment::Line(..) => trace.line_to(end),
        Segment::Arc(arc) => match arc.radius + offsetter.distance * arc.sweep.signum() {
            radius if radius.abs() <= 1e-9 * arc.radius => trace.line_to(end),
            radius if radius < 0.0 => fold((0.0, 1.0), vec![trace.at, arc.center, end], trace),
            radius => trace.push(concentric(arc, radius, trace.at, end).into()),
        },
        Segment::Bezier(bezier) => {
            let parallel = Parallel::new(segment, bezier, offsetter);
            let place = |t: f64| if t == 1.0 { end } else { parallel.spoke(t).tip };
            let mut done = 0.0;
            for (t0, t1) in parallel.tight_stretches(bezier) {
                if t0 > done {
                    parallel.fit((done, t0), place(t0), 0, trace);
                }
                let mut crease = vec![trace.at];
                parallel.centers(parallel.spoke(t0), parallel.spoke(t1), 0, &mut crease);
                crease.push(place(t1));
                fold((t0, t1), crease, trace);
                done = t1;
            }
            if done < 1.0 {
                parallel.fit((done, 1.0), end, 0, trace);
            }
        }
    }
    folds
}

/// `arc` at another radius. Its angles follow ends that a smooth corner has slid along it.
fn concentric(arc: &CircularArc, radius: f64, from: Point, to: Point) -> CircularArc {
    let slide = |angle: f64, old: Point, new: Point| {
        if from == to { 0.0 } else { (Vec2::from_angle(angle).cross(new - old) / radius).clamp(-1e-3, 1e-3) }
    };
    let (first, last) = (slide(arc.start, arc.from, from), slide(arc.start + arc.sweep, arc.to, to));
    let sweep = Some(arc.sweep + last - first).filter(|sweep| sweep * arc.sweep > 0.0).unwrap_or(arc.sweep);
    CircularArc { center: arc.center, radius, start: arc.start + first, sweep: sweep.clamp(-TAU, TAU), from, to }
}

/// The curve of a Bézier's derivative.
fn hodograph(bezier: &Bezier) -> Segment {
    let degree = (bezier.points().len() - 1) as f64;
    let steps = bezier.points().windows(2).map(|pair| ((pair[1] - pair[0]) * degree).to_point());
    Segment::from_controls(&steps.collect::<SmallVec<[Point; 8]>>())
}

fn search_steps() -> impl Iterator<Item = f64> {
    // Just inside the ends, where a handle of no length leaves no derivative.
    (0..=SEARCH_STEPS).map(|i| (i as f64 / SEARCH_STEPS as f64).clamp(1e-7, 1.0 - 1e-7))
}

/// The roots of `f` between the parameters, each with whether `f` rises there.
fn roots(parameters: impl Iterator<Item = f64>, f: impl Fn(f64) -> f64) -> Vec<(f64, bool)> {
    let samples: Vec<(f64, f64)> = parameters.map(|t| (t, f(t))).collect();
    let changes = samples.windows(2).filter(|pair| (pair[0].1 < 0.0) != (pair[1].1 < 0.0));
    changes.map(|pair| (bracketed_root(&f, pair[0], pair[1]), pair[0].1 < 0.0)).collect()
}

/// The parameters where a Bézier's speed is least. Its cusps and sharpest bends are among them.
pub fn slow_points(bezier: &Bezier) -> Vec<f64> {
    let velocity = hodograph(bezier);
    let found = roots(search_steps(), |t| velocity.eval(t).to_vec2().dot(velocity.derivative(t)));
    found.into_iter().filter_map(|(t, rises)| rises.then_some(t)).collect()
}

/// The normal on the right at one parameter.
#[derive(Clone, Copy)]
struct Spoke {
    t: f64,
    foot: Point,
    tip: Point,
    ahead: Vec2,
}

impl Spoke {
    /// About the angle between the two, while that is small.
    fn turn_to(&self, other: &Self) -> f64 {
        (self.ahead - other.ahead).length()
    }
}

/// The true offset of a Bézier.
struct Parallel<'a> {
    segment: &'a Segment,
    velocity: Segment,
    distance: f64,
    tolerance: f64,
}

impl<'a> Parallel<'a> {
    fn new(segment: &'a Segment, bezier: &Bezier, offsetter: &Offsetter) -> Self {
        let hull = bezier.hull();
        let rounding = 1e-13 * (hull.origin().to_vec2().length() + hull.size().max_side());
        let tolerance = offsetter.tolerance.max(rounding);
        Self { segment, velocity: hodograph(bezier), distance: offsetter.distance, tolerance }
    }

    fn spoke(&self, t: f64) -> Spoke {
        let velocity = self.velocity.eval(t).to_vec2();
        let ahead = if velocity == Vec2::ZERO { self.segment.tangent(t) } else { unit(velocity) };
        let foot = self.segment.eval(t);
        Spoke { t, foot, tip: foot + right_of(ahead) * self.distance, ahead }
    }

    /// The radius of curvature as a fraction, whose denominator is positive in a bend to the right.
    fn radius(&self, t: f64) -> (f64, f64) {
        let velocity = self.velocity.eval(t).to_vec2();
        (velocity.length().powi(3), self.velocity.derivative(t).cross(velocity))
    }

    /// The ranges of the parameter that fold, but for those that fold by less than the tolerance.
    fn tight_stretches(&self, bezier: &Bezier) -> Vec<(f64, f64)> {
        let slack = |t: f64| {
            let (cubed_speed, bend) = self.radius(t);
            cubed_speed - self.distance * bend
        };
        let mut parameters: Vec<f64> = search_steps().chain(slow_points(bezier)).collect();
        parameters.sort_by(f64::total_cmp);
        let mut ends = if slack(parameters[0]) < 0.0 { vec![0.0] } else { Vec::new() };
        ends.extend(roots(parameters.into_iter(), slack).iter().map(|root| root.0));
        ends.push(1.0);
        let matters = |&(t0, t1): &(f64, f64)| {
            let [a, middle, b] = [t0, t0.midpoint(t1), t1].map(|t| self.spoke(t));
            (a.turn_to(&middle) + middle.turn_to(&b)) * self.distance > self.tolerance / 4.0
        };
        ends.chunks_exact(2).map(|pair| (pair[0], pair[1])).filter(matters).collect()
    }

    /// Adds the points where neighbouring spokes cross, close enough to follow the centres of curvature.
    fn centers(&self, a: Spoke, b: Spoke, depth: u32, found: &mut Vec<Point>) {
        let on_spoke = |(over, under): (f64, f64)| (over / under).max(0.0).min(self.distance);
        let crossing = on_spoke(((b.foot - a.foot).dot(b.ahead), b.ahead.cross(a.ahead)));
        let miss = [a.t, b.t].map(|t| (on_spoke(self.radius(t)) - crossing).abs());
        let turn = a.turn_to(&b);
        if depth < DEEPEST && (depth == 0 || turn > 0.5 || miss[0].max(miss[1]) * turn > 2.0 * self.tolerance) {
            let middle = self.spoke(a.t.midpoint(b.t));
            self.centers(a, middle, depth + 1, found);
            self.centers(middle, b, depth + 1, found);
        } else {
            found.push(a.foot + right_of(a.ahead) * crossing);
        }
    }

    /// Spokes over a range, ends included, with little turn from each to the next.
    fn spokes(&self, (t0, t1): (f64, f64)) -> Vec<Spoke> {
        let mut ahead: Vec<Spoke> =
            (1..=8).rev().map(|i| self.spoke(t1 + (t0 - t1) * f64::from(8 - i) / 8.0)).collect();
        let mut spokes = vec![self.spoke(t0)];
        while let Some(&next) = ahead.last() {
            let last = spokes[spokes.len() - 1];
            if last.turn_to(&next) > 0.15 && (next.t - last.t).abs() > 1e-9 {
                ahead.push(self.spoke(last.t.midpoint(next.t)));
            } else {
                spokes.extend(ahead.pop());
            }
        }
        spokes
    }

    /// Carries `trace` to `end` by cubics, over a range where the offset does not turn back.
    fn fit(&self, range: (f64, f64), end: Point, depth: u32, trace: &mut Trace) {
        let spokes = self.spokes(range);
        let (first, last) = (spokes[0], spokes[spokes.len() - 1]);
        let tips: Vec<Point> = spokes.iter().map(|spoke| spoke.tip).collect();
        if tips.iter().all(|tip| tip.distance(first.tip) <= self.tolerance / 2.0) {
            return trace.line_to(end);
        }
        let (cubic, error) = cubic_through(&tips, (trace.at, first.ahead), (end, last.ahead));
        if error <= 0.7 * self.tolerance || depth == DEEPEST / 2 {
            return trace.push(cubic.into());
        }
        let middle = spokes[spokes.len() / 2];
        self.fit((range.0, middle.t), middle.tip, depth + 1, trace);
        self.fit((middle.t, range.1), end, depth + 1, trace);
    }
}

/// The cubic with the given ends and directions that passes closest to `points`, whose first and
/// last stand for those ends, and how far it misses the worst of them.
fn cubic_through(points: &[Point], (from, u): (Point, Vec2), (to, v): (Point, Vec2)) -> (CubicBez, f64) {
    let mut length = 0.0;
    let mut places: Vec<(Point, f64)> = (points.windows(2))
        .map(|pair| {
            length += pair[0].distance(pair[1]);
            (pair[1], length)
        })
        .collect();
    places.pop();
    places.iter_mut().for_each(|(_, t)| *t /= length);
    let mut arms = [length / 3.0; 2];
    let mut best = (CubicBez::new(from, from, to, to), f64::INFINITY);
    // Gauss-Newton on the lengths of the handles, with each miss measured across the cubic.
    for _ in 0..5 {
        let cubic = CubicBez::new(from, from + u * arms[0], to - v * arms[1], to);
        let velocity = cubic.deriv();
        let ([mut aa, mut ab, mut bb], [mut ra, mut rb], mut error) = ([1e-7, 0.0, 1e-7], [0.0; 2], 0.0_f64);
        for (point, t) in &mut places {
            for _ in 0..2 {
                let along = velocity.eval(*t).to_vec2();
                *t =
                    (*t + (*point - cubic.eval(*t)).dot(along) / along.hypot2().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            }
            let (miss, along, s) = (*point - cubic.eval(*t), unit(velocity.eval(*t).to_vec2()), 1.0 - *t);
            let (a, b) = (3.0 * s * s * *t * along.cross(u), -3.0 * s * *t * *t * along.cross(v));
            (aa, ab, bb) = (aa + a * a, ab + a * b, bb + b * b);
            (ra, rb) = (ra + a * along.cross(miss), rb + b * along.cross(miss));
            error = error.max(miss.length());
        }
        if error < best.1 {
            best = (cubic, error);
        }
        let steps = [ra * bb - rb * ab, rb * aa - ra * ab].map(|step| step / (aa * bb - ab * ab));
        arms = [0, 1].map(|i| (arms[i] + steps[i]).max(0.02 * length).min(0.7 * length));
    }
    best
}

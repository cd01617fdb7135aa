//! Contacts with Béziers. Both curves are halved until their stretches are apart, cross at a
//! clear angle (Newton's method finds where), or run side by side (the gap is scanned).
//!
//! The halving ends, since a stretch is never halved once it is as good as straight, and each becomes
//! so: its bulge falls fourfold, and at a cusp it shrinks to a speck.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::contact::{Contact, Contacts, Kind};
use crate::geometry::{Capsule, Segment, Stretch, Vec2, boxes_meet, bracketed_root, project, unit};

/// Stretches that turn less than this are scanned, if they do not cross at a clear angle.
const FLAT: f64 = 0.06;
/// Two stretches are at a clear angle if their directions differ everywhere by at least this.
const CLEAR_ANGLE: f64 = 1e-3;
/// A flat stretch is as good as straight if it bulges by less than this share of the tolerance.
const STRAIGHT: f64 = 1.0 / 8.0;
/// Between two samples of a scan, the gap is taken to change at most so many times as fast as it does at either.
const MOST_SWING: f64 = 4.0;
/// Newton's method doubles its digits in each step, so one that needs more steps than this has no root to find.
const NEWTON_STEPS: usize = 12;
/// It stops at the first of these shares of the tolerance, and has found a crossing if it got to the second.
const NEWTON_GOAL: f64 = 1e-7;
const NEWTON_SUCCESS: f64 = 1.0 / 16.0;

pub fn contacts(a: &Segment, b: &Segment, tolerance: f64, found: &mut Contacts) {
    Search { curves: [a, b], tolerance, found }.descend([a.stretch(0.0, 1.0), b.stretch(0.0, 1.0)]);
}

/// Adds the contacts of a curve with itself, the lesser parameter first.
pub fn self_contacts(curve: &Segment, tolerance: f64, found: &mut Contacts) {
    if curve.stretch(0.0, 1.0).spread < PI / 2.0 {
        return;
    }
    let mut stretches = SmallVec::<[Stretch; 8]>::new();
    curve.gentle_stretches(0.0, 1.0, tolerance, &mut |stretch| stretches.push(stretch));
    let mut search = Search { curves: [curve, curve], tolerance, found };
    for (index, &later) in stretches.iter().enumerate() {
        stretches[..index].iter().for_each(|&earlier| search.descend([earlier, later]));
    }
}

struct Search<'a> {
    curves: [&'a Segment; 2],
    tolerance: f64,
    found: &'a mut Contacts,
}

/// The two curves where they are abreast.
#[derive(Clone, Copy)]
struct Sample {
    along: f64,
    t: [f64; 2],
    gap: f64,
    /// How fast the gap grows.
    widening: f64,
}

impl Search<'_> {
    fn descend(&mut self, pair: [Stretch; 2]) {
        let [p, q] = [pair[0].capsule.grown(self.tolerance), pair[1].capsule];
        if !boxes_meet(p.bounds(), q.bounds()) || p.is_beside(&q) {
            return;
        }
        let speck = pair.map(|stretch| stretch.is_within(self.tolerance));
        let spreads = [0, 1].map(|side| if speck[side] { 0.0 } else { pair[side].spread });
        let spread = spreads[0] + spreads[1];
        // Stretches that leave one point in different directions meet nowhere else.
        if let Some([u, v]) = ways_from_joint(p, q)
            && spreads.iter().all(|&spread| spread < PI / 2.0)
            && angle(u, v) > spread
        {
            return;
        }
        let between = angle(p.b - p.a, q.b - q.a);
        let is_clear = between.min(PI - between) > spread + CLEAR_ANGLE;
        if is_clear && self.newton(pair) {
            return;
        }
        let radii = pair.map(|stretch| stretch.capsule.radius);
        let is_straight =
            [0, 1].map(|side| speck[side] || (radii[side] < STRAIGHT * self.tolerance && spreads[side] < FLAT));
        let is_flat = spreads.map(|spread| spread < FLAT);
        // Where the chords are well apart, one more halving parts the capsules, and is quicker than a scan.
        let is_nearly_apart = || p.grown(-0.75 * radii[0]).is_beside(&q.grown(-0.75 * radii[1]));
        if !is_clear && is_flat == [true; 2] && speck == [false; 2] && (is_straight == [true; 2] || !is_nearly_apart())
        {
            return self.scan(pair);
        }
        if is_straight == [true; 2] {
            return self.closest_ends(pair);
        }
        // Halve the one that stands in the way of a scan, or else the one that bulges more.
        let side = if !is_clear && is_flat[0] != is_flat[1] {
            usize::from(is_flat[0])
        } else {
            usize::from(is_straight[0] || (!is_straight[1] && radii[1] > radii[0]))
        };
        let Stretch { t0, t1, .. } = pair[side];
        for (t0, t1) in [(t0, t0.midpoint(t1)), (t0.midpoint(t1), t1)] {
            let mut halved = pair;
            halved[side] = self.curves[side].stretch(t0, t1);
            self.descend(halved);
        }
    }

    /// Looks for the one crossing that two stretches at a clear angle can have.
    fn newton(&mut self, pair: [Stretch; 2]) -> bool {
        let [a, b] = self.curves;
        let mut t = pair.map(|stretch| stretch.t0.midpoint(stretch.t1));
        let mut best = (f64::MAX, t);
        for round in 0..NEWTON_STEPS {
            let miss = b.unwelded(t[1]) - a.unwelded(t[0]);
            if miss.hypot2() < best.0 {
                best = (miss.hypot2(), t);
            } else if round > 2 {
                break;
            }
            let (da, db) = (a.derivative(t[0]), b.derivative(t[1]));
            let step = [miss.cross(db) / da.cross(db), miss.cross(da) / da.cross(db)];
            if !(step[0] + step[1]).is_finite() || best.0 < (NEWTON_GOAL * self.tolerance).powi(2) {
                break;
            }
            t = [0, 1].map(|side| (t[side] + step[side]).clamp(pair[side].t0, pair[side].t1));
        }
        let crosses = best.0 < (NEWTON_SUCCESS * self.tolerance).powi(2);
        if crosses {
            self.found.push(Contact { t: best.1, kind: Kind::Crossing });
        }
        crosses
    }

    /// Settles two stretches that are as good as straight by their chords.
    fn closest_ends(&mut self, pair: [Stretch; 2]) {
        let [p, q] = pair.map(|stretch| stretch.capsule);
        let share = (q.a - p.a).cross(q.b - q.a) / (p.b - p.a).cross(q.b - q.a);
        let nearest = [q.a, q.b].map(|end| project(p.a, p.b, end));
        let spots = [0.0, 1.0, nearest[0], nearest[1], if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 }];
        let gap = |share: f64| {
            let at = p.a.lerp(p.b, share);
            (q.a.lerp(q.b, project(q.a, q.b, at)).distance_squared(at), at)
        };
        if let Some((gap, at)) = spots.into_iter().map(gap).min_by(|x, y| x.0.total_cmp(&y.0))
            && gap <= self.tolerance * self.tolerance
        {
            let t = [0, 1].map(|side| {
                let Stretch { t0, t1, capsule, .. } = pair[side];
                let axis = capsule.b - capsule.a;
                self.abreast(side, (t0, t1), |p| (p - at.to_vec2()).dot(axis))
            });
            self.found.push(Contact { t, kind: Kind::Near });
        }
    }

    /// The parameter at which `ahead`, which is monotonic along the stretch, is nearest to zero.
    fn abreast(&self, side: usize, (t0, t1): (f64, f64), ahead: impl Fn(Vec2) -> f64) -> f64 {
        let f = |t: f64| ahead(self.curves[side].unwelded(t).to_vec2());
        let (f0, f1) = (f(t0), f(t1));
        if f0 * f1 < 0.0 {
            bracketed_root(f, (t0, f0), (t1, f1))
        } else if f0.abs() <= f1.abs() {
            t0
        } else {
            t1
        }
    }

    /// Follows the gap between two flat stretches that run side by side.
    fn scan(&mut self, pair: [Stretch; 2]) {
        let origin = pair[0].capsule.a;
        let axis = unit(pair[0].capsule.b - origin);
        let [p, q] = pair.map(|stretch| [stretch.capsule.a, stretch.capsule.b].map(|end| (end - origin).dot(axis)));
        let (low, high) = (p[0].max(q[0].min(q[1])), p[1].min(q[0].max(q[1])));
        if low > high {
            return;
        }
        let sample = |along: f64| {
            let ahead = |p: Vec2| (p - origin.to_vec2()).dot(axis) - along;
            let t = [0, 1].map(|side| self.abreast(side, (pair[side].t0, pair[side].t1), ahead));
            let slope = |side: usize| {
                let tangent = self.curves[side].tangent(t[side]);
                axis.cross(tangent) / axis.dot(tangent)
            };
            let gap = axis.cross(self.curves[1].unwelded(t[1]) - self.curves[0].unwelded(t[0]));
            Sample { along, t, gap, widening: slope(1) - slope(0) }
        };
        let root = |x: Sample, y: Sample, value: fn(Sample) -> f64| {
            let changes = value(x) * value(y) < 0.0;
            changes.then(|| sample(bracketed_root(|s| value(sample(s)), (x.along, value(x)), (y.along, value(y)))))
        };
        let is_near = |sample: &Sample| sample.gap.abs() <= self.tolerance;
        let samples = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| sample(low + (high - low) * share));
        let mut contacts = Contacts::new();
        let mut add = |sample: Sample, kind: Kind| contacts.push(Contact { t: sample.t, kind });
        if let Some(&closest) = samples.iter().filter(|s| is_near(s)).min_by(|x, y| x.gap.abs().total_cmp(&y.gap.abs()))
        {
            add(closest, Kind::Near);
        }
        // Where the gap is small all along, it is all one zone, and no point of it is special.
        let steps = if samples.iter().all(is_near) { &[] } else { &samples[..] };
        for step in steps.windows(2) {
            let (first, last) = (step[0], step[1]);
            let swing = MOST_SWING * first.widening.abs().max(last.widening.abs()) * (last.along - first.along);
            if first.gap * last.gap > 0.0 && first.gap.abs().min(last.gap.abs()) - swing > self.tolerance {
                continue;
            }
            let turn = root(first, last, |sample| sample.widening);
            if let Some(tangent) = turn.filter(is_near) {
                add(tangent, Kind::Tangent);
            }
            let middle = turn.unwrap_or(first);
            for (x, y) in [(first, middle), (middle, last)] {
                if let Some(crossing) = if y.gap == 0.0 { Some(y) } else { root(x, y, |sample| sample.gap) } {
                    add(crossing, Kind::Crossing);
                }
            }
        }
        self.found.extend(contacts);
    }
}

/// From 0 to π.
fn angle(u: Vec2, v: Vec2) -> f64 {
    u.cross(v).abs().atan2(u.dot(v))
}

/// The directions in which two capsules leave an end that they share.
fn ways_from_joint(p: Capsule, q: Capsule) -> Option<[Vec2; 2]> {
    let ends = [[p.a, p.b, q.a, q.b], [p.a, p.b, q.b, q.a], [p.b, p.a, q.a, q.b], [p.b, p.a, q.b, q.a]];
    ends.into_iter().find(|[p0, _, q0, _]| p0 == q0).map(|[p0, p1, q0, q1]| [p1 - p0, q1 - q0])
}

//! The one line, arc or cubic that fits some segments.

use std::f64::consts::TAU;

use kurbo::{ParamCurve, ParamCurveDeriv};

use crate::geometry::{CircularArc, CubicBez, Point, Segment, Vec2, project};

/// The least number of samples over the whole length.
const LEAST_SAMPLES: f64 = 24.0;
/// The least number of samples on each arc or Bézier.
const CURVE_SAMPLES: usize = 8;
/// How often a cubic is fitted again, with each sample's parameter moved to its nearest point.
const REFINEMENTS: usize = 10;

/// Points along some segments, close enough together that a curve near all of them is near the whole.
pub struct Samples {
    points: Vec<Point>,
    /// How far along each is, from 0 to 1.
    shares: Vec<f64>,
    length: f64,
}

impl Samples {
    pub fn of(segments: &[Segment]) -> Self {
        let lengths: Vec<f64> = segments.iter().map(Segment::length).collect();
        let length: f64 = lengths.iter().sum();
        let (mut points, mut shares) = (vec![segments[0].start()], vec![0.0]);
        for (segment, own) in segments.iter().zip(lengths) {
            // An even count takes in the middle of a line, which is where an arc through its ends is farthest.
            let least = if segment.is_line() { 2 } else { CURVE_SAMPLES };
            let count = ((LEAST_SAMPLES * own / length).ceil() as usize).max(least).next_multiple_of(2);
            for step in 1..=count {
                let p = segment.eval(step as f64 / count as f64);
                shares.push(shares[shares.len() - 1] + p.distance(points[points.len() - 1]));
                points.push(p);
            }
        }
        let whole = shares[shares.len() - 1];
        Self { points, shares: shares.into_iter().map(|distance| distance / whole).collect(), length }
    }

    fn ends(&self) -> (Point, Point) {
        (self.points[0], self.points[self.points.len() - 1])
    }

    pub fn line(&self, tolerance: f64) -> Option<Segment> {
        let (from, to) = self.ends();
        Some(Segment::Line(from, to)).filter(|line| from != to && self.follow(line, tolerance))
    }

    /// Of the circles through both ends, the one of least squares.
    pub fn arc(&self, tolerance: f64) -> Option<Segment> {
        let (from, to) = self.ends();
        let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
        // With the centre at middle + k × across, each point p has |p|² - |half|² = 2k p·across.
        let across = half.turn_90();
        let (mut above, mut below) = (0.0, 0.0);
        for p in self.points.iter().map(|&p| p - middle) {
            above += (p.hypot2() - half.hypot2()) * p.dot(across);
            below += 2.0 * p.dot(across).powi(2);
        }
        let center = middle + across * (above / below);
        let side = (self.points[self.points.len() / 2] - from).cross(half).signum();
        let sweep = side * (side * ((to - center).atan2() - (from - center).atan2())).rem_euclid(TAU);
        let arc = CircularArc::between(from, to, sweep).filter(|arc| arc.radius.is_finite())?;
        Some(arc.into()).filter(|arc| self.follow(arc, tolerance))
    }

    /// The whole circle through the start of a ring, about the centre of least squares (Kåsa's fit).
    pub fn circle(&self, tolerance: f64) -> Option<Segment> {
        let (from, points) = (self.points[0], &self.points[1..]);
        let mean = from + points.iter().map(|&p| p - from).sum::<Vec2>() / points.len() as f64;
        let mut normal = NormalEquations::default();
        for p in points.iter().map(|&p| p - mean) {
            normal.add(&[2.0 * p.x, 2.0 * p.y, 1.0], p.hypot2());
        }
        let [x, y, ..] = normal.solve(3)?;
        let center = mean + Vec2::new(x, y);
        let swept: f64 = self.points.windows(2).map(|pair| (pair[0] - center).cross(pair[1] - center)).sum();
        let (radius, start) = (from.distance(center), (from - center).atan2());
        let circle = CircularArc { center, radius, start, sweep: TAU.copysign(swept), from, to: from }.into();
        let goes_round_once = (swept.abs() / (TAU * radius * radius) - 1.0).abs() < 0.5;
        let is_near = points.iter().all(|p| (p.distance(center) - radius).abs() <= tolerance);
        (goes_round_once && is_near && radius > 2.0 * tolerance).then_some(circle)
    }

    /// Whether the samples lie along a line or an arc, without doubling back.
    fn follow(&self, segment: &Segment, tolerance: f64) -> bool {
        let (length, mut farthest) = (segment.length(), 0.0_f64);
        self.points.iter().all(|&p| {
            let (t, distance) = segment.nearest(p);
            farthest = farthest.max(t);
            distance <= tolerance && (farthest - t) * length <= 2.0 * tolerance
        })
    }

    /// The cubic of least squares that leaves and arrives in the given directions, where there are any.
    pub fn cubic(&self, headings: [Option<Vec2>; 2], tolerance: f64) -> Option<Segment> {
        let mut parameters = self.shares.clone();
        let mut cubic = self.least_squares(&parameters, headings)?;
        for _ in 0..REFINEMENTS {
            let velocity = cubic.deriv();
            for (t, &p) in parameters.iter_mut().zip(&self.points) {
                let along = velocity.eval(*t).to_vec2();
                let step = (p - cubic.eval(*t)).dot(along) / along.hypot2().max((self.length / 4.0).powi(2));
                *t = (*t + step).clamp(0.0, 1.0);
            }
            cubic = self.least_squares(&parameters, headings)?;
        }
        // The curve between two samples counts too, or it could loop away and back unseen.
        let is_near = |index: usize| {
            let (a, b) = (self.points[index - 1], self.points[index]);
            let between = cubic.eval(parameters[index - 1].midpoint(parameters[index]));
            cubic.eval(parameters[index]).distance(b) <= tolerance
                && between.distance(a.lerp(b, project(a, b, between))) <= tolerance + a.distance(b) / 16.0
        };
        (1..self.points.len()).all(is_near).then(|| cubic.into())
    }

    fn least_squares(&self, parameters: &[f64], headings: [Option<Vec2>; 2]) -> Option<CubicBez> {
        let (from, to) = self.ends();
        // Each unknown moves one handle in one direction.
        let mut freedoms: Vec<(usize, Vec2)> = Vec::new();
        for (end, heading) in headings.into_iter().enumerate() {
            match heading {
                Some(heading) => freedoms.push((end, if end == 0 { heading } else { -heading })),
                None => freedoms.extend([(end, Vec2::new(1.0, 0.0)), (end, Vec2::new(0.0, 1.0))]),
            }
        }
        let (armless, mut normal) = (CubicBez::new(from, from, to, to), NormalEquations::default());
        for (&p, &t) in self.points.iter().zip(parameters) {
            let weights = [3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t)];
            let (rest, mut rows) = (p - armless.eval(t), [[0.0; 4]; 2]);
            for (index, &(end, direction)) in freedoms.iter().enumerate() {
                (rows[0][index], rows[1][index]) = (direction * weights[end]).into();
            }
            normal.add(&rows[0], rest.x);
            normal.add(&rows[1], rest.y);
        }
        let mut handles = [from, to];
        for (&(end, direction), amount) in freedoms.iter().zip(normal.solve(freedoms.len())?) {
            // A handle that points backwards would make a hook.
            let least = if headings[end].is_some() { self.length / 50.0 } else { f64::NEG_INFINITY };
            handles[end] += direction * amount.max(least);
        }
        Some(CubicBez::new(from, handles[0], handles[1], to))
    }
}

/// A linear least-squares problem of up to four unknowns. Each row ends with its right-hand side.
#[derive(Default)]
struct NormalEquations([[f64; 5]; 4]);

impl NormalEquations {
    fn add(&mut self, coefficients: &[f64], value: f64) {
        for (row, a) in self.0.iter_mut().zip(coefficients) {
            row.iter_mut().zip(coefficients).for_each(|(sum, b)| *sum += a * b);
            row[4] += a * value;
        }
    }

    /// By Gauss–Jordan elimination, which needs no pivoting on a positive definite matrix.
    fn solve(mut self, unknowns: usize) -> Option<[f64; 4]> {
        for column in 0..unknowns {
            let pivot = self.0[column].map(|entry| entry / self.0[column][column]);
            for row in &mut self.0[..unknowns] {
                let factor = row[column];
                row.iter_mut().zip(pivot).for_each(|(entry, by)| *entry -= factor * by);
            }
            self.0[column] = pivot;
        }
        Some(self.0.map(|row| row[4])).filter(|solution| solution.iter().all(|value| value.is_finite()))
    }
}

//! Polynomial Bézier curves of degree 2 to 7. Their extremes and nearest points are roots, which
//! [`bernstein`] finds without sampling.

use kurbo::common::GAUSS_LEGENDRE_COEFFS_8;
use smallvec::SmallVec;

use super::{CubicBez, Point, Rect, Vec2, bernstein};

/// Control points held on the stack.
pub type Controls = SmallVec<[Point; 8]>;

/// The Bernstein coefficients of a polynomial whose values are vectors.
type Vectors = SmallVec<[Vec2; 8]>;

/// A length is settled when halving its steps changes it by less than this share, or after so many
/// halvings. Only the steps at a cusp need them all.
const LENGTH_ACCURACY: f64 = 1e-10;
const LENGTH_HALVINGS: u32 = 12;
/// The most cubics that stand in for one curve. They stray by under 10^-8 of its size.
const MOST_CUBICS: usize = 256;

/// A Bézier curve with 3 to 8 control points.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier(pub(super) Box<[Point]>);

impl Bezier {
    pub const MOST_POINTS: usize = 8;

    pub fn points(&self) -> &[Point] {
        &self.0
    }

    /// The point and the derivative at `t`.
    pub fn eval(&self, t: f64) -> (Point, Vec2) {
        if let [a, b, c, d] = *self.0 {
            let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
            let (left, right) = (ab.lerp(bc, t), bc.lerp(cd, t));
            return (left.lerp(right, t), (right - left) * 3.0);
        }
        let mut row = Controls::from_slice(&self.0);
        for width in (2..row.len()).rev() {
            for i in 0..width {
                row[i] = row[i].lerp(row[i + 1], t);
            }
        }
        (row[0].lerp(row[1], t), (row[1] - row[0]) * (row.len() - 1) as f64)
    }

    /// The control points of the part from `t0` to `t1`, which runs backwards if `t1 < t0`.
    pub fn controls(&self, t0: f64, t1: f64) -> Controls {
        let mut row = Controls::from_slice(&self.0);
        let (low, high, last) = (t0.min(t1), t0.max(t1), row.len() - 1);
        if high < 1.0 {
            for level in 1..=last {
                for i in (level..=last).rev() {
                    row[i] = row[i - 1].lerp(row[i], high);
                }
            }
        }
        if low > 0.0 {
            for width in (1..=last).rev() {
                for i in 0..width {
                    row[i] = row[i].lerp(row[i + 1], low / high);
                }
            }
        }
        if t1 < t0 {
            row.reverse();
        }
        row
    }

    /// The box of the control points, which holds the curve.
    pub fn hull(&self) -> Rect {
        self.0.iter().fold(Rect::from_points(self.0[0], self.0[0]), |bounds, &p| bounds.union_pt(p))
    }

    /// The smallest box around the curve.
    pub fn bounds(&self) -> Rect {
        let mut bounds = Rect::from_points(self.0[0], self.0[self.0.len() - 1]);
        if bounds != self.hull() {
            let velocity = self.velocity();
            for pace in [velocity.iter().map(|v| v.x).collect(), velocity.iter().map(|v| v.y).collect()] {
                bernstein::roots(pace, &mut |t| bounds = bounds.union_pt(self.eval(t).0));
            }
        }
        bounds
    }

    /// The parameter of the point nearest to `p`.
    pub fn nearest(&self, p: Point) -> f64 {
        let offsets: Vectors = self.0.iter().map(|&control| control - p).collect();
        let (first, last) = (offsets[0].hypot2(), offsets[offsets.len() - 1].hypot2());
        let (mut best, mut least) = if first <= last { (0.0, first) } else { (1.0, last) };
        bernstein::roots(bernstein::dot(&offsets, &self.velocity()), &mut |t| {
            let distance = self.eval(t).0.distance_squared(p);
            if distance < least {
                (best, least) = (t, distance);
            }
        });
        best
    }

    /// The parameters at which the curve doubles back, at a cusp or round less than `radius`.
    pub fn hairpins(&self, radius: f64) -> Vec<f64> {
        let velocity = self.velocity();
        let acceleration = derivative(&velocity);
        let mut tips = Vec::new();
        // Where the speed is least, the radius of curvature is its square over the acceleration.
        bernstein::roots(bernstein::dot(&velocity, &acceleration), &mut |t| {
            if self.eval(t).1.hypot2() < radius * value(acceleration.clone(), t).length() {
                tips.push(t);
            }
        });
        tips
    }

    /// The coefficients of the derivative.
    fn velocity(&self) -> Vectors {
        derivative(&self.0.iter().map(|p| p.to_vec2()).collect::<Vectors>())
    }

    /// The signed area that a line from `origin` sweeps along the curve. The quadrature is exact.
    pub fn area_about(&self, origin: Point) -> f64 {
        let swept = |t: f64| {
            let (at, derivative) = self.eval(t);
            (at - origin).cross(derivative) / 2.0
        };
        integrate(swept, 0.0, 1.0)
    }

    /// The length from parameter 0 to `t`.
    pub fn length_to(&self, t: f64) -> f64 {
        self.refined_length(0.0, t, integrate(|t| self.eval(t).1.length(), 0.0, t), LENGTH_HALVINGS)
    }

    fn refined_length(&self, t0: f64, t1: f64, estimate: f64, depth: u32) -> f64 {
        let middle = t0.midpoint(t1);
        let [left, right] = [(t0, middle), (middle, t1)].map(|(a, b)| integrate(|t| self.eval(t).1.length(), a, b));
        if depth == 0 || (left + right - estimate).abs() <= LENGTH_ACCURACY * estimate {
            return left + right;
        }
        self.refined_length(t0, middle, left, depth - 1) + self.refined_length(middle, t1, right, depth - 1)
    }

    /// How many equal steps of the parameter keep every chord within `tolerance` (Wang's bound).
    pub fn steps_within(&self, tolerance: f64) -> f64 {
        let degree = (self.0.len() - 1) as f64;
        let bend = self.0.windows(3).map(|w| ((w[2] - w[1]) - (w[1] - w[0])).length()).fold(0.0, f64::max);
        (degree * (degree - 1.0) * bend / (8.0 * tolerance)).sqrt()
    }

    /// Cubics within `tolerance`: one, exactly the curve, up to degree 3.
    pub fn to_cubics(&self, tolerance: f64) -> Vec<CubicBez> {
        // A Hermite cubic over a step h strays by at most h⁴ / 384 times the fourth derivative.
        let degree = (self.0.len() - 1) as f64;
        let fourth = (self.0.windows(5))
            .map(|w| ((w[0] - w[2]) + (w[4] - w[2]) - 4.0 * ((w[1] - w[2]) + (w[3] - w[2]))).length())
            .fold(0.0, f64::max);
        let bound = fourth * degree * (degree - 1.0) * (degree - 2.0) * (degree - 3.0);
        let count = (bound / (384.0 * tolerance)).powf(0.25).ceil();
        let count = (count as usize).clamp(1, MOST_CUBICS) as f64;
        if let [a, b, c, d] = *self.0 {
            return vec![CubicBez::new(a, b, c, d)];
        }
        (0..count as usize)
            .map(|i| {
                let (t0, t1) = (i as f64 / count, (i + 1) as f64 / count);
                let ((a, da), (b, db)) = (self.eval(t0), self.eval(t1));
                let to = if t1 == 1.0 { self.0[self.0.len() - 1] } else { b };
                CubicBez::new(a, a + da / (3.0 * count), b - db / (3.0 * count), to)
            })
            .collect()
    }
}

fn derivative(row: &[Vec2]) -> Vectors {
    row.windows(2).map(|pair| (pair[1] - pair[0]) * (row.len() - 1) as f64).collect()
}

fn value(mut row: Vectors, t: f64) -> Vec2 {
    for width in (1..row.len()).rev() {
        (0..width).for_each(|i| row[i] = row[i].lerp(row[i + 1], t));
    }
    row[0]
}

fn integrate(f: impl Fn(f64) -> f64, a: f64, b: f64) -> f64 {
    let (middle, half) = (a.midpoint(b), (b - a) / 2.0);
    GAUSS_LEGENDRE_COEFFS_8.iter().map(|(weight, x)| weight * f(middle + half * x)).sum::<f64>() * half
}

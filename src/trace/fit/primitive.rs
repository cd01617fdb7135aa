//! Whole lines and circles of least squares, from running sums.

use super::Sample;
use crate::geometry::{Point, Vec2, unit};

/// A line or a circle: the points `origin + p` with `a|p|² + b·p + c = 0`, where `|b|² - 4ac = 1`.
/// In this form (Pratt's) a nearly straight circle is as well conditioned as any other.
#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    origin: Point,
    a: f64,
    b: Vec2,
    c: f64,
}

impl Primitive {
    /// The one that joins two points and turns by `sweep` between them. Distances are positive on its left.
    pub fn between(from: Point, to: Point, sweep: f64) -> Self {
        let chord = to - from;
        let normal = Vec2::from_angle(chord.atan2() - sweep / 2.0).turn_90();
        Self { origin: from, a: -(sweep / 2.0).sin() / chord.length().max(1e-9), b: normal, c: 0.0 }
    }

    pub fn is_line(&self) -> bool {
        self.a == 0.0
    }

    pub fn curvature(&self) -> f64 {
        2.0 * self.a.abs()
    }

    /// The centre and radius, unless it is a line.
    pub fn circle(&self) -> Option<(Point, f64)> {
        (!self.is_line()).then(|| (self.origin - self.b / (2.0 * self.a), 1.0 / self.curvature()))
    }

    /// The signed distance of a point.
    pub fn distance(&self, point: Point) -> f64 {
        let p = point - self.origin;
        let power = self.a * p.hypot2() + self.b.dot(p) + self.c;
        2.0 * power / (1.0 + (1.0 + 4.0 * self.a * power).max(0.0).sqrt())
    }

    /// The direction in which the distance grows.
    pub fn normal(&self, point: Point) -> Vec2 {
        unit(2.0 * self.a * (point - self.origin) + self.b)
    }

    /// The direction of travel that has the positive side on its left.
    pub fn tangent(&self, point: Point) -> Vec2 {
        -self.normal(point).turn_90()
    }

    pub fn nearest(&self, point: Point) -> Point {
        point - self.distance(point) * self.normal(point)
    }

    /// The same curve, with its tangents pointing the way that the samples run.
    pub fn directed_along(self, samples: &[Sample]) -> Self {
        let progress: f64 =
            samples.windows(2).map(|pair| (pair[1].at - pair[0].at).dot(self.tangent(pair[0].at))).sum();
        if progress >= 0.0 { self } else { Self { origin: self.origin, a: -self.a, b: -self.b, c: -self.c } }
    }
}

/// The point nearest to all the primitives. `pull` is the weight of its distance from `guess`, beside
/// a weight of 1 for each primitive: it settles the place along primitives that are nearly parallel.
pub fn meeting_point(primitives: &[Primitive], guess: Point, pull: f64) -> Point {
    const GAUSS_NEWTON_STEPS: usize = 4;
    let mut point = guess;
    for _ in 0..GAUSS_NEWTON_STEPS {
        let (mut xx, mut xy, mut yy, mut force) = (pull, 0.0, pull, pull * (guess - point));
        for primitive in primitives {
            let normal = primitive.normal(point);
            xx += normal.x * normal.x;
            xy += normal.x * normal.y;
            yy += normal.y * normal.y;
            force -= primitive.distance(point) * normal;
        }
        point += Vec2::new(yy * force.x - xy * force.y, xx * force.y - xy * force.x) / (xx * yy - xy * xy);
    }
    point
}

/// Weighted sums over samples of x, y, z = x² + y² and their products, measured from an origin close by.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    origin: Point,
    weight: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
    xz: f64,
    yz: f64,
    zz: f64,
}

impl Moments {
    pub fn about(origin: Point) -> Self {
        Self { origin, ..Self::default() }
    }

    pub fn of(samples: &[Sample]) -> Self {
        let mut moments = Self::about(samples.first().map_or(Point::ZERO, |sample| sample.at));
        for sample in samples {
            moments.add(sample);
        }
        moments
    }

    pub fn weight(&self) -> f64 {
        self.weight
    }

    pub fn add(&mut self, sample: &Sample) {
        let (Vec2 { x, y }, weight) = (sample.at - self.origin, sample.weight);
        let z = x * x + y * y;
        self.weight += weight;
        self.x += weight * x;
        self.y += weight * y;
        self.xx += weight * x * x;
        self.xy += weight * x * y;
        self.yy += weight * y * y;
        self.xz += weight * x * z;
        self.yz += weight * y * z;
        self.zz += weight * z * z;
    }

    /// The samples' spread about their centroid. There must be a sample.
    pub fn covariance(&self) -> Covariance {
        let share = 1.0 / self.weight;
        let (x, y, z) = (self.x * share, self.y * share, (self.xx + self.yy) * share);
        let (xx, xy, yy) = (self.xx * share - x * x, self.xy * share - x * y, self.yy * share - y * y);
        let (xz, yz, zz) = (self.xz * share - x * z, self.yz * share - y * z, self.zz * share - z * z);
        // Measured from the centroid, z loses 2(x̄x + ȳy) and a constant.
        let (centred_xz, centred_yz) = (xz - 2.0 * (x * xx + y * xy), yz - 2.0 * (x * xy + y * yy));
        let centred_zz = zz - 2.0 * (x * (xz + centred_xz) + y * (yz + centred_yz));
        let scale = 0.5 / (xx + yy).max(1e-12).sqrt();
        Covariance {
            centroid: self.origin + Vec2::new(x, y),
            weight: self.weight,
            scale,
            xx,
            xy,
            yy,
            xz: centred_xz * scale,
            yz: centred_yz * scale,
            zz: centred_zz * scale * scale,
        }
    }
}

/// The covariance of x, y and `scale` × z. Its least eigenvalue is the mean squared distance from the best
/// circle (Taubin's fit), as that of x and y alone is from the best line.
pub struct Covariance {
    centroid: Point,
    weight: f64,
    scale: f64,
    xx: f64,
    xy: f64,
    yy: f64,
    xz: f64,
    yz: f64,
    zz: f64,
}

impl Covariance {
    /// The weighted sum of squared distances from the best line.
    pub fn line_misfit(&self) -> f64 {
        let half_difference = (self.xx - self.yy) / 2.0;
        let spread = (half_difference * half_difference + self.xy * self.xy).sqrt();
        self.weight * ((self.xx + self.yy) / 2.0 - spread).max(0.0)
    }

    pub fn line(&self) -> Primitive {
        let along = Vec2::from_angle((2.0 * self.xy).atan2(self.xx - self.yy) / 2.0);
        Primitive { origin: self.centroid, a: 0.0, b: along.turn_90(), c: 0.0 }
    }

    /// The weighted sum of squared distances from the best circle.
    pub fn circle_misfit(&self) -> f64 {
        self.weight * self.least_eigenvalue()
    }

    pub fn circle(&self) -> Primitive {
        let least = self.least_eigenvalue();
        let rows = [
            [self.xx - least, self.xy, self.xz],
            [self.xy, self.yy - least, self.yz],
            [self.xz, self.yz, self.zz - least],
        ];
        let cross = |u: [f64; 3], v: [f64; 3]| [1, 2, 0].map(|i| u[i] * v[(i + 1) % 3] - u[(i + 1) % 3] * v[i]);
        let length = |v: &[f64; 3]| v.iter().map(|part| part * part).sum::<f64>().sqrt();
        let products = [cross(rows[0], rows[1]), cross(rows[1], rows[2]), cross(rows[2], rows[0])];
        let longest = products.into_iter().max_by(|u, v| length(u).total_cmp(&length(v)));
        let Some(eigenvector) = longest.filter(|v| length(v) > 1e-12) else { return self.line() };
        let [x, y, z] = eigenvector.map(|part| part / length(&eigenvector));
        let a = z * self.scale;
        Primitive { origin: self.centroid, a, b: Vec2::new(x, y), c: -a * (self.xx + self.yy) }
    }

    /// Newton's method on the characteristic polynomial climbs from zero to its least root.
    fn least_eigenvalue(&self) -> f64 {
        const NEWTON_STEPS: usize = 3;
        let Self { xx, xy, yy, xz, yz, zz, .. } = *self;
        let trace = xx + yy + zz;
        let minors = xx * yy - xy * xy + xx * zz - xz * xz + yy * zz - yz * yz;
        let determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
        let mut root = 0.0;
        for _ in 0..NEWTON_STEPS {
            let slope = minors + root * (3.0 * root - 2.0 * trace);
            if slope > 1e-12 {
                root += (determinant - root * (minors + root * (root - trace))) / slope;
            }
        }
        root.max(0.0)
    }
}

//! Circular arcs.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{CubicBez, Point, Rect, Vec2};

/// Part or all of a circle.
///
/// `from` and `to` are where the arc meets its neighbours. A weld may leave them up to its
/// tolerance off the circle, whose centre and radius it never changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CircularArc {
    pub center: Point,
    pub radius: f64,
    /// The angle of the first point.
    pub start: f64,
    /// The angle turned: positive counter-clockwise, and a full turn at most.
    pub sweep: f64,
    pub from: Point,
    pub to: Point,
}

impl CircularArc {
    pub fn new(center: Point, radius: f64, start: f64, sweep: f64) -> Self {
        let at = |angle: f64| center + radius * Vec2::from_angle(angle);
        let from = at(start);
        let to = if sweep.abs() >= TAU { from } else { at(start + sweep) };
        Self { center, radius, start, sweep: sweep.clamp(-TAU, TAU), from, to }
    }

    /// The arc between two points that turns by `sweep`, which is less than a full turn.
    /// `None` if it is straight for all that `f64` can tell.
    pub fn between(from: Point, to: Point, sweep: f64) -> Option<Self> {
        let chord = to - from;
        if sweep.abs() < 1e-6 || chord == Vec2::ZERO {
            return None;
        }
        let center = from.midpoint(to) + chord.turn_90() / (2.0 * (sweep / 2.0).tan());
        let spoke = from - center;
        Some(Self { center, radius: spoke.length(), start: spoke.atan2(), sweep, from, to })
    }

    /// The arc through three points; `None` if they are in line.
    pub fn through(from: Point, via: Point, to: Point) -> Option<Self> {
        let (u, v) = (via - from, to - via);
        let turn = u.cross(v).atan2(u.dot(v));
        if TAU - 2.0 * turn.abs() < 1e-9 { None } else { Self::between(from, to, 2.0 * turn) }
    }

    /// The point of the circle at parameter `t`, whatever a weld did to the ends.
    pub fn on_circle(&self, t: f64) -> Point {
        self.center + self.radius * Vec2::from_angle(self.start + t * self.sweep)
    }

    /// How far a weld has moved the ends from the circle.
    pub fn weld_shift(&self) -> f64 {
        (self.from - self.on_circle(0.0)).length().max((self.to - self.on_circle(1.0)).length())
    }

    pub fn derivative(&self, t: f64) -> Vec2 {
        Vec2::from_angle(self.start + t * self.sweep).turn_90() * (self.radius * self.sweep)
    }

    /// The parameter in the direction of `p` from the centre. It is outside 0 to 1, on the side
    /// of the nearer end, if the arc does not reach that far.
    pub fn parameter_towards(&self, p: Point) -> f64 {
        self.parameter_at_angle((p - self.center).atan2())
    }

    fn parameter_at_angle(&self, angle: f64) -> f64 {
        if self.sweep == 0.0 {
            return 0.0;
        }
        let from_middle = angle - self.start - self.sweep / 2.0;
        0.5 + (from_middle - TAU * (from_middle / TAU).round()) / self.sweep
    }

    pub fn bounds(&self) -> Rect {
        let mut bounds = Rect::from_points(self.from, self.to);
        let sides = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0), Vec2::new(-1.0, 0.0), Vec2::new(0.0, -1.0)];
        for (quarter, side) in sides.into_iter().enumerate() {
            if self.sweep != 0.0 && (0.0..=1.0).contains(&self.parameter_at_angle(quarter as f64 * FRAC_PI_2)) {
                bounds = bounds.union_pt(self.center + self.radius * side);
            }
        }
        bounds
    }

    /// The signed area that a line from `origin` sweeps along the arc.
    pub fn area_about(&self, origin: Point) -> f64 {
        let corners = [self.from, self.on_circle(0.0), self.on_circle(1.0), self.to].map(|p| p - origin);
        let straight: f64 = corners.windows(2).map(|pair| pair[0].cross(pair[1])).sum();
        let s = self.sweep;
        let bulge = if s.abs() < 1e-2 { s.powi(3) / 6.0 * (1.0 - s * s / 20.0) } else { s - s.sin() };
        (straight + self.radius * self.radius * bulge) / 2.0
    }

    /// Cubics within `tolerance` of the arc, a quarter turn each at most.
    pub fn to_cubics(self, tolerance: f64) -> Vec<CubicBez> {
        // A cubic over an angle of x strays by radius × x⁶ / 55296.
        let widest = (55296.0 * tolerance / self.radius).powf(1.0 / 6.0).clamp(0.05, FRAC_PI_2);
        let count = (self.sweep.abs() / widest - 1e-9).ceil().max(1.0);
        let arm = 4.0 / 3.0 * (self.sweep / count / 4.0).tan() * self.radius;
        let handle = |t: f64| Vec2::from_angle(self.start + t * self.sweep).turn_90() * arm;
        (0..count as usize)
            .map(|i| {
                let (t0, t1) = (i as f64 / count, (i + 1) as f64 / count);
                let (a, b) = (self.on_circle(t0), self.on_circle(t1));
                let (from, to) = (if i == 0 { self.from } else { a }, if t1 == 1.0 { self.to } else { b });
                CubicBez::new(from, a + handle(t0), b - handle(t1), to)
            })
            .collect()
    }
}

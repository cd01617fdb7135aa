//! True curves in floating point: lines, circular arcs and Béziers, and paths made of them.
//!
//! Lengths are millimetres with y up. Angles are radians, counter-clockwise.

mod arc;
mod bernstein;
mod bezier;
pub mod biarc;
mod builder;
mod capsule;
pub mod corner;
#[cfg(feature = "gui")]
pub mod fit;
mod nearest;
mod path;
mod path_data;
mod position;
pub mod recognise;
mod repeats;
mod segment;
mod shapes;
pub mod simplify;

pub use arc::CircularArc;
pub use bezier::Bezier;
pub use builder::PathBuilder;
pub use capsule::{Capsule, Stretch};
pub use kurbo::{Affine, CubicBez, Point, Rect, Vec2};
pub use nearest::SegmentIndex;
pub use path::{Path, bounds_of};
pub use path_data::{parse_path_data, write_path_data};
pub use position::POSITION_ROUNDING;
pub use repeats::{Spot, spot, without_repeats};
pub use segment::Segment;

/// How far chords may stray from a curve unless the user says otherwise, in millimetres.
pub const DEFAULT_TOLERANCE: f64 = 0.005;

/// The factor by which `transform` scales every length, if it keeps circles circular.
pub fn uniform_scale(transform: Affine) -> Option<f64> {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let (u, v) = (Vec2::new(a, b), Vec2::new(c, d));
    let slack = 1e-12 * u.hypot2();
    ((u.hypot2() - v.hypot2()).abs() <= slack && u.dot(v).abs() <= slack).then(|| u.length())
}

/// Whether two boxes share a point.
#[inline]
pub fn boxes_meet(a: Rect, b: Rect) -> bool {
    (a.x0 <= b.x1) & (b.x0 <= a.x1) & (a.y0 <= b.y1) & (b.y0 <= a.y1)
}

/// `v` with length one, or zero if it has no length.
pub fn unit(v: Vec2) -> Vec2 {
    let length = v.length();
    if length > 0.0 { v / length } else { Vec2::ZERO }
}

/// The parameter, from 0 to 1, of the point nearest to `p` on the straight piece from `a` to `b`.
pub fn project(a: Point, b: Point, p: Point) -> f64 {
    let along = b - a;
    let squared = along.hypot2();
    if squared > 0.0 { ((p - a).dot(along) / squared).clamp(0.0, 1.0) } else { 0.0 }
}

/// A root of `f` between two arguments, given with their values, which differ in sign.
pub fn bracketed_root(f: impl Fn(f64) -> f64, (mut a, mut fa): (f64, f64), (mut b, mut fb): (f64, f64)) -> f64 {
    // Regula falsi, with the Illinois rule against an end that never moves.
    for _ in 0..60 {
        let x = b - fb * (b - a) / (fb - fa);
        if !(x > a.min(b) && x < a.max(b)) {
            return if x.is_finite() && (x - a).abs() < (x - b).abs() { a } else { b };
        }
        let fx = f(x);
        if fx == 0.0 || (x - b).abs() <= 1e-14 * x.abs() {
            return x;
        }
        if (fx < 0.0) == (fb < 0.0) {
            fa /= 2.0;
        } else {
            (a, fa) = (b, fb);
        }
        (b, fb) = (x, fx);
    }
    b
}

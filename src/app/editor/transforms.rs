//! Scaling and turning about a point.

use super::snap::direction;
use crate::geometry::{Affine, Point, Vec2};

pub fn scaling(anchor: Point, x: f64, y: f64) -> Affine {
    about(anchor, Affine::scale_non_uniform(x, y))
}

/// Exact at the quarter turns.
pub fn rotation(center: Point, angle: f64) -> Affine {
    let Vec2 { x: cos, y: sin } = direction(angle);
    about(center, Affine::new([cos, sin, -sin, cos, 0.0, 0.0]))
}

/// `linear`, with `fixed` in place of the origin.
pub fn about(fixed: Point, linear: Affine) -> Affine {
    linear.then_translate(fixed - linear * fixed)
}

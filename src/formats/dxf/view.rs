//! Coordinate systems in space, seen from above.

use super::tags::Tags;
use crate::base::Result;
use crate::geometry::{Affine, Point, Vec2};

/// A point or a direction in space.
pub type Triple = [f64; 3];

/// Where the points of some coordinate system appear in the drawing.
#[derive(Clone, Copy, Debug, Default)]
pub struct View {
    /// For points at height zero.
    pub flat: Affine,
    /// How far each unit of height moves a point. Zero unless the system is tilted.
    pub lean: Vec2,
}

impl View {
    pub fn scale(factor: f64) -> Self {
        Self { flat: Affine::scale(factor), lean: Vec2::ZERO }
    }

    pub fn point(self, [x, y, z]: Triple) -> Point {
        self.flat * Point::new(x, y) + self.lean * z
    }

    pub fn vector(self, [x, y, z]: Triple) -> Vec2 {
        let [a, b, c, d, ..] = self.flat.as_coeffs();
        Vec2::new(a * x + c * y, b * x + d * y) + self.lean * z
    }

    /// Each point whose x has this code.
    pub fn points(self, tags: Tags<'_>, code: i16) -> Result<Vec<Point>> {
        tags.split(code).map(|run| Ok(self.point(run.triple(code)?))).collect()
    }

    /// The mean factor by which lengths grow.
    pub fn magnification(self) -> f64 {
        self.flat.determinant().abs().sqrt()
    }

    /// A system whose axes and origin are given in this one.
    pub fn within(self, axes: [Triple; 3], origin: Triple) -> Self {
        let ([x, y, lean], origin) = (axes.map(|axis| self.vector(axis)), self.point(origin));
        Self { flat: Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y]), lean }
    }

    pub fn moved_to(self, origin: Triple) -> Self {
        self.within([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin)
    }

    /// Turned about its z axis, by radians.
    pub fn turned(self, angle: f64) -> Self {
        Self { flat: self.flat * Affine::rotate(angle), ..self }
    }

    pub fn stretched(self, [x, y, z]: Triple) -> Self {
        Self { flat: self.flat * Affine::scale_non_uniform(x, y), lean: self.lean * z }
    }

    /// An entity's object coordinate system, by the arbitrary axis algorithm.
    pub fn object(self, tags: Tags<'_>) -> Result<Self> {
        let z = normal(tags)?;
        let is_near_pole = z[0].abs().max(z[1].abs()) < 1.0 / 64.0;
        let x = normalised(cross(if is_near_pole { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] }, z));
        Ok(self.within([x, cross(z, x), z], [0.0; 3]))
    }

    /// From a flat entity's own plane to the drawing. The group `elevation` holds the plane's height.
    pub fn plane(self, tags: Tags<'_>, elevation: i16) -> Result<Affine> {
        Ok(self.object(tags)?.moved_to([0.0, 0.0, tags.number_or(elevation, 0.0)?]).flat)
    }
}

/// An entity's extrusion direction, with length one.
pub fn normal(tags: Tags<'_>) -> Result<Triple> {
    Ok(normalised([tags.number_or(210, 0.0)?, tags.number_or(220, 0.0)?, tags.number_or(230, 1.0)?]))
}

pub fn cross([ax, ay, az]: Triple, [bx, by, bz]: Triple) -> Triple {
    [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]
}

/// A direction of no length is taken for the z axis.
pub fn normalised([x, y, z]: Triple) -> Triple {
    let length = x.hypot(y).hypot(z);
    if length > 0.0 { [x / length, y / length, z / length] } else { [0.0, 0.0, 1.0] }
}

//! Objects, and the primitives that they are made of.

use super::{Caption, Name};
use crate::base::{Error, Result};
use crate::geometry::{Point, Vec2};
use crate::region::Boolean;

/// A shape: the whole plane, changed by each step in turn. It may be empty or unbounded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object {
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Keeps what is also in the primitive.
    Primitive(Primitive),
    /// Combines the shape so far with another object. As a first step, a union is that object alone.
    Combine(Boolean, Name),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Primitive {
    HalfPlane(HalfPlane),
    Disc {
        center: Point,
        radius: f64,
    },
    /// Its axes lie along x and y.
    Ellipse {
        center: Point,
        radii: Vec2,
    },
    /// In either direction. One that crosses itself fills by the non-zero rule.
    Polygon(Vec<Point>),
    Text(Caption),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HalfPlane {
    /// `hl`: y ≤ slope · x + intercept.
    Below { slope: f64, intercept: f64 },
    /// `hg`: y ≥ slope · x + intercept.
    Above { slope: f64, intercept: f64 },
    /// `vl`: x ≤ the number.
    Left(f64),
    /// `vg`: x ≥ the number.
    Right(f64),
    /// `hp`: to the left of the way from the first point to the second.
    Through(Point, Point),
}

impl Step {
    /// How the step changes the shape so far.
    pub(super) fn operation(&self) -> Boolean {
        match self {
            Self::Primitive(_) => Boolean::Intersection,
            Self::Combine(op, _) => *op,
        }
    }
}

impl Primitive {
    /// Refuses numbers that describe no shape.
    pub fn check(&self) -> Result<()> {
        let cause = match self {
            Self::HalfPlane(HalfPlane::Through(from, to)) if from == to => "expected two different points",
            Self::Disc { radius, .. } if *radius < 0.0 => "expected a radius of zero or more",
            Self::Ellipse { radii, .. } if radii.x.min(radii.y) < 0.0 => "expected radii of zero or more",
            Self::Polygon(points) if points.len() < 3 => "expected a polygon of 3 vertices or more",
            Self::Text(caption) if caption.size <= 0.0 => "expected a text size above zero",
            _ => return Ok(()),
        };
        Err(Error::new(cause))
    }
}

impl HalfPlane {
    /// A point of the boundary, and the direction along it that has the half-plane on its left.
    pub fn boundary(self) -> (Point, Vec2) {
        match self {
            Self::Below { slope, intercept } => (Point::new(0.0, intercept), Vec2::new(-1.0, -slope)),
            Self::Above { slope, intercept } => (Point::new(0.0, intercept), Vec2::new(1.0, slope)),
            Self::Left(x) => (Point::new(x, 0.0), Vec2::new(0.0, 1.0)),
            Self::Right(x) => (Point::new(x, 0.0), Vec2::new(0.0, -1.0)),
            Self::Through(from, to) => (from, to - from),
        }
    }

    /// The part of a convex polygon that is in the half-plane.
    pub fn cut(self, polygon: &[Point]) -> Vec<Point> {
        let (origin, along) = self.boundary();
        let depth = |p: Point| along.cross(p - origin);
        let mut kept = Vec::new();
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (before, after) = (depth(from), depth(to));
            if before >= 0.0 {
                kept.push(from);
            }
            if before.min(after) < 0.0 && before.max(after) > 0.0 {
                kept.push(from.lerp(to, before / (before - after)));
            }
        }
        kept
    }
}

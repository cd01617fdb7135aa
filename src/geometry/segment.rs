//! One line, arc or Bézier, with a parameter that runs from 0 to 1.

use std::f64::consts::TAU;

use super::{Affine, Bezier, CircularArc, CubicBez, Point, Rect, Vec2, bracketed_root, project, uniform_scale, unit};
use crate::base::{Result, limits};

/// Curves are boxed, so that the many lines of a large polygon stay small.
#[derive(Clone, Debug, PartialEq)]
pub enum Segment {
    Line(Point, Point),
    Arc(Box<CircularArc>),
    Bezier(Bezier),
}

impl From<CircularArc> for Segment {
    fn from(arc: CircularArc) -> Self {
        Self::Arc(Box::new(arc))
    }
}

impl From<CubicBez> for Segment {
    fn from(c: CubicBez) -> Self {
        Self::from_controls(&[c.p0, c.p1, c.p2, c.p3])
    }
}

impl Segment {
    /// A line from 2 control points, or a Bézier from 3 to 8. Panics on any other number.
    pub fn from_controls(points: &[Point]) -> Self {
        assert!((2..=Bezier::MOST_POINTS).contains(&points.len()), "{} control points", points.len());
        match *points {
            [a, b] => Self::Line(a, b),
            _ => Self::Bezier(Bezier(points.into())),
        }
    }

    #[inline]
    pub fn start(&self) -> Point {
        match self {
            Self::Line(from, _) => *from,
            Self::Arc(arc) => arc.from,
            Self::Bezier(bezier) => bezier.0[0],
        }
    }

    #[inline]
    pub fn end(&self) -> Point {
        match self {
            Self::Line(_, to) => *to,
            Self::Arc(arc) => arc.to,
            Self::Bezier(bezier) => bezier.0[bezier.0.len() - 1],
        }
    }

    #[inline]
    pub fn is_line(&self) -> bool {
        matches!(self, Self::Line(..))
    }

    /// The point at `t`: exactly the ends at 0 and 1.
    pub fn eval(&self, t: f64) -> Point {
        match self {
            _ if t <= 0.0 => self.start(),
            _ if t >= 1.0 => self.end(),
            Self::Line(a, b) => a.lerp(*b, t),
            Self::Arc(arc) => arc.on_circle(t),
            Self::Bezier(bezier) => bezier.eval(t).0,
        }
    }

    pub fn derivative(&self, t: f64) -> Vec2 {
        match self {
            Self::Line(a, b) => *b - *a,
            Self::Arc(arc) => arc.derivative(t),
            Self::Bezier(bezier) => bezier.eval(t).1,
        }
    }

    /// The unit direction of travel at `t`, also where a handle has no length. Zero for a point.
    pub fn tangent(&self, t: f64) -> Vec2 {
        let Self::Bezier(bezier) = self else { return unit(self.derivative(t)) };
        let noise = 1e-9 * bezier.hull().size().max_side();
        let real = |v: &Vec2| v.length() > noise;
        let direction = if t >= 1.0 {
            bezier.0.iter().rev().map(|&p| self.end() - p).find(real)
        } else {
            Some(self.derivative(t)).filter(real).or_else(|| {
                let rest = bezier.controls(t, 1.0);
                rest.iter().map(|&p| p - rest[0]).find(real)
            })
        };
        direction.map_or(Vec2::ZERO, unit)
    }

    /// The part from `t0` to `t1`, which runs backwards if `t1 < t0`.
    pub fn part(&self, t0: f64, t1: f64) -> Self {
        self.part_between(t0, t1, self.eval(t0), self.eval(t1))
    }

    /// The part from `t0` to `t1`, with its ends moved to points close by. An arc keeps its
    /// circle, and a Bézier is sheared evenly.
    pub fn part_between(&self, t0: f64, t1: f64, from: Point, to: Point) -> Self {
        match self {
            Self::Line(..) => Self::Line(from, to),
            Self::Arc(arc) => {
                let (start, sweep) = (arc.start + t0 * arc.sweep, (t1 - t0) * arc.sweep);
                CircularArc { start, sweep, from, to, ..**arc }.into()
            }
            Self::Bezier(bezier) => {
                let mut points = bezier.controls(t0, t1);
                let last = points.len() - 1;
                let shifts = [from - points[0], to - points[last]];
                let ends = [points[0], points[last]];
                for (index, point) in points.iter_mut().enumerate() {
                    // A handle of no length follows its end, or the curve would grow a hook.
                    *point = match index {
                        0 | 1 if *point == ends[0] => from,
                        _ if index + 1 >= last && *point == ends[1] => to,
                        _ => *point + shifts[0].lerp(shifts[1], index as f64 / last as f64),
                    };
                }
                Self::from_controls(&points)
            }
        }
    }

    /// The same curve with its ends moved to points close by.
    pub fn with_ends(&self, from: Point, to: Point) -> Self {
        self.part_between(0.0, 1.0, from, to)
    }

    pub fn reversed(&self) -> Self {
        self.part(1.0, 0.0)
    }

    /// The smallest box around the segment.
    #[inline]
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Line(a, b) => Rect::from_points(*a, *b),
            Self::Arc(arc) => arc.bounds(),
            Self::Bezier(bezier) => bezier.bounds(),
        }
    }

    /// A box around the segment that is quicker to find than the smallest.
    #[inline]
    pub fn hull(&self) -> Rect {
        if let Self::Bezier(bezier) = self { bezier.hull() } else { self.bounds() }
    }

    pub fn length(&self) -> f64 {
        match self {
            Self::Line(a, b) => a.distance(*b),
            Self::Arc(arc) => arc.radius * arc.sweep.abs(),
            Self::Bezier(bezier) => bezier.length_to(1.0),
        }
    }

    /// The parameter that lies `distance` along a segment whose whole length is `length`.
    pub fn parameter_at(&self, distance: f64, length: f64) -> f64 {
        match self {
            _ if distance <= 0.0 => 0.0,
            _ if distance >= length => 1.0,
            Self::Bezier(b) => {
                bracketed_root(|t| b.length_to(t) - distance, (0.0, -distance), (1.0, length - distance))
            }
            _ => distance / length,
        }
    }

    /// The signed area that a line from `origin` sweeps along the segment.
    pub fn area_about(&self, origin: Point) -> f64 {
        match self {
            Self::Line(a, b) => (*a - origin).cross(*b - origin) / 2.0,
            Self::Arc(arc) => arc.area_about(origin),
            Self::Bezier(bezier) => bezier.area_about(origin),
        }
    }

    /// The parameter of the point nearest to `p`, and the distance to it.
    pub fn nearest(&self, p: Point) -> (f64, f64) {
        let t = match self {
            Self::Line(a, b) => project(*a, *b, p),
            Self::Arc(arc) => arc.parameter_towards(p).clamp(0.0, 1.0),
            Self::Bezier(bezier) => bezier.nearest(p),
        };
        (t, (self.eval(t) - p).length())
    }

    /// How many equal steps of the parameter keep every chord within `tolerance`.
    pub fn steps_within(&self, tolerance: f64) -> usize {
        let steps = match self {
            Self::Line(..) => 1.0,
            Self::Arc(arc) => arc.sweep.abs() / (8.0 * tolerance / arc.radius).sqrt().min(TAU / 4.0),
            Self::Bezier(bezier) => bezier.steps_within(tolerance),
        };
        (steps.ceil() as usize).clamp(1, 1 << 16)
    }

    /// The points after the start of a polyline within `tolerance`.
    pub fn flatten(&self, tolerance: f64) -> impl Iterator<Item = Point> + '_ {
        let steps = self.steps_within(tolerance);
        (1..=steps).map(move |i| self.eval(i as f64 / steps as f64))
    }

    /// Cubics within `tolerance`, for formats that have no other curve.
    pub fn to_cubics(&self, tolerance: f64) -> Vec<CubicBez> {
        match self {
            Self::Line(a, b) => vec![CubicBez::new(*a, a.lerp(*b, 1.0 / 3.0), a.lerp(*b, 2.0 / 3.0), *b)],
            Self::Arc(arc) => arc.to_cubics(tolerance),
            Self::Bezier(bezier) => bezier.to_cubics(tolerance),
        }
    }

    /// The pieces that an export writes: lines, quadratics, cubics, and arcs of a third of a turn
    /// at most, since the ends and radius of a longer arc fix its centre badly.
    pub fn export_pieces(&self, tolerance: f64) -> Vec<Self> {
        match self {
            Self::Arc(arc) => self.divided((arc.sweep.abs() / (TAU / 3.0) - 1e-6).ceil() as usize),
            Self::Bezier(bezier) if bezier.0.len() > 4 => {
                bezier.to_cubics(tolerance).into_iter().map(Self::from).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// The segment cut at equal steps of its parameter.
    pub fn divided(&self, count: usize) -> Vec<Self> {
        let count = count.max(1);
        (0..count).map(|i| self.part(i as f64 / count as f64, (i + 1) as f64 / count as f64)).collect()
    }

    /// The image under `transform`. An arc that it would not keep circular becomes cubics over
    /// equal steps of the parameter, within a millionth of the radius.
    pub fn transformed(&self, transform: Affine) -> Vec<Self> {
        match self {
            Self::Line(a, b) => vec![Self::Line(transform * *a, transform * *b)],
            Self::Bezier(bezier) => vec![Self::Bezier(Bezier(bezier.0.iter().map(|&p| transform * p).collect()))],
            Self::Arc(arc) => match uniform_scale(transform) {
                Some(scale) => {
                    let ([a, b, ..], flip) = (transform.as_coeffs(), transform.determinant().signum());
                    let moved = CircularArc {
                        center: transform * arc.center,
                        radius: arc.radius * scale,
                        start: (b.atan2(a) + flip * arc.start) % TAU,
                        sweep: flip * arc.sweep,
                        from: transform * arc.from,
                        to: transform * arc.to,
                    };
                    vec![moved.into()]
                }
                None => arc.to_cubics(arc.radius * 1e-6).into_iter().map(|c| (transform * c).into()).collect(),
            },
        }
    }

    /// Refuses numbers beyond the limit for coordinates.
    #[inline]
    pub fn check(&self) -> Result<()> {
        let point = |p: &Point| limits::check_coordinate(p.x).and(limits::check_coordinate(p.y));
        match self {
            Self::Line(a, b) => point(a).and(point(b)),
            Self::Arc(arc) => {
                [arc.center, arc.from, arc.to].iter().try_for_each(point)?;
                [arc.radius, arc.start, arc.sweep].into_iter().try_for_each(limits::check_coordinate)
            }
            Self::Bezier(bezier) => bezier.0.iter().try_for_each(point),
        }
    }
}

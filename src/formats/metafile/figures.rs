//! The figures of GDI and GDI+ as paths on the page. Each takes logical coordinates and the
//! transform to the page, so that what is a circle there becomes a true arc.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::base::{Result, limits};
use crate::geometry::{Affine, CircularArc, Path, PathBuilder, Point, Rect, Segment, Vec2};

/// How far apart an ellipse's axes may be for it to count as a circle. A file gives its device's
/// size in whole millimetres, which makes square pixels seem this much out of square.
const ROUNDNESS: f64 = 0.005;

/// How the ends of an arc are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closure {
    Open,
    Chord,
    Pie,
}

/// Part of the ellipse in a box. Its angles are those of the circle that the ellipse is stretched
/// from, and grow from the x axis towards the y axis.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    pub bounds: Rect,
    pub start: f64,
    pub turn: f64,
}

impl Sweep {
    /// From one ray out of the centre to another; all the way round if they are the same.
    pub fn between(bounds: Rect, from: Vec2, to: Vec2, growing: bool) -> Self {
        let bounds = bounds.abs();
        let angle = |ray: Vec2| (ray.y * bounds.width()).atan2(ray.x * bounds.height());
        let sign = if growing { 1.0 } else { -1.0 };
        let turn = (sign * (angle(to) - angle(from))).rem_euclid(TAU);
        Self { bounds, start: angle(from), turn: sign * if turn < 1e-12 { TAU } else { turn } }
    }

    fn logical_from_unit(&self) -> Affine {
        let (center, size) = (self.bounds.center(), self.bounds.size());
        Affine::new([size.width / 2.0, 0.0, 0.0, size.height / 2.0, center.x, center.y])
    }

    /// The last point, in logical coordinates.
    pub fn end(&self) -> Point {
        self.logical_from_unit() * Vec2::from_angle(self.start + self.turn).to_point()
    }

    pub fn path(&self, closure: Closure, transform: Affine) -> Path {
        let page_from_unit = transform * self.logical_from_unit();
        let arc = CircularArc::new(Point::ZERO, 1.0, self.start, self.turn);
        let mut path = if page_from_unit.determinant().is_normal() && self.turn != 0.0 {
            Path::from(Segment::from(arc)).transformed(page_from_unit)
        } else {
            Path::polyline(&[0.0, 0.25, 0.5, 0.75, 1.0].map(|t| page_from_unit * arc.on_circle(t)))
        };
        if let Some((_, end)) = path.ends().filter(|_| closure == Closure::Pie) {
            path.segments.push(Segment::Line(end, page_from_unit * Point::ZERO));
        }
        if closure == Closure::Open { path } else { path.into_closed() }
    }
}

/// Turns from the x axis towards the y axis, as do the rectangles here.
pub fn ellipse(bounds: Rect, transform: Affine) -> Path {
    let whole = Sweep { bounds: bounds.abs(), start: 0.0, turn: TAU };
    let page_from_unit = transform * whole.logical_from_unit();
    let [a, b, c, d, x, y] = page_from_unit.as_coeffs();
    let area = page_from_unit.determinant();
    if area.is_normal() && a * a + b * b + c * c + d * d <= (2.0 + ROUNDNESS * ROUNDNESS) * area.abs() {
        let circle = Path::circle(Point::new(x, y), area.abs().sqrt());
        return if area > 0.0 { circle } else { circle.reversed() };
    }
    whole.path(Closure::Chord, transform)
}

pub fn rectangle(bounds: Rect, transform: Affine) -> Path {
    Path::rectangle(bounds).transformed(transform)
}

pub fn rectangles(rects: &[Rect], transform: Affine) -> Result<Vec<Path>> {
    limits::POINTS.check(4 * rects.len())?;
    Ok(rects.iter().map(|&rect| rectangle(rect, transform)).collect())
}

/// `corner` is the size of the ellipse that rounds each corner.
pub fn round_rectangle(bounds: Rect, corner: Vec2, transform: Affine) -> Path {
    let Rect { x0, y0, x1, y1 } = bounds.abs();
    let size = (corner.x.abs().min(x1 - x0), corner.y.abs().min(y1 - y0));
    if size.0 == 0.0 || size.1 == 0.0 {
        return rectangle(bounds, transform);
    }
    let (right, bottom) = (x1 - size.0, y1 - size.1);
    let origins = [(right, bottom), (x0, bottom), (x0, y0), (right, y0)];
    let corners = origins.into_iter().zip([0.0, 1.0, 2.0, 3.0]).map(|(origin, quarter)| {
        Sweep { bounds: Rect::from_origin_size(origin, size), start: quarter * FRAC_PI_2, turn: FRAC_PI_2 }
            .path(Closure::Open, transform)
    });
    let mut path = corners.reduce(chained).unwrap_or_default();
    if let Some((start, _)) = path.ends() {
        lead_to(&mut path, start);
    }
    path.into_closed()
}

/// One path and then another, with a line between them if they are apart.
pub fn chained(mut first: Path, second: Path) -> Path {
    if let Some((start, _)) = second.ends() {
        lead_to(&mut first, start);
    }
    first.segments.extend(second.segments);
    first
}

/// Makes a path end at `target`: by a line, unless only rounding keeps them apart.
fn lead_to(path: &mut Path, target: Point) {
    let Some(last) = path.segments.last_mut().filter(|last| last.end() != target) else { return };
    let end = last.end();
    if end.distance(target) <= 1e-12 * (1.0 + end.to_vec2().length()) {
        *last = last.with_ends(last.start(), target);
    } else {
        path.segments.push(Segment::Line(end, target));
    }
}

/// Empty if there are fewer than two points.
pub fn polyline(points: &[Point], transform: Affine) -> Path {
    let segments = points.windows(2).map(|pair| Segment::Line(transform * pair[0], transform * pair[1]));
    Path { segments: segments.collect(), closed: false }
}

/// A start, then three points for each cubic. Points left over are ignored.
pub fn beziers(points: &[Point], transform: Affine) -> Path {
    let Some((&start, rest)) = points.split_first() else { return Path::default() };
    let mut builder = PathBuilder::default();
    builder.move_to(transform * start);
    for &[first, second, end] in rest.as_chunks().0 {
        builder.cubic_to(transform * first, transform * second, transform * end);
    }
    builder.finish().pop().unwrap_or_default()
}

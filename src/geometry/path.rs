//! Segments joined end to end.

use std::f64::consts::TAU;

use super::{Affine, CircularArc, Point, Rect, Segment, Vec2};
use crate::base::Result;

/// One open or closed run of segments. Each starts exactly where the one before it ends, and a
/// closed path ends exactly at its start. A path of no length is one line from a point to itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    pub segments: Vec<Segment>,
    pub closed: bool,
}

impl From<Segment> for Path {
    fn from(segment: Segment) -> Self {
        Self { segments: vec![segment], closed: false }
    }
}

impl Path {
    /// Open, even if it ends at its start.
    pub fn polyline(points: &[Point]) -> Self {
        let segments = match *points {
            [only] => vec![Segment::Line(only, only)],
            _ => points.windows(2).map(|pair| Segment::Line(pair[0], pair[1])).collect(),
        };
        Self { segments, closed: false }
    }

    /// The last point may repeat the first, or not.
    pub fn polygon(points: &[Point]) -> Self {
        Self::polyline(points).into_closed()
    }

    /// Counter-clockwise.
    pub fn rectangle(rect: Rect) -> Self {
        let Rect { x0, y0, x1, y1 } = rect.abs();
        Self::polygon(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from))
    }

    /// One arc, counter-clockwise from the rightmost point.
    pub fn circle(center: Point, radius: f64) -> Self {
        Self { segments: vec![CircularArc::new(center, radius, 0.0, TAU).into()], closed: true }
    }

    /// Counter-clockwise: a true circle if the radii are equal, and otherwise cubics.
    pub fn ellipse(center: Point, radii: Vec2) -> Self {
        Self::circle(Point::ZERO, 1.0).transformed(Affine::new([radii.x, 0.0, 0.0, radii.y, center.x, center.y]))
    }

    /// The path closed, by a line if its ends are apart.
    pub fn into_closed(mut self) -> Self {
        if let Some((start, end)) = self.ends().filter(|(start, end)| start != end) {
            self.segments.push(Segment::Line(end, start));
        }
        self.closed = true;
        self
    }

    /// The first and the last point, unless the path is empty.
    pub fn ends(&self) -> Option<(Point, Point)> {
        Some((self.segments.first()?.start(), self.segments.last()?.end()))
    }

    pub fn reversed(&self) -> Self {
        Self { segments: self.segments.iter().rev().map(Segment::reversed).collect(), closed: self.closed }
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self { segments: self.segments.iter().flat_map(|s| s.transformed(transform)).collect(), closed: self.closed }
    }

    pub fn bounds(&self) -> Option<Rect> {
        self.segments.iter().map(Segment::bounds).reduce(|a, b| a.union(b))
    }

    pub fn length(&self) -> f64 {
        self.segments.iter().fold(0.0, |sum, segment| sum + segment.length())
    }

    /// The area enclosed, as if closed by a line: positive counter-clockwise.
    pub fn area(&self) -> f64 {
        self.ends().map_or(0.0, |(start, _)| self.segments.iter().map(|s| s.area_about(start)).sum())
    }

    /// How often the path, as if closed by a line, goes round a point counter-clockwise.
    pub fn winding_number(&self, p: Point) -> i32 {
        let closing = self.ends().map(|(start, end)| Segment::Line(end, start));
        self.segments.iter().chain(&closing).map(|segment| segment.winding_number(p)).sum()
    }

    /// A polyline within `tolerance`. That of a closed path repeats its first point.
    pub fn flatten(&self, tolerance: f64) -> Vec<Point> {
        let start = self.segments.first().map(Segment::start);
        start.into_iter().chain(self.segments.iter().flat_map(|s| s.flatten(tolerance))).collect()
    }

    /// Refuses numbers beyond the limit for coordinates.
    pub fn check(&self) -> Result<()> {
        self.segments.iter().try_for_each(Segment::check)
    }
}

/// The smallest box around some paths.
pub fn bounds_of<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Option<Rect> {
    paths.into_iter().filter_map(Path::bounds).reduce(|a, b| a.union(b))
}

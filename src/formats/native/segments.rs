//! Paths in a `.mapsketch` file.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::tables::each;
use crate::base::{Error, Result};
use crate::geometry::{Bezier, CircularArc, Path, Point, Segment};

pub type Xy = [f64; 2];

#[derive(Serialize, Deserialize)]
pub struct PathRecord {
    closed: bool,
    segments: Vec<SegmentRecord>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SegmentRecord {
    Line([Xy; 2]),
    Arc { center: Xy, radius: f64, start: f64, sweep: f64, ends: [Xy; 2] },
    Bezier(Vec<Xy>),
}

pub fn xy(p: Point) -> Xy {
    [p.x, p.y]
}

pub fn point([x, y]: Xy) -> Point {
    Point::new(x, y)
}

impl PathRecord {
    pub fn of(path: &Path) -> Self {
        Self { closed: path.closed, segments: path.segments.iter().map(SegmentRecord::of).collect() }
    }

    pub fn into_path(self) -> Result<Path> {
        Ok(Path { segments: each("segment", self.segments, SegmentRecord::into_segment)?, closed: self.closed })
    }
}

impl SegmentRecord {
    fn of(segment: &Segment) -> Self {
        match segment {
            Segment::Line(a, b) => Self::Line([xy(*a), xy(*b)]),
            Segment::Arc(arc) => {
                let CircularArc { center, radius, start, sweep, from, to } = **arc;
                Self::Arc { center: xy(center), radius, start, sweep, ends: [xy(from), xy(to)] }
            }
            Segment::Bezier(bezier) => Self::Bezier(bezier.points().iter().copied().map(xy).collect()),
        }
    }

    fn into_segment(self) -> Result<Segment> {
        let segment = match self {
            Self::Line([a, b]) => Segment::Line(point(a), point(b)),
            Self::Arc { radius, sweep, .. } if radius < 0.0 || sweep.abs() > TAU * (1.0 + 1e-9) => {
                return Err(Error::new(
                    "an arc needs a radius that is not negative, and a sweep of a full turn at most",
                ));
            }
            Self::Arc { center, radius, start, sweep, ends: [from, to] } => {
                CircularArc { center: point(center), radius, start, sweep, from: point(from), to: point(to) }.into()
            }
            Self::Bezier(points) if !(3..=Bezier::MOST_POINTS).contains(&points.len()) => {
                return Err(Error::new(format!("a Bézier needs 3 to 8 control points, not {}", points.len())));
            }
            Self::Bezier(points) => Segment::from_controls(&points.into_iter().map(point).collect::<Vec<_>>()),
        };
        segment.check().map(|()| segment)
    }
}

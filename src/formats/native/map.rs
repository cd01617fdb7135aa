//! A layer's map in a `.mapsketch` file: curves, vertices, the spans between them, and the paint beside those.

use std::cmp::Ordering;
use std::f64::consts::TAU;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, limits};
use crate::document::{LinkData, MapData, PlanarMap, Span};
use crate::geometry::{Bezier, CircularArc, Path, Point, Segment};
use crate::kernel::{CurveId, Grid};
use crate::picture::{Color, Ink};

type Xy = [f64; 2];

#[derive(Serialize, Deserialize)]
pub struct MapRecord {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    grid: Option<GridRecord>,
    inks: Vec<Ink>,
    curves: Vec<CurveRecord>,
    points: Vec<Xy>,
    links: Vec<LinkRecord>,
}

#[derive(Serialize, Deserialize)]
struct GridRecord {
    origin: Xy,
    step: f64,
}

#[derive(Serialize, Deserialize)]
pub struct CurveRecord {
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

#[derive(Serialize, Deserialize)]
struct LinkRecord {
    ends: [usize; 2],
    #[serde(default, skip_serializing_if = "is_bare")]
    paint: [Option<Color>; 2],
    spans: Vec<SpanRecord>,
}

#[derive(Serialize, Deserialize)]
struct SpanRecord {
    curve: usize,
    segment: u32,
    t: [f64; 2],
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ink: Option<usize>,
    #[serde(default, skip_serializing_if = "is_bare")]
    dormant: [Option<Color>; 2],
}

fn is_bare(sides: &[Option<Color>; 2]) -> bool {
    *sides == [None; 2]
}

fn xy(p: Point) -> Xy {
    [p.x, p.y]
}

fn point([x, y]: Xy) -> Point {
    Point::new(x, y)
}

fn along_curves(p: &Span, q: &Span) -> Ordering {
    (p.curve, p.segment).cmp(&(q.curve, q.segment)).then(p.t0.total_cmp(&q.t0)).then(p.t1.total_cmp(&q.t1))
}

impl MapRecord {
    /// Links come in order along their curves. A curve with nothing left of it is not kept.
    pub fn of(map: &PlanarMap) -> Self {
        let MapData { grid, curves, mut links } = map.data();
        links.iter_mut().filter(|link| link.spans[0].t0 > link.spans[0].t1).for_each(LinkData::reverse);
        links.sort_by(|p, q| along_curves(&p.spans[0], &q.spans[0]));
        let mut used: Vec<CurveId> = links.iter().flat_map(|link| &link.spans).map(|span| span.curve).collect();
        used.sort_unstable();
        used.dedup();
        let (mut points, mut point_numbers) = (Vec::new(), FxHashMap::default());
        let mut point_number = |p: Point| {
            *point_numbers.entry(xy(p).map(f64::to_bits)).or_insert_with(|| {
                points.push(xy(p));
                points.len() - 1
            })
        };
        let (mut inks, mut by_address, mut by_value) = (Vec::new(), FxHashMap::default(), FxHashMap::default());
        let mut ink_number = |ink: &Arc<Ink>| {
            *by_address.entry(Arc::as_ptr(ink)).or_insert_with(|| {
                *by_value.entry(format!("{ink:?}")).or_insert_with(|| {
                    inks.push(Ink::clone(ink));
                    inks.len() - 1
                })
            })
        };
        let mut span = |span: &Span| SpanRecord {
            curve: used.partition_point(|&curve| curve < span.curve),
            segment: span.segment,
            t: [span.t0, span.t1],
            ink: span.ink.as_ref().map(&mut ink_number),
            dormant: span.dormant,
        };
        let link = |link: &LinkData| LinkRecord {
            ends: link.ends.map(&mut point_number),
            paint: link.paint,
            spans: link.spans.iter().map(&mut span).collect(),
        };
        let links = links.iter().map(link).collect();
        let curves = used.iter().map(|id| CurveRecord::of(&curves[id.index()])).collect();
        Self {
            grid: grid.map(|grid| GridRecord { origin: xy(grid.origin), step: grid.step }),
            inks,
            curves,
            points,
            links,
        }
    }

    pub fn into_map(self) -> Result<PlanarMap> {
        limits::POINTS.check(self.points.len().max(self.links.len()))?;
        let inks = each("ink", self.inks, |ink| ink.pen.check().map(|()| Arc::new(ink)))?;
        let curves = each("curve", self.curves, CurveRecord::into_path)?;
        let span = |SpanRecord { curve, segment, t: [t0, t1], ink, dormant }| {
            named("segment", &named("curve", &curves, curve)?.segments, segment as usize)?;
            if ![t0, t1].iter().all(|t| (0.0..=1.0).contains(t)) {
                return Err(Error::new("its parameters must be from 0 to 1"));
            }
            let ink = ink.map(|ink| named("ink", &inks, ink).cloned()).transpose()?;
            Ok(Span { curve: CurveId::at(curve), segment, t0, t1, ink, dormant })
        };
        let links = each("link", self.links, |LinkRecord { ends: [from, to], paint, spans }| {
            if spans.is_empty() {
                return Err(Error::new("it has no span"));
            }
            let ends = [*named("point", &self.points, from)?, *named("point", &self.points, to)?].map(point);
            Ok(LinkData { ends, spans: each("span", spans, span)?.into_iter().collect(), paint })
        })?;
        let grid = self.grid.map(|GridRecord { origin, step }| Grid { origin: point(origin), step });
        PlanarMap::from_data(MapData { grid, curves, links }, 0.0)
    }
}

/// Converts a list, naming the item that fails by its index.
fn each<T, U>(what: &str, items: Vec<T>, convert: impl Fn(T) -> Result<U>) -> Result<Vec<U>> {
    let convert = |(index, item): (usize, T)| convert(item).map_err(|error| error.at(format!("{what} {index}")));
    items.into_iter().enumerate().map(convert).collect()
}

fn named<'a, T>(what: &str, items: &'a [T], index: usize) -> Result<&'a T> {
    items.get(index).ok_or_else(|| Error::new(format!("it names {what} {index}, but there are only {}", items.len())))
}

impl CurveRecord {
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

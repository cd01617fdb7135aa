//! Wins back what usvg loses: it holds numbers in single precision, and arcs as cubics.

use rustc_hash::FxHashMap;
use svgtypes::{PathParser, SimplePathSegment as Command, SimplifyingPathParser};
use usvg::roxmltree::Document;
use usvg::tiny_skia_path::{self as single, PathSegment};

use super::at_element;
use crate::base::Result;
use crate::geometry::recognise::{Circles, arc_of};
use crate::geometry::{Affine, CubicBez, Path, PathBuilder, Point, Segment, parse_path_data};
use crate::picture::Notes;

/// A few roundings in single precision, as a share of the largest coordinate.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

/// The shortest decimal that rounds to `value`, which is most likely what the file said.
pub fn widen(value: f32) -> f64 {
    zmij::Buffer::new().format(value).parse().unwrap_or(f64::from(value))
}

/// A transform in double precision. One that keeps circles round but for rounding does so exactly.
pub fn affine(transform: usvg::Transform) -> Affine {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = transform;
    let [a, b, c, d, e, f] = [sx, ky, kx, sy, tx, ty].map(widen);
    let flip = (a * d - b * c).signum();
    let is_round = (c + flip * b).hypot(d - flip * a) <= ROUNDING * a.hypot(b);
    Affine::new(if is_round { [a, b, -flip * b, flip * a, e, f] } else { [a, b, c, d, e, f] })
}

/// A path's verbs and the bits of its points.
type Fingerprint = (Vec<u8>, Vec<[u32; 2]>);

fn fingerprint(path: &single::Path) -> Fingerprint {
    let points = path.points().iter().map(|p| [p.x.to_bits(), p.y.to_bits()]);
    (path.verbs().iter().map(|&verb| verb as u8).collect(), points.collect())
}

/// The file's paths and polygons as they are written, by what usvg makes of them.
#[derive(Debug, Default)]
pub struct Outlines(FxHashMap<Fingerprint, Vec<Path>>);

impl Outlines {
    pub fn of(xml: &Document<'_>, notes: &mut Notes) -> Result<Self> {
        let mut outlines = Self::default();
        for element in xml.descendants() {
            let data = match (element.tag_name().name(), element.attribute("d"), element.attribute("points")) {
                ("path", Some(data), _) if data.trim() != "none" => data.to_owned(),
                ("polyline", _, Some(points)) if !points.trim().is_empty() => format!("M{points}"),
                ("polygon", _, Some(points)) if !points.trim().is_empty() => format!("M{points}Z"),
                _ => continue,
            };
            match parse_path_data(&data) {
                Ok(paths) => outlines.0.extend(as_usvg_reads(&data).map(|rounded| (fingerprint(&rounded), paths))),
                Err(_) if PathParser::from(&*data).any(|command| command.is_err()) => {
                    notes.add("path with an error in its data drawn up to the error");
                }
                Err(error) => return Err(at_element(error, element)),
            }
        }
        Ok(outlines)
    }

    /// The true curves of a shape: as written, or else with its circles recognised.
    pub fn restore(&self, path: &single::Path) -> Vec<Path> {
        if let Some(written) = self.0.get(&fingerprint(path)) {
            return written.clone();
        }
        let largest = path.points().iter().fold(0.0, |most: f32, p| most.max(p.x.abs()).max(p.y.abs()));
        let slack = ROUNDING * f64::from(largest);
        let mut circles = Circles::new(slack);
        let paths = convert(path, |cubic| arc_of(cubic, slack).map_or_else(|| cubic.into(), Segment::from));
        paths.into_iter().map(|path| circles.share(path)).collect()
    }
}

/// A path as it stands, but with each cubic as `curve` has it.
pub fn convert(path: &single::Path, curve: impl Fn(CubicBez) -> Segment) -> Vec<Path> {
    let point = |p: single::Point| Point::new(widen(p.x), widen(p.y));
    let mut builder = PathBuilder::default();
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(p) => builder.move_to(point(p)),
            PathSegment::LineTo(p) => builder.line_to(point(p)),
            PathSegment::QuadTo(control, p) => builder.quad_to(point(control), point(p)),
            PathSegment::CubicTo(a, b, p) => {
                builder.push(curve(CubicBez::new(builder.position(), point(a), point(b), point(p))));
            }
            PathSegment::Close => builder.close(),
        }
    }
    builder.finish()
}

fn as_usvg_reads(data: &str) -> Option<single::Path> {
    let mut builder = single::PathBuilder::new();
    for command in SimplifyingPathParser::from(data) {
        match command.ok()? {
            Command::MoveTo { x, y } => builder.move_to(x as f32, y as f32),
            Command::LineTo { x, y } => builder.line_to(x as f32, y as f32),
            Command::Quadratic { x1, y1, x, y } => builder.quad_to(x1 as f32, y1 as f32, x as f32, y as f32),
            Command::CurveTo { x1, y1, x2, y2, x, y } => {
                builder.cubic_to(x1 as f32, y1 as f32, x2 as f32, y2 as f32, x as f32, y as f32);
            }
            Command::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

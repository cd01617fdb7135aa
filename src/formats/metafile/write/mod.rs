//! Writing EMF and placeable WMF. Both hold whole numbers with y down, and opaque colours.

mod borders;
mod emf;
mod regions;
mod thinning;
mod wmf;

pub use emf::write_emf;
pub use wmf::write_wmf;

use std::borrow::Cow;

use self::regions::{CurvePolicy, Mask};
use super::gdi::{ColorRef, pen_style};
use crate::base::Result;
use crate::formats::pipeline::export::{PointCount, check_chords, drawable, is_standard};
use crate::geometry::{Affine, Path, Point, Rect, bounds_of};
use crate::picture::{Cap, Color, Ink, Join, Notes, Pen, Picture, Shape};

/// Everything to draw, bottom first, with how far it reaches from the top left of the page.
struct Plan<'a> {
    shapes: Vec<Planned<'a>>,
    frame: Rect,
    /// Around the frame and all the paths.
    extent: Rect,
    reach: f64,
}

struct Planned<'a> {
    shape: Cow<'a, Shape>,
    /// Whether it is ink or the outline of some, and not a region of a layer.
    is_from_ink: bool,
}

impl std::ops::Deref for Planned<'_> {
    type Target = Shape;

    fn deref(&self) -> &Shape {
        &self.shape
    }
}

impl<'a> Plan<'a> {
    /// Dashes, triangular pens and whatever else the format cannot stroke become outlines.
    fn new(picture: &'a Picture, can_stroke: fn(&Pen) -> bool, tolerance: f64) -> Result<Self> {
        let can_stroke = |pen: &Pen| is_standard(pen) && pen.dashes.is_empty() && can_stroke(pen);
        let (mut shapes, mut points) = (Vec::new(), PointCount::default());
        for run in picture.shapes.chunk_by(|a, b| a.ink.is_some() == b.ink.is_some()) {
            let is_from_ink = run[0].ink.is_some();
            let drawn = drawable(run, can_stroke, tolerance)?;
            if is_from_ink {
                points.add(drawn.iter().flat_map(|shape| &shape.paths))?;
            }
            shapes.extend(drawn.into_iter().map(|shape| Planned { shape, is_from_ink }));
        }
        check_chords(shapes.iter().flat_map(|shape| &shape.paths), tolerance)?;
        let frame = picture.frame();
        let all = bounds_of(shapes.iter().flat_map(|shape| &shape.paths)).map_or(frame, |drawn| drawn.union(frame));
        let widths = shapes.iter().filter_map(|shape| Some(shape.ink.as_ref()?.pen.width));
        let sides = [frame.x0 - all.x0, all.x1 - frame.x0, frame.y1 - all.y0, all.y1 - frame.y1];
        Ok(Self { reach: widths.chain(sides).fold(0.0, f64::max), shapes, frame, extent: all })
    }

    /// Notes it if rounding to the grid can move a point by more than `tolerance`.
    fn grid(&self, per_mm: f64, tolerance: f64, notes: &mut Notes) -> Grid {
        if 0.5 / per_mm > tolerance {
            notes.add(format!("coordinates rounded to {:.3} mm, the finest unit for this size", 1.0 / per_mm));
        }
        Grid { origin: Point::new(self.frame.x0, self.frame.y1), per_mm }
    }

    /// What to draw with each brush or pen in turn, in the grid's units.
    fn marks(&self, grid: Grid, tolerance: f64, keeps_cubics: CurvePolicy) -> Result<Vec<Mark<'_>>> {
        let mut marks = Vec::new();
        for run in self.shapes.chunk_by(go_together) {
            if let Some(ink) = &run[0].ink {
                let paths = run.iter().flat_map(|shape| &shape.paths).filter(|path| !path.segments.is_empty());
                marks.push(Mark::Strokes(ink, paths.map(|path| grid.path(path)).collect()));
            } else {
                let in_units = |shape: &Planned<'_>| {
                    Shape::filled(shape.paths.iter().map(|ring| grid.path(ring)).collect(), shape.color())
                };
                let regions: Vec<Shape> = run.iter().map(in_units).collect();
                let masks = regions::on_grid(&regions, tolerance * grid.per_mm, keeps_cubics)?;
                marks.extend(masks.into_iter().map(Mark::Fill));
            }
        }
        Ok(marks)
    }
}

enum Mark<'a> {
    Fill(Mask),
    /// Their points are not yet rounded.
    Strokes(&'a Ink, Vec<Path>),
}

/// Whether two shapes are strokes of one pen, regions of one layer, or outlines of one colour of ink.
fn go_together(a: &Planned<'_>, b: &Planned<'_>) -> bool {
    match (a.is_from_ink, b.is_from_ink) {
        _ if a.ink.is_some() || b.ink.is_some() => a.ink == b.ink,
        (false, false) => a.layer == b.layer,
        (true, true) => a.fill == b.fill,
        _ => false,
    }
}

/// A point in the grid's units as a file has it.
fn stored(p: Point) -> [i32; 2] {
    [p.x.round() as i32, -p.y.round() as i32]
}

/// The corners of a ring of lines, as a file has them.
fn corners(ring: &Path) -> Vec<[i32; 2]> {
    ring.segments.iter().map(|segment| stored(segment.start())).collect()
}

/// The points of a polyline within `tolerance` of a stroke's path, as a file has them. A closed one
/// does not repeat its first. Only a round join looks the same when a corner goes.
fn stroke_points(path: &Path, pen: &Pen, tolerance: f64) -> Vec<[i32; 2]> {
    let points =
        if pen.join == Join::Round { thinning::thinned(&path.segments, tolerance) } else { path.flatten(tolerance) };
    let mut points: Vec<[i32; 2]> = points.into_iter().map(stored).collect();
    points.dedup();
    if path.closed && points.len() > 1 {
        points.pop();
    }
    // A dot is a line from a point to itself.
    if let [only] = points[..] {
        points.push(only);
    }
    points
}

/// The file's units.
#[derive(Clone, Copy)]
struct Grid {
    origin: Point,
    per_mm: f64,
}

impl Grid {
    /// A path in these units, still with y up.
    fn path(self, path: &Path) -> Path {
        path.transformed(Affine::translate(-self.origin.to_vec2()).then_scale(self.per_mm))
    }

    /// At least one unit.
    fn length(self, mm: f64) -> i32 {
        (mm * self.per_mm).round().max(1.0) as i32
    }
}

/// A colour as it looks on white paper.
fn opaque(color: Color, notes: &mut Notes) -> u32 {
    if !color.is_opaque() {
        notes.add("translucent colour written as it looks on white");
    }
    ColorRef::from(Color::blend([color, Color::WHITE]).unwrap_or(Color::WHITE)).0
}

fn style_of(pen: &Pen) -> u32 {
    let cap = match pen.cap {
        Cap::Flat => pen_style::FLAT_CAP,
        Cap::Square => pen_style::SQUARE_CAP,
        _ => 0,
    };
    cap | match pen.join {
        Join::Miter => pen_style::MITER_JOIN,
        Join::Bevel => pen_style::BEVEL_JOIN,
        _ => 0,
    }
}

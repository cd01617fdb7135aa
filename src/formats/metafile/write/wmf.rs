//! Writing placeable WMF: polygons and polylines, in the finest unit that 16 bits allow.

use super::{Grid, Plan, opaque, same_tool, style_of};
use crate::base::{Error, Result};
use crate::formats::metafile::gdi::pen_style;
use crate::formats::metafile::wmf::records::{HEADER_SIZE, Kind, PLACEABLE_KEY};
use crate::formats::pipeline::export::check_chords;
use crate::geometry::Path;
use crate::picture::{Join, Notes, Pen, Picture};

/// The largest coordinate, and the most points in a record.
const LARGEST: usize = i16::MAX as usize;
// The places in the table of objects. Each pen or brush is deleted before the next is made.
const NULL_PEN: i32 = 0;
const NULL_BRUSH: i32 = 1;
const TOOL: i32 = 2;

type Chain = Vec<[i32; 2]>;

pub fn write_wmf(picture: &Picture, tolerance: f64, notes: &mut Notes) -> Result<Vec<u8>> {
    // No record sets the miter limit.
    let plan =
        Plan::new(picture, |pen| pen.join != Join::Miter || pen.miter_limit == Pen::default().miter_limit, tolerance)?;
    check_chords(plan.shapes.iter().flat_map(|shape| &shape.paths), tolerance)?;
    let per_inch = units_per_inch(plan.reach)?;
    let grid = plan.grid(f64::from(per_inch) / 25.4, tolerance, notes);
    let (width, height) = (grid.length(plan.frame.width()), grid.length(plan.frame.height()));

    let mut writer = Writer::default();
    writer.record(Kind::SetMapMode, &[8]);
    writer.record(Kind::SetWindowOrg, &[0, 0]);
    writer.record(Kind::SetWindowExt, &[height, width]);
    writer.record(Kind::SetBkMode, &[1]);
    writer.record(Kind::SetPolyFillMode, &[1]);
    writer.record(Kind::CreatePenIndirect, &[pen_style::NULL as i32, 0, 0, 0, 0]);
    writer.record(Kind::CreateBrushIndirect, &[1, 0, 0, 0]);
    writer.record(Kind::SelectObject, &[NULL_PEN]);
    writer.record(Kind::SelectObject, &[NULL_BRUSH]);
    for shapes in plan.shapes.chunk_by(|a, b| same_tool(a, b)) {
        let mut halves = |color| {
            let color = opaque(color, notes) as i32;
            [color, color >> 16]
        };
        let idle = match &shapes[0].ink {
            None => {
                let [low, high] = halves(shapes[0].color());
                writer.record(Kind::CreateBrushIndirect, &[0, low, high, 0]);
                NULL_BRUSH
            }
            Some(ink) => {
                let [low, high] = halves(ink.color);
                writer.record(
                    Kind::CreatePenIndirect,
                    &[style_of(&ink.pen) as i32, grid.length(ink.pen.width), 0, low, high],
                );
                NULL_PEN
            }
        };
        writer.record(Kind::SelectObject, &[TOOL]);
        for shape in shapes {
            if shape.paths.iter().flat_map(|path| &path.segments).any(|segment| !segment.is_line()) {
                notes.add("shape with curves written as chords");
            }
            if shape.ink.is_none() {
                writer.fill(shape.paths.iter().map(|ring| chain(ring, grid, tolerance)).collect());
            } else {
                shape.paths.iter().for_each(|path| writer.stroke(chain(path, grid, tolerance), path.closed));
            }
        }
        writer.record(Kind::SelectObject, &[idle]);
        writer.record(Kind::DeleteObject, &[TOOL]);
    }
    writer.record(Kind::Eof, &[]);
    Ok(writer.with_headers(width, height, per_inch))
}

/// As many as fit. Where it can be, a twentieth or a fifth of a millimetre is a whole number of units.
fn units_per_inch(reach: f64) -> Result<i32> {
    let most = (LARGEST as f64 * 25.4 / reach).min(25400.0) as i32;
    let step = [508, 127, 1].into_iter().find(|&step| most >= step);
    step.map(|step| most / step * step)
        .ok_or_else(|| Error::new(format!("the drawing reaches {reach:.0} mm, which is more than a WMF can hold")))
}

/// The corners of a path on the grid. A closed one does not repeat its first.
fn chain(path: &Path, grid: Grid, tolerance: f64) -> Chain {
    let mut points: Chain = path.flatten(tolerance).into_iter().map(|p| grid.point(p)).collect();
    points.dedup();
    if path.closed && points.len() > 1 {
        points.pop();
    }
    points
}

/// The part of a ring where `side` × (coordinate − `level`) is not negative.
fn cut(ring: &Chain, axis: usize, level: i32, side: i32) -> Chain {
    let mut part = Vec::new();
    for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (from, to) = (a[axis] - level, b[axis] - level);
        if from * side >= 0 {
            part.push(a);
        }
        if from.signum() * to.signum() < 0 {
            let t = f64::from(from) / f64::from(from - to);
            part.push([0, 1].map(|i| (f64::from(a[i]) + t * f64::from(b[i] - a[i])).round() as i32));
        }
    }
    part
}

/// Fields of 16 bits each.
#[derive(Default)]
struct Writer {
    words: Vec<i32>,
    largest_record: i32,
}

impl Writer {
    fn record(&mut self, kind: Kind, fields: &[i32]) {
        let size = 3 + fields.len() as i32;
        self.words.extend([size, size >> 16, kind as i32].iter().chain(fields));
        self.largest_record = self.largest_record.max(size);
    }

    /// A region that is too much for one record is written in halves.
    fn fill(&mut self, mut rings: Vec<Chain>) {
        rings.retain(|ring| ring.len() > 2);
        let points = rings.concat();
        if points.len() > LARGEST {
            let range =
                |axis: usize| points.iter().fold((i32::MAX, i32::MIN), |(l, h), p| (l.min(p[axis]), h.max(p[axis])));
            let ranges = [range(0), range(1)];
            let axis = usize::from(ranges[1].1 - ranges[1].0 > ranges[0].1 - ranges[0].0);
            let (low, high) = ranges[axis];
            for side in [-1, 1].into_iter().filter(|_| high - low > 1) {
                self.fill(rings.iter().map(|ring| cut(ring, axis, low.midpoint(high), side)).collect());
            }
        } else if !rings.is_empty() {
            let counts: Vec<_> = rings.iter().map(|ring| ring.len() as i32).collect();
            self.record(Kind::PolyPolygon, &[&[rings.len() as i32], &counts[..], points.as_flattened()].concat());
        }
    }

    fn stroke(&mut self, mut points: Chain, closed: bool) {
        let whole = closed && points.len() <= LARGEST;
        if closed && !whole || points.len() == 1 {
            points.extend(points.first().copied());
        }
        // The pieces of a long line share their ends.
        for start in (0..points.len().saturating_sub(1)).step_by(LARGEST - 1) {
            let piece = &points[start..points.len().min(start + LARGEST)];
            let kind = if whole { Kind::Polygon } else { Kind::Polyline };
            self.record(kind, &[&[piece.len() as i32], piece.as_flattened()].concat());
        }
    }

    fn with_headers(self, width: i32, height: i32, per_inch: i32) -> Vec<u8> {
        let (key, header_words, largest) = (PLACEABLE_KEY as i32, HEADER_SIZE as i32 / 2, self.largest_record);
        let placeable = [key, key >> 16, 0, 0, 0, width, height, per_inch, 0, 0];
        let checksum = placeable.iter().fold(0, |sum, word| sum ^ word);
        let size = header_words + self.words.len() as i32;
        let header = [1, header_words, 0x300, size, size >> 16, TOOL + 1, largest, largest >> 16, 0];
        let words = placeable.into_iter().chain([checksum]).chain(header).chain(self.words);
        words.flat_map(|word| (word as u16).to_le_bytes()).collect()
    }
}

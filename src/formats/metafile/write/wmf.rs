//! Writing placeable WMF: polygons and polylines, in the finest unit that 16 bits allow.

use super::{Mark, Plan, corners, opaque, regions, stroke_points, style_of};
use crate::base::{Error, Result};
use crate::formats::metafile::gdi::pen_style;
use crate::formats::metafile::wmf::records::{HEADER_SIZE, Kind, PLACEABLE_KEY};
use crate::geometry::{Path, Rect};
use crate::picture::{Color, Join, Notes, Pen, Picture};
use crate::region::{Boolean, Region};

/// The largest coordinate, and the most points in a record.
const LARGEST: usize = i16::MAX as usize;
/// A tolerance, in units, that leaves out no corner on the grid.
const UNTHINNED: f64 = 1e-6;
// The places in the table of objects. Each pen or brush is deleted before the next is made.
const NULL_PEN: i32 = 0;
const NULL_BRUSH: i32 = 1;
const TOOL: i32 = 2;

type Chain = Vec<[i32; 2]>;

pub fn write_wmf(picture: &Picture, tolerance: f64, notes: &mut Notes) -> Result<Vec<u8>> {
    // No record sets the miter limit.
    let plan =
        Plan::new(picture, |pen| pen.join != Join::Miter || pen.miter_limit == Pen::default().miter_limit, tolerance)?;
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
    for shape in &plan.shapes {
        if shape.paths.iter().flat_map(|path| &path.segments).any(|segment| !segment.is_line()) {
            notes.add("shape with curves written as chords");
        }
    }
    for mark in plan.marks(grid, tolerance, |_, _| false)? {
        let mut halves = |color| {
            let color = opaque(color, notes) as i32;
            [color, color >> 16]
        };
        let idle = match &mark {
            Mark::Fill(mask) => {
                let [low, high] = halves(mask.color);
                writer.record(Kind::CreateBrushIndirect, &[0, low, high, 0]);
                NULL_BRUSH
            }
            Mark::Strokes(ink, _) => {
                let [low, high] = halves(ink.color);
                writer.record(
                    Kind::CreatePenIndirect,
                    &[style_of(&ink.pen) as i32, grid.length(ink.pen.width), 0, low, high],
                );
                NULL_PEN
            }
        };
        writer.record(Kind::SelectObject, &[TOOL]);
        match mark {
            Mark::Fill(mask) => writer.fill(mask.parts)?,
            Mark::Strokes(ink, paths) => {
                for path in &paths {
                    writer.stroke(stroke_points(path, &ink.pen, tolerance * grid.per_mm), path.closed);
                }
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

/// A part cut in two across its longer side, on the grid again.
fn halves_of(part: Vec<Path>) -> Result<Vec<Vec<Path>>> {
    let whole = Region::from_parts(vec![part]);
    let around = whole.extent().unwrap_or_default().inflate(1.0, 1.0);
    let middle = around.center().round();
    let half = if around.width() > around.height() {
        Rect { x1: middle.x, ..around }
    } else {
        Rect { y1: middle.y, ..around }
    };
    let half = Region::from_parts(vec![vec![Path::rectangle(half)]]);
    let mut parts = Vec::new();
    for op in [Boolean::Intersection, Boolean::Difference] {
        let piece = whole.combine(op, &half)?.into_shape(Color::BLACK);
        parts.extend(regions::on_grid(&[piece], UNTHINNED, |_, _| false)?.into_iter().flat_map(|mask| mask.parts));
    }
    Ok(parts)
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

    /// Parts share a record as far as they fit. One that is too much for a record is written in halves,
    /// which get records of their own because they run along each other.
    fn fill(&mut self, parts: Vec<Vec<Path>>) -> Result<()> {
        let (mut rings, mut count) = (Vec::new(), 0);
        for part in parts {
            let size: usize = part.iter().map(|ring| ring.segments.len()).sum();
            if size > LARGEST {
                // Halving ends, since a square of 181 units has room for no more points than a record.
                for half in halves_of(part)? {
                    self.fill(vec![half])?;
                }
                continue;
            }
            if count + size > LARGEST {
                self.polygons(&std::mem::take(&mut rings));
                count = 0;
            }
            rings.extend(part.iter().map(corners));
            count += size;
        }
        self.polygons(&rings);
        Ok(())
    }

    fn polygons(&mut self, rings: &[Chain]) {
        let (counts, points): (Vec<_>, _) = (rings.iter().map(|ring| ring.len() as i32).collect(), rings.concat());
        match rings.len() {
            0 => {}
            1 => self.record(Kind::Polygon, &[&counts, points.as_flattened()].concat()),
            many => self.record(Kind::PolyPolygon, &[&[many as i32], &counts[..], points.as_flattened()].concat()),
        }
    }

    fn stroke(&mut self, mut points: Chain, closed: bool) {
        let whole = closed && points.len() <= LARGEST;
        if closed && !whole {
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

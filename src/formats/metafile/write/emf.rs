//! Writing EMF: polygons, and paths of lines and cubics, in 16 bits where the tolerance allows.

use super::{Grid, Mark, Plan, corners, opaque, stored, stroke_points, style_of};
use crate::base::{Error, Result};
use crate::formats::metafile::emf::records::{Kind, SIGNATURE, STOCK};
use crate::formats::metafile::gdi::pen_style;
use crate::geometry::{Path, Point, Segment};
use crate::picture::{Join, Notes, Pen, Picture};

/// The recording device's pixels to the millimetre, which makes them the unit of the frame.
const PIXELS_PER_MM: i32 = 100;
/// GDI computes with 27 bits and a sign.
const LARGEST: f64 = (1 << 26) as f64;
/// The units that 16 bits span, less a margin for control points.
const SHORT_SPAN: f64 = 65000.0;
/// The units that a file may have, in micrometres.
const UNITS: [i32; 10] = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];
const MICROMETRES_PER_PIXEL: i32 = 1000 / PIXELS_PER_MM;
/// If less than this share of the curves' length is still curves, more than rounding has taken the rest.
const KEPT_SHARE: f64 = 0.995;
const NO_BOUNDS: [i32; 4] = [0, 0, -1, -1];
const NULL_BRUSH: u32 = STOCK | 5;
const NULL_PEN: u32 = STOCK | 8;
/// The one handle in use: each pen or brush is deleted before the next is made.
const HANDLE: i32 = 1;

pub fn write_emf(picture: &Picture, tolerance: f64, notes: &mut Notes) -> Result<Vec<u8>> {
    // The miter limit is a whole number.
    let plan = Plan::new(picture, |pen| pen.join != Join::Miter || pen.miter_limit.fract() == 0.0, tolerance)?;
    let unit = unit_for(&plan, tolerance)?;
    let mut grid = plan.grid(1000.0 / f64::from(unit), tolerance, notes);
    // With the origin in the middle, both signs of a 16-bit number are used.
    let shift = ((plan.extent.center() - grid.origin) * grid.per_mm).round();
    grid.origin += shift / grid.per_mm;
    let mut writer = Writer { body: Vec::new(), records: 0, grid };
    writer.record(Kind::SetMapMode, &[8]);
    writer.record(Kind::SetWindowOrgEx, &stored((-shift).to_point()));
    writer.record(Kind::SetWindowExtEx, &[MICROMETRES_PER_PIXEL; 2]);
    writer.record(Kind::SetViewportExtEx, &[unit; 2]);
    writer.record(Kind::SetPolyFillMode, &[1]);
    writer.record(Kind::SelectObject, &[NULL_PEN as i32]);
    writer.record(Kind::SelectObject, &[NULL_BRUSH as i32]);
    let marks = plan.marks(grid, tolerance, if picture.is_final { cubics_are_smaller } else { |_, _| true })?;
    let fills = plan.shapes.iter().filter(|shape| shape.ink.is_none());
    let masks = marks.iter().filter_map(|mark| if let Mark::Fill(mask) = mark { Some(mask) } else { None });
    let given = curved_length(fills.flat_map(|shape| &shape.paths)) * grid.per_mm;
    if curved_length(masks.flat_map(|mask| mask.parts.iter().flatten())) < KEPT_SHARE * given {
        notes.add("short or crowded curves written as chords");
    }
    for mark in marks {
        let stock = match mark {
            Mark::Fill(mask) => {
                writer.record(Kind::CreateBrushIndirect, &[HANDLE, 0, opaque(mask.color, notes) as i32, 0]);
                writer.record(Kind::SelectObject, &[HANDLE]);
                writer.fill(&mask.parts);
                NULL_BRUSH
            }
            Mark::Strokes(ink, paths) => {
                writer.pen(&ink.pen, opaque(ink.color, notes));
                writer.record(Kind::SelectObject, &[HANDLE]);
                writer.stroke(&paths, &ink.pen, tolerance * grid.per_mm);
                NULL_PEN
            }
        };
        writer.record(Kind::SelectObject, &[stock as i32]);
        writer.record(Kind::DeleteObject, &[HANDLE]);
    }
    writer.record(Kind::Eof, &[0, 16, 20]);
    let pixels = Grid { per_mm: PIXELS_PER_MM.into(), ..writer.grid };
    Ok(writer.with_header(pixels.length(plan.frame.width()), pixels.length(plan.frame.height())))
}

/// In micrometres: the finest unit in which 16 bits span the drawing, if rounding to it stays within
/// the tolerance, and otherwise the finest in which GDI can compute.
fn unit_for(plan: &Plan<'_>, tolerance: f64) -> Result<i32> {
    let millimetres = |unit: i32| f64::from(unit) / 1000.0;
    let short = UNITS.into_iter().find(|&unit| plan.extent.size().max_side() <= SHORT_SPAN * millimetres(unit));
    let long = UNITS.into_iter().find(|&unit| plan.reach <= LARGEST * millimetres(unit));
    let too_large =
        || Error::new(format!("the drawing reaches {:.0} mm, which is more than an EMF can hold", plan.reach));
    let long = long.ok_or_else(too_large)?;
    Ok(short.filter(|&unit| millimetres(unit) / 2.0 <= tolerance).map_or(long, |unit| unit.max(long)))
}

/// Whether a run of cubics takes less room than its chords would.
fn cubics_are_smaller(cubics: usize, chords: usize) -> bool {
    /// The heads of two records, for the run and for the lines after it, take the room of so many points.
    const RECORD_HEADS: usize = 14;
    3 * cubics + RECORD_HEADS < chords
}

fn curved_length<'a>(paths: impl Iterator<Item = &'a Path>) -> f64 {
    paths.flat_map(|path| &path.segments).filter(|segment| !segment.is_line()).map(Segment::length).sum()
}

fn is_straight(path: &Path) -> bool {
    path.segments.iter().all(Segment::is_line)
}

struct Writer {
    body: Vec<u8>,
    records: i32,
    grid: Grid,
}

impl Writer {
    fn record(&mut self, kind: Kind, fields: &[i32]) {
        let head = [kind as i32, 8 + 4 * fields.len() as i32];
        self.body.extend(head.iter().chain(fields).flat_map(|field| field.to_le_bytes()));
        self.records += 1;
    }

    fn pen(&mut self, pen: &Pen, color: u32) {
        let style = (pen_style::GEOMETRIC | style_of(pen)) as i32;
        self.record(Kind::SetMiterLimit, &[pen.miter_limit.min(1e6) as i32]);
        self.record(
            Kind::ExtCreatePen,
            &[HANDLE, 0, 0, 0, 0, style, self.grid.length(pen.width), 0, color as i32, 0, 0, 0],
        );
    }

    /// A record of points, after some counts. `kinds` are its forms for 16 and for 32 bits.
    fn points(&mut self, kinds: [Kind; 2], counts: &[i32], points: &[[i32; 2]]) {
        let mut fields = [&NO_BOUNDS, counts].concat();
        if points.as_flattened().iter().all(|&value| i16::try_from(value).is_ok()) {
            fields.extend(points.iter().map(|&[x, y]| (x & 0xffff) | (y << 16)));
            self.record(kinds[0], &fields);
        } else {
            fields.extend(points.as_flattened());
            self.record(kinds[1], &fields);
        }
    }

    /// One record for any number of polygons, or else of polylines.
    fn chains(&mut self, chains: &[Vec<[i32; 2]>], closed: bool) {
        let (one, many) = if closed {
            ([Kind::Polygon16, Kind::Polygon], [Kind::PolyPolygon16, Kind::PolyPolygon])
        } else {
            ([Kind::Polyline16, Kind::Polyline], [Kind::PolyPolyline16, Kind::PolyPolyline])
        };
        let (lengths, points): (Vec<_>, _) = (chains.iter().map(|chain| chain.len() as i32).collect(), chains.concat());
        match chains.len() {
            0 => {}
            1 => self.points(one, &lengths, &points),
            count => self.points(many, &[&[count as i32, points.len() as i32], &lengths[..]].concat(), &points),
        }
    }

    fn fill(&mut self, parts: &[Vec<Path>]) {
        let (straight, curved): (Vec<_>, Vec<_>) = parts.iter().partition(|rings| rings.iter().all(is_straight));
        self.chains(&straight.into_iter().flatten().map(corners).collect::<Vec<_>>(), true);
        // The curves are cubics already, so no tolerance comes into it.
        self.path(&curved.into_iter().flatten().collect::<Vec<_>>(), Kind::FillPath, 1.0);
    }

    /// `tolerance` is in the file's units.
    fn stroke(&mut self, paths: &[Path], pen: &Pen, tolerance: f64) {
        let (straight, curved): (Vec<_>, Vec<_>) = paths.iter().partition(|path| is_straight(path));
        for closed in [false, true] {
            let alike = straight.iter().filter(|path| path.closed == closed);
            self.chains(&alike.map(|path| stroke_points(path, pen, tolerance)).collect::<Vec<_>>(), closed);
        }
        self.path(&curved, Kind::StrokePath, tolerance);
    }

    fn path(&mut self, figures: &[&Path], finish: Kind, tolerance: f64) {
        if !figures.is_empty() {
            self.record(Kind::BeginPath, &[]);
            figures.iter().for_each(|figure| self.figure(figure, tolerance));
            self.record(Kind::EndPath, &[]);
            self.record(finish, &NO_BOUNDS);
        }
    }

    fn figure(&mut self, path: &Path, tolerance: f64) {
        let Some((start, _)) = path.ends() else { return };
        self.record(Kind::MoveToEx, &stored(start));
        let segments = match path.segments.split_last() {
            // Closing the figure draws that line.
            Some((last, others)) if path.closed && last.is_line() => others,
            _ => &path.segments[..],
        };
        for run in segments.chunk_by(|a, b| a.is_line() == b.is_line()) {
            let (kinds, points): (_, Vec<Point>) = match run {
                [Segment::Line(_, to)] => {
                    self.record(Kind::LineTo, &stored(*to));
                    continue;
                }
                [Segment::Line(..), ..] => {
                    ([Kind::PolylineTo16, Kind::PolylineTo], run.iter().map(Segment::end).collect())
                }
                _ => {
                    let cubics = run.iter().flat_map(|segment| segment.to_cubics(tolerance));
                    let controls = cubics.flat_map(|cubic| [cubic.p1, cubic.p2, cubic.p3]);
                    ([Kind::PolyBezierTo16, Kind::PolyBezierTo], controls.collect())
                }
            };
            self.points(kinds, &[points.len() as i32], &points.into_iter().map(stored).collect::<Vec<_>>());
        }
        if path.closed {
            self.record(Kind::CloseFigure, &[]);
        }
    }

    fn with_header(mut self, width: i32, height: i32) -> Vec<u8> {
        const SIZE: i32 = 108;
        const DEVICE_MM: i32 = 200;
        let body = std::mem::take(&mut self.body);
        let (pixels, micrometres) = (DEVICE_MM * PIXELS_PER_MM, DEVICE_MM * 1000);
        let fields: [&[i32]; 6] = [
            &[0, 0, width, height],
            &[0, 0, width, height],
            &[i32::from_le_bytes(*SIGNATURE), 0x1_0000, SIZE + body.len() as i32, self.records + 1, HANDLE + 1],
            // No description and no palette.
            &[0, 0, 0],
            &[pixels, pixels, DEVICE_MM, DEVICE_MM],
            // No pixel format and no OpenGL.
            &[0, 0, 0, micrometres, micrometres],
        ];
        self.record(Kind::Header, &fields.concat());
        [self.body, body].concat()
    }
}

//! Writing EMF: paths of lines and cubics, in micrometres.

use super::{Grid, Plan, opaque, same_tool, style_of};
use crate::base::{Error, Result};
use crate::formats::metafile::emf::records::{Kind, SIGNATURE, STOCK};
use crate::formats::metafile::gdi::pen_style;
use crate::geometry::{Path, Segment};
use crate::picture::{Join, Notes, Pen, Picture};

/// The recording device's pixels to the millimetre, which makes them the unit of the frame.
const PIXELS_PER_MM: i32 = 100;
/// GDI computes with 27 bits and a sign.
const LARGEST: f64 = (1 << 26) as f64;
const NO_BOUNDS: [i32; 4] = [0, 0, -1, -1];
const NULL_BRUSH: u32 = STOCK | 5;
const NULL_PEN: u32 = STOCK | 8;
/// The one handle in use: each pen or brush is deleted before the next is made.
const HANDLE: i32 = 1;

pub fn write_emf(picture: &Picture, tolerance: f64, notes: &mut Notes) -> Result<Vec<u8>> {
    // The miter limit is a whole number.
    let plan = Plan::new(picture, |pen| pen.join != Join::Miter || pen.miter_limit.fract() == 0.0, tolerance)?;
    // So many units of the window are so many pixels of the viewport.
    let per_mm = |(window, viewport): (i32, i32)| f64::from(PIXELS_PER_MM * window) / f64::from(viewport);
    let Some((window, viewport)) = [(10, 1), (1, 1), (1, 10)].into_iter().find(|&s| plan.reach * per_mm(s) <= LARGEST)
    else {
        return Err(Error::new(format!(
            "the drawing reaches {:.0} mm, which is more than an EMF can hold",
            plan.reach
        )));
    };
    let mut writer =
        Writer { body: Vec::new(), records: 0, grid: plan.grid(per_mm((window, viewport)), tolerance, notes) };
    writer.record(Kind::SetMapMode, &[8]);
    writer.record(Kind::SetWindowExtEx, &[window, window]);
    writer.record(Kind::SetViewportExtEx, &[viewport, viewport]);
    writer.record(Kind::SetBkMode, &[1]);
    writer.record(Kind::SetPolyFillMode, &[1]);
    for shapes in plan.shapes.chunk_by(|a, b| same_tool(a, b)) {
        let (stock, finish) = match &shapes[0].ink {
            None => {
                writer.record(Kind::CreateBrushIndirect, &[HANDLE, 0, opaque(shapes[0].color(), notes) as i32, 0]);
                (NULL_BRUSH, Kind::FillPath)
            }
            Some(ink) => {
                writer.pen(&ink.pen, opaque(ink.color, notes));
                (NULL_PEN, Kind::StrokePath)
            }
        };
        writer.record(Kind::SelectObject, &[HANDLE]);
        for shape in shapes {
            writer.record(Kind::BeginPath, &[]);
            shape.paths.iter().for_each(|path| writer.figure(path, tolerance));
            writer.record(Kind::EndPath, &[]);
            writer.record(finish, &NO_BOUNDS);
        }
        writer.record(Kind::SelectObject, &[stock as i32]);
        writer.record(Kind::DeleteObject, &[HANDLE]);
    }
    writer.record(Kind::Eof, &[0, 16, 20]);
    let pixels = Grid { per_mm: PIXELS_PER_MM.into(), ..writer.grid };
    Ok(writer.with_header(pixels.length(plan.frame.width()), pixels.length(plan.frame.height())))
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

    fn figure(&mut self, path: &Path, tolerance: f64) {
        let (Some((start, _)), grid) = (path.ends(), self.grid) else { return };
        self.record(Kind::MoveToEx, &grid.point(start));
        for run in path.segments.chunk_by(|a, b| a.is_line() == b.is_line()) {
            let (kind, points): (_, Vec<_>) = if run[0].is_line() {
                (Kind::PolylineTo, run.iter().map(Segment::end).collect())
            } else {
                let cubics = run.iter().flat_map(|segment| segment.to_cubics(tolerance));
                (Kind::PolyBezierTo, cubics.flat_map(|cubic| [cubic.p1, cubic.p2, cubic.p3]).collect())
            };
            let head = NO_BOUNDS.into_iter().chain([points.len() as i32]);
            self.record(kind, &head.chain(points.into_iter().flat_map(|p| grid.point(p))).collect::<Vec<_>>());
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

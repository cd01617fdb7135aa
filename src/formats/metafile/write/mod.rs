//! Writing EMF and placeable WMF. Both hold whole numbers with y down, and opaque colours.

mod emf;
mod wmf;

pub use emf::write_emf;
pub use wmf::write_wmf;

use super::gdi::{ColorRef, pen_style};
use crate::base::Result;
use crate::formats::artwork::is_standard;
use crate::formats::{Artwork, Mark, Notes};
use crate::geometry::{Path, Point, Rect, bounds_of};
use crate::picture::{Cap, Color, Join, Pen};

/// Everything to draw, bottom first, with how far it reaches from the top left of the page.
struct Plan<'a> {
    marks: Vec<Mark<'a>>,
    frame: Rect,
    reach: f64,
}

impl<'a> Plan<'a> {
    /// Dashes, triangular pens and whatever else the format cannot stroke become outlines.
    fn new(artwork: &'a Artwork, can_stroke: fn(&Pen) -> bool, tolerance: f64) -> Result<Self> {
        let mut marks = Vec::new();
        for sheet in &artwork.sheets {
            marks.extend(sheet.marks(|pen| is_standard(pen) && pen.dashes.is_empty() && can_stroke(pen), tolerance)?);
        }
        let frame = artwork.frame();
        let all = bounds_of(marks.iter().flat_map(paths)).map_or(frame, |drawn| drawn.union(frame));
        let widths = marks.iter().map(|mark| if let Mark::Stroke(ink, _) = mark { ink.pen.width } else { 0.0 });
        let sides = [frame.x0 - all.x0, all.x1 - frame.x0, frame.y1 - all.y0, all.y1 - frame.y1];
        Ok(Self { reach: widths.chain(sides).fold(0.0, f64::max), marks, frame })
    }

    /// Notes it if rounding to the grid can move a point by more than `tolerance`.
    fn grid(&self, per_mm: f64, tolerance: f64, notes: &mut Notes) -> Grid {
        if 0.5 / per_mm > tolerance {
            notes.add(format!("coordinates rounded to {:.3} mm, the finest unit for this size", 1.0 / per_mm));
        }
        Grid { origin: Point::new(self.frame.x0, self.frame.y1), per_mm }
    }
}

fn paths<'m>(mark: &'m Mark) -> &'m [Path] {
    match mark {
        Mark::Fill(_, rings) => rings,
        Mark::Stroke(_, path) => std::slice::from_ref(path),
    }
}

/// Whether two marks take the same brush or the same pen.
fn same_tool(a: &Mark, b: &Mark) -> bool {
    match (a, b) {
        (Mark::Fill(a, _), Mark::Fill(b, _)) => a == b,
        (Mark::Stroke(a, _), Mark::Stroke(b, _)) => a == b,
        _ => false,
    }
}

/// The file's units.
#[derive(Clone, Copy)]
struct Grid {
    origin: Point,
    per_mm: f64,
}

impl Grid {
    fn point(self, p: Point) -> [i32; 2] {
        [p.x - self.origin.x, self.origin.y - p.y].map(|mm| (mm * self.per_mm).round() as i32)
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

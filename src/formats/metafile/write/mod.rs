//! Writing EMF and placeable WMF. Both hold whole numbers with y down, and opaque colours.

mod emf;
mod wmf;

pub use emf::write_emf;
pub use wmf::write_wmf;

use std::borrow::Cow;

use super::gdi::{ColorRef, pen_style};
use crate::base::Result;
use crate::formats::pipeline::export::{drawable, is_standard};
use crate::geometry::{Point, Rect, bounds_of};
use crate::picture::{Cap, Color, Join, Notes, Pen, Picture, Shape};

/// Everything to draw, bottom first, with how far it reaches from the top left of the page.
struct Plan<'a> {
    shapes: Vec<Cow<'a, Shape>>,
    frame: Rect,
    reach: f64,
}

impl<'a> Plan<'a> {
    /// Dashes, triangular pens and whatever else the format cannot stroke become outlines.
    fn new(picture: &'a Picture, can_stroke: fn(&Pen) -> bool, tolerance: f64) -> Result<Self> {
        let can_stroke = |pen: &Pen| is_standard(pen) && pen.dashes.is_empty() && can_stroke(pen);
        let shapes = drawable(&picture.shapes, can_stroke, tolerance)?;
        let frame = picture.frame();
        let all = bounds_of(shapes.iter().flat_map(|shape| &shape.paths)).map_or(frame, |drawn| drawn.union(frame));
        let widths = shapes.iter().filter_map(|shape| Some(shape.ink.as_ref()?.pen.width));
        let sides = [frame.x0 - all.x0, all.x1 - frame.x0, frame.y1 - all.y0, all.y1 - frame.y1];
        Ok(Self { reach: widths.chain(sides).fold(0.0, f64::max), shapes, frame })
    }

    /// Notes it if rounding to the grid can move a point by more than `tolerance`.
    fn grid(&self, per_mm: f64, tolerance: f64, notes: &mut Notes) -> Grid {
        if 0.5 / per_mm > tolerance {
            notes.add(format!("coordinates rounded to {:.3} mm, the finest unit for this size", 1.0 / per_mm));
        }
        Grid { origin: Point::new(self.frame.x0, self.frame.y1), per_mm }
    }
}

/// Whether two shapes take the same brush or the same pen.
fn same_tool(a: &Shape, b: &Shape) -> bool {
    a.fill == b.fill && a.ink == b.ink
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

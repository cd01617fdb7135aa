//! i_overlay's offsets and strokes, with round joins and caps.

use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::stroke::offset::StrokeOffset;
use i_overlay::mesh::float::style::{LineCap, LineJoin, OutlineStyle, StrokeStyle};

use crate::workloads::Ring;

/// How far the peers' chords may stray from an arc: mapsketch's default for formats without curves.
pub const TOLERANCE: f64 = 0.005;

/// The angle of a chord that is within the tolerance of a circle.
fn chord_angle(radius: f64) -> f64 {
    2.0 * (1.0 - TOLERANCE / radius).acos()
}

pub fn offset(rings: &Vec<Ring>, by: f64) -> Vec<Vec<Ring>> {
    rings.outline(&OutlineStyle::new(by).line_join(LineJoin::Round(chord_angle(by))))
}

pub fn stroke(line: &Ring, width: f64) -> Vec<Vec<Ring>> {
    let angle = chord_angle(width / 2.0);
    let style = StrokeStyle::new(width).line_join(LineJoin::Round(angle));
    line.stroke(style.start_cap(LineCap::Round(angle)).end_cap(LineCap::Round(angle)), false)
}

//! A stroke as its definition has it: separate convex pieces, with nothing merged or trimmed.
//!
//! This is the oracle for the stroker, so it shares none of its geometry. A curve is cut into steps,
//! and each step's piece lies between the normals at its ends.

use std::f64::consts::PI;

use super::{Stroke, marks};
use crate::base::Result;
use crate::geometry::{CircularArc, Path, Point, Segment, Vec2, unit};
use crate::picture::{Cap, Join, Pen};
use crate::region::offset::smooth_pieces;

/// The pieces of a stroke, each counter-clockwise. Those along curves are within `tolerance`.
pub fn pieces(stroke: &Stroke, tolerance: f64) -> Result<Vec<Path>> {
    make(stroke, tolerance, true)
}

/// The pieces between the segments and at the ends.
pub fn joins_and_caps(stroke: &Stroke, tolerance: f64) -> Result<Vec<Path>> {
    make(stroke, tolerance, false)
}

fn make(stroke: &Stroke, tolerance: f64, with_segments: bool) -> Result<Vec<Path>> {
    let mut maker =
        Maker { pen: &stroke.pen, radius: stroke.pen.width / 2.0, tolerance, with_segments, pieces: Vec::new() };
    for dash in marks(&stroke.paths, &stroke.pen)? {
        maker.subpath(&dash.path, dash.facing);
    }
    Ok(maker.pieces)
}

/// A place on the centre line, and the unit direction of travel there.
#[derive(Clone, Copy)]
struct Station {
    at: Point,
    ahead: Vec2,
}

impl Station {
    fn on(segment: &Segment, t: f64) -> Self {
        Self { at: segment.eval(t), ahead: segment.tangent(t) }
    }

    /// The point so far to the left.
    fn beside(self, left: f64) -> Point {
        self.at + self.ahead.turn_90() * left
    }

    fn turned_round(self) -> Self {
        Self { ahead: -self.ahead, ..self }
    }
}

struct Maker<'a> {
    pen: &'a Pen,
    radius: f64,
    tolerance: f64,
    /// Whether to make the pieces along each segment, with those at its cusps.
    with_segments: bool,
    pieces: Vec<Path>,
}

impl Maker<'_> {
    fn subpath(&mut self, path: &Path, facing: Vec2) {
        let Some((start, _)) = path.ends() else { return };
        let mut ends: Option<(Station, Station)> = None;
        for segment in &path.segments {
            for (i, smooth) in smooth_pieces(segment).iter().enumerate() {
                let (from, to) = (Station::on(smooth, 0.0), Station::on(smooth, 1.0));
                match ends {
                    Some((_, before)) if i == 0 => self.join(before, from, self.pen.join),
                    Some((_, before)) if self.with_segments => self.join(before, from, Join::Round),
                    _ => {}
                }
                if self.with_segments {
                    self.body(smooth, from, to);
                }
                ends = Some((ends.map_or(from, |(first, _)| first), to));
            }
        }
        let dot = Station { at: start, ahead: facing };
        match ends {
            Some((first, last)) if path.closed => self.join(last, first, self.pen.join),
            _ => {
                let (first, last) = ends.unwrap_or((dot, dot));
                self.cap(first.turned_round());
                self.cap(last);
            }
        }
    }

    fn body(&mut self, segment: &Segment, from: Station, to: Station) {
        let r = self.radius;
        if segment.is_line() {
            // With its ends on the centre line as nodes, it meets the joins' pieces exactly.
            return self.polygon(&[from.at, from.beside(-r), to.beside(-r), to.at, to.beside(r), from.beside(r)]);
        }
        let steps = segment.steps_within(self.tolerance / 2.0).max(8);
        let mut pending: Vec<f64> = (1..=steps).rev().map(|i| i as f64 / steps as f64).collect();
        let (mut done, mut before) = (0.0, from);
        while let Some(&t) = pending.last() {
            let next = Station::on(segment, t);
            if (next.ahead - before.ahead).hypot2() * r > 4.0 * self.tolerance && t - done > 1e-9 {
                pending.push(t.midpoint(done));
                continue;
            }
            self.step(before, next, r);
            self.step(before, next, -r);
            (done, before) = (t, next);
            pending.pop();
        }
    }

    /// What lies between two normals on one side: two triangles if they cross.
    fn step(&mut self, a: Station, b: Station, left: f64) {
        let crossing = (b.at - a.at).dot(b.ahead) / a.ahead.cross(b.ahead);
        if (0.0..1.0).contains(&(crossing / left)) {
            self.polygon(&[a.at, b.at, a.beside(crossing)]);
            self.polygon(&[a.beside(crossing), a.beside(left), b.beside(left)]);
        } else {
            self.polygon(&[a.at, b.at, b.beside(left), a.beside(left)]);
        }
    }

    fn join(&mut self, before: Station, after: Station, join: Join) {
        let (u, v) = (before.ahead, after.ahead);
        if u.cross(v) < 0.0 {
            return self.join(after.turned_round(), before.turned_round(), join);
        }
        let (corner, turn) = (after.at, u.cross(v).abs().atan2(u.dot(v)));
        let (first, last) = (before.beside(-self.radius), after.beside(-self.radius));
        let (outwards, miter) = (unit(u - v), 1.0 / (turn / 2.0).cos());
        match join {
            _ if turn < 1e-9 => {}
            Join::Round => self.sector(corner, first, turn, last),
            Join::Triangular => self.polygon(&[corner, first, corner + outwards * self.radius, last]),
            Join::Miter if miter <= self.pen.miter_limit => {
                self.polygon(&[corner, first, corner + outwards * self.radius * miter, last]);
            }
            Join::Miter | Join::Bevel => self.polygon(&[corner, first, last]),
        }
    }

    fn cap(&mut self, end: Station) {
        let (right, left, past) = (end.beside(-self.radius), end.beside(self.radius), end.ahead * self.radius);
        match self.pen.cap {
            Cap::Flat => {}
            Cap::Square => self.polygon(&[end.at, right, right + past, left + past, left]),
            Cap::Round => self.sector(end.at, right, PI, left),
            Cap::Triangular => self.polygon(&[end.at, right, end.at + past, left]),
        }
    }

    fn sector(&mut self, center: Point, from: Point, sweep: f64, to: Point) {
        let arc = CircularArc { center, radius: self.radius, start: (from - center).atan2(), sweep, from, to };
        let segments = vec![Segment::Line(center, from), arc.into(), Segment::Line(to, center)];
        self.pieces.push(Path { segments, closed: true });
    }

    fn polygon(&mut self, corners: &[Point]) {
        let polygon = Path::polygon(corners);
        let area = polygon.area();
        if area.abs() > 1e-14 * polygon.length().powi(2) {
            self.pieces.push(if area < 0.0 { polygon.reversed() } else { polygon });
        }
    }
}

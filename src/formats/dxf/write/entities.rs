//! A cut as a circle, an arc or a polyline.

use std::f64::consts::{PI, TAU};

use super::{DxfVersion, Handle, Writer};
use crate::formats::cutting::{Cut, Role};
use crate::formats::dxf::{APPLICATION, HAS_ALPHA, palette};
use crate::formats::encoding::Decimals;
use crate::geometry::biarc::to_arcs;
use crate::geometry::{CircularArc, Path, Point, Segment};
use crate::picture::Notes;

/// The line weights that DXF has, in hundredths of a millimetre.
const WEIGHTS: [u8; 24] =
    [0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211];
/// In radians. A flatter arc has so distant a centre that a bulge says it better.
const LEAST_SWEEP: f64 = 1e-3;

impl Writer {
    /// Returns how many points it took.
    pub(super) fn entity(&mut self, cut: &Cut, layer: &str, owner: Handle, tolerance: f64, notes: &mut Notes) -> usize {
        let arc = lone_arc(&cut.path);
        let kind = match (arc, self.version) {
            (Some(_), _) if cut.path.closed => "CIRCLE",
            (Some(_), _) => "ARC",
            (None, DxfVersion::R12) => "POLYLINE",
            (None, DxfVersion::R2004) => "LWPOLYLINE",
        };
        self.record(kind, owner, "AcDbEntity");
        self.tags(&[(8, &layer)]);
        self.look(cut, notes);
        if let Some(arc) = arc {
            self.arc(arc, cut.path.closed);
            self.region_number(cut.role);
            return 1;
        }
        let (vertices, flags) = (vertices(&cut.path, tolerance), u8::from(cut.path.closed));
        if self.version == DxfVersion::R12 {
            self.tags(&[(66, &1), (10, &0), (20, &0), (30, &0), (70, &flags)]);
            self.region_number(cut.role);
            for &vertex in &vertices {
                self.tags(&[(0, &"VERTEX"), (8, &layer)]);
                self.vertex(vertex);
            }
            self.tags(&[(0, &"SEQEND"), (8, &layer)]);
        } else {
            self.tags(&[(100, &"AcDbPolyline"), (90, &vertices.len()), (70, &flags)]);
            for &vertex in &vertices {
                self.vertex(vertex);
            }
            self.region_number(cut.role);
        }
        vertices.len()
    }

    fn look(&mut self, cut: &Cut, notes: &mut Notes) {
        self.color(cut.color, true);
        if self.version == DxfVersion::R12 {
            if palette::color(self.number_of(cut.color)) != cut.color {
                notes.add("colour changed to the nearest that release 12 has");
            }
            return;
        }
        if !cut.color.is_opaque() {
            self.tags(&[(440, &(HAS_ALPHA | i64::from(cut.color.a)))]);
        }
        if let Role::Ink(width) = cut.role {
            let error = |weight: u8| (f64::from(weight) / 100.0 - width).abs();
            let weight = WEIGHTS.into_iter().min_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or(0);
            if error(weight) > 0.05 {
                notes.add("ink width changed to the nearest line weight");
            }
            self.tags(&[(370, &weight)]);
        }
    }

    /// An `ARC` always runs counter-clockwise.
    fn arc(&mut self, arc: CircularArc, is_whole: bool) {
        self.newer_tags(&[(100, &"AcDbCircle")]);
        self.point(10, arc.center);
        self.tags(&[(30, &0), (40, &self.decimals.spell(arc.radius))]);
        if !is_whole {
            let angles = [arc.start, arc.start + arc.sweep];
            let [start, end] = if arc.sweep > 0.0 { angles } else { [angles[1], angles[0]] }
                .map(|angle| Decimals(12).spell(angle.to_degrees().rem_euclid(360.0)));
            self.newer_tags(&[(100, &"AcDbArc")]);
            self.tags(&[(50, &start), (51, &end)]);
        }
    }

    fn vertex(&mut self, (point, bulge): (Point, f64)) {
        self.point(10, point);
        if bulge != 0.0 {
            self.tags(&[(42, &Decimals(15).spell(bulge))]);
        }
    }

    fn region_number(&mut self, role: Role) {
        if let Role::Contour(region) = role {
            self.tags(&[(1001, &APPLICATION), (1071, &region)]);
        }
    }
}

/// The one arc that a path is, if all its segments go one way round one circle.
fn lone_arc(path: &Path) -> Option<CircularArc> {
    let Segment::Arc(first) = path.segments.first()? else { return None };
    let mut whole = CircularArc { sweep: 0.0, ..**first };
    for segment in &path.segments {
        let Segment::Arc(arc) = segment else { return None };
        let is_same_circle =
            arc.center.distance(first.center).max((arc.radius - first.radius).abs()) <= 1e-9 * first.radius;
        if !is_same_circle || arc.sweep * first.sweep < 0.0 {
            return None;
        }
        whole.sweep += arc.sweep;
    }
    let turn = whole.sweep.abs();
    let fits =
        if path.closed { (turn - TAU).abs() < LEAST_SWEEP } else { (LEAST_SWEEP..TAU - LEAST_SWEEP).contains(&turn) };
    fits.then_some(whole)
}

/// Each vertex with the bulge of the side that starts there. No arc is over half a turn.
fn vertices(path: &Path, tolerance: f64) -> Vec<(Point, f64)> {
    let mut vertices = Vec::new();
    for segment in &path.segments {
        // A small curve is followed more closely, so that small regions keep their areas too.
        let size = segment.hull().size().max_side();
        for piece in to_arcs(segment, tolerance.min(1e-3 * size).max(1e-8 * size)) {
            match &piece {
                Segment::Arc(arc) => {
                    let count = if arc.sweep.abs() > PI + 1e-9 { 2 } else { 1 };
                    let bulge = (arc.sweep / count as f64 / 4.0).tan();
                    vertices.extend(piece.divided(count).iter().map(|part| (part.start(), bulge)));
                }
                line => vertices.push((line.start(), 0.0)),
            }
        }
    }
    vertices.extend(path.ends().filter(|_| !path.closed).map(|(_, end)| (end, 0.0)));
    vertices
}

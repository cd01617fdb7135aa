//! Where the ink of a strand stops as it goes under another.
//!
//! ```text
//!            ╲ above ╲
//!   ─────────┐╲       ╲        The stroke stops where the first corner of its cap is a gap
//!    stroke  │ ╲       ╲       from the ink above. A flat end then gets a *tip*: the wedge
//!   ─────────┴──╲       ╲      that makes the gap as wide on one side as on the other.
//! ```

use super::{PlanarMap, Visit};
use crate::geometry::{CircularArc, Path, Point, Segment, bracketed_root};
use crate::picture::{Cap, Ink, Shape};

/// The strand above counts for this many of its scales either way. It bounds the cut at a shallow crossing.
const REACH: f64 = 6.0;
/// The strand below is searched in steps of this share of the scale.
const STEP: f64 = 0.5;
/// A tip that is shorter than this share of the ink's width cannot be seen.
const SHORTEST_TIP: f64 = 0.002;
/// An opaque tip reaches this share of the width back into its stroke, so that no seam shows between them.
const OVERLAP: f64 = 0.1;

pub(super) struct InkEnd {
    /// The position at which the stroke stops.
    pub at: f64,
    /// Its ring starts in the middle of its root.
    pub tip: Option<Shape>,
}

/// One arm of the strand below. Distances are along it, from the crossing.
struct Arm<'a> {
    path: &'a Path,
    crossing: f64,
    /// 1 if the arm runs the way of its curve, and -1 if not.
    way: f64,
    half_width: f64,
    /// The middle of the strand above, near the crossing.
    above: Vec<Segment>,
    /// How far from that the ink must stay.
    clearance: f64,
}

impl PlanarMap {
    /// The end of the ink on one arm of a strand, `gap` clear of the ink above.
    pub(super) fn ink_end(&self, below: &Visit, arm: usize, above: &Visit, gap: f64) -> InkEnd {
        let Some(ink) = &below.inks[arm] else { return InkEnd { at: below.at, tip: None } };
        let clearance = above.inks.iter().flatten().map(|ink| ink.pen.width / 2.0).fold(0.0, f64::max) + gap;
        let (half_width, over) = (ink.pen.width / 2.0, self.curve(above.curve));
        let [from, to] = [-1.0, 1.0].map(|way| over.advanced(above.at, way * REACH * (clearance + half_width)));
        let (path, way) = (self.curve(below.curve), if arm == 0 { -1.0 } else { 1.0 });
        let arm = Arm { path, crossing: below.at, way, half_width, above: over.between(from, to).collect(), clearance };

        let foremost: &[[f64; 2]] = match ink.pen.cap {
            Cap::Round => &[[0.0, 0.0]],
            Cap::Flat => &[[0.0, -1.0], [0.0, 0.0], [0.0, 1.0]],
            Cap::Square => &[[1.0, -1.0], [1.0, 0.0], [1.0, 1.0]],
            Cap::Triangular => &[[0.0, -1.0], [1.0, 0.0], [0.0, 1.0]],
        };
        let radius = if ink.pen.cap == Cap::Round { half_width } else { 0.0 };
        let clear: Vec<f64> = foremost.iter().map(|&offset| arm.clear_from(offset, radius)).collect();
        let stop = clear.iter().copied().fold(0.0, f64::max);
        let has_tip = ink.pen.cap == Cap::Flat
            && ink.pen.dashes.is_empty()
            && clear.iter().any(|&distance| stop - distance > SHORTEST_TIP * ink.pen.width);
        InkEnd { at: arm.position(stop), tip: has_tip.then(|| arm.tip(ink, stop, [clear[0], clear[1], clear[2]])) }
    }
}

impl Arm<'_> {
    fn position(&self, distance: f64) -> f64 {
        self.path.advanced(self.crossing, self.way * distance)
    }

    /// The point that is so many half widths towards the crossing, and to the left, from a place on the arm.
    fn point(&self, distance: f64, [ahead, aside]: [f64; 2]) -> Point {
        let at = self.position(distance);
        let inwards = -self.way * self.half_width * self.path.tangent_at(at);
        self.path.point_at(at) + inwards * ahead + inwards.turn_90() * aside
    }

    /// Coming in along the arm, the distance at which a disc on a point of the cap meets the clearance.
    fn clear_from(&self, offset: [f64; 2], radius: f64) -> f64 {
        let room = |distance: f64, offset: [f64; 2]| {
            let p = self.point(distance, offset);
            self.above.iter().map(|part| part.nearest(p).1).fold(f64::MAX, f64::min) - radius - self.clearance
        };
        // Once the middle is a cap's reach beyond the clearance, every point of the cap is on this side of it.
        let (scale, mut far) = (self.clearance + self.half_width, self.clearance);
        while room(far, [0.0; 2]) < 1.5 * self.half_width && far < REACH * scale {
            far += STEP * scale;
        }
        let (mut outer, steps) = ((far, room(far, offset)), (4.0 * REACH / STEP) as usize);
        // Half the clearance is a step that cannot pass right over the ink above.
        let step = (self.clearance / 2.0).max(2.0 * far / steps as f64);
        for distance in (1..=steps).map(|taken| far - taken as f64 * step) {
            let inner = (distance, room(distance, offset));
            if outer.1 <= 0.0 {
                break;
            } else if inner.1 < 0.0 {
                return bracketed_root(|distance| room(distance, offset), inner, outer);
            } else if distance < -far {
                return self.clearance;
            }
            outer = inner;
        }
        outer.0
    }

    /// The wedge from a stroke's end to where its right side, its middle and its left side are `clear`.
    fn tip(&self, ink: &Ink, stop: f64, clear: [f64; 3]) -> Shape {
        let root = stop + if ink.color.is_opaque() { OVERLAP * ink.pen.width } else { 0.0 };
        let at = |distance: f64, aside: f64| self.point(distance, [0.0, aside]);
        let through = |a: Point, b: Point, c: Point| {
            let is_straight = Segment::Line(a, c).nearest(b).1 <= SHORTEST_TIP * self.half_width / 8.0;
            CircularArc::through(a, b, c).filter(|_| !is_straight).map_or(Segment::Line(a, c), Segment::from)
        };
        let segments = vec![
            Segment::Line(at(root, 0.0), at(root, -1.0)),
            through(at(root, -1.0), at(root.midpoint(clear[0]), -1.0), at(clear[0], -1.0)),
            through(at(clear[0], -1.0), at(clear[1], 0.0), at(clear[2], 1.0)),
            through(at(clear[2], 1.0), at(root.midpoint(clear[2]), 1.0), at(root, 1.0)),
            Segment::Line(at(root, 1.0), at(root, 0.0)),
        ];
        Shape::filled(vec![Path { segments, closed: true }], ink.color)
    }
}

//! Fillets and chamfers between two paths that leave one point.

use std::f64::consts::TAU;

use super::{CircularArc, Path, Point, Segment, bracketed_root};

/// In how many steps each segment is searched for the first place where a fillet fits.
const SEARCH_STEPS: usize = 64;
/// A fillet that misses the far end of a leg by this share of its radius still fits.
const SLACK: f64 = 1e-7;

/// What takes the place of a corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// An arc of this radius that touches both legs.
    Round(f64),
    /// A line between the points this far along each leg.
    Chamfer(f64),
}

/// The piece that cuts a corner off.
#[derive(Clone, Debug, PartialEq)]
pub struct Shortcut {
    /// From the first leg to the second.
    pub segment: Segment,
    /// Where it meets each leg: a segment's index and its parameter.
    pub feet: [(usize, f64); 2],
}

impl Cut {
    pub fn size(self) -> f64 {
        let (Self::Round(size) | Self::Chamfer(size)) = self;
        size
    }

    /// The piece between two legs, which both start at the corner. `None` if they are too short for it.
    pub fn between(self, legs: [&Path; 2]) -> Option<Shortcut> {
        match self {
            Self::Round(radius) => fillet(legs, radius),
            Self::Chamfer(distance) => {
                let feet = [place_along(legs[0], distance)?, place_along(legs[1], distance)?];
                Some(Shortcut { segment: Segment::Line(point(legs[0], feet[0]), point(legs[1], feet[1])), feet })
            }
        }
    }
}

fn point(leg: &Path, (index, t): (usize, f64)) -> Point {
    leg.segments[index].eval(t)
}

fn place_along(leg: &Path, mut distance: f64) -> Option<(usize, f64)> {
    for (index, segment) in leg.segments.iter().enumerate() {
        let length = segment.length();
        if distance <= length * (1.0 + SLACK) {
            return Some((index, segment.parameter_at(distance, length)));
        }
        distance -= length;
    }
    None
}

/// Rolls a circle along the first leg, away from the corner, until it just clears the second.
fn fillet([first, second]: [&Path; 2], radius: f64) -> Option<Shortcut> {
    // A little way along, so that legs which leave the corner in one direction have parted.
    let [a, b] = [first.segments.first()?, second.segments.first()?];
    let reach = a.length().min(b.length()) * 1e-3;
    let [out_a, out_b] = [a, b].map(|leg| leg.eval(leg.parameter_at(reach, leg.length())) - leg.start());
    let side = out_a.cross(out_b).signum();

    for (index, segment) in first.segments.iter().enumerate() {
        let center = |t: f64| segment.eval(t) + segment.tangent(t).turn_90() * (side * radius);
        // Negative while the circle crosses the second leg, or lies beyond it.
        let clearance = |t: f64| {
            let Some((other, u, distance)) = second.nearest(center(t)) else { return f64::NAN };
            let leg = &second.segments[other];
            let is_beyond = leg.tangent(u).cross(center(t) - leg.eval(u)) * side > 0.0;
            if is_beyond { -distance - radius } else { distance - radius }
        };
        let mut before = (0.0, clearance(0.0));
        for t in (1..=SEARCH_STEPS).map(|step| step as f64 / SEARCH_STEPS as f64) {
            let after = (t, clearance(t));
            if after.1 < -SLACK * radius {
                before = after;
                continue;
            }
            let t = if after.1 > 0.0 { bracketed_root(clearance, before, after) } else { t };
            let (center, from) = (center(t), segment.eval(t));
            let (other, u, distance) = second.nearest(center)?;
            let (to, heading) = (point(second, (other, u)), second.segments[other].tangent(u));
            // A circle that only rests on the leg's far end does not touch it smoothly.
            let touches = (to - center).dot(heading).abs().max((distance - radius).abs()) <= SLACK.sqrt() * radius;
            let start = (from - center).atan2();
            let sweep = -side * (side * (start - (to - center).atan2())).rem_euclid(TAU);
            let segment = CircularArc { center, radius, start, sweep, from, to }.into();
            return touches.then_some(Shortcut { segment, feet: [(index, t), (other, u)] });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::parse_path_data;

    #[test]
    fn a_fillet_touches_lines_arcs_and_beziers_at_any_angle() {
        let others = ["L0 20", "L20 5", "L-20 5", "L3-20", "A15 15 0 0 1 0 20", "A15 15 0 0 0 0 20", "C5 9-5 12 0 20"];
        for first in ["L20 0", "L1 0L20 0", "Q10 1 20-3"] {
            for second in others {
                let legs = parse_path_data(&format!("M0 0{first}M0 0{second}")).unwrap();
                let Shortcut { segment, feet } = Cut::Round(2.0).between([&legs[0], &legs[1]]).unwrap();
                let [out, on] = [0, 1].map(|leg| legs[leg].segments[feet[leg].0].tangent(feet[leg].1));
                assert!((segment.tangent(0.0) + out).length() < 1e-6, "{first} {second}");
                assert!((segment.tangent(1.0) - on).length() < 1e-6, "{first} {second}");
            }
        }
    }

    #[test]
    fn a_cut_may_take_a_whole_leg_but_no_more() {
        let legs = parse_path_data("M0 0H5M0 0V9").unwrap();
        for legs in [[&legs[0], &legs[1]], [&legs[1], &legs[0]]] {
            for cut in [Cut::Round, Cut::Chamfer] {
                assert!(cut(5.0).between(legs).is_some() && cut(5.1).between(legs).is_none());
            }
        }
    }
}

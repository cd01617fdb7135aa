//! How the curves pass through a node, or end at it.

use smallvec::SmallVec;

use super::{Inking, PlanarMap};
use crate::geometry::{POSITION_ROUNDING, Segment};
use crate::kernel::{CurveId, HalfEdgeId, NodeId};

/// One curve at a node. It has both arms if it passes through, and one if it ends there.
#[derive(Clone, Debug)]
pub struct Visit {
    pub curve: CurveId,
    /// The position on the curve.
    pub at: f64,
    /// The half-edges that leave the node against the curve's direction, and with it.
    pub arms: [Option<HalfEdgeId>; 2],
    pub inks: [Inking; 2],
}

impl Visit {
    pub fn is_end(&self) -> bool {
        self.arms.contains(&None)
    }

    /// Whether the two run along one link.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.arms.iter().any(|arm| arm.is_some() && other.arms.contains(arm))
    }
}

impl PlanarMap {
    /// In the order of the curves, and of the positions on each.
    pub fn visits(&self, node: NodeId) -> SmallVec<[Visit; 2]> {
        let mut arms: SmallVec<[Visit; 4]> = SmallVec::new();
        for half in self.leaving(node) {
            for span in self.spans(half.link()).map(|span| span.directed(half.is_forward())) {
                let at = f64::from(span.segment) + span.t0;
                let (mut arm, way) =
                    (Visit { curve: span.curve, at, arms: [None; 2], inks: [None, None] }, span.is_forward());
                (arm.arms[usize::from(way)], arm.inks[usize::from(way)]) = (Some(half), span.tag);
                arms.push(arm);
            }
        }
        arms.sort_by(|p, q| p.curve.cmp(&q.curve).then(p.at.total_cmp(&q.at)).then(q.arms[0].cmp(&p.arms[0])));
        let mut visits: SmallVec<[Visit; 2]> = SmallVec::new();
        for of_curve in arms.chunk_by(|p, q| p.curve == q.curve) {
            let first = visits.len();
            for arm in of_curve {
                match visits[first..].last_mut() {
                    Some(last) if self.goes_on(last, arm.at, arm) => last.lead_on(arm),
                    _ => visits.push(arm.clone()),
                }
            }
            let path = self.curve(of_curve[0].curve);
            if let [start, .., end] = &mut visits[first..]
                && path.closed
                && self.goes_on(end, start.at + path.last_position(), start)
            {
                end.lead_on(start);
                visits.remove(first);
            }
        }
        visits
    }

    /// Whether erasing made this end of a curve.
    pub fn is_trimmed(&self, visit: &Visit) -> bool {
        let path = self.curve(visit.curve);
        match visit.arms {
            [Some(_), Some(_)] => false,
            _ if path.closed => true,
            [None, _] => !self.is_welded_away(visit.curve, 0.0, visit.at),
            [_, None] => !self.is_welded_away(visit.curve, visit.at, path.last_position()),
        }
    }

    /// Whether a curve that arrives by one arm leaves by the next, whose position is `at`.
    fn goes_on(&self, arrival: &Visit, at: f64, next: &Visit) -> bool {
        arrival.arms[1].is_none() && next.arms[0].is_none() && self.is_welded_away(arrival.curve, arrival.at, at)
    }

    /// Whether all between two positions is nothing, or whole segments too short to survive a weld.
    fn is_welded_away(&self, curve: CurveId, from: f64, to: f64) -> bool {
        let is_speck = |segment: Segment| segment.hull().size().max_side() <= 2.0 * self.weld_shift();
        to - from <= POSITION_ROUNDING
            || (from.fract() == 0.0 && to.fract() == 0.0 && self.curve(curve).between(from, to).all(is_speck))
    }
}

impl Visit {
    fn lead_on(&mut self, next: &Self) {
        (self.arms[1], self.inks[1]) = (next.arms[1], next.inks[1].clone());
    }
}

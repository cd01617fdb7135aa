//! Taking the gentle corners out of a chain.

use super::{Piece, heading_between, turn};
use crate::geometry::{Segment, Vec2};

/// A node that turns by less than this many radians is smooth already.
const NO_TURN: f64 = 1e-3;

/// Bends the pieces on both sides of each node that turns by `sharpest` radians or less, until they
/// meet smoothly. The nodes stay where they are. `admit` is as for [`super::simplify`].
pub fn smooth(pieces: &mut [Piece], is_ring: bool, sharpest: f64, admit: &mut dyn FnMut(&Piece) -> bool) {
    let count = pieces.len();
    let heading_at = |node: usize| {
        let (before, after) = (&pieces[(node + count - 1) % count].segment, &pieces[node % count].segment);
        let is_inner = (is_ring && count > 1) || (1..count).contains(&node);
        let is_gentle = (NO_TURN..=sharpest + NO_TURN).contains(&turn(before.tangent(1.0), after.tangent(0.0)));
        (is_inner && is_gentle).then(|| heading_between(before, after))
    };
    let headings: Vec<Option<Vec2>> = (0..=count).map(heading_at).collect();
    for (piece, ends) in pieces.iter_mut().zip(headings.windows(2)) {
        if ends != [None; 2] {
            let bent = Piece { range: piece.range.clone(), segment: piece.segment.with_headings([ends[0], ends[1]]) };
            if admit(&bent) {
                *piece = bent;
            }
        }
    }
}

impl Segment {
    /// A curve between the same ends that leaves and arrives in these unit directions. An end that
    /// is given none keeps its own.
    pub fn with_headings(&self, headings: [Option<Vec2>; 2]) -> Self {
        let (from, to) = (self.start(), self.end());
        let [leaving, arriving] = [0, 1].map(|end| headings[end].unwrap_or(self.tangent(end as f64)));
        let mut points = match self {
            Self::Bezier(bezier) if bezier.points().len() > 3 => bezier.points().to_vec(),
            _ => {
                // The arms of the usual cubic for an arc, which grow with the angle to the chord.
                let chord = to - from;
                let arm = |heading: Vec2| 2.0 / 3.0 * chord.length() / (1.0 + turn(heading, chord).min(2.0).cos());
                return Self::from_controls(&[from, from + leaving * arm(leaving), to - arriving * arm(arriving), to]);
            }
        };
        let last = points.len() - 1;
        for (end, handle, heading) in [(0, 1, headings[0]), (last, last - 1, headings[1].map(|heading| -heading))] {
            if let Some(heading) = heading {
                let arm = Some(points[end].distance(points[handle])).filter(|&arm| arm > 0.0);
                points[handle] = points[end] + heading * arm.unwrap_or(from.distance(to) / 3.0);
            }
        }
        Self::from_controls(&points)
    }
}

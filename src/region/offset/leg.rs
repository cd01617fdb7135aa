//! A path made ready for offsetting: no segment without length, and no cusp inside a segment.

use super::curve::slow_points;
use crate::geometry::{Path, Point, Segment, Vec2};

/// A Bézier has stopped where its speed is under this share of its size.
const STOPPED: f64 = 1e-6;

/// Lengths under this share of their coordinates, and turns under this angle, are only rounding.
const ROUNDING: f64 = 1e-13;

/// A smooth segment, with the unit directions at its ends.
#[derive(Clone, Debug)]
pub struct Leg {
    pub segment: Segment,
    pub first: Vec2,
    pub last: Vec2,
    /// Whether it starts, and ends, at a cusp of a Bézier, where the join is always round.
    pub cusps: [bool; 2],
}

impl Leg {
    /// The legs of a path, with lines that carry straight on made one.
    pub fn all_of(path: &Path) -> Vec<Self> {
        let mut legs: Vec<Self> = Vec::with_capacity(path.segments.len());
        for segment in path.segments.iter().filter(|segment| has_length(segment)) {
            if let Segment::Bezier(_) = segment {
                let pieces = smooth_pieces(segment);
                let count = pieces.len();
                legs.extend(pieces.into_iter().enumerate().map(|(i, piece)| Self::new(piece, [i > 0, i + 1 < count])));
                continue;
            }
            let leg = Self::new(segment.clone(), [false; 2]);
            match legs.last_mut() {
                Some(before) if before.runs_into(&leg) => *before = before.extended_by(&leg),
                _ => legs.push(leg),
            }
        }
        if let [first, _, .., last] = &mut legs[..]
            && path.closed
            && last.runs_into(first)
        {
            *first = last.extended_by(first);
            legs.pop();
        }
        legs
    }

    fn new(segment: Segment, cusps: [bool; 2]) -> Self {
        let first = segment.tangent(0.0);
        let last = if segment.is_line() { first } else { segment.tangent(1.0) };
        Self { segment, first, last, cusps }
    }

    /// A leg of no length.
    pub fn dot(at: Point, facing: Vec2) -> Self {
        Self { segment: Segment::Line(at, at), first: facing, last: facing, cusps: [false; 2] }
    }

    pub fn reversed(&self) -> Self {
        let cusps = [self.cusps[1], self.cusps[0]];
        Self { segment: self.segment.reversed(), first: -self.last, last: -self.first, cusps }
    }

    fn runs_into(&self, next: &Self) -> bool {
        let straight = self.last.cross(next.first).abs() <= ROUNDING && self.last.dot(next.first) > 0.0;
        straight && self.segment.is_line() && next.segment.is_line()
    }

    fn extended_by(&self, next: &Self) -> Self {
        Self::new(Segment::Line(self.segment.start(), next.segment.end()), [false; 2])
    }
}

fn has_length(segment: &Segment) -> bool {
    let size = if let Segment::Arc(_) = segment { segment.length() } else { segment.hull().size().max_side() };
    let start = segment.start();
    size > ROUNDING * start.x.abs().max(start.y.abs()) && size > f64::MIN_POSITIVE.sqrt()
}

/// What has length of a segment, cut at its cusps. A handle too short to have a direction
/// is given no length at all.
pub fn smooth_pieces(segment: &Segment) -> Vec<Segment> {
    let Segment::Bezier(bezier) = segment else {
        return [segment].into_iter().filter(|s| has_length(s)).cloned().collect();
    };
    let stopped = STOPPED * bezier.hull().size().max_side();
    let mut cuts = vec![0.0];
    let inside = |t: &f64| (1e-3..1.0 - 1e-3).contains(t);
    cuts.extend(slow_points(bezier).into_iter().filter(inside).filter(|&t| bezier.eval(t).1.length() <= stopped));
    cuts.dedup_by(|later, earlier| *later - *earlier < 1e-3);
    cuts.push(1.0);
    let piece = |range: &[f64]| {
        let mut points = bezier.controls(range[0], range[1]);
        // The start, and then the end.
        for &t in range {
            let end = segment.eval(t);
            points[0] = end;
            let handles = 1..points.len() - 1;
            points[handles]
                .iter_mut()
                .take_while(|handle| handle.distance(end) <= stopped)
                .for_each(|handle| *handle = end);
            points.reverse();
        }
        Segment::from_controls(&points)
    };
    cuts.windows(2).map(piece).filter(has_length).collect()
}

//! A curve's new path, and which part of it each part of the old path became.

use super::Span;
use crate::geometry::{Affine, Path, Segment};

/// A parameter this close to the end of a segment is its end.
const ROUNDING: f64 = 1e-9;

/// A new path for a curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Reshaping {
    path: Path,
    /// Where on the old path each new segment starts, and the last one ends: the old segment's
    /// index plus its parameter. They rise, past the old end if a closed path starts elsewhere.
    knots: Vec<f64>,
    old_segments: usize,
    mirrored: bool,
}

impl Reshaping {
    /// The path as it is.
    pub fn of(path: &Path) -> Self {
        let old_segments = path.segments.len();
        let knots = (0..=old_segments).map(|index| index as f64).collect();
        Self { path: path.clone(), knots, old_segments, mirrored: false }
    }

    /// A path whose segments start at these places of an old one.
    pub fn with_knots(path: Path, knots: Vec<f64>, old_segments: usize) -> Self {
        Self { path, knots, old_segments, mirrored: false }
    }

    pub fn transformed(path: &Path, transform: Affine) -> Self {
        let (mut segments, mut knots) = (Vec::new(), vec![0.0]);
        for (index, segment) in path.segments.iter().enumerate() {
            let pieces = segment.transformed(transform);
            knots.extend((1..=pieces.len()).map(|piece| index as f64 + piece as f64 / pieces.len() as f64));
            segments.extend(pieces);
        }
        let mirrored = transform.determinant() < 0.0;
        Self { path: Path { segments, closed: path.closed }, knots, old_segments: path.segments.len(), mirrored }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Puts another segment in the place of one. Its neighbours must be brought to its ends too.
    pub fn replace(&mut self, index: usize, segment: Segment) {
        self.path.segments[index] = segment;
    }

    /// Makes a place on the old path the start of a segment, unless one starts or ends within
    /// `tolerance` of it. Returns that segment's index, or their number for the path's end.
    pub fn cut(&mut self, segment: u32, t: f64, tolerance: f64) -> usize {
        let knot = f64::from(segment) + t;
        let index = self.knots.partition_point(|&other| other <= knot).clamp(1, self.path.segments.len()) - 1;
        let t = (knot - self.knots[index]) / (self.knots[index + 1] - self.knots[index]);
        let whole = &self.path.segments[index];
        let parts = [whole.part(0.0, t), whole.part(t, 1.0)];
        if let Some(short) = parts.iter().position(|part| part.length() <= tolerance) {
            return index + short;
        }
        self.path.segments.splice(index..=index, parts);
        self.knots.insert(index + 1, knot);
        index + 1
    }

    /// Puts one segment in the place of the segment at `index` and the next, which on a closed
    /// path may be the first.
    pub fn join(&mut self, index: usize, segment: Segment) {
        self.replace(index, segment);
        if index + 1 < self.path.segments.len() {
            self.remove(index + 1, index + 1);
        } else {
            self.knots[index + 1] = self.knots[1] + self.old_segments as f64;
            self.remove(0, 0);
        }
    }

    fn remove(&mut self, segment: usize, knot: usize) {
        self.path.segments.remove(segment);
        self.knots.remove(knot);
    }

    /// Whether left and right change places.
    pub fn is_mirrored(&self) -> bool {
        self.mirrored
    }

    /// What a span with `t0 < t1` becomes.
    pub fn carry(&self, span: Span) -> Vec<Span> {
        let pieces = self.pieces(span.segment, span.t0, span.t1);
        pieces.map(|(segment, t0, t1)| Span { segment, t0, t1, ..span.clone() }).collect()
    }

    /// Where a position of the old path lies on the new one.
    pub fn position(&self, old: f64) -> f64 {
        let old = if self.path.closed && old < self.knots[0] { old + self.old_segments as f64 } else { old };
        let index = self.knots.partition_point(|&knot| knot <= old).clamp(1, self.path.segments.len().max(1)) - 1;
        let Some(&[from, to]) = self.knots.get(index..index + 2) else { return 0.0 };
        index as f64 + ((old - from) / (to - from)).clamp(0.0, 1.0)
    }

    /// The new segments and their parameters for a stretch of an old segment.
    pub fn pieces(&self, segment: u32, t0: f64, t1: f64) -> impl Iterator<Item = (u32, f64, f64)> + '_ {
        // What lies before a closed path's new start comes at its end.
        let start = f64::from(segment);
        let wrapped = (self.path.closed && start < self.knots[0]).then_some(start + self.old_segments as f64);
        wrapped.into_iter().chain([start]).flat_map(move |start| self.pieces_from(start, t0, t1))
    }

    fn pieces_from(&self, start: f64, t0: f64, t1: f64) -> impl Iterator<Item = (u32, f64, f64)> + '_ {
        let first = self.knots.partition_point(|&knot| knot <= start + t0).saturating_sub(1);
        (self.knots.windows(2).zip(0..).skip(first))
            .take_while(move |(ends, _)| ends[0] < start + t1)
            .map(move |(ends, index)| {
                // The end of one old segment must come to the very parameter that the start of the next does.
                let offset = |t: f64| if t == 1.0 { start + 1.0 - ends[0] } else { start - ends[0] + t };
                let [t0, t1] = [t0, t1].map(|t| match offset(t) / (ends[1] - ends[0]) {
                    ..ROUNDING => 0.0,
                    t if t > 1.0 - ROUNDING => 1.0,
                    t => t,
                });
                (index, t0, t1)
            })
            .filter(|(_, t0, t1)| t0 < t1)
    }
}

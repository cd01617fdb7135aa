//! The part of a curve that a link carries.

use std::cmp::Ordering;
use std::fmt::Debug;

use smallvec::SmallVec;

use super::CurveId;

/// What the owner of an arrangement keeps on each span. The arrangement only copies and compares
/// it: spans with different tags are never fused, and an edge ends where the tag changes.
pub trait Tag: Clone + PartialEq + Debug {}

impl<T: Clone + PartialEq + Debug> Tag for T {}

/// A surviving part of one segment of a curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Span<T> {
    pub curve: CurveId,
    pub segment: u32,
    /// The segment's parameters at the start and the end. On a link they follow the link's
    /// forward half-edge, so `t0 > t1` where the curve runs the other way.
    pub t0: f64,
    pub t1: f64,
    pub tag: T,
}

pub type Spans<T> = SmallVec<[Span<T>; 1]>;

impl<T: Tag> Span<T> {
    /// The parameter a `share` of the way along: exactly the ends at 0 and 1.
    pub(super) fn at(&self, share: f64) -> f64 {
        if share == 1.0 { self.t1 } else { self.t0 + (self.t1 - self.t0) * share }
    }

    /// The part between two shares of the way, which runs backwards if they do.
    pub(super) fn part(&self, [from, to]: [f64; 2]) -> Self {
        Self { t0: self.at(from), t1: self.at(to), ..self.clone() }
    }

    /// The span as it is, or backwards.
    pub fn directed(&self, is_forward: bool) -> Self {
        self.part(if is_forward { [0.0, 1.0] } else { [1.0, 0.0] })
    }

    /// Whether it runs the way of its curve.
    pub fn is_forward(&self) -> bool {
        self.t0 <= self.t1
    }

    /// The order of curves, and then of places along them.
    pub fn order(&self, other: &Self) -> Ordering {
        let by_segment = (self.curve, self.segment).cmp(&(other.curve, other.segment));
        by_segment.then(self.t0.total_cmp(&other.t0)).then(self.t1.total_cmp(&other.t1))
    }

    /// Joins each span to the one before it, where that runs into it.
    pub fn join_runs(spans: &mut Vec<Self>) {
        spans.dedup_by(|next, span| {
            let joins = span.runs_into(next);
            if joins {
                span.t1 = next.t1;
            }
            joins
        });
    }

    /// Whether `next` takes the same segment on from here, with nothing to tell them apart.
    pub(super) fn runs_into(&self, next: &Self) -> bool {
        (self.curve, self.segment, self.t1) == (next.curve, next.segment, next.t0)
            && (self.t0 < self.t1) == (next.t0 < next.t1)
            && self.tag == next.tag
    }
}

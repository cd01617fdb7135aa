//! The records that a map is made of, and their ids.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::NONE;
use crate::geometry::Point;
use crate::kernel::grid::Cell;
use crate::picture::{Color, Ink};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(super) u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LinkId(pub(super) u32);
/// A link with a direction. Its face is on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct HalfEdgeId(pub(super) u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FaceId(pub(super) u32);
/// Later curves have greater ids, and their ink lies on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CurveId(pub(super) u32);

impl FaceId {
    pub const OUTSIDE: Self = Self(0);
}

impl CurveId {
    /// The curve at this place in a plan's list.
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl LinkId {
    pub fn forward(self) -> HalfEdgeId {
        HalfEdgeId(self.0 * 2)
    }

    /// Its forward half, then the other.
    pub fn halves(self) -> [HalfEdgeId; 2] {
        [self.forward(), self.forward().twin()]
    }
}

impl HalfEdgeId {
    pub fn link(self) -> LinkId {
        LinkId(self.0 / 2)
    }

    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }
}

/// A surviving stretch of one segment of a curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub curve: CurveId,
    pub segment: u32,
    /// The segment's parameters at the start and the end. On a link they follow the link's
    /// forward half, so `t0 > t1` where the curve runs the other way.
    pub t0: f64,
    pub t1: f64,
    pub ink: Option<Arc<Ink>>,
    /// The paint that waits on the left and the right of the way from `t0` to `t1`.
    pub dormant: [Option<Color>; 2],
}

pub type Spans = SmallVec<[Span; 1]>;

impl Span {
    /// The parameter a `share` of the way along: exactly the ends at 0 and 1.
    pub(super) fn at(&self, share: f64) -> f64 {
        if share == 1.0 { self.t1 } else { self.t0 + (self.t1 - self.t0) * share }
    }

    /// The part between two shares of the way, which runs backwards if they do.
    pub(super) fn part(&self, [from, to]: [f64; 2]) -> Self {
        let [left, right] = self.dormant;
        let dormant = if from <= to { [left, right] } else { [right, left] };
        Self { t0: self.at(from), t1: self.at(to), dormant, ..self.clone() }
    }

    /// The span as it is, or backwards.
    pub fn directed(&self, is_forward: bool) -> Self {
        self.part(if is_forward { [0.0, 1.0] } else { [1.0, 0.0] })
    }

    /// Joins each span to the one before it, where that runs into it.
    pub fn join_runs(spans: &mut Vec<Self>) {
        spans.dedup_by(|next, span| {
            let joins = span.runs_into(next);
            span.t1 = if joins { next.t1 } else { span.t1 };
            joins
        });
    }

    /// Whether `next` takes the same segment on from here, with nothing to tell them apart.
    pub(super) fn runs_into(&self, next: &Self) -> bool {
        (self.curve, self.segment, self.t1, self.dormant) == (next.curve, next.segment, next.t0, next.dormant)
            && (self.t0 < self.t1) == (next.t0 < next.t1)
            && self.ink == next.ink
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// Its cell is the one that holds this point.
    pub at: Point,
    /// One half that leaves it.
    pub half: HalfEdgeId,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct HalfEdge {
    pub origin: NodeId,
    pub next: HalfEdgeId,
    pub previous: HalfEdgeId,
    pub cycle: u32,
}

/// A corner between two chords of a link, and the share of the way along the link at which it lies.
pub(super) type Bend = (f64, Cell);

#[derive(Clone, Debug)]
pub(super) struct Link {
    /// The span that gives the link its shape.
    pub span: Span,
    /// On a map, `None` only for a lone line with one chord.
    extra: Option<Box<Extra>>,
}

#[derive(Clone, Debug, Default)]
struct Extra {
    spans: Box<[Span]>,
    bends: Box<[Bend]>,
}

impl Link {
    /// There must be a span.
    pub fn new(spans: impl IntoIterator<Item = Span>, bends: impl IntoIterator<Item = Bend>) -> Self {
        let mut spans = spans.into_iter();
        let span = spans.next().expect("a link has a span");
        let extra = Extra { spans: spans.collect(), bends: bends.into_iter().collect() };
        Self { span, extra: (extra.spans.len() + extra.bends.len() > 0).then(|| Box::new(extra)) }
    }

    pub fn mark_curved(&mut self) {
        self.extra.get_or_insert_default();
    }

    /// Whether it is a lone line with one chord, which is known without a look at its curve.
    pub fn is_plain(&self) -> bool {
        self.extra.is_none()
    }

    pub fn spans(&self) -> impl Iterator<Item = &Span> + Clone {
        std::iter::once(&self.span).chain(self.extra.iter().flat_map(|extra| &extra.spans))
    }

    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        std::iter::once(&mut self.span).chain(self.extra.iter_mut().flat_map(|extra| &mut extra.spans))
    }

    pub fn bends(&self) -> &[Bend] {
        self.extra.as_ref().map_or(&[], |extra| &extra.bends)
    }

    /// The link as it is, or backwards.
    pub fn directed(&self, is_forward: bool) -> Self {
        if is_forward {
            return self.clone();
        }
        let bends = self.bends().iter().rev().map(|&(share, cell)| (1.0 - share, cell));
        Self::new(self.spans().map(|span| span.directed(false)), bends)
    }
}

/// One cycle of halves: a face's outer boundary, or the hole of an island in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cycle {
    pub half: HalfEdgeId,
    pub length: u32,
    /// Of the true curves; negative for a hole.
    pub area: f64,
    pub face: FaceId,
    /// The holes before and after it in its face's list.
    pub neighbours: [u32; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Face {
    pub outer: u32,
    pub first_hole: u32,
    pub holes: u32,
    /// The sum of its cycles' areas.
    pub area: f64,
    pub paint: Option<Color>,
}

impl Face {
    pub fn new(paint: Option<Color>) -> Self {
        Self { outer: NONE, first_hole: NONE, holes: 0, area: 0.0, paint }
    }
}

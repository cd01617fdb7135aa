//! The records that an arrangement is made of.

use super::ids::CycleId;
use super::{FaceId, HalfEdgeId, NodeId, Span, Tag};
use crate::geometry::Point;
use crate::kernel::grid::Cell;

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// Its cell is the one that holds this point.
    pub at: Point,
    /// One half that leaves it.
    pub half: HalfEdgeId,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct HalfEdge {
    /// That of its link.
    pub generation: u32,
    pub origin: NodeId,
    /// The indices of its neighbours along its cycle.
    pub next: u32,
    pub previous: u32,
    pub cycle: CycleId,
}

/// A corner between two chords of a link, and the share of the way along the link at which it lies.
pub(super) type Bend = (f64, Cell);

#[derive(Clone, Debug)]
pub(super) struct Link<T> {
    /// The span that gives the link its shape.
    pub span: Span<T>,
    /// On a map, `None` only for a lone line with one chord.
    extra: Option<Box<Extra<T>>>,
}

#[derive(Clone, Debug)]
struct Extra<T> {
    spans: Box<[Span<T>]>,
    bends: Box<[Bend]>,
}

impl<T: Tag> Link<T> {
    /// There must be a span.
    pub fn new(spans: impl IntoIterator<Item = Span<T>>, bends: impl IntoIterator<Item = Bend>) -> Self {
        let mut spans = spans.into_iter();
        let span = spans.next().expect("a link has a span");
        let extra = Extra { spans: spans.collect(), bends: bends.into_iter().collect() };
        Self { span, extra: (extra.spans.len() + extra.bends.len() > 0).then(|| Box::new(extra)) }
    }

    pub fn mark_curved(&mut self) {
        self.extra.get_or_insert_with(|| Box::new(Extra { spans: Box::default(), bends: Box::default() }));
    }

    /// Whether it is a lone line with one chord, which is known without a look at its curve.
    pub fn is_plain(&self) -> bool {
        self.extra.is_none()
    }

    pub fn spans(&self) -> impl Iterator<Item = &Span<T>> + Clone {
        std::iter::once(&self.span).chain(self.extra.iter().flat_map(|extra| &extra.spans))
    }

    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span<T>> {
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

/// A closed walk of half-edges with one face on its left: that face's outer boundary, or a hole in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cycle {
    pub half: HalfEdgeId,
    /// How many half-edges it has.
    pub length: u32,
    /// Of the true curves; negative for a hole.
    pub area: f64,
    pub face: FaceId,
    /// The holes before and after it in its face's list.
    pub neighbours: [CycleId; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Face {
    pub outer: CycleId,
    pub first_hole: CycleId,
    pub holes: u32,
    /// The sum of its cycles' areas.
    pub area: f64,
}

impl Face {
    /// A face that has no cycles yet.
    pub const EMPTY: Self = Self { outer: CycleId::NONE, first_hole: CycleId::NONE, holes: 0, area: 0.0 };
}

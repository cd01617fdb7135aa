//! The kinds of thing that an overlay numbers.

use crate::base::{TypedIndex, typed_index};
use crate::kernel::grid::Cell;
use crate::kernel::snap::NodedCurves;

typed_index! {
    /// A hot pixel.
    pub struct NodeId;
    /// A piece of the weld, or a source if all are lines. Each has a route of nodes.
    pub struct PieceId;
    /// A place in the routes, which lie end to end. It also names the chord that starts there.
    pub struct StopId;
    /// A run of chords between two junctions.
    pub struct EdgeId;
    /// An edge in one of its two directions. Twins differ in the lowest bit.
    pub struct HalfEdgeId;
    /// A closed walk of half-edges with one face on its left.
    pub struct CycleId;
}

impl StopId {
    #[inline]
    pub fn offset(self, by: isize) -> Self {
        Self::at(self.index().wrapping_add_signed(by))
    }
}

impl EdgeId {
    /// The half that runs the way of the edge's pieces.
    #[inline]
    pub fn forward(self) -> HalfEdgeId {
        HalfEdgeId(2 * self.0)
    }

    #[inline]
    pub fn backward(self) -> HalfEdgeId {
        HalfEdgeId(2 * self.0 + 1)
    }
}

impl HalfEdgeId {
    #[inline]
    pub fn edge(self) -> EdgeId {
        EdgeId(self.0 / 2)
    }

    #[inline]
    pub fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Itself, or else its twin.
    #[inline]
    pub fn directed(self, same_way: bool) -> Self {
        Self(self.0 ^ u32::from(!same_way))
    }
}

impl NodedCurves {
    #[inline]
    pub(super) fn cell_of(&self, node: NodeId) -> Cell {
        self.cells[node.index()]
    }

    #[inline]
    pub(super) fn node_at(&self, stop: StopId) -> NodeId {
        NodeId(self.routes.items[stop.index()])
    }
}

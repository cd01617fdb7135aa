//! The half-edges of some noded curves, and the cycles that they form: a DCEL that is built once.
//!
//! Invariant: going on from a half-edge by `next` keeps one face on the left. Of edges that coincide,
//! only the first is in any cycle. Edges are numbered by where they start, which keeps neighbours
//! close in memory.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::ids::{CycleId, EdgeId, HalfEdgeId, NodeId, PieceId, StopId};
use super::{chains, holes};
use crate::base::{IndexVec, JaggedVec, NONE, ReadAhead, TypedIndex, in_batches};
use crate::kernel::grid::{Cell, Chord, sort_fan};
use crate::kernel::snap::NodedCurves;

#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub first: StopId,
    pub last: StopId,
    /// The piece that it starts on.
    pub piece: PieceId,
}

impl Edge {
    /// The piece and the first stop of each of its chords.
    pub fn chords(self, noded: &NodedCurves) -> impl Iterator<Item = (PieceId, StopId)> + Clone {
        let mut piece = self.piece.index();
        let stops = (self.first.index()..self.last.index()).map(StopId::at);
        // Where one piece ends and the next starts, the same node has two stops.
        stops.filter(|&stop| noded.node_at(stop) != noded.node_at(stop.offset(1))).map(move |stop| {
            while noded.routes.range(piece).end <= stop.index() {
                piece += 1;
            }
            (PieceId::at(piece), stop)
        })
    }

    #[inline]
    pub fn is_one_chord(self) -> bool {
        self.last == self.first.offset(1)
    }
}

/// The cycle round the outside of one connected part, which is a hole in some face.
#[derive(Clone, Copy)]
pub struct Hole {
    pub cycle: CycleId,
    /// Another cycle of that face. `NONE` if nothing lies to the left, so that the face is the outside.
    pub host: CycleId,
}

#[derive(Default)]
pub struct Graph {
    pub edges: IndexVec<EdgeId, Edge>,
    /// The junction that each half leaves.
    pub origins: IndexVec<HalfEdgeId, NodeId>,
    /// The edges of several chords, in the order of the routes, which is how their nodes lie in memory.
    pub long: Vec<EdgeId>,
    /// Chains each edge to the next that coincides with it, by the half that runs the way of the first
    /// one's forward half. Empty if none coincide.
    pub copies: IndexVec<EdgeId, HalfEdgeId>,
    /// The next half with the same face on its left, or `NONE` for a copy.
    pub next: IndexVec<HalfEdgeId, HalfEdgeId>,
    pub cycle: IndexVec<HalfEdgeId, CycleId>,
    /// The halves of each cycle.
    pub cycles: JaggedVec<HalfEdgeId>,
    pub holes: Vec<Hole>,
}

/// For each junction, a linked list of the edges that end there.
struct Arrivals {
    latest: IndexVec<NodeId, EdgeId>,
    earlier: IndexVec<EdgeId, EdgeId>,
}

/// What joining some junctions finds besides.
#[derive(Default)]
struct Finds {
    /// Pairs of a forward half that is in a cycle, and one that coincides with it.
    copies: Vec<[HalfEdgeId; 2]>,
    /// The halves that leave *tips*: junctions whose neighbours are all to their right, or straight above.
    tips: Vec<HalfEdgeId>,
}

impl Graph {
    pub fn new(noded: &NodedCurves) -> Self {
        let mut graph = chains::edges_of(noded);
        let tips = graph.join_at_junctions(noded);
        graph.find_cycles();
        graph.holes = holes::of(&graph, noded, &tips);
        graph
    }

    /// The halves that lie on a half of some cycle and run the same way, itself first.
    #[inline]
    pub fn bundle(&self, half: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> + '_ {
        let copy = |half: &HalfEdgeId| self.copies.get(half.edge()).copied().filter(|&copy| copy != HalfEdgeId::NONE);
        std::iter::successors(Some(half.edge().forward()), copy).map(move |member| member.directed(half.is_forward()))
    }

    /// Whether an edge is in a cycle, and no copy.
    #[inline]
    pub fn is_original(&self, edge: EdgeId) -> bool {
        self.copies.items.is_empty() || self.next[edge.forward()] != HalfEdgeId::NONE
    }

    /// Visits the chords of a half, each running its way, in the order of the edge.
    #[inline]
    pub fn visit_chords(&self, noded: &NodedCurves, half: HalfEdgeId, mut visit: impl FnMut(Chord)) {
        let edge = self.edges[half.edge()];
        if edge.is_one_chord() {
            return visit(Chord { a: self.start(noded, half), b: self.start(noded, half.twin()) });
        }
        for pair in noded.routes.items[edge.first.index()..=edge.last.index()].windows(2) {
            let (a, b) = (noded.cells[pair[0] as usize], noded.cells[pair[1] as usize]);
            visit(if half.is_forward() { Chord { a, b } } else { Chord { a: b, b: a } });
        }
    }

    #[inline]
    pub fn start(&self, noded: &NodedCurves, half: HalfEdgeId) -> Cell {
        noded.cell_of(self.origins[half])
    }

    /// The far end of a half's first chord.
    #[inline]
    fn heading(&self, noded: &NodedCurves, half: HalfEdgeId) -> Cell {
        let edge = &self.edges[half.edge()];
        if edge.is_one_chord() {
            return self.start(noded, half.twin());
        }
        noded.cell_of(noded.node_at(if half.is_forward() { edge.first.offset(1) } else { edge.last.offset(-1) }))
    }

    /// Fills in `next` and `copies`, and returns the halves that leave tips.
    fn join_at_junctions(&mut self, noded: &NodedCurves) -> Vec<HalfEdgeId> {
        let mut latest = IndexVec::tabulate(noded.cells.len(), |_| EdgeId::NONE);
        let arrive = |edge: EdgeId| std::mem::replace(&mut latest[self.origins[edge.backward()]], edge);
        let earlier: Vec<EdgeId> = self.edges.ids().map(arrive).collect();
        let arrivals = Arrivals { latest, earlier: earlier.into() };

        // Each half's entry is written by the one thread that has the junction at its end.
        let next = IndexVec::tabulate(self.origins.len(), |_| AtomicU32::new(NONE));
        let finds = in_batches(noded.cells.len(), |nodes| self.join_batch(noded, nodes, &arrivals, &next));
        let plain = |half: AtomicU32| HalfEdgeId::at(half.into_inner() as usize);
        self.next = next.items.into_iter().map(plain).collect::<Vec<_>>().into();
        for &[original, copy] in finds.iter().flat_map(|finds| &finds.copies) {
            self.copies.items.resize(self.edges.len(), HalfEdgeId::NONE);
            self.copies[copy.edge()] = std::mem::replace(&mut self.copies[original.edge()], copy);
        }
        finds.into_iter().flat_map(|finds| finds.tips).collect()
    }

    /// Sorts the *fan* of halves that leave each junction by angle. A half that arrives then goes on
    /// along the one that is next clockwise from its twin.
    fn join_batch(
        &self,
        noded: &NodedCurves,
        nodes: Range<usize>,
        arrivals: &Arrivals,
        next: &IndexVec<HalfEdgeId, AtomicU32>,
    ) -> Finds {
        let (mut finds, mut fan) = (Finds::default(), Vec::new());
        let (ends, _) = self.origins.items.as_chunks::<2>();
        let mut leaving = ends.partition_point(|[from, _]| from.index() < nodes.start);
        for node in nodes.map(NodeId::at) {
            fan.clear();
            while ends.get(leaving).is_some_and(|&[from, _]| from == node) {
                let half = EdgeId::at(leaving).forward();
                fan.push((self.heading(noded, half), half));
                leaving += 1;
            }
            let mut arriving = arrivals.latest[node];
            while arriving != EdgeId::NONE {
                fan.push((self.heading(noded, arriving.backward()), arriving.backward()));
                arriving = arrivals.earlier[arriving];
            }
            if fan.is_empty() {
                continue;
            }
            let center = noded.cell_of(node);
            sort_fan(center, &mut fan);
            fan.dedup_by(|&mut (heading, copy), &mut (first_heading, first)| {
                // Both ends see a copy. It is noted at the one that the original leaves.
                if heading == first_heading && first.is_forward() {
                    finds.copies.push([first, copy]);
                }
                heading == first_heading
            });
            if fan.iter().all(|&(heading, _)| heading > center) {
                finds.tips.extend(fan.iter().map(|&(_, half)| half));
            }
            let mut clockwise = fan[fan.len() - 1].1;
            for &(_, half) in &fan {
                next[half.twin()].store(clockwise.index() as u32, Relaxed);
                clockwise = half;
            }
        }
        finds
    }

    fn find_cycles(&mut self) {
        let (mut cycle, mut cycles) = (IndexVec::tabulate(self.next.len(), |_| CycleId::NONE), JaggedVec::default());
        cycles.items.reserve(self.next.len());
        let mut ahead = ReadAhead::new(&self.next.items);
        for first in self.next.ids() {
            if (cycle[first] != CycleId::NONE) | (self.next[first] == HalfEdgeId::NONE) {
                continue;
            }
            ahead.reach(first.index());
            let (id, mut half) = (CycleId::at(cycles.len()), first);
            // `next` is a permutation, so the walk comes back.
            loop {
                cycle[half] = id;
                cycles.items.push(half);
                half = self.next[half];
                if half == first {
                    break;
                }
            }
            cycles.close();
        }
        (self.cycle, self.cycles) = (cycle, cycles);
    }
}

//! Finds the cycles that are holes, and the face that each lies in.
//!
//! A hole runs clockwise, so its exact area is not positive. A ray that goes left from its leftmost
//! point first meets another cycle of the same face, or nothing if that is the outside.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::graph::{Graph, Hole};
use super::ids::{CycleId, EdgeId, HalfEdgeId};
use super::rays::nearest_leftwards;
use crate::base::{IndexVec, TypedIndex, in_batches, tabulate};
use crate::kernel::grid::Chord;
use crate::kernel::snap::NodedCurves;

/// `tips` are the halves that leave junctions with no neighbour to their left.
pub fn of(graph: &Graph, noded: &NodedCurves, tips: &[HalfEdgeId]) -> Vec<Hole> {
    let holes = clockwise_cycles(graph, noded, tips);
    let leftmost = |hole: usize| {
        let halves = &graph.cycles[holes[hole].index()];
        let mut corner = graph.start(noded, halves[0]);
        for &half in halves {
            graph.visit_chords(noded, half, |chord| corner = corner.min(chord.a));
        }
        corner
    };
    // A ray only meets walls from their right, where the half that goes down has its face.
    let walls = |slot: usize, found: &mut dyn FnMut(Chord, HalfEdgeId)| {
        if let Some(half) = edge_in(graph, slot).map(EdgeId::forward) {
            graph.visit_chords(noded, half, |chord| found(chord, half.directed(chord.a.y >= chord.b.y)));
        }
    };
    let hits = match holes.len() {
        0 | 1 => vec![None],
        count => nearest_leftwards(&tabulate(count, leftmost), slots(graph), walls),
    };
    let hole = |(cycle, hit): (CycleId, Option<HalfEdgeId>)| Hole {
        cycle,
        host: hit.map_or(CycleId::NONE, |half| graph.cycle[half]),
    };
    holes.into_iter().zip(hits).map(hole).collect()
}

fn clockwise_cycles(graph: &Graph, noded: &NodedCurves, tips: &[HalfEdgeId]) -> Vec<CycleId> {
    // A hole passes the leftmost point of its part, which is a tip or lies within a long edge.
    let mut may_be_hole: IndexVec<CycleId, bool> = vec![false; graph.cycles.len()].into();
    for half in tips.iter().copied().chain(graph.long.iter().flat_map(|edge| [edge.forward(), edge.backward()])) {
        if graph.cycle[half] != CycleId::NONE {
            may_be_hole[graph.cycle[half]] = true;
        }
    }
    let areas = IndexVec::<CycleId, _>::tabulate(graph.cycles.len(), |_| AtomicI64::new(0));
    in_batches(slots(graph), |batch| {
        for edge in batch.filter_map(|slot| edge_in(graph, slot)) {
            let (left, right) = (graph.cycle[edge.forward()], graph.cycle[edge.backward()]);
            if may_be_hole[left] | may_be_hole[right] {
                let mut swept = 0_i64;
                graph.visit_chords(noded, edge.forward(), |chord| swept = swept.wrapping_add(chord.swept()));
                for (cycle, swept) in [(left, swept), (right, swept.wrapping_neg())] {
                    if may_be_hole[cycle] {
                        areas[cycle].fetch_add(swept, Relaxed);
                    }
                }
            }
        }
    });
    areas.ids().filter(|&cycle| may_be_hole[cycle] && areas[cycle].load(Relaxed) <= 0).collect()
}

/// The edges are gone through in the order that reads memory most nearly in sequence: those of one
/// chord by their numbers, and then the long ones by their routes. This is how many slots that takes.
fn slots(graph: &Graph) -> usize {
    graph.edges.len() + graph.long.len()
}

/// The edge in a slot, if it has one. Each edge that is in a cycle is in one slot.
#[inline]
fn edge_in(graph: &Graph, slot: usize) -> Option<EdgeId> {
    let edge = match graph.edges.items.get(slot) {
        Some(edge) => edge.is_one_chord().then_some(EdgeId::at(slot))?,
        None => graph.long[slot - graph.edges.len()],
    };
    graph.is_original(edge).then_some(edge)
}

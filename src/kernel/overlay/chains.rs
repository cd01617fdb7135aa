//! Joins the chords of the routes into edges, each of which runs from junction to junction.
//!
//! A node is a *junction* unless exactly one route passes it, and goes on without turning back. So a
//! polygon that crosses nothing is one edge.

use super::graph::{Edge, Graph};
use super::ids::{EdgeId, NodeId, PieceId, StopId};
use crate::base::{IndexVec, TypedIndex};
use crate::kernel::snap::NodedCurves;

/// One chord of a route.
struct RouteChord {
    piece: PieceId,
    stop: StopId,
    from: NodeId,
    to: NodeId,
    /// Whether it starts where the chord before it ended, and does not turn back along it.
    goes_on: bool,
}

#[inline]
fn visit_chords(noded: &NodedCurves, mut visit: impl FnMut(RouteChord)) {
    let mut last = [NodeId::NONE; 2];
    for (piece, route) in noded.routes.iter().enumerate() {
        if route.first().is_some_and(|&node| node as usize != last[1].index()) {
            last = [NodeId::NONE; 2];
        }
        for (stop, pair) in (noded.routes.range(piece).start..).zip(route.windows(2)) {
            let (from, to) = (NodeId::at(pair[0] as usize), NodeId::at(pair[1] as usize));
            let goes_on = last[1] == from && last[0] != to;
            visit(RouteChord { piece: PieceId::at(piece), stop: StopId::at(stop), from, to, goes_on });
            last = [from, to];
        }
    }
}

/// For each junction, the number of the first edge that leaves it; and how many edges there are.
fn number_edges(noded: &NodedCurves) -> (IndexVec<NodeId, EdgeId>, usize) {
    /// Added to the count of the chords that leave a node if a route starts, ends or turns back there.
    const BREAK: u32 = 1 << 31;
    let mut leaving = IndexVec::<NodeId, u32>::tabulate(noded.cells.len(), |_| 0);
    let mut reached = None;
    visit_chords(noded, |chord| {
        leaving[chord.from] += 1;
        if !chord.goes_on {
            leaving[chord.from] |= BREAK;
            leaving[reached.unwrap_or(chord.from)] |= BREAK;
        }
        reached = Some(chord.to);
    });
    if let Some(last) = reached {
        leaving[last] |= BREAK;
    }
    let mut count = 0;
    let first_edge = |leaving: u32| {
        if leaving == 1 {
            return EdgeId::NONE;
        }
        let first = EdgeId::at(count);
        count += (leaving & !BREAK) as usize;
        first
    };
    let firsts: Vec<EdgeId> = leaving.items.into_iter().map(first_edge).collect();
    (firsts.into(), count)
}

/// A graph that has only its edges, in the order of the nodes that they start at.
pub fn edges_of(noded: &NodedCurves) -> Graph {
    let (mut free, count) = number_edges(noded);
    let mut graph = Graph {
        edges: IndexVec::tabulate(count, |_| Edge::default()),
        origins: IndexVec::tabulate(2 * count, |_| NodeId::NONE),
        ..Graph::default()
    };
    let mut open = EdgeId::NONE;
    visit_chords(noded, |RouteChord { piece, stop, from, to, .. }| {
        if free[from] == EdgeId::NONE {
            if graph.edges[open].is_one_chord() {
                graph.long.push(open);
            }
            graph.edges[open].last = stop.offset(1);
        } else {
            open = free[from];
            free[from] = EdgeId::at(open.index() + 1);
            graph.edges[open] = Edge { first: stop, last: stop.offset(1), piece };
            graph.origins[open.forward()] = from;
        }
        graph.origins[open.backward()] = to;
    });
    graph
}

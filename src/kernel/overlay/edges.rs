//! Reads an overlay off as the stretches of its sources that a caller wants to keep.

use super::{Overlay, Spot};
use crate::base::{NONE, Result, limits};
use crate::geometry::Point;

/// A stretch of one source, between two nodes where something happens.
#[derive(Clone, Copy, Debug)]
pub struct OverlayEdge {
    pub source: u32,
    pub t: [f64; 2],
    pub ends: [Point; 2],
    /// The labels on the left and the right.
    pub sides: [u32; 2],
    /// Strips that coincide differ here in the lowest bit at most, and do if they run opposite ways.
    pub coincidence_id: u32,
}

/// One chord of one source.
struct SourceChord {
    source: u32,
    piece: u32,
    nodes: [u32; 2],
    /// The half in a cycle that it runs along.
    half: u32,
    /// As for an edge.
    coincidence_id: u32,
    /// Exact at the ends of a piece, and a guess between them.
    t: [f64; 2],
    is_exact: [bool; 2],
}

impl Overlay<'_> {
    /// The stretches for which `keep` holds, given the source and the labels beside it, in the
    /// order of the sources. They end wherever anything else that is kept does, or meets them.
    pub fn edges(&self, keep: impl Fn(u32, [u32; 2]) -> bool) -> Result<Vec<OverlayEdge>> {
        let sides = |half: u32| [self.labels[half as usize], self.labels[half as usize ^ 1]];
        let mut steps = Vec::new();
        self.walk_sources(|step| {
            steps.extend(keep(step.source, sides(step.half)).then_some(step));
            limits::POINTS.check(steps.len())
        })?;
        let (mut spots, mut is_used) =
            (vec![Spot::default(); self.noded.cells.len()], vec![false; self.noded.routes.items.len()]);
        for step in steps.iter().filter(|step| !std::mem::replace(&mut is_used[step.coincidence_id as usize / 2], true))
        {
            step.nodes.into_iter().for_each(|node| spots[node as usize].meet(step.piece));
        }
        let follows = |p: &SourceChord, q: &SourceChord| {
            p.source == q.source
                && p.t[1] == q.t[0]
                && p.nodes[1] == q.nodes[0]
                && p.coincidence_id / 2 != q.coincidence_id / 2
        };
        for run in steps.chunk_by(follows) {
            (spots[run[0].nodes[0] as usize].degree, spots[run[run.len() - 1].nodes[1] as usize].degree) = (1, 1);
        }
        let edge = |run: &[SourceChord]| {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let ends = [first.nodes[0], last.nodes[1]].map(|node| self.position(node, spots[node as usize].pieces));
            let t = [(first, 0), (last, 1)].map(|(step, end)| match step.is_exact[end] {
                true => step.t[end],
                false => self.sources[step.source as usize].nearest_from(ends[end], step.t[end]),
            });
            let coincidence_id = run.iter().map(|step| step.coincidence_id).fold(NONE, u32::min);
            OverlayEdge { source: first.source, t, ends, sides: sides(first.half), coincidence_id }
        };
        let goes_on = |p: &SourceChord, q: &SourceChord| follows(p, q) && spots[q.nodes[0] as usize].degree == 2;
        Ok(steps.chunk_by(goes_on).map(edge).collect())
    }

    fn walk_sources(&self, mut visit: impl FnMut(SourceChord) -> Result<()>) -> Result<()> {
        let (graph, routes) = (&self.graph, &self.noded.routes);
        // The half and the coincidence_id of the chord that starts at each stop.
        let mut ways = vec![[NONE; 2]; routes.items.len()];
        for half in (0..graph.next.len() as u32).step_by(2).filter(|&half| graph.next[half as usize] != NONE) {
            let edge = graph.edges[half as usize / 2];
            (edge.stops[0]..edge.stops[1]).for_each(|stop| ways[stop as usize] = [half, 2 * stop]);
            for copy in graph.bundle(half).skip(1) {
                ways[graph.edges[copy as usize / 2].stops[0] as usize] =
                    [half, 2 * edge.stops[0]].map(|way| way ^ (copy & 1));
            }
        }
        for index in 0..routes.len() as u32 {
            let piece = self.piece(index);
            let (leader, same_way) = piece.coincident_with.unwrap_or((index, true));
            let (led, stops) = (self.piece(leader), routes.range(leader as usize));
            let count = stops.len().saturating_sub(1);
            let stop = |passed: usize| if same_way { stops.start + passed } else { stops.end - 1 - passed };
            let t = |passed: usize| {
                let along = |t: &f64| (t - led.t0) / (led.t1 - led.t0);
                let share = self.noded.params.get(stop(passed)).map_or(passed as f64 / count as f64, along);
                match passed {
                    0 => piece.t0,
                    _ if passed == count => piece.t1,
                    _ if share.is_nan() => piece.t0,
                    _ => piece.t0 + (piece.t1 - piece.t0) * if same_way { share } else { 1.0 - share },
                }
            };
            for passed in 0..count {
                let [half, coincidence_id] =
                    ways[stop(passed).min(stop(passed + 1))].map(|way| way ^ u32::from(!same_way));
                let (nodes, t) =
                    ([passed, passed + 1].map(|passed| routes.items[stop(passed)]), [t(passed), t(passed + 1)]);
                let is_exact = [passed == 0, passed + 1 == count];
                visit(SourceChord { source: piece.source, piece: leader, nodes, half, coincidence_id, t, is_exact })?;
            }
        }
        Ok(())
    }
}

//! Reads an overlay off as the stretches of its sources that a caller wants to keep.

use super::Overlay;
use super::graph::NONE;
use crate::geometry::Point;

/// A stretch of one source, between two nodes where something happens.
#[derive(Clone, Copy, Debug)]
pub struct Strip {
    pub source: u32,
    pub t: [f64; 2],
    pub ends: [Point; 2],
    /// The labels on the left and the right.
    pub sides: [u32; 2],
    /// Strips that coincide differ here in the lowest bit at most, and do if they run opposite ways.
    pub track: u32,
}

/// One edge of one source.
struct Step {
    source: u32,
    /// The half in a cycle that it runs along.
    half: u32,
    /// Exact at the ends of a piece, and a guess between them.
    t: [f64; 2],
    is_exact: [bool; 2],
}

impl Overlay<'_> {
    /// The stretches for which `keep` holds, given the source and the labels beside it, in the
    /// order of the sources. They end wherever anything else that is kept does, or meets them.
    pub fn strips(&self, keep: impl Fn(u32, [u32; 2]) -> bool) -> Vec<Strip> {
        let origin = |half: u32| self.graph.origin[half as usize] as usize;
        let sides = |half: u32| [self.labels[half as usize], self.labels[half as usize ^ 1]];
        let mut steps = Vec::new();
        self.walk_sources(|step| steps.extend(keep(step.source, sides(step.half)).then_some(step)));
        let mut is_used = vec![false; self.graph.source.len()];
        steps.iter().for_each(|step| is_used[step.half as usize / 2] = true);
        let (positions, mut degree) =
            self.place_nodes((0..is_used.len() as u32).filter(|&edge| is_used[edge as usize]));
        let follows =
            |p: &Step, q: &Step| p.source == q.source && p.t[1] == q.t[0] && origin(p.half ^ 1) == origin(q.half);
        for run in steps.chunk_by(follows) {
            (degree[origin(run[0].half)], degree[origin(run[run.len() - 1].half ^ 1)]) = (3, 3);
        }
        let strip = |run: &[Step]| {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let ends = [positions[origin(first.half)], positions[origin(last.half ^ 1)]];
            let t = [(first, 0), (last, 1)].map(|(step, end)| match step.is_exact[end] {
                true => step.t[end],
                false => self.sources[step.source as usize].nearest_from(ends[end], step.t[end]),
            });
            let track = run.iter().map(|step| step.half).fold(NONE, u32::min);
            Strip { source: first.source, t, ends, sides: sides(first.half), track }
        };
        steps.chunk_by(|p, q| follows(p, q) && degree[origin(q.half)] == 2).map(strip).collect()
    }

    fn walk_sources(&self, mut visit: impl FnMut(Step)) {
        let graph = &self.graph;
        let mut leaders = vec![NONE; graph.source.len()];
        for half in (0..graph.next.len() as u32).step_by(2).filter(|&half| graph.next[half as usize] != NONE) {
            graph.bundle(half).for_each(|member| leaders[member as usize / 2] = half ^ (member & 1));
        }
        for index in 0..self.net.routes.len() as u32 {
            let piece = self.piece(index);
            let (leader, same_way) = piece.twin.unwrap_or((index, true));
            let (led, stops) = (self.piece(leader), self.net.routes.range(leader as usize));
            let first_edge = graph.source.partition_point(|source| source.0 < leader);
            let count = stops.len().saturating_sub(1);
            let t = |passed: usize| {
                let stop = if same_way { stops.start + passed } else { stops.end - 1 - passed };
                let share = self
                    .net
                    .params
                    .get(stop)
                    .map_or(passed as f64 / count as f64, |t| (t - led.t0) / (led.t1 - led.t0));
                match passed {
                    0 => piece.t0,
                    _ if passed == count => piece.t1,
                    _ if share.is_nan() => piece.t0,
                    _ => piece.t0 + (piece.t1 - piece.t0) * if same_way { share } else { 1.0 - share },
                }
            };
            for passed in 0..count {
                let half =
                    if same_way { leaders[first_edge + passed] } else { leaders[first_edge + count - 1 - passed] ^ 1 };
                let is_exact = [passed == 0, passed + 1 == count];
                visit(Step { source: piece.source, half, t: [t(passed), t(passed + 1)], is_exact });
            }
        }
    }
}

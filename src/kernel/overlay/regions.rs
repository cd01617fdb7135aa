//! Reads an overlay off as regions.

use rayon::prelude::*;

use super::ids::{CycleId, HalfEdgeId, NodeId, PieceId, StopId};
use super::{Incidence, Overlay, WELD_STEPS};
use crate::base::{IndexVec, TypedIndex, UnionFind};
use crate::geometry::Path;
use crate::kernel::rings::{self, Run};

/// So many rings are worth a task of their own.
const RINGS_A_TASK: usize = 16;

impl<'a> Overlay<'a> {
    /// The connected regions of each label but 0: an outer ring, then its holes. Rings that are
    /// thinner than the grid can tell are left out.
    pub fn regions(&self) -> Vec<(u32, Vec<Path>)> {
        let (graph, labels) = (&self.graph, &self.labels);
        let trace = || rings::trace(&labels.items, &graph.next.items, &graph.origins.items, self.noded.cells.len());
        let (rings, (borders, parts)) = rayon::join(trace, || (self.borders(), self.parts()));
        let to_path = |runs: &mut Vec<_>, index: usize| {
            let (is_outer, path) = self.path_of(&rings[index], &borders, runs)?;
            let first = rings[index][0];
            Some((parts[graph.cycle[first]] as usize, labels[first], is_outer, path))
        };
        let paths: Vec<_> =
            (0..rings.len()).into_par_iter().with_min_len(RINGS_A_TASK).map_init(Vec::new, to_path).collect();
        rings::assemble(graph.cycles.len(), paths.into_iter().flatten())
    }

    /// Whether a ring runs counter-clockwise, and its true curves. `None` if it is about a step thin.
    fn path_of(
        &self,
        ring: &[HalfEdgeId],
        borders: &IndexVec<NodeId, Incidence>,
        runs: &mut Vec<Run<'a>>,
    ) -> Option<(bool, Path)> {
        let (mut double_area, mut girth) = (0_i64, 0);
        runs.clear();
        for &half in ring {
            self.graph.visit_chords(&self.noded, half, |chord| {
                double_area = double_area.wrapping_add(chord.swept());
                girth += chord.a.steps_to(chord.b);
            });
            self.add_runs(half, borders[self.graph.origins[half]], runs);
        }
        let step = self.grid.step;
        let path = rings::ring(runs, if self.is_flat { step } else { WELD_STEPS * step });
        let is_thin = double_area.abs() <= 2 * girth && path.area().abs() <= girth as f64 * step * step;
        (!is_thin).then_some((double_area > 0, path))
    }

    /// The borders between labels that meet at each junction.
    fn borders(&self) -> IndexVec<NodeId, Incidence> {
        let mut borders: IndexVec<NodeId, _> = vec![Incidence::default(); self.noded.cells.len()].into();
        for id in self.graph.edges.ids().filter(|edge| self.labels[edge.forward()] != self.labels[edge.backward()]) {
            let edge = self.graph.edges[id];
            let last =
                if edge.is_one_chord() { edge.piece } else { PieceId::at(self.noded.routes.holder(edge.last.index())) };
            borders[self.graph.origins[id.forward()]].add(edge.piece);
            borders[self.graph.origins[id.backward()]].add(last);
        }
        borders
    }

    /// For each cycle, a number for the connected region that it is in.
    fn parts(&self) -> IndexVec<CycleId, u32> {
        let mut parts = UnionFind::new(self.graph.cycles.len());
        for (sides, cycles) in self.labels.items.chunks_exact(2).zip(self.graph.cycle.items.chunks_exact(2)) {
            if sides[0] == sides[1] && sides[0] != 0 {
                parts.join(cycles[0].min(cycles[1]).index(), cycles[0].max(cycles[1]).index());
            }
        }
        for hole in self.graph.holes.iter().filter(|hole| hole.host != CycleId::NONE) {
            parts.join(hole.host.index(), hole.cycle.index());
        }
        parts.into_roots().into()
    }

    /// Adds a run for each chord of a half, given the borders at the junction that it leaves.
    fn add_runs(&self, half: HalfEdgeId, at_junction: Incidence, runs: &mut Vec<Run<'a>>) {
        let (edge, junction) = (self.graph.edges[half.edge()], self.graph.origins[half]);
        let stops = |first: StopId| if half.is_forward() { [first, first.offset(1)] } else { [first.offset(1), first] };
        let run = |piece: PieceId, stops: [StopId; 2], node: NodeId| {
            let segment = self.sources[self.source_of(piece) as usize];
            let borders = if node == junction { at_junction } else { Incidence { pieces: [piece; 2], degree: 2 } };
            Run {
                segment: (!self.is_flat || segment.is_line()).then_some(segment),
                t: stops.map(|stop| self.noded.params.get(stop.index()).copied().unwrap_or(0.0)),
                from: self.position(node, borders.pieces),
                is_pinned: borders.degree != 2 || (self.is_flat && self.noded.tight[node.index()]),
            }
        };
        if edge.is_one_chord() {
            return runs.push(run(edge.piece, stops(edge.first), junction));
        }
        let first = runs.len();
        for (piece, stop) in edge.chords(&self.noded) {
            runs.push(run(piece, stops(stop), self.noded.node_at(stops(stop)[0])));
        }
        if !half.is_forward() {
            runs[first..].reverse();
        }
    }
}

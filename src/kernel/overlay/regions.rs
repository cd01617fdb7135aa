//! Reads an overlay off as regions.

use rayon::prelude::*;

use super::{Overlay, Spot, WELD_STEPS};
use crate::base::{NONE, UnionFind};
use crate::geometry::Path;
use crate::kernel::rings::{self, Run};

impl<'a> Overlay<'a> {
    /// The connected regions of each label but 0: an outer ring, then its holes. Rings that are
    /// thinner than the grid can tell are left out.
    pub fn regions(&self) -> Vec<(u32, Vec<Path>)> {
        let (graph, labels) = (&self.graph, &self.labels);
        let trace = || rings::trace(labels, &graph.next, &graph.origins, self.noded.cells.len());
        let (rings, (spots, parts)) = rayon::join(trace, || (self.border_spots(), self.parts()));
        let to_path = |runs: &mut Vec<_>, index: usize| {
            let (mut area, mut girth) = (0_i64, 0);
            runs.clear();
            for &half in &rings[index] {
                graph.visit_chords(&self.noded, half, |chord| {
                    (area, girth) = (area.wrapping_add(chord.swept()), girth + chord.a.steps_to(chord.b));
                });
                self.add_runs(half, spots[graph.origins[half as usize] as usize], runs);
            }
            let step = self.grid.step;
            let path = rings::ring(runs, if self.is_flat { step } else { WELD_STEPS * step });
            let is_thin = area.abs() <= 2 * girth && path.area().abs() <= girth as f64 * step * step;
            let first = rings[index][0] as usize;
            (!is_thin).then_some((parts[graph.cycle[first] as usize] as usize, labels[first], area > 0, path))
        };
        let paths: Vec<_> = (0..rings.len()).into_par_iter().with_min_len(16).map_init(Vec::new, to_path).collect();
        rings::assemble(graph.cycles.len(), paths.into_iter().flatten())
    }

    /// What the borders between labels make of each junction.
    fn border_spots(&self) -> Vec<Spot> {
        let mut spots = vec![Spot::default(); self.noded.cells.len()];
        let edges = self.graph.edges.iter().zip(self.graph.origins.chunks_exact(2));
        for ((edge, ends), _) in edges.zip(self.labels.chunks_exact(2)).filter(|(_, sides)| sides[0] != sides[1]) {
            let last =
                if edge.is_one_chord() { edge.piece } else { self.noded.routes.holder(edge.stops[1] as usize) as u32 };
            spots[ends[0] as usize].meet(edge.piece);
            spots[ends[1] as usize].meet(last);
        }
        spots
    }

    /// For each cycle, the one that stands for the connected region that it is in.
    fn parts(&self) -> Vec<u32> {
        let mut parts = UnionFind::new(self.graph.cycles.len());
        for (sides, cycles) in self.labels.chunks_exact(2).zip(self.graph.cycle.chunks_exact(2)) {
            if sides[0] == sides[1] && sides[0] != 0 {
                parts.join(cycles[0].min(cycles[1]) as usize, cycles[0].max(cycles[1]) as usize);
            }
        }
        for &(hole, host) in self.graph.holes.iter().filter(|hole| hole.1 != NONE) {
            parts.join(host as usize, hole as usize);
        }
        parts.into_roots()
    }

    /// Adds a run for each chord of a half that leaves `spot`.
    fn add_runs(&self, half: u32, spot: Spot, runs: &mut Vec<Run<'a>>) {
        let (edge, end) = (self.graph.edges[half as usize / 2], half as usize & 1);
        let junction = self.graph.origins[half as usize];
        let run = |piece: u32, stop: usize, node: u32| {
            let segment = self.sources[self.source_of(piece) as usize];
            let param = |stop: usize| self.noded.params.get(stop).copied().unwrap_or(0.0);
            let spot = if node == junction { spot } else { Spot { pieces: [piece; 2], degree: 2 } };
            Run {
                segment: (!self.is_flat || segment.is_line()).then_some(segment),
                t: [param(stop + end), param(stop + 1 - end)],
                from: self.position(node, spot.pieces),
                is_pinned: spot.degree != 2 || (self.is_flat && self.noded.tight[node as usize]),
            }
        };
        if edge.is_one_chord() {
            return runs.push(run(edge.piece, edge.stops[0] as usize, junction));
        }
        let first = runs.len();
        runs.extend(edge.steps(&self.noded).map(|(piece, stop)| run(piece, stop, self.noded.routes.items[stop + end])));
        if end == 1 {
            runs[first..].reverse();
        }
    }
}

//! Reads an overlay off as regions.

use rayon::prelude::*;

use super::graph::NONE;
use super::{Overlay, WELD_STEPS};
use crate::base::Groups;
use crate::geometry::Path;
use crate::map::rings::{self, Run};

impl Overlay<'_> {
    /// The connected regions of each label but 0: an outer ring, then its holes. Rings that are
    /// thinner than the grid can tell are left out.
    pub fn regions(&self) -> Vec<(u32, Vec<Path>)> {
        let (graph, labels) = (&self.graph, &self.labels);
        let borders = (0..graph.source.len() as u32).filter(|&e| labels[2 * e as usize] != labels[2 * e as usize + 1]);
        let trace =
            || rings::trace(labels, self.net.cells.len(), |h| graph.next[h as usize], |h| graph.origin[h as usize]);
        let parts = || {
            let mut parts = Groups::new(graph.cycles.len());
            for (sides, cycles) in labels.chunks_exact(2).zip(graph.cycle.chunks_exact(2)) {
                if sides[0] == sides[1] && sides[0] != 0 {
                    parts.join(cycles[0] as usize, cycles[1] as usize);
                }
            }
            for &(rim, host) in graph.rims.iter().filter(|rim| rim.1 != NONE) {
                parts.join(rim as usize, host as usize);
            }
            parts
        };
        let (rings, ((positions, degree), mut parts)) = rayon::join(trace, || (self.place_nodes(borders), parts()));

        let to_path = |runs: &mut Vec<_>, index: usize| {
            let (mut area, mut girth) = (0_i64, 0);
            runs.clear();
            for &half in &rings[index] {
                let chord = graph.chord(&self.net.cells, half);
                (area, girth) = (area.wrapping_add(chord.swept()), girth + chord.a.steps_to(chord.b));
                let (node, (piece, stop)) = (graph.origin[half as usize] as usize, graph.source[half as usize / 2]);
                let segment = self.sources[self.piece(piece).source as usize];
                let param = |end: u32| self.net.params.get((stop + (end & 1)) as usize).copied().unwrap_or(0.0);
                runs.push(Run {
                    segment: (segment.is_line() || !self.is_flat).then_some(segment),
                    t: [param(half), param(half ^ 1)],
                    from: positions[node],
                    is_pinned: degree[node] != 2 || (self.is_flat && self.net.tight[node]),
                });
            }
            let step = self.grid.step;
            let path = rings::ring(runs, if self.is_flat { step } else { WELD_STEPS * step });
            let is_thin = area.abs() <= 2 * girth && path.area().abs() <= girth as f64 * step * step;
            (!is_thin).then_some((rings[index][0], area > 0, path))
        };
        let paths: Vec<_> = (0..rings.len()).into_par_iter().with_min_len(64).map_init(Vec::new, to_path).collect();
        let rings = paths.into_iter().flatten().map(|(half, is_outer, path)| {
            (parts.leader(graph.cycle[half as usize] as usize), labels[half as usize], is_outer, path)
        });
        rings::assemble(graph.cycles.len(), rings)
    }
}

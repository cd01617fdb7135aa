//! Lines welded into edges that meet only at their ends, so that what was drawn twice is one edge.

use crate::base::Result;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Segment, bounds_of};
use crate::kernel::weld::Weld;

/// A tiny drawing is welded within this share of its size, or it would shrink to a few points.
const WELD_SHARE: f64 = 1e-4;

#[derive(Clone, Debug, Default)]
pub struct Network {
    /// In the order of the first path that runs along each.
    pub edges: Vec<Segment>,
    /// One for each path.
    pub trails: Vec<Trail>,
}

/// The way that one path takes through the network.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    pub steps: Vec<Step>,
    /// For a closed path, whether its inside is on its left.
    pub is_counter_clockwise: Option<bool>,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub edge: usize,
    pub is_forward: bool,
}

impl Network {
    pub fn weld(paths: &[&Path]) -> Result<Self> {
        paths.iter().try_for_each(|path| path.check())?;
        let trail = |path: &&Path| Trail {
            steps: Vec::new(),
            is_counter_clockwise: path.ends().filter(|(start, end)| start == end).map(|_| path.area() > 0.0),
        };
        let mut network = Self { edges: Vec::new(), trails: paths.iter().map(trail).collect() };
        let size = bounds_of(paths.iter().copied()).map_or(0.0, |bounds| bounds.size().max_side());
        if size == 0.0 {
            return Ok(network);
        }
        let (mut sources, mut owners) = (Vec::new(), Vec::new());
        for (index, path) in paths.iter().enumerate() {
            sources.extend(&path.segments);
            owners.resize(sources.len(), index);
        }
        let tolerance = DEFAULT_TOLERANCE.min(WELD_SHARE * size);
        let mut steps: Vec<Step> = Vec::new();
        for piece in (Weld { sources: &sources, fixed: 0, tolerance, lines_too: true }).run()? {
            let step = match piece.coincident_with {
                Some((leader, same_way)) => {
                    let Step { edge, is_forward } = steps[leader as usize];
                    Step { edge, is_forward: is_forward == same_way }
                }
                None => {
                    let source = sources[piece.source as usize];
                    network.edges.push(source.part_between(piece.t0, piece.t1, piece.from, piece.to));
                    Step { edge: network.edges.len() - 1, is_forward: true }
                }
            };
            steps.push(step);
            network.trails[owners[piece.source as usize]].steps.push(step);
        }
        Ok(network)
    }

    /// Keeps the first `count` trails and their edges, and returns the other edges, which came after those.
    pub fn split_off(&mut self, count: usize) -> Vec<Segment> {
        self.trails.truncate(count);
        let used = self.trails.iter().flat_map(|trail| &trail.steps).map(|step| step.edge + 1).max();
        self.edges.split_off(used.unwrap_or(0))
    }
}

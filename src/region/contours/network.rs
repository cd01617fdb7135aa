//! Lines welded into edges that meet only at their ends, so that what was drawn twice is one edge.

use rustc_hash::FxHashMap;

use crate::base::Result;
use crate::geometry::{DEFAULT_TOLERANCE, Path, Point, Segment, SegmentIndex, Spot, bounds_of, spot, unit};
use crate::kernel::weld::Weld;

/// A tiny drawing is welded within this share of its size, or it would shrink to a few points.
const WELD_SHARE: f64 = 1e-4;
/// The widest gap that counts as closed, in millimetres: a plotter's step, and a quarter of a fine laser's kerf.
const CRACK: f64 = 0.025;
/// The same as a share of the size of a tiny drawing.
const CRACK_SHARE: f64 = 1e-3;
/// The least cosine between a free end's heading and the way across its crack, which may be to one side.
const AHEAD: f64 = -0.1;

#[derive(Clone, Debug, Default)]
pub struct Network {
    /// In the order of the first path that runs along each.
    pub edges: Vec<Segment>,
    /// One for each path.
    pub trails: Vec<Trail>,
    pub closed_cracks: Vec<Point>,
}

/// A tiny gap from the start or the end of a trail to a point of some line.
struct Crack {
    trail: usize,
    is_at_end: bool,
    to: Point,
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
    /// Also closes the gaps that no cutter could leave standing.
    pub fn weld(paths: &[&Path]) -> Result<Self> {
        let network = Self::weld_as_drawn(paths)?;
        let size = bounds_of(paths.iter().copied()).map_or(0.0, |bounds| bounds.size().max_side());
        let cracks = network.cracks(CRACK.min(CRACK_SHARE * size));
        if cracks.is_empty() {
            return Ok(network);
        }
        let mut mended: Vec<Path> = paths.iter().map(|&path| path.clone()).collect();
        for &Crack { trail, is_at_end, to } in &cracks {
            let segments = &mut mended[trail].segments;
            if is_at_end {
                segments.push(Segment::Line(segments[segments.len() - 1].end(), to));
            } else {
                segments.insert(0, Segment::Line(to, segments[0].start()));
            }
        }
        let closed = cracks.iter().map(|crack| crack.to).collect();
        Ok(Self { closed_cracks: closed, ..Self::weld_as_drawn(&mended.iter().collect::<Vec<_>>())? })
    }

    /// The free ends that stop within `reach` of a line, other than the one that they come from.
    fn cracks(&self, reach: f64) -> Vec<Crack> {
        let mut degrees: FxHashMap<Spot, u32> = FxHashMap::default();
        for end in self.edges.iter().flat_map(|edge| [edge.start(), edge.end()]) {
            *degrees.entry(spot(end)).or_default() += 1;
        }
        let index = SegmentIndex::new(&self.edges);
        let mut cracks = Vec::new();
        for (trail, Trail { steps, .. }) in self.trails.iter().enumerate() {
            for (step, is_at_end) in [(steps.first(), false), (steps.last(), true)] {
                let Some(step) = step else { continue };
                let own = &self.edges[step.edge];
                let own = if step.is_forward == is_at_end { own.clone() } else { own.reversed() };
                if degrees[&spot(own.end())] > 1 {
                    continue;
                }
                // An edge can be a whole ring but for its crack. What lies behind the end is its own line.
                let others =
                    index.within(own.end(), reach).filter(|near| near.segment != step.edge).map(|near| near.at);
                let is_ahead = |p: &Point| unit(*p - own.end()).dot(own.tangent(1.0)) > AHEAD;
                let distance = |p: &Point| p.distance(own.end());
                let near = others.chain([own.start()]).filter(|p| is_ahead(p) && distance(p) <= reach);
                if let Some(to) = near.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                    cracks.push(Crack { trail, is_at_end, to });
                }
            }
        }
        cracks
    }

    /// What to tell the user of the cracks that were closed.
    pub fn note(&self) -> Option<String> {
        let count = self.closed_cracks.len();
        (count > 0).then(|| format!("ends that stop under {CRACK} mm short of a line are joined to it: {count} in all"))
    }

    fn weld_as_drawn(paths: &[&Path]) -> Result<Self> {
        paths.iter().try_for_each(|path| path.check())?;
        let trail = |path: &&Path| Trail {
            steps: Vec::new(),
            is_counter_clockwise: path.ends().filter(|(start, end)| start == end).map(|_| path.area() > 0.0),
        };
        let mut network = Self { trails: paths.iter().map(trail).collect(), ..Self::default() };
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

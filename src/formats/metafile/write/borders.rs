//! Rings as chains of borders, so that the two regions beside a border can be given the same points for it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::{Path, Point, Segment, Spot, spot};

/// A border runs from junction to junction, or all the way round a ring that has none.
pub struct Borders {
    pub paths: Vec<Path>,
    /// The borders of each ring, in order.
    pub rings: Vec<Vec<Side>>,
}

/// A border as one of its rings runs along it.
#[derive(Clone, Copy)]
pub struct Side {
    pub border: usize,
    pub is_reversed: bool,
}

/// Tells apart the segments that join the same two points.
#[derive(Clone, Copy)]
struct Middle {
    at: Point,
    slack: f64,
}

impl Middle {
    fn of(segment: &Segment) -> Self {
        Self { at: segment.eval(0.5), slack: 1e-6 * segment.hull().size().max_side() }
    }

    fn matches(self, other: Self) -> bool {
        self.at.distance(other.at) <= self.slack
    }
}

impl Borders {
    /// Neighbouring rings must share their segments exactly.
    pub fn of(rings: &[&Path]) -> Self {
        let vertices = vertices(rings);
        let is_junction = |segment: &Segment| vertices[&spot(segment.start())].is_none();
        let mut borders = Self { paths: Vec::new(), rings: Vec::new() };
        // The borders that have been met from one side, by the ends of the other side's first segment.
        let mut awaited = FxHashMap::<[Spot; 2], SmallVec<[(Middle, usize); 1]>>::default();
        for ring in rings {
            let mut segments = ring.segments.clone();
            let least = || (0..segments.len()).min_by_key(|&index| spot(segments[index].start()));
            let first = segments.iter().position(is_junction).or_else(least).unwrap_or(0);
            segments.rotate_left(first);
            let mut sides = Vec::new();
            for chain in segments.chunk_by(|_, next| !is_junction(next)) {
                let (first, last) = (&chain[0], &chain[chain.len() - 1]);
                let twins = awaited.get(&[spot(first.start()), spot(first.end())]);
                let twin = twins.and_then(|twins| twins.iter().find(|(middle, _)| middle.matches(Middle::of(first))));
                if let Some(&(_, border)) = twin {
                    sides.push(Side { border, is_reversed: true });
                    continue;
                }
                let border = borders.paths.len();
                awaited.entry([spot(last.end()), spot(last.start())]).or_default().push((Middle::of(last), border));
                borders.paths.push(Path { segments: chain.to_vec(), closed: false });
                sides.push(Side { border, is_reversed: false });
            }
            borders.rings.push(sides);
        }
        borders
    }
}

/// For each vertex, the segments by which the first ring comes and goes. A junction has `None`: some
/// other ring passes it, and does not just retrace those two.
fn vertices(rings: &[&Path]) -> FxHashMap<Spot, Option<[Middle; 2]>> {
    let mut vertices = FxHashMap::<Spot, Option<[Middle; 2]>>::default();
    for ring in rings {
        for (before, after) in ring.segments.iter().zip(ring.segments.iter().cycle().skip(1)) {
            let (comes, goes) = (Middle::of(before), Middle::of(after));
            (vertices.entry(spot(after.start())))
                .and_modify(|known| *known = known.filter(|[came, went]| came.matches(goes) && went.matches(comes)))
                .or_insert(Some([comes, goes]));
        }
    }
    vertices
}

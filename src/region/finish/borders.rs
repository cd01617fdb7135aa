//! Which regions border which, and for how long.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::{Point, Segment};
use crate::map::Coverage;

/// All the boundary that two regions share.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Border {
    /// Indices into the coverage's regions, the lower first.
    pub regions: [usize; 2],
    pub length: f64,
}

/// The borders in order of their regions. Regions that meet only at points have none.
pub fn borders(coverage: &Coverage) -> Vec<Border> {
    // Neighbours share their vertices, so a shared segment is found again by its ends, reversed.
    let key = |from: Point, to: Point| [from.x, from.y, to.x, to.y].map(|v| (v + 0.0).to_bits());
    let mut seen: FxHashMap<_, SmallVec<[(usize, &Segment); 1]>> = FxHashMap::default();
    let mut lengths = BTreeMap::new();
    for (index, region) in coverage.regions().iter().enumerate() {
        for segment in region.rings.iter().flat_map(|ring| &ring.segments) {
            let reversed = seen.get(&key(segment.end(), segment.start())).into_iter().flatten();
            match reversed.copied().find(|&(other, twin)| other != index && same_course(segment, twin)) {
                Some((other, _)) => *lengths.entry([other, index]).or_default() += segment.length(),
                None => seen.entry(key(segment.start(), segment.end())).or_default().push((index, segment)),
            }
        }
    }
    lengths.into_iter().map(|(regions, length)| Border { regions, length }).collect()
}

/// Whether two segments between the same ends, in opposite directions, are one curve.
fn same_course(a: &Segment, b: &Segment) -> bool {
    let slack = 1e-6 * a.hull().size().max_side();
    (a.is_line() && b.is_line()) || [0.25, 0.5].iter().all(|&t| a.eval(t).distance(b.eval(1.0 - t)) <= slack)
}

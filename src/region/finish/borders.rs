//! Which regions border which, and for how long.

use std::collections::BTreeMap;

use crate::geometry::without_repeats;
use crate::picture::Coverage;

/// All the boundary that two regions share.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Border {
    /// Indices into the coverage's regions, the lower first.
    pub regions: [usize; 2],
    pub length: f64,
}

/// The borders in order of their regions. Regions that meet only at points have none.
pub fn borders(coverage: &Coverage) -> Vec<Border> {
    let sides = coverage.regions().iter().enumerate().flat_map(|(index, region)| {
        region.paths.iter().flat_map(|ring| &ring.segments).map(move |segment| (index, segment))
    });
    let mut lengths = BTreeMap::new();
    for (first, segment, second) in without_repeats(sides) {
        if let Some(second) = second {
            *lengths.entry([first, second]).or_default() += segment.length();
        }
    }
    lengths.into_iter().map(|(regions, length)| Border { regions, length }).collect()
}

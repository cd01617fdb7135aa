//! The rule of GeoJSON that the parts of one MultiPolygon may touch only at points.

use std::ops::Range;

use crate::base::Result;
use crate::geometry::Path;
use crate::picture::{Color, Shape};
use crate::region::check::{DesignRules, Fault, Problem};

/// The shapes of a picture that make up each MultiPolygon of several parts.
pub type Multipolygons = Vec<Range<usize>>;

/// Where the parts cross, run along each other, or lie one on another.
pub fn overlaps<'a>(multipolygons: impl Iterator<Item = &'a [Shape]>) -> Result<Vec<Problem>> {
    let mut problems = Vec::new();
    for parts in multipolygons {
        // A part's first ring is its outline and the others are holes, whichever way they run.
        let directed = |(index, ring): (usize, &Path)| {
            if (ring.area() > 0.0) == (index == 0) { ring.clone() } else { ring.reversed() }
        };
        let painted = parts.iter().filter(|part| part.fill.is_some());
        let paths = painted.flat_map(|part| part.paths.iter().enumerate().map(directed)).collect();
        problems.extend(DesignRules::default().check(&[Shape::filled(paths, Color::BLACK)])?);
    }
    problems.retain(|problem| matches!(problem.fault, Fault::RingsCross | Fault::WrappedTwice));
    Ok(problems)
}

//! The rules of GeoJSON that a hole lies in its polygon, and that the parts of one MultiPolygon may touch only at points.

use std::ops::Range;

use crate::base::Result;
use crate::geometry::Path;
use crate::picture::{Color, FillRule, Shape};
use crate::region::check::{DesignRules, Fault, Problem};

/// The shapes of a picture that make up each MultiPolygon of several parts, and by itself each polygon with holes.
pub type Multipolygons = Vec<Range<usize>>;

/// Where the parts cross, run along each other, or lie one on another, and the holes that lie outside.
pub fn overlaps<'a>(multipolygons: impl Iterator<Item = &'a [Shape]>) -> Result<Vec<Problem>> {
    let mut problems = Vec::new();
    let mut strays = Vec::new();
    for parts in multipolygons {
        if let [polygon] = parts {
            // By the non-zero rule, the test of the rings finds these.
            if polygon.rule == FillRule::EvenOdd {
                strays.extend(stray_holes(&polygon.paths));
            }
            continue;
        }
        // A part's first ring is its outline and the others are holes, whichever way they run.
        let directed = |(index, ring): (usize, &Path)| {
            if (ring.area() > 0.0) == (index == 0) { ring.clone() } else { ring.reversed() }
        };
        let painted = parts.iter().filter(|part| part.fill.is_some());
        let paths = painted.flat_map(|part| part.paths.iter().enumerate().map(directed)).collect();
        problems.extend(DesignRules::default().check(&[Shape::filled(paths, Color::BLACK)])?);
    }
    problems.retain(|problem| matches!(problem.fault, Fault::RingsCross | Fault::WrappedTwice));
    problems.append(&mut strays);
    Ok(problems)
}

fn stray_holes(rings: &[Path]) -> impl Iterator<Item = Problem> {
    let middles = |hole: &Path| hole.segments.iter().map(|side| side.eval(0.5)).collect::<Vec<_>>();
    let strays =
        rings[1..].iter().map(middles).filter(|middles| middles.iter().all(|&p| rings[0].winding_number(p) == 0));
    strays.filter_map(|middles| Some(Problem { fault: Fault::StrayHole, at: *middles.first()? }))
}

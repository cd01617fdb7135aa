//! Moving contours into the waste by half the width of the cut.

use super::lines::Material;
use crate::base::Result;
use crate::base::typed::rounded;
use crate::geometry::{Path, Segment, SegmentIndex, unit};
use crate::picture::{Color, Join};
use crate::region::Region;
use crate::region::check::{DesignRules, Fault};
use crate::toolpath::Warning;

/// The turns that get a dogbone, in degrees. A gentler corner keeps under 3% of the bit's radius, and
/// clearing a sharper one would gouge the part.
const DOGBONE_TURNS: std::ops::RangeInclusive<f64> = 25.0..=150.0;

/// A ring moved to its right by `distance`. It may fall into several rings, or into none.
pub fn offset(ring: &Path, distance: f64, tolerance: f64) -> Result<Vec<Path>> {
    if ring.area() > 0.0 {
        let grown = Region::from_parts(vec![vec![ring.clone()]]).inflate_within(distance, Join::Round, tolerance)?;
        return Ok(grown.rings().cloned().collect());
    }
    let shrunk = Region::from_parts(vec![vec![ring.reversed()]]).inflate_within(-distance, Join::Round, tolerance)?;
    Ok(shrunk.rings().map(Path::reversed).collect())
}

/// The slots, and the gaps between parts, that are too narrow for the kerf.
pub fn narrows(enclosed: &Region, material: Material, kerf: f64) -> Result<Vec<Warning>> {
    let mut rules = DesignRules::default();
    match material {
        Material::Inside => rules.min_gap = kerf,
        Material::Outside => rules.min_width = kerf,
    }
    let mut warnings = Vec::new();
    for problem in rules.check(&[enclosed.clone().into_shape(Color::BLACK)])? {
        if let Fault::Gap(size) | Fault::Width(size) = problem.fault {
            let message = format!("the kerf would close this slot or gap, which is {} mm wide", rounded(size));
            warnings.push(Warning::placed(message, problem.at));
        }
    }
    Ok(warnings)
}

/// At each inner corner of a moved ring, the bit goes on until it touches the corner as `drawn`, and comes back.
pub fn with_dogbones(ring: &Path, radius: f64, drawn: &SegmentIndex<'_>) -> Path {
    let mut segments = Vec::new();
    for (index, segment) in ring.segments.iter().enumerate() {
        segments.push(segment.clone());
        let (arriving, leaving) = (segment.tangent(1.0), ring.segments[(index + 1) % ring.segments.len()].tangent(0.0));
        let right_turn = -arriving.cross(leaving).atan2(arriving.dot(leaving));
        if !DOGBONE_TURNS.contains(&right_turn.to_degrees()) {
            continue;
        }
        let (inwards, to_corner) = (unit(arriving - leaving), radius / (right_turn / 2.0).cos());
        // The ring also has corners where a slot has closed, and there the drawing has none.
        let corner = segment.end() + to_corner * inwards;
        if drawn.nearest(corner).is_some_and(|near| near.distance < radius / 4.0) {
            let tip = segment.end() + (to_corner - radius) * inwards;
            segments.extend([Segment::Line(segment.end(), tip), Segment::Line(tip, segment.end())]);
        }
    }
    Path { segments, closed: true }
}

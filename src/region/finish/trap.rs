//! Trapping: letting colours reach beneath their neighbours, so that no gap opens between them.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::color_ranks;
use crate::base::{Result, progress};
use crate::geometry::Rect;
use crate::picture::{Color, Coverage, Join, Shape};
use crate::region::{Boolean, Region};

/// One region for each colour, bottom first, each reaching `distance` beneath the opaque colours
/// after it. The silhouette and the look stay as they are.
pub fn trap(coverage: &Coverage, distance: f64, tolerance: f64) -> Result<Vec<(Color, Region)>> {
    let regions = coverage.regions();
    let ranks = color_ranks(regions);
    let mut plates = vec![Vec::new(); ranks.len()];
    regions.iter().for_each(|region| plates[ranks[&region.color()]].push(region));

    let window = |region: &Shape, margin: f64| {
        let bounds = region.paths.first().and_then(|outer| outer.bounds()).unwrap_or_default();
        let Rect { x0, y0, x1, y1 } = bounds.inflate(margin, margin);
        AABB::from_corners([x0, y0], [x1, y1])
    };
    let opaque = regions.iter().enumerate().filter(|(_, region)| region.color().is_opaque());
    let covers = RTree::bulk_load(opaque.map(|(i, r)| GeomWithData::new(Rectangle::from(window(r, 0.0)), i)).collect());

    let spread = |plate: &Vec<&Shape>| {
        let color = plate[0].color();
        let own = Region::from_parts(plate.iter().map(|region| region.paths.clone()).collect());
        let near = plate.iter().flat_map(|region| covers.locate_in_envelope_intersecting(window(region, distance)));
        let later: BTreeSet<_> =
            near.map(|entry| entry.data).filter(|&i| ranks[&regions[i].color()] > ranks[&color]).collect();
        if later.is_empty() {
            return Ok((color, own));
        }
        let grown = own.inflate_within(distance, Join::Round, tolerance)?.into_shape(color);
        let room = later.into_iter().map(|i| regions[i].clone()).chain([own.into_shape(color)]);
        Ok((color, Region::combine_painted(&[grown], Boolean::Intersection, &room.collect::<Vec<_>>())?))
    };
    let mut trapped = Vec::new();
    for batch in plates.chunks(4 * rayon::current_num_threads()) {
        progress::stage("trapping")?;
        trapped.extend(batch.par_iter().map(spread).collect::<Result<Vec<_>>>()?);
    }
    Ok(trapped)
}

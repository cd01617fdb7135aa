//! Finishing flattened regions for a machine: fewer colours, no specks, and traps.

mod borders;
mod palette;
mod specks;
#[cfg(test)]
mod tests;
mod trap;

use rustc_hash::FxHashMap;

pub use borders::{Border, borders};
pub use palette::{fewer_colors, reduce_colors};
pub use specks::absorb_specks;
pub use trap::trap;

use super::composite;
use crate::base::Result;
use crate::picture::{Color, Coverage, Shape};

/// The place of each colour in the order of first use.
fn color_ranks(regions: &[Shape]) -> FxHashMap<Color, usize> {
    let mut ranks = FxHashMap::default();
    for region in regions {
        let next = ranks.len();
        ranks.entry(region.color()).or_insert(next);
    }
    ranks
}

/// Gives each region new paint and merges the neighbours that then match. The colours that
/// remain keep their order.
fn repainted(coverage: Coverage, paints: &[Option<Color>]) -> Result<Coverage> {
    if coverage.regions().iter().zip(paints).all(|(region, &paint)| Some(region.color()) == paint) {
        return Ok(coverage);
    }
    let ranks = color_ranks(coverage.regions());
    let mut shapes: Vec<_> = (coverage.into_regions().into_iter().zip(paints))
        .filter_map(|(region, paint)| paint.map(|color| Shape::filled(region.paths, color)))
        .collect();
    shapes.sort_by_key(|shape| ranks[&shape.color()]);
    composite(&shapes)
}

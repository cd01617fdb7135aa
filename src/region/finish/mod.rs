//! Finishing flattened regions for a machine: fewer colours, no specks, and traps.

mod borders;
mod palette;
mod specks;
#[cfg(test)]
mod tests;
mod trap;

use rustc_hash::FxHashMap;

pub use borders::{Border, borders};
pub use palette::reduce_colors;
pub use specks::absorb_specks;
pub use trap::trap;

use super::{Coat, composite};
use crate::base::Result;
use crate::picture::{Color, FillRule};
use crate::picture::{Coverage, Painted};

impl Painted {
    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| ring.area()).sum()
    }

    pub fn into_coat(self) -> Coat {
        Coat { paths: self.rings, rule: FillRule::NonZero, color: self.color, clip: None }
    }
}

/// The place of each colour in the order of first use.
fn color_ranks(regions: &[Painted]) -> FxHashMap<Color, usize> {
    let mut ranks = FxHashMap::default();
    for region in regions {
        let next = ranks.len();
        ranks.entry(region.color).or_insert(next);
    }
    ranks
}

/// Gives each region new paint and merges the neighbours that then match. The colours that
/// remain keep their order.
fn repainted(coverage: Coverage, paints: &[Option<Color>]) -> Result<Coverage> {
    if coverage.regions().iter().zip(paints).all(|(region, &paint)| Some(region.color) == paint) {
        return Ok(coverage);
    }
    let ranks = color_ranks(coverage.regions());
    let mut coats: Vec<_> = (coverage.into_regions().into_iter().zip(paints))
        .filter_map(|(region, paint)| paint.map(|color| Painted { color, ..region }.into_coat()))
        .collect();
    coats.sort_by_key(|coat| ranks[&coat.color]);
    composite(&coats)
}

//! Reducing the number of colours.

use std::num::NonZeroUsize;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{color_ranks, repainted};
use crate::base::{Result, progress};
use crate::picture::Color;
use crate::picture::Coverage;

/// A colour of the picture, and the kept colour that is nearest to it so far.
#[derive(Clone, Copy)]
struct Swatch {
    color: Color,
    area: f64,
    look: [f64; 4],
    nearest: Color,
    error: f64,
}

/// Keeps at most `most` of the picture's own colours, and gives every region the nearest of them.
pub fn reduce_colors(coverage: Coverage, most: NonZeroUsize) -> Result<Coverage> {
    progress::stage("reducing the colours")?;
    if color_ranks(coverage.regions()).len() <= most.get() {
        return Ok(coverage);
    }
    let kept = fewer_colors(coverage.regions().iter().map(|region| (region.color(), region.area())), most);
    let paints: Vec<_> = coverage.regions().iter().map(|region| Some(kept[&region.color()])).collect();
    repainted(coverage, &paints)
}

/// For each of some colours, given with areas that they cover, the nearest of the `most` that are kept.
///
/// The colour with the most area is kept first, and then always the one that would be missed most.
/// Area counts by its square root, so that a small accent outlasts another shade of a large field.
pub fn fewer_colors(areas: impl Iterator<Item = (Color, f64)>, most: NonZeroUsize) -> FxHashMap<Color, Color> {
    let mut totals: IndexMap<Color, f64> = IndexMap::new();
    for (color, area) in areas {
        *totals.entry(color).or_default() += area;
    }
    let swatch = |(color, area)| Swatch { color, area, look: look(color), nearest: color, error: 1e9 };
    let mut swatches: Vec<Swatch> = totals.into_iter().map(swatch).collect();
    for _ in 0..most.get().min(swatches.len()) {
        let loss = |swatch: &Swatch| swatch.area.sqrt() * swatch.error;
        let Some(&kept) = swatches.iter().max_by(|a, b| loss(a).total_cmp(&loss(b))) else { break };
        for swatch in &mut swatches {
            let error = swatch.look.iter().zip(kept.look).map(|(a, b)| (a - b).powi(2)).sum();
            if error < swatch.error {
                (swatch.nearest, swatch.error) = (kept.color, error);
            }
        }
    }
    swatches.iter().map(|swatch| (swatch.color, swatch.nearest)).collect()
}

impl Color {
    /// From 0 for black to 1 for white, as the eye sees it on white paper.
    pub fn lightness(self) -> f64 {
        look(self)[0]
    }

    /// How unlike another colour it looks. Only the order of such differences means anything.
    pub fn difference(self, other: Self) -> f64 {
        look(self).iter().zip(look(other)).map(|(a, b)| (a - b).powi(2)).sum()
    }
}

/// Coordinates in which distance is about what the eye sees: Oklab of the colour on white paper,
/// and a little of its opacity.
fn look(color: Color) -> [f64; 4] {
    let Color { r, g, b, .. } = Color::blend([color, Color::WHITE]).unwrap_or(color);
    let linear = [r, g, b].map(|channel| match f64::from(channel) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        light => ((light + 0.055) / 1.055).powf(2.4),
    });
    let times = |matrix: [[f64; 3]; 3], v: [f64; 3]| matrix.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2]);
    let cones = times([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]], linear);
    let opponents = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]];
    let [lightness, redness, yellowness] = times(opponents, cones.map(f64::cbrt));
    [lightness, redness, yellowness, 0.1 * f64::from(color.a) / 255.0]
}

//! Takes the paper and its lighting out of a picture, which leaves how dark the ink is.

use std::collections::BinaryHeap;

use crate::geometry::Point;
use crate::picture::Color;
use crate::trace::raster::{AROUND, Pixel, Raster, quantile};
use crate::trace::tone::Premultiplied;

/// The paper's brightness is measured in square tiles: about so many along the longer side, and no smaller.
const TILES: i32 = 40;
const SMALLEST_TILE: i32 = 12;
/// Light changes slowly. A tile that is darker than this share of the paper beside it is covered with ink.
const STEEPEST_SHADOW: f32 = 0.82;

/// A picture as ink on paper.
pub struct Sheet<'a> {
    picture: &'a Raster<Premultiplied>,
    /// The lines are lighter than the paper, as on a blackboard or a blueprint.
    pub is_negative: bool,
    /// From 0 for bare paper to 255 for black.
    pub darkness: Raster<u8>,
    /// The deviation of the darkness of bare paper.
    pub noise: f64,
}

impl<'a> Sheet<'a> {
    pub fn new(picture: &'a Raster<Premultiplied>) -> Self {
        let mut grey = picture.map(|pixel| {
            let [r, g, b] = on_white(pixel).map(u32::from);
            ((77 * r + 150 * g + 29 * b + 128) / 256) as u8
        });
        let is_negative = is_negative(&grey);
        if is_negative {
            grey = grey.map(|level| 255 - level);
        }
        let tile = (grey.width.max(grey.height) / TILES).max(SMALLEST_TILE);
        let paper = paper_levels(&grey, tile);
        let (mut lighter_count, mut lighter_squares) = (0.0, 0.0);
        let darkness = Raster::from_fn(grey.width, grey.height, |pixel| {
            let level = paper.bilinear(Point::ZERO + pixel.center().to_vec2() / f64::from(tile)).max(1.0);
            let darkness = 255.0 * (1.0 - f64::from(grey[pixel]) / level);
            // Only noise makes a pixel lighter than its paper.
            if darkness <= 0.0 {
                lighter_count += 1.0;
                lighter_squares += darkness * darkness;
            }
            darkness.round() as u8
        });
        Self { picture, is_negative, darkness, noise: (lighter_squares / f64::max(lighter_count, 1.0)).sqrt() }
    }

    /// The colour at a pixel, as it would be on white paper in even light.
    pub fn color_at(&self, pixel: Pixel) -> Color {
        /// A colour whose channels are within this of each other is a grey that the light has tinted.
        const TINT: u8 = 24;
        let mut channels = on_white(self.picture.clamped(pixel));
        let grey = 255 - self.darkness.clamped(pixel);
        let (least, most) = (channels.into_iter().min().unwrap_or(0), channels.into_iter().max().unwrap_or(0));
        if self.is_negative || most - least < TINT {
            channels = [grey; 3];
        }
        Color::rgb(channels[0], channels[1], channels[2])
    }
}

fn on_white([r, g, b, a]: Premultiplied) -> [u8; 3] {
    [r, g, b].map(|level| level.saturating_add(255 - a))
}

/// Whether three quarters of the picture are near its darkest.
fn is_negative(grey: &Raster<u8>) -> bool {
    /// A prime, so that the sample does not keep to some columns.
    const STRIDE: usize = 7;
    let mut levels: Vec<u8> = grey.cells.iter().copied().step_by(STRIDE).collect();
    let [darkest, most, lightest] =
        [0.001, 0.75, 0.999].map(|share| i32::from(quantile(&mut levels, share).unwrap_or(0)));
    most < 128 && 2 * (most - darkest) < lightest - most
}

/// The brightness of the paper in each tile, also where ink hides it.
fn paper_levels(grey: &Raster<u8>, tile: i32) -> Raster<f32> {
    let mut levels = Vec::new();
    let seen = Raster::from_fn((grey.width - 1) / tile + 1, (grey.height - 1) / tile + 1, |at| {
        levels.clear();
        levels.extend((0..tile * tile).filter_map(|index| grey.get(at * tile + Pixel(index % tile, index / tile))));
        // The median of what is not clearly darker than the tile's bright end.
        let bright = f32::from(quantile(&mut levels, 0.9).unwrap_or(0));
        levels.retain(|&level| f32::from(level) >= STEEPEST_SHADOW * bright);
        quantile(&mut levels, 0.5).unwrap_or(0)
    });
    // Spreading from the tiles that are surely paper, the brightest first, carries its level in under the ink.
    let sure = quantile(&mut seen.cells.clone(), 0.9).unwrap_or(0);
    let mut paper = seen.map(|level| (level >= sure).then_some(level));
    let mut front: BinaryHeap<_> = seen.pixels().filter_map(|at| Some((true, paper[at]?, at.0, at.1))).collect();
    while let Some((_, level, x, y)) = front.pop() {
        for next in AROUND.map(|step| Pixel(x, y) + step) {
            if paper.get(next) == Some(None) {
                let is_bare = f32::from(seen[next]) >= STEEPEST_SHADOW * f32::from(level);
                let own = if is_bare { seen[next] } else { level };
                paper[next] = Some(own);
                front.push((is_bare, own, next.0, next.1));
            }
        }
    }
    paper.map(|level| level.map_or(255.0, f32::from))
}

//! Which pixels are ink, and which of those are solid areas and not lines.

use super::paper::Sheet;
use crate::trace::raster::{AROUND, Pixel, Raster, SIDES, quantile};

/// Chamfer distances count a step across a side as 3, and across a corner as 4.
const SIDE_STEP: u16 = 3;
const CORNER_STEP: u16 = 4;
/// Nothing fainter than this is ink, nor anything within so many deviations of the smoothed paper.
const FAINTEST: f64 = 20.0;
const NOISE_MARGIN: f64 = 5.0;

pub struct InkMask {
    pub lines: Raster<bool>,
    pub solids: Raster<bool>,
    /// The darkness of a full stroke, and the least that counts as ink.
    pub full: f64,
    pub faintest: f64,
    /// The usual width of a line, roughly.
    pub pen_width: f64,
}

impl InkMask {
    /// Blots and pinholes of fewer pixels than `speck` are left out.
    pub fn new(sheet: &Sheet<'_>, speck: Option<f64>) -> Self {
        /// A noise above this is smoothed, which leaves about 0.45 of it.
        const GRAINY: f64 = 3.0;
        let is_grainy = sheet.noise > GRAINY;
        let darkness = if is_grainy { smoothed(&sheet.darkness) } else { sheet.darkness.clone() };
        let floor = FAINTEST.max(NOISE_MARGIN * sheet.noise * if is_grainy { 0.45 } else { 1.0 });
        let mut dark: Vec<u8> = sheet.darkness.cells.iter().copied().filter(|&d| f64::from(d) > 2.0 * floor).collect();
        let full = quantile(&mut dark, 0.9).map_or(2.0 * floor, f64::from);
        let faintest = floor.max(0.15 * full);
        let mut ink = threshold(&darkness, full, faintest);
        let pen_width = usual_width(&ink);
        let speck = speck.unwrap_or((pen_width * pen_width / 2.0).max(if is_grainy { 8.0 } else { 3.0 }));
        flip_small(&mut ink, true, speck);
        flip_small(&mut ink, false, speck.min(pen_width * pen_width / 2.0));
        let solids = solids(&ink, pen_width);
        let lines = Raster::from_fn(ink.width, ink.height, |pixel| ink[pixel] && !solids[pixel]);
        Self { lines, solids, full, faintest, pen_width }
    }
}

/// By the binomial kernel of 3 by 3.
fn smoothed(values: &Raster<u8>) -> Raster<u8> {
    let along = |values: &Raster<u8>, step: Pixel| {
        Raster::from_fn(values.width, values.height, |pixel| {
            let [before, own, after] = [pixel - step, pixel, pixel + step].map(|at| u16::from(values.clamped(at)));
            ((before + 2 * own + after + 2) / 4) as u8
        })
    };
    along(&along(values, SIDES[0]), SIDES[1])
}

/// The greatest or least value, as `pick` chooses, in the square around each pixel.
fn extreme(values: &Raster<u8>, reach: i32, pick: impl Fn(u8, u8) -> u8) -> Raster<u8> {
    let along = |values: &Raster<u8>, step: Pixel| {
        Raster::from_fn(values.width, values.height, |pixel| {
            (-reach..=reach).map(|times| values.clamped(pixel + step * times)).fold(values[pixel], &pick)
        })
    };
    along(&along(values, SIDES[0]), SIDES[1])
}

/// Ink is what is half as dark as a full stroke, and the middle of any fainter line. A broad, pale wash is not.
fn threshold(darkness: &Raster<u8>, full: f64, faintest: f64) -> Raster<bool> {
    /// Half the width of the widest faint line, and how far from its edge a line's darkest pixel may be.
    const WASH_REACH: i32 = 5;
    const PEAK_REACH: i32 = 2;
    /// A little over half, so that blur does not join lines that only come close.
    const EDGE_LEVEL: f64 = 0.54;
    let wash = extreme(&extreme(darkness, WASH_REACH, u8::min), WASH_REACH, u8::max);
    let peak = extreme(darkness, PEAK_REACH, u8::max);
    // A wash that is darker than this is solid ink. The rarest level is taken, so that no wash is torn in two.
    let mut counts = [0_usize; 256];
    for &level in &wash.cells {
        counts[usize::from(level)] += 1;
    }
    let rarity = |&level: &usize| counts[level.saturating_sub(6)..level + 6].iter().sum::<usize>();
    let darkest_wash = ((0.5 * full) as usize..(0.8 * full) as usize).min_by_key(rarity).unwrap_or(0) as f64;
    Raster::from_fn(darkness.width, darkness.height, |pixel| {
        let [own, wash, peak] = [darkness[pixel], wash[pixel], peak[pixel]].map(f64::from);
        let ground = if wash < darkest_wash { wash } else { 0.0 };
        peak - ground > faintest + 0.25 * ground && own - ground > EDGE_LEVEL * (peak.min(full) - ground)
    })
}

/// Turns over each connected set of pixels of one `value` that has fewer than `smallest`.
fn flip_small(mask: &mut Raster<bool>, value: bool, smallest: f64) {
    let mut small = Vec::new();
    let steps: &[Pixel] = if value { &AROUND } else { &SIDES };
    mask.components(
        steps,
        |own| own == value,
        |members| {
            if (members.len() as f64) < smallest {
                small.extend_from_slice(members);
            }
        },
    );
    for pixel in small {
        mask[pixel] = !value;
    }
}

/// For each pixel of a mask, how far it is from the nearest pixel outside it.
pub struct Depths(Raster<u16>);

impl Depths {
    pub fn of(mask: &Raster<bool>) -> Self {
        let mut depths = mask.map(|is_inside| if is_inside { u16::MAX } else { 0 });
        let mut relax = |pixel: Pixel, steps: &[Pixel]| {
            if depths[pixel] == 0 {
                return;
            }
            for &step in steps {
                let cost = if step.0 == 0 || step.1 == 0 { SIDE_STEP } else { CORNER_STEP };
                if let Some(other) = depths.get(pixel + step) {
                    depths[pixel] = depths[pixel].min(other.saturating_add(cost));
                }
            }
        };
        for pixel in mask.pixels() {
            relax(pixel, &AROUND[4..]);
        }
        for y in (0..mask.height).rev() {
            for x in (0..mask.width).rev() {
                relax(Pixel(x, y), &AROUND[..4]);
            }
        }
        Self(depths)
    }

    /// In pixels, from centre to centre.
    pub fn at(&self, pixel: Pixel) -> f64 {
        f64::from(self.0.clamped(pixel)) / f64::from(SIDE_STEP)
    }
}

/// The median width of the ink along its ridges, but no more than a pen could be in a picture of this size.
fn usual_width(ink: &Raster<bool>) -> f64 {
    const WIDEST_SHARE: f64 = 0.02;
    const ALWAYS_A_PEN: f64 = 6.0;
    let depths = Depths::of(ink);
    let is_ridge =
        |&pixel: &Pixel| ink[pixel] && AROUND.iter().all(|&step| depths.at(pixel + step) <= depths.at(pixel));
    let mut widths: Vec<f64> = ink.pixels().filter(is_ridge).map(|pixel| 2.0 * depths.at(pixel) - 0.5).collect();
    let widest = (WIDEST_SHARE * f64::from(ink.width.max(ink.height))).max(ALWAYS_A_PEN);
    quantile(&mut widths, 0.5).unwrap_or(1.0).min(widest)
}

/// The ink that a disc too large for any crossing of lines can reach, and the corners beside it.
fn solids(ink: &Raster<bool>, pen_width: f64) -> Raster<bool> {
    let radius = 1.5 * pen_width + 2.0;
    let depths = Depths::of(ink);
    let off_core = Raster::from_fn(ink.width, ink.height, |pixel| depths.at(pixel) < radius);
    if !off_core.cells.contains(&false) {
        return ink.filled(false);
    }
    let from_core = Depths::of(&off_core);
    let mut solids = Raster::from_fn(ink.width, ink.height, |pixel| ink[pixel] && from_core.at(pixel) <= radius);
    let rest = Raster::from_fn(ink.width, ink.height, |pixel| ink[pixel] && !solids[pixel]);
    rest.components(
        &AROUND,
        |is_ink| is_ink,
        |members| {
            let is_attached = members.iter().any(|&pixel| from_core.at(pixel) <= radius + 1.5);
            if is_attached && members.iter().all(|&pixel| from_core.at(pixel) < 3.0 * radius) {
                for &pixel in members {
                    solids[pixel] = true;
                }
            }
        },
    );
    solids
}

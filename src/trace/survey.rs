//! Measures how noisy and how soft a picture is, from a sample of its rows and columns.

use super::raster::{Pixel, Raster, quantile};
use super::tone::{self, Premultiplied, Tone, ToneSpace};

/// About so many rows are looked at, and as many columns.
const LINES: i32 = 128;
/// An edge changes the tone by this much in all, and by this much at its steepest.
const EDGE_CONTRAST: f32 = 40.0;
const EDGE_STEP: f32 = 8.0;
/// An edge ends where its steps fall below this share of the steepest.
const EDGE_TAIL: f32 = 0.15;

/// That of a JPEG of ordinary quality, at edges of full contrast.
const STRONGEST_RINGING: f32 = 3.2;

#[derive(Clone, Copy, Debug)]
pub struct Survey {
    /// The deviation of tones, from grain all over or from ringing beside the edges.
    pub noise: f32,
    /// Over how many pixels the sharper edges change: 1 to 1.5 when only antialiased.
    pub edge_width: f32,
    /// Its edges are stairs, with no blends.
    pub is_aliased: bool,
    /// The share of pixels that differ visibly from the one before.
    pub busy_share: f32,
}

#[derive(Default)]
struct Findings {
    edge_widths: Vec<f32>,
    /// Deviations beside edges, and anywhere.
    ripples: Vec<f32>,
    grain: Vec<f32>,
    steps: usize,
    busy_steps: usize,
}

impl Survey {
    pub fn of(picture: &Raster<Premultiplied>) -> Self {
        let space = ToneSpace::new(1.0);
        let mut found = Findings::default();
        for y in (0..picture.height).step_by((picture.height / LINES + 1) as usize) {
            found.scan((0..picture.width).map(|x| space.tone(picture[Pixel(x, y)])).collect());
        }
        for x in (0..picture.width).step_by((picture.width / LINES + 1) as usize) {
            found.scan((0..picture.height).map(|y| space.tone(picture[Pixel(x, y)])).collect());
        }
        // Fine detail passes for ringing. It shows by the edges that have none, and by being too strong.
        let has_clean_edges = quantile(&mut found.ripples, 0.15).is_none_or(|ripple| ripple == 0.0);
        let ringing = quantile(&mut found.ripples, 0.5).filter(|_| !has_clean_edges).unwrap_or(0.0);
        Self {
            noise: ringing.min(STRONGEST_RINGING).max(1.4 * quantile(&mut found.grain, 0.5).unwrap_or(0.0)),
            // A line that crosses an edge at a slant finds it wider than it is.
            edge_width: quantile(&mut found.edge_widths, 0.3).unwrap_or(1.0),
            is_aliased: quantile(&mut found.edge_widths, 0.9).is_some_and(|width| width < 1.02),
            busy_share: found.busy_steps as f32 / found.steps.max(1) as f32,
        }
    }
}

impl Findings {
    fn scan(&mut self, tones: Vec<Tone>) {
        const VISIBLE_STEP: f32 = 2.0;
        let steps: Vec<Tone> = tones.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let sizes: Vec<f32> = steps.iter().map(|&step| tone::dot(step, step).sqrt()).collect();
        // The second difference of white noise has six times its variance.
        let deviation = |before: Tone, after: Tone| tone::distance(before, after) / 6.0_f32.sqrt();
        self.grain.extend(steps.chunks_exact(2).map(|pair| deviation(pair[0], pair[1])));
        self.steps += sizes.len();
        self.busy_steps += sizes.iter().filter(|&&size| size > VISIBLE_STEP).count();
        for peak in 1..sizes.len().saturating_sub(1) {
            let size = sizes[peak];
            if size < EDGE_STEP || size < sizes[peak - 1] || size <= sizes[peak + 1] {
                continue;
            }
            let along = |index: usize| tone::dot(steps[index], steps[peak]) / size;
            let is_on_edge = |index: &usize| (EDGE_TAIL * size..=size).contains(&along(*index));
            let first = (0..peak).rev().take_while(is_on_edge).last().unwrap_or(peak);
            let last = (peak + 1..sizes.len()).take_while(is_on_edge).last().unwrap_or(peak);
            let contrast: f32 = (first..=last).map(along).sum();
            if contrast < EDGE_CONTRAST {
                continue;
            }
            self.edge_widths.push(contrast / size);
            for start in [first.wrapping_sub(3), last + 2] {
                if let Some([before, after, ..]) = steps.get(start..) {
                    self.ripples.push(deviation(*before, *after));
                }
            }
        }
    }
}

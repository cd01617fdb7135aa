//! Fills closed sets of chords with exact coverage.
//!
//! A chord changes the winding number of all that lies to its right. For each pixel that it passes
//! through it leaves a *step*: the change to that pixel's area, and the rest for the next pixel.
//! Summing the steps along a row gives each pixel its covered area. The work follows the length of
//! the chords, and between steps a row is one run of one colour.

use std::ops::Range;

use crate::geometry::{Affine, Point};
use crate::picture::{Color, Paint};

/// From one point to another, in pixels with y up. What is covered lies on its left.
pub type Chord = [[f32; 2]; 2];

/// sRGB with the alpha multiplied in, from 0 to 255.
type Tint = [f32; 4];

/// Less coverage than this changes no byte.
const UNSEEN: f32 = 1.0 / 1024.0;

/// Pixels in sRGB with the alpha multiplied in. The top row comes first.
#[derive(Clone, Debug)]
pub struct Raster {
    pub size: [usize; 2],
    /// Empty while all are clear.
    pub pixels: Vec<[u8; 4]>,
    /// For gradients.
    doc_from_pixels: Affine,
}

/// The steps of each row, from the bottom, each with its column.
struct Steps<const N: usize> {
    width: usize,
    rows: Vec<Vec<(u32, [f32; N])>>,
}

fn tint(Color { r, g, b, a }: Color) -> Tint {
    [r, g, b, 255].map(|channel| f32::from(channel) * f32::from(a) / 255.0)
}

/// A colour with a share of what was there. The cast clamps.
#[inline]
fn mixed(new: Tint, old: [u8; 4], kept: f32) -> [u8; 4] {
    std::array::from_fn(|channel| (new[channel] + f32::from(old[channel]) * kept + 0.5) as u8)
}

impl Raster {
    pub fn new(size: [usize; 2], doc_from_pixels: Affine) -> Self {
        Self { size, pixels: Vec::new(), doc_from_pixels }
    }

    /// Adds faces that overlap neither each other nor anything that is here already.
    pub fn add_faces<'a>(&mut self, faces: impl IntoIterator<Item = (&'a Paint, &'a [Chord])>) {
        let (mut flat, mut graded) = (Steps::new(self.size), Vec::new());
        for (paint, chords) in faces {
            match paint {
                Paint::Flat(color) => flat.add(chords, tint(*color)),
                _ => graded.push((paint, chords)),
            }
        }
        let is_blank = self.pixels.is_empty();
        flat.sweep(|row, columns, sum| {
            if sum[3] > 255.0 * UNSEEN {
                let run = self.run(row, columns);
                if is_blank {
                    run.fill(mixed(sum, [0; 4], 0.0));
                } else {
                    run.iter_mut().for_each(|pixel| *pixel = mixed(sum, *pixel, 1.0));
                }
            }
        });
        for (paint, chords) in graded {
            self.blend(paint, chords, |_, _| 1.0);
        }
    }

    /// Paints over all that the chords go round.
    pub fn fill(&mut self, paint: &Paint, chords: &[Chord]) {
        self.blend(paint, chords, |alpha, _| 1.0 - alpha);
    }

    /// The same for opaque paint that may lie edge to edge with what is here. Where both cover a
    /// part of a pixel, they are taken to overlap no more than they must.
    pub fn fill_beside(&mut self, paint: &Paint, chords: &[Chord]) {
        self.blend(paint, chords, |alpha, old| ((1.0 - alpha) / old.max(UNSEEN)).min(1.0));
    }

    /// Lays another raster of the same size over this one.
    pub fn cover_with(&mut self, top: Self) {
        if self.pixels.is_empty() {
            self.pixels = top.pixels;
            return;
        }
        for (pixel, new) in self.pixels.iter_mut().zip(top.pixels).filter(|(_, new)| new[3] > 0) {
            *pixel = mixed(new.map(f32::from), *pixel, 1.0 - f32::from(new[3]) / 255.0);
        }
    }

    /// `kept` gives the share of the old colour that stays, from the new alpha and the old.
    fn blend(&mut self, paint: &Paint, chords: &[Chord], kept: impl Fn(f32, f32) -> f32) {
        let Some(flat) = paint.color().map(tint).filter(|_| !chords.is_empty()) else { return };
        let graded = paint.gradient().map(|it| (it, it.drawing_from_gradient.inverse() * self.doc_from_pixels));
        let mut steps = Steps::new(self.size);
        steps.add(chords, [1.0]);
        steps.sweep(|row, columns, [winding]| {
            let coverage = winding.abs().min(1.0);
            if coverage < UNSEEN {
                return;
            }
            let run = self.run(row, columns.clone());
            if graded.is_none() && flat[3] * coverage > 255.0 * (1.0 - UNSEEN) {
                return run.fill(mixed(flat, [0; 4], 0.0));
            }
            for (pixel, column) in run.iter_mut().zip(columns) {
                let middle = Point::new(column as f64 + 0.5, row as f64 + 0.5);
                let full = graded
                    .map_or(flat, |(it, own_from_pixels)| tint(it.color_at(it.offset_at(own_from_pixels * middle))));
                let new = full.map(|channel| channel * coverage);
                *pixel = mixed(new, *pixel, kept(new[3] / 255.0, f32::from(pixel[3]) / 255.0));
            }
        });
    }

    /// Some pixels of a row, which is counted from the bottom.
    fn run(&mut self, row: usize, columns: Range<usize>) -> &mut [[u8; 4]] {
        let [width, height] = self.size;
        self.pixels.resize(width * height, [0; 4]);
        &mut self.pixels[(height - 1 - row) * width..][columns]
    }
}

impl<const N: usize> Steps<N> {
    fn new([width, height]: [usize; 2]) -> Self {
        Self { width, rows: vec![Vec::new(); height] }
    }

    /// Adds `value` to all that the chords go round.
    fn add(&mut self, chords: &[Chord], value: [f32; N]) {
        for &[[x0, y0], [x1, y1]] in chords {
            let (low, high) = (y0.min(y1).max(0.0), y0.max(y1).min(self.rows.len() as f32));
            if low >= high {
                continue;
            }
            let (sign, slope) = (if y0 > y1 { 1.0 } else { -1.0 }, (x1 - x0) / (y1 - y0));
            let x_at = |y: f32| (x0 + (y - y0) * slope).clamp(x0.min(x1), x0.max(x1));
            for row in low as usize..high.ceil() as usize {
                let (bottom, top) = (low.max(row as f32), high.min((row + 1) as f32));
                let (p, q) = (x_at(bottom), x_at(top));
                self.add_in_row(row, [p.min(q), p.max(q)], value.map(|part| part * sign * (top - bottom)));
            }
        }
    }

    /// Adds the steps of a piece of a chord that runs from `left` to `right` within one row.
    fn add_in_row(&mut self, row: usize, [left, right]: [f32; 2], value: [f32; N]) {
        let (steps, width) = (&mut self.rows[row], self.width);
        let mut step = |column: usize, share: f32| steps.push((column as u32, value.map(|part| part * share)));
        if left < 0.0 {
            step(0, if right <= 0.0 { 1.0 } else { left / (left - right) });
            if right <= 0.0 {
                return;
            }
        }
        // What each pixel leaves for the next.
        let (mut carried, first) = (0.0, left.max(0.0) as usize);
        let last = (right as usize).min(width);
        for column in first..=last {
            let (from, to) = (left.max(column as f32), right.min((column + 1) as f32));
            let share = if right > left { (to - from) / (right - left) } else { 1.0 };
            let beyond = share * (from.midpoint(to) - column as f32);
            step(column, carried + share - beyond);
            carried = beyond;
        }
        step(last + 1, carried);
    }

    /// Visits each run of pixels that have one sum.
    fn sweep(self, mut visit: impl FnMut(usize, Range<usize>, [f32; N])) {
        for (row, mut steps) in self.rows.into_iter().enumerate().filter(|(_, steps)| !steps.is_empty()) {
            steps.sort_unstable_by_key(|step| step.0);
            let (mut sum, mut start) = ([0.0; N], 0);
            for (column, value) in steps.into_iter().chain([(u32::MAX, [0.0; N])]) {
                let end = (column as usize).min(self.width);
                if end > start {
                    visit(row, start..end, sum);
                    start = end;
                }
                sum = std::array::from_fn(|part| sum[part] + value[part]);
            }
        }
    }
}

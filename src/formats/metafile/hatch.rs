//! The six line patterns of hatched brushes.

use crate::geometry::{Path, Point, Rect};

/// The directions of a hatch's lines. Each is the normal (a, b) of the lines ax + by = k × pitch, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hatch(&'static [(f64, f64)]);

const LEVEL: (f64, f64) = (0.0, 1.0);
const UPRIGHT: (f64, f64) = (1.0, 0.0);
const FALLING: (f64, f64) = (1.0, 1.0);
const RISING: (f64, f64) = (-1.0, 1.0);

impl Hatch {
    /// The hatch of a style number, which GDI and GDI+ share.
    pub fn of(style: u32) -> Option<Self> {
        const STYLES: [&[(f64, f64)]; 6] =
            [&[LEVEL], &[UPRIGHT], &[FALLING], &[RISING], &[LEVEL, UPRIGHT], &[FALLING, RISING]];
        STYLES.get(style as usize).copied().map(Self)
    }

    /// No fewer than [`Hatch::lines`] gives.
    pub fn most_lines(self, bounds: Rect, pitch: f64) -> usize {
        let across = |&(a, b): &(f64, f64)| (a.abs() * bounds.width() + b * bounds.height()) / pitch + 1.0;
        self.0.iter().map(across).sum::<f64>() as usize
    }

    /// The lines across `bounds`. They keep their places on the page, so neighbours line up.
    pub fn lines(self, bounds: Rect, pitch: f64) -> Vec<Path> {
        let Rect { x0, y0, x1, y1 } = bounds;
        let mut lines = Vec::new();
        for &(a, b) in self.0 {
            let (low, high) = ((a * x0).min(a * x1) + b * y0, (a * x0).max(a * x1) + b * y1);
            // Half a pitch off the page's corner, where the shapes' own edges tend to be.
            let first = (low / pitch - 0.5).floor() + 1.5;
            let count = (high / pitch - first).ceil() as usize;
            for level in (0..count).map(|k| (first + k as f64) * pitch) {
                let ends = if b == 0.0 {
                    [Point::new(level, y0), Point::new(level, y1)]
                } else if a == 0.0 {
                    [Point::new(x0, level), Point::new(x1, level)]
                } else {
                    [y0, y1].map(|y| ((level - y) * a).max(x0).min(x1)).map(|x| Point::new(x, level - a * x))
                };
                lines.push(Path::polyline(&ends));
            }
        }
        lines
    }
}

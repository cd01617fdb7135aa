//! The six line patterns of hatched brushes.
//!
//! All hatches of a page lie on the same lines, so that neighbours line up. Where two share a
//! stretch only the later keeps it, and the lines never add up to more than one page of them.

use std::collections::BTreeMap;

use super::canvas::{Canvas, Stroke};
use super::clip::Clip;
use crate::base::{Result, limits};
use crate::geometry::{Path, Point, Rect};
use crate::picture::{Color, Shape};

/// From one line to the next, in pixels.
const PITCH: f64 = 8.0;
/// Places along a line are whole numbers, with so many to a pitch.
const STEPS: f64 = (1_u64 << 40) as f64;
/// What is left of a stretch is only rounding if it has no more steps than this.
const SLIVER: i64 = 1 << 24;

/// The normal (a, b) of the lines ax + by = (k + ½) × pitch, with y up. The half keeps them off the
/// page's edges, where the shapes' own edges tend to be.
type Normal = (i8, i8);

const LEVEL: Normal = (0, 1);
const UPRIGHT: Normal = (1, 0);
const FALLING: Normal = (1, 1);
const RISING: Normal = (-1, 1);

/// The directions of a hatch's lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hatch(&'static [Normal]);

impl Hatch {
    /// The hatch of a style number, which GDI and GDI+ share.
    pub fn of(style: u32) -> Option<Self> {
        const STYLES: [&[Normal]; 6] =
            [&[LEVEL], &[UPRIGHT], &[FALLING], &[RISING], &[LEVEL, UPRIGHT], &[FALLING, RISING]];
        STYLES.get(style as usize).copied().map(Self)
    }
}

/// A line by its normal and its k.
type Line = (Normal, i64);

/// Part of a line. Places are measured along x, or along y if the line is upright.
#[derive(Clone, Copy)]
struct HatchLine {
    line: Line,
    from: i64,
    to: i64,
}

impl HatchLine {
    /// The stretches of all lines of one direction that cross `bounds`.
    fn across(normal: Normal, bounds: Rect, pitch: f64) -> impl Iterator<Item = Self> {
        let Rect { x0, y0, x1, y1 } = bounds.scale_from_origin(pitch.recip());
        let (a, b) = (f64::from(normal.0), f64::from(normal.1));
        let (low, high) = ((a * x0).min(a * x1) + b * y0, (a * x0).max(a * x1) + b * y1);
        ((low + 0.5).floor() as i64..(high - 0.5).ceil() as i64).map(move |k| {
            let ends = match normal {
                UPRIGHT => [y0, y1],
                LEVEL => [x0, x1],
                _ => [y0, y1].map(|y| ((k as f64 + 0.5 - y) * a).max(x0).min(x1)),
            };
            Self::between((normal, k), ends)
        })
    }

    /// The stretch that a path lies on, if it is part of a line with this normal.
    fn under(path: &Path, normal: Normal, pitch: f64) -> Option<Self> {
        let (start, end) = path.ends()?;
        let k = (f64::from(normal.0) * start.x + f64::from(normal.1) * start.y) / pitch;
        let ends = [start, end].map(|p| if normal == UPRIGHT { p.y } else { p.x } / pitch);
        Some(Self::between((normal, k.floor() as i64), ends))
    }

    /// From places in pitches.
    fn between(line: Line, ends: [f64; 2]) -> Self {
        let [first, second] = ends.map(|end| (end * STEPS).round() as i64);
        Self { line, from: first.min(second), to: first.max(second) }
    }

    fn path(self, pitch: f64) -> Path {
        let (normal, level) = (self.line.0, (self.line.1 as f64 + 0.5) * pitch);
        let point = |along: f64| match normal {
            UPRIGHT => Point::new(level, along),
            _ => Point::new(along, level - f64::from(normal.0) * along),
        };
        Path::polyline(&[self.from, self.to].map(|steps| point(steps as f64 / STEPS * pitch)))
    }

    /// Adds the stretch to `taken`, which maps starts to ends, and gives the parts that were not there.
    fn claim(self, taken: &mut BTreeMap<(Line, i64), i64>) -> Vec<Self> {
        let (mut parts, mut rest, mut merged) = (Vec::new(), self, self);
        while let Some((&(line, from), &to)) = taken.range(..=(self.line, self.to)).next_back()
            && line == self.line
            && to >= self.from
        {
            taken.remove(&(line, from));
            parts.push(Self { from: to, ..rest });
            rest.to = from;
            merged = Self { line, from: merged.from.min(from), to: merged.to.max(to) };
        }
        taken.insert((self.line, merged.from), merged.to);
        parts.push(rest);
        parts.retain(|part| part.to.saturating_sub(part.from) > SLIVER);
        parts
    }
}

/// The hatches of a page, until it is known which of their lines are drawn over.
#[derive(Default)]
pub struct Hatching {
    /// Each with the index of the shape that waits for its lines, bottom first.
    hatches: Vec<(usize, Vec<HatchLine>)>,
    pitch: f64,
    lines: usize,
}

impl Hatching {
    /// Gives each hatch's shape its lines, if any are left.
    pub fn lay(self, shapes: &mut [Shape]) {
        let mut taken = BTreeMap::new();
        for (index, stretches) in self.hatches.into_iter().rev() {
            let shown = stretches.into_iter().flat_map(|stretch| stretch.claim(&mut taken));
            shapes[index].paths = shown.map(|stretch| stretch.path(self.pitch)).collect();
        }
    }
}

impl Canvas<'_> {
    /// Draws the lines of a hatch, as far as they are on or near the page.
    pub fn hatch(&mut self, hatch: Hatch, color: Color, inside: &Clip) -> Result<()> {
        let Some(whole) = inside.bounds().filter(|_| color.a > 0) else { return Ok(()) };
        self.count_as_drawn(whole);
        if !self.surroundings().contains_rect(whole) {
            self.note_cropped();
        }
        let inside = self.intersect(inside, &Clip::boxed(self.surroundings()))?;
        let Some(bounds) = inside.bounds() else { return Ok(()) };
        let (pitch, mut stretches) = (PITCH * self.pixel(), Vec::new());
        // One direction at a time, so that the kernel meets no crossing of two lines.
        for &normal in hatch.0 {
            let mut found: Vec<_> = HatchLine::across(normal, bounds.intersect(self.surroundings()), pitch).collect();
            let crossing = found.len();
            if let Clip::Area(region, _) = &inside {
                let lines: Vec<_> = found.iter().map(|stretch| stretch.path(pitch)).collect();
                self.budget.admit_overlay(region.rings().chain(&lines))?;
                found = region
                    .clip_paths(&lines)?
                    .iter()
                    .filter_map(|part| HatchLine::under(part, normal, pitch))
                    .collect();
            }
            self.budget.spend(found.len())?;
            self.hatching.lines += found.len().max(crossing);
            limits::HATCH_LINES.check(self.hatching.lines)?;
            stretches.append(&mut found);
        }
        let Stroke { ink, hairline } = self.hairline(color, Vec::new());
        self.hatching.hatches.push((self.shapes.len(), stretches));
        self.hatching.pitch = pitch;
        self.shapes.push(Shape { ink: Some(ink), hairline, ..Shape::default() });
        Ok(())
    }
}

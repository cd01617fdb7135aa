//! The named styles of dashes, which GDI and GDI+ number alike, and keeping their count in bounds.

use super::canvas::Canvas;
use crate::base::{Result, limits};
use crate::geometry::{Path, Rect, bounds_of, boxes_meet};
use crate::picture::{Cap, Ink, Pen, Shape};

/// A stroke of no more dashes than this is kept whole, wherever it is.
const FEW_DASHES: usize = 500;

/// A style's lengths on and off: in pixels for a cosmetic pen, and in widths for any other.
pub fn dash_pattern(style: u32, cosmetic: bool) -> &'static [f64] {
    match (style, cosmetic) {
        (1, true) => &[18.0, 6.0],
        (2, true) => &[3.0, 3.0],
        (3, true) => &[9.0, 6.0, 3.0, 6.0],
        (4, true) => &[9.0, 3.0, 3.0, 3.0, 3.0, 3.0],
        (1, false) => &[3.0, 1.0],
        (2 | 8, _) => &[1.0, 1.0],
        (3, false) => &[3.0, 1.0, 1.0, 1.0],
        (4, false) => &[3.0, 1.0, 1.0, 1.0, 1.0, 1.0],
        _ => &[],
    }
}

/// Our dashes for a pattern in units of `width`, whose lengths include the caps where ours do not.
pub fn scaled_dashes(pattern: &[f64], width: f64, cap: Cap) -> Vec<f64> {
    let caps = f64::from(cap != Cap::Flat);
    let pairs = pattern.chunks(2).map(|pair| (pair[0], pair[pair.len() - 1]));
    pairs.flat_map(|(on, off)| [(on - caps).max(0.0) * width, (off + caps.min(on)) * width]).collect()
}

/// About how many dashes a pen makes along some paths.
fn dash_count(paths: &[Path], pen: &Pen) -> usize {
    let period: f64 = pen.dashes.iter().sum();
    if period == 0.0 {
        return 0;
    }
    (paths.iter().map(Path::length).sum::<f64>() / period * pen.dashes.len() as f64 / 2.0) as usize
}

impl Canvas<'_> {
    /// Holds dashes to the limits. Those of a hairline never get an outline, so they count only as points.
    pub fn count_dashes(&mut self, paths: &[Path], pen: &Pen, hairline: bool) -> Result<()> {
        let count = dash_count(paths, pen);
        if !hairline {
            self.dashes = self.dashes.saturating_add(count);
            limits::METAFILE_DASHES.check(self.dashes)?;
        }
        // The pattern is gone through once for each path, however short.
        self.budget.spend(count.saturating_add(paths.len().saturating_mul(pen.dashes.len()) / 8))
    }

    /// The shape itself, or else its fill and those parts of its dashed stroke that are near the page.
    pub fn without_far_dashes(&mut self, shape: Shape) -> Result<Vec<Shape>> {
        let Some(Ink { color, pen }) = shape.ink.as_ref().filter(|ink| dash_count(&shape.paths, &ink.pen) > FEW_DASHES)
        else {
            return Ok(vec![shape]);
        };
        let area = self.surroundings().inflate(pen.reach(), pen.reach());
        if bounds_of(&shape.paths).is_some_and(|bounds| area.contains_rect(bounds)) {
            return Ok(vec![shape]);
        }
        self.note_cropped();
        let mut shapes =
            Vec::from_iter(shape.fill.is_some().then(|| Shape { ink: None, hairline: false, ..shape.clone() }));
        // A pattern of an odd length repeats only after two rounds.
        let period = 2.0 * pen.dashes.iter().sum::<f64>();
        for path in &shape.paths {
            for (distance, part) in self.parts_near(path, area)? {
                self.budget.spend(pen.dashes.len())?;
                let pen = Pen { dash_offset: (pen.dash_offset + distance) % period, ..pen.clone() };
                let (ink, clip) = (Some(Ink { color: *color, pen }), shape.clip.clone());
                shapes.push(Shape { paths: vec![part], ink, hairline: shape.hairline, clip, ..Shape::default() });
            }
        }
        Ok(shapes)
    }

    /// The parts of a path that are in or just around `area`, each with the distance to its start.
    fn parts_near(&mut self, path: &Path, area: Rect) -> Result<Vec<(f64, Path)>> {
        let slack = area.size().max_side() / 16.0;
        let (mut parts, mut distance, mut goes_on) = (Vec::<(f64, Path)>::new(), 0.0, false);
        let mut waiting: Vec<_> = path.segments.iter().rev().cloned().collect();
        while let Some(segment) = waiting.pop() {
            let (is_near, length) = (boxes_meet(segment.hull(), area), segment.length());
            if is_near && !area.inflate(slack, slack).contains_rect(segment.hull()) {
                self.budget.spend(2)?;
                waiting.extend(segment.divided(2).into_iter().rev());
                continue;
            }
            match parts.last_mut() {
                _ if !is_near => {}
                Some((_, part)) if goes_on => part.segments.push(segment),
                _ => parts.push((distance, segment.into())),
            }
            (distance, goes_on) = (distance + length, is_near);
        }
        Ok(parts)
    }
}

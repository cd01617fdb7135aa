//! Cuts paths into dashes, as SVG does.

use std::borrow::Cow;

use crate::base::{Result, limits};
use crate::geometry::{Path, Segment, Vec2};
use crate::picture::Pen;

/// A stretch that the pen draws without lifting.
#[derive(Clone, Debug)]
pub struct Dash<'a> {
    pub path: Cow<'a, Path>,
    /// Which way its caps face if it has no length.
    pub facing: Vec2,
}

/// Which way the caps of a whole subpath of no length face.
const ALONG_X: Vec2 = Vec2::new(1.0, 0.0);

/// A dash that passes a corner or an end by less than this share of the path's length stops at it.
const ROUNDING: f64 = 1e-12;

/// The dashes of a path: the path itself if the pen is solid.
pub fn dashed(path: &Path, pen: &Pen) -> Result<Vec<Path>> {
    Ok(dashes(std::slice::from_ref(path), pen)?.into_iter().map(|dash| dash.path.into_owned()).collect())
}

/// The dashes of some paths. The pattern starts afresh on each.
pub fn dashes<'a>(paths: &'a [Path], pen: &Pen) -> Result<Vec<Dash<'a>>> {
    pen.check()?;
    let whole = |path| Dash { path: Cow::Borrowed(path), facing: ALONG_X };
    if pen.dashes.iter().all(|&length| length == 0.0) {
        return Ok(paths.iter().map(whole).collect());
    }
    let pattern = pen.dashes.repeat(1 + pen.dashes.len() % 2);
    let mut found = Vec::new();
    for path in paths.iter().filter(|path| !path.segments.is_empty()) {
        let ruler = Ruler::new(path);
        let spans = spans(&pattern, pen.dash_offset, ruler.length(), found.len())?;
        if spans == [(0.0, ruler.length())] {
            found.push(whole(path));
            continue;
        }
        let mut cut: Vec<Dash> = spans.iter().map(|&(from, to)| ruler.dash(from, to)).collect();
        // A dash carries on through the start of a closed path.
        if let [(0.0, first_end), .., (_, last_end)] = spans[..]
            && path.closed
            && first_end > 0.0
            && last_end == ruler.length()
            && let Some(mut last) = cut.pop()
        {
            last.path.to_mut().segments.extend_from_slice(&cut[0].path.segments);
            cut[0] = last;
        }
        found.extend(cut);
    }
    Ok(found)
}

/// From where to where the pen is down along a `length`, after `earlier` dashes of the same stroke.
fn spans(pattern: &[f64], offset: f64, length: f64, earlier: usize) -> Result<Vec<(f64, f64)>> {
    let period: f64 = pattern.iter().sum();
    let rounds = (length / period).floor();
    limits::DASHES.check(earlier.saturating_add((rounds * (pattern.len() / 2) as f64) as usize))?;
    let rounding = ROUNDING * length;
    let mut spans = Vec::new();
    for round in 0..rounds as usize + 2 {
        let mut from = round as f64 * period - offset.rem_euclid(period);
        for pair in pattern.chunks_exact(2) {
            let to = from + pair[0];
            let is_dot = pair[0] == 0.0 && from >= -rounding && from <= length + rounding;
            if is_dot || (to > rounding && (from < length - rounding || from <= 0.0)) {
                let snap = |at: f64| if at >= length - rounding { length } else { at.max(0.0) };
                spans.push((snap(from), snap(to)));
            }
            from = to + pair[1];
        }
    }
    Ok(spans)
}

/// Finds places along a path by their distance from its start.
struct Ruler<'a> {
    segments: &'a [Segment],
    /// The distance to the start of each segment, and then to the end.
    marks: Vec<f64>,
}

impl<'a> Ruler<'a> {
    fn new(path: &'a Path) -> Self {
        let mut marks = vec![0.0];
        for segment in &path.segments {
            marks.push(marks[marks.len() - 1] + segment.length());
        }
        Self { segments: &path.segments, marks }
    }

    fn length(&self) -> f64 {
        self.marks[self.segments.len()]
    }

    fn parameter(&self, i: usize, at: f64) -> f64 {
        let (start, end) = (self.marks[i], self.marks[i + 1]);
        self.segments[i].parameter_at(at - start, end - start)
    }

    fn dash(&self, from: f64, to: f64) -> Dash<'static> {
        let (inner, rounding) = (&self.marks[1..self.segments.len()], ROUNDING * self.length());
        let first = inner.partition_point(|&mark| mark <= from + rounding);
        let last = inner.partition_point(|&mark| mark < to - rounding).max(first);
        let t0 = self.parameter(first, from);
        let part = |i: usize| {
            let t1 = if i == last { self.parameter(i, to) } else { 1.0 };
            self.segments[i].part(if i == first { t0 } else { 0.0 }, t1)
        };
        let path = match from < to {
            true => Path { segments: (first..=last).map(part).collect(), closed: false },
            false => Path::polyline(&[self.segments[first].eval(t0)]),
        };
        Dash {
            path: Cow::Owned(path),
            facing: Some(self.segments[first].tangent(t0)).filter(|&v| v != Vec2::ZERO).unwrap_or(ALONG_X),
        }
    }
}
